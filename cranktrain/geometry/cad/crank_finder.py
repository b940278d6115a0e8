"""The crank in a body: its axis, journals and pins, with the thinner end in front."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cranktrain.design.drawing import Seat
from cranktrain.geometry.cad.body import CadBody
from cranktrain.geometry.cad.crank_seats import OpenStroke, Seats, find_seats
from cranktrain.geometry.cad.cylinder_fit import AxisFinder
from cranktrain.geometry.cad.profile import Profile, profile_of
from cranktrain.geometry.cad.surface import Frame, Surface
from cranktrain.signals import Array

_WIDEST_SPLIT = math.radians(75)
_SAME_RADIUS = 1e-4
"""Of the stroke: pins whose radii differ by less are taken as alike."""


@dataclass(frozen=True, eq=False)
class FoundCrank:
    """Seats are in `frame`, which is the engine's."""

    frame: Frame
    stroke: float
    throws: tuple[tuple[Seat, ...], ...]
    journals: tuple[Seat, ...]
    """Each as long as it is drawn. An overhung crank may have only one."""
    off_axis: float
    """How far the axis may lie from the true one."""
    has_pins: bool
    """Otherwise it has bores for them, or for some."""
    ends_alike: bool = False
    other_strokes: tuple[float, ...] = ()
    """Those of pins that are passed over."""
    spares: tuple[Seat, ...] = ()
    """The seats beyond the end journals that could as well be those."""

    @property
    def pins(self) -> list[Seat]:
        return [pin for throw in self.throws for pin in throw]

    @property
    def is_whole(self) -> bool:
        """It has its pins, and a journal at either end."""
        return self.has_pins and self.journals[0].low < self.pins[0].low < self.pins[-1].high < self.journals[-1].high

    def flipped(self) -> "FoundCrank":
        def turned(seats: Sequence[Seat]) -> tuple[Seat, ...]:
            return tuple(replace(seat, low=-seat.high, high=-seat.low, angle=-seat.angle) for seat in seats[::-1])

        frame = Frame(self.frame.origin, self.frame.axes * [[1], [-1], [-1]])
        throws = tuple(turned(throw) for throw in self.throws[::-1])
        journals, spares = turned(self.journals), turned(self.spares)
        return replace(self, frame=frame, throws=throws, journals=journals, spares=spares).squared()

    def mirrored(self) -> "FoundCrank":
        throws = tuple(tuple(replace(pin, angle=_wrapped(-pin.angle)) for pin in throw) for throw in self.throws)
        return replace(self, frame=Frame(self.frame.origin, self.frame.axes * [[1], [-1], [1]]), throws=throws)

    def squared(self) -> "FoundCrank":
        """With z = 0 midway between the first and last throw, and pin 1 toward +x."""
        middle = float(np.mean([np.mean([pin.position for pin in self.throws[end]]) for end in (0, -1)]))
        angle, origin = self.pins[0].angle, self.frame.point(0j, middle)
        frame = Frame.along(origin, self.frame.axes[2], self.frame.point(cmath.rect(1, angle), middle) - origin)
        throws = tuple(
            tuple(replace(p, low=p.low - middle, high=p.high - middle, angle=_wrapped(p.angle - angle)) for p in throw)
            for throw in self.throws
        )
        journals, spares = (
            tuple(Seat(seat.low - middle, seat.high - middle, seat.diameter) for seat in seats)
            for seats in (self.journals, self.spares)
        )
        return replace(self, frame=frame, throws=throws, journals=journals, spares=spares)


def find_crank(body: CadBody, directions: Sequence[Array], stroke: float | None = None) -> FoundCrank | None:
    """Raises `OpenStroke` for a crank whose pins cannot be told without `stroke`."""
    unsure = None
    for direction in directions[:2]:
        frame = Frame.along(body.bulk.centre, direction)
        surface = frame.surface(body.vertices, body.faces)
        profile = profile_of(surface)
        try:
            seats = find_seats(profile, stroke)
        except OpenStroke as fault:
            unsure = unsure or fault
            continue
        if seats:
            return _thin_end_first(_measured(body, surface, frame, seats), body, _end_sizes(profile, seats))
    if unsure:
        raise unsure
    return None


def _measured(body: CadBody, surface: Surface, rough: Frame, seats: Seats) -> FoundCrank:
    finder = AxisFinder(surface, body.cylinders, rough)
    axis = finder.line(seats.journals)
    origin = rough.point(axis.at(0), 0)
    frame = Frame.along(origin, rough.point(axis.at(1), 1) - origin, rough.axes[0])
    pins, radii = [], []
    for run in seats.pins:
        bores = [bore for bore in seats.bores if bore.centre == run.centre]
        drawn = min(bores, key=lambda bore: abs(bore.position - run.position), default=run)
        line = finder.line([drawn], axis.slope)
        x, y, _ = frame.local(rough.point(line.at(drawn.position), drawn.position))
        pins.append(Seat(run.low, run.high, 2 * line.radii[0], math.atan2(y, x)))
        radii.append(math.hypot(x, y))
    journals = tuple(Seat(run.low, run.high, 2 * r) for run, r in zip(seats.journals, axis.radii, strict=True))
    stroke = 2 * float(np.median(radii))
    for index, radius in enumerate(radii):
        if abs(radius - stroke / 2) > _SAME_RADIUS * stroke + axis.doubt:
            pins[index] = replace(pins[index], beyond=radius - stroke / 2)
    found = FoundCrank(frame, stroke, _throws(pins, journals), journals, axis.doubt, not seats.bores)
    spares = tuple(Seat(run.low, run.high, 2 * run.radius) for run in seats.spares)
    return replace(found, other_strokes=seats.other_strokes, spares=spares).squared()


def _throws(pins: Sequence[Seat], journals: Sequence[Seat]) -> tuple[tuple[Seat, ...], ...]:
    """Two pins with no journal between them are one split pin, unless a web carries them far apart."""
    throws: list[tuple[Seat, ...]] = []
    for pin in pins:
        if throws and len(throws[-1]) == 1:
            last = throws[-1][0]
            apart = abs(math.remainder(pin.angle - last.angle, math.tau))
            widest = math.radians(125) if pin.low - last.high < 0.1 * (pin.high - pin.low) else _WIDEST_SPLIT
            if 0.01 < apart < widest and not any(last.position < seat.position < pin.position for seat in journals):
                throws[-1] += (pin,)
                continue
        throws.append((pin,))
    return tuple(throws)


def _end_sizes(profile: Profile, seats: Seats) -> tuple[float, float]:
    """The mean section of the outer half of what stands out from the first and the last web."""
    runs = sorted(seats.journals + seats.pins, key=lambda run: run.position)
    first_web = min(run.high for run in runs)
    last_web = max(run.low for run in runs)
    if len(seats.journals) > 1 and runs[1] in seats.journals and runs[0] in seats.journals:
        first_web = runs[1].high
    if len(seats.journals) > 1 and runs[-2] in seats.journals and runs[-1] in seats.journals:
        last_web = runs[-2].low
    borders = profile.borders
    filled = np.r_[0, np.cumsum(profile.areas * np.diff(borders))]

    def size(end: float, web: float, run_radius: float) -> float:
        if abs(web - end) < 1e-3 * run_radius:
            return math.pi * run_radius**2
        return float(np.diff(np.interp([end, (end + web) / 2], borders, filled))[0] / ((web - end) / 2))

    return size(borders[0], first_web, runs[0].radius), size(borders[-1], last_web, runs[-1].radius)


def _thin_end_first(crank: FoundCrank, body: CadBody, sizes: tuple[float, float]) -> FoundCrank:
    """Where the ends are alike, the first difference in the crank's own figures decides, and never the file's axes."""
    other = crank.flipped()
    if abs(sizes[0] - sizes[1]) > 0.02 * max(sizes):
        return crank if sizes[0] < sizes[1] else other
    for one, two in zip(_marks(crank, body), _marks(other, body), strict=True):
        if abs(one - two) > 1e-4:
            return replace(crank if one < two else other, ends_alike=True)
    return replace(crank, ends_alike=True)


def _marks(crank: FoundCrank, body: CadBody) -> list[float]:
    """Figures without a unit, the coarsest first."""
    front = float(((body.vertices - crank.frame.origin) @ crank.frame.axes[2]).min())
    x, y, z = crank.frame.local(body.bulk.centre) / crank.stroke
    inertia = crank.frame.axes @ body.bulk.inertia @ crank.frame.axes.T / np.trace(body.bulk.inertia)
    angles = [_wrapped(pin.angle + 0.01) / 30 for pin in crank.pins]
    places = [seat.position / crank.stroke / 100 for seat in (*crank.pins, *crank.journals)]
    return [front / crank.stroke / 30, *angles, *places, -z, x, y, inertia[0, 2], inertia[1, 2], inertia[0, 1]]


def _wrapped(angle: float) -> float:
    """From 0 to a full turn. What falls short of one by rounding alone is 0."""
    angle %= math.tau
    return 0.0 if angle > math.tau - 1e-4 else angle
