"""A curve or a figure that knows its name, unit and scale, and where it is shown."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from cranktrain import signals
from cranktrain.design.units import Kind
from cranktrain.signals import Array


@dataclass(frozen=True)
class Plate:
    """One picture. `name` is its kind in `figure`, and `section` its heading in the report."""

    name: str
    section: str
    caption: str
    columns: int = 2
    residuals: bool = False
    """Whether the simulated curves are marked on it, with their differences below."""
    fired_only: bool = False
    """Whether the report leaves it out for an engine that is not fired."""


@dataclass(frozen=True)
class Chart:
    """One panel of a plate: curves against the crank angle, their amplitudes by order, or the path of a vector."""

    plate: Plate
    title: str
    kind: Literal["curves", "orders", "path"] = "curves"


@dataclass(frozen=True)
class Line:
    """A channel's place on a chart. A vector shows one `component`, all if they have names, or else its length."""

    chart: Chart
    label: str = ""
    style: Literal["plain", "bold", "dashed", "with mean"] = "plain"
    component: int | None = None


@dataclass(frozen=True)
class Listing:
    """A table of readings."""

    title: str
    footnote: str = ""


@dataclass(frozen=True, eq=False)
class Channel:
    """A curve over one period, in SI. `samples` is (angle,) or, for a vector, (angle, component)."""

    name: str
    samples: Array
    kind: Kind
    scale: float | None = None
    """What a difference between the two sides is measured against. Without it the sides are not compared."""
    typical: float = 0.0
    """A size that such a curve has before anything cancels. It sets the digits shown, and an axis's least height."""
    lines: tuple[Line, ...] = ()
    components: tuple[str, ...] = ()
    listed_as: str = ""
    """Its row in the table of peaks and orders, if it has one."""
    stride: int = 1
    """Samples to one degree of crank angle."""

    @property
    def unit(self) -> str:
        return self.kind.si

    @property
    def values(self) -> Array:
        """At every degree."""
        return self.samples[:: self.stride]

    @cached_property
    def peak(self) -> float:
        """The largest length, between the samples as well as on them."""
        return float(signals.peak_of_squares((self.samples**2).reshape(len(self.samples), -1).sum(axis=1)))

    def split(self) -> list["Channel"]:
        """A channel for each component that has a name, or else itself."""
        named = enumerate(self.components)
        return [replace(self, name=name, samples=self.samples[:, i], components=()) for i, name in named] or [self]

    def amplitudes(self, count: int) -> Array:
        """(harmonic, part) of harmonics 1 to `count`. A plane vector has a forward and a backward part."""
        if self.samples.ndim == 1:
            return np.asarray(2 * abs(signals.harmonics(self.samples)[1 : count + 1, None]))
        found = abs(signals.harmonics(signals.as_complex(self.samples)))
        return np.column_stack([found[1 : count + 1], found[: -count - 1 : -1]])


@dataclass(frozen=True)
class Reading:
    """One figure, in SI. A key of `[limits]` bounds the reading that has its name."""

    name: str
    value: float
    kind: Kind
    listing: Listing | None = None
    typical: float = 0.0
    """As for a channel. Without it, five digits are shown."""
    position: float | None = None
    trace: float = 0.0
    """The most that rounding leaves of a value that cancels exactly."""
    mend: str = ""
    """What to do if it exceeds its limit."""
