"""The whole engine on its mounts, with its speed free."""

import math
from dataclasses import replace

from cranktrain.analytic.balancing.plan import Plan
from cranktrain.analytic.free_running import energy_balance
from cranktrain.analytic.on_mounts import UNDAMPED, MountedEngine
from cranktrain.design.design import Design
from cranktrain.design.mounting import lacks_for_mounts
from cranktrain.design.quantities import brief, roughly
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH, SPEED
from cranktrain.model_builder.on_mounts import sprung_engine
from cranktrain.multibody.ride_run import RideRuns
from cranktrain.multibody.solver import Solver
from cranktrain.results.agreement import Agreement
from cranktrain.results.finding import Finding
from cranktrain.results.ride import Ride, largest_gap, mode_roster
from cranktrain.results.side import differences
from cranktrain.results.verdict import State, Verdict
from cranktrain.validation.pairing import Bench, paired_where_settled, strongest_order

NAME = "on_mounts"
TITLE = "on mounts"
NEEDS = "[flywheel], [block], and [[mounts]] with stiffness"
TOLERANCE = 0.03
"""The closed form is linear and the simulation is not. docs/mounts.md has what was measured."""
ACCURACY = 3e-3
"""The solver's error that is aimed for."""
_MARGIN = 2
"""What the linear model leaves out can change a figure by up to this many times its own size."""
_TOPPLES = 0.5
_STEADIER = "Stiffen or raise the mounts, or set them further apart."
_ROUGH = 0.1
"""From this size of what it leaves out, the closed form comes with a warning."""
_RUBBER_SINKS, _SPRINGS_SINK = 0.03, 0.13
"""In m: the most that mounts of rubber yield to their mean load, and the softest coil springs."""


def applies(design: Design) -> bool:
    return not lacks_for_mounts(design)


def analyse(plan: Plan) -> Finding[Ride]:
    model = MountedEngine(plan.train)
    ride, remarks = model.ride(), []
    size, cause = max(_left_out(model, ride))
    if size > _ROUGH:
        remarks.append(f"On its mounts {cause}, so the closed form there may be more than {TOLERANCE:.0%} off.")
    if min(mode.damping_ratio for mode in model.modes) < UNDAMPED:
        remarks.append("The mounts leave a mode undamped. Its free vibration never dies away, and is in no figure.")
    finding = Finding(NAME, TITLE, plan.design.limits, ride, rosters=(mode_roster(model.modes),))
    if model.toppling() >= 1:
        sentence = f"engine topples: its weight takes away {model.toppling():.0%} of the mounts' stiffness in tilt"
        verdict = Verdict("Mounts", State.FAIL, f"the {sentence}", f"{_STEADIER} Check the unit of their stiffness.")
        finding = replace(finding, own_verdicts=(verdict,))
        remarks.append(f"The {sentence}, so no figure on its mounts holds.")
    if ride.irregularity > _ROUGH and _stalls(plan.train):
        sentence = (
            f"{plan.design.machine} would stall at {brief(plan.train.speed, SPEED)}, so no figure on its mounts holds"
        )
        verdict = Verdict("Running", State.FAIL, f"the {sentence}", "Enlarge flywheel.inertia.")
        finding = replace(finding, own_verdicts=(*finding.own_verdicts, verdict))
        remarks.append(f"The {sentence}.")
    return _with_sag(replace(finding, remarks=tuple(remarks)))


def _with_sag(finding: Finding[Ride]) -> Finding[Ride]:
    """Mounts that are far too soft pass on next to nothing, which must not meet a limit."""
    sag = max(math.hypot(*travel) for travel in finding.analytic.figures.mean_travel.tolist())
    if sag <= _RUBBER_SINKS:
        return finding
    sentence = f"sinks by {roughly(sag, LENGTH)} on its mounts, further than rubber mounts allow"
    machine, mend = finding.analytic.train.design.machine, "Check their stiffness and its unit, and block.mass."
    finding = replace(finding, remarks=(*finding.remarks, f"The {machine} {sentence}. {mend}"))
    if sag <= _SPRINGS_SINK or "mount" not in finding.judged:
        return finding
    verdict = Verdict("Mounts", State.UNDECIDED, f"limits.mount cannot pass, since the {machine} {sentence}", mend)
    return replace(finding, own_verdicts=(*finding.own_verdicts, verdict), undecided=("mount",))


def _stalls(train: Train) -> bool:
    assert train.design.flywheel
    return energy_balance(train).speeds(train.design.flywheel.inertia, train.speed) is None


def validate(plan: Plan, finding: Finding[Ride], bench: Bench) -> Finding[Ride]:
    engine, tolerance = sprung_engine(plan.train, bench.solids), max(TOLERANCE, bench.tolerance)

    def compared(solver: Solver) -> tuple[Ride, Agreement]:
        return _compared(finding.analytic, RideRuns(plan.train, engine, solver), tolerance)

    mend = "Enlarge flywheel.inertia, or give the mounts more stiffness or damping."
    return paired_where_settled(finding, bench, compared, mend)


def _compared(analytic: Ride, runs: RideRuns, tolerance: float) -> tuple[Ride, Agreement]:
    for accuracy in (ACCURACY, ACCURACY / 5):
        side = runs.ride(accuracy)
        assert side.solver
        error, name = largest_gap(analytic, side)
        agreement = Agreement(error, tolerance, side.solver, name)
        if agreement.decided:
            break
    if not side.settled:
        doubt = "The simulation does not settle to a steady cycle. Add damping to the mounts, or enlarge the flywheel."
        return side, replace(agreement, doubt=doubt)
    model = MountedEngine(analytic.train)
    if model.toppling() > _TOPPLES:
        # The search finds a cycle that repeats, even one that the least push would upset.
        doubt = f"The mounts are so soft that the engine may topple. {_STEADIER}"
        return side, replace(agreement, doubt=doubt)
    if agreement.ok or not agreement.decided:
        return side, agreement

    # Only the analytic side says what it leaves out, so that a wrong model cannot excuse itself.
    resonance = model.detuning(), "the engine runs near a resonance, which magnifies every small effect"
    causes = [*_left_out(model, analytic), resonance]
    if error - agreement.error_estimate <= tolerance + _MARGIN * sum(size for size, _ in causes):
        doubt = (
            f"This is beyond the linear model's range: {max(causes)[1]}. The sides differ most in {name}. "
            "Go by the simulated figures; limits are held against the higher side."
        )
        return side, replace(agreement, doubt=doubt)
    curve, _ = max(differences(analytic, side), key=lambda pair: pair[1])
    explanation = f"Among all curves and figures, {name} is furthest off. The linear model's limits do not explain it."
    return side, replace(agreement, mismatch=strongest_order(curve, None, explanation))


def _left_out(model: MountedEngine, ride: Ride) -> list[tuple[float, str]]:
    """The size of each thing that the linear model takes as small, with that in words."""
    return [
        (ride.irregularity, f"the crank's speed varies by about {ride.irregularity:.1%}"),
        (ride.tilt, f"the block tilts by up to {math.degrees(ride.tilt):.2g} deg"),
        (abs(model.toppling()), f"the block's weight changes its stiffness in tilt by {abs(model.toppling()):.1%}"),
    ]
