"""Changes from a flag, `--set` or `--vary`. Each changes what it names, and nothing else.

Typed into a file, a key would bring its table's other defaults with it: counterweights with `[balance]`, and no
scatter with `[tolerances]`.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

from cranktrain.analytic.balancing.held_readings import with_readings_held
from cranktrain.analytic.balancing.plan import requested_factor, target_factor
from cranktrain.analytic.held_stiffness import with_stiffness_held
from cranktrain.design.design import Design, train_of
from cranktrain.design.requests import KEEP, Balance, Tolerances
from cranktrain.design.table import Table, steps_of, with_value
from cranktrain.errors import DesignError

_OF_THE_CRANK = [["balance", key] for key in ("factor", "webs", "web_offset", "section")]
_COUNTS = {1: "balance.first_order_shafts", 2: "balance.second_order_shafts"}
ONE_FOR_ALL = r"torsion\.stiffness|mounts\[\d+\]\.(?:stiffness|damping)"
"""The keys of the lists in which one value may stand for every entry."""
_SCALED = {"torsion.stiffness", "torsion.shear_modulus", "flywheel.stiffness"}
"""What a measured frequency overrules. The last is scaled only behind a single throw."""

Content = dict[str, Any]


class Times(float):
    """As the value of a change: the factor for each entry of the list that its key holds."""


def value_of(design: Design, key: str) -> Any:
    """As `value_at`, where one stiffness for all shafts is that of each."""
    entry = re.fullmatch(r"torsion\.stiffness\[(\d+)\]", key)
    if entry and (own := design.value_at("torsion.stiffness")) and len(own) == 1:
        return own[0] if int(entry[1]) < len(train_of(design).throws) else None
    return design.value_at(key)


def changed(design: Design, changes: Mapping[str, Any]) -> Design:
    changes = {
        key: [value * each for each in design.value_at(key)] if isinstance(value, Times) else value
        for key, value in changes.items()
    }
    result = read_with(design.stated(), changes, lambda content: Design(**content))
    return result.with_notes(*design.notes_on_changes).in_units(design.units)


def read_with(content: Content, changes: Mapping[str, Any], read: Callable[[Content], Design]) -> Design:
    """The design that `read` makes of a file's `content` with `changes`, which may be what mends that file."""
    design = _with_weights_kept(content, changes, read)
    if changes and design.value_at("torsion.first_frequency"):
        with suppress(DesignError):
            design = with_stiffness_held(read(content), design)
    return design.with_notes(*_overruled(design, changes))


def _overruled(design: Design, changes: Mapping[str, Any]) -> Iterator[str]:
    """Notes on a change of the crank's stiffness that a measured frequency undoes."""
    typed = {key.partition("[")[0] for key, value in changes.items() if value is not None}
    if design.value_at("torsion.first_frequency") and (scaled := typed & _SCALED):
        for key in sorted(scaled - ({"flywheel.stiffness"} if len(train_of(design).throws) > 1 else set())):
            yield (
                f"The crank's stiffness is scaled to torsion.first_frequency, so the size of {key} has no effect. "
                "Remove torsion.first_frequency to use it as it is."
            )


def _with_weights_kept(content: Content, changes: Mapping[str, Any], read: Callable[[Content], Design]) -> Design:
    before = content
    for key, value in sorted(changes.items(), key=lambda change: len(steps_of(change[0]))):
        if value is not None or content.get(str(steps_of(key)[0])) is not None:  # Removing a key adds no table.
            content = with_value(_spread(content, key, read), steps_of(key), value, key)
    if _COUNTS[2] in changes and "balance.stagger" not in changes and changes[_COUNTS[2]] not in (2, "2"):
        content = with_value(content, ["balance", "stagger"], None, "balance.stagger")
    design = read(content)
    if design.sizing_only or design.rotor_only:
        return design

    if "tolerances" not in changes and not _states_bounds(before.get("tolerances")):
        design = _with_typical_bounds(design, changes)
    if design.crank or design.is_built:
        return _with_crank_as_it_is(design, changes, before, read)
    request = design.balance
    if request is None or "balance" in changes:
        return design
    if before.get("balance") is None or _is_finished(before, read):
        design = _with_crank_kept(design, request, changes)
    elif not request.first_order_shafts and any(key == _COUNTS[1] or key.startswith("shafts") for key in changes):
        design = _with_factor_kept(design, request, before, read)
    return _without_replaced_shafts(design, changes)


def _spread(content: Content, key: str, read: Callable[[Content], Design]) -> Content:
    """With a list in place of one value for all, where `key` names an entry of it."""
    if not (entry := re.fullmatch(rf"({ONE_FOR_ALL})\[\d+\]", key)):
        return content
    node: Any = content
    for step in steps_of(entry[1]):
        try:
            node = node.stated()[step] if isinstance(node, Table) and isinstance(step, str) else node[step]
        except (LookupError, TypeError):
            return content
    values = list(node) if isinstance(node, list | tuple) else [node]
    if node is None or len(values) != 1:
        return content
    count = len(train_of(read(content)).throws) - 1 if key.startswith("torsion") else 3
    return dict(with_value(content, steps_of(entry[1]), values * max(count, 1), key))


def _with_crank_as_it_is(
    design: Design, changes: Mapping[str, Any], before: Content, read: Callable[[Content], Design]
) -> Design:
    """A crank that is drawn or built does not follow a change, and its target does not rise for want of shafts."""
    request = design.balance or Balance()
    if design.balance and "balance" not in changes:
        design = _without_replaced_shafts(design, changes)
    of_shafts = any(key == _COUNTS[1] or key.startswith("shafts") for key in changes)
    if not (of_shafts or (changes and (design.measured or design.knife_edge))):
        return design
    try:
        earlier = read(before)
        was = target_factor(train_of(earlier))
    except DesignError:  # The changes mend the file, so they are part of it.
        return design
    is_usual = request.factor is None and earlier.value_at("balance.factor") is None
    if of_shafts and is_usual and was == 0 and not request.first_order_shafts:
        design = design.replace({"balance.factor": 0})
    return with_readings_held(earlier, design)


def _states_bounds(table: Tolerances | Content | None) -> bool:
    return table.states_bounds if isinstance(table, Tolerances) else bool(set(table or ()) - {"distribution"})


def _with_typical_bounds(design: Design, changes: Mapping[str, Any]) -> Design:
    named = [key for key, value in changes.items() if key.startswith("tolerances.") and value is not None]
    if not named:
        return design
    kept = {key: design.value_at(key) for key in (*named, "tolerances.distribution")}
    typical = design.replace({"tolerances": train_of(design).typical_tolerances} | kept)
    return typical.with_notes("The design states no tolerances, so those that are not set are typical ones.")


def _is_finished(content: Content, read: Callable[[Content], Design]) -> bool:
    """Whether the crank gets no weights as the file stands. It must not get any for a change to something else."""
    if not content.get("counterweights"):
        return False
    try:
        design = read(content)
        return design.balance is not None and requested_factor(train_of(design), design.balance) is None
    except DesignError:
        return False


def _with_crank_kept(design: Design, request: Balance, changes: Mapping[str, Any]) -> Design:
    if request.factor is not None or any(steps_of(key)[:2] in _OF_THE_CRANK for key in changes):
        return design
    return design.replace({"balance.factor": KEEP})


def _with_factor_kept(design: Design, request: Balance, before: Content, read: Callable[[Content], Design]) -> Design:
    """The usual factor is 0 beside a pair of first-order shafts, and must not rise when they are switched off."""
    try:
        earlier = read(before)
        was_zero = requested_factor(train_of(earlier), earlier.balance or Balance()) == 0
    except DesignError:
        was_zero = str(dict(before["balance"]).get("first_order_shafts")) == "2"
    was_usual = request.factor is None and dict(before["balance"]).get("factor") is None
    return design.replace({"balance.factor": 0}) if was_zero and was_usual else design


def _without_replaced_shafts(design: Design, changes: Mapping[str, Any]) -> Design:
    orders = [order for order, key in _COUNTS.items() if changes.get(key) is not None]
    notes = [
        f"{_COUNTS[order]} = {design.value_at(_COUNTS[order])} replaces the listed {', '.join(keys)}."
        for order in orders
        if (keys := [f"shafts[{n}]" for n, shaft in enumerate(design.shafts, 1) if abs(shaft.ratio) == order])
    ]
    if not notes:
        return design
    return design.replace(shafts=[s for s in design.shafts if abs(s.ratio) not in orders]).with_notes(*notes)
