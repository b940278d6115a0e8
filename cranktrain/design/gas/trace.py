"""A measured trace, checked and folded into one mean cycle."""

import math

import numpy as np

from cranktrain.design.gas.columns import Columns, read_columns
from cranktrain.design.gas.rows import TraceFault
from cranktrain.design.requests import Gas
from cranktrain.signals import Array

_PEAK_WINDOW = (-30, 60)
_PLAUSIBLE_PEAK = (0.5e5, 500e5)
_PLAUSIBLE_LOW = -5e5
"""Below a vacuum, since a piezo sensor's zero drifts."""


def mean_cycle(data: bytes, gas: Gas, cycle: int) -> tuple[Array, Array]:
    """Rising angles within one `cycle`, in degrees after firing TDC, and the gauge pressure there in Pa."""
    columns = read_columns(data, gas)
    if np.median(np.diff(columns.angle)) < 0:
        columns = Columns(columns.lines[::-1], columns.angle[::-1], columns.pressure[::-1])
    angle = _unwrapped(columns, cycle) - math.degrees(gas.firing_tdc)
    _check_coverage(angle, columns, cycle)
    _check_pressure(angle, columns, cycle)

    distinct, group = np.unique(angle.round(8), return_inverse=True)
    pressure = np.bincount(group, columns.pressure) / np.bincount(group)
    grid = distinct[distinct < distinct[0] + cycle - 1e-7]
    places = grid + cycle * np.arange((distinct[-1] - distinct[0] + 1e-7) // cycle + 1)[:, None]
    measured = places <= distinct[-1] + 1e-7
    cycles = np.interp(places, distinct, pressure)
    if (
        cycle == 360
        and measured[1:2].all()
        and len(cycles) > 1
        and min(np.ptp(cycles[:2], axis=1)) < 0.1 * np.ptp(cycles)
    ):
        raise TraceFault(
            0, "it fires on every second turn only, but the engine has strokes = 2. Correct one of the two."
        )
    return grid, np.average(cycles, axis=0, weights=measured)


def _unwrapped(columns: Columns, cycle: int) -> Array:
    """The angles, counted on where the file starts again at each cycle."""
    steps = np.diff(columns.angle)
    restarts = steps < -0.75 * cycle
    steps = steps + cycle * restarts
    if (steps < -1e-6).any():
        row = int(np.argmax(steps < -1e-6)) + 1
        raise TraceFault(
            columns.lines[row],
            f"the angle falls from {columns.angle[row - 1]:g} to {columns.angle[row]:g} deg. "
            f"Angles must rise through each cycle of {cycle} deg.",
        )
    return np.asarray(columns.angle + cycle * np.concatenate([[0], np.cumsum(restarts)]))


def _check_coverage(angle: Array, columns: Columns, cycle: int) -> None:
    span = angle[-1] - angle[0]
    rows = np.flatnonzero(np.diff(angle) > 1e-6)
    steps = np.append(np.diff(angle)[rows], max(cycle - span, 0))
    starts = np.append(angle[rows], angle[-1])
    beside = np.maximum(np.roll(steps, 1), np.roll(steps, -1))
    near_tdc = abs((starts + steps / 2 + cycle / 2) % cycle - cycle / 2) < 60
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
    after_tdc = (angle + cycle / 2) % cycle - cycle / 2
    near = (after_tdc >= _PEAK_WINDOW[0]) & (after_tdc <= _PEAK_WINDOW[1])
    if pressure[near].max() < 0.95 * pressure[top]:
        guess = round(columns.angle[top] / 180) * 180
        raise TraceFault(
            columns.lines[top],
            f"the pressure peaks at {columns.angle[top]:g} deg, {abs(after_tdc[top]):.4g} deg from firing TDC. "
            f'Say where firing TDC lies in the file, like firing_tdc = "{guess} deg".',
        )
