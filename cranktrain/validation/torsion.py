"""The crank train with its throws free to twist against each other."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from cranktrain.analytic.balancing.plan import Plan
from cranktrain.analytic.torsion import UNDAMPED, TwistingCrank, Unsteady
from cranktrain.design.design import Design
from cranktrain.design.train import Train
from cranktrain.geometry.solids import Solid
from cranktrain.model_builder.torsion import TwistingEngine, twisting_engine
from cranktrain.multibody.solver import Solver
from cranktrain.multibody.twist_run import TwistRuns
from cranktrain.results.agreement import Agreement
from cranktrain.results.finding import Finding
from cranktrain.results.twist import NoCycle, Twist, critical_roster, mode_roster, station_roster
from cranktrain.results.verdict import State, Verdict
from cranktrain.validation.constant_speed import AS_TYPED
from cranktrain.validation.pairing import Bench, agreement_of, paired_where_settled, strongest_order
from cranktrain.validation.torsion_doubts import doubts, doubts_on, doubts_on_damping, omissions, verdicts_on

NAME = "torsion"
TITLE = "torsion"
NEEDS = "[flywheel] and [torsion]"
TOLERANCE = 0.01
"""A resonance magnifies the solver's error many times. docs/evidence.md has what was measured."""
ACCURACY = 4e-3
"""The solver's error that is aimed for."""


def applies(design: Design) -> bool:
    return design.torsion is not None


def analyse(plan: Plan) -> Finding[Twist | NoCycle]:
    crank, limits = TwistingCrank(plan.train), plan.design.limits
    rosters = [mode_roster(crank.linear.modes, crank.chain), station_roster(crank.chain, crank.linear.inertias)]
    if plan.design.speed_range:
        rosters.append(critical_roster(crank.criticals(*plan.design.speed_range)))
    try:
        side = crank.twist()
    except Unsteady as fault:
        verdict = _unsteady(fault)
        lacking = NoCycle(
            plan.train.turns, notes=(*crank.chain.notes, *doubts(plan.train), f"In torsion, {verdict.text}")
        )
        return Finding(NAME, TITLE, limits, lacking, own_verdicts=(verdict,), rosters=tuple(rosters))
    slips = tuple(doubts_on_damping(crank))  # It takes the modes to see this one, so the plan cannot have it.
    own, remarks = (*omissions(plan.train), *verdicts_on(side)), (*_remarks(crank), *slips, *doubts_on(side))
    own += (AS_TYPED,) if slips and limits and not plan.has_slips else ()
    undecided = () if all(verdict.ok for verdict in own) else ("vibratory_torque",)
    return Finding(
        NAME, TITLE, limits, side, own_verdicts=own, remarks=remarks, rosters=tuple(rosters), undecided=undecided
    )


def _unsteady(fault: Unsteady) -> Verdict:
    if fault.grows:
        mend = "Add damping, or move the mode with another stiffness or inertia."
        return Verdict("Torsion", State.FAIL, str(fault), mend, "vibratory_torque (it has no bound)")
    mend = "The engine may stall, or twist too far. Enlarge flywheel.inertia, or add damping."
    return Verdict("Torsion", State.UNDECIDED, str(fault), mend, "vibratory_torque (no steady cycle)")


def _remarks(crank: TwistingCrank) -> Iterator[str]:
    if min(mode.damping_ratio for mode in crank.linear.modes) < UNDAMPED:
        yield "[torsion] leaves a mode undamped. Its free vibration never dies away, and is in no figure."
    yield from doubts(crank.train)


def mechanism(train: Train, solids: Mapping[str, Solid]) -> TwistingEngine:
    """With the stiffness that a `first_frequency` asks for, and dashpots for a loss factor."""
    return twisting_engine(train, solids, TwistingCrank(train).linear.viscous)


def validate(plan: Plan, finding: Finding[Twist], bench: Bench) -> Finding[Twist]:
    if not (finding.undecided or all(verdict.ok for verdict in finding.own_verdicts)):
        return finding
    engine, analytic = mechanism(plan.train, bench.solids), finding.analytic
    if analytic.chain.loss_factor:
        try:
            analytic = TwistingCrank(plan.train, engine.chain).twist()
        except Unsteady as fault:
            return replace(finding, own_verdicts=(_unsteady(fault),))
        remarks = (*finding.remarks, _on_dashpots(finding.analytic, analytic))
        finding = replace(finding, remarks=remarks, counterpart=analytic)

    def compared(solver: Solver) -> tuple[Twist, Agreement]:
        return _compared(analytic, TwistRuns(plan.train, engine, solver), max(TOLERANCE, bench.tolerance))

    return paired_where_settled(finding, bench, compared, "Add damping, or try the other solver.")


def _on_dashpots(lossy: Twist, viscous: Twist) -> str:
    change = float((abs(viscous.vibratory_torques - lossy.vibratory_torques) / lossy.scales[0]).max())
    return (
        "A loss factor has no form in time, so the simulation has dashpots that damp each mode as much. Its agreement "
        f"is with the closed form of those, whose vibratory torques differ from the ones shown by up to {change:.2%}."
    )


def _compared(analytic: Twist, runs: TwistRuns, tolerance: float) -> tuple[Twist, Agreement]:
    """Coarse steps can all miss a fast mode alike, so a disagreement stands only after finer ones."""
    accuracy, errors = ACCURACY, []
    while True:
        side = runs.twist(accuracy)
        agreement, worst = agreement_of(analytic, side, tolerance)
        errors.append(agreement.error)
        stays = agreement.decided and len(errors) > 1 and errors[-1] > 0.9 * errors[-2]
        if agreement.ok or stays or not runs.can_refine:
            break
        accuracy = agreement.solver.error_estimate * 0.99
    if agreement.decided and not agreement.ok:
        agreement = replace(agreement, mismatch=strongest_order(worst, None, ""))
    return side, agreement
