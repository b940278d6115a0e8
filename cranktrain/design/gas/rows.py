"""A text file or workbook as rows of cells, and a column of cells as numbers."""

import contextlib
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

import numpy as np

from cranktrain import files
from cranktrain.design.attachment import MAX_BYTES
from cranktrain.signals import Array

Row = tuple[int, list[str]]
"""A line number and that line's cells."""

MAX_ROWS = 5_000_000
SAMPLE_ROWS = 2000
_XLSX = b"PK\x03\x04"
_NUMBER = re.compile(r"[-+−]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[ \xa0\u202f'’][0-9]{3}[0-9.,]*)*(?:[eE][-+]?[0-9]+)?")


class TraceFault(Exception):
    """What is wrong with a trace, and on which line (0 for the whole file)."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(cause)
        self.line = line


def is_number(cell: str) -> bool:
    return len(cell) < 64 and cell[-1:] != "," and _NUMBER.fullmatch(cell) is not None


def rows_of(data: bytes, sheet: str | None) -> Iterator[Row]:
    """The rows that are not empty, with their cells stripped."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TraceFault(0, "this is an old Excel workbook. Save it as xlsx or CSV.")
    rows = _workbook_rows(data, sheet) if data.startswith(_XLSX) else _text_rows(files.decode(data))
    return (row for row in rows if any(row[1]))


def check_row_count(count: int) -> None:
    if count > MAX_ROWS:
        raise TraceFault(0, f"it has more than the limit of {MAX_ROWS:,} rows. Keep fewer cycles, or average them.")


def _text_rows(text: str) -> Iterator[Row]:
    check_row_count(text.count("\n") - SAMPLE_ROWS)
    sample = text[:400_000]

    def data_rows(delimiter: str) -> int:
        try:
            return sum(sum(map(is_number, cells)) >= 2 for _, cells in islice(_split(sample, delimiter), SAMPLE_ROWS))
        except TraceFault:
            return 0

    # A comma may be a decimal mark, so it separates cells only where nothing else does as well.
    counts = {delimiter: data_rows(delimiter) for delimiter in "\t;| ,"}
    return _split(text, next(delimiter for delimiter in counts if counts[delimiter] >= 0.9 * max(counts.values())))


def _split(text: str, delimiter: str) -> Iterator[Row]:
    for number, match in enumerate(re.finditer(r"^.*$", text, re.M), 1):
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
        yield number, [cell.strip() for cell in cells]


def _workbook_rows(data: bytes, sheet: str | None) -> Iterator[Row]:
    try:
        pages = _pages(data)
        if sheet is None:
            fit = [name for name, page in pages.items() if _holds_table(page.iter_rows(max_row=200, values_only=True))]
        else:
            fit = [name for name in pages if name.casefold() == sheet.casefold()]
        if len(fit) != 1 and (sheet is not None or len(pages) > 1):
            raise TraceFault(0, f"say which sheet holds the trace, with sheet = one of: {', '.join(pages)}.")
        for number, row in enumerate(pages[(fit or list(pages))[0]].iter_rows(values_only=True), 1):
            check_row_count(number - SAMPLE_ROWS)
            yield number, ["" if cell is None else str(cell).strip() for cell in row]
    except TraceFault:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise TraceFault(0, f"this is not a sound xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def _pages(data: bytes, formulas: bool = False) -> dict[str, Any]:
    import openpyxl

    if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 2 * MAX_BYTES:
        raise TraceFault(0, "the workbook is too large to unpack. Export the trace as CSV.")
    with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas)
    for page in book.worksheets:
        page.reset_dimensions()
    return {page.title: page for page in book.worksheets}


def _holds_table(rows: Iterator[Sequence[object]]) -> bool:
    return sum(sum(is_number(str(cell)) for cell in row) >= 2 for row in rows) >= 8


def unsaved_formula(data: bytes) -> str | None:
    """The first cell near the top of a workbook that has a formula but no value, as scripts write them."""
    if not data.startswith(_XLSX):
        return None
    with contextlib.suppress(Exception):  # Not a sound workbook, which reading its rows reports.
        for page, values in zip(_pages(data, formulas=True).values(), _pages(data).values(), strict=True):
            cells = (chain.from_iterable(each.iter_rows(max_row=200)) for each in (page, values))
            for cell, saved in zip(*cells, strict=True):
                # A formula that gave empty text has no value either, but is saved as text.
                if cell.data_type == "f" and saved.value is None and saved.data_type == "n":
                    return f"{page.title}!{cell.coordinate}"
    return None


def numbers(column: str, lines: Sequence[int]) -> Array:
    """The values of a column with one cell to a line. The whole column decides what a comma or point means."""
    text = re.sub(r"[ \xa0\u202f'’]", "", column.replace("−", "-"))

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
    if found := re.search(r"^(?![-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$).+", text, re.M):
        raise fault(found, "is not a number. Correct it or remove the line.")
    values = np.fromstring(text, sep="\n")
    if not (abs(values) < 1e12).all():
        raise TraceFault(lines[int(np.argmax(abs(values)))], "this number is too large. Correct it or remove the line.")
    return values
