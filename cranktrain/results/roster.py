"""Like things with several figures each: a table on the screen, and a list of objects in JSON."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from cranktrain.design.units import Kind


@dataclass(frozen=True, eq=False)
class Column:
    """One figure of every row, in SI: a number, a vector, or without a `kind` a text or a plain number."""

    name: str
    values: Sequence[Any]
    kind: Kind | None = None
    heading: str = ""
    """Without it the column is not shown in tables. There, a vector shows its length."""
    typical: float = 0.0
    """As for a channel: it sets the digits shown."""
    also_as: str = ""
    """The name under which JSON has these values as a plain list too."""


@dataclass(frozen=True, eq=False)
class Roster:
    name: str
    title: str
    labels: Sequence[str]
    """Of each row in a table. A row whose label is empty is left out there."""
    columns: Sequence[Column]
    footnote: str = ""


@runtime_checkable
class _Rostered(Protocol):
    @property
    def rosters(self) -> Sequence[Roster]: ...


def rosters_of(side: object) -> Sequence[Roster]:
    """Those of a side, which need not have any."""
    return side.rosters if isinstance(side, _Rostered) else ()
