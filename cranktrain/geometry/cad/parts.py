"""The crank, rod or piston that a design names in a CAD file, as a drawing. Each is worked out once in a process."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from cranktrain.design.attachment import Attachment
from cranktrain.design.drawing import CrankDrawing, PistonDrawing, RodDrawing
from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.design.parts import Crank, FromCad, Weight
from cranktrain.design.units import MATERIALS
from cranktrain.errors import DesignError
from cranktrain.geometry.cad import cad_file
from cranktrain.geometry.cad.crank_drawing import drawn_crank
from cranktrain.geometry.cad.crank_finder import FoundCrank, find_crank
from cranktrain.geometry.cad.crank_seats import OpenStroke
from cranktrain.geometry.cad.mesh_limits import Unusable
from cranktrain.geometry.cad.piston_finder import drawn_piston
from cranktrain.geometry.cad.placed_parts import placed_pistons, placed_rods
from cranktrain.geometry.cad.recognition import Part
from cranktrain.geometry.cad.rod_finder import drawn_rod
from cranktrain.geometry.cad.small_items import items_on_piston, items_on_rod
from cranktrain.geometry.solids import solid_of

_FUSED_PIN = (
    "The wrist pin is one body with the piston, so it counts at piston.density. If it is of steel in aluminium, "
    "give the density at which the whole has its true mass, or draw the piston without it and give piston.pin_mass."
)


def crank_drawing(table: Crank, stroke: float | None = None, bearings: tuple[float, ...] | None = None) -> CrankDrawing:
    """`stroke` tells the pins where the file leaves a doubt. `bearings`, as z in the engine, replace those found."""
    part, notes = _part(table.file, table.file.name, table.unit, table.body, "crank", "crank")
    hint = None if isinstance(part.crank, FoundCrank) and part.crank.has_pins else stroke
    bodies = _bodies(table.file, table.file.name, table.unit)
    return drawing_of_crank(part, notes, hint, bearings and tuple(bearings), table.flip, table.reverse, bodies=bodies)


def rod_drawing(table: FromCad, key: str, turned: bool = False) -> RodDrawing:
    """Its larger bore is the big end's, unless it is `turned`."""
    file = _file(table, key)
    return drawing_of_rod(*_part(file, file.name, table.unit, table.body, "rod", key), turned)


def piston_drawing(table: FromCad, key: str) -> PistonDrawing:
    file = _file(table, key)
    return drawing_of_piston(*_part(file, file.name, table.unit, table.body, "piston", key))


@lru_cache(maxsize=64)
def mesh_inertia(weight: Weight, key: str) -> float:
    """Of a weight's mesh, about the axis that it turns on."""
    solid = solid_of(weight, key)
    assert solid
    return float(solid.inertia[2, 2] + solid.mass * solid.centre[:2] @ solid.centre[:2])


@lru_cache(maxsize=16)
def drawing_of_crank(
    part: Part,
    notes: tuple[str, ...],
    stroke: float | None = None,
    bearings: tuple[float, ...] | None = None,
    flip: bool = False,
    reverse: bool = False,
    with_slabs: bool = True,
    bodies: tuple[Part, ...] = (),
) -> CrankDrawing:
    """`bodies` are all those of its file."""
    crank = _crank(part, stroke)
    if crank.ends_alike:
        front = "The crank's two ends are alike, so check which is taken as the front (−z)."
    else:
        front = f"The crank's {'thicker' if flip else 'thinner'} end is taken as the front (−z)."
    notes += (front if flip else f"{front} crank.flip = true turns it end for end.",)
    if not crank.has_pins:
        notes += (
            "The crank has a bore in place of its pin. The pin's own mass is not counted. "
            "Check that this bore is the pin's, and no screw's.",
        )
    for other in crank.other_strokes:
        notes += (
            f"The crank also has a pin for a stroke of {other * 1e3:.4g} mm. A drawn crank has one stroke, so that pin "
            "carries no rod here. If it has one, type the [[throws]] in place of [crank], each with its own stroke.",
        )
    if (spread := max(pin.beyond for pin in crank.pins) - min(pin.beyond for pin in crank.pins)) > SAME_LENGTH / 2:
        notes += (f"The strokes of the crank's pins differ by {2e3 * spread:.2g} mm. Each is taken as it is drawn.",)
    crank = crank.flipped() if flip else crank
    crank = crank.mirrored() if reverse else crank
    drawing = drawn_crank(part.body, crank, bearings, notes, with_slabs)
    others = [body for body in bodies if body.numbers[0] not in part.numbers]
    return replace(drawing, pistons=placed_pistons(crank, others), rods=placed_rods(crank, others))


@lru_cache(maxsize=32)
def drawing_of_rod(part: Part, notes: tuple[str, ...], turned: bool = False) -> RodDrawing:
    assert part.rod
    rod = part.rod.turned() if turned else part.rod
    return replace(drawn_rod(part.body, rod, notes), holds=items_on_rod(part.members, rod))


@lru_cache(maxsize=32)
def drawing_of_piston(part: Part, notes: tuple[str, ...]) -> PistonDrawing:
    assert part.piston
    drawing = drawn_piston(part.body, part.piston, (*notes, *density_notes(part)))
    if drawing.has_pin and not part.members:
        drawing = replace(drawing, notes=(*drawing.notes, _FUSED_PIN))
    return replace(drawing, holds=items_on_piston(part.members, part.piston))


def density_notes(piston: Part) -> list[str]:
    """For a piston that is joined with bodies that are mostly of steel: the one density that gives its mass."""
    bare = next((member for member in piston.members[:3] if member.piston), None)
    if bare is None:
        return []
    light, heavy, volume = MATERIALS["aluminium"], MATERIALS["steel"], piston.body.bulk.volume
    mass = light * bare.body.bulk.volume + heavy * (volume - bare.body.bulk.volume)
    others = sorted((member for member in piston.members if member is not bare), key=lambda member: member.numbers)
    return [
        f"A wrist pin or ring counts at the piston's density: {cad_file.listed(others)}. In steel, on an aluminium "
        f"piston, the whole weighs {mass * 1e3:.4g} g, and not {light * volume * 1e3:.4g} g. "
        f'For that, set piston.density = "{mass / volume:.0f} kg/m^3".'
    ]


@contextmanager
def blaming_file(name: str, key: str) -> Iterator[None]:
    try:
        yield
    except Unusable as fault:
        raise DesignError(key, f"{name} {fault}") from None


def _file(table: FromCad, key: str) -> Attachment:
    if table.file is None:
        raise DesignError(f"{key}.file", "is missing. Name the CAD file that has the part.")
    return table.file


@lru_cache(maxsize=64)
def _part(
    file: Attachment, name: str, unit: str | None, body: cad_file.Bodies | None, kind: str, key: str
) -> tuple[Part, tuple[str, ...]]:
    with blaming_file(name, f"{key}.file"):
        cad = cad_file.opened(file, unit)
        if body is None:
            part, notes = cad_file.only(cad, name, kind, key)
        else:
            part, notes = cad_file.named(cad, name, body, f"{key}.body"), []
            if not getattr(part, kind) or (kind == "crank" and part.kind != kind):
                raise cad_file.not_a(kind, part, name, f"{key}.body")
    if not unit and not cad.contents.stated:
        likely = [*cad_file.usual_units(kind, part.size), "mm"][0]
        raise DesignError(f"{key}.unit", f'is missing, and {name} states none. Add it, like unit = "{likely}".')
    cad_file.check_size(cad, name, part, kind, unit, f"{key}.unit")
    return part, (*cad_file.unit_notes(cad, name, unit, f"{key}.unit"), *cad.contents.notes, *notes)


@lru_cache(maxsize=16)
def _bodies(file: Attachment, name: str, unit: str | None) -> tuple[Part, ...]:
    return tuple(cad_file.opened(file, unit).bodies)


def _crank(part: Part, stroke: float | None) -> FoundCrank:
    found = part.crank
    if stroke:
        try:
            found = find_crank(part.body, part.directions, stroke) or found
        except OpenStroke as unsure:
            found = unsure
    if isinstance(found, FoundCrank):
        return found
    state = f"is {stroke * 1e3:.4g} mm" if stroke else "is missing"
    raise DesignError(
        "engine.stroke",
        f'{state}, and "{part.body.name}" has pins or bores for a stroke of {found}. Set the one that its rods have.',
    )
