"""The engine at constant speed in a fixed block: the analysis that every design has."""

import cmath
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from cranktrain.analytic.balancing.plan import Plan
from cranktrain.analytic.balancing.residual import plane_limit
from cranktrain.analytic.constant_speed import analyse_train, intended, unweighted
from cranktrain.analytic.links import link_rosters
from cranktrain.design.design import Design
from cranktrain.design.slips import TAKEN_AS_TYPED
from cranktrain.model_builder.builder import build
from cranktrain.multibody.simulation import simulate_mechanism
from cranktrain.multibody.solver import Solver
from cranktrain.results.finding import Finding
from cranktrain.results.loads import Loads
from cranktrain.results.residual import Residual
from cranktrain.results.verdict import State, Verdict
from cranktrain.validation.diagnosis import likely_part
from cranktrain.validation.holes import hole_verdicts, unplaced
from cranktrain.validation.pairing import Bench, paired

NAME = "constant_speed"
AS_TYPED = Verdict(
    "Input",
    State.NOT_JUDGED,
    "a note names a value that looks like a slip, and every verdict takes it as typed",
    omits=TAKEN_AS_TYPED,
)
_FACETS = 1e-5
"""Of m_rec·r: what a solid's unbalance may differ by from that of its true shape."""


def applies(design: Design) -> bool:
    return True


def analyse(plan: Plan) -> Finding[Loads]:
    omits = ", ".join(filter(None, (_unread_couple(plan.design), unplaced(plan))))
    verdicts = (replace(plan.residual.verdict, omits=omits), *hole_verdicts(plan)) if plan.residual else ()
    before = partial(analyse_train, unweighted(plan.train))
    loads = plan.loads()
    verdicts += _beyond_the_mounts(plan.design, loads) + on_slips(plan)
    rosters = link_rosters(plan.train, loads)
    return Finding(NAME, "", plan.design.limits, loads, own_verdicts=verdicts, before=before, rosters=rosters)


def on_slips(plan: Plan) -> tuple[Verdict, ...]:
    """That a limit or the residual is judged with a value that is likely not the one meant."""
    return (AS_TYPED,) if (plan.design.limits or plan.residual) and plan.has_slips else ()


def _unread_couple(design: Design) -> str:
    """The residual and the loads then take the crank to have none."""
    is_static = design.knife_edge or len(design.measured) == 1
    return (
        "the couple that one reading cannot show" if is_static and not (design.crank or design.counterweights) else ""
    )


def _beyond_the_mounts(design: Design, loads: Loads) -> tuple[Verdict, ...]:
    """What `limits.mount` is not held against, where the mounts lie on one line."""
    if design.value_at("limits.mount") is None or not loads.uncarried_moment:
        return ()
    sentence = "the mounts lie on one line, so the moment about it is in no load that is held against limits.mount"
    return (Verdict("Mounts", State.NOT_JUDGED, sentence, omits="the moment about the mounts' line"),)


def validate(plan: Plan, finding: Finding[Loads], bench: Bench) -> Finding[Loads]:
    mechanism = build(plan.train, bench.solids)
    if plan.residual and plan.residual.ok and (drawn := _residual_as_drawn(plan, bench)) and not drawn.ok:
        verdict = replace(drawn.verdict, sentence=f"with the weights as drawn, {drawn.verdict.sentence}")
        finding = replace(finding, own_verdicts=(verdict, *finding.own_verdicts[1:]))

    def simulate(solver: Solver, accuracy: float) -> Loads:
        return replace(simulate_mechanism(plan.train, mechanism, solver, accuracy), irregularity=plan.irregularity)

    finding = paired(finding, bench, simulate, partial(likely_part, plan.train, bench.parts, finding.analytic))
    is_traced = any(gas.file for gas in plan.train.gas) and finding.agreements[0].ok
    return replace(finding, remarks=tuple(_finer_than_the_step(*finding.sides[:2])) if is_traced else ())


def _residual_as_drawn(plan: Plan, bench: Bench) -> Residual | None:
    """With each counterweight's solid in place of its intent. None where that changes nothing, or meets no limit."""
    engine = plan.engine
    errors = [
        (item.weight.position, (solid.unbalance - intended(item.weight, item.key)) * cmath.exp(1j * item.weight.angle))
        for item in engine.weights()
        if item.shaft is None and (solid := bench.solids.get(item.key))
    ]
    # Facets must not fail a limit of zero, and a reading stands in place of any drawing.
    errors = [(z, u) for z, u in errors if abs(u) > _FACETS * engine.typical_mass * engine.crank_radius]
    if not errors or plane_limit(engine) is None or plan.design.measured or plan.design.knife_edge:
        return None
    return replace(plan, engine=replace(engine, as_measured=tuple(errors))).residual


def _finer_than_the_step(analytic: Loads, simulated: Loads) -> Iterator[str]:
    gap = max(abs(getattr(analytic.peaks, name) / getattr(simulated.peaks, name) - 1) for name in ("torque", "bearing"))
    if gap > 5e-4:
        yield (
            f"The trace has detail finer than the solver's step, so the two sides' peaks differ by up to {gap:.2%}. "
            "Limits are held against the higher."
        )
