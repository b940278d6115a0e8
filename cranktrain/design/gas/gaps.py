"""Where a trace has no rows: harmless where the pressure is flat or the gas exchange is left out, else refused."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cranktrain.design.gas.columns import Columns
from cranktrain.design.gas.rows import TraceFault
from cranktrain.signals import Array

CLOSED = {720: 110, 360: 90}
"""By cycle: the degrees on either side of firing TDC that are compression and expansion in any engine."""
_EXCHANGE = {720: 200, 360: 140}
"""By cycle: from this many degrees after firing TDC to as many before it, any engine is open."""
_FLAT, _FLAT_SHARE = 0.2e5, 0.005
"""A change in pressure counts as flat up to these Pa, or up to this share of the trace's range."""
_SLACK = 1e-6


@dataclass(frozen=True)
class Gaps:
    flat: bool
    """Whether the trace is sparse somewhere."""
    exchange: float | None
    """An angle within the gas exchange, where that is left out."""


def from_tdc(angle: Array, cycle: int) -> Array:
    """Degrees after the nearest firing TDC."""
    return (angle + cycle / 2) % cycle - cycle / 2


def find_gaps(angle: Array, columns: Columns, cycle: int) -> Gaps:
    """`angle` rises, in degrees after firing TDC. The last step leads from the last row round to the first."""
    span = angle[-1] - angle[0]
    rows = np.append(np.flatnonzero(np.diff(angle) > _SLACK), len(angle) - 1)
    steps = np.append(np.diff(angle)[rows[:-1]], max(cycle - span, 0))
    wide = np.flatnonzero(_are_wide(angle[rows], steps, cycle))
    begins = angle[rows[wide]] % cycle
    ends = begins + steps[wide]
    following = (rows[wide] + 1) % len(angle)
    before, after = columns.pressure[rows[wide]], columns.pressure[following]
    at_end = columns.sense * (columns.angle[following] - columns.angle[rows[wide]]) < 0
    low, rise = columns.pressure.min(), np.ptp(columns.pressure)
    outside = (begins >= CLOSED[cycle] - _SLACK) & (ends <= cycle - CLOSED[cycle] + _SLACK)
    outside &= np.maximum(before, after) - low <= 0.4 * rise
    flat = outside & (abs(after - before) <= max(_FLAT, _FLAT_SHARE * rise))
    whole = (begins <= _EXCHANGE[cycle]) & (ends >= cycle - _EXCHANGE[cycle])
    left_out = outside & (whole | (at_end & ~(flat & (steps[wide] <= 90))))
    exchange = None
    if left_out.any():
        begin, end = begins[left_out].max(), ends[left_out].min()
        if not ((angle % cycle > begin + 5) & (angle % cycle < end - 5)).any():  # No other cycle has it.
            exchange = float(begin + end) / 2
    refused = wide[~(flat | (left_out & (exchange is not None)))]
    if len(refused) and (refused[-1] == len(steps) - 1 or np.isin(refused, wide[at_end]).all()):
        raise TraceFault(
            columns.lines[-1],
            f"the angles cover only {min(span, np.ptp(columns.angle)):g} deg of the {cycle} deg cycle. "
            "Give at least the compression and the expansion, in degrees: "
            f"from {CLOSED[cycle]} before firing TDC to {CLOSED[cycle]} after it.",
        )
    if len(refused):
        row = rows[refused[0]] + 1
        raise TraceFault(
            columns.lines[row],
            f"there is a gap from {columns.angle[row - 1]:g} to {columns.angle[row]:g} deg, "
            "where the pressure moves. Add the missing rows.",
        )
    return Gaps(bool((flat & ~left_out).any() if exchange is not None else flat.any()), exchange)


def _are_wide(starts: Array, steps: Array, cycle: int) -> NDArray[np.bool_]:
    """The steps that are too wide for a curve to follow, or far wider than those beside them."""
    beside = np.maximum(np.roll(steps, 1), np.roll(steps, -1))
    near_tdc = abs(from_tdc(starts + steps / 2, cycle)) < 60
    wide = (steps > 30 + _SLACK) | ((steps > np.where(near_tdc, 5, 10) + _SLACK) & (steps > 4 * beside))
    for index in np.flatnonzero(near_tdc & (steps > 15 + _SLACK)):  # A stray row or two does not close a gap.
        sides = (steps.take(index + way * np.arange(1, 4), mode="wrap") for way in (-1, 1))
        wide[index] |= steps[index] > 6 * max(side[side > 0].min(initial=np.inf) for side in sides)
    return np.asarray(wide)


def bridged(angle: Array, pressure: Array, cycle: int, closed: bool) -> tuple[Array, Array]:
    """With straight lines across the flat gaps, where a curve would swing out with the noise at their ends.

    Where `closed`, that includes the step from the last angle round to the first.
    """
    ends = np.append(angle, angle[0] + cycle) if closed else angle
    wide = (np.diff(ends) > 10) & (abs(from_tdc((ends[1:] + ends[:-1]) / 2, cycle)) > CLOSED[cycle])
    added = [np.linspace(ends[i], ends[i + 1], int(ends[i + 1] - ends[i]) + 1)[1:-1] for i in np.flatnonzero(wide)]
    fine = np.sort(np.concatenate([angle, *added]))
    return fine, np.interp(fine, np.append(angle, angle[0] + cycle), np.append(pressure, pressure[0]))
