"""A commented design file for the parts of a CAD file. It runs as it stands."""

import math
import os
from itertools import pairwise
from pathlib import Path

import tomlkit

from cranktrain.design.drawing import CrankDrawing, PistonDrawing, RodDrawing
from cranktrain.design.units import MATERIALS
from cranktrain.errors import CranktrainError
from cranktrain.results.inspection import Inspected, Inspection
from cranktrain.views.first_cylinders import cylinders_shown
from cranktrain.views.tables.grid import printable

# Those of the preset `single`, whose stroke is 86.4 mm: for each part, its mass over the cube of the bore.
_PISTON, _ROD = 0.7172 / 0.0795**3, 0.7131 / 0.0795**3
_ROD_TO_STROKE, _PISTON_SPEED, _FASTEST = 1.75, 12.0, 6000
_OPENING = """# Check this design with `cranktrain validate FILE`. Remove a "#" to use a key.
# The CAD file does not give the values that are marked. Replace them with yours."""
_AS_SHOWN = "# As the pistons stand in the file. The way that the crank turns is assumed, and so is the firing order."


def first_design(found: Inspection, target: Path) -> str:
    """The text of a file at `target`."""
    crank, rod, piston = (next(iter(found.of_kind(kind)), None) for kind in ("crank", "rod", "piston"))
    if len(found.of_kind("crank")) > 1:
        numbers = " or ".join(",".join(map(str, body.numbers)) for body in found.of_kind("crank"))
        raise CranktrainError(f"{found.path.name} has several bodies that may be the crank. Add --body {numbers}.")
    bore = piston.drawing.diameter if piston and isinstance(piston.drawing, PistonDrawing) else None
    length = rod.drawing.length if rod and isinstance(rod.drawing, RodDrawing) else None
    drawn = crank.drawing if crank and isinstance(crank.drawing, CrankDrawing) else None
    stroke = drawn.stroke if drawn else length / _ROD_TO_STROKE if length else bore or 0.0
    bank = _bank_angle(drawn) if drawn else None
    size = bore or min(stroke, 0.9 * _pitch(drawn, bank is not None))
    speed = min(float(f"{30 * _PISTON_SPEED / stroke:.1g}"), _FASTEST)
    tables = {
        "": ["format = 1", f"name = {_quoted(found.path.stem)}", _assumed("speed", f"{speed:g} rpm")],
        "[engine]": [_assumed("bore", _mm(size))] * (not bore) + [_assumed("stroke", _mm(stroke))] * (not drawn),
        "[crank]": [*_part(found, crank, target), *_TURNS] if crank else [],
        "[rod]": _part(found, rod, target)
        if rod
        else [_assumed("length", _mm(_rod_length(drawn, stroke, size))), _assumed("mass", _grams(_ROD * size**3))],
        "[piston]": _part(found, piston, target) if piston else [_assumed("mass", _grams(_PISTON * size**3))],
    }
    if shown := drawn and cylinders_shown(drawn):
        tables |= {name: [_AS_SHOWN, *lines] for name, lines in shown.items()}
    else:
        tables["[layout]"] = _layout(drawn, bank)
    blocks = ["\n".join([name, *lines]).strip() for name, lines in tables.items() if lines]
    closing = "# [balance]\n" + _commented("# factor = 0.5", "the target, as a share of the reciprocating mass")
    return _OPENING + "\n" + "\n\n".join([*blocks, closing]) + "\n"


def _commented(line: str, comment: str) -> str:
    return f"{line:32} # {comment}"


_TURNS = (_commented("# flip = true", "end for end"), _commented("# reverse = true", "it turns the other way"))


def _assumed(key: str, value: str | int) -> str:
    return _commented(f"{key} = {_quoted(value) if isinstance(value, str) else value}", "assumed")


def _quoted(text: str) -> str:
    return tomlkit.string(printable(text)).as_string()


def _mm(length: float) -> str:
    return f"{float(f'{length * 1e3:.3g}'):g} mm"


def _grams(mass: float) -> str:
    return f"{float(f'{mass * 1e3:.3g}'):g} g"


def _part(found: Inspection, body: Inspected, target: Path) -> list[str]:
    try:
        path = os.path.relpath(found.path.parent.resolve() / found.path.name, target.resolve().parent)
    except ValueError:  # On another drive.
        path = str(found.path)
    material = next(
        (name for name, density in MATERIALS.items() if density == body.density), f"{body.density:g} kg/m^3"
    )
    is_guess = (body.kind == "piston" and len(found.bodies) > 1) or material == "steel"
    material = "aluminium" if body.kind == "piston" and is_guess else material
    lines = [f"file = {tomlkit.string(Path(path).as_posix()).as_string()}"]
    lines.append(_assumed("density", material) if is_guess else f"density = {_quoted(material)}")
    if body.kind == "piston" and len(body.numbers) > 1:
        lines.append(
            "# The wrist pin and rings count at this density too. A note in each result gives the one for steel."
        )
    if found.unit:
        lines.append(_assumed("unit", found.unit) if found.is_unit_assumed else f"unit = {_quoted(found.unit)}")
    if found.is_chosen or len(found.bodies) > 1 or len(body.numbers) > 1:
        numbers = list(body.numbers) if len(body.numbers) > 1 else body.numbers[0]
        lines.append(_commented(f"body = {numbers}", printable(body.name)))
    return lines


def _pitch(crank: CrankDrawing | None, is_v: bool) -> float:
    """The least distance between cylinders of one bank."""
    places = [pin.position for pins in (crank.throws if crank else ()) for pin in (pins[:1] if is_v else pins)]
    return min((after - before for before, after in pairwise(places)), default=math.inf)


def _rod_length(crank: CrankDrawing | None, stroke: float, bore: float) -> float:
    """Long enough for a piston to clear the webs."""
    reach = float(abs(crank.vertices[:, 0] + 1j * crank.vertices[:, 1]).max()) if crank else 0.0
    return max(_ROD_TO_STROKE * stroke, min(reach + stroke / 2 + 0.3 * bore, 3 * stroke))


def _bank_angle(crank: CrankDrawing) -> float | None:
    """In degrees, if every pin is split: the one that fires evenly with that split."""
    if any(len(pins) != 2 for pins in crank.throws):
        return None
    first, second = crank.throws[0]
    split = round(abs(math.degrees(math.remainder(second.angle - first.angle, math.tau))), 1)
    interval = 360 / len(crank.throws)
    even = [angle for angle in (interval - split, interval + split, split - interval) if 10 <= angle <= 180]
    return min(even, key=lambda angle: abs(angle - 80), default=90.0)


def _layout(crank: CrankDrawing | None, bank: float | None) -> list[str]:
    if crank is None:
        return [_assumed("cylinders", 1)]
    if bank is None:
        return []
    return ['kind = "v"', f"cylinders = {2 * len(crank.throws)}", _assumed("bank_angle", f"{bank:g} deg")]
