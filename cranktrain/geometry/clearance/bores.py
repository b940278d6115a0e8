"""Pistons against each other and the crank. A piston is a round cylinder, whose cut at each z is a rectangle."""

import cmath
import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Slider, Train
from cranktrain.geometry.clearance.gaps import SLACK, Gap
from cranktrain.geometry.clearance.prisms import LEAST_CROWN, pins, rod_at_skirt, skirt_width, wrist_travel
from cranktrain.signals import Array

_ANGLES = np.radians(np.arange(0, 360, 0.5))
_CUTS = 15

_Stretch = tuple[Slider, Array | float, Array | float]
"""A cylinder, and from where to where along its axis it is filled."""


def _depth(first: _Stretch, second: _Stretch) -> Array:
    """How deep two stretches overlap, at the z where that is deepest. Not above zero where they are clear."""
    both = first[0], second[0]
    ends = max(c.position - c.bore / 2 for c in both), min(c.position + c.bore / 2 for c in both)
    z = np.linspace(*ends, _CUTS + 2)[1:-1, None]
    boxes: list[tuple[Any, Any, Any]] = []
    for slider, low, high in (first, second):
        along, radius = cmath.exp(1j * slider.bank), slider.bore / 2
        centre = along * ((low + high) / 2 + 1j * slider.offset)
        boxes.append((centre, along * (high - low) / 2, 1j * along * np.sqrt(radius**2 - (z - slider.position) ** 2)))
    # Two rectangles are clear if their shadows are, on the direction of any one of their sides.
    depths = [
        sum(abs((half / side).real) for _, *halves in boxes for half in halves)
        - abs(((boxes[0][0] - boxes[1][0]) / side).real)
        for slider, *_ in (first, second)
        for side in (cmath.exp(1j * slider.bank), 1j * cmath.exp(1j * slider.bank))
    ]
    return np.asarray(np.min(depths, axis=0).max(axis=0))


def _neighbours(train: Train) -> Iterator[tuple[Slider, Slider]]:
    pairs = combinations(train.cylinders, 2)
    return (
        (one, other) for one, other in pairs if abs(one.position - other.position) < (one.bore + other.bore) / 2 - SLACK
    )


def _piston(slider: Slider, with_skirt: bool = False) -> _Stretch:
    """Skirts are cut back where they would meet, so only the rest of a piston is certain."""
    height = (pins(slider, _ANGLES)[1] / cmath.exp(1j * slider.bank)).real
    return slider, height - with_skirt * (slider.skirt_length or 0), height + LEAST_CROWN * slider.bore


def _swept(slider: Slider) -> _Stretch:
    low, high = wrist_travel(slider)
    return slider, low, high + LEAST_CROWN * slider.bore


def _chamber(slider: Slider) -> _Stretch:
    """The top of the bore, which must be sealed all round however tall the piston is."""
    top = wrist_travel(slider)[1]
    return slider, top, top + LEAST_CROWN * slider.bore


def colliding_pistons(train: Train) -> Iterator[Gap]:
    for one, other in _neighbours(train):
        pairs = ((_chamber, _swept), (_swept, _chamber))
        if any(_depth(mine(one), theirs(other)).max() > SLACK for mine, theirs in pairs):
            sizes = " and ".join(dict.fromkeys(in_mm(c.bore) for c in (one, other)))
            yield Gap.clash(
                f"piston {one.number}",
                f"piston {other.number}",
                f"the {sizes} bores of cylinder {one.number} and cylinder {other.number} overlap. "
                "Check the pitch, the bore and the banks",
            )
        elif (depth := _depth(_piston(one), _piston(other))).max() > SLACK:
            yield Gap(f"piston {one.number}", f"piston {other.number}", 0.0, float(_ANGLES[depth.argmax()]), True)


def _below_skirt(slider: Slider, width: float) -> float:
    """From the big end's centre to the edge of a skirt of that `width`, with the rod upright."""
    return math.hypot(max(slider.rod_length - (slider.skirt_length or 0), 0), width / 2)


def _holds_its_rod(slider: Slider) -> bool:
    """Whether a piston that is no wider than its bore has room for the rod."""
    widths = slider.rod_thickness or 0, slider.shank_width or 0, 2 * rod_at_skirt(slider)
    return max(widths) <= slider.bore and (slider.big_end_radius or 0) <= _below_skirt(slider, slider.bore)


def misfits(train: Train) -> Iterator[Gap]:
    for slider in train.cylinders:
        lowest, skirt = wrist_travel(slider)[0], slider.skirt_length or 0
        if skirt > lowest and not slider.piston_drawing:
            cause = f"its skirt is {in_mm(skirt)} long, but its wrist pin comes down to {in_mm(lowest)}"
            yield Gap.clash(f"piston {slider.number}", "the crank's axis", cause)
        width = skirt_width(train, slider)
        for key, size, room, what in (
            ("rod.big_end_radius", slider.big_end_radius, slider.rod_length, "the rod's length"),
            ("rod.big_end_radius", slider.big_end_radius, _below_skirt(slider, width), "the room below the skirt"),
            ("rod.shank_width", slider.shank_width, width, "the bore"),
            ("rod.thickness", slider.rod_thickness, width, "the bore"),
            ("piston.pin_offset", abs(slider.pin_offset), slider.bore / 2, "half the bore"),
        ):
            if size and size > room:
                cause = f"{key} is {in_mm(size)}, but {what} is only {in_mm(room)}. Check the unit"
                yield Gap.clash(f"rod {slider.number}", f"piston {slider.number}", cause)


def doubts(train: Train) -> Iterator[str]:
    for slider in train.cylinders:
        if skirt_width(train, slider) > slider.bore and not _holds_its_rod(slider):
            yield (
                f"Rod {slider.number} does not fit in a piston of its cylinder's bore, so that piston is taken as a "
                "plunger on a wider guide. The room for that guide is not checked."
            )
    for one, other in () if any(colliding_pistons(train)) else _neighbours(train):
        pair = f"{one.number} and {other.number}"
        depth = _depth(_piston(one, with_skirt=True), _piston(other, with_skirt=True)).max()
        if depth > SLACK and not (one.piston_drawing and other.piston_drawing):
            yield f"The skirts of pistons {pair} would overlap by {depth * 1e3:.2g} mm, so they must be cut back."
            return
        if _depth(_swept(one), _swept(other)).max() > SLACK:
            yield (
                f"The bores of cylinders {pair} cut into each other at their lower ends. "
                "Check the bank angle, the offsets and the distance along the crank."
            )
            return
