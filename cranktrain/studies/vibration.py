"""An engine over its `speed_range`: curves against speed, resonances, and the worst speed simulated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from cranktrain.analytic.balancing.plan import Plan, plan
from cranktrain.design.design import Design
from cranktrain.design.gas.pressure import gas_speeds, pressure_of, pressures_over
from cranktrain.design.quantities import brief
from cranktrain.design.slips import TAKEN_AS_TYPED
from cranktrain.design.train import Train
from cranktrain.design.units import SPEED
from cranktrain.errors import CranktrainError, DesignError
from cranktrain.notebook import Tabular
from cranktrain.progress import Progress
from cranktrain.results.finding import Finding
from cranktrain.results.limits import LimitCheck, unjudged_limits
from cranktrain.results.verdict import State, Verdict, overall
from cranktrain.signals import Array
from cranktrain.studies.campbell import Campbell, Crossing, campbell, orders_in
from cranktrain.studies.peak_search import with_peaks
from cranktrain.studies.speed_scans import SCANS, Quantity, Scan
from cranktrain.validation.analyses import (
    RESIDUAL_LIMITS,
    AnalysisModule,
    in_closed_form,
    on_gas,
    picked,
    without_engine,
)
from cranktrain.validation.pairing import TOLERANCE, Bench
from cranktrain.validation.validate import bench_for, solvers_for

MOST_SPEEDS = 5000
_LEAST_SPEEDS = 60
"""The search for peaks starts from at least this many, however few are asked for."""


@dataclass(frozen=True, eq=False)
class SpeedCurve:
    """`values` are NaN where the engine stalls."""

    quantity: Quantity
    values: Array
    peak: float | None
    peak_speed: float | None


@dataclass(frozen=True)
class Resonance(Crossing):
    sentence: str


@dataclass(frozen=True, eq=False)
class Worst:
    """An analysis at the speed where what the limit `key` bounds is highest."""

    key: str
    speed: float
    finding: Finding[Any]

    @property
    def limits(self) -> tuple[LimitCheck, ...]:
        return tuple(check for check in self.finding.limits if check.name == self.key)

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        # The analysis that every design has is here only for its limits, each at a speed of its own.
        found: Sequence[Verdict] = (
            self.finding.verdicts
            if self.finding.title
            else [Verdict("Limits", State.of(check.ok), str(check)) for check in self.limits]
        )
        if not self.finding.title and self.key == "mount":
            found = (*found, *(each for each in self.finding.own_verdicts if each.topic == "Mounts"))
        where = f"at {_rpm(self.speed)}, "
        return tuple(
            v if v.state is State.NOT_JUDGED or " rpm" in v.sentence else replace(v, sentence=where + v.sentence)
            for v in found
        )


@dataclass(frozen=True, eq=False)
class Response:
    """One analysis over the range. `speeds` rise, and lie closer around each peak."""

    speeds: Array
    curves: tuple[SpeedCurve, ...]
    campbell: Campbell
    resonances: tuple[Resonance, ...]
    worst: tuple[Worst, ...]


@dataclass(frozen=True, eq=False)
class Vibration(Tabular):
    """`responses` has each analysis by name, and `orders` those that this engine has."""

    design: Design
    orders: tuple[float, ...]
    responses: dict[str, Response]
    gas_estimated: bool
    notes: tuple[str, ...]
    omitted: tuple[str, ...]
    on_residual: tuple[Verdict, ...] = ()
    """Where the design states a limit for it."""

    def __repr__(self) -> str:
        return f"Vibration(name={self.design.name!r}, ok={self.ok}, analyses={list(self.responses)})"

    @property
    def resonances(self) -> tuple[Resonance, ...]:
        return tuple(each for response in self.responses.values() for each in response.resonances)

    @cached_property
    def verdicts(self) -> tuple[Verdict, ...]:
        found = (verdict for each in self.responses.values() for worst in each.worst for verdict in worst.verdicts)
        rest = ", ".join(self.omitted)
        scope = Verdict("Scope", State.NOT_JUDGED, f"this study leaves out {rest}", omits=rest)
        examined = (worst for each in self.responses.values() for worst in each.worst)
        judged = {*RESIDUAL_LIMITS, *(worst.key for worst in examined if worst.key in worst.finding.judged)}
        is_partial = any(each.NAME not in self.responses for each in picked(self.design)[1:])
        reason = "the analysis for that is left out" if is_partial else "it has no such figure over speed_range"
        unjudged = unjudged_limits(self.design.limits, judged, reason)
        ranked = sorted(found, key=lambda verdict: verdict.topic != "Agreement")
        gas = on_gas(self.design, self.design.speed_range)
        return (*ranked, *self.on_residual, *unjudged, *without_engine(self.design), *gas, scope)

    @property
    def verdict(self) -> Verdict:
        return overall(self.verdicts)

    @property
    def ok(self) -> bool:
        return self.verdict.ok

    @property
    def exit_code(self) -> int:
        return 0 if self.ok else 1 if self.verdict.state is State.FAIL else 2


def vibration_study(design: Design, count: int, solver: str | None, only: str | None) -> Vibration:
    """Without a `solver`, nothing is simulated."""
    if not (isinstance(count, int) and 2 <= count <= MOST_SPEEDS):
        raise CranktrainError(f"speeds is {count}, but must be a whole number from 2 to {MOST_SPEEDS}.")
    planned = plan(design)
    train, ends = planned.train, range_of(planned.train)
    kinks = [speed for speed in gas_speeds(train) if ends[0] < speed < ends[1]]
    modules = in_closed_form(design, only)
    solvers, passed_over = solvers_for(solver) if solver else ((), ())
    bench = bench_for(planned, solvers, TOLERANCE) if solvers else None
    responses, remarks = {}, list[str]()
    with Progress("Running through the speeds") as progress:
        named, present = orders_in(train, np.array([*np.linspace(*ends, 5), *kinks]))
        for module in modules:
            progress.say(module.NAME)
            if module.NAME in SCANS and (scan := SCANS[module.NAME](train)):
                diagram = campbell(scan.modes, ends, scan.orders or named, () if scan.orders else present)
                even = np.linspace(*ends, scan.most_speeds or count)
                sparse = np.geomspace(*ends, _LEAST_SPEEDS) if count < _LEAST_SPEEDS and not scan.most_speeds else ()
                places = np.array([*even, *sparse, *kinks])
                responses[module.NAME] = _response(planned, module, scan, diagram, places, bench)
                remarks += scan.notes
    if not responses:
        raise (
            DesignError(
                "flywheel",
                'is missing, so nothing here can vibrate. Add [flywheel], with a line like inertia = "0.25 kg*m^2".',
            )
            if design.flywheel is None
            else CranktrainError(f"{only} has no limit to judge. Pick another analysis.")
        )
    notes = (note for each in responses.values() for worst in each.worst for note in worst.finding.notes)
    is_limited = any(getattr(design.limits, key, None) is not None for key in RESIDUAL_LIMITS)
    on_residual = (planned.residual.verdict,) if is_limited and planned.residual else ()
    omitted = (
        *outside_range(train),
        "parts and clearance" if on_residual else "parts, residual and clearance",
        *_grade_above_speed(train),
        *[TAKEN_AS_TYPED] * planned.has_slips,
        *["the simulation"] * (bench is None),
        *(each.NAME for each in picked(design) if each not in modules or each.NAME not in SCANS),
    )
    estimated = any(gas.file is None for gas in train.gas)
    gas = (note for pressure in pressures_over(train, ends) for note in pressure.notes)
    all_notes = dict.fromkeys((*planned.notes, *gas, *passed_over, *notes, *remarks, *_stalls(responses)))
    return Vibration(design, tuple(named), responses, estimated, tuple(all_notes), omitted, on_residual)


def _rpm(speed: float) -> str:
    return f"{speed / SPEED.factor:.0f} rpm" if speed > 100 * SPEED.factor else brief(speed, SPEED)


def outside_range(train: Train) -> list[str]:
    """Names the design's own speed, if `speed_range` does not hold it."""
    low, high = range_of(train)
    is_outside = not low * (1 - 1e-9) <= train.speed <= high * (1 + 1e-9)
    return [f"speed, {_rpm(train.speed)}, which lies outside speed_range"] * is_outside


def _grade_above_speed(train: Train) -> list[str]:
    """A grade allows less unbalance the faster the crank turns, and is judged at `speed`."""
    is_faster = train.design.value_at("limits.grade") is not None and range_of(train)[1] > train.speed * (1 + 1e-9)
    return [f"limits.grade above {_rpm(train.speed)}"] * is_faster


def range_of(train: Train) -> tuple[float, float]:
    """The design's `speed_range`, which it must have, and which `[[gas]]` must cover."""
    if (ends := train.design.speed_range) is None:
        raise DesignError(
            "speed_range", 'is missing. Add it above the first table, like speed_range = ["800 rpm", "6500 rpm"].'
        )
    for end in ends:
        try:
            pressure_of(replace(train, speed=end))
        except DesignError as error:
            if error.key != "speed":
                raise
            raise DesignError("speed_range", f"reaches {error.problem.removeprefix('is ')}") from None
    return ends


def _response(
    planned: Plan, module: AnalysisModule, scan: Scan, diagram: Campbell, places: Array, bench: Bench | None
) -> Response:
    speeds, values = with_peaks(scan.values, np.array([*places, *diagram.suspects, *scan.suspects]))
    worst = tuple(
        _examined(planned, module, key, speed, bench if scan.simulated else None)
        for key, speed in _worst_speeds(scan, speeds, values)
    )
    curves = tuple(_curve(each, speeds, column) for each, column in zip(scan.quantities, values.T, strict=True))
    resonances = tuple(_in_words(each, speeds, curves) for each in diagram.crossings)
    return Response(speeds, curves, diagram, resonances, worst)


def _worst_speeds(scan: Scan, speeds: Array, values: Array) -> Iterator[tuple[str, float]]:
    """For each limit's key. The slowest stall is the worst of all."""
    for key in dict.fromkeys(each.bounded_by for each in scan.quantities if each.bounded_by):
        highest = values[:, [each.bounded_by == key for each in scan.quantities]].max(axis=1)
        yield key, scan.worst() if scan.worst else float(speeds[np.where(np.isnan(highest), np.inf, highest).argmax()])


def _examined(planned: Plan, module: AnalysisModule, key: str, speed: float, bench: Bench | None) -> Worst:
    """The weights stay those that were designed at `speed`."""
    design = planned.design.replace(speed=speed)
    there = replace(planned, design=design, engine=replace(planned.engine, design=design, speed=speed))
    finding = module.analyse(there)
    return Worst(key, speed, module.validate(there, finding, bench) if bench else finding)


def _curve(quantity: Quantity, speeds: Array, values: Array) -> SpeedCurve:
    if np.isnan(values).all():
        return SpeedCurve(quantity, values, None, None)
    top = np.nanargmax(values)
    return SpeedCurve(quantity, values, float(values[top]), float(speeds[top]))


def _in_words(crossing: Crossing, speeds: Array, curves: tuple[SpeedCurve, ...]) -> Resonance:
    row = abs(speeds - crossing.speed).argmin()
    most = max((curve for curve in curves if curve.quantity.bounded_by), key=lambda curve: curve.values[row])
    kind = most.quantity.kind
    sentence = (
        f"At {_rpm(crossing.speed)}, order {crossing.order:g} meets mode {crossing.mode} "
        f"({crossing.frequency:.1f} Hz, mostly {crossing.shape}). "
        f"The {most.quantity.chart} is then {float(f'{most.values[row] / kind.factor:.4g}'):g} {kind.unit}, "
        f"at {most.quantity.label}."
    )
    return Resonance(**vars(crossing), sentence=sentence)


def _stalls(responses: dict[str, Response]) -> Iterator[str]:
    for response in responses.values():
        stalled = response.speeds[np.isnan(response.curves[0].values)]
        if len(stalled):
            yield f"The engine stalls at speeds from {_rpm(stalled[0])} to {_rpm(stalled[-1])}, where no curve holds."
