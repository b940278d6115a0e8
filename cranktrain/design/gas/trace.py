"""A measured trace, checked and folded into one mean cycle."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cranktrain.design.gas import flaws, header
from cranktrain.design.gas.columns import Columns, read_columns
from cranktrain.design.gas.curve import HIGHEST_PEAK
from cranktrain.design.gas.gaps import bridged, find_gaps, from_tdc
from cranktrain.design.gas.rows import TraceFault
from cranktrain.design.gas.table import Gas
from cranktrain.design.gas.turns import counted_on
from cranktrain.signals import Array

_PEAK_WINDOW = (-30, 60)
_EARLIEST_DELIVERY = -150
"""A compressor peaks where its valve opens, which at a low pressure ratio is soon after BDC."""
_PLAUSIBLE_PEAK = (0.5e5, HIGHEST_PEAK)
_PLAUSIBLE_LOW = -5e5
"""Below a vacuum, since a piezo sensor's zero drifts."""
_LEAST_RISE, _LEAST_SWING = 2e5, 0.15
"""The Pa by which any engine compresses, and the share of its peak by which a compressor does."""


@dataclass(frozen=True, eq=False)
class Cycle:
    angle: Array
    """Rising within one cycle, in degrees after firing TDC."""
    pressure: Array
    """In Pa, with the atmosphere taken off where `absolute` is true."""
    absolute: bool | None
    name: str
    speed: float | None
    averaged: int
    lacks_exchange: bool
    """Whether the gas exchange is missing between the last angle and the first."""
    by_turns: bool
    """Whether the file's angle starts again at every turn of a four-stroke."""
    above_mean: float = 0.0
    """In Pa: how far the highest of the averaged cycles peaks above their mean."""
    notes: tuple[str, ...] = ()
    """What is doubtful about its rows."""


def mean_cycles(data: bytes, gas: Gas, cycle: int, compressor: bool = False) -> tuple[Cycle, ...]:
    """One for each speed that the file gives. `cycle` is in degrees."""
    found = []
    for columns in read_columns(data, gas):
        try:
            found.append(_mean_cycle(columns, gas, cycle, compressor))
        except TraceFault as fault:
            cause = f"under {columns.name}, {fault}" if columns.speed else str(fault)
            if columns.doubtful:
                cause += f" By its name, {columns.name} may be another pressure. Set pressure_column to the cylinder's."
            raise TraceFault(fault.line, cause) from None
    return tuple(found)


def _mean_cycle(columns: Columns, gas: Gas, cycle: int, compressor: bool) -> Cycle:
    if columns.sense * np.median(np.diff(columns.angle)) < 0:
        columns = replace(
            columns, lines=columns.lines[::-1], angle=columns.angle[::-1], pressure=columns.pressure[::-1]
        )
    _check_columns(columns, cycle, compressor)
    turns = counted_on(columns, math.degrees(gas.firing_tdc)) if cycle == 720 else None
    columns = turns or columns
    angle = _unwrapped(columns, cycle) - columns.sense * math.degrees(gas.firing_tdc)
    try:
        gaps = find_gaps(angle, columns, cycle)
    except TraceFault:
        # Where a gap lies depends on firing TDC, so that is asked for first.
        if angle[-1] - angle[0] > cycle / 4 and not compressor:
            _check_peak_place(angle, columns, cycle, whole=False)
        raise
    _check_pressure(angle, columns, compressor)
    if compressor:
        _check_delivery(angle, columns, gaps.exchange is None)
    else:
        _check_peak_place(angle, columns, cycle, whole=True)
    flaws.check_breaks(angle, columns, cycle, compressor)

    distinct, group = np.unique(angle.round(8), return_inverse=True)
    pressure = np.bincount(group, columns.pressure) / np.bincount(group)
    grid = distinct[distinct < distinct[0] + cycle - 1e-7]
    places = grid + cycle * np.arange((distinct[-1] - distinct[0] + 1e-7) // cycle + 1)[:, None]
    measured = places <= distinct[-1] + 1e-7
    cycles = np.interp(places, distinct, pressure)
    share = measured.mean(axis=1)
    # A last cycle that breaks off after its peak weighs as much as any other there.
    whole = np.where(measured, cycles, cycles[0])[(share > 0.9) | ((share > 0.05) & measured[:, cycles[0].argmax()])]
    _check_cycles(from_tdc(grid, cycle), whole, cycle)
    mean = np.average(cycles, axis=0, weights=measured)
    above_mean = float(whole.max() - mean.max()) if len(whole) > 1 else 0.0
    if len(distinct) < 0.6 * len(angle):  # Cycles whose rows are sorted by their angle.
        above_mean = float(columns.pressure.max() - mean.max())
    notes = [*columns.notes, *_span_notes(distinct, columns, cycle)]
    if compressor:
        notes += flaws.delivery_notes(grid, mean)
    else:
        notes += flaws.level_notes(angle, columns) + flaws.coarse_notes(grid, mean, cycle)
        notes += flaws.compression_notes(from_tdc(grid, cycle), whole) or flaws.misfire_notes(whole)
    if gaps.exchange is None:
        notes += flaws.drift_notes(grid, mean, cycle)
    else:
        grid = (grid - gaps.exchange) % cycle + gaps.exchange % cycle - cycle
        order = np.argsort(grid)
        grid, mean = grid[order], mean[order]
    if gaps.flat:
        grid, mean = bridged(grid, mean, cycle, closed=gaps.exchange is None)
    if columns.doubtful and not compressor:
        _check_shape(grid, mean, cycle)
    lacks_exchange = gaps.exchange is not None
    return Cycle(
        grid,
        mean,
        columns.absolute,
        columns.name,
        columns.speed,
        len(whole),
        lacks_exchange,
        bool(turns),
        above_mean,
        tuple(notes),
    )


def _check_columns(columns: Columns, cycle: int, compressor: bool) -> None:
    if cycle == 720 and header.CAM.search(columns.angle_name) and np.ptp(columns.angle) < 361:
        raise TraceFault(
            0, f'"{columns.angle_name[:60]}" is the angle of the camshaft. Double it, and name it "crank angle".'
        )
    least = _LEAST_SWING * abs(columns.pressure).max() if compressor else _LEAST_RISE
    if columns.among_others and np.ptp(columns.pressure) < least and columns.pressure.any():
        raise TraceFault(
            0,
            f"{columns.name} moves by only {np.ptp(columns.pressure) / 1e5:.2g} bar, so it shows no compression. "
            "Check the unit, or set pressure_column to the cylinder's.",
        )


def _span_notes(angle: Array, columns: Columns, cycle: int) -> list[str]:
    """Times or counts pass for degrees, but seldom make whole cycles."""
    span = float(angle[-1] - angle[0])
    is_whole = abs(math.remainder(span, cycle)) <= 2 * np.diff(angle).max(initial=0)
    if is_whole or header.ANGLE.search(columns.angle_name) or header.OF_THE_CRANK.search(columns.angle_name):
        return []
    name = f'"{columns.angle_name[:60]}"' if columns.angle_name else "The angle's column"
    return [
        f"{name} is taken for crank degrees, and spans {span / cycle:.3g} cycles. "
        "If it counts time or samples, convert it."
    ]


def _check_shape(angle: Array, pressure: Array, cycle: int) -> None:
    """A cylinder's pressure starts low, climbs ever faster through the compression, and falls through the expansion.

    That of a port or of the oil hardly moves, and that of a fuel line is flat until the injection.
    """
    places = np.array([-85, -55, -25, 45, 85])[:, None] + np.linspace(-5, 5, 41)
    early, middle, late, burnt, expanded = np.interp(places, angle, pressure, period=cycle).mean(axis=1)
    rise = np.ptp(pressure)
    compresses = late - middle > middle - early > 0.005 * rise
    if not (rise > 2e5 and early < 0.25 * pressure.max() and compresses and burnt - expanded > 0.02 * rise):
        raise TraceFault(0, "it does not show a cylinder's compression and expansion.")


def _near_tdc(after_tdc: Array) -> NDArray[np.bool_]:
    return (after_tdc >= _PEAK_WINDOW[0]) & (after_tdc <= _PEAK_WINDOW[1])


def _check_cycles(after_tdc: Array, cycles: Array, cycle: int) -> None:
    """Each cycle has one compression, in the same place. A misfire still has that."""
    rises = cycles - cycles.min(axis=1, keepdims=True)
    at_tdc = rises[:, _near_tdc(after_tdc)].max(axis=1, initial=0)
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
    span = float(np.ptp(columns.angle))  # Less than a cycle where only the closed part was recorded.
    restarts = steps < -(min(0.75 * cycle, 0.95 * span) if span >= cycle / 4 else 0.75 * cycle)
    steps = steps + cycle * restarts
    if (steps < -1e-6).any():
        row = int(np.argmax(steps < -1e-6)) + 1
        raise TraceFault(
            columns.lines[row],
            f"the angle falls from {columns.angle[row - 1]:g} to {columns.angle[row]:g} deg. "
            f"Angles must rise through each cycle of {cycle} deg.",
        )
    return np.asarray(columns.sense * columns.angle + cycle * np.concatenate([[0], np.cumsum(restarts)]))


def _check_pressure(angle: Array, columns: Columns, compressor: bool) -> None:
    pressure = columns.pressure
    top, low = int(np.argmax(pressure)), int(np.argmin(pressure))
    peak = max(pressure[top], np.ptp(pressure)) if compressor else pressure[top]  # It may be a vacuum pump.
    if pressure.any() and not _PLAUSIBLE_PEAK[0] <= peak <= _PLAUSIBLE_PEAK[1]:
        raise TraceFault(columns.lines[top], f"a peak of {pressure[top] / 1e5:.4g} bar is implausible. Check the unit.")
    if pressure[low] < _PLAUSIBLE_LOW:
        raise TraceFault(
            columns.lines[low], f"{pressure[low] / 1e5:.4g} bar is below a vacuum. Check the sensor's zero."
        )
    flaws.check_spikes(angle, columns)


def _check_delivery(angle: Array, columns: Columns, whole: bool) -> None:
    """A compressor's pressure is high at TDC, and peaks on the way there."""
    if not whole:
        raise TraceFault(columns.lines[-1], "the suction stroke is missing. Give a compressor's whole turn.")
    after_tdc, rise = from_tdc(angle, 360), columns.pressure - columns.pressure.min()
    top = int(rise.argmax())
    rising = (after_tdc >= _EARLIEST_DELIVERY) & (after_tdc <= 10)
    at_tdc = rise[abs(after_tdc).argmin()]
    if rise[rising].max(initial=0) < 0.95 * rise[top] or at_tdc < 0.4 * rise[top]:
        raise TraceFault(
            columns.lines[top],
            f"the pressure peaks at {columns.angle[top]:g} deg, and is not that of delivery at TDC. "
            'Say where TDC lies in the file, like firing_tdc = "180 deg".',
        )


def _check_peak_place(angle: Array, columns: Columns, cycle: int, whole: bool) -> None:
    """In a trace that is not `whole`, the highest value counts only if the pressure falls away on both sides."""
    pressure, after_tdc = columns.pressure, from_tdc(angle, cycle)
    top = int(np.argmax(pressure))
    if not whole:
        sides = ((angle > angle[top] - 60) & (angle < angle[top]), (angle > angle[top]) & (angle < angle[top] + 90))
        if abs(after_tdc[top]) < 90 or any(pressure[side].min(initial=np.inf) > 0.5 * pressure[top] for side in sides):
            return
    if pressure[_near_tdc(after_tdc)].max(initial=-np.inf) < 0.95 * pressure[top]:
        at = columns.sense * columns.angle[top]
        guess = columns.sense * next(
            step * n for step in (180, 120, 30) if -20 <= at - step * (n := round((at - 10) / step)) <= 45
        )
        raise TraceFault(
            columns.lines[top],
            f"the pressure peaks at {columns.angle[top]:g} deg, {abs(after_tdc[top]):.4g} deg from firing TDC. "
            f'Say where firing TDC lies in the file, like firing_tdc = "{guess} deg".',
        )
