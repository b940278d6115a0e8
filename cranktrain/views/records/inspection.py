"""What a CAD file holds, as JSON."""

import math
from typing import Any

from cranktrain.design.design import FORMAT
from cranktrain.design.drawing import CrankDrawing, PistonDrawing, RodDrawing, Seat
from cranktrain.results.inspection import Inspected, Inspection


def inspection_record(found: Inspection) -> dict[str, Any]:
    return {"format": FORMAT, "ok": True, "bodies": list(map(_body, found.bodies)), "notes": list(found.notes)}


def _body(body: Inspected) -> dict[str, Any]:
    record = {"name": body.name, "kind": body.kind, "mass_kg": body.mass, "numbers": list(body.numbers)}
    match body.drawing:
        case CrankDrawing() as crank:
            return record | {
                "stroke_m": crank.stroke,
                "throws": [_throw(pins) for pins in crank.throws],
                "main_bearings_m": [journal.position for journal in crank.journals],
                "unbalance_kg_m": body.unbalance,
                "inertia_kg_m2": body.inertia,
            }
        case RodDrawing() as rod:
            centre = float(rod.bulk.centre[0])
            return record | {"length_m": rod.length, "centre_of_mass_m": centre, "inertia_kg_m2": body.inertia}
        case PistonDrawing() as piston:
            return record | {
                "diameter_m": piston.diameter,
                "skirt_length_m": piston.skirt_length,
                "pin_offset_m": piston.pin_offset,
            }
    return record


def _throw(pins: tuple[Seat, ...]) -> dict[str, Any]:
    each = [{"position_m": pin.position, "angle_deg": round(math.degrees(pin.angle), 6) % 360} for pin in pins]
    return each[0] | {"position_m": (pins[0].position + pins[-1].position) / 2, "pins": each}
