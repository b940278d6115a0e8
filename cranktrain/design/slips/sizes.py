"""Notes on sizes of a throw, and on weighed masses, that another part of the design contradicts."""

import math
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from cranktrain.design.design import Design
from cranktrain.design.quantities import brief, in_mm, roughly
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH, MASS

_SAME_SIZE, _SAME_MASS = 0.02, 0.1
_LONGEST_THROW = 1.15
"""In the distance between its bearings. Carter's lengths are often rounded up."""
_THINNEST_BIG_END = 1.12
"""In the crank pin's radius. Shell and wall bring most to 1.5."""
_WEIGHED = {"pistons": "piston.mass", "big_ends": "rod.big_end_mass", "small_ends": "rod.small_end_mass"}


def _drawn(train: Train, key: str) -> list[float]:
    """What a drawn or plain crank has for one of the keys of `[torsion]`."""
    if train.crank and key.endswith("_diameter"):
        drawing = train.crank.drawing
        seats = [pin for pins in drawing.throws for pin in pins] if key == "pin_diameter" else drawing.journals
        return [seat.diameter for seat in seats]
    return [size] if (size := train.design.value_at(f"crank_sizes.{key}")) else []


def sized_twice(design: Design, train: Train) -> Iterator[str]:
    for key in ("journal_diameter", "pin_diameter", "pin_length", "web_thickness", "web_width"):
        typed, drawn = design.value_at(f"torsion.{key}"), _drawn(train, key)
        if typed and drawn and not any(math.isclose(each, typed, rel_tol=_SAME_SIZE) for each in drawn):
            other = "the drawn crank's" if train.crank else f"crank_sizes.{key}"
            yield (
                f"torsion.{key} is {brief(typed, LENGTH)}, but {other} is {in_mm(round(drawn[0], 5))}. "
                "Remove the first, or correct one."
            )


def overlong_throw(design: Design, train: Train) -> Iterator[str]:
    """The bearings of a lone throw are a guess, unless they are typed."""
    if not (torsion := design.torsion) or not (len(train.throws) > 1 or design.value_at("engine.main_bearings")):
        return
    length = (torsion.journal_length or 0) + (torsion.pin_length or 0) + 2 * (torsion.web_thickness or 0)
    if length > _LONGEST_THROW * (span := max(far - near for near, far in pairwise(train.main_bearings))):
        yield (
            f"In [torsion] a journal, a pin and two webs add up to {roughly(length, LENGTH)}, but the bearings lie "
            f"{roughly(span, LENGTH)} apart. Check journal_length, pin_length and web_thickness, which is of one web."
        )


def thin_big_end(design: Design, train: Train) -> Iterator[str]:
    pin = min(_drawn(train, "pin_diameter"), default=design.value_at("torsion.pin_diameter") or 0)
    for c in train.cylinders:
        if not (c.link or c.rod_drawing) and 0 < (c.big_end_radius or 0) < _THINNEST_BIG_END * pin / 2:
            yield (
                f"rod.big_end_radius leaves next to no wall round a crank pin of {in_mm(round(pin, 5))}. "
                "It is that of the big end's outside, with its bolts, and not of its bore."
            )


def weighed_otherwise(design: Design) -> Iterator[str]:
    for name, key in _WEIGHED.items():
        masses, typed = design.value_at(f"weighed.{name}"), design.value_at(key)
        if masses and typed and not min(masses) * (1 - _SAME_MASS) <= typed <= max(masses) * (1 + _SAME_MASS):
            yield (
                f"weighed.{name} are about {roughly(median(masses), MASS)}, but {key} is {brief(typed, MASS)}. "
                "They stand in its place, so they must be of the same part, and of nothing that is typed besides."
            )
