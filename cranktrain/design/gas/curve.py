"""One cycle's pressure at any angle."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cranktrain.signals import Array

Curve = Callable[[Array], Array]
"""Gauge pressure in Pa as a function of radians after firing TDC."""
HIGHEST_PEAK = 500e5
"""In Pa: beyond any engine's."""


class Described(NamedTuple):
    curve: Curve
    note: str
    """Where it comes from."""
    in_doubt: bool = False
    """Whether the note names a flaw or a guess, by which the true pressure may be another."""


def joined(angle: Array, pressure: Array, cycle: int) -> Curve:
    """The curve through these samples of a `cycle`, whose angles are in degrees."""
    from scipy.interpolate import Akima1DInterpolator

    # Akima's curve follows a smooth peak, yet does not ring beside a step.
    closed = np.concatenate([angle[-3:] - cycle, angle, angle[:4] + cycle])
    spline = Akima1DInterpolator(closed, np.concatenate([pressure[-3:], pressure, pressure[:4]]), method="makima")
    return lambda after_tdc: np.asarray(spline((np.degrees(after_tdc) - angle[0]) % cycle + angle[0]))
