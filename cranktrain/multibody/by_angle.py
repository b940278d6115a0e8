"""Reads a run in even steps of time at any crank angle, also where the gas pressure is rough."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from cranktrain.model_builder.mechanism import Thrust
from cranktrain.signals import Array

Curve = Callable[[Array], Array]
_GAS_GAIN = 1.5
"""A newton on a piston puts at most about this much on any joint."""
_ORDERS = 10
"""Of the curve that says what a newton on a piston does to a reaction."""
_DIFFERENCES = 6
"""So many differences between steps leave only what a quintic spline cannot follow."""


def spline(angle: Array, rows: Array) -> Curve:
    from scipy.interpolate import make_interp_spline

    curve: Curve = make_interp_spline(angle, rows, k=5)
    return curve


def by_angle(angle: Array, rows: Array, thrusts: Sequence[Thrust], grid: Array, enough: float) -> tuple[Curve, float]:
    """`rows` as a curve, and the force that it may miss on `grid`. Less than `enough` is not worth more work.

    Between steps a spline misses what is rough in the gas. But each row holds that force times a smooth curve, and
    that curve can be fitted to the rows' own roughness. The spline then has only the rest to follow.
    """
    gaps = (abs(spline(angle, gas.at(angle))(grid) - gas.at(grid)).max() for gas in thrusts)
    missed = _GAS_GAIN * float(max(gaps, default=0))
    if missed <= enough:
        return spline(angle, rows), missed

    def pushes(at: Array) -> Array:
        turns = np.outer(at, np.arange(_ORDERS + 1))
        waves = np.hstack([np.cos(turns), np.sin(turns[:, 1:])])
        return np.hstack([gas.at(at)[:, None] * waves for gas in thrusts])

    terms = pushes(angle)
    causes, effects = (np.diff(each, _DIFFERENCES, axis=0) for each in (terms, rows))
    fit = np.linalg.lstsq(causes, effects, rcond=1e-5)[0]
    rest = spline(angle, rows - terms @ fit)
    unexplained = float(abs(effects - causes @ fit).max() / abs(effects).max())
    return lambda at: rest(at) + pushes(at) @ fit, missed * min(3 * unexplained, 3)


def smoothed(gas: Thrust, harmonics: int) -> Thrust:
    """With only that many harmonics of its period."""
    sizes = np.fft.irfft(np.fft.rfft(gas.sizes[:-1])[: harmonics + 1], len(gas.sizes) - 1)
    return replace(gas, sizes=np.append(sizes, sizes[0]))
