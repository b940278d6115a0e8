"""What a workbook unpacks to, counted in its bytes before any of it is parsed."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass

from cranktrain.design.attachment import MAX_BYTES
from cranktrain.design.gas.rows import MAX_ROWS, SAMPLE_ROWS, TooLarge, check_row_count

MAX_CELLS = 40_000_000
"""More cells with values than fit into the unpacked size."""
_BLOCK = 4_000_000
_SHEET_COLUMNS = 18_278
"""Up to column ZZZ."""
_MAX_TEXT_BYTES, _MAX_SETUP_BYTES = 250_000_000, 20_000_000
_SPARE = 200_000
_ROOT = re.compile(rb"<(\w+:)?(worksheet|sst)[\s>]")
_SETUP = re.compile(r"styles|workbook|theme|chartsheet|docProps|Content_Types|\.rels$")
"""Parts that are parsed whole on opening."""


@dataclass
class _Tally:
    cells: int = 0
    texts: int = 0
    spare_tags: int = 0


def filled_rows(data: bytes) -> dict[str, int]:
    """The number of rows with a value in each sheet, by the name of its part. Raises `TooLarge` past a limit."""
    book, tally, counts = zipfile.ZipFile(io.BytesIO(data)), _Tally(), {}
    _check(sum(entry.file_size for entry in book.infolist()), 2 * MAX_BYTES, "bytes")
    for entry in book.infolist():
        root = _ROOT.search(next(_blocks(book, entry), b""))
        if root is None:
            _check(entry.file_size * bool(_SETUP.search(entry.filename)), _MAX_SETUP_BYTES, "bytes of styles or names")
        elif root[2] == b"sst":
            _check(entry.file_size, _MAX_TEXT_BYTES, "bytes of text")
            _count_texts(_blocks(book, entry), root[1] or b"", tally)
        else:
            counts[entry.filename] = _count_rows(_blocks(book, entry), root[1] or b"", tally)
    _check(tally.texts - tally.cells, _SPARE, "texts that no cell uses")
    return counts


def _check(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise TooLarge(0, f"the workbook unpacks to more than the limit of {limit:,} {what}. Export the trace as CSV.")


def _blocks(book: zipfile.ZipFile, entry: zipfile.ZipInfo) -> Iterator[bytes]:
    with book.open(entry) as part:
        while block := part.read(_BLOCK):
            yield block


def _opened(block: bytes, tag: bytes) -> int:
    return sum(block.count(b"<" + tag + end) for end in (b" ", b">", b"/"))


def _count_texts(blocks: Iterator[bytes], prefix: bytes, tally: _Tally) -> None:
    for block in blocks:
        texts = _opened(block, prefix + b"si")
        tally.texts += texts
        tally.spare_tags += max(block.count(b"<") - 30 * texts, 0)
        _check(tally.texts, MAX_ROWS, "texts")
        _check(tally.spare_tags, 10 * _SPARE, "tags outside its cells")


def _count_rows(blocks: Iterator[bytes], prefix: bytes, tally: _Tally) -> int:
    rows = filled = 0
    row, cell, unfinished = b"<" + prefix + b"row", prefix + b"c", b""
    for block in blocks:
        *finished, unfinished = (unfinished + block).split(row)
        cells = _opened(block, cell)
        rows += len(finished)
        filled += sum(b"v>" in each or b"is>" in each for each in finished)
        last = re.match(rb"[^>]*?\sr=.([0-9]{1,18})", unfinished[:200]) if rows else None
        check_row_count(max(rows, int(last[1]) if last else 0) - SAMPLE_ROWS)
        _check(_opened(max([*finished, unfinished], key=len), cell), _SHEET_COLUMNS, "cells in a row")
        tally.cells += cells
        tally.spare_tags += max(block.count(b"<") - 12 * cells - 2 * len(finished), 0)
        _check(tally.cells, MAX_CELLS, "cells")
        _check(tally.spare_tags, 10 * _SPARE, "tags outside its cells")
        _check(len(unfinished), 10 * _BLOCK, "bytes in a row")
    return filled + (b"v>" in unfinished or b"is>" in unfinished)
