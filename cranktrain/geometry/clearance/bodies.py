"""Whether two solids that move in the x-y plane meet. The solids are manifolds in millimetres."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from cranktrain.geometry.clearance.gaps import Gap
from cranktrain.geometry.keeping import kept
from cranktrain.signals import Array, Phasors, as_complex, as_pairs

_TOUCHING = 0.02
"""In millimetres: the mean thickness of shared metal up to which two parts only touch, as when drawn with no play."""
_LAYERS = 8


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    solid: Any
    z: float
    """Of its frame's origin, in metres."""
    pose: Callable[[Array], tuple[Phasors, Phasors]]
    """As a `Prism` has it."""


def contact(first: Body, second: Body, angles: Array, limit: float | None = None) -> Gap | None:
    """Where the two collide at one of these crank angles, or else come nearer than `limit`."""
    (own_origin, own_heading), (origin, heading) = first.pose(angles), second.pose(angles)
    # Rounded, so that like pairs of other cylinders are worked out once.
    places, turns = (tuple(np.round(each / own_heading, 8).tolist()) for each in ((origin - own_origin) * 1e3, heading))
    found = _contact(first.solid, second.solid, round((second.z - first.z) * 1e3, 6), places, turns, (limit or 0) * 1e3)
    if found is None:
        return None
    index, gap, collide = found
    return Gap(first.name, second.name, gap * 1e-3, float(angles[index] % math.tau), collide)


@kept(128)
def _contact(
    first: Any, second: Any, aside: float, places: tuple[complex, ...], turns: tuple[complex, ...], limit: float
) -> tuple[int, float, bool] | None:
    """The index of the worst pose, the gap there, and whether it is a collision."""
    if first.is_empty() or second.is_empty():
        return None
    own, other = first.bounding_box(), second.bounding_box()
    low, high = max(own[2], other[2] + aside) - limit, min(own[5], other[5] + aside) + limit
    if high - low <= _TOUCHING:
        return None

    def near(one: Any, two: Any, among: Any) -> Any:
        """Those poses in which two outlines come within the limit."""
        import shapely

        if one.is_empty or two.is_empty:
            return among[:0]
        corners = np.outer(np.array(turns)[among], as_complex(shapely.get_coordinates(two)))
        moved = as_pairs((corners + np.array(places)[among, None]).ravel())
        shapely.prepare(one)
        return among[shapely.dwithin(one, shapely.set_coordinates(np.full(len(among), two), moved), limit)]

    def shadows(start: float, end: float) -> tuple[Any, Any]:
        return shadow_between(first, start, end), shadow_between(second, start - aside - limit, end - aside + limit)

    # Shadows are quick, and leave few poses for the solids.
    one, two = shadows(low, high)
    poses = near(one, two, near(one, two.envelope, np.arange(len(places))))
    if len(poses) > 2 * _LAYERS:
        layers = pairwise(np.linspace(low, high, _LAYERS + 1).tolist())
        poses = np.unique(np.concatenate([near(*shadows(*layer), poses) for layer in layers]))
    mine, theirs = _between(first, low, high), _between(second, low - aside, high - aside)
    least = None
    for index in np.roll(poses, -(len(poses) // 2)).tolist():
        place = places[index]
        moved = theirs.rotate([0, 0, math.degrees(cmath.phase(turns[index]))]).translate(
            [place.real, place.imag, aside]
        )
        if any(2 * piece.volume() > _TOUCHING * piece.surface_area() for piece in (mine ^ moved).decompose()):
            return index, 0.0, True
        if limit and (gap := mine.min_gap(moved, limit)) < (least[1] if least else limit - 1e-6):
            least = index, gap, False
    return least


def _between(solid: Any, low: float, high: float) -> Any:
    return solid.trim_by_plane([0, 0, 1], low).trim_by_plane([0, 0, -1], -high)


@kept(256)
def shadow_between(solid: Any, low: float, high: float) -> Any:
    """What the solid's metal between two planes hides along z, with its holes filled, as a shapely geometry."""
    import shapely

    rings = [shapely.make_valid(shapely.Polygon(ring)) for ring in _between(solid, low, high).project().to_polygons()]
    return shapely.union_all(rings).simplify(_TOUCHING / 20)
