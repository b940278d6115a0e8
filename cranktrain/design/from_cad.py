"""The values that CAD files give a design. Each file is read once, and what was read travels with it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import Any, TypeVar

from cranktrain.design.drawing import CrankDrawing, PistonDrawing, RodDrawing, odd_journals
from cranktrain.design.parts import Crank, Cylinder, Engine, FromCad, Piston, Rod, Weight
from cranktrain.design.quantities import brief
from cranktrain.design.units import INERTIA, LENGTH, MASS, Kind
from cranktrain.errors import DesignError
from cranktrain.progress import with_progress

_Table = TypeVar("_Table", bound=FromCad)
SAME_LENGTH = 1e-4
"""In metres: a typed length this near a drawn one, or within 0.2 % of it, is the same."""
_SAME_MASS = 0.02


@dataclass(frozen=True, eq=False)
class DrawnCrank:
    drawing: CrankDrawing
    density: float

    @property
    def mass(self) -> float:
        return self.density * self.drawing.bulk.volume

    @property
    def inertia(self) -> float:
        """About its axis."""
        return self.density * self.drawing.bulk.polar


def _once(table: FromCad, reader: str, *arguments: Any) -> Any:
    """What the reader of that name makes of `table`. Another process gets it with the file, and need not read."""
    assert table.file
    names = ("unit", "body", "flip", "reverse")
    settings = tuple(getattr(table, key, None) for key in names)
    if (reader, settings, arguments) not in table.file.memo:
        keys = {key: value for key, value in table if key in ("file", *names)}
        table.file.memo[reader, settings, arguments] = _read(reader, type(table)(density=1, **keys), arguments)
    return table.file.memo[reader, settings, arguments]


@lru_cache(maxsize=16)
@with_progress("Reading a CAD file")
def _read(reader: str, table: FromCad, arguments: tuple[Any, ...]) -> Any:
    from cranktrain.geometry.cad import parts

    function: Callable[..., Any] = getattr(parts, reader)
    return function(table, *arguments)


def mesh_inertia(weight: Weight, key: str) -> float:
    """That of a weight's mesh, about the axis that it turns on."""
    from cranktrain.geometry.cad import parts

    return parts.mesh_inertia(weight, key)


def mismatch(key: str, typed: str, drawn: str, table: FromCad) -> DesignError:
    assert table.file
    return DesignError(
        key, f"is {typed}, but {table.file.name} has {drawn}. Correct it, or remove it to take the drawing's."
    )


def same_length(typed: float, drawn: float) -> bool:
    return math.isclose(typed, drawn, rel_tol=2e-3, abs_tol=SAME_LENGTH)


def drawn_crank(table: Crank, engine: Engine) -> DrawnCrank:
    """What `[engine]` types is held against the drawing. It fills in only what the drawing does not show."""
    bearings = tuple(sorted(engine.main_bearings or ()))
    try:
        drawing: CrankDrawing = _once(table, "crank_drawing")
    except DesignError as error:
        if error.key not in ("engine.stroke", "engine.main_bearings") or not (engine.stroke or bearings):
            raise
        drawing = _once(table, "crank_drawing", engine.stroke, bearings or None)
    if engine.stroke and not same_length(engine.stroke, drawing.stroke):
        raise mismatch("engine.stroke", brief(engine.stroke, LENGTH), brief(drawing.stroke, LENGTH), table)
    found = [journal.position for journal in drawing.journals]
    if bearings and not (len(bearings) == len(found) and all(map(same_length, bearings, found))):
        # A bearing need not sit in the middle of its journal, and a journal may have been overlooked.
        held = [any(low <= z <= high for z in bearings) for low, high in _bearing_places(drawing)]
        if not all(held) and not drawing.bearings_assumed:
            typed, drawn = (", ".join(brief(round(z, 5), LENGTH) for z in each) for each in (bearings, found))
            raise mismatch("engine.main_bearings", typed, f"its journals at {drawn}", table)
        drawing = _once(table, "crank_drawing", engine.stroke, bearings)
    return DrawnCrank(drawing, table.density)


def _bearing_places(drawing: CrankDrawing) -> list[tuple[float, float]]:
    """The stretches that need a bearing each. A collar may part a journal, and a gear may pass for an end one.

    A round stretch between two throws needs none if it is unlike both end journals.
    """
    odd = odd_journals(drawing.journals)
    journals = [seat for seat in drawing.journals if seat not in odd]
    pins = [pin.position for throw in drawing.throws for pin in throw]
    along, places = drawing.vertices[:, 2], []
    for before, group in groupby(journals, lambda seat: sum(z < seat.position for z in pins)):
        seats = list(group)
        low, high = along.min() if before == 0 else seats[0].low, along.max() if before == len(pins) else seats[-1].high
        places.append((float(low), float(high)))
    return places


def rod_values(table: Rod | None, key: str) -> tuple[Rod | None, RodDrawing | None]:
    """`table` with its file's values typed in, and the drawing."""
    if table is None or table.file is None:
        return table, None
    return _rod_as_drawn(table, key, _once(table, "rod_drawing", key))


def own_rod_values(
    cylinder: Cylinder, key: str, rod: Rod | None, piston: Piston | None
) -> tuple[Rod | None, RodDrawing | None]:
    """Of the rod that `cylinder` has in place of the design's `rod`."""
    return link_values(cylinder.rod, key, rod, piston) if cylinder.link else rod_values(cylinder.rod, key)


def link_values(
    table: Rod | None, key: str, rod: Rod | None, piston: Piston | None
) -> tuple[Rod | None, RodDrawing | None]:
    """As `rod_values`. A knuckle pin may be thinner than the wrist pin, so the larger eye need not be the big end.

    A typed share of the mass tells the ends apart, or else the wrist pin that the design's `rod` or `piston` shows.
    """
    if table is None or table.file is None:
        return table, None
    drawing: RodDrawing = _once(table, "rod_drawing", key)
    mass, (large, small) = (table.density or 0) * drawing.bulk.volume, drawing.bores
    if same_length(large, small):
        return _rod_as_drawn(table, key, drawing)
    master, own = rod_values(rod, "rod")[1], piston_values(piston, "piston")[1]
    if (typed := _typed_share(table, mass, drawing.length)) is not None:
        is_turned = (typed - 0.5) * (drawing.bulk.centre[0] / drawing.length - 0.5) < 0
    else:
        is_turned = (master.bores[1] if master else own.pin_bore if own else 0) > (large + small) / 2
    drawing = _once(table, "rod_drawing", key, True) if is_turned else drawing
    if typed is None:
        note = (
            f'The link rod "{drawing.name}" is taken to have its eye of {brief(round(drawing.bores[1], 5), LENGTH)} on '
            "the wrist pin. If that is the knuckle's, give it "
            f'centre_of_mass = "{brief(round(drawing.length - float(drawing.bulk.centre[0]), 5), LENGTH)}".'
        )
        drawing = replace(drawing, notes=(*drawing.notes, note))
    return _rod_as_drawn(table, key, drawing)


def _typed_share(table: Rod, mass: float, length: float) -> float | None:
    """The share of its `mass` that a rod's keys put at the small end."""
    if table.centre_of_mass is not None:
        return table.centre_of_mass / length
    if table.small_end_mass is not None:
        return table.small_end_mass / mass
    return None if table.big_end_mass is None else 1 - table.big_end_mass / mass


def _rod_as_drawn(table: Rod, key: str, drawing: RodDrawing) -> tuple[Rod, RodDrawing]:
    density, bulk = table.density or 0, drawing.bulk
    mass = density * bulk.volume
    exact = {
        "length": (drawing.length, LENGTH),
        "mass": (mass, MASS),
        "small_end_mass": (mass * float(bulk.centre[0]) / drawing.length, MASS),
        "centre_of_mass": (float(bulk.centre[0]), LENGTH),
        "inertia": (density * float(bulk.inertia[2, 2]), INERTIA),
    }
    if table.big_end_mass is not None:
        exact["big_end_mass"] = (mass - exact["small_end_mass"][0], MASS)
        del exact["centre_of_mass"]
        if table.mass is None:
            del exact["mass"]
    else:
        del exact["small_end_mass" if table.small_end_mass is None else "centre_of_mass"]
    sizes = {name: getattr(drawing, name) for name in ("thickness", "big_end_radius", "shank_width")}
    return _typed_in(table, key, exact, sizes), drawing


def piston_values(table: Piston | None, key: str) -> tuple[Piston | None, PistonDrawing | None]:
    if table is None or table.file is None:
        return table, None
    drawing: PistonDrawing = _once(table, "piston_drawing", key)
    exact = {"mass": ((table.density or 0) * drawing.bulk.volume, MASS)}
    return _typed_in(
        table, key, exact, {"skirt_length": drawing.skirt_length, "pin_offset": drawing.pin_offset}
    ), drawing


def _typed_in(table: _Table, key: str, exact: dict[str, tuple[float, Kind]], sizes: dict[str, float]) -> _Table:
    """A value of `exact` that is typed as well must match. One of `sizes` gives way to a typed one."""
    for name, (drawn, kind) in exact.items():
        typed = getattr(table, name)
        if typed is not None and not (
            same_length(typed, drawn) if name == "length" else math.isclose(typed, drawn, rel_tol=_SAME_MASS)
        ):
            raise mismatch(f"{key}.{name}", brief(typed, kind), brief(drawn, kind), table)
    values: dict[str, Any] = {name: drawn for name, (drawn, _) in exact.items()} | sizes
    kept = {name: value for name, value in table if value is not None and name not in FromCad.model_fields}
    return type(table)(**values | kept)
