"""The cylinders of an assembly, as the lines of a design file."""

import math
from collections.abc import Iterator
from typing import Any

from cranktrain.design.assembly import stand_as_shown
from cranktrain.design.drawing import CrankDrawing, PlacedPiston
from cranktrain.design.drawn_throws import laid_out, middle, pin_under
from cranktrain.design.parts import Layout
from cranktrain.design.writing import toml_item


def cylinders_shown(crank: CrankDrawing) -> dict[str, list[str]]:
    """A `[layout]` where one gives them, and else `[[throws]]`. Nothing unless each pin has one piston or two."""
    on_pins = [
        [piston for piston in crank.pistons if pins[0].low <= piston.position <= pins[-1].high] for pins in crank.throws
    ]
    if not all(len(pins) <= len(own) <= max(2, len(pins)) for pins, own in zip(crank.throws, on_pins, strict=True)):
        return {}
    for keys in _layouts(crank):
        cylinders = [c for throw in laid_out(crank, Layout(**keys), 720) for c in throw.cylinders]
        if stand_as_shown(cylinders, crank):
            return {"[layout]": _lines(keys)}
    throws = (_throw(crank, index, own) for index, own in enumerate(on_pins))
    return {"[[throws]]": "\n\n[[throws]]\n".join("\n".join(_lines(keys)) for keys in throws).split("\n")}


def _layouts(crank: CrankDrawing) -> Iterator[dict[str, Any]]:
    first, *others = crank.pistons
    count, offset = {"cylinders": len(crank.pistons)}, _stated("offset", first.offset)
    has_own_pins = len(crank.pistons) == sum(map(len, crank.throws))
    if has_own_pins:
        yield count | offset
    if has_own_pins and len(others) % 2:
        yield {"kind": "boxer"} | count | offset
    if len(crank.pistons) == 2 * len(crank.throws) and (apart := abs(_degrees(others[0].bank - first.bank))):
        spacing = 0 if has_own_pins else others[0].position - first.position
        yield {"kind": "v"} | count | {"bank_angle": f"{apart:g} deg"} | _stated("rod_spacing", spacing) | offset


def _throw(crank: CrankDrawing, index: int, pistons: list[PlacedPiston]) -> dict[str, Any]:
    """Midway between the two banks that lie furthest apart is up."""
    pins, zero = crank.throws[index], crank.pistons[0].bank
    turns = [math.remainder(piston.bank - zero, math.tau) for piston in crank.pistons]
    up = zero + (min(turns) + max(turns)) / 2
    cylinders = []
    for piston in pistons:
        split = _degrees(pin_under(pins, piston.position, pins[0].angle).angle - pins[0].angle)
        keys = {"bank": f"{_degrees(piston.bank - up):g} deg", "position": _mm(piston.position)}
        cylinders.append(keys | ({"split": f"{split:g} deg"} if split else {}) | _stated("offset", piston.offset))
    return {"position": _mm(middle(pins)), "angle": f"{_degrees(pins[0].angle):g} deg", "cylinders": cylinders}


def _degrees(angle: float) -> float:
    return round(math.degrees(math.remainder(angle, math.tau)), 1) + 0.0


def _mm(length: float) -> str:
    return f"{round(length * 1e3, 1) + 0.0:g} mm"


def _stated(key: str, length: float) -> dict[str, Any]:
    return {key: _mm(length)} if round(length, 4) else {}


def _lines(keys: dict[str, Any]) -> list[str]:
    import tomlkit

    return tomlkit.dumps({key: toml_item(value, headed=False) for key, value in keys.items()}).splitlines()
