"""A direction in a CAD file: the name of an axis, or three numbers."""

import math
import re
from numbers import Real
from typing import Annotated, Any

from pydantic import PlainValidator


def _direction(value: Any) -> str | tuple[float, ...]:
    if isinstance(value, str) and re.fullmatch(r"[-+]?[xyz]", name := value.strip().lower()):
        return name.lstrip("+")
    if isinstance(value, list | tuple) and len(value) == 3 and all(map(_is_number, value)) and any(value):
        return tuple(map(float, value))
    raise ValueError('must be an axis like "y" or "-x", or three plain numbers that are not all zero, like [1, 1, 0].')


def _is_number(value: Any) -> bool:
    return not isinstance(value, bool) and isinstance(value, Real) and abs(value) < 1e9  # type: ignore[operator]


Direction = Annotated[str | tuple[float, ...], PlainValidator(_direction)]


def unit_vector(direction: str | tuple[float, ...]) -> tuple[float, ...]:
    if isinstance(direction, str):
        sign = -1.0 if direction.startswith("-") else 1.0
        return tuple(sign if name == direction[-1] else 0.0 for name in "xyz")
    return tuple(each / math.hypot(*direction) for each in direction)
