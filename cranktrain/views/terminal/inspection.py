"""The screen of `inspect`."""

from cranktrain.design.drawing import CrankDrawing, PistonDrawing, RodDrawing
from cranktrain.results.inspection import Inspected, Inspection
from cranktrain.views.tables.grid import Grid, degrees, paragraphs, printable
from cranktrain.wording import counted, fixed

_MOST_OTHERS = 8


def inspection_screen(found: Inspection) -> str:
    hidden = found.of_kind("other")[_MOST_OTHERS:]
    shown = found.bodies[: len(found.bodies) - len(hidden)]
    rows = [[_numbers(body), body.name[:40], body.kind, _figure(body.mass * 1e3), summary(body)] for body in shown]
    footnote = f"Masses are for {found.bodies[0].density:g} kg/m³."
    footnote += f" --json lists {len(hidden)} more bodies." * bool(hidden)
    table = Grid(["body", "name", "kind", "mass [g]", ""], rows, 3, ends_in_words=True, footnote=footnote)
    notes = "\n".join(f"Note: {printable(note)}" for note in found.notes)
    return paragraphs(table, *map(_crank, found.of_kind("crank")), notes)


def summary(body: Inspected) -> str:
    match body.drawing:
        case CrankDrawing() as crank:
            return f"{counted(len(crank.throws), 'throw')}, stroke {mm(crank.stroke)} mm"
        case RodDrawing() as rod:
            return f"length {mm(rod.length)} mm, centre of mass {mm(rod.bulk.centre[0])} mm from the big end"
        case PistonDrawing() as piston:
            return f"diameter {mm(piston.diameter)} mm, skirt {mm(piston.skirt_length)} mm"
    return ""


def mm(length: float) -> str:
    return f"{round(length * 1e3, 2) + 0.0:g}"


def _figure(value: float) -> str:
    return fixed(value, value)


def _numbers(body: Inspected) -> str:
    return ",".join(map(str, body.numbers[:4])) + ",…" * (len(body.numbers) > 4)


def _crank(body: Inspected) -> Grid:
    crank = body.drawing
    assert isinstance(crank, CrankDrawing)
    seats = [(f"main bearing {number}", seat, "") for number, seat in enumerate(crank.journals, 1)]
    for number, pins in enumerate(crank.throws, 1):
        seats += [(f"pin {number}{'ab'[i] * (len(pins) > 1)}", pin, degrees(pin.angle)) for i, pin in enumerate(pins)]
    rows = [
        [label, mm(seat.position), mm(seat.diameter), mm(seat.high - seat.low), angle]
        for label, seat, angle in sorted(seats, key=lambda entry: entry[1].position)
    ]
    unbalance = fixed(body.unbalance * 1e6, max(body.unbalance, body.mass * crank.stroke / 100) * 1e6)
    is_clear = float(unbalance) > 0 and body.unbalance > 2 * body.density * crank.doubt
    side = f", heavy at {degrees(body.unbalance_angle)}° from pin 1" * is_clear
    footnote = f"Static unbalance {unbalance} g·mm{side}. Inertia about the axis {body.inertia:.5g} kg·m²."
    return Grid([body.name[:40], "z [mm]", "diameter [mm]", "width [mm]", "angle [deg]"], rows, footnote=footnote)
