"""Numbers with units, between text and SI. Faults are `ValueError`s that complete "<key> …"."""

import math
import re
import unicodedata
from decimal import Decimal

from cranktrain.design.display import IMPERIAL, Units, in_force
from cranktrain.design.units import (
    DENSITY,
    LENGTH,
    MASS,
    MATERIALS,
    SPEED,
    TORSIONAL_STIFFNESS,
    UNBALANCE,
    Kind,
    conversion,
)

_SPLIT = re.compile(r"([+-]?(?:\d{1,3}(?:[ '’]\d{3})+(?!\d))?[\d.,]*(?:[eE][+-]?\d{1,3})?)\s*(.*)", re.S | re.A)
_FRACTION = re.compile(r"([+-]?)(?:(\d{1,6})(?: ?- ?| ))?(\d{1,4})/(\d{1,4})(?![\d.,/]) ?(.{0,40})", re.A)
_GROUPED = r"[+-]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_SMALLEST = 1e-15
_HEAVY = 4.5
"""In kg. A heavier part is weighed in kilograms or pounds."""
_IN_THOUSANDS = (SPEED, MASS, UNBALANCE, DENSITY)
"""In their own units these often run to thousands, so that the point in "8.000" may be a separator."""


def parse(text: str, kind: Kind) -> float:
    """The SI value of a string such as "3.48 in"."""
    clean = " ".join(text.replace("−", "-").replace("–", "-").split())
    shown = f'"{clean[:40]}"'
    if kind is DENSITY and clean.lower() in MATERIALS:
        return MATERIALS[clean.lower()]
    if fraction := _FRACTION.fullmatch(_plain_fractions(clean[:101])):
        return _fraction(fraction, shown, kind)
    match = _SPLIT.fullmatch(clean) if len(clean) <= 100 else None
    if match is None or not re.search(r"\d", match[1]):
        materials = f", or one of: {', '.join(MATERIALS)}" if kind is DENSITY else ""
        raise ValueError(f'is {shown}, which is not a number with a unit. Write it like "{kind.example}"{materials}.')
    digits, unit = match.groups()
    if not unit:
        raise ValueError(f'is {shown}, without a unit. Write it like "{digits} {in_force().of(kind).unit}".')
    ratio = conversion(unit, kind)
    if ratio is None and re.match(r"[-\s]*\d*/\d|[½¼¾⅛⅜⅝⅞]|[a-z]+ \d", unit):
        raise ValueError(f'is {shown}, but must be one number with one unit, like "1.375 in", "1 3/8 in" or "20 oz".')
    if ratio is None:
        raise ValueError(
            f'must be {kind.name}, but "{unit[:40]}" is not a unit of that. Write it like "{kind.example}".'
        )
    if ratio == 1 and _may_be_thousands(digits, kind):
        raise ValueError(_two_readings(digits, "."))
    if clean.startswith(f"{digits}/") and digits.endswith("1"):
        raise ValueError(f'is {shown}, which has two readings. Put a space before the unit: "{kind.example}".')
    return rounded(number(digits) * ratio * kind.factor, kind)


def _may_be_thousands(digits: str, kind: Kind) -> bool:
    most = 3 if kind is TORSIONAL_STIFFNESS else 2 * (kind in _IN_THOUSANDS)
    found = re.fullmatch(r"([1-9]\d*)\.\d{3}", digits)
    return found is not None and len(found[1]) <= most


def _plain_fractions(text: str) -> str:
    """With "3⅝" and "3 5⁄8" as "3 5/8"."""
    spaced = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", text)
    return re.sub(r"[¼-¾⅐-⅞]", lambda sign: unicodedata.normalize("NFKC", sign[0]), spaced).replace("⁄", "/")


def _fraction(parts: re.Match[str], shown: str, kind: Kind) -> float:
    sign, whole, above, below, unit = parts.groups()
    if not 0 < int(above) < int(below):  # "35/8" is more likely "3 5/8" than 4.375.
        raise ValueError(f'is {shown}, but a fraction must be less than one. Write it like "3 5/8 in".')
    if not unit:
        like = f"{parts[0]} in" if kind is LENGTH else kind.example
        raise ValueError(f'is {shown}, without a unit. Write it like "{like}".')
    return parse(f"{sign}{int(whole or 0) + int(above) / int(below):.17f} {unit}", kind)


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
    pad = "0" if _may_be_thousands(digits, kind) else ""
    return f"{digits}{pad} {kind.unit}"


def exact_in(value: float, kind: Kind, units: Units) -> str:
    """The shortest text in `units` that `parse` reads back as `value`."""
    own = units.of(kind)
    if own is kind:
        in_kg = f"{value:.14g} kg"
        return in_kg if kind is MASS and value > _HEAVY and parse(in_kg, kind) == value else exact(value, kind)
    if kind is DENSITY and value in MATERIALS.values():
        return next(name for name, density in MATERIALS.items() if density == value)
    unit, factor = ("lb", 16 * own.factor) if kind is MASS and value > _HEAVY else (own.unit, own.factor)
    texts = (f"{float(f'{value / factor:.{digits}g}')!r}".removesuffix(".0") + f" {unit}" for digits in (12, 15, 17))
    return next((text for text in texts if parse(text, kind) == value), exact(value, kind))


def brief(value: float, kind: Kind) -> str:
    """`value` for a message."""
    return f"{value / kind.factor + 0.0:.6g} {kind.unit}"


def roughly(value: float, kind: Kind, digits: int = 3) -> str:
    """Likewise, for one that is worked out."""
    return brief(float(f"{value:.{digits}g}"), kind)


def in_mm(length: float) -> str:
    """For a message: to four digits, or to as many as give back the millimetres or inches that were typed."""
    if is_round_imperial(length, LENGTH) and abs(length) >= 1e-6:
        return brief(length, LENGTH)
    microns = round(length, 6)
    return brief(microns, LENGTH) if math.isclose(length, microns) else roughly(microns, LENGTH, 4)


def in_g_mm(unbalance: float) -> str:
    """For a message: to one decimal, or to as many digits as give back the ounces and inches that were typed."""
    return brief(unbalance, UNBALANCE) if is_round_imperial(unbalance, UNBALANCE) else f"{unbalance * 1e6:.1f} g*mm"


def is_round_imperial(value: float, kind: Kind) -> bool:
    """Whether it is a figure of a few digits in inches and ounces, or in inches and grams."""
    kinds = (units.of(kind) for units in (IMPERIAL, Units(True, False, (False, True))))
    typed = (value / each.factor for each in kinds if each is not kind)
    return value != 0 and any(math.isclose(each, float(f"{each:.6g}"), rel_tol=1e-10) for each in typed)
