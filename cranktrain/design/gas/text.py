"""A CSV or other text file as rows of cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from cranktrain import files
from cranktrain.design.gas.rows import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    Block,
    Grid,
    Row,
    TooLarge,
    TraceFault,
    check_row_count,
    head_of,
    is_number,
)

MAX_LINE = 1_000_000
_BLOCK = 4 * MAX_LINE + 8
"""More bytes than the longest line has in any encoding."""
_ALIKE = bytes.maketrans(b"123456789\r", b"000000000\n")
_OTHER = bytes(set(range(256)) - set(b"0123456789\r\n"))
_PLAIN = {
    mark: rf"[-+]?+[0-9]{{1,20}}+(?:[{mark}][0-9]{{1,20}}+)?+(?:[eE][-+]?+[0-9]{{1,4}}+)?+" for mark in (".", ".,")
}
_BLOCK_CELLS = 20_000
_LONG_LINE = f"a line is past the limit of {MAX_LINE:,} characters. Give one row to each crank angle."


def text_grid(data: bytes) -> Grid:
    count = _lines_with_digits(data)
    start = files.decode(data[: 2 * _BLOCK])
    if len(data) > 2 * _BLOCK:
        start = start.rpartition("\n")[0]
    delimiter = _delimiter(start[: max(400_000, 3 * start.find("\n"))])

    def count_below(above: Sequence[Row]) -> int:
        return count - sum(bool(re.search("[0-9]", "".join(cells))) for _, cells in above)

    head = head_of(_split(start, delimiter))
    return Grid(head, lambda first, _: _in_blocks(files.decode(data), delimiter, first), count_below)


def _lines_with_digits(data: bytes) -> int:
    """Counted in the bytes, so that a file past a limit is never decoded. These signs are alike in all encodings."""
    count = feeds = returns = 0
    last = b"\n"
    for at in range(0, len(data), _BLOCK):
        block = data[at : at + _BLOCK]
        if len(block) == _BLOCK and b"\n" not in block and b"\r" not in block and block.strip(b"\0"):
            raise TooLarge(0, _LONG_LINE)
        feeds, returns = feeds + block.count(b"\n"), returns + block.count(b"\r")
        signs = last + block.translate(_ALIKE, _OTHER)
        count, last = count + signs.count(b"\n0"), signs[-1:]
        check_row_count(max(count, feeds, returns) - SAMPLE_ROWS)
    return count


def _delimiter(sample: str) -> str:
    def data_rows(delimiter: str) -> int:
        try:
            return sum(sum(map(is_number, cells)) >= 2 for _, cells in islice(_split(sample, delimiter), SAMPLE_ROWS))
        except TooLarge:
            raise
        except TraceFault:
            return 0

    # A comma may be a decimal mark, so it separates cells only where nothing else does as well.
    counts = {delimiter: data_rows(delimiter) for delimiter in "\t;| ,"}
    return next(delimiter for delimiter in counts if counts[delimiter] >= 0.9 * max(counts.values()))


def _in_blocks(text: str, delimiter: str, first: int) -> Iterator[Row | Block]:
    """The rows from line `first` on. Those that hold as many plain numbers as that line has cells come in blocks."""
    at = 0
    for _ in range(first - 1):
        at = text.index("\n", at) + 1
    width = len(_split_plain(text[at : text.find("\n", at)], delimiter))
    number, blanks = _PLAIN["." if delimiter == "," else ".,"], " {0,40}+"
    between = "[ \t]{1,40}+" if delimiter == " " else blanks + re.escape(delimiter) + blanks
    line = rf"{blanks}{number}(?:{between}{number}){{{max(width - 1, 1)}}}+(?:{between})?+{blanks}\n"
    block = re.compile(rf"^(?:{line}){{2,{max(_BLOCK_CELLS // max(width, 1), 2)}}}+", re.M)
    # A wider row may be past the limit of a line's length, which `_split` checks.
    for found in block.finditer(text, at) if width * 200 < MAX_LINE else ():
        yield from _split(text[at : found.start()], delimiter, first)
        first += text.count("\n", at, found.start())
        lines = range(first, first + found[0].count("\n"))
        yield Block(lines, _split_plain(found[0], delimiter))
        first, at = lines.stop, found.end()
    yield from _split(text[at:], delimiter, first)


def _split_plain(text: str, delimiter: str) -> list[str]:
    return text.replace(delimiter, " ").split()


def _split(text: str, delimiter: str, first: int = 1) -> Iterator[Row]:
    for number, match in enumerate(re.finditer(r"^.*$", text, re.M), first):
        if match.end() - match.start() > MAX_LINE:
            raise TooLarge(number, _LONG_LINE)
        line = match[0].lstrip("#") if match[0].startswith("#") and not match[0][1:].strip()[:1].isdigit() else match[0]
        if delimiter == " ":
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        elif '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            except csv.Error as error:
                raise TraceFault(number, f"this is not a table of text ({error}). Export it as CSV.") from None
        else:
            cells = line.split(delimiter)
        if len(cells) > MAX_COLUMNS:
            raise TooLarge(number, f"it has more than the limit of {MAX_COLUMNS:,} columns. Keep fewer cycles.")
        if any(cells := [cell.strip() for cell in cells]):
            yield number, cells
