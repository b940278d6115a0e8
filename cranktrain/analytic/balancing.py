"""Carries out a `[balance]` request."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cranktrain.analytic.balance_shafts import balance_shafts
from cranktrain.analytic.counterweights import counterweights, factor_of
from cranktrain.analytic.engine import analyse_train, loads_at, samples_per_turn
from cranktrain.analytic.section import face_of
from cranktrain.design.design import Design, explicit, train_of
from cranktrain.design.parts import Section, Shape, Weight
from cranktrain.design.requests import Balance
from cranktrain.design.train import Train, overlapping_bores
from cranktrain.errors import DesignError
from cranktrain.loads import Loads
from cranktrain.signals import as_complex, peak

NO_THROW_UNBALANCE = "The pins and webs count as massless. Give throw_unbalance before making these weights."


@dataclass(frozen=True)
class Bobweight:
    """What a balancing shop clamps to one throw in place of its rods and pistons, in kg."""

    position: float
    big_ends: float
    pistons: float
    small_ends: float
    factor: float

    @property
    def mass(self) -> float:
        return self.big_ends + self.factor * (self.pistons + self.small_ends)


@dataclass(frozen=True)
class Plan:
    """A design with no request left."""

    design: Design
    train: Train
    asked_factor: float | None = None
    notes: tuple[str, ...] = ()

    @cached_property
    def factor(self) -> float | None:
        """That of the request, or else what the listed counterweights amount to."""
        return factor_of(self.train) if self.asked_factor is None else self.asked_factor

    @property
    def bobweights(self) -> tuple[Bobweight, ...]:
        if self.factor is None:
            return ()
        result = []
        for index, throw in enumerate(self.train.throws):
            own = [cylinder for cylinder in self.train.cylinders if cylinder.throw == index]
            masses = (sum(getattr(c, f"{part}_mass") for c in own) for part in ("big_end", "piston", "small_end"))
            result.append(Bobweight(throw.position, *masses, factor=self.factor))  # type: ignore[misc]
        return tuple(result)

    def loads(self) -> Loads:
        loads = analyse_train(self.train)
        return replace(loads, notes=self.notes + loads.notes)


def with_request(design: Design, **keys: Any) -> Design:
    """`design` with a `[balance]` table, in which the `keys` that are not None have these values."""
    changes = {f"balance.{key}": value for key, value in keys.items() if value is not None}
    return design.replace(changes or {"balance": design.balance or Balance()})


def plan(design: Design) -> Plan:
    train, request = train_of(design), design.balance
    if request is None:
        return Plan(design, train, notes=overlapping_bores(train))
    factor = _factor(train, request)
    weighted, notes = _weighted(train, request, factor)
    if factor is None:
        notes.append("The listed counterweights are taken as the finished crank. State a factor to have more added.")
    if request.first_order_shafts == 1 and any(c.offset + c.pin_offset for c in train.cylinders):
        notes.append(
            "The counterweights follow the offset pistons' true phase, so they differ a little from the bobweight."
        )

    new_weights = _drawn(weighted.counterweights[len(train.counterweights) :], request.section, "section")
    if train.counterweights and new_weights:
        notes.append(
            f"To reach a factor of {factor:.4g}, {len(new_weights)} counterweights are added to the "
            f"{len(train.counterweights)} that the file lists. Remove those to have all designed anew."
        )
    bare = request.webs is not None and "1" not in request.webs
    if bare:
        notes.append("No web may carry a weight, so the factor has no effect, and what turns with the crank remains.")
    new_shafts = [
        shaft.replace(weights=_drawn(shaft.weights, request.shaft_section, "shaft_section"))
        for shaft in weighted.shafts[len(train.shafts) :]
    ]
    done = explicit(
        design, balance=None, counterweights=(*train.counterweights, *new_weights), shafts=(*train.shafts, *new_shafts)
    )
    return Plan(done, train_of(done), None if bare else factor, (*overlapping_bores(train), *notes))


def _factor(train: Train, request: Balance) -> float | None:
    """None where the crank is finished, and nothing is asked that bears on it."""
    if request.factor is None and request.webs is None and not request.first_order_shafts:
        inside = (w for w in train.counterweights if train.main_bearings[0] < w.position < train.main_bearings[-1])
        # Drawn weights count even if they amount to no factor: adding to them would hide a wrong one.
        if sum(bool(w.section or w.mesh) for w in inside) >= 2 or factor_of(train) is not None:
            return None
    has_pair = {-1, 1} <= {item.ratio for item in train.weights() if item.shaft is not None}
    usual = 0.0 if request.first_order_shafts == 2 or (has_pair and not request.first_order_shafts) else 0.5
    if request.factor == "optimal":
        return _optimal_factor(replace(train, gas=()), request, usual)
    return usual if request.factor is None else request.factor


def _weighted(train: Train, request: Balance, factor: float | None) -> tuple[Train, list[str]]:
    if factor is not None:
        train = replace(train, counterweights=train.counterweights + counterweights(train, request, factor))
    shafts, notes = balance_shafts(train, request)
    return replace(train, shafts=train.shafts + shafts), notes


def _optimal_factor(train: Train, request: Balance, usual: float) -> float:
    """The least peak force, or else the least peak couple; `usual` if the factor changes neither."""
    from scipy.optimize import minimize_scalar

    # Loads are linear in the factor, so their peak is convex in it.
    none, full = (loads_at(_weighted(train, request, factor)[0], samples_per_turn(train)) for factor in (0, 1))
    for start, end, scale in ((none.force, full.force, 1), (none.moment, full.moment, train.pitch)):
        base, change = as_complex(start), as_complex(end - start)
        # Pistons a few grams apart must not make a trace of force outweigh a whole couple.
        if abs(change).max() > 0.05 * train.inertia_force * scale:
            found = minimize_scalar(
                lambda factor, base=base, change=change: float(peak(base + factor * change)),
                bounds=(0, 1),
                method="bounded",
                options={"xatol": 1e-9},
            )
            return round(float(found.x), 7)
    return usual


def _drawn(weights: tuple[Weight, ...], shape: Shape | None, key: str) -> tuple[Weight, ...]:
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
