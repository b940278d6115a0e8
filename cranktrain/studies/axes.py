"""The values that one key takes in a sweep."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from cranktrain.analytic.balancing.changes import ONE_FOR_ALL, Times, value_of
from cranktrain.design import quantities, units
from cranktrain.design.design import Design
from cranktrain.design.fields import quantity
from cranktrain.design.gas.table import unmarked
from cranktrain.design.table import measure_of, steps_of, suggestion, table_at
from cranktrain.errors import CranktrainError, DesignError

MOST_POINTS = 1_000_000
_USUAL_COUNT = 5
Values = str | Iterable[float | str]


@dataclass(frozen=True)
class Axis:
    """`values` are in SI. `kind` is None for a plain number. A list of unlike entries is varied by `Times`."""

    key: str
    values: tuple[float, ...]
    kind: units.Kind | None
    base: float | None
    """The design's own value, if it states one."""


def check_point_count(count: int) -> None:
    if count > MOST_POINTS:
        raise CranktrainError(f"The sweep has {count:,} points, past the limit of {MOST_POINTS:,}. Use fewer values.")


def label_of(axes: Iterable[Axis], values: Mapping[str, float]) -> str:
    """A point's values in words."""
    return ", ".join(
        f"{axis.key} = {quantities.brief(values[axis.key], axis.kind) if axis.kind else f'{values[axis.key]:g}'}"
        for axis in axes
        if axis.key in values
    )


def _holds_whole(annotation: Any) -> bool:
    return annotation is int or any(map(_holds_whole, get_args(annotation)))


def axis_of(design: Design, key: str, values: Values) -> Axis:
    """`values` is a list, or text: "120 mm..160 mm:9", "-20%..+20%:5" or "120 mm; 136 mm"."""
    steps = steps_of(key)
    last = max(index for index, step in enumerate(steps) if isinstance(step, str))
    table, name = table_at(Design, steps[:last]), str(steps[last])
    if name not in table.model_fields:
        raise DesignError(key, f"is not a known key. {suggestion(name, table.model_fields)}")
    measure, own = measure_of(table, name), value_of(design, key)
    # A range, such as that of the speed, is no list of like things.
    entries = own if isinstance(own, tuple) and measure and not measure.pair and name == steps[-1] else ()
    if re.fullmatch(ONE_FOR_ALL, key) and len(set(entries)) == 1:
        own = entries[0]
    base = own if isinstance(own, float | int) else None
    whole = _holds_whole(table.model_fields[name].annotation)

    values = values if isinstance(values, str) else list(values)
    # Where a percentage is a value in itself, a bare 0 % means "no change" only among signed ones.
    is_share = measure is None or measure.kind is units.SHARE
    zero = "|0" * (not is_share or bool(re.search(r"[-+−][\d.,\s]+%", str(values))))

    def is_relative(entry: Any) -> bool:
        return isinstance(entry, str) and bool(re.fullmatch(rf"\s*([-+−].*{zero})\s*%\s*", entry))

    typed = re.split(r";|\.\.", values.partition(":")[0]) if isinstance(values, str) else values
    scales = bool(entries) and base is None and any(map(is_relative, typed))
    if scales and not all(map(is_relative, typed)):
        raise DesignError(key, "is a list, which a percentage scales and a value replaces. Give only one of the two.")
    base = 1.0 if scales else base

    def value(entry: Any) -> float:
        relative = is_relative(entry)
        if relative and base is None:
            raise DesignError(
                key, "has no value in the design for a percentage to start from. State one, or give values."
            )
        if relative:
            return (base or 0) * (1 + quantity(key, entry, units.SHARE, "any"))
        if measure and measure.kind is units.PRESSURE:
            entry = unmarked(entry, bool(design.value_at(f"{key.rpartition('.')[0]}.absolute")))
        if measure:
            return quantity(key, entry, measure.kind, "any")
        try:
            return quantities.parse(entry, units.SHARE) if "%" in str(entry) else quantities.number(str(entry).strip())
        except ValueError as error:
            raise DesignError(key, str(error)) from None

    if isinstance(values, str) and ".." in values:
        span, _, count = values.partition(":")
        count = re.sub(r"(?<=\d)[,_ ](?=\d{3}\b)", "", count)
        if not re.fullmatch(r"\s*([2-9]|[1-9][0-9]{1,30})?\s*", count):
            raise DesignError(key, f'has "{count}" as its number of values. Write the range like 120mm..160mm:5.')
        low, _, high = span.partition("..")
        number = int(count.strip() or _USUAL_COUNT)
        check_point_count(number)
        found = np.linspace(value(low), value(high), number).tolist()
    else:
        found = [value(entry) for entry in (values.split(";") if isinstance(values, str) else values)]
    if not found or not np.isfinite(found).all():
        raise DesignError(key, "needs at least one value, and all must be finite.")
    found = list(dict.fromkeys(map(round, found))) if whole else [float(f"{each:.14g}") for each in found]
    if scales:
        return Axis(key, tuple(map(Times, found)), units.SHARE, Times(1))
    return Axis(key, tuple(found), measure.kind if measure else None, base)
