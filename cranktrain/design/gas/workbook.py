"""An xlsx workbook as rows of cells."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import Any

from cranktrain.design.gas.rows import SAMPLE_ROWS, Grid, Row, TraceFault, check_row_count, head_of, is_number
from cranktrain.design.gas.workbook_size import filled_rows

XLSX = b"PK\x03\x04"
_TABLE_ROWS, _TRACE_ROWS = 8, 24


def workbook_grid(data: bytes, sheet: str | None) -> Grid:
    with _in_our_words():
        counts = filled_rows(data)
        page = _choose(_pages(data), sheet)
    count = counts.get(getattr(page, "_worksheet_path", ""), 0)
    return Grid(
        head_of(_rows(page, None)),
        lambda first, width: (row for row in _rows(page, width) if row[0] >= first),
        lambda above: count - len(above),
        page.title,
    )


@contextmanager
def _in_our_words() -> Iterator[None]:
    try:
        yield
    except TraceFault:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise TraceFault(0, f"this is not a sound xlsx workbook ({error}). Save it again as xlsx or CSV.") from None


def _choose(pages: dict[str, Any], sheet: str | None) -> Any:
    if sheet is None:
        sizes = {name: _table_rows(page) for name, page in pages.items()}
        fit = [name for name in pages if sizes[name] >= _TRACE_ROWS] or [n for n in pages if sizes[n] >= _TABLE_ROWS]
    else:
        fit = [name for name in pages if name.casefold() == sheet.casefold()]
    if len(fit) != 1 and (sheet is not None or len(pages) > 1):
        raise TraceFault(0, f"say which sheet holds the trace, with sheet = one of: {', '.join(fit or pages)}.")
    return pages[(fit or list(pages))[0]]


def _table_rows(page: Any) -> int:
    rows = page.iter_rows(max_row=200, values_only=True)
    tabular = (row for row in rows if sum(cell is not None and is_number(str(cell)) for cell in row) >= 2)
    return len(list(islice(tabular, _TRACE_ROWS)))


def _rows(page: Any, width: int | None) -> Iterator[Row]:
    with _in_our_words():
        for number, row in enumerate(page.iter_rows(max_col=width, values_only=True), 1):
            check_row_count(number - SAMPLE_ROWS)
            if any(cells := ["" if cell is None else str(cell).strip() for cell in row]):
                yield number, cells


def _pages(data: bytes, formulas: bool = False) -> dict[str, Any]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # About styles, which do not matter here.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    for page in book.worksheets:
        page.reset_dimensions()
    return {page.title: page for page in book.worksheets}


def unsaved_formula(data: bytes) -> str | None:
    """The first cell near the top of a workbook that has a formula but no value, as scripts write them."""
    if not data.startswith(XLSX):
        return None
    with suppress(Exception):  # Not a sound workbook, which reading its rows reports.
        filled_rows(data)
        for page, values in zip(_pages(data, formulas=True).values(), _pages(data).values(), strict=True):
            cells = (chain.from_iterable(each.iter_rows(max_row=200, max_col=200)) for each in (page, values))
            for cell, saved in zip(*cells, strict=True):
                # A formula that gave empty text has no value either, but is saved as text.
                if cell.data_type == "f" and saved.value is None and saved.data_type == "n":
                    return f"{page.title}!{cell.coordinate}"
    return None
