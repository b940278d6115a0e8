"""Parts that must fit each other: a rod on its pin and in its piston, and a bearing on a drawn crank."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from cranktrain.design.drawing import CrankDrawing
from cranktrain.design.firing import same_angle
from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Slider, Train
from cranktrain.geometry.cad.surface import Surface
from cranktrain.geometry.clearance.gaps import Gap
from cranktrain.geometry.clearance.prisms import is_round, leans, rod_at_skirt, rod_planes, skirt_width

_TIGHTEST = 0.98
"""Of its pin's diameter: the least bore of a drawn rod's end, since both are fitted to facets."""


def with_drawn_sizes(train: Train) -> tuple[Train, list[str]]:
    """`train`, in which no typed size makes a big end or a skirt smaller than drawn, and a note on each such rod."""
    cylinders, notes = [], []
    for slider in train.cylinders:
        if drawing := slider.rod_drawing:
            big_end = drawing.vertices[np.hypot(*drawing.vertices[:, :2].T) <= drawing.big_end_radius + SAME_LENGTH]
            least = {"rod_thickness": float(np.ptp(big_end[:, 2])), "big_end_radius": drawing.big_end_radius}
            for field, size in least.items():
                if (typed := getattr(slider, field) or size) < size - SAME_LENGTH:
                    drawn: dict[str, Any] = {field: size}
                    slider = replace(slider, **drawn)
                    notes.append(
                        f"rod.{field.removeprefix('rod_')} is {in_mm(typed)}, but the drawn big end has {in_mm(size)}. "
                        "Clearance goes by the drawing."
                    )
        if slider.piston_drawing and (slider.skirt_length or 0) < slider.piston_drawing.skirt_length:
            slider = replace(slider, skirt_length=slider.piston_drawing.skirt_length)
        cylinders.append(slider)
    is_same = all(one is other for one, other in zip(cylinders, train.cylinders, strict=True))
    return (train if is_same else replace(train, cylinders=tuple(cylinders))), list(dict.fromkeys(notes))


def _pin_of(train: Train, slider: Slider) -> tuple[float, float, float] | None:
    """The ends in z and the diameter of its crank pin, where the crank is drawn or plain, or `[torsion]` has that."""
    if train.crank:
        seats = [(pin.low, pin.high, pin.diameter) for throw in train.crank.drawing.throws for pin in throw]
    elif train.plain_crank:
        seats = [(pin.low, pin.high, 2 * pin.radius) for pin in train.plain_crank.throws[slider.throw] if not pin.arm]
    else:
        typed = train.design.value_at("torsion.pin_diameter")
        return (-np.inf, np.inf, typed) if typed else None
    return min(seats, key=lambda pin: abs((pin[0] + pin[1]) / 2 - slider.position))


def rods_off_their_pins(train: Train) -> Iterator[Gap]:
    for slider in train.cylinders:
        if (pin := _pin_of(train, slider)) is None:
            continue
        (start, end, diameter), (low, high), rod = pin, rod_planes(slider), f"rod {slider.number}"
        bore = slider.rod_drawing.bores[0] if slider.rod_drawing else 0.0
        rides_it = not slider.link  # A link's eye need not fit the pin, but it too passes between the webs.
        if rides_it and 0 < bore < _TIGHTEST * diameter:
            cause = f"its big end has a bore of {in_mm(bore)}, but the pin is {in_mm(diameter)} across. Check rod.file"
            yield Gap.clash(rod, "its crank pin", cause)
        elif rides_it and slider.big_end_radius and 2 * slider.big_end_radius <= diameter:
            cause = (
                f"rod.big_end_radius is {in_mm(slider.big_end_radius)}, but the pin alone has a radius of "
                f"{in_mm(diameter / 2)}. Give that of the big end's outside"
            )
            yield Gap.clash(rod, "its crank pin", cause)
        if train.plain_crank and max(start - low, high - end) > SAME_LENGTH:
            cause = (
                f"it reaches from {in_mm(low)} to {in_mm(high)}, but its pin only from {in_mm(start)} to {in_mm(end)}. "
                "Check the rod's thickness and crank_sizes.pin_length"
            )
            yield Gap.clash(rod, "the crank's web", cause)


def rods_beyond_typed_pins(train: Train) -> Iterator[Gap]:
    """Where only `[torsion]` describes the crank, the rods of one pin must fit within its `pin_length`."""
    if train.crank or train.plain_crank or not (length := train.design.value_at("torsion.pin_length")):
        return
    for slider in train.cylinders:
        own = [c for c in train.cylinders if c.throw == slider.throw and same_angle(c.pin_angle, slider.pin_angle)]
        planes = [z for c in own for z in rod_planes(c)]
        if (need := max(planes) - min(planes)) > length + SAME_LENGTH:
            cause = f"the rods on its pin take {in_mm(need)}, but torsion.pin_length is {in_mm(length)}. Check both"
            yield Gap.clash(f"rod {slider.number}", "the crank's web", cause)


def rods_in_pistons(train: Train) -> Iterator[Gap]:
    for slider in train.cylinders:
        if rod_at_skirt(slider) > skirt_width(train, slider) / 2:
            cause = (
                f"it leans by up to {np.degrees(abs(leans(slider)).max()):.0f} deg, and so swings through the skirt. "
                "Check the offset, rod.length, rod.shank_width and piston.skirt_length"
            )
            yield Gap.clash(f"rod {slider.number}", f"piston {slider.number}", cause)
        rod, piston = slider.rod_drawing, slider.piston_drawing
        if rod and piston and 0 < rod.bores[1] < _TIGHTEST * piston.pin_bore:
            cause = (
                f"its small end has a bore of {in_mm(round(rod.bores[1], 4))}, but the piston takes a wrist pin of "
                f"{in_mm(round(piston.pin_bore, 4))}. Check rod.file and piston.file"
            )
            yield Gap.clash(f"rod {slider.number}", f"piston {slider.number}", cause)


def bearings_off_journals(train: Train) -> Iterator[Gap]:
    """A bearing must lie where the drawn crank is round about its axis."""
    if train.crank is None:
        return
    for number, z in enumerate(train.main_bearings, 1):
        if fault := _seat_fault(train.crank.drawing, z):
            cause = f"it lies at {in_mm(z)}, where the crank {fault}. Check engine.main_bearings"
            yield Gap.clash(f"main bearing {number}", "the crank", cause)


@lru_cache(maxsize=64)
def _seat_fault(drawing: CrankDrawing, z: float) -> str:
    from cranktrain.geometry.cad.slabs import sections

    # To either side, since a bearing may be typed at a shoulder or at the very end.
    cuts = sections(Surface(drawing.vertices, drawing.faces), z + SAME_LENGTH * np.array([-2.0, 2.0]))
    if all(cut.is_empty for cut in cuts):
        return "has no metal"
    return "" if any(map(is_round, cuts)) else "is not round about its axis"
