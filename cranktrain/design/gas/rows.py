"""Rows of cells, whatever file they come from, and a column of cells as numbers."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cranktrain.signals import Array

Row = tuple[int, list[str]]
"""A line number and that line's cells."""

MAX_ROWS = 5_000_000
MAX_COLUMNS = 100_000
SAMPLE_ROWS = 2000
_SAMPLE_CELLS = 400_000
_NUMBER = re.compile(
    r"[-+−–]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[ \xa0\u202f'’][0-9]{3}[0-9.,]*)*(?:(?:[eE][-+]?|[dD][-+])[0-9]+)?"
)


class TraceFault(Exception):
    """What is wrong with a trace, and on which line (0 for the whole file)."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


class TooLarge(TraceFault):
    """A file past a limit, which is not looked into any further."""


@dataclass(frozen=True)
class Block:
    """Consecutive lines whose cells are all numbers, to be taken a column at a time."""

    lines: range
    cells: list[str]
    """Row after row."""

    @property
    def width(self) -> int:
        return len(self.cells) // len(self.lines)

    def column(self, index: int) -> list[str]:
        return self.cells[index :: self.width] if index < self.width else [""] * len(self.lines)

    def cut(self, width: int) -> "Block":
        """With at most this many columns."""
        if self.width <= width:
            return self
        starts = range(0, len(self.cells), self.width)
        return Block(self.lines, [cell for start in starts for cell in self.cells[start : start + width]])


@dataclass(frozen=True)
class Grid:
    """A file's rows that are not empty, with their cells stripped."""

    head: list[Row]
    rows: Callable[[int, int], Iterator[Row | Block]]
    """All of them from this line on, with at least this many of their first cells."""
    count_below: Callable[[Sequence[Row]], int]
    """How many rows with numbers follow these first rows, counted without reading them."""
    title: str = ""
    """A sheet's name."""


def is_number(cell: str) -> bool:
    return len(cell) < 64 and cell[-1:] != "," and _NUMBER.fullmatch(cell) is not None


def pairs_in(part: Row | Block, one: int, other: int) -> Iterable[tuple[int, str, str]]:
    """Each line's number, and its cells in two columns."""
    if isinstance(part, Block):
        return zip(part.lines, part.column(one), part.column(other), strict=True)
    line, cells = part
    return [(line, cells[one] if one < len(cells) else "", cells[other] if other < len(cells) else "")]


def head_of(rows: Iterable[Row]) -> list[Row]:
    """Enough rows to find the header in: fewer where they are very wide."""
    head, cells = [], 0
    for row in rows:
        head.append(row)
        cells += min(len(row[1]), _SAMPLE_CELLS // 10)
        if len(head) == SAMPLE_ROWS or cells > _SAMPLE_CELLS:
            break
    return head


def check_row_count(count: int, columns: int = 1) -> None:
    if count * columns > MAX_ROWS:
        each = f", counting each of its {columns:,} pressure columns" * (columns > 1)
        raise TooLarge(0, f"it has more than the limit of {MAX_ROWS:,} rows{each}. Keep fewer cycles, or average them.")


def numbers(column: str, lines: Sequence[int]) -> Array:
    """The values of cells that pass `is_number`, one to a line. All of them decide what a comma or point means."""
    text = column.replace("−", "-").replace("–", "-").lower().replace("d", "e")
    for blank in " \xa0\u202f'’":
        text = text.replace(blank, "")

    def fault(match: re.Match[str], cause: str) -> TraceFault:
        return TraceFault(lines[text.count("\n", 0, match.start())], f'"{match[0]}" {cause}')

    marks = [mark for mark in ",." if mark in text]
    for mark in marks:
        sign = re.escape(mark)
        grouped = rf"[-+]?[1-9]\d{{0,2}}(?:{sign}\d{{3}})+(?:[^\d\n{sign}]\d*)?$"
        if re.search(rf"^(?!{grouped})(?=.*{sign})", text, re.M):
            continue  # Some cell can only be read with this as its decimal mark.
        if re.search(rf"{sign}\d{{3}}[.,]", text):
            text = text.replace(mark, "")
        elif re.search(rf"^-?\d{{3}}(?![\d{sign}])", text, re.M) and (found := re.search(rf"^.*{sign}.*", text, re.M)):
            raise fault(found, "has two readings. Export the numbers without thousands separators.")
    text = text.replace(",", ".")
    if b".." in text.encode().translate(None, b"0123456789") and (found := re.search(r"^.*\..*\..*", text, re.M)):
        raise fault(found, "is not a number. Correct it or remove the line.")
    values = np.fromstring(text, sep="\n")
    if not (abs(values) < 1e12).all():
        raise TraceFault(lines[int(np.argmax(abs(values)))], "this number is too large. Correct it or remove the line.")
    return values
