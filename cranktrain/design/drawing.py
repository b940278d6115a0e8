"""What is read off a part in a CAD file: plain data in SI, for a density of 1. Both calculations start from it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cranktrain.signals import Array, Phasors


@dataclass(frozen=True, eq=False)
class Bulk:
    volume: float
    centre: Array
    inertia: Array
    """The tensor about `centre`, for a density of 1."""

    @property
    def polar(self) -> float:
        """Its inertia about the z axis, for a density of 1."""
        return float(self.inertia[2, 2] + self.volume * (self.centre[:2] ** 2).sum())


@dataclass(frozen=True, eq=False)
class Slab:
    """A part's metal from z = `low` to `high`: the outer boundary of each piece, as corners x + i·y."""

    low: float
    high: float
    outlines: tuple[Phasors, ...]


@dataclass(frozen=True)
class Seat:
    """A main journal or a crank pin. It runs along z from one web's face, or its own end, to the next."""

    low: float
    high: float
    diameter: float
    angle: float = 0.0
    """Where a pin points at θ = 0."""
    beyond: float = 0.0
    """How much further from the axis a pin lies than half the crank's stroke."""

    @property
    def position(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class PlacedPiston:
    """One that an assembly shows over a crank pin."""

    position: float
    bank: float
    """From pin 1, as that stands in the file."""
    offset: float
    diameter: float
    volume: float


def odd_journals(journals: Sequence[Seat]) -> list[Seat]:
    """The inner ones that are unlike both end journals, and so may be drums that run in no bearing."""
    ends = journals[0], journals[-1]
    return [seat for seat in journals[1:-1] if all(abs(seat.diameter / end.diameter - 1) > 0.02 for end in ends)]


@dataclass(frozen=True, eq=False)
class Drawing:
    """One part, in the frame that its kind has."""

    name: str
    bulk: Bulk
    vertices: Array
    faces: NDArray[np.int64]
    """A closed surface, with its normals outward."""
    notes: tuple[str, ...]
    holds: frozenset[str] = field(default=frozenset(), kw_only=True)
    """Which of "rings", "clips" and "shells" are among its bodies."""


@dataclass(frozen=True, eq=False)
class CrankDrawing(Drawing):
    """In the engine's frame: z = 0 lies midway between the first and last throw, and pin 1 points to +x."""

    stroke: float
    throws: tuple[tuple[Seat, ...], ...]
    """The pins of each throw, all from -z. A split pin is two."""
    journals: tuple[Seat, ...]
    spans: tuple[Bulk, ...]
    """The solid, cut at the middle of every journal but the first and the last."""
    webs: tuple[Slab, ...]
    """The metal between the first and last journal, and of any overhung throw, that is neither journal nor pin."""
    doubt: float
    """By how much the unbalance in the plane of an end bearing may be off, for a density of 1. Zero if it is exact."""
    bearings_assumed: bool = False
    """Whether a plain shaft left open where bearings sit, so that typed ones may lie anywhere."""
    ends: tuple[float, float] = (0.0, 0.0)
    """The inertia about the axis of what lies in front of the throws' journals, and behind them."""
    pistons: tuple[PlacedPiston, ...] = field(default=(), kw_only=True)
    rods: tuple[tuple[float, float], ...] = field(default=(), kw_only=True)
    """The length and volume of each that its file shows on a pin."""


@dataclass(frozen=True, eq=False)
class RodDrawing(Drawing):
    """The big end's centre is the origin, its bore runs along z, and the small end lies along +x."""

    length: float
    thickness: float
    big_end_radius: float
    """Of the smallest circle about the big end's centre that holds its cap."""
    shank_width: float
    bores: tuple[float, float] = (0.0, 0.0)
    """The diameters of the big and the small end."""
    holes: tuple[complex, ...] = ()
    """The centres of the bores round its big end, as a master rod has for its knuckle pins."""


@dataclass(frozen=True, eq=False)
class PistonDrawing(Drawing):
    """The wrist pin's centre is the origin, it runs along z, and the crown lies toward +x."""

    diameter: float
    skirt_length: float
    pin_offset: float
    """Of the wrist pin from the piston's axis, toward +y."""
    slabs: tuple[Slab, ...]
    pin_diameter: float = 0.0
    pin_bore: float = 0.0
    """That of its bosses, or of a hollow pin that is drawn with it. Its wrist pin is no thinner."""
    has_pin: bool = False
    """Whether metal lies about the wrist pin's axis between the bosses."""
