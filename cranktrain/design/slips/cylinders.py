"""Notes on a stroke, pitch, speed, rod or piston that does not fit the bore."""

import math
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from cranktrain.design.design import Design
from cranktrain.design.quantities import brief
from cranktrain.design.train import Slider, Train
from cranktrain.design.units import INERTIA, LENGTH, MASS, SPEED

_STROKES = {"engine": (0.25, 6), "compressor": (0.06, 12)}
"""In bores. Racing engines have 0.4, and ships up to 4.7."""
_LONGEST_ROD = {"engine": 3, "compressor": 12}
"""In strokes. Racing engines have 2.6, and the crank's radius typed as the stroke gives 3 or more."""
_WIDEST_PITCH = {"engine": 6, "compressor": 12}
"""In bores or strokes, whichever is larger. Most have 1 to 2."""
_NARROWEST_PITCH = 0.1
"""In the smaller of the two. The halves of a split pin lie 0.25 apart."""
_PISTONS = {"engine": (80, 10_000), "compressor": (40, 200_000)}
"""In kg per m^3 of a cube as wide as the bore. Racing ones have 230, iron ones 3000; a crosshead adds far more."""
_RODS = 0.02, 20
"""Of the piston's mass."""
_SMALL_ENDS = 0.02, 0.55
"""Of the rod's mass."""
_ITEMS = {"pin": (0.005, 1.5), "rings": (0.001, 0.5), "clips": (0, 0.15), "shells": (0.002, 0.6), "oil": (0, 0.08)}
"""Of the bare piston's or rod's mass."""
_ROD_INERTIAS = 0.01, 0.4
"""Of its mass times its length squared. A uniform bar has 0.083, and a usual rod 0.18, or 0.67 about its small end."""
_UNLIKE = 0.1
"""No part of a set differs from the others by this share."""
_SLOWEST, _FASTEST = 0.1, 45
"""Mean piston speeds in m/s. A starter gives 0.5, and dragsters reach 33."""
_LEAST_SIZE = 0.05
"""Of the bore or stroke, whichever is less. Skirts and rods have 0.2 or more, and a shaft's radius half of that."""


def lengths(design: Design, train: Train) -> Iterator[str]:
    (least, most), bore = _STROKES[design.machine], max(c.bore for c in train.cylinders)
    if not least <= train.stroke / bore <= most:
        yield (
            f"A stroke of {brief(train.stroke, LENGTH)} is out of proportion to a bore of {brief(bore, LENGTH)}. "
            "Check engine.stroke and engine.bore, and their units."
        )
    for c in train.cylinders:
        strokes = c.rod_length / (2 * c.crank_radius)
        if strokes > _LONGEST_ROD[design.machine] and not (c.link or (train.crank and c.rod_drawing)):
            yield (
                f"Rod {c.number} is {strokes:.3g} strokes long, where 1.5 to 2.5 are usual. Some rods are that long. "
                "If yours is not, check rod.length, and engine.stroke, which is twice the crank's radius."
            )
    narrowest = _NARROWEST_PITCH * min(bore, train.stroke)
    widest = _WIDEST_PITCH[design.machine] * max(bore, train.stroke)
    pitches = [train.pitch, *(far - near for near, far in pairwise(sorted(t.position for t in train.throws)))]
    odd = [each for each in pitches if each and not narrowest <= each <= widest]
    if odd and not train.crank:
        key = "layout.pitch" if design.value_at("layout.pitch") else "the positions of the throws and main bearings"
        yield (
            f"A pitch of {brief(max(odd), LENGTH)} is out of proportion to a bore of {brief(bore, LENGTH)}. "
            f"Check {key}, and the unit."
        )


def piston_speed(design: Design, train: Train) -> Iterator[str]:
    for key, speed in (("speed", train.speed), ("speed_range", max(design.speed_range or [0]))):
        if speed * train.stroke / math.pi > _FASTEST:
            yield (
                f"At {brief(speed, SPEED)} the pistons run far faster than those of any racing engine. "
                f"Check {key} and engine.stroke, and their units."
            )
        if 0 < speed * train.stroke / math.pi < _SLOWEST:
            yield f"At {brief(speed, SPEED)} the crank hardly turns, so it has next to no inertia loads. Check {key}."


def odd_one_of_a_set(design: Design, train: Train) -> Iterator[str]:
    for name in ("pistons", "big_ends", "small_ends"):
        if not (masses := design.value_at(f"weighed.{name}")):
            continue
        sets: dict[tuple[float, float, bool], list[int]] = {}
        for c in train.cylinders:
            sets.setdefault((c.bore, c.rod_length, c.number in train.masters), []).append(c.number)
        for numbers in (each for each in sets.values() if len(each) > 2):
            usual = median(masses[number - 1] for number in numbers)
            odd = [number for number in numbers if abs(masses[number - 1] / usual - 1) > _UNLIKE]
            if 0 < len(odd) < len(numbers) / 2:  # Fork and blade rods are half of each.
                yield (
                    f"weighed.{name}[{odd[0]}] is {brief(masses[odd[0] - 1], MASS)}, where the others have about "
                    f"{brief(usual, MASS)}. Check that figure."
                )


def rods_and_pistons(design: Design, train: Train) -> Iterator[str]:
    for c in train.cylinders:
        yield from _card(c)
        yield from _piston(design, train, c)
        yield from _rod(train, c)
        yield from _sizes(train, c)


def _card(c: Slider) -> Iterator[str]:
    piston, rod = c.piston_mass - c.card.pin - c.card.rings - c.card.clips, c.rod_mass - c.card.shells - c.card.oil
    for item, (least, most) in _ITEMS.items():
        part, whole = ("rod", rod) if item in ("shells", "oil") else ("piston", piston)
        if (mass := getattr(c.card, item)) and whole > 1e-9 and not least <= mass / whole <= most:
            table, owner = ("engine", "crank pin") if item == "oil" else (part, "cylinder")
            yield (
                f"{table}.{item}_mass adds {brief(mass, MASS)} to a {part} of {brief(whole, MASS)}. "
                f"Check both, and their units. That key is the mass for one {owner}."
            )


def _piston(design: Design, train: Train, c: Slider) -> Iterator[str]:
    """A compressor's small stage may be as heavy as its largest."""
    least, most = _PISTONS[design.machine]
    widest = max(each.bore for each in train.cylinders)
    if not least * c.bore**3 <= c.piston_mass <= most * widest**2 * max(widest, train.stroke):
        yield (
            f"Piston {c.number} weighs {brief(c.piston_mass, MASS)}, far too "
            f"{'little' if c.piston_mass < least * c.bore**3 else 'much'} for a bore of {brief(c.bore, LENGTH)}. "
            f"Check piston.{'density' if c.piston_drawing else 'mass'} and its unit."
        )


def _rod(train: Train, c: Slider) -> Iterator[str]:
    """A mass or an inertia of zero is meant."""
    mass = c.rod_mass - c.card.shells - c.card.oil
    if mass < 1e-9:
        return
    if not _RODS[0] <= mass / c.piston_mass <= _RODS[1]:
        yield (
            f"Rod {c.number} weighs {brief(mass, MASS)}, beside a piston of {brief(c.piston_mass, MASS)}. "
            "Check both masses and their units."
        )
    if c.rod_drawing:
        return
    if c.link and 0 < 1.5 * (master := train.cylinders[c.link.master - 1].rod_mass) < mass:
        yield (
            f"Link rod {c.number} weighs {brief(mass, MASS)}, and its master only {brief(master, MASS)}. "
            "[rod] describes the master, and a link's mass is that of one link."
        )
    share = c.small_end_mass / c.rod_mass
    if 0 < share < _SMALL_ENDS[0] or (share > _SMALL_ENDS[1] and not c.link):
        yield (
            f"The small end of rod {c.number} has {share * 100:.3g} % of its mass, where about 30 % is usual. Check "
            "rod.small_end_mass and big_end_mass, or centre_of_mass, which counts from the big end."
        )
    if 0 < c.rod_inertia < _ROD_INERTIAS[0] * mass * c.rod_length**2 and c.small_end_mass:
        yield f"rod.inertia is {brief(c.rod_inertia, INERTIA)}, far too little for its mass and length. Check the unit."
    if c.rod_inertia > _ROD_INERTIAS[1] * c.rod_mass * c.rod_length**2:
        yield (
            f"rod.inertia is {brief(c.rod_inertia, INERTIA)}, far more than a rod has about its centre of mass. "
            "If it was swung on one end, subtract its mass times the square of that end's distance from the centre."
        )


def _sizes(train: Train, c: Slider) -> Iterator[str]:
    """A part that is far too small clears everything."""
    least = _LEAST_SIZE * min(c.bore, train.stroke)
    sizes = [
        ("piston.skirt_length", c.skirt_length, least),
        ("rod.thickness", c.rod_thickness, least),
        ("rod.big_end_radius", c.big_end_radius, least),
        ("rod.shank_width", c.shank_width, least),
        *((f"shafts[{number}].radius", shaft.radius, least / 2) for number, shaft in enumerate(train.shafts, 1)),
    ]
    for key, size, bound in sizes:
        if size and size < bound:
            yield (
                f"{key} is {brief(size, LENGTH)}, far too little beside a bore of {brief(c.bore, LENGTH)}. "
                "The clearance goes by it, so check the unit."
            )
