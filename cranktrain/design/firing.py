"""When cylinders fire. Angles here are in degrees, in which a crank's arithmetic is exact."""

import math
from collections.abc import Sequence
from itertools import accumulate

SAME = 1e-3
"""Crank angles closer than this are one angle."""


def wrapped(angle: float, period: float = 360) -> float:
    """`angle` in [0, period), without rounding noise."""
    return round(angle % period, 10) % period


def gap(angle: float, period: float = 360) -> float:
    """`angle` in [-period/2, period/2)."""
    return wrapped(angle + period / 2, period) - period / 2


def same_angle(first: float, second: float) -> bool:
    """Whether two angles in radians point the same way."""
    return abs(gap(math.degrees(first - second))) < SAME


def intervals(fires: Sequence[float], cycle: float) -> list[float]:
    """From each firing to the next, beginning with the earliest."""
    times = sorted(fires)
    return [later - time for time, later in zip(times, [*times[1:], times[0] + cycle], strict=True)]


def in_order(tdcs: Sequence[float], cycle: float) -> list[float] | None:
    """The most even firing angles for cylinders that fire in the order of `tdcs`, or None if they cannot."""
    waits = [wrapped(later - tdc) for tdc, later in zip(tdcs, [*tdcs[1:], tdcs[0]], strict=True)]
    spare_turns = round((cycle - sum(waits)) / 360)
    for _ in range(spare_turns):
        waits[min(reversed(range(len(waits))), key=waits.__getitem__)] += 360
    if spare_turns < 0 or (cycle == 720 and min(waits) < SAME):
        return None
    return [wrapped(time, cycle) for time in accumulate(waits[:-1], initial=wrapped(tdcs[0]))]


def most_even(tdcs: Sequence[float], given: Sequence[float | None], cycle: float) -> list[float]:
    """Firing angles: those `given`, and for the others the TDC that spreads the firings best."""
    early = [wrapped(tdc) if time is None else wrapped(time, cycle) for tdc, time in zip(tdcs, given, strict=True)]
    free = [index for index, time in enumerate(given) if time is None]
    if len(free) == len(early):
        free = free[1:]
    if cycle == 360 or not free:
        return early

    def delayed(fires: list[float], indices: Sequence[int]) -> list[float]:
        return [wrapped(time + 360 * (index in indices), cycle) for index, time in enumerate(fires)]

    def unevenness(fires: list[float]) -> float:
        return round(sum(wait**2 for wait in intervals(fires, cycle)), 3)

    def improved(fires: list[float]) -> list[float]:
        best = min((delayed(fires, [index]) for index in free), key=unevenness)
        return improved(best) if unevenness(best) < unevenness(fires) else fires

    by_time = sorted(free, key=early.__getitem__)
    starts = (early, delayed(early, by_time[::2]), delayed(early, by_time[1::2]))
    return min(map(improved, starts), key=unevenness)
