"""One offline HTML file that a reviewer can follow without the program."""

import io
import platform
from collections.abc import Callable
from contextlib import nullcontext
from copy import copy
from dataclasses import replace
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cranktrain import __version__, files
from cranktrain.design.display import Units, by_default, in_force, showing, shown
from cranktrain.design.units import LENGTH, MASS, Kind
from cranktrain.design.writing import attachments, to_toml
from cranktrain.progress import Progress, counting
from cranktrain.results.channel import Plate
from cranktrain.results.charts import plates_of
from cranktrain.results.finding import Finding
from cranktrain.validation.validate import Validation
from cranktrain.views.assembly.still import Still, still_of
from cranktrain.views.report.painter import Painter
from cranktrain.views.report.templates import data_url, template
from cranktrain.views.tables import weights as weight_tables
from cranktrain.views.tables.card import bobweight_table
from cranktrain.views.tables.cells import heading, of_length
from cranktrain.views.tables.findings import tables_of
from cranktrain.views.tables.grid import Grid
from cranktrain.views.tables.summary import key_figures, next_steps
from cranktrain.views.vtk.display import CannotRender
from cranktrain.wording import fixed

_VOLUME = Kind("a volume", "cm³", 1e-6, "1600 cm³", 1e3, "m^3", "m3")


def figure_url(result: object, kind: str) -> str:
    # Not above, so that the second process has its job before this one loads matplotlib.
    from cranktrain.views.figures import figure_of
    from cranktrain.views.figures.style import rendered

    return data_url(rendered(figure_of(result, kind), "svg", for_browser=True), "svg+xml")


def write_report(result: Validation, path: files.PathLike, painter: Painter | None = None) -> str | None:
    """Returns why the report has no picture of the assembly, if it has none."""
    page, missing = report_page(result, painter)
    files.write(path, page)
    return missing


def shown_plates(result: Validation) -> dict[str, list[Plate]]:
    """By their section."""
    sections: dict[str, list[Plate]] = {}
    for plate in (plate for finding in result.findings.values() for plate in plates_of(finding)):
        if result.analytic.fired or not plate.fired_only:
            sections.setdefault(plate.section, []).append(plate)
    return sections


def report_page(result: Validation, painter: Painter | None = None) -> tuple[str, str | None]:
    with (
        by_default(result.design.units),
        nullcontext(painter) if painter else Painter() as ready,
        Progress("Drawing the report"),
    ):
        return _page(result, ready)


def _page(result: Validation, painter: Painter) -> tuple[str, str | None]:
    result = replace(result, findings={name: _worked_out(finding) for name, finding in result.findings.items()})
    plan, train, sections = result.plan, result.train, shown_plates(result)
    kinds = ["crank", *["sections"] * any(item.weight.section for item in train.weights())]
    kinds += [plate.name for plates in sections.values() for plate in plates]
    # The painter begins at the end, with the slowest picture.
    jobs = [*(partial(figure_url, result, kind) for kind in kinds), partial(_assembly, still_of(result))]
    coming = painter.share([partial(_in_units, in_force(), job) for job in jobs])
    with_pictures = partial(
        template(Path(__file__).with_name("report.html")).render,
        result=result,
        headline=weight_tables.headline(plan).splitlines(),
        key_figures=key_figures(result),
        next_steps=next_steps(result),
        engine=_engine_table(result),
        cylinders=weight_tables.cylinder_table(train),
        weights=weight_tables.weight_table(train, train.crank_radius),
        parts=weight_tables.part_table(result.parts),
        shafts=weight_tables.shaft_table(train),
        bobweights=bobweight_table(plan),
        tables=[table for finding in result.findings.values() for table in tables_of(finding)],
        sections=sections,
        versions={"Cranktrain": __version__, "Python": platform.python_version()}
        | {name: version(name) for name in ("numpy", "trimesh")},
        design_file=to_toml(result.design),
        attachments=dict.fromkeys(attachments(result.design)),
    )
    *urls, drawn = counting(coming, len(jobs))
    picture, missing = (None, str(drawn)) if isinstance(drawn, CannotRender) else (drawn, None)
    return with_pictures(figures=dict(zip(kinds, urls, strict=True)), picture=picture, missing=missing), missing


def _worked_out(finding: Finding[Any]) -> Finding[Any]:
    """With its loads before balancing, for which the painter would have to load scipy."""
    before = finding.before and finding.before()
    return replace(finding, before=partial(copy, before)) if before and before.channels else finding


def _in_units(units: Units, draw: Callable[[], str]) -> str | CannotRender:
    with showing(units):
        try:
            return draw()
        except CannotRender as error:
            return error


def _assembly(still: Still) -> str:
    try:
        from cranktrain.views.vtk.recording import pictures
    except ImportError as error:
        raise CannotRender(f"VTK does not load ({error}). Install the library that it names.") from None
    (image,) = pictures(still.animation(), [still.degree], (900, 500), curves=False)
    image.save(stream := io.BytesIO(), "png")
    return data_url(stream.getvalue(), "png")


def _engine_table(result: Validation) -> Grid:
    train = result.train

    def spread(name: str, kind: Kind) -> str:
        values = sorted({round(getattr(c, name) / shown(kind).factor, 3) for c in train.cylinders})
        return "" if not values else f"{values[0]:g}" if len(values) == 1 else f"{values[0]:g} to {values[-1]:g}"

    volume = train.displacement / shown(_VOLUME).factor
    facts = {
        heading("bore", LENGTH): spread("bore", LENGTH) or of_length(train.bore),
        heading("stroke", LENGTH): spread("stroke", LENGTH) or of_length(train.stroke),
        heading("displacement", _VOLUME): fixed(volume, 10 * volume),
        "strokes": str(train.strokes),
        heading("rod", LENGTH): spread("rod_length", LENGTH),
        heading("piston", MASS): spread("piston_mass", MASS),
        heading("rod", MASS): spread("rod_mass", MASS),
        heading("small end", MASS): spread("small_end_mass", MASS),
    }
    return Grid(list(facts), [list(facts.values())], 0)
