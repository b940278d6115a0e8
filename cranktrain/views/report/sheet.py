"""One printable page for the bench."""

from dataclasses import replace
from pathlib import Path

from cranktrain import __version__, files
from cranktrain.validation.correction import Corrected
from cranktrain.views.figures.end_views import end_views
from cranktrain.views.figures.style import rendered
from cranktrain.views.report.templates import data_url, template
from cranktrain.views.tables import shop
from cranktrain.views.tables.card import bobweight_table, matching_table
from cranktrain.views.tables.grid import Grid, printable

_ROWS = 40
"""The rows of tables that a page holds beside the end views, at full size."""


def write_sheet(result: Corrected, path: files.PathLike) -> None:
    card = bobweight_table(result.plan)
    matching = matching_table(result.plan)
    work, outcome = shop.correction_table(result), shop.outcome_lines(result)
    halves = _halves(work) if work else []
    rows = sum(len(grid.rows) + 4 for grid in (card, matching, *halves[:1]) if grid) + 2 * len(outcome)
    rows += len(result.notes) + 7 * (card is None or len(card.header) > 3)
    page = template(Path(__file__).with_name("sheet.html")).render(
        name=printable(result.design.name)[:120] or "Balancing sheet",
        result=result,
        factor=shop.factor_line(result),
        card=card,
        matching=matching,
        work=halves,
        how=work.footnote if work else "No correction is made.",
        residual=shop.residual_table(result),
        outcome=outcome,
        picture=data_url(rendered(end_views(result, titled=False), "svg"), "svg+xml"),
        points=round(9 * min(1, _ROWS / rows, 0.7 if len(halves) > 1 else 1), 2),
        version=__version__,
    )
    files.write(path, page)


def _halves(grid: Grid) -> list[Grid]:
    """A long table as two that stand side by side."""
    size = len(grid.rows) if len(grid.rows) <= 20 else (len(grid.rows) + 1) // 2
    return [replace(grid, rows=grid.rows[at : at + size], footnote="") for at in range(0, len(grid.rows), size)]
