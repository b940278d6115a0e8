"""The engine with its speed free, against a constant load and in a fixed block."""

from dataclasses import replace

from cranktrain.analytic.balancing.plan import Plan
from cranktrain.analytic.free_running import energy_balance, run_free
from cranktrain.design.design import Design
from cranktrain.design.drawn_wheels import typed_again
from cranktrain.design.quantities import brief
from cranktrain.design.train import Train
from cranktrain.design.units import SPEED
from cranktrain.model_builder.free_running import free_engine
from cranktrain.multibody.free_run import simulate_free
from cranktrain.multibody.solver import Solver
from cranktrain.results.agreement import Agreement
from cranktrain.results.finding import Finding
from cranktrain.results.free_running import SLOWEST, FreeRunning, Stalled
from cranktrain.results.verdict import State, Verdict
from cranktrain.validation.diagnosis import likely_part
from cranktrain.validation.pairing import Bench, compared_on, paired_where_settled
from cranktrain.wording import capitalised, rounded_up

NAME = "free_running"
TITLE = "free crank"
NEEDS = "[flywheel]"
_ACCURACY = 5e-5
"""The solver's error that is aimed for, so that the sides can be shown to agree within 1e-4."""


def applies(design: Design) -> bool:
    return design.flywheel is not None


def analyse(plan: Plan) -> Finding[FreeRunning | Stalled]:
    side = run_free(plan.train, plan.irregularity)
    if isinstance(side, FreeRunning):
        own = _on_flywheel_twice(plan.train, side)
        undecided, remarks = ("irregularity",) * len(own), tuple(capitalised(verdict.text) for verdict in own)
        return Finding(NAME, TITLE, plan.design.limits, side, own_verdicts=own, remarks=remarks, undecided=undecided)
    sentence = (
        f"the {plan.design.machine} would stall at {brief(plan.train.speed, SPEED)}: "
        f"within each cycle its speed falls below {SLOWEST * 100:g} % of the mean"
    )
    mend = f"To keep running it needs a flywheel.inertia of {rounded_up(side.least_flywheel)} kg*m^2."
    verdict = Verdict("Running", State.FAIL, sentence, f"{mend} {side.flywheels.advice}", f"{TITLE} (it stalls)")
    # It is a note too, since a study and the JSON of `analyse` show no verdicts.
    return Finding(NAME, TITLE, plan.design.limits, side, own_verdicts=(verdict,), remarks=(capitalised(verdict.text),))


def _on_flywheel_twice(train: Train, side: FreeRunning) -> tuple[Verdict, ...]:
    """Where the limit holds only if the typed flywheel is another than the drawn one."""
    limit, wheel = train.design.value_at("limits.irregularity"), typed_again(train)
    if limit is None or wheel is None or side.irregularity > limit:
        return ()
    rest = max(train.design.value_at("flywheel.inertia") - wheel.inertia, 0.0)
    if energy_balance(train).irregularity(rest, train.speed) <= limit:
        return ()
    sentence = f"the drawn crank has {wheel}, and limits.irregularity holds only if flywheel.inertia is a second one"
    mend = "Take the wheel out of the drawing or of crank.body, and give flywheel.inertia for all of them."
    return (Verdict("Running", State.UNDECIDED, sentence, mend),)


def validate(plan: Plan, finding: Finding[FreeRunning], bench: Bench) -> Finding[FreeRunning]:
    if not (finding.undecided or all(verdict.ok for verdict in finding.own_verdicts)):
        return finding
    engine = free_engine(plan.train, bench.solids)

    def simulate(solver: Solver, accuracy: float) -> FreeRunning:
        side = simulate_free(plan.train, engine, solver, accuracy)
        return replace(side, loads=replace(side.loads, irregularity=plan.irregularity))

    def blame(simulated: FreeRunning) -> tuple[str | None, str]:
        return likely_part(plan.train, bench.parts, finding.analytic.loads, simulated.loads)

    def compared(solver: Solver) -> tuple[FreeRunning, Agreement]:
        return compared_on(solver, finding.analytic, bench.tolerance, simulate, blame, _ACCURACY)

    return paired_where_settled(finding, bench, compared, "Enlarge flywheel.inertia, or try the other solver.")
