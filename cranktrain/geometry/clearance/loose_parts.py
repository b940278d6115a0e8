"""Weights that do not touch the drawn crank that they turn with."""

from collections.abc import Iterator, Sequence

import numpy as np

from cranktrain.design.train import Train
from cranktrain.geometry.clearance.gaps import Prism
from cranktrain.geometry.drilling import metal_of
from cranktrain.signals import as_complex, as_pairs

_SEATED = 0.3
"""In millimetres: the gap that facets and rounded figures account for."""


def loose_weights(train: Train, weights: Sequence[Prism]) -> Iterator[str]:
    """Their names."""
    if not (train.crank and weights):
        return
    import shapely
    from manifold3d import CrossSection

    metal = metal_of(train.crank.drawing)
    for weight in () if metal.is_empty() else weights:
        turn = weight.pose(np.zeros(1))[1][0] * 1e3
        pieces = (piece for piece in shapely.get_parts(weight.outline) if piece.area)
        rings = shapely.get_rings([shapely.geometry.polygon.orient(piece) for piece in pieces])
        outline = CrossSection([as_pairs(as_complex(np.array(r.coords)) * turn) for r in rings])
        solid = outline.extrude((weight.z[1] - weight.z[0]) * 1e3).translate([0, 0, weight.z[0] * 1e3])
        if metal.min_gap(solid, 2 * _SEATED) > _SEATED:
            yield weight.name
