"""Whether a trace that does not say so counts from a vacuum or from the atmosphere.

Compression follows p·Vⁿ = constant only in absolute pressure, so its shape shows where the vacuum lies.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np

from cranktrain.design.gas.gaps import from_tdc
from cranktrain.design.gas.trace import Cycle
from cranktrain.design.gas.volume import swept_share
from cranktrain.design.units import ATMOSPHERE
from cranktrain.signals import Array

_EXPONENTS = (1.2, 1.45)
CLEARANCES = 1 / (np.geomspace(5, 26, 80) - 1)
"""Over the swept volume, for compression ratios from 5 to 26."""
_TDC_ERRORS = np.array([-2.0, -1.0, 0.0, 1.0, 2.0])
_WINDOWS = tuple(product((-125, -105, -85), (-45, -28)))
"""Several, since neither the closing of the valves nor the start of the burn is known."""
MODEL_ERROR = 0.004
"""The share by which a real compression strays from a polytropic one."""
_LEAST_EXHAUST = 0.7e5
"""No cylinder empties against a lower absolute pressure, even in the mountains."""


@lru_cache(maxsize=64)
def is_absolute(traces: tuple[Cycle, ...], cycle: int, rod_ratio: float) -> bool | None:
    """One answer for all the cycles of a file: None where it stays open. `rod_ratio` is l/r."""
    answers = {_judge(trace, cycle, rod_ratio) for trace in traces} - {None}
    return answers.pop() if len(answers) == 1 else None


def _judge(trace: Cycle, cycle: int, rod_ratio: float) -> bool | None:
    angle, pressure = binned(trace, cycle)
    if np.sort(pressure)[min(2, len(pressure) - 1)] < 0.05e5:  # As absolute, this would be a vacuum.
        return False
    shape = _by_shape(angle, pressure, rod_ratio)
    exhaust = (angle >= 220) & (angle <= 320) if cycle == 720 else abs(angle) >= 150
    # Without a gas exchange, the start of the compression stands in for it.
    level = np.median(pressure[exhaust]) if exhaust.any() else pressure[:3].min()
    if level >= _LEAST_EXHAUST:
        return shape
    return False if shape is False or (shape is None and exhaust.any() and level < 0.5e5) else None


@lru_cache(maxsize=128)
def binned(trace: Cycle, cycle: int) -> tuple[Array, Array]:
    """Means over 2 deg, at rising angles about firing TDC."""
    angle = from_tdc(trace.angle, cycle)
    _, group, count = np.unique(angle // 2, return_inverse=True, return_counts=True)
    return np.bincount(group, angle) / count, np.bincount(group, trace.pressure) / count


def _by_shape(angle: Array, pressure: Array, rod_ratio: float) -> bool | None:
    """The reading that fits some window where the other clearly fails, and that fits no window clearly worse."""
    misfits = []
    for start, end in _WINDOWS:
        inside = (angle >= start) & (angle <= end)
        if inside.sum() >= 8 and pressure[inside].min() > 0:
            noise = noise_of(angle[inside], pressure[inside])
            misfits.append(
                [_misfit(angle[inside], pressure[inside] + add, noise, rod_ratio) for add in (0, ATMOSPHERE)]
            )
    if _wins([(first, second) for first, second in misfits]):
        return True
    return False if _wins([(second, first) for first, second in misfits]) else None


def _wins(misfits: Sequence[tuple[float, float]]) -> bool:
    clear = any(own < 1.5 and other > max(2, 2.5 * own) for own, other in misfits)
    return clear and not any(other < 1.5 and own > 1.25 * other + 0.1 for own, other in misfits)


def noise_of(angle: Array, pressure: Array) -> float:
    """The scatter in Pa about a smooth curve that assumes no zero."""
    degree = min(7, len(angle) // 2)
    smooth = np.polynomial.Chebyshev.fit(angle, pressure, degree)
    return float(np.sqrt(((pressure - smooth(angle)) ** 2).sum() / (len(angle) - degree - 1)))


def _misfit(angle: Array, absolute: Array, noise: float, rod_ratio: float) -> float:
    """The RMS distance from the nearest plausible polytropic curve, over what noise and the model's error explain."""
    weight = 1 / (MODEL_ERROR**2 + (noise / absolute) ** 2)
    volume = np.log(swept_share(angle + _TDC_ERRORS[:, None, None], rod_ratio) + CLEARANCES[:, None])
    volume -= (volume @ weight)[..., None] / weight.sum()
    pressure = np.log(absolute) - np.log(absolute) @ weight / weight.sum()
    exponent = np.clip(-(volume * pressure) @ weight / (volume**2 @ weight), *_EXPONENTS)
    return float(np.sqrt(((pressure + exponent[..., None] * volume) ** 2 @ weight).min() / len(angle)))
