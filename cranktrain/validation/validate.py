"""The main job: simulate a design, compare with its analytic loads, and judge."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from cranktrain.analytic.balancing import Plan, plan
from cranktrain.design.design import Design
from cranktrain.design.gas.pressure import force_scale
from cranktrain.design.train import Train
from cranktrain.errors import CranktrainError
from cranktrain.geometry.clearance import Clearance, clearance_of
from cranktrain.geometry.solids import Solid, mesh_notes, solids_of
from cranktrain.loads import Loads, differences
from cranktrain.model_builder.builder import build
from cranktrain.model_builder.mechanism import Mechanism
from cranktrain.multibody.simulation import simulate_mechanism
from cranktrain.multibody.solver import SOLVERS, Solver, choose
from cranktrain.results.verdict import Verdict, failed_topics, overall
from cranktrain.validation import sentences
from cranktrain.validation.diagnosis import diagnose
from cranktrain.validation.verdicts import Agreement, LimitCheck, PartCheck, check_limits, check_parts

TOLERANCE = 1e-3
ACCURACY = 2e-6
"""The solver's error that is aimed for, unless the tolerance calls for less."""


@dataclass(frozen=True, eq=False)
class Validation:
    """`ok` needs all of: agreement, drawn parts that match their intent, the limits, and no collision."""

    design: Design
    """As it was given."""
    analytic: Loads
    simulations: tuple[Loads, ...]
    """One for each solver."""
    agreements: tuple[Agreement, ...]
    parts: tuple[PartCheck, ...]
    limits: tuple[LimitCheck, ...]
    clearance: Clearance
    _plan: Plan
    _remarks: tuple[str, ...]

    def __repr__(self) -> str:
        return f"Validation(name={self.design.name!r}, ok={self.ok}, agreement={self.agreement})"

    @property
    def balanced(self) -> Design:
        """The design with its `[balance]` request carried out."""
        return self._plan.design

    @property
    def simulated(self) -> Loads:
        return self.simulations[0]

    @property
    def agreement(self) -> Agreement:
        """The worst among the solvers'."""
        return max(self.agreements, key=lambda each: (not each.ok, each.decided, each.error))

    @property
    def notes(self) -> tuple[str, ...]:
        of_loads = (note for loads in (self.analytic, *self.simulations) for note in loads.notes)
        return (*self._plan.warnings, *dict.fromkeys(of_loads), *self.clearance.notes, *self._remarks)

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        return (
            *map(sentences.agreement_verdict, self.agreements, self.simulations),
            *sentences.part_verdicts(self.parts, len(list(self._plan.train.weights()))),
            *sentences.clearance_verdicts(self.clearance),
            *sentences.limit_verdicts(self.limits),
        )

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


def check_share(value: float, name: str) -> None:
    if not (isinstance(value, int | float) and math.isfinite(value) and 0 < value < 1):
        raise CranktrainError(f"The {name} is {value}, but must be a number between 0 and 1, like 0.001.")


def solvers_for(name: str) -> list[tuple[Solver, tuple[str, ...]]]:
    return [choose(each) for each in (SOLVERS if name == "both" else (name,))]


def simulate_design(design: Design, solver: str, accuracy: float) -> Loads:
    check_share(accuracy, "accuracy")
    chosen, notes = choose(solver)
    planned = plan(design)
    loads = simulate_mechanism(planned.train, build(planned.train, solids_of(planned.train)), chosen, accuracy)
    return replace(loads, notes=planned.notes + notes + loads.notes)


def validate_design(
    design: Design, solver: str, tolerance: float, mechanism: Mechanism | None = None, lacking: Sequence[str] = ()
) -> Validation:
    """`mechanism` stands in for the one that the design's solids give. `lacking` is as a `Plan` has it."""
    check_share(tolerance, "tolerance")
    solvers = solvers_for(solver)
    planned = plan(design)
    train, analytic = planned.train, planned.loads()
    solids = solids_of(train)
    parts = check_parts(train, solids, tolerance, (*planned.lacking, *lacking))
    mechanism = mechanism or build(train, solids)

    def compared(chosen: Solver, accuracy: float) -> tuple[Loads, Agreement]:
        loads = simulate_mechanism(train, mechanism, chosen, accuracy)
        assert loads.solver
        worst, error = max(differences(analytic, loads, force_scale(train), train.stroke), key=lambda pair: pair[1])
        agreement = Agreement(error, tolerance, loads.solver.error_estimate, worst.name)
        if not agreement.decided and agreement.error_estimate <= accuracy:
            return compared(chosen, agreement.error_estimate / 30)
        if agreement.decided and not agreement.ok:
            agreement = replace(agreement, mismatch=diagnose(train, analytic, loads, worst, parts))
        return loads, agreement

    simulations, agreements = [], []
    for chosen, notes in solvers:
        loads, agreement = compared(chosen, min(ACCURACY, tolerance / 2))
        simulations.append(replace(loads, notes=notes + loads.notes))
        agreements.append(agreement)
    limits = check_limits(design.limits, train, [analytic, *simulations])
    least_gap = design.limits.clearance if design.limits else None
    return Validation(
        design,
        analytic,
        tuple(simulations),
        tuple(agreements),
        parts,
        limits,
        clearance_of(train, solids, least_gap),
        planned,
        tuple(_remarks(train, solids, analytic, simulations[0], agreements[0].ok)),
    )


def _remarks(
    train: Train, solids: Mapping[str, Solid], analytic: Loads, simulated: Loads, agreed: bool
) -> Iterator[str]:
    """What is suspect, but not certain enough to fail."""
    yield from mesh_notes(train)
    for item in train.weights():
        if item.weight.mesh and item.shaft is None and solids[item.key].mesh.extents[2] > train.pitch:
            yield f"{item.key} is wider along z than the pitch. Check that its mesh turns about z, and not about y."
    if not any(gas.file for gas in train.gas) or not agreed:
        return
    gap = max(abs(getattr(analytic.peaks, name) / getattr(simulated.peaks, name) - 1) for name in ("torque", "bearing"))
    if gap > 5e-4:
        yield (
            f"The trace has detail finer than the solver's step, so the two sides' peaks differ by up to {gap:.2%}. "
            "Limits are held against the higher."
        )
