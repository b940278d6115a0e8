"""The one place where bytes are read, decoded and written."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from cranktrain.errors import CranktrainError

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_EASTERN = ("cp932", "gb18030", "cp949", "big5")
_DEGREE_PAGES = (*_EASTERN, "mac-roman", "cp850")
"""Code pages that their degree sign gives away."""


def read_bytes(path: PathLike, limit: int) -> bytes:
    """The content of an ordinary file of at most `limit` bytes."""
    file = Path(path)
    try:
        if not file.is_file():
            cause = "is not an ordinary file" if file.exists() else "does not exist"
            raise CranktrainError(f"{file} {cause}. Check the name and the folder.")
        check_size(str(file), file.stat().st_size, limit)
        return file.read_bytes()
    except (OSError, ValueError) as error:
        raise CranktrainError(f"{file} cannot be read: {_reason(error)}.") from None


def check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise CranktrainError(f"{name} has {size:,} bytes, past the limit of {limit / 1e6:g} MB. Make it smaller.")


def decode(data: bytes) -> str:
    """Text with plain line ends, from UTF-8, UTF-16, UTF-32 or else a code page."""
    text = data.decode(_encoding(data), errors="replace")
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:4096]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    if not damaged or len(text) - len(text.encode("ascii", errors="ignore")) > 2 * damaged:
        return "utf-8"
    return _code_page(data)


def _code_page(data: bytes) -> str:
    """A guess, on which only names and the signs in units depend: digits are the same in all of these."""
    for name in _DEGREE_PAGES:
        if re.search(rb"[0-9\[(]" + re.escape("°".encode(name)), data) and (name in _EASTERN or b"\xb0" not in data):
            return name
    # Western text has no long runs of bytes beyond ASCII.
    if found := re.search(rb"[\x80-\xff]{4}|(?:[\x80-\xff][\x40-\xff]){4}", data):
        import charset_normalizer

        line = data[data.rfind(b"\n", 0, found.start()) + 1 :][:4096].rsplit(b"\n", 1)[0]
        if best := charset_normalizer.from_bytes(line, cp_isolation=[*_EASTERN, "cp1251", "cp1253"]).best():
            return best.encoding
    return "cp1252"


def check_replaceable(path: PathLike) -> None:
    """Refuse a read-only file. Renaming another over it would succeed, and so would any write by root."""
    if os.path.isfile(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
        raise CranktrainError(f"{path} is read-only, so it is not replaced. Choose another name, or make it writable.")


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """A temporary path with the same suffix, which becomes `path` if the block succeeds."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise CranktrainError(f"{path} is not an ordinary file. Give the name of a file to write.")
    check_replaceable(path)
    draft = target.with_name(f".{secrets.token_hex(6)}{target.suffix}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise CranktrainError(f"{path} cannot be written: {_reason(error)}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def write(path: PathLike, content: str | bytes) -> None:
    """Write the whole of `content`, or leave `path` as it was."""
    with replacing(path) as draft:
        draft.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)


def suffix_among(path: PathLike, allowed: tuple[str, ...]) -> str:
    """The lower-case suffix of `path`, which must be one of `allowed`."""
    suffix = Path(path).suffix.lower()
    if suffix not in allowed:
        raise CranktrainError(f"{path}: end the name with one of {', '.join(allowed)}.")
    return suffix


def _reason(error: Exception) -> str:
    return getattr(error, "strerror", None) or str(error)
