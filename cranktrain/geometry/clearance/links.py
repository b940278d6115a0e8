"""What link rods can hit in their own plane: each other, and their master's shank and crank pin.

A link's eye lies between the flanges of its master's big end, so that is no obstacle to it. It is one to the pistons.
"""

import cmath
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from cranktrain.design.knuckle_holes import misplaced_knuckles
from cranktrain.design.train import Slider, Train
from cranktrain.geometry.clearance.gaps import SLACK, Gap
from cranktrain.geometry.clearance.prisms import pins
from cranktrain.signals import as_pairs

_ANGLES = np.radians(np.arange(360))


def _pieces(train: Train, slider: Slider) -> list[tuple[Any, float]]:
    """A rod's shank and eye at each angle, as a line and a point, and how far each is known to reach around those."""
    import shapely

    big_end, wrist = map(as_pairs, pins(slider, _ANGLES))
    eye = (slider.big_end_radius or 0) if slider.link else _pin_radius(train, slider)
    shank = shapely.linestrings(np.stack([big_end, wrist], axis=1))
    return [(shank, (slider.shank_width or 0) / 2), (shapely.points(big_end), eye)]


def _pin_radius(train: Train, master: Slider) -> float:
    if train.crank:
        return min(pin.diameter for throw in train.crank.drawing.throws for pin in throw) / 2
    if train.plain_crank:
        return train.plain_crank.pin_diameter / 2
    typed = train.design.value_at("torsion.pin_diameter") or 0.0
    return float(master.rod_drawing.bores[0] if master.rod_drawing else typed) / 2


def colliding_links(train: Train) -> Iterator[Gap]:
    import shapely

    for master in sorted(train.masters):
        rods = [c for c in train.cylinders if master == (c.link.master if c.link else c.number)]
        pieces = {c.number: _pieces(train, c) for c in rods}
        for one, other in combinations(pieces, 2):
            gaps = np.min(
                [
                    shapely.distance(first, second) - max(reach + other_reach - SLACK, SLACK)
                    for first, reach in pieces[one]
                    for second, other_reach in pieces[other]
                ],
                axis=0,
            )
            if gaps.min() < 0:
                when = "at every angle" if gaps.max() < 0 else f"at {np.degrees(_ANGLES[gaps.argmin()]):.0f} deg"
                cause = f"they meet {when}. Check the knuckles' radius and angles, and the rods' widths"
                yield Gap.clash(f"rod {one}", f"rod {other}", cause)


def links_off_their_holes(train: Train) -> Iterator[Gap]:
    for master, link, clause in misplaced_knuckles(train):
        cause = f"{clause}. Check the knuckles' number, radius and angles"
        yield Gap.clash(f"rod {link.number}", f"rod {master.number}", cause)


def masters_in_skirts(train: Train) -> Iterator[Gap]:
    """A big end may enter a hollow skirt, but it cannot pass the skirt's edge or reach the wrist pin."""
    for slider in train.cylinders:
        master = train.cylinders[slider.link.master - 1] if slider.link else None
        if master and master.big_end_radius:
            axis, wrist = cmath.exp(1j * slider.bank), pins(slider, _ANGLES)[1]
            pin = (pins(master, _ANGLES)[0] - wrist) / axis
            below = np.maximum(-pin.real - (slider.skirt_length or 0), 0)
            room = np.minimum(abs(pin), np.hypot(below, slider.bore / 2 - abs(pin.imag + slider.pin_offset)))
            if room.min() < master.big_end_radius - SLACK:
                yield Gap(f"rod {master.number}", f"piston {slider.number}", 0.0, float(_ANGLES[room.argmin()]), True)
