"""The throws of a drawn crank, with the cylinders that the design puts on them."""

import math
from collections.abc import Sequence

from cranktrain.design import firing, layouts
from cranktrain.design.drawing import CrankDrawing, Seat
from cranktrain.design.from_cad import mismatch, same_length
from cranktrain.design.parts import Crank, Cylinder, Layout, Throw
from cranktrain.design.quantities import brief
from cranktrain.design.units import ANGLE, LENGTH
from cranktrain.errors import DesignError
from cranktrain.wording import counted

SAME_ANGLE = math.radians(0.5)
_SAME_PLACE = 5e-4


def throws_on(
    table: Crank, drawing: CrankDrawing, layout: Layout | None, typed: Sequence[Throw], strokes: int
) -> tuple[Throw, ...]:
    own = [(f"throws[{n}].unbalance", throw.unbalance) for n, throw in enumerate(typed, 1)]
    for key, unbalance in (*own, ("layout.throw_unbalance", layout and layout.throw_unbalance)):
        if unbalance:
            raise DesignError(key, "would count the pins and webs twice, since [crank] has them. Remove it.")
    if typed:
        throws = _typed_on(table, drawing, typed)
    elif layout:
        _check_layout(table, drawing, layout)
        is_radial = layout.kind == "radial"
        throws = _radial(drawing, layout, strokes) if is_radial else laid_out(drawing, layout, 180 * strokes)
    else:
        throws = laid_out(drawing, Layout(cylinders=sum(map(len, drawing.throws))), 180 * strokes)
    return tuple(_with_own_stroke(throw, drawing) for throw in throws)


def _with_own_stroke(throw: Throw, drawing: CrankDrawing) -> Throw:
    stroke = _stroke_of(min(drawing.throws, key=lambda pins: abs(middle(pins) - throw.position)), drawing)
    return throw if stroke == drawing.stroke else throw.replace(stroke=stroke)


def _stroke_of(pins: Sequence[Seat], drawing: CrankDrawing) -> float:
    return drawing.stroke + pins[0].beyond + pins[-1].beyond


def middle(pins: Sequence[Seat]) -> float:
    return round((pins[0].position + pins[-1].position) / 2, 9)


def pin_under(pins: Sequence[Seat], z: float, angle: float) -> Seat:
    """The nearest to z. Midway between the halves of a split pin, the `angle` decides."""
    return min(pins, key=lambda pin: (round(abs(pin.position - z), 4), _apart(pin.angle, angle)))


def _apart(one: float, other: float) -> float:
    return abs(math.remainder(one - other, 2 * math.pi))


def _degrees(angles: Sequence[float]) -> str:
    return ", ".join(f"{firing.wrapped(round(math.degrees(angle), 2)):g}" for angle in angles) + " deg"


def _typed_on(table: Crank, drawing: CrankDrawing, typed: Sequence[Throw]) -> tuple[Throw, ...]:
    """`typed`, held against the drawing. On a split pin, a rod without a position rides the half that has its angle."""
    if len(typed) != len(drawing.throws):
        raise mismatch("throws", f"a list of {len(typed)}", f"{len(drawing.throws)} throws", table)
    throws, in_order = list(typed), sorted(enumerate(typed, 1), key=lambda pair: pair[1].position)
    for (number, throw), pins in zip(in_order, drawing.throws, strict=True):
        key = f"throws[{number}]"
        if abs(throw.position - middle(pins)) > _SAME_PLACE:
            raise mismatch(f"{key}.position", brief(throw.position, LENGTH), brief(middle(pins), LENGTH), table)
        if throw.stroke and not same_length(throw.stroke, stroke := _stroke_of(pins, drawing)):
            raise mismatch(f"{key}.stroke", brief(throw.stroke, LENGTH), brief(stroke, LENGTH), table)
        for place, cylinder in enumerate(throw.cylinders or [Cylinder()], 1):
            if cylinder.link:
                continue
            angle = throw.angle + cylinder.split
            if cylinder.position is None:
                pin = min(pins, key=lambda pin: _apart(pin.angle, angle))
            else:
                pin = pin_under(pins, cylinder.position, angle)
            if _apart(pin.angle, angle) > SAME_ANGLE:
                at = f"{key}.cylinders[{place}].split" if cylinder.split else f"{key}.angle"
                typed_angle = f"{brief(cylinder.split or throw.angle, ANGLE)}"
                raise mismatch(at, typed_angle, f"that pin at {_degrees([pin.angle])}", table)
            if throw.cylinders and cylinder.position is None and len(pins) > 1:
                cylinders = list(throws[number - 1].cylinders)
                cylinders[place - 1] = cylinder.replace(position=middle([pin]))
                throws[number - 1] = throw.replace(cylinders=cylinders)
    return tuple(throws)


def _has_a_throw_each(drawing: CrankDrawing, layout: Layout) -> bool:
    """Whether it is a V whose pairs of pins lie so far apart that each was taken as a throw."""
    throws = drawing.throws
    if layout.kind != "v" or not layout.cylinders == len(throws) == sum(map(len, throws)):
        return False
    pairs = zip(throws[::2], throws[1::2], strict=True)
    return not any(middle(one) < seat.position < middle(other) for one, other in pairs for seat in drawing.journals)


def _check_layout(table: Crank, drawing: CrankDrawing, layout: Layout) -> None:
    throws, each = drawing.throws, _has_a_throw_each(drawing, layout)
    count = 2 * len(throws) if layout.kind == "v" and not each else sum(map(len, throws))
    if layout.kind == "radial":
        if not layout.rows == count == len(throws):
            raise mismatch("layout.rows", str(layout.rows), counted(count, "crank pin"), table)
    elif layout.cylinders != count or (layout.kind == "v" and max(map(len, throws)) > 2):
        room = f"{len(throws)} throw{'s' * (len(throws) > 1)}, for {count} cylinders in this layout"
        assert table.file
        raise DesignError(
            "layout.cylinders",
            f"is {layout.cylinders}, but {table.file.name} has {room}. Correct it, or list the [[throws]] with their "
            "cylinders in place of [layout].",
        )
    pitch = (middle(throws[-1]) - middle(throws[0])) / max(len(throws) - 1, 1)
    if layout.pitch and len(throws) > 1 and abs(layout.pitch - pitch) > _SAME_PLACE:
        raise mismatch("layout.pitch", brief(layout.pitch, LENGTH), brief(pitch, LENGTH), table)
    if (typed := layout.throw_angles) is not None:
        choices = ([pins[end].angle for pins in throws] for end in (0, -1))
        if not any(
            len(typed) == len(drawn)
            and max(_apart(t - typed[0], d - drawn[0]) for t, d in zip(typed, drawn, strict=True)) < SAME_ANGLE
            for drawn in choices
        ):
            drawn = f"{_degrees([pins[0].angle for pins in throws])} (crank.flip and crank.reverse turn it round)"
            raise mismatch("layout.throw_angles", _degrees(typed), drawn, table)
    split = _apart(throws[0][0].angle, throws[int(each)][-1].angle)
    if isinstance(layout.split, float) and layout.split and abs(abs(layout.split) - split) > SAME_ANGLE:
        raise mismatch("layout.split", brief(layout.split, ANGLE), f"pins split by {_degrees([split])}", table)


def _radial(drawing: CrankDrawing, layout: Layout, strokes: int) -> tuple[Throw, ...]:
    pins = [pin for (pin,) in drawing.throws]
    rounded = [math.radians(round(2 * math.degrees(pin.angle)) / 2) for pin in pins]
    throws = layouts.expand(layout.replace(throw_angles=rounded, pitch=drawing.stroke), strokes)
    return tuple(t.replace(position=middle([pin]), angle=pin.angle) for t, pin in zip(throws, pins, strict=True))


def laid_out(drawing: CrankDrawing, layout: Layout, cycle: int) -> tuple[Throw, ...]:
    seats, is_v = [], layout.kind == "v" and not _has_a_throw_each(drawing, layout)
    for index, pins in enumerate(drawing.throws):
        shared = is_v and len(pins) == 1
        for side, pin in enumerate(pins * 2 if shared else pins):
            seats.append((index, pin.position + shared * (side - 0.5) * layout.rod_spacing, pin.angle))
    # A mesh's angles are a little off, which must not decide who fires first.
    banks, numbers, fires = layouts.on_pins(layout, [round(2 * math.degrees(angle)) / 2 for *_, angle in seats], cycle)
    throws = []
    for index, pins in enumerate(drawing.throws):
        cylinders = [
            Cylinder(
                bank=math.radians(banks[seat]),
                number=numbers[seat],
                position=round(z, 9),
                split=math.remainder(angle - pins[0].angle, 2 * math.pi),
                fires=math.radians(fires[seat]),
                offset=layout.offset,
            )
            for seat, (own, z, angle) in enumerate(seats)
            if own == index
        ]
        throws.append(Throw(position=middle(pins), angle=pins[0].angle, cylinders=tuple(cylinders)))
    return tuple(throws)
