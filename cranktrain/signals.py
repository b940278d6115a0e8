"""Evenly sampled periodic curves, with time along the first axis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Phasors = NDArray[np.complexfloating[Any, Any]]

_NODES = np.arange(-3, 4)
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_NODES, increasing=True).astype(float))


def as_complex(pairs: Array) -> Phasors:
    return np.asarray(pairs[..., 0] + 1j * pairs[..., 1])


def as_pairs(values: NDArray[Any]) -> Array:
    return np.stack([values.real, values.imag], axis=-1)


def peak(curves: NDArray[Any]) -> Array:
    """The largest magnitude of each real or complex curve, between its samples as well as on them."""
    return peak_of_squares(curves.real**2 + curves.imag**2)


def peak_of_squares(squares: Array) -> Array:
    """`peak`, given the squared magnitudes."""
    square = squares.reshape(len(squares), -1)
    best = square.max(axis=0)
    rising = np.empty(square.shape, bool)
    np.greater(square[1:], square[:-1], out=rising[1:])
    rising[0] = square[0] > square[-1]
    summits = np.flatnonzero(rising & ~np.roll(rising, -1, axis=0) & (square > 0.9 * best))
    columns = summits % len(best)
    around = square.take(summits + len(best) * _NODES[:, None], mode="wrap")
    # A polynomial overshoots beside a step, so it is trusted only on a rounded summit.
    rounded = (np.diff(around, 2, axis=0)[1:4] < 0).all(axis=0)
    c = _TO_POLYNOMIAL @ around[:, rounded]
    x = np.zeros(c.shape[1])
    for _ in range(3):
        slope = c[1] + x * (2 * c[2] + x * (3 * c[3] + x * (4 * c[4] + x * (5 * c[5] + x * 6 * c[6]))))
        bend = 2 * c[2] + x * (6 * c[3] + x * (12 * c[4] + x * (20 * c[5] + x * 30 * c[6])))
        x = np.clip(x - slope / np.minimum(bend, -1e-300 - abs(slope)), -1, 1)
    summit = c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * (c[4] + x * (c[5] + x * c[6])))))
    np.maximum.at(best, columns[rounded], summit)
    return np.asarray(np.sqrt(best).reshape(squares.shape[1:]))


def swing(curves: Array) -> Array:
    """Each curve's highest value less its lowest, between the samples as well as on them."""
    low, high = curves.min(axis=0), curves.max(axis=0)
    return np.asarray(peak_of_squares(np.stack([curves - low, high - curves], axis=1) ** 2).sum(axis=0) - (high - low))


def integral(curve: Array, period: float) -> Array:
    """∫(curve - its mean) up to each sample, but for a constant: the trapezoidal rule with its end correction."""
    excess = curve - curve.mean()
    steps = np.cumsum(excess) - excess / 2 - (np.roll(excess, -1) - np.roll(excess, 1)) / 24
    return np.asarray(steps * period / len(curve))


def harmonics(curves: NDArray[Any]) -> Phasors:
    """c with curve = Σ c[k]·exp(i·k·2π·t/period). Negative k index from the end."""
    return np.fft.fft(curves, axis=0) / len(curves)


def resampled(curves: Array, count: int) -> Array:
    """Smooth `curves` at `count` samples, which are at least as many as they have."""
    spectrum = np.fft.rfft(curves, axis=0)
    if len(curves) % 2 == 0 and count > len(curves):
        spectrum[-1] /= 2
    return np.fft.irfft(spectrum, count, axis=0) * (count / len(curves))


def derivative(curves: Array, period: float) -> Array:
    """The slope of smooth `curves`, which have shape (samples, count)."""
    spectrum = np.fft.rfft(curves, axis=0)
    rate = 2j * np.pi / period * np.arange(len(spectrum))[:, None]
    return np.fft.irfft(spectrum * rate, len(curves), axis=0)
