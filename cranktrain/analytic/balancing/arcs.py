"""The stretches of the sites that are still free, and the room that a correction takes on them.

Each correction keeps to a wedge about the axis. Two whose wedges do not overlap cannot run into each other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cranktrain.analytic.corrections import mass_and_moment
from cranktrain.design.shop import Correction, Site, Work

WALL = 1e-3
"""In metres: the least metal between two corrections, or a tenth of a smaller one's diameter."""


@dataclass(frozen=True)
class Room:
    """A correction of `width` to each side keeps to a wedge that passes it `inner` from the axis."""

    width: float
    outer: float
    """What `inner` is for a correction of no depth."""
    inner: float
    along: tuple[float, float]
    radial: tuple[float, float]

    @classmethod
    def of(cls, work: Work, depth: float | None) -> "Room":
        z, radius, size, depth = work.position, work.radius, work.diameter or 0.0, depth or 0.0
        wall = min(WALL, size / 10) / 2
        width = size / 2 + wall
        if work.method == "drill":
            radial = (radius - depth - work.tip - wall, math.inf)
            return cls(width, radius, radius - depth, (z - width, z + width), radial)
        tangent = math.sqrt(max(radius**2 - width**2, 1e-12))
        return cls(width, tangent, tangent, (z - depth / 2, z + depth / 2), (radius - width, radius + width))

    @property
    def half_angle(self) -> float:
        return math.atan2(self.width, self.inner)

    def may_meet(self, other: "Room") -> bool:
        spans = ((self.along, other.along), (self.radial, other.radial))
        return bool(self.width and other.width) and all(a[0] < b[1] and b[0] < a[1] for a, b in spans)


@dataclass(frozen=True)
class Arc:
    """A correction on it adds an unbalance toward its own angle of up to `most`, times `sign`."""

    site: Site
    low: float
    high: float
    room: Room
    sign: float
    most: float
    least: float
    """What the drill's point takes, with a little of its shank."""
    lever: float
    """The radius of the centre of mass of the largest one."""

    @property
    def is_whole(self) -> bool:
        return self.high - self.low > math.tau - 1e-9

    def holding(self, angle: float) -> float | None:
        """`angle` in the turn that lies on this arc, if any does."""
        turned = self.low + (angle - self.low + 1e-9) % math.tau - 1e-9
        return turned if turned <= self.high + 1e-9 else None


def free_arcs(sites: Sequence[Site], earlier: Sequence[Correction], curved: bool) -> Iterator[Arc]:
    for site in sites:
        room, stretches = Room.of(site, site.max_depth), [site.arc]
        for correction in earlier:
            if room.may_meet(taken := Room.of(correction, correction.depth)):
                half = room.half_angle + taken.half_angle
                stretches = [rest for each in stretches for rest in _without(*each, correction.angle, half)]
        sign, most, lever = -1.0 if site.method == "remove" else 1.0, math.inf, site.radius
        if site.diameter and site.max_depth:
            mass, moment = mass_and_moment(site, site.diameter, site.max_depth, curved)
            sign = math.copysign(1, site.added_density)
            most, lever = sign * moment, abs(moment / mass) if mass else lever
        least = -mass_and_moment(site, site.diameter or 0, site.tip / 5, curved)[1] if site.tip > 1e-9 else 0.0
        if most > 0:
            yield from (Arc(site, low, high, room, sign, most, min(least, most), lever) for low, high in stretches)


def _without(low: float, high: float, middle: float, half: float) -> list[tuple[float, float]]:
    if high - low > math.tau - 1e-9:
        return [(middle + half, middle + math.tau - half)]
    first = low - (low - middle) % math.tau
    gaps = [(first + turn * math.tau + half, first + (turn + 1) * math.tau - half) for turn in (0, 1)]
    return [(max(low, start), min(high, end)) for start, end in gaps if max(low, start) <= min(high, end)]
