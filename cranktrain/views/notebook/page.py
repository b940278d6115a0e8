"""A design or a result as HTML: its tables, with its main figure."""

from contextlib import suppress
from pathlib import Path

from markupsafe import escape

from cranktrain.analytic.balancing.plan import plan
from cranktrain.design.design import Design
from cranktrain.design.display import by_default, units_of
from cranktrain.errors import CranktrainError
from cranktrain.validation.validate import Validation
from cranktrain.views.figures import figure_of, kinds_of
from cranktrain.views.figures.drawings import crank_star
from cranktrain.views.figures.style import rendered, short, styled
from cranktrain.views.notebook.screens import names_in, notes_beside, screen_of
from cranktrain.views.phrases import for_python
from cranktrain.views.report.templates import data_url, template
from cranktrain.views.tables.grid import Grid, pieces_of
from cranktrain.views.tables.summary import key_figures
from cranktrain.views.terminal.screens import VerdictLines


def html_of(result: object) -> str:
    with by_default(units_of(result)):
        screen = screen_of(result)
        blocks, folded = list(map(_block, pieces_of(screen))), []
        if isinstance(result, Validation):  # Its verdict matters most, and its tables are many.
            folded = [block for block in blocks if block[0] == "table"]
            blocks = [*(block for block in blocks if block[0] != "table"), ("table", _key_table(result))]
        page = template(Path(__file__).with_name("page.html")).render(
            blocks=blocks,
            folded=folded,
            picture=_picture(result),
            notes=notes_beside(screen, result),
        )
    return for_python(page, map(escape, names_in(result)))


def _block(piece: object) -> tuple[str, object]:
    if isinstance(piece, VerdictLines):
        return "verdicts", [*piece.overall, *piece.verdicts]
    return ("table", piece) if isinstance(piece, Grid) else ("text", str(piece))


def _key_table(result: Validation) -> Grid:
    rows = [[each.name, f"{each.value} {each.unit}", each.remark] for each in key_figures(result)]
    return Grid(["key figures", "", ""], rows, ends_in_words=True)


def _picture(result: object) -> str | None:
    if not isinstance(result, Design):
        return data_url(rendered(figure_of(result, None), "png"), "png") if kinds_of(result) else None
    with suppress(CranktrainError), styled():  # Its table is worth seeing even where it is no whole engine.
        if (train := plan(result).train).cylinders:
            return data_url(rendered(crank_star(short(result.name), train), "png"), "png")
    return None
