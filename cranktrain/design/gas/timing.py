"""Where a trace's compression puts TDC. A polytropic curve bends as the volume does, which is least there."""

from functools import lru_cache
from itertools import product

import numpy as np

from cranktrain.design.gas.trace import Cycle
from cranktrain.design.gas.volume import swept_share
from cranktrain.design.gas.zero import CLEARANCES, MODEL_ERROR, binned, noise_of
from cranktrain.design.units import ATMOSPHERE

_SHIFTS = np.arange(-20.0, 21.0)
_EXPONENTS = np.linspace(1.25, 1.4, 7)
_STARTS, _ENDS = (-110, -85), (-34, -26, -18, -10)
"""Of the windows. Neither the closing of the valves nor the start of the burn is known."""
_LEAST_ROWS = 12
_USUAL, _LEAST = 3, 6
"""In degrees: heat loss or an offset may explain the first, and nothing explains the second."""
_FITS, _FAILS = 0.5, 0.8
"""Misfits, over what noise and the model's error explain."""


@lru_cache(maxsize=128)
def tdc_shift(trace: Cycle, cycle: int, rod_ratio: float) -> float:
    """The degrees by which TDC lies later than the trace has it. Zero unless all windows that fit say so."""
    angle, pressure = binned(trace, cycle)
    inside = (angle >= min(_STARTS)) & (angle <= max(_ENDS))
    if inside.sum() < _LEAST_ROWS:
        return 0.0
    angle, pressure = angle[inside], pressure[inside]
    volume = swept_share(angle - _SHIFTS[:, None, None, None], rod_ratio) + CLEARANCES[::3, None, None]
    curves = (volume ** -_EXPONENTS[:, None]).reshape(-1, len(angle))
    squares, shifts, is_clear = curves**2, [], False
    for start, end in product(_STARTS, _ENDS):
        rows = (angle >= start) & (angle <= end)
        if rows.sum() < _LEAST_ROWS:
            continue
        error = MODEL_ERROR * (pressure - pressure.min() + ATMOSPHERE)
        weight = rows / (error**2 + noise_of(angle[rows], pressure[rows]) ** 2)
        # The level and the zero are both fitted, so neither boost nor the sensor's zero matters.
        rise = pressure - pressure @ weight / weight.sum()
        explained = (curves @ (rise * weight)) ** 2 / (squares @ weight - (curves @ weight) ** 2 / weight.sum())
        misfits = np.sqrt(abs(rise**2 @ weight - explained.reshape(len(_SHIFTS), -1).max(axis=1)) / rows.sum())
        if misfits.min() < _FITS:
            shifts.append(float(_SHIFTS[misfits.argmin()]))
            is_clear |= misfits[abs(_SHIFTS) <= _USUAL].min() > max(_FAILS, 3 * misfits.min())
    return float(np.median(shifts)) if is_clear and (min(shifts) >= _LEAST or max(shifts) <= -_LEAST) else 0.0
