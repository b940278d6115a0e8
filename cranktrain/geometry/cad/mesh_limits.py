"""How large a mesh may be, and the counts that refuse an STL, OBJ or PLY file before it is parsed."""

import re
from collections.abc import Iterator

import numpy as np

MAX_FACES = 5_000_000
MAX_VERTICES = 3 * MAX_FACES
MAX_SPARE = 5_000_000
"""Entries of a file beyond those that its faces can use."""
CHUNK = 1 << 22
_ENTRIES_PER_FACE = 10
"""Itself, and for each corner a vertex, a normal and a colour."""
_STL_HEADER, _STL_FACE = 84, 50
_PLY_BYTES = {b"char": 1, b"uchar": 1, b"short": 2, b"ushort": 2, b"double": 8}


class Unusable(Exception):
    """The message completes "<name of the file> …"."""


def check_size(faces: int, vertices: int = 0) -> None:
    for name, count, most in (("faces", faces, MAX_FACES), ("vertices", vertices, MAX_VERTICES)):
        if count > most:
            raise Unusable(f"has more {name} than the limit of {most:,}. Export it with coarser facets.")


def check_spare(entries: int, faces: int) -> None:
    if entries > _ENTRIES_PER_FACE * faces + MAX_SPARE:
        raise Unusable(
            f"has more vertices or other entries without a face than the limit of {MAX_SPARE:,}. "
            "Export the solid alone."
        )


def is_binary_stl(data: bytes) -> bool:
    return len(data) == _STL_HEADER + _STL_FACE * int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")


def check_stl(data: bytes) -> None:
    if is_binary_stl(data):
        check_size((len(data) - _STL_HEADER) // _STL_FACE)
        return
    corners = 0
    for chunk in _chunks(data):
        corners += chunk.lower().count(b"vertex")
        check_size(corners // 3)


def check_obj(data: bytes) -> None:
    """A polygon of n corners makes n − 2 faces."""
    faces = vertices = entries = 0
    rest = b"\n"
    for chunk in _chunks(data):
        text = (rest + chunk).replace(b"\r\n", b"\n").replace(b"\r", b"\n").replace(b"\\\n", b"")
        cut = text.rfind(b"\n")
        text, rest = text[:cut], text[cut:]
        if len(rest) > CHUNK:  # A line without end is counted piece by piece.
            text, rest = text + rest, b"\nf 1 1 " if rest.startswith(b"\nf") else b"\n#"
        polygons = re.findall(rb"\nf[ \t][^\n#]*", text)
        faces += _words(b"".join(polygons)) - 3 * len(polygons)
        vertices += text.count(b"\nv ")
        entries += text.count(b"\nv") + len(polygons)
        check_size(faces, vertices)
    check_spare(entries, faces)


def check_ply(data: bytes) -> None:
    header = re.match(rb"(.*?)end_header[^\n]*\n", data[:CHUNK], re.S)
    if header is None:
        raise ValueError("its header has no end")
    is_text = bool(re.search(rb"format\s+ascii", header[1], re.I))
    counts: dict[bytes, int] = {}
    count = fixed = 0
    lists = []
    for words in map(bytes.split, header[1].splitlines()):
        if words[:1] == [b"element"]:
            count = counts[words[1]] = int(words[2])
        elif words[:1] == [b"property"]:
            is_list = words[1] == b"list"
            fixed += count * (1 if is_text else _ply_bytes(words[2 if is_list else 1]))
            if is_list:
                lists.append(1 if is_text else _ply_bytes(words[3]))
    faces = counts.get(b"face", 0)
    check_size(faces, counts.get(b"vertex", 0))
    check_spare(data.count(b"\n") if is_text else sum(counts.values()), faces)
    if len(lists) == 1:  # Then all that has no fixed size is corners of polygons.
        body = sum(map(_words, _chunks(data, header.end()))) if is_text else len(data) - header.end()
        check_size((body - fixed) // lists[0] - 2 * faces)


def _ply_bytes(name: bytes) -> int:
    bits = re.search(rb"\d+", name)
    return int(bits[0]) // 8 if bits else _PLY_BYTES.get(name, 4)


def _chunks(data: bytes, start: int = 0) -> Iterator[bytes]:
    """Pieces that end at a line's end where one is near. Without its zero bytes, UTF-16 counts like ASCII."""
    while start < len(data):
        end = data.find(b"\n", start + CHUNK, start + CHUNK + 4096) + 1 or start + CHUNK
        yield data[start:end].replace(b"\0", b"")
        start = end
    yield b"\n"


def _words(text: bytes) -> int:
    filled = np.frombuffer(b" " + text, np.uint8) > ord(" ")
    return int(np.count_nonzero(filled[1:] > filled[:-1]))
