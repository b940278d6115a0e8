"""What a sensor or a recorder does to a trace, and no cylinder to its pressure. Angles rise, after firing TDC."""

import numpy as np
from numpy.typing import NDArray

from cranktrain.design.gas.columns import Columns
from cranktrain.design.gas.gaps import CLOSED, from_tdc
from cranktrain.design.gas.rows import TraceFault
from cranktrain.signals import Array

_SPIKE, _SPIKE_WIDTH = 0.4, 3
"""Its least height as a share of the range, and its most degrees."""
_BREAK, _BREAK_SHARE, _BESIDE = 1.5e5, 0.03, 8
"""The least Pa and share of the range by which a trace breaks off, and the degrees on either side that show it."""
_MOST_BREAKS = 500
_LEVEL, _CORNER = 0.002, 6
"""The share of the range within which a top is level, and how many times that a corner falls."""
_NARROWEST_TOP, _WIDEST_TOP = 5, 60
_COARSE = 15
_OPEN_END = 0.3e5
_MISFIRED = 0.6
"""Of the usual cycle's peak."""


def check_spikes(angle: Array, columns: Columns) -> None:
    pressure = columns.pressure
    steps, height = np.diff(pressure), _SPIKE * np.ptp(pressure)
    jumps = np.flatnonzero((np.diff(angle) <= 2) & (abs(steps) > height))
    there, back = jumps[:-1], jumps[1:]
    is_narrow = (back == there + 1) | (angle[back] - angle[there + 1] < _SPIKE_WIDTH)
    spikes = np.flatnonzero(is_narrow & (steps[there] * steps[back] < 0))
    if len(spikes):
        first, last = int(there[spikes[0]]) + 1, int(back[spikes[0]])
        lines = "the line" if first == last else f"the lines from here to {columns.lines[last]}"
        raise TraceFault(columns.lines[first], f"{pressure[first] / 1e5:.4g} bar is a lone spike. Remove {lines}.")


def check_breaks(angle: Array, columns: Columns, cycle: int, compressor: bool) -> None:
    """A shut cylinder's pressure may leap as it burns. It never drops at once, nor leaps well before TDC."""
    pressure, after_tdc = columns.pressure, from_tdc(angle, cycle)
    steps, apart, rise = np.diff(pressure), np.diff(angle), np.ptp(pressure)
    least = max(_BREAK, _BREAK_SHARE * float(rise), 8 * float(np.median(abs(steps))))
    rows = np.flatnonzero((abs(steps) > least) & (apart > 0) & (apart <= 5))
    is_shut = np.maximum(abs(after_tdc[rows]), abs(after_tdc[rows + 1])) < CLOSED[cycle]
    if compressor:  # Without a dead volume, its pressure does drop at TDC.
        is_shut &= after_tdc[rows + 1] < -5
    low = max(float(pressure.min()), 0.0)
    collapses = (steps[rows] < 0) & (pressure[rows + 1] - low < 0.4 * (pressure[rows] - low))
    from_nothing = (steps[rows] > 0) & (after_tdc[rows + 1] <= -20) & (pressure[rows] <= low + 0.01 * rise)
    # The cycles need not follow each other, so the pressure may jump between two.
    in_cycle = np.equal(*((angle[rows + side] - angle[0] + 1e-6) // cycle for side in (0, 1)))
    in_cycle &= columns.sense * (columns.angle[rows + 1] - columns.angle[rows]) > 0
    rows = rows[is_shut & in_cycle & (collapses | (from_nothing & (not compressor)))]
    for row in np.sort(rows[np.argsort(-abs(steps[rows]))[:_MOST_BREAKS]]):
        start, end = np.searchsorted(angle, [angle[row] - _BESIDE, angle[row + 1] + _BESIDE])
        way = np.sign(steps[row])
        before, after = (
            way * pressure[max(min(start, row - 2), 0) : row + 1],
            way * pressure[row + 1 : max(end, row + 4)],
        )
        # Noise and knock have more such steps, a spike does not last, and a textbook's pulse is level.
        is_alone = abs(steps[row]) > 3 * np.append(np.diff(before), np.diff(after)).max(initial=0)
        lasts = np.median(after) - np.median(before) > 0.5 * abs(steps[row])
        if is_alone and lasts and (np.ptp(before) or np.ptp(after) or compressor):
            raise TraceFault(
                columns.lines[row + 1],
                f"the pressure jumps from {pressure[row] / 1e5:.4g} to {pressure[row + 1] / 1e5:.4g} bar at "
                f"{columns.angle[row + 1]:g} deg, while the cylinder is shut. Look for values that were not recorded, "
                "and for cells that an empty one or a thousands separator has shifted.",
            )


def level_notes(angle: Array, columns: Columns) -> list[str]:
    """On a pressure that stands still where it should move. An ideal cycle's may, so that is not refused."""
    pressure, low, top = columns.pressure, columns.pressure.min(), columns.pressure.max()
    ends = np.append(np.flatnonzero(np.diff(pressure)), len(pressure) - 1)
    starts = np.append(0, ends[:-1] + 1)
    is_level = (ends - starts >= 3) & (pressure[starts] - low > max(2e5, 0.1 * float(top - low)))
    starts, ends = starts[is_level], ends[is_level]
    widths, at_top = angle[ends] - angle[starts], pressure[starts] == top
    clipped = at_top & (widths >= 2)
    if clipped.any():
        # Rounding levels a peak too. Half its width further on, that has fallen by five of the last digit at most.
        beside = np.interp([angle[starts] - widths / 2, angle[ends] + widths / 2], angle, pressure)
        clipped &= top - beside.max(axis=0) > 6 * _last_digit(pressure)

    def widest(found: NDArray[np.bool_]) -> tuple[int, int] | None:
        return (starts[(widths * found).argmax()], ends[(widths * found).argmax()]) if found.any() else None

    for rows, words in (
        (widest(clipped) or _cut_top(angle, pressure), "If the sensor clipped it, the true peak and loads are higher."),
        (widest(widths >= 30), "Check that these values were measured."),
    ):
        if rows:
            first, last = (columns.angle[row] for row in rows)
            return [f"It is level from {first:g} to {last:g} deg of the file. {words}"]
    return []


def _last_digit(pressure: Array) -> float:
    """The least step between its highest values."""
    low, top = pressure.min(), pressure.max()
    return float(np.diff(np.unique(pressure[pressure > (top + low) / 2])[-8:]).min(initial=top - low))


def _cut_top(angle: Array, pressure: Array) -> tuple[int, int] | None:
    """The first and last row of a peak that is level but for its noise, and has a corner at either end."""
    top, rise = int(pressure.argmax()), float(np.ptp(pressure))
    near = np.flatnonzero(abs(angle - angle[top]) <= _WIDEST_TOP)
    # The median second difference of white noise is 1.65 standard deviations, and its range about five.
    band = max(3.5 * float(np.median(abs(np.diff(pressure, 2)))), _LEVEL * rise, 1.5 * _last_digit(pressure))
    rows = near[pressure[near] >= pressure[top] - band]
    first, last = int(rows[0]), int(rows[-1])
    width = angle[last] - angle[first]
    if rise < 2e5 or width < _NARROWEST_TOP or len(rows) < max(0.8 * (last - first + 1), 4):
        return None
    # At half as wide again, a round top has fallen by 2.25 bands, and one of the fourth degree by 5.
    beside = np.interp([angle[first] - width / 4, angle[last] + width / 4], angle, pressure)
    return (first, last) if pressure[top] - beside.max() > _CORNER * band else None


def coarse_notes(angle: Array, pressure: Array, cycle: int) -> list[str]:
    """On rows so far apart that the peak may lie between them. This takes one cycle."""
    top = int(pressure.argmax())
    step = float((np.diff(angle.take([top - 1, top, top + 1], mode="wrap")) % cycle).max())
    if step <= _COARSE + 1e-6 or np.ptp(pressure) < 2e5:
        return []
    return [f"Its rows are {step:.3g} deg apart at the peak, so the true peak and loads may be higher."]


def misfire_notes(cycles: Array) -> list[str]:
    """On `cycles`, one to a row, of which one falls too far short of the others for their scatter."""
    rises = cycles.max(axis=1) - np.median(cycles, axis=1)
    if len(cycles) < 3 or rises.min() >= _MISFIRED * np.median(rises):
        return []
    return [
        f"Its cycle {rises.argmin() + 1} peaks far below the others, as if it had not fired. It lowers the average."
    ]


def compression_notes(after_tdc: Array, cycles: Array) -> list[str]:
    """On `cycles`, one to a row, that are compressed too differently to be of one run. A misfire is not."""
    early, late = ((after_tdc >= start) & (after_tdc <= start + 20) for start in (-90, -45))
    if len(cycles) < 2 or not (early.any() and late.any()):
        return []
    rises = cycles[:, late].mean(axis=1) - cycles[:, early].mean(axis=1)
    noise = float(np.median(abs(np.diff(cycles, 2)))) / np.sqrt(min(early.sum(), late.sum()))
    if np.ptp(rises) <= 0.3 * rises.max() + 6 * noise + _OPEN_END:
        return []
    return [
        f"Its cycles {rises.argmin() + 1} and {rises.argmax() + 1} differ in their compression. "
        "Check that all are pressures of one run, with the same TDC."
    ]


def delivery_notes(angle: Array, pressure: Array) -> list[str]:
    """On a compressor whose pressure does not begin to fall at TDC. This takes one cycle."""
    before, at, after = np.interp([-10, 0, 10], angle, pressure - pressure.min(), period=360)
    if at < 0.8 * before or after > 0.99 * at > 0:
        return [f"It begins to fall well {'before' if at < 0.8 * before else 'after'} TDC: check firing_tdc."]
    return []


def drift_notes(angle: Array, pressure: Array, cycle: int) -> list[str]:
    """On one whole cycle whose end does not meet its start."""
    step = angle[0] + cycle - angle[-1]
    is_open = abs(from_tdc(angle[:1], cycle)[0]) > 0.4 * cycle
    if len(angle) < 24 or step > (5 if is_open else 1.01):
        return []
    ends, doubt = [], _OPEN_END + 2 * float(np.median(abs(np.diff(pressure, 2))))
    doubt += 0 if is_open else 0.015 * float(np.ptp(pressure))
    for apart, values in ((angle[0] + cycle - angle)[::-1], pressure[::-1]), (angle - angle[0], pressure):
        count = max(int(np.searchsorted(apart, 8)), 8)
        curve = np.polynomial.Polynomial.fit(apart[:count], values[:count], 3)
        ends.append(curve(0))
        doubt += 4 * float(np.std(values[:count] - curve(apart[:count])))
    above = float(ends[0] - ends[1])
    if not doubt < abs(above) or above < -0.25 * np.ptp(pressure):  # An ideal cycle leaps at TDC.
        return []
    return [
        f"It ends {abs(above) / 1e5:.2g} bar {'above' if above > 0 else 'below'} its start. "
        "If the sensor's zero drifts, the mean torque is off: correct the drift."
    ]
