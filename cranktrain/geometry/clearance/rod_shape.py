"""A drawn rod's true shape. A drawing does not say which face is the front, so the rod may be fitted either way."""

from itertools import pairwise
from typing import Any

import numpy as np

from cranktrain.design.drawing import RodDrawing
from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.geometry.cad.shadow import shadow_of
from cranktrain.geometry.cad.surface import Surface
from cranktrain.geometry.clearance.bodies import shadow_between
from cranktrain.geometry.clearance.gaps import SLACK
from cranktrain.geometry.drilling import metal_of
from cranktrain.geometry.keeping import kept

_FIT = 1.02
"""In a bore's radii: what lies within this is left to the fit of its pin, since facets cut the corners of both."""
_LOPSIDED = 1e-5
"""Of a rod's length: with its centre of mass nearer to its middle than this, it is the same either way round."""
_STEPS = 4


@kept(16)
def middles(rod: RodDrawing) -> tuple[float, float]:
    """The z of the middle of each end. A chamfer on one side moves that of the bore, but not this."""
    x, y, z = rod.vertices.T
    big = z[np.hypot(x, y) <= rod.big_end_radius + SAME_LENGTH]
    reach = np.hypot(x - rod.length, y)
    small = z[reach <= max(0.75 * rod.bores[1], reach.min())]
    return float(big.min() + big.max()) / 2, float(small.min() + small.max()) / 2


def _either_way(outline: Any) -> Any:
    from shapely.affinity import scale

    return outline.union(scale(outline, 1, -1, origin=(0, 0))).simplify(SLACK / 4)


@kept(16)
def outline(rod: RodDrawing) -> Any:
    """All that it hides along z."""
    return _either_way(shadow_of(Surface(rod.vertices, rod.faces)))


@kept(16)
def beyond(rod: RodDrawing, thickness: float) -> list[tuple[float, float, Any]]:
    """What stands out of that `thickness`, as a wide small end does: from and to how far aside, and its outline."""
    from shapely.affinity import scale

    middle, metal = middles(rod)[0], metal_of(rod)
    furthest = float(abs(rod.vertices[:, 2] - middle).max())
    if furthest < thickness / 2 + SAME_LENGTH:
        return []
    if metal.is_empty():
        return [(thickness / 2, furthest, outline(rod))]
    found = []
    for near, far in pairwise(np.linspace(thickness / 2 + SAME_LENGTH / 2, furthest, _STEPS + 1).tolist()):
        front, back = (
            shadow_between(metal, (middle + low) * 1e3, (middle + high) * 1e3)
            for low, high in ((-far, -near), (near, far))
        )
        found.append((near, far, _either_way(scale(front.union(back), 1e-3, 1e-3, origin=(0, 0)))))
    return [step for step in found if not step[2].is_empty]


@kept(16)
def solids(rod: RodDrawing) -> tuple[Any, ...]:
    """In millimetres about the middle of its big end, for each way round that differs."""
    from manifold3d import Manifold

    middle, long = middles(rod)[0], 4e3 * rod.length
    metal = metal_of(rod).translate([0, 0, -middle * 1e3])
    for x, bore in zip((0, rod.length), rod.bores, strict=True):
        radius = _FIT * bore * 500
        metal -= Manifold.cylinder(long, radius, radius, 96).translate([x * 1e3, 0, -long / 2])
    is_lopsided = np.hypot(rod.bulk.centre[1], rod.bulk.centre[2] - middle) > _LOPSIDED * rod.length
    return (metal, metal.rotate([180, 0, 0])) if is_lopsided else (metal,)
