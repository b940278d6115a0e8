"""The least gap over a turn between extruded outlines that move in the x-y plane."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cranktrain.signals import Array, Phasors, as_complex, as_pairs

SLACK = 2e-6
"""In metres: how far an outline may be simplified, and how deep an overlap still counts as touching."""


@dataclass(frozen=True)
class Gap:
    """The least distance between two parts, and the crank angle there. Zero if they `collide`.

    `weight` names the first part, whatever it is. `cause` is the whole sentence for a fault that has no angle.
    """

    weight: str
    other: str
    gap: float
    angle: float
    collide: bool
    cause: str = ""

    @classmethod
    def clash(cls, first: str, second: str, cause: str) -> "Gap":
        """Two parts that cannot both be there, at any crank angle."""
        return cls(first, second, 0.0, 0.0, True, f"{first} collides with {second}: {cause}")

    def breaks(self, limit: float | None) -> bool:
        return self.collide or self.gap < (limit or 0)

    def __str__(self) -> str:
        what = "collides with" if self.collide else f"comes within {self.gap * 1e3:.2f} mm of"
        return self.cause or f"{self.weight} {what} {self.other} at {math.degrees(self.angle):.0f} deg"


def worst(gaps: Iterable[Gap]) -> Gap | None:
    return min(gaps, key=lambda gap: (not gap.collide, gap.gap), default=None)


@dataclass(frozen=True, eq=False)
class Prism:
    name: str
    outline: Any
    """A shapely geometry in the part's own frame."""
    z: tuple[float, float]
    pose: Callable[[Array], tuple[Phasors, Phasors]]
    """The frame's origin and unit x direction at each crank angle."""
    carrier: tuple[complex, int] | None = None
    """Its axis and speed ratio, if the frame's origin stays in one place. Parts with one carrier move as one."""
    nearest: float = 0.0
    """It never comes nearer to the crank's axis than this."""

    @property
    def axis(self) -> complex | None:
        return self.carrier[0] if self.carrier else None

    @cached_property
    def reach(self) -> float:
        import shapely

        return float(abs(as_complex(shapely.get_coordinates(self.outline))).max())


def _axial(pair: tuple[Prism, Prism]) -> float:
    """The gap in z, negative where the two overlap."""
    first, second = pair
    return max(first.z[0] - second.z[1], second.z[0] - first.z[1])


def _bound(pair: tuple[Prism, Prism]) -> float:
    """The gap can be no smaller than this, which is negative if the two may overlap."""
    first, second = pair
    if first.carrier is None:
        return _axial(pair)
    if second.carrier is None:
        radial = second.nearest - abs(first.carrier[0]) - first.reach
    else:
        radial = abs(first.carrier[0] - second.carrier[0]) - first.reach - second.reach
    return math.hypot(radial, max(_axial(pair), 0)) if radial > 0 else _axial(pair)


def least_gap(pairs: list[tuple[Prism, Prism]]) -> Gap:
    best: Gap | None = None
    for pair in sorted(pairs, key=lambda pair: round(_bound(pair), 9)):  # Of equal pairs, the first is named.
        if best and (best.collide or _bound(pair) > best.gap - 1e-12 >= 0):
            break
        gap = _gap(*pair)
        if best is None or gap.collide or gap.gap < best.gap - 1e-9:
            best = gap
    assert best
    return best


def breach(pairs: Iterable[tuple[Prism, Prism]], limit: float | None) -> Gap | None:
    """The tightest of `pairs`, if it collides or is nearer than `limit`."""
    near = [pair for pair in pairs if _bound(pair) < (limit or 0)]
    return gap if near and (gap := least_gap(near)).breaks(limit) else None


def _gap(weight: Prism, other: Prism) -> Gap:
    import shapely

    def placed(angles: Array) -> Any:
        """`other` in the weight's frame."""
        (origin, heading), (own_origin, own_heading) = other.pose(angles), weight.pose(angles)
        corners = as_complex(shapely.get_coordinates(other.outline))
        moved = (np.outer(heading, corners) + (origin - own_origin)[:, None]) / own_heading[:, None]
        return shapely.set_coordinates(np.full(len(angles), other.outline), as_pairs(moved.ravel()))

    def distances(angles: Array) -> Array:
        return np.asarray(shapely.distance(weight.outline, placed(angles)))

    shapely.prepare(weight.outline)
    angle = 0.0
    if weight.carrier != other.carrier:
        fastest = max(abs(prism.carrier[1]) for prism in (weight, other) if prism.carrier)
        angle = _argmin(distances, 120 * max(fastest, 1))
    there = placed(np.array([angle]))[0]
    axial = _axial((weight, other))
    collide = bool(
        axial < -SLACK and weight.outline.buffer(-SLACK * (weight.carrier == other.carrier)).intersects(there)
    )
    return Gap(weight.name, other.name, math.hypot(weight.outline.distance(there), max(axial, 0)), angle, collide)


def _argmin(function: Callable[[Array], Array], count: int) -> float:
    """The crank angle of the least value: the lowest few dips of a coarse scan, each narrowed down."""
    step = 2 * math.pi / count
    values = function(step * np.arange(count))
    dips = np.flatnonzero((values <= np.roll(values, 1)) & (values <= np.roll(values, -1)))
    angles = step * dips[np.argsort(values[dips], kind="stable")[:4]]
    while step > 1e-5 and values.min() > 0:
        step /= 3
        around = angles[:, None] + step * np.arange(-2, 3)
        values = function(around.ravel()).reshape(around.shape)
        angles = around[np.arange(len(around)), values.argmin(axis=1)]
    return float(angles[function(angles).argmin()] % (2 * math.pi))
