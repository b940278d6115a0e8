"""What one of the two calculations returns, whatever the analysis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from cranktrain.results.channel import Channel, Reading
from cranktrain.signals import Array

SAMPLES_PER_TURN = 360
HIGHEST_ORDER = 8


@dataclass(frozen=True)
class SolverInfo:
    """`error_estimate` is on the scale of the agreement's error; `step` is the finest crank angle step."""

    name: str
    version: str
    error_estimate: float
    step: float


class Side(Protocol):
    """Curves at every degree of one period, and figures. `solver` is None on the analytic side."""

    @property
    def angle(self) -> Array: ...
    @property
    def channels(self) -> Sequence[Channel]: ...
    @property
    def readings(self) -> Sequence[Reading]: ...
    @property
    def solver(self) -> SolverInfo | None: ...
    @property
    def notes(self) -> tuple[str, ...]: ...


def name_of(side: Side) -> str:
    return side.solver.name if side.solver else "analytic"


def orders_of(side: Side) -> list[float]:
    """Up to order 8, with half orders where the period is two turns."""
    turns = len(side.angle) // SAMPLES_PER_TURN
    return [harmonic / turns for harmonic in range(1, HIGHEST_ORDER * turns + 1)]


def compared(side: Side) -> list[Channel]:
    """Every curve on which two calculations must agree."""
    return [part for channel in side.channels if channel.scale for part in channel.split()]


def differences(first: Side, second: Side) -> list[tuple[Channel, float]]:
    """Each compared channel's `second` minus `first`, and its largest component over its scale."""
    result = []
    for one, other in zip(compared(first), compared(second), strict=True):
        assert one.scale and one.name == other.name
        gap = replace(one, samples=other.values - one.values, stride=1)
        size = float(abs(gap.values).max()) / one.scale
        result.append((gap, size if math.isfinite(size) else math.inf))
    return result
