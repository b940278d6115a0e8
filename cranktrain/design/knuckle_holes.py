"""A drawn master rod's holes, held against the knuckles that are typed."""

import cmath
from collections.abc import Iterator

from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Slider, Train

_OFF = 0.01
"""Of a knuckle's radius: how far it may lie from its hole. That is about half a degree."""


def misplaced_knuckles(train: Train) -> Iterator[tuple[Slider, Slider, str]]:
    """Each master with the link that misses its holes by most, and a clause on it. The master may be either way up."""
    for master in (train.cylinders[number - 1] for number in sorted(train.masters)):
        holes = master.rod_drawing.holes if master.rod_drawing else ()
        own = [
            (c, cmath.rect(c.link.radius, c.link.angle))
            for c in train.cylinders
            if c.link and c.link.master == master.number
        ]
        ways = (holes, [hole.conjugate() for hole in holes]) if holes else ()
        misses = (max((min(abs(at - hole) for hole in way), n) for n, (_, at) in enumerate(own)) for way in ways)
        miss, index = min(misses, default=(0.0, 0))
        link, place = own[index]
        if miss > _OFF * abs(place):
            yield master, link, f"its knuckle lies {in_mm(round(miss, 4))} from the nearest hole of the drawn master"
