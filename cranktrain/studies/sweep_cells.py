"""The cells of a sweep, within each of which an engine keeps its build.

Along an angle or a position, things happen at single values: two banks line up, or a weight passes a bearing. Each is
a *wall* between cells. Where two keys vary, a wall may run aslant.
"""

import cmath
import math
from collections.abc import Callable, Hashable
from functools import cache
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from cranktrain.analytic.balancing.shaft_places import usual_places
from cranktrain.design import units
from cranktrain.design.train import Train
from cranktrain.signals import Array, as_pairs
from cranktrain.studies.axes import Axis

_SAME_ANGLE, _SAME_PLACE = math.radians(0.01), 1e-5
_EXACTLY = 1e-9
"""In radians or metres: a point this near a wall lies on it."""
_WIDEST = math.radians(60)
"""Between the values that are tried first. Cells repeat after a turn, which a wider step could miss."""


def walls_of(train: Train, places_shafts: bool) -> tuple[Array, Array]:
    """The cosine and sine of each angle that has walls, and each distance that has one at zero. All are smooth."""
    cylinders = train.cylinders
    between_two = [
        (one.bank - other.bank, one.pin_angle - other.pin_angle) for one, other in combinations(cylinders, 2)
    ]
    angles = np.array([angle for banks, pins in between_two for angle in (banks, pins, banks - pins)])
    # A designed shaft leaves its usual place while a bore passes over that.
    places = [place for lower in (False, True) for place in usual_places(train, lower)] if places_shafts else []
    aside = [(place / cmath.exp(1j * c.bank)).imag - c.offset for place in places for c in cylinders]
    throws = sorted(throw.position for throw in train.throws)
    planes = [*throws, *(c.position for c in cylinders)]
    weights = [weight.position for weight in train.counterweights]
    between = [(near + far) / 2 for near, far in pairwise(throws)]
    pairs = (planes, planes), (weights, between), (planes + weights, train.main_bearings)
    return as_pairs(np.exp(1j * angles)), np.concatenate([aside, *(np.subtract.outer(*each).ravel() for each in pairs)])


def sectors_of(train: Train) -> NDArray[np.int_]:
    """For each angle of `walls_of`, how many walls it meets in a turn: lining up, or else firing evenly."""
    count = len(train.cylinders)
    return np.tile([2, 2, max(count, 2)], math.comb(count, 2))


def cells_of(turns: Array, sectors: NDArray[np.int_], gaps: Array) -> tuple[NDArray[np.int_], NDArray[np.bool_]]:
    """For points along the first axis: the side of each wall, or that they lie on it; and which lie only near one."""
    share = np.arctan2(turns[..., 1], turns[..., 0]) * sectors / math.tau
    off = abs(share - share.round()) * math.tau / sectors
    turned = np.where(off < _SAME_ANGLE, 2 * share.round(), 2 * np.floor(share) + 1) % (2 * sectors)
    sides = np.hstack([turned, np.sign(gaps) * (abs(gaps) > _SAME_PLACE)]).astype(int)
    near = np.hstack([(off > _EXACTLY) & (off < _SAME_ANGLE), (abs(gaps) > _EXACTLY) & (abs(gaps) <= _SAME_PLACE)])
    return sides, np.asarray(near.any(axis=1))


def stretches(axis: Axis, build: Callable[[float], Hashable]) -> dict[float, int]:
    """A number for each value, which neighbours share as far as `build` gives the same. It is found by halving."""
    values = np.unique(axis.values)
    tried = [axis.base or 0.0]
    if axis.kind is units.ANGLE:
        tried += np.linspace(values[0], values[-1], min(math.ceil(np.ptp(values) / _WIDEST) + 1, len(values))).tolist()
    stops = {0, len(values) - 1, *np.searchsorted(values, tried).clip(0, len(values) - 1).tolist()}
    at = cache(lambda index: build(float(values[index])))
    is_first, open_pairs = np.zeros(len(values), int), list(pairwise(sorted(stops)))
    while open_pairs:
        low, high = open_pairs.pop()
        if at(low) != at(high):
            middle = (low + high) // 2
            is_first[high] |= middle == low
            open_pairs += [(low, middle), (middle, high)] * (middle > low)
    return dict(zip(values.tolist(), is_first.cumsum().tolist(), strict=True))
