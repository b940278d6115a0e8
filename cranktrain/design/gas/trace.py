"""A measured trace, checked and folded into one mean cycle."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cranktrain.design.gas.columns import Columns, read_columns
from cranktrain.design.gas.rows import TraceFault
from cranktrain.design.requests import Gas
from cranktrain.signals import Array

_PEAK_WINDOW = (-30, 60)
_PLAUSIBLE_PEAK = (0.5e5, 500e5)
_PLAUSIBLE_LOW = -5e5
"""Below a vacuum, since a piezo sensor's zero drifts."""


def mean_cycle(data: bytes, gas: Gas, cycle: int) -> tuple[Array, Array, str]:
    """Rising angles within one `cycle` in degrees after firing TDC, the gauge pressure in Pa, and how it was read."""
    columns = read_columns(data, gas)
    if columns.sense * np.median(np.diff(columns.angle)) < 0:
        columns = replace(
            columns, lines=columns.lines[::-1], angle=columns.angle[::-1], pressure=columns.pressure[::-1]
        )
    angle = _unwrapped(columns, cycle) - columns.sense * math.degrees(gas.firing_tdc)
    _check_coverage(angle, columns, cycle)
    _check_pressure(angle, columns, cycle)

    distinct, group = np.unique(angle.round(8), return_inverse=True)
    pressure = np.bincount(group, columns.pressure) / np.bincount(group)
    grid = distinct[distinct < distinct[0] + cycle - 1e-7]
    places = grid + cycle * np.arange((distinct[-1] - distinct[0] + 1e-7) // cycle + 1)[:, None]
    measured = places <= distinct[-1] + 1e-7
    cycles = np.interp(places, distinct, pressure)
    whole = cycles[measured.mean(axis=1) > 0.9]
    _check_cycles(_after_tdc(grid, cycle), whole, cycle)
    mean = np.average(cycles, axis=0, weights=measured)
    at_peak = _after_tdc(grid, cycle)[mean.argmax()]
    averaged = f", {len(whole)} cycles averaged" * (len(whole) > 1)
    early = " That is early: check firing_tdc, and that the angles rise with time." * bool(at_peak < -3 and mean.any())
    peak = f"It peaks at {mean.max() / 1e5:.4g} bar gauge, {at_peak:.3g} deg after firing TDC.{early}"
    return grid, mean, f"read {columns.reading}{averaged}. {peak}"


def _after_tdc(angle: Array, cycle: int) -> Array:
    return (angle + cycle / 2) % cycle - cycle / 2


def _near_tdc(after_tdc: Array) -> NDArray[np.bool_]:
    return (after_tdc >= _PEAK_WINDOW[0]) & (after_tdc <= _PEAK_WINDOW[1])


def _check_cycles(after_tdc: Array, cycles: Array, cycle: int) -> None:
    """Each cycle has one compression, in the same place. A misfire still has that."""
    rises = cycles - cycles.min(axis=1, keepdims=True)
    at_tdc = rises[:, _near_tdc(after_tdc)].max(axis=1)
    unlike = (at_tdc < 0.1 * rises.max()) | (at_tdc < 0.5 * rises.max(axis=1))
    if unlike.any():
        other = "strokes = 2, " * (cycle == 360)
        raise TraceFault(
            0,
            f"its cycle {unlike.argmax() + 1} of {len(cycles)} has no peak at firing TDC. "
            f"Check {other}that the angles are degrees, and that all cycles are of one cylinder.",
        )
    overlap = abs(after_tdc) > 330
    if (
        overlap.any()
        and np.median(rises[:, overlap]) > 0.5 * np.median(rises[:, abs(after_tdc) <= 30]) > 0.05 * rises.max()
    ):
        raise TraceFault(0, "it peaks on every turn, but the engine has strokes = 4. Correct one of the two.")


def _unwrapped(columns: Columns, cycle: int) -> Array:
    """The angles, counted on where the file starts again at each cycle."""
    steps = columns.sense * np.diff(columns.angle)
    restarts = steps < -0.75 * cycle
    steps = steps + cycle * restarts
    if (steps < -1e-6).any():
        row = int(np.argmax(steps < -1e-6)) + 1
        raise TraceFault(
            columns.lines[row],
            f"the angle falls from {columns.angle[row - 1]:g} to {columns.angle[row]:g} deg. "
            f"Angles must rise through each cycle of {cycle} deg.",
        )
    return np.asarray(columns.sense * columns.angle + cycle * np.concatenate([[0], np.cumsum(restarts)]))


def _check_coverage(angle: Array, columns: Columns, cycle: int) -> None:
    span = angle[-1] - angle[0]
    rows = np.flatnonzero(np.diff(angle) > 1e-6)
    steps = np.append(np.diff(angle)[rows], max(cycle - span, 0))
    starts = np.append(angle[rows], angle[-1])
    beside = np.maximum(np.roll(steps, 1), np.roll(steps, -1))
    near_tdc = abs(_after_tdc(starts + steps / 2, cycle)) < 60
    gaps = (steps > 30 + 1e-6) | ((steps > np.where(near_tdc, 5, 10) + 1e-6) & (steps > 4 * beside))
    if gaps[-1]:
        raise TraceFault(
            columns.lines[-1],
            f"the angles cover only {span:g} deg of the {cycle} deg cycle. Give the whole cycle, in degrees.",
        )
    if gaps.any():
        row = rows[np.argmax(gaps)] + 1
        raise TraceFault(
            columns.lines[row],
            f"there is a gap from {columns.angle[row - 1]:g} to {columns.angle[row]:g} deg. Add the missing rows.",
        )


def _check_pressure(angle: Array, columns: Columns, cycle: int) -> None:
    pressure = columns.pressure
    top, low = int(np.argmax(pressure)), int(np.argmin(pressure))
    if pressure.any() and not _PLAUSIBLE_PEAK[0] <= pressure[top] <= _PLAUSIBLE_PEAK[1]:
        raise TraceFault(columns.lines[top], f"a peak of {pressure[top] / 1e5:.4g} bar is implausible. Check the unit.")
    if pressure[low] < _PLAUSIBLE_LOW:
        raise TraceFault(
            columns.lines[low], f"{pressure[low] / 1e5:.4g} bar is below a vacuum. Check the sensor's zero."
        )
    close = np.diff(angle) <= 2
    spikes = (
        close[1:] & close[:-1] & (pressure[1:-1] - np.maximum(pressure[2:], pressure[:-2]) > 0.4 * np.ptp(pressure))
    )
    if spikes.any():
        row = int(spikes.argmax()) + 1
        raise TraceFault(columns.lines[row], f"{pressure[row] / 1e5:.4g} bar is a lone spike. Remove the line.")
    after_tdc = _after_tdc(angle, cycle)
    if pressure[_near_tdc(after_tdc)].max() < 0.95 * pressure[top]:
        at = columns.sense * columns.angle[top]
        guess = columns.sense * next(
            step * n for step in (180, 120, 30) if -20 <= at - step * (n := round((at - 10) / step)) <= 45
        )
        raise TraceFault(
            columns.lines[top],
            f"the pressure peaks at {columns.angle[top]:g} deg, {abs(after_tdc[top]):.4g} deg from firing TDC. "
            f'Say where firing TDC lies in the file, like firing_tdc = "{guess} deg".',
        )
