"""The crank's weights for a balance factor and a mask of webs."""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import NamedTuple

import numpy as np

from cranktrain.analytic.balancing.equivalent import offset_mass
from cranktrain.analytic.balancing.rotor import two_plane, weight_at
from cranktrain.analytic.constant_speed import unbalance_of
from cranktrain.analytic.section import face_of
from cranktrain.design.parts import Section, Shape, Weight
from cranktrain.design.requests import Balance
from cranktrain.design.train import Train
from cranktrain.errors import DesignError

NEGLIGIBLE = 1e-7
"""Of one cylinder's m_rec·r: an unbalance below this is rounding, or the margin that sizing keeps."""
_MISFIT, _SELF_BALANCED = 0.02, 1e-3
SWITCH_DOUBT = 0.3 * _SELF_BALANCED**2


@dataclass
class _Throw:
    position: float
    angle: float
    size: float
    """Its stroke over the engine's."""
    webs: list[float]
    """The planes that may carry a weight."""
    parts: list[tuple[float, complex]] = field(default_factory=list)
    """The planes and unbalances to offset."""
    overhung: bool = False
    """Such a throw may have only one web, which then leaves a couple."""


def least_unbalance(train: Train) -> float:
    return NEGLIGIBLE * train.inertia_force / train.speed**2


def web_planes(train: Train, offset: float | None = None) -> list[float]:
    """Two for each throw, from -z."""
    return [
        z + side * (offset or train.pitch / 4) for z in sorted(t.position for t in train.throws) for side in (-1, 1)
    ]


def counterweights(train: Train, request: Balance, factor: float) -> tuple[Weight, ...]:
    """The weights to add to those that the crank has."""
    mask = "11" * len(train.throws) if request.webs is None else request.webs.replace(" ", "")
    if len(mask) != 2 * len(train.throws):
        raise DesignError(
            "balance.webs", f"has {len(mask)} digits, but needs {2 * len(train.throws)}: two for each throw."
        )
    if "1" not in mask:
        return ()
    throws = _throws(train, factor, lone_shaft=request.first_order_shafts == 1)
    for index, z in enumerate(web_planes(train, request.web_offset)):
        if mask[index] == "1":
            throws[index // 2].webs.append(z)
    least = least_unbalance(train)
    return tuple(weight_at(z, u) for z, u in _cancel(throws, least, train.pitch) if abs(u) > least)


def factor_of(train: Train) -> float | None:
    """The balance factor that the listed counterweights give, if they amount to one from 0 to 2."""
    fit = fit_of(train)
    is_met = train.counterweights and fit.size > NEGLIGIBLE**2 and min(fit.margins) > 0
    return fit.along / fit.size if is_met else None


def switches(train: Train, asks_factor: bool) -> list[float]:
    """Smooth figures whose signs decide how a crank is weighted. One within `SWITCH_DOUBT` of zero decides nothing."""

    def of_halves(throws: Sequence[_Throw]) -> list[float]:
        # The sum of the two squares lies between the square of their sum and half of that.
        own = sum(size**2 for size in _pin_sums(throws, train.pitch)) - 0.75 * _SELF_BALANCED**2
        half = len(throws) // 2
        return [own, *of_halves(throws[:half]), *of_halves(throws[half:])] if half else []

    found = of_halves(_throws(train, 0, lone_shaft=False))
    return found + (fit_of(train).margins if train.counterweights and not asks_factor else [])


class Fit(NamedTuple):
    """The factor that comes nearest to the listed counterweights is `along / size`. All three are smooth."""

    size: float
    """The square of what a factor of 1 adds, in the cylinders' mean m_rec·r."""
    along: float
    missed: float
    """The square of what the nearest factor leaves, times `size`."""

    @property
    def margins(self) -> list[float]:
        """All are positive where the weights amount to a factor."""
        bounds = self.along + 1e-6 * self.size, 2 * self.size - self.along
        return [(_MISFIT * self.size) ** 2 - self.missed, *bounds]


def fit_of(train: Train) -> Fit:
    def residues(throws: Sequence[_Throw]) -> list[complex]:
        if _self_balanced(throws, train.pitch):
            return residues(throws[: len(throws) // 2]) + residues(throws[len(throws) // 2 :])
        middle, parts = fmean(t.position for t in throws), [part for throw in throws for part in throw.parts]
        return [sum(u for _, u in parts), sum((z - middle) * u for z, u in parts) / train.pitch]

    if not train.counterweights:
        return Fit(1.0, 0.0, 0.0)
    unit = fmean([c.reciprocating_mass * c.crank_radius for c in train.cylinders] or [1])
    none, full = (np.array(residues(_throws(train, factor, lone_shaft=False))) / unit for factor in (0, 1))
    size, along = (float(np.vdot(full - none, each).real) for each in (full - none, -none))
    return Fit(size, along, size * float(np.vdot(none, none).real) - along**2)


def _throws(train: Train, factor: float, lone_shaft: bool) -> list[_Throw]:
    """From -z, each with what its weights must offset, and with the listed weights that lie nearest."""
    throws = [
        _Throw(t.position, t.angle, train.throw_radius(index) / train.crank_radius, [], train.throw_parts(index))
        for index, t in enumerate(train.throws)
    ]
    for throw in throws:
        throw.overhung = not train.main_bearings[0] <= throw.position <= train.main_bearings[-1]
    for cylinder in train.cylinders:
        pin = cmath.rect(cylinder.crank_radius, cylinder.pin_angle)
        offset = pin * offset_mass(train, cylinder, factor, true_phase=lone_shaft)
        throws[cylinder.throw].parts.append((cylinder.position, offset))
    for item in train.weights():
        if item.shaft is None or (lone_shaft and item.ratio == 1):
            z = item.weight.position
            throws[int(np.argmin([abs(throw.position - z) for throw in throws]))].parts.append((z, unbalance_of(item)))
    return sorted(throws, key=lambda throw: throw.position)


def _cancel(throws: Sequence[_Throw], least: float, pitch: float) -> list[tuple[float, complex]]:
    """Planes and unbalances that offset the force and couple of `throws`."""
    if len(throws) > 1 and all(len(throw.webs) == 2 for throw in throws):
        return [weight for throw in throws for weight in _cancel([throw], least, pitch)]
    if _self_balanced(throws, pitch):
        half = len(throws) // 2
        return _cancel(throws[:half], least, pitch) + _cancel(throws[half:], least, pitch)

    force = sum(u for throw in throws for _, u in throw.parts)
    couple = sum(z * u for throw in throws for z, u in throw.parts)
    webs = sorted(z for throw in throws for z in throw.webs)
    if len(set(webs)) < 2:
        unreached = abs(couple - webs[0] * force) / pitch if webs else abs(force) + abs(couple) / pitch
        if unreached > least and not (webs and all(throw.overhung for throw in throws)):
            first, last = (f"{throws[end].position * 1e3:g}" for end in (0, -1))
            where = f"at {first}" if first == last else f"from {first} to {last}"
            raise DesignError(
                "balance.webs",
                f"leaves {'one weighted web' if webs else 'no weighted web'} for the throws {where} mm, "
                "but their force and couple need two planes. Weight another web there.",
            )
        return [(z, -force) for z in webs[:1]]
    middle = (throws[0].position + throws[-1].position) / 2
    count = sum(z < middle for z in webs)
    cut = count if 0 < count < len(webs) else len(webs) // 2
    halves = webs[:cut], webs[cut:]
    totals = two_plane(force, couple, fmean(halves[0]), fmean(halves[1]))
    return [(z, total / len(half)) for half, total in zip(halves, totals, strict=True) for z in half]


def _self_balanced(throws: Sequence[_Throw], pitch: float) -> bool:
    """Whether equal masses on these pins would cancel. Real masses, a few grams apart, must not change the answer."""
    return len(throws) > 1 and sum(_pin_sums(throws, pitch)) < _SELF_BALANCED


def _pin_sums(throws: Sequence[_Throw], pitch: float) -> tuple[float, float]:
    pins = np.array([cmath.rect(throw.size, throw.angle) for throw in throws])
    return float(abs(pins.sum())), float(abs(pins @ [throw.position for throw in throws]) / pitch)


def drawn(weights: tuple[Weight, ...], shape: Shape | None, key: str) -> tuple[Weight, ...]:
    """Each weight as `shape`, as thick as it needs to be."""
    if shape is None:
        return weights
    per_thickness = shape.density * face_of(shape).moment
    if weights and per_thickness * 10 <= max(weight.unbalance or 0 for weight in weights):
        raise DesignError(
            f"balance.{key}", "leaves next to nothing outside the web's disc. Increase height, radius or arc."
        )
    return tuple(
        w.replace(section=Section(**dict(shape), thickness=(w.unbalance or 0) / per_thickness)) for w in weights
    )
