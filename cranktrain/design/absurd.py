"""Warnings on bare numbers from Python that make no sense in SI, such as `speed=6000`."""

import math
import sys
import warnings
from collections.abc import Callable
from numbers import Real
from types import FrameType

from cranktrain.design.units import Kind

_ABSURD: dict[str, Callable[[float], bool]] = {
    # 3150 rad/s is 30,000 rpm. A round 1500 is far likelier to be rpm than to be 14,324 rpm.
    "rad/s": lambda size: size > 3150 or (size >= 1000 and size % 10 == 0),
    "m": lambda size: size > 2,
    "kg": lambda size: size > 50,
    "rad": lambda size: size > 4 * math.pi + 1e-9,
    "kg*m": lambda size: size > 5,
    "kg/m^3": lambda size: size < 100,
    "Pa": lambda size: size < 5000,
    "N/m": lambda size: size < 5000,
    "N*s/m": lambda size: size < 5,
    "m/s": lambda size: size > 2,
    "": lambda size: size > 2,
}
"""By the SI unit."""
_MEANT = {"kg/m^3": "g/cm^3"}


def is_users(frame: FrameType) -> bool:
    return str(frame.f_globals.get("__name__", "")).partition(".")[0] != "cranktrain"


def warn_if_absurd(key: str, value: object, kind: Kind, table: str = "") -> None:
    """The value stays in SI. The warning points at the user's own line. `key` counts from `table`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < abs(value) < 1e30:  # type: ignore[operator]
        return
    number = float(value)
    if f"{table}.{key}".lower().endswith("block.mass") or not (kind.si in _ABSURD and _ABSURD[kind.si](abs(number))):
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and not is_users(frame):
        level, frame = level + 1, frame.f_back
    meaning = f"{number:g} {kind.si}".strip()
    if kind.factor != 1:
        meaning += f", or {float(f'{number / kind.factor:.5g}'):,.10g} {kind.unit}"
    meant = f"{number:g} {_MEANT.get(kind.si, kind.unit)}"
    warnings.warn(
        f'{key} = {number:g} is taken in SI: {meaning}. If you meant "{meant}", write that.', stacklevel=level
    )
