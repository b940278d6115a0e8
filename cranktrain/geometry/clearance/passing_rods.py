"""Rods against the pistons of other cylinders, as in a flat twin, a narrow V or two close rows of a radial."""

import cmath
import math
from collections.abc import Iterator
from itertools import permutations

import numpy as np

from cranktrain.design.train import Slider, Train
from cranktrain.geometry.clearance.gaps import SLACK, Gap
from cranktrain.geometry.clearance.prisms import LEAST_CROWN, pins, rod_planes
from cranktrain.signals import Array, Phasors

_ANGLES = np.radians(np.arange(0, 360, 2.0))
_ALONG = np.linspace(0, 1, 25)


def _discs(train: Train, rod: Slider) -> tuple[Phasors, Array]:
    """Discs that are certainly the rod's: their centres as (angle, disc), and their radii."""
    links = [(c.link, c.big_end_radius) for c in train.cylinders if c.link and c.link.master == rod.number]
    places = [*_ALONG * rod.rod_length, 0, *(cmath.rect(link.radius, link.angle) for link, _ in links)]
    radii = [*[(rod.shank_width or 0) / 2] * len(_ALONG), rod.big_end_radius or 0, *(eye or 0 for _, eye in links)]
    big_end, wrist = (end[:, None] for end in pins(rod, _ANGLES))
    return big_end + (wrist - big_end) * np.array(places) / rod.rod_length, np.array(radii)


def _depths(train: Train, with_skirt: bool) -> Iterator[tuple[Slider, Slider, Array]]:
    """For each rod and each other piston that reaches its plane: how deep they overlap at each angle."""
    discs: dict[int, tuple[Phasors, Array]] = {}
    for rod, piston in permutations(train.cylinders, 2):
        low, high = rod_planes(rod)
        aside = max(low - piston.position, piston.position - high, 0)
        if aside >= piston.bore / 2 or (with_skirt and (rod.throw == piston.throw or not piston.skirt_length)):
            continue
        centres, radii = discs[rod.number] = discs.get(rod.number) or _discs(train, rod)
        seen = (centres - pins(piston, _ANGLES)[1][:, None]) * cmath.exp(-1j * piston.bank)
        along = np.maximum(-with_skirt * (piston.skirt_length or 0) - seen.real, seen.real - LEAST_CROWN * piston.bore)
        across = abs(seen.imag + piston.pin_offset) - math.sqrt(piston.bore**2 / 4 - aside**2)
        outside = np.hypot(np.maximum(along, 0), np.maximum(across, 0)) + np.minimum(np.maximum(along, across), 0)
        yield rod, piston, (radii - outside).max(axis=1)


def rods_in_other_pistons(train: Train) -> Iterator[Gap]:
    """A skirt can be cut back, so only the rest of a piston is certain."""
    for rod, piston, depth in _depths(train, with_skirt=False):
        if depth.max() > SLACK:
            yield Gap(f"rod {rod.number}", f"piston {piston.number}", 0.0, float(_ANGLES[depth.argmax()]), True)


def doubts(train: Train) -> Iterator[str]:
    for rod, piston, depth in _depths(train, with_skirt=True):
        if depth.max() > SLACK and not piston.piston_drawing:
            yield (
                f"Rod {rod.number} would reach {depth.max() * 1e3:.2g} mm into a full skirt of piston {piston.number}, "
                "so that skirt must be cut back there."
            )
            return
