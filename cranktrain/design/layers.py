"""The flat pieces that a plain crank is stacked from, and their integrals in closed form."""

import math
from dataclasses import dataclass
from typing import NamedTuple

_Integrals = tuple[float, float, float]
"""∫dA, ∫s·dA and ∫(s² + t²)·dA, of a face that is symmetric about its s axis."""


class Moments(NamedTuple):
    """For a density of 1: ∫dV, ∫(x + i·y)·dV and ∫(x² + y²)·dV."""

    volume: float
    first: complex
    polar: float


@dataclass(frozen=True)
class Layer:
    """From z = `low` to `high`: a disc of `radius` about `start`, with a round-ended arm out to `end`.

    Points are x + i·y at θ = 0. The arm is `arm` wide to each side, which is at most `radius`.
    """

    low: float
    high: float
    radius: float
    start: complex = 0j
    end: complex = 0j
    arm: float = 0.0

    @property
    def position(self) -> float:
        return (self.low + self.high) / 2

    @property
    def reach(self) -> float:
        return abs(self.end - self.start)

    @property
    def fork(self) -> float | None:
        """How far along the arm it leaves the disc. None if it does not."""
        if not self.arm or self.reach + self.arm <= self.radius:
            return None
        square = self.radius**2 - self.arm**2
        return math.sqrt(square) if square <= self.reach**2 else (square + self.reach**2) / (2 * self.reach)

    def moments(self) -> Moments:
        fork, reach, arm = self.fork, self.reach, self.arm
        pieces = [_strip(0, self.radius, -self.radius, self.radius if fork is None else fork)]
        if fork is not None:
            bend = max(fork, reach)
            pieces += [_bar(fork, bend, arm), _strip(reach, arm, bend - reach, arm)]
        area, along, polar = map(math.fsum, zip(*pieces, strict=True))
        first = 0j if fork is None else along * (self.end - self.start) / reach
        polar += 2 * (first * self.start.conjugate()).real + area * abs(self.start) ** 2
        length = self.high - self.low
        return Moments(length * area, length * (first + area * self.start), length * polar)


def _bar(start: float, end: float, half: float) -> _Integrals:
    area = 2 * half * (end - start)
    return area, area * (start + end) / 2, area * (start**2 + start * end + end**2 + half**2) / 3


def _strip(centre: float, radius: float, start: float, end: float) -> _Integrals:
    """Of a disc about s = `centre`, between `start` and `end` from that centre."""

    def up_to(s: float) -> _Integrals:
        half = math.sqrt(max(radius**2 - s**2, 0))
        turn = math.atan2(s, half)
        return s * half + radius**2 * turn, -2 * half**3 / 3, radius**4 * turn / 2 + s * half * (s**2 + half**2 / 3) / 2

    area, first, polar = (far - near for near, far in zip(up_to(start), up_to(end), strict=True))
    return area, first + centre * area, polar + 2 * centre * first + centre**2 * area
