"""The base of every table in a design, and the wording of pydantic's faults."""

import difflib
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, time
from functools import cache
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, Self, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from cranktrain.design.absurd import is_users, warn_if_absurd
from cranktrain.design.fields import Measure, Reading
from cranktrain.design.units import Kind
from cranktrain.errors import DesignError

Steps = Sequence[str | int]
_DEEPEST = 8
_BOUNDS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


class Table(BaseModel):
    """Frozen and in SI. From Python, a quantity is an SI number or a string with its unit."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        if is_users(sys._getframe(1)):
            _warn_of_absurd(type(self), (), values)
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _explain(type(self), error) from None

    # Without this mark pydantic builds nested tables through `__init__`, and drops the `Reading`.
    __init__.__pydantic_base_init__ = True  # type: ignore[attr-defined]

    if not TYPE_CHECKING:  # A type checker would take it that any attribute can be set.

        def __setattr__(self, name: str, value: Any) -> None:
            raise DesignError(name, f"cannot be changed in place. Make a copy with replace({name}=...).")

        def __delattr__(self, name: str) -> None:
            raise DesignError(name, f"cannot be removed in place. Make a copy with replace({name}=None).")

    @classmethod
    def read(cls, content: Any, reading: Reading) -> Self:
        """The table that a file's `content` describes."""
        try:
            return cls.model_validate(content, context=reading)
        except ValidationError as error:
            raise _explain(cls, error) from None

    def replace(self, changes: Mapping[str, Any] | None = None, /, **keys: Any) -> Self:
        """A checked copy with other values, such as `{"rod.length": "140 mm"}` or `speed="6000 rpm"`.

        Lists count from 1, as in `"counterweights[2].angle"`. None gives a key its default.
        """
        content: Any = self
        caller = sys._getframe(1)
        if caller.f_code.co_name == "replace" and caller.f_back and not is_users(caller):  # That of a subclass.
            caller = caller.f_back
        for key, value in {**(changes or {}), **keys}.items():
            if is_users(caller):
                _warn_of_absurd(type(self), steps_of(key), value)
            content = with_value(content, steps_of(key), value, key)
        return self if content is self else type(self)(**content)

    def stated(self) -> dict[str, Any]:
        """The keys that were given, with their values."""
        return {key: value for key, value in self if key in self.model_fields_set}

    def value_at(self, key: str) -> Any:
        """The value of a dotted key, or None where the design does not give it."""
        node: Any = self
        for step in steps_of(key):
            if isinstance(step, int):
                node = node[step] if isinstance(node, tuple) and step < len(node) else None
            else:
                node = dict(node).get(step) if isinstance(node, Table) else None
        return node


def steps_of(key: str) -> list[str | int]:
    """The names and zero-based indices along a dotted key."""
    if not re.fullmatch(r"[A-Za-z_]\w*(\.[A-Za-z_]\w*|\[[1-9]\d{0,3}\])*", key):
        raise DesignError(key, "is not a key. Write it like rod.length or counterweights[1].angle; lists count from 1.")
    return [int(step) - 1 if step.isdigit() else step for step in re.findall(r"\w+", key)]


def key_of(steps: Steps) -> str:
    return "".join(f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")


def with_value(node: Any, steps: Steps, value: Any, key: str) -> Any:
    """A copy of nested tables and lists with `value` at the end of `steps`."""
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(step, int):
        if not isinstance(node, list | tuple) or step >= len(node):
            raise DesignError(key, f"does not exist: that list has no entry {step + 1}.")
        if value is None and not rest:
            return [*node[:step], *node[step + 1 :]]
        return [with_value(item, rest, value, key) if index == step else item for index, item in enumerate(node)]
    if not isinstance(node, Table | dict | None):
        raise DesignError(key, f'does not exist: what stands before "{step}" is not a table.')
    content = node.stated() if isinstance(node, Table) else dict(node or {})
    if value is None and not rest:
        content.pop(step, None)
    else:
        # A list may have entries by default, as a throw has its one cylinder.
        is_list = isinstance(node, Table) and bool(rest) and isinstance(rest[0], int)
        content[step] = with_value((dict(node or {}) if is_list else content).get(step), rest, value, key)
    return content


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)


@cache
def measure_of(table: type[Table], name: str) -> Measure | None:
    """The kind of quantity that a key holds, if it holds one."""
    field = table.model_fields[name]
    return next((part for part in (*field.metadata, *_parts(field.annotation)) if isinstance(part, Measure)), None)


def table_at(table: type[Table], steps: Steps) -> type[Table]:
    """The type of the innermost table along `steps`."""
    for step in steps:
        if isinstance(step, str) and step in table.model_fields:
            parts = _parts(table.model_fields[step].annotation)
            table = next((part for part in parts if part in _tables(Table)), table)
    return table


def kind_at(root: type[Table], steps: Steps) -> Kind | None:
    """The kind of quantity at the end of `steps`, if one belongs there."""
    *outer, key = [step for step in steps if isinstance(step, str)] or [""]
    table = table_at(root, outer)
    measure = measure_of(table, key) if key in table.model_fields else None
    return measure.kind if measure else None


def values_in(node: Any, steps: Steps = ()) -> Iterator[tuple[Steps, Any]]:
    """Each value in nested dictionaries and lists, with the way to it."""
    if not isinstance(node, dict | list | tuple):
        yield steps, node
    elif len(steps) < _DEEPEST:
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from values_in(child, (*steps, step))


def _warn_of_absurd(root: type[Table], start: Steps, given: Any) -> None:
    """Only for what a user passes: the library's own numbers come from values that have been read."""
    for steps, value in values_in(given, start):
        if isinstance(value, Real) and (kind := kind_at(root, steps)):
            warn_if_absurd(key_of(steps), value, kind, root.__name__)


def _tables(base: type[Table]) -> list[type[Table]]:
    return [kind for child in base.__subclasses__() for kind in (child, *_tables(child))]


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the likeliest of `known`, or else all of them."""
    names = list(known)
    close = difflib.get_close_matches(word.lower()[:60], names, n=1)
    return f'Did you mean "{close[0]}"?' if close else f"Choose from: {', '.join(names)}."


def _explain(root: type[Table], error: ValidationError) -> DesignError:
    # A misspelt key also leaves the right one missing; the misspelling is the cause.
    fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    steps, kind = fault["loc"], fault["type"]
    key, table = key_of(steps), table_at(root, steps[:-1])
    if kind in ("extra_forbidden", "invalid_key"):
        key = key_of([*steps[:-1], str(steps[-1])])
        return DesignError(key, f"is not a known key. {suggestion(str(steps[-1]), table.model_fields)}")
    if kind == "missing":
        measure = measure_of(table, str(steps[-1]))
        like = f', like {steps[-1]} = "{measure.kind.example}"' if measure else ""
        return DesignError(key, f"is missing. Add it{like}.")
    if kind == "value_error":
        cause = fault["ctx"]["error"]
        inner = [cause.key] if isinstance(cause, KeyFault) else []
        return DesignError(key_of([*steps, *inner]), str(cause))
    name = next((step for step in reversed(steps) if isinstance(step, str)), "")
    need, mend = _need(fault, table, name)
    given = (
        f"has {len(fault['input'])} entries" if kind in ("too_long", "too_short") else f"is {_shown(fault['input'])}"
    )
    return DesignError(key, f"{given}, but must {need}. {mend}")


def _need(fault: ErrorDetails, table: type[Table], name: str) -> tuple[str, str]:
    """What the key `name` of `table` must be, and the mend."""
    kind, context = fault["type"], fault.get("ctx", {})
    field = table.model_fields.get(name)
    parts = [*field.metadata, *_parts(field.annotation)] if field else []
    inner = next((part for part in parts if part in _tables(Table)), None)
    if kind == "literal_error":
        words = [word for part in parts if get_origin(part) is Literal for word in get_args(part)]
        return f"be one of {', '.join(map(_shown, words))}", _choice(fault["input"], words)
    if kind.startswith(("greater_than", "less_than")):
        rules = [rule for part in parts for rule in getattr(part, "metadata", [part])]
        bounds = {sign: getattr(rule, sign) for sign in _BOUNDS for rule in rules if hasattr(rule, sign)} or context
        span = " and ".join(f"{words} {bounds[sign]:g}" for sign, words in _BOUNDS.items() if sign in bounds)
        return f"be {span}", "Choose a value in that range."
    if kind == "too_long":
        return f"have at most {context['max_length']}", "Remove some."
    if kind == "too_short":
        return f"have at least {context['min_length']}", "Add some."
    if kind == "tuple_type":
        return "be a list", "Write it in [square brackets]" + (", or as tables headed [[like this]]." if inner else ".")
    if kind in ("model_type", "model_attributes_type", "dict_type"):
        keys = f" Its keys are: {', '.join(inner.model_fields)}." if inner else ""
        return "be a table", f"Write it headed [like this], or in {{ braces }}.{keys}"
    if kind.startswith("int_") or (kind == "finite_number" and int in parts):
        return "be a whole number", "Write it like 2."
    if kind.startswith("float_") or kind == "finite_number":
        return "be a plain number", "Write it like 0.5."
    if kind.startswith("bool_"):
        return "be true or false", "Write one of the two, without quotes."
    if kind.startswith("string_"):
        return "be text", 'Write it in "quotes".'
    return "be another kind of value", "Look the key up in docs/design-file.md."


def _choice(given: Any, words: Sequence[Any]) -> str:
    close = difflib.get_close_matches(given.lower()[:60], map(str, words), n=1) if isinstance(given, str) else []
    return f'Did you mean "{close[0]}"?' if close else "Choose one of them."


def _shown(value: Any) -> str:
    """A value as a design file would have it, or its kind."""
    if isinstance(value, str):
        return '"' + "".join(char if char.isprintable() else " " for char in value[:40]) + '"'
    if isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e18):
        return str(value).lower()
    kinds = ((int, "a number"), (list | tuple, "a list"), (Mapping | Table, "a table"), (date | time, "a date or time"))
    other = "None" if value is None else f"of the type {type(value).__name__}"
    return next((words for kind, words in kinds if isinstance(value, kind)), other)


class KeyFault(ValueError):
    """Raised by a table's own check, about one of its keys."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem.encode(errors="replace").decode())  # pydantic takes no lone surrogate.
        self.key = key
