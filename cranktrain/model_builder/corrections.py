"""What a measured and corrected crank has beyond its drawing, as lumps in the engine's frame."""

import cmath
import math
from collections.abc import Iterator

import numpy as np

from cranktrain.design.shop import Correction
from cranktrain.design.train import Train
from cranktrain.geometry.corrections import correction_solid
from cranktrain.model_builder.masses import Lump, eccentric, placed, point


def shop_lumps(train: Train) -> Iterator[tuple[float, Lump]]:
    """Each with its plane. One that takes metal off has a negative mass."""
    for z, unbalance in train.as_measured:
        yield z, placed(eccentric(abs(unbalance), train.crank_radius), cmath.phase(unbalance), point(0j, z))
    for correction in train.corrections:
        z, lump = correction.position, _lump(correction, curved=bool(train.crank))
        yield z, placed(lump, correction.angle, point(0j, z))
        if lump.mass < 0 and not train.crank:
            # An undrawn crank has no metal to take it from, so it gets some, in balance.
            blank = Lump(-lump.mass, lump.centre, -lump.inertia)
            yield from ((z, placed(blank, correction.angle + turn, point(0j, z))) for turn in (0, math.pi))


def _lump(correction: Correction, curved: bool) -> Lump:
    if solid := correction_solid(correction, curved):
        return Lump(solid.mass, solid.centre, solid.inertia)
    mass = (correction.mass or 0.0) * (-1 if correction.method == "remove" else 1)
    return Lump(mass, np.array([correction.radius, 0, 0]), np.zeros((3, 3)))
