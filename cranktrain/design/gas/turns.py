"""A four-stroke's trace whose angle starts again at every turn, told from closed parts one below the other."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from cranktrain.design.gas.columns import Columns
from cranktrain.design.gas.rows import TraceFault
from cranktrain.signals import Array

_NEAR_TDC = 15
_NO_COMPRESSION, _THROTTLED = 0.1, 1.2e5
"""A TDC has no compression below this share of the highest, or below the Pa between exhaust and a throttled intake."""
_WEAK = 0.3
"""Below this share of the highest, a compression may be a misfire, or that of exhaust gas which the valves trap."""


def counted_on(columns: Columns, firing_tdc: float) -> Columns | None:
    """With angles that count on through the turns. None where each passage of TDC is a firing one.

    `firing_tdc` is in the file's degrees. It holds for either turn, so the pressure shows which one fires.
    """
    wraps = columns.sense * np.diff(columns.angle) < -180
    if not wraps.any() or np.ptp(columns.angle) > 360.01:
        return None
    angle = columns.angle + columns.sense * 360 * np.append(0, np.cumsum(wraps))
    after_tdc = columns.sense * (angle - firing_tdc)
    turns, rises = _rises(after_tdc, columns.pressure)
    if not len(turns) or rises.max() <= _WEAK * np.ptp(columns.pressure):
        return None  # Firing TDC lies elsewhere.
    firing = int(turns[rises.argmax()])
    between = (turns - firing) % 2 == 1
    highest = float(rises.max())
    flat = rises < min(max(_NO_COMPRESSION * highest, _THROTTLED), 0.5 * highest)
    rows = np.flatnonzero(wraps)
    if len(turns) == 1:
        # A lone closed part, if the angle starts again within it.
        if (abs(after_tdc[rows] - 360 * firing) > 90).any():
            return None
    elif not flat.any():
        if between.any() and rises[between].max() < _WEAK * rises[~between].min() and _joins(columns, rows, 0, 0):
            raise _unclear(columns, rows[0], "every second turn has only a weak compression")
        return None
    elif (flat != between).any():
        raise _unclear(columns, rows[0], "its turns have a peak at firing TDC neither always nor alternately")
    elif not _joins(columns, rows, 0.5e5, 0.5):
        raise _unclear(columns, rows[0], "every second turn has no peak, and the pressure jumps between turns")
    return replace(columns, angle=angle - columns.sense * 360 * firing)


def _rises(after_tdc: Array, pressure: Array) -> tuple[Array, Array]:
    """The turns that pass TDC, and how far the pressure there lies above that turn's lowest."""
    turn = np.round(after_tdc / 360)
    starts = np.append(0, np.flatnonzero(np.diff(turn)) + 1)
    near = np.where(abs(after_tdc - 360 * turn) <= _NEAR_TDC, pressure, -np.inf)
    rises = np.maximum.reduceat(near, starts) - np.minimum.reduceat(pressure, starts)
    return turn[starts][rises >= 0], rises[rises >= 0]


def _joins(columns: Columns, rows: NDArray[np.intp], slack: float, share: float) -> bool:
    """Whether the pressure runs on after these rows, give or take `slack` Pa and a `share` of its height."""
    pressure = columns.pressure
    steps = abs(np.diff(pressure))
    beside = steps.take(rows[:, None] + np.array([-2, -1, 1, 2]), mode="wrap").max(axis=1)
    height = np.maximum(pressure[rows], pressure[rows + 1]) - pressure.min()
    return bool((steps[rows] <= np.maximum(3 * beside, np.maximum(slack, share * height))).all())


def _unclear(columns: Columns, row: int | np.integer, cause: str) -> TraceFault:
    return TraceFault(
        columns.lines[row + 1],
        f"the angle starts again within a turn, but {cause}. So it is not clear whether these are turns or cycles. "
        "Check firing_tdc, remove any cycle without a compression, or let the angles count on through 720 deg a cycle.",
    )
