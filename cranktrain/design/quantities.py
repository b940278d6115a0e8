"""Numbers with units, between text and SI. Faults are `ValueError`s that complete "<key> …"."""

import math
import re
from decimal import Decimal

from cranktrain.design.units import DENSITY, MASS, MATERIALS, SPEED, UNBALANCE, Kind, conversion

_SPLIT = re.compile(r"([+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d))?[\d.,]*(?:[eE][+-]?\d{1,3})?)\s*(.*)", re.S | re.A)
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_SMALLEST = 1e-15
_IN_THOUSANDS = (SPEED, MASS, UNBALANCE, DENSITY)
"""In their own units these often run to thousands, so that the point in "8.000" may be a separator."""
_POINTED = r"[1-9]\d?\.\d{3}"


def parse(text: str, kind: Kind) -> float:
    """The SI value of a string such as "3.48 in"."""
    clean = " ".join(text.replace("−", "-").replace("–", "-").split())
    shown = f'"{clean[:40]}"'
    if kind is DENSITY and clean.lower() in MATERIALS:
        return MATERIALS[clean.lower()]
    match = _SPLIT.fullmatch(clean) if len(clean) <= 100 else None
    if match is None or not re.search(r"\d", match[1]):
        materials = f", or one of: {', '.join(MATERIALS)}" if kind is DENSITY else ""
        raise ValueError(f'is {shown}, which is not a number with a unit. Write it like "{kind.example}"{materials}.')
    digits, unit = match.groups()
    if not unit:
        raise ValueError(f'is {shown}, without a unit. Write it like "{digits} {kind.unit}".')
    ratio = conversion(unit, kind)
    if ratio is None and re.match(r"[-\s]*\d*/\d|[½¼¾⅛⅜⅝⅞]|[a-z]+ \d", unit):
        raise ValueError(f'is {shown}, but must be one decimal number with one unit, like "1.375 in" or "20 oz".')
    if ratio is None:
        raise ValueError(
            f'must be {kind.name}, but "{unit[:40]}" is not a unit of that. Write it like "{kind.example}".'
        )
    if kind in _IN_THOUSANDS and re.fullmatch(_POINTED, digits) and ratio == 1:
        raise ValueError(_two_readings(digits, "."))
    if clean.startswith(f"{digits}/") and digits.endswith("1"):
        raise ValueError(f'is {shown}, which has two readings. Put a space before the unit: "{kind.example}".')
    return rounded(number(digits) * ratio * kind.factor, kind)


def number(digits: str) -> float:
    """The value of a number with a decimal point or comma, unless it has two readings."""
    text = re.sub(r"[ '’]", "", digits)
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(_two_readings(text, ","))
    for group, point in (",.", ".,"):
        whole, _, fraction = text.partition(point)
        if re.fullmatch(_GROUPED.format(re.escape(group)), whole) and (fraction or whole.count(group) > 1):
            text = f"{whole.replace(group, '')}.{fraction}"
            break
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f'has "{digits[:40]}", which is not a number. Write it like 1234.5.') from None


def _two_readings(digits: str, mark: str) -> str:
    whole, decimal = digits.replace(mark, ""), digits.replace(mark, ".")
    return f'has "{digits}", which has two readings. Write {whole} or {decimal}0.'


def rounded(value: float, kind: Kind) -> float:
    """`value` cut to the 14 digits that a file holds, so that saving and loading change nothing."""
    if not math.isfinite(value):
        raise ValueError(f'is not a finite number. Write it like "{kind.example}".')
    if abs(value) > kind.largest:
        raise ValueError(f"is {brief(value, kind)}, past the limit of {brief(kind.largest, kind)}. Check the unit.")
    if abs(value) < _SMALLEST:
        return 0.0
    return float(Decimal(f"{value / kind.factor:.14g}") * Decimal(repr(kind.factor)))


def exact(value: float, kind: Kind) -> str:
    """The text that `parse` reads back as `value`."""
    digits = f"{value / kind.factor:.14g}"
    # One more zero keeps a speed such as 4.125 rpm from looking like 4125 rpm.
    pad = "0" if kind in _IN_THOUSANDS and re.fullmatch(_POINTED, digits) else ""
    return f"{digits}{pad} {kind.unit}"


def brief(value: float, kind: Kind) -> str:
    """`value` for a message."""
    return f"{value / kind.factor + 0.0:.6g} {kind.unit}"
