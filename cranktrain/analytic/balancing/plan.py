"""Carries out a `[balance]` request."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from cranktrain.analytic.balancing.as_built import as_built, bobweights_for, residual_as_built
from cranktrain.analytic.balancing.bobweights import Bobweight, bobweights_of
from cranktrain.analytic.balancing.counterweights import counterweights, drawn, factor_of, web_planes
from cranktrain.analytic.balancing.least_vibration import quietest_factor
from cranktrain.analytic.balancing.residual import actual_factor, plane_limit, residual_of
from cranktrain.analytic.balancing.shafts import balance_shafts
from cranktrain.analytic.constant_speed import analyse_train, loads_at, samples_per_turn
from cranktrain.design.design import Design, explicit, train_of
from cranktrain.design.parts import Throw
from cranktrain.design.quantities import in_g_mm
from cranktrain.design.remarks import remarks_on
from cranktrain.design.requests import KEEP, Balance
from cranktrain.design.slips import slips_in
from cranktrain.design.train import Train
from cranktrain.errors import DesignError, check_share
from cranktrain.results.loads import IRREGULARITY, Loads
from cranktrain.results.residual import Residual
from cranktrain.signals import as_complex, peak

NO_THROW_UNBALANCE = (
    "The pins and webs count as massless. Before making these weights, give throw_unbalance in [layout], "
    "or unbalance in [[throws]]."
)


@dataclass(frozen=True)
class Plan:
    """A design with no request left."""

    design: Design
    engine: Train
    asked_factor: float | None = None
    remarks: tuple[str, ...] = ()
    request_notes: tuple[str, ...] = ()
    lacking: tuple[str, ...] = ()
    """The keys of the weights that a drawn crank would need for the factor asked, and that nobody drew."""
    irregularity: float = IRREGULARITY
    has_slips: bool = False
    """Whether one of `remarks` doubts a typed value."""

    @property
    def notes(self) -> tuple[str, ...]:
        return self.remarks + self.request_notes

    @cached_property
    def factor(self) -> float | None:
        """That of the request, or else what the listed counterweights amount to."""
        return factor_of(self.engine) if self.asked_factor is None else self.asked_factor

    @property
    def bobweights(self) -> tuple[Bobweight, ...]:
        return bobweights_for(self.engine, self.factor)

    @cached_property
    def train(self) -> Train:
        """What runs: the engine, or its crank alone, as on a balancing machine."""
        carries = self.design.carries
        if carries == "engine" or not self.engine.cylinders:
            return self.engine
        throws = tuple(throw.replace(cylinders=()) for throw in self.engine.throws)
        bare = replace(self.engine, throws=throws, cylinders=(), shafts=(), gas=(), bare_mass=self.engine.typical_mass)
        if carries != "bobweights":
            return bare
        if bare.plain_crank:  # Its webs and pins go by the index of their throw.
            return replace(bare, as_measured=(*bare.as_measured, *(each.part for each in self.bobweights)))
        pins = (
            Throw(position=b.position, angle=b.angle, unbalance=b.mass * b.radius, stroke=2 * b.radius, cylinders=())
            for b in self.bobweights
        )
        return replace(bare, throws=(*pins, *(throw for throw in throws if throw.unbalance)))

    @cached_property
    def actual_factor(self) -> float | None:
        """That of the crank as it is, or None where it has none."""
        none, full = (bobweights_of(self.engine, factor) for factor in (0, 1))
        return actual_factor(self.engine, none, full) if self.engine.cylinders else None

    @property
    def target(self) -> float:
        """The factor of the bobweights that the residual goes by."""
        return usual_factor(self.engine, Balance()) if self.asked_factor is None else self.asked_factor

    @cached_property
    def residual(self) -> Residual | None:
        """Against the factor asked. None unless the crank is drawn or in the shop, or the residual has a limit."""
        limit = plane_limit(self.engine)
        if limit is None and not self.design.in_shop:
            return None
        target, own = self.target, self.actual_factor
        hint = (
            ""
            if own is None or abs(own - target) < 5e-4
            else f"The crank has a factor of {own:.4g}, for a target of {target:.4g}."
        )
        bobweights = bobweights_of(self.engine, target)
        if (across := max((abs(each.across) * each.radius for each in bobweights), default=0)) > 1e-7:
            hint += (
                f" But the link rods amount to {in_g_mm(across)} across a pin, which no bobweight has. "
                "Weights that offset it leave that much on the machine, and run better for it."
            )
        if limit is None or self.design.in_shop:
            return residual_as_built(self.engine, bobweights, hint.strip())
        return residual_of(self.engine, bobweights, limit, hint.strip())

    @property
    def warnings(self) -> tuple[str, ...]:
        """What whoever makes these weights must know."""
        throws = self.train.throws
        massless = [f"throws[{number}]" for number, throw in enumerate(throws, 1) if not throw.unbalance]
        if self.train.crank or self.train.as_measured or not (self.train.counterweights and massless):
            return ()
        if len(massless) == len(throws):
            return (NO_THROW_UNBALANCE,)
        return (f"Unlike the others, the pin and webs count as massless at {', '.join(massless)}. Give its unbalance.",)

    def loads(self) -> Loads:
        loads = analyse_train(self.train)
        rest = loads.uncarried_moment
        line = (f"These mounts lie on one line, so they cannot carry {rest:.4g} N*m about it.",) if rest else ()
        return replace(loads, notes=self.notes + loads.notes + line, irregularity=self.irregularity)


def with_request(design: Design, **keys: Any) -> Design:
    """`design` with a `[balance]` table, in which the `keys` that are not None have these values."""
    changes = {f"balance.{key}": value for key, value in keys.items() if value is not None}
    return design.replace(changes or {"balance": design.balance or Balance()})


def plan(design: Design, irregularity: float = IRREGULARITY) -> Plan:
    check_share(irregularity, "irregularity")
    train = train_of(design)
    done = _as_it_is(design, train) if design.is_built or train.crank else _carried_out(design, train)
    slips = tuple(slips_in(design, train))
    remarks = (*design.notes_on_changes, *slips, *remarks_on(design, train))
    return replace(done, remarks=remarks, irregularity=irregularity, has_slips=bool(slips))


def _carried_out(design: Design, train: Train) -> Plan:
    if (request := design.balance) is None:
        return Plan(design, train)
    factor = requested_factor(train, request)
    weighted, notes = _weighted(train, request, factor)
    if factor is None and train.counterweights:
        notes.append("The listed counterweights are taken as the finished crank. State a factor to have more added.")
    if factor is None and request.first_order_shafts:
        usual = 0.5 if request.first_order_shafts == 1 else 0
        notes.append(f"The crank stays as it is. To cancel all of order 1, these shafts need a factor of {usual:g}.")
    elif request.first_order_shafts == 1 and any(c.offset + c.pin_offset for c in train.cylinders):
        notes.append(
            "The counterweights follow the offset pistons' true phase, so they differ a little from the bobweight."
        )

    listed = train.counterweights
    new_weights = drawn(weighted.counterweights[len(listed) :], request.section, "section")
    if listed and new_weights:
        notes.append(
            f"To reach a factor of {factor:.4g}, {len(new_weights)} counterweights are added to the "
            f"{len(listed)} that the file lists. Remove those to have all designed anew."
        )
    bare = request.webs is not None and "1" not in request.webs
    if bare:
        notes.append("No web may carry a weight, so the factor has no effect, and what turns with the crank remains.")
    # A residual is judged against the factor, which must therefore outlive the request.
    is_target = design.value_at("limits.unbalance") is not None and not bare
    is_lost = factor not in (None, usual_factor(weighted, Balance()))
    kept = Balance(factor=factor, finished=True) if is_target and is_lost else None
    done = explicit(design, balance=kept, counterweights=listed + new_weights, shafts=weighted.shafts)
    added = range(len(listed) + 1, len(done.counterweights) + 1)
    # Beside a single drawn weight, balance.section draws the rest of a crank that is not yet finished.
    is_drawn = _drawn_webs(train) >= (2 if request.section else 1)
    lacking = tuple(f"counterweights[{number}]" for number in added if is_drawn)
    return Plan(done, train_of(done), None if bare else factor, request_notes=tuple(notes), lacking=lacking)


def _as_it_is(design: Design, train: Train) -> Plan:
    """A crank that is drawn, measured or finished. The factor is a target, and only shafts are added."""
    request = design.balance or Balance()
    unused = [key for key in ("webs", "web_offset", "section") if getattr(request, key) is not None]
    if unused and not design.is_built:
        raise DesignError(
            f"balance.{unused[0]}", "has no effect, since no weight is added to a drawn [crank]. Remove it."
        )
    target = target_factor(train)
    shafts, notes = balance_shafts(as_built(train, target), request) if train.cylinders else ((), [])
    if train.cylinders and design.carries != "engine":
        notes = [f"The crank runs with {design.carries} on its pins, and without shafts or gas."]
    notes += [f"The crank is taken as it is, so balance.{key} has no effect." for key in unused[:1]]
    if design.is_built:
        kept: Balance | None = Balance(factor=target, finished=request.finished)
    else:
        kept = None if target is None else Balance(factor=target)
    done = explicit(design, balance=kept, shafts=train.shafts + shafts)
    engine = as_built(train_of(done), target)
    return Plan(done, engine, target, request_notes=tuple(notes))


def target_factor(train: Train) -> float | None:
    """That of the bobweights for a crank that gets no weights. None if it has no cylinders."""
    if not train.cylinders:
        return None
    request = train.design.balance or Balance()
    usual = usual_factor(train, request)
    if request.factor == "optimal":
        return _optimal_factor(replace(train, gas=(), crank=None, counterweights=()), request, usual)
    return request.factor if isinstance(request.factor, float) else usual


def usual_factor(train: Train, request: Balance) -> float:
    has_pair = {-1, 1} <= {item.ratio for item in train.weights() if item.shaft is not None}
    return 0.0 if request.first_order_shafts == 2 or (has_pair and not request.first_order_shafts) else 0.5


def _drawn_webs(train: Train) -> int:
    """How many drawn weights lie along the crank itself, and not on its nose or flywheel."""
    ends = [*train.main_bearings, *web_planes(train)]
    if not train.design.value_at("engine.main_bearings"):
        bore = max([train.bore, *(c.bore for c in train.cylinders)])
        ends += [throw.position + side * bore / 2 for throw in train.throws for side in (-1, 1)]
    return sum(bool(w.section or w.mesh) and min(ends) <= w.position <= max(ends) for w in train.counterweights)


def requested_factor(train: Train, request: Balance) -> float | None:
    """None where the crank is to stay as it is, or is finished and nothing is asked that bears on it."""
    unasked = request.factor is None and request.webs is None and not request.first_order_shafts
    # Drawn weights count even if they amount to no factor: adding to them would hide a wrong one.
    if request.factor == KEEP or (unasked and (_drawn_webs(train) >= 2 or factor_of(train) is not None)):
        return None
    usual = usual_factor(train, request)
    if request.factor == "optimal":
        return _optimal_factor(replace(train, gas=()), request, usual)
    return usual if request.factor is None else float(request.factor)


def _weighted(train: Train, request: Balance, factor: float | None) -> tuple[Train, list[str]]:
    if factor is not None:
        train = replace(train, counterweights=train.counterweights + counterweights(train, request, factor))
    shafts, notes = balance_shafts(train, request)
    return replace(train, shafts=train.shafts + shafts), notes


def _optimal_factor(train: Train, request: Balance, usual: float) -> float:
    """The least peak force, or else the least peak couple; `usual` if the factor changes neither.

    With a `point` in the request, it is the least vibration there.
    """
    from scipy.optimize import minimize_scalar

    if request.point is not None:
        fired = replace(train, gas=train.design.gas)
        quietest = quietest_factor(lambda factor: _weighted(fired, request, factor)[0], request.point)
        return usual if quietest is None else quietest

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
