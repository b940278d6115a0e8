"""The main job: simulate a design, compare with its analytic loads, and judge."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cranktrain.analytic.balancing.plan import Plan, plan
from cranktrain.design.design import Design
from cranktrain.design.train import Train
from cranktrain.errors import CranktrainError, check_share
from cranktrain.geometry.clearance import Clearance
from cranktrain.geometry.solids import mesh_notes, solids_of
from cranktrain.model_builder.builder import build
from cranktrain.multibody.simulation import simulate_mechanism
from cranktrain.multibody.solver import SOLVERS, Solver, choose
from cranktrain.notebook import Tabular
from cranktrain.results.agreement import Agreement
from cranktrain.results.loads import IRREGULARITY, Loads
from cranktrain.results.verdict import Verdict, failed_topics, overall
from cranktrain.validation.analyses import (
    Analysis,
    analyse_plan,
    at_one_speed,
    on_gas,
    picked,
    without_engine,
)
from cranktrain.validation.clearance import clearance_in, clearance_verdicts
from cranktrain.validation.pairing import TOLERANCE, Bench
from cranktrain.validation.parts import PartCheck, beyond_sizing, check_parts, part_doubts, part_verdicts


@dataclass(frozen=True, eq=False)
class Validation(Analysis, Tabular):
    """`ok` needs all of: agreement, drawn parts that match their intent, the limits, and no collision."""

    parts: tuple[PartCheck, ...]
    clearance: Clearance
    remarks: tuple[str, ...]

    def __repr__(self) -> str:
        return f"Validation(name={self.design.name!r}, ok={self.ok}, agreement={self.main.agreement})"

    @property
    def simulations(self) -> tuple[Loads, ...]:
        """One for each solver."""
        return self.main.simulations

    @property
    def simulated(self) -> Loads:
        if not self.simulations:
            raise CranktrainError("The constant speed was not simulated. Look in `findings`, or leave out `only`.")
        return self.simulations[0]

    @property
    def agreements(self) -> tuple[Agreement, ...]:
        return self.main.agreements

    @property
    def agreement(self) -> Agreement:
        """That at constant speed, or else that of the analysis which was picked."""
        for finding in self.findings.values():
            if finding.agreement:
                return finding.agreement
        raise CranktrainError(f"Nothing was simulated, so there is no agreement. {self.verdict.sentence}.")

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.plan.warnings, *self.remarks, *super().notes)

    @cached_property
    def verdicts(self) -> tuple[Verdict, ...]:
        """Agreement first and the limits last."""
        of_parts = (*part_verdicts(self.train, self.parts), *clearance_verdicts(self.clearance))
        scope = (*without_engine(self.design), *on_gas(self.design), *at_one_speed(self.design))
        found = (*of_parts, *super().verdicts, *beyond_sizing(self.design, self.train, self.parts), *scope)
        rank = {"Agreement": -1, "Limits": 1, "Sizing": 2, "Engine": 2, "Gas": 2, "Speeds": 2, "Analyses": 2}
        return tuple(sorted(found, key=lambda verdict: rank.get(verdict.topic, 0)))

    @property
    def verdict(self) -> Verdict:
        """On the whole design, with what it covers."""
        return overall(self.verdicts)

    @property
    def failed(self) -> tuple[str, ...]:
        """The verdicts that failed. If there are none and `ok` is false, the solver was not exact enough to tell."""
        return failed_topics(self.verdicts)

    @property
    def ok(self) -> bool:
        return self.verdict.ok


def solvers_for(name: str) -> tuple[tuple[Solver, ...], tuple[str, ...]]:
    """The solvers that `name` stands for, and a note on each one that was passed over."""
    chosen = [choose(each) for each in (SOLVERS if name == "both" else (name,))]
    return tuple(solver for solver, _ in chosen), tuple(note for _, notes in chosen for note in notes)


def bench_for(planned: Plan, solvers: tuple[Solver, ...], tolerance: float, lacking: Sequence[str] = ()) -> Bench:
    solids = solids_of(planned.train)
    parts = check_parts(planned.train, solids, tolerance, (*planned.lacking, *lacking))
    return Bench(solvers, tolerance, solids, parts)


def simulate_design(design: Design, solver: str, accuracy: float) -> Loads:
    check_share(accuracy, "accuracy")
    chosen, notes = choose(solver)
    planned = plan(design)
    loads = simulate_mechanism(planned.train, build(planned.train, solids_of(planned.train)), chosen, accuracy)
    return replace(loads, notes=planned.notes + notes + loads.notes)


def validate_design(
    design: Design,
    solver: str,
    tolerance: float = TOLERANCE,
    irregularity: float = IRREGULARITY,
    lacking: Sequence[str] = (),
    only: str | None = None,
    drawn_as: Train | None = None,
) -> Validation:
    """`lacking` is as a `Plan` has it, for a design whose request was carried out earlier.

    `drawn_as` has the shapes of rods and pistons whose masses `design` has typed in.
    """
    check_share(tolerance, "tolerance")
    solvers, passed_over = solvers_for(solver)
    planned = plan(design, irregularity)
    train, analytic = planned.train, analyse_plan(design, planned, only).findings
    bench = bench_for(planned, solvers, tolerance, lacking)
    findings = analytic | {e.NAME: e.validate(planned, analytic[e.NAME], bench) for e in picked(design, only)}
    clearance = clearance_in(design, _with_drawings(train, drawn_as) if drawn_as else train, bench.solids)
    remarks = (*passed_over, *clearance.notes, *mesh_notes(train), *part_doubts(train, bench.solids))
    return Validation(design, planned, findings, bench.parts, clearance, remarks, only=only)


def _with_drawings(train: Train, drawn: Train) -> Train:
    pairs = zip(train.cylinders, drawn.cylinders, strict=True)
    cylinders = (replace(c, rod_drawing=its.rod_drawing, piston_drawing=its.piston_drawing) for c, its in pairs)
    return replace(train, cylinders=tuple(cylinders))
