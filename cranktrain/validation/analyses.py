"""Every analysis that a design has the data for, in closed form."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from cranktrain.analytic.balancing.plan import Plan
from cranktrain.design.design import Design, train_of
from cranktrain.design.gas.entries import entries_of
from cranktrain.design.gas.pressure import gas_speeds, pressures_over
from cranktrain.design.quantities import brief
from cranktrain.design.table import suggestion
from cranktrain.design.train import Train
from cranktrain.design.units import SPEED
from cranktrain.errors import CranktrainError, DesignError
from cranktrain.results.finding import Finding
from cranktrain.results.limits import LimitCheck, unjudged_limits
from cranktrain.results.loads import Loads
from cranktrain.results.verdict import State, Verdict, failed_topics
from cranktrain.validation import constant_speed, free_running, on_mounts, torsion
from cranktrain.validation.pairing import Bench
from cranktrain.wording import capitalised


class AnalysisModule(Protocol):
    """What an analysis's file in this package provides."""

    NAME: str

    def applies(self, design: Design) -> bool: ...

    def analyse(self, plan: Plan) -> Finding[Any]:
        """The analytic side alone."""

    def validate(self, plan: Plan, finding: Finding[Any], bench: Bench) -> Finding[Any]:
        """`finding` with its simulations."""


ANALYSES: list[AnalysisModule] = [constant_speed, free_running, on_mounts, torsion]
RESIDUAL_LIMITS = ("unbalance", "grade")
"""The keys of `[limits]` that the verdict on the residual judges."""
_MOVED_BY_GAS = ("roll", "bearing", "irregularity", "mount", "vibratory_torque")


@dataclass(frozen=True, eq=False)
class Analysis:
    """A design with its request carried out, and a finding for each analysis by name."""

    design: Design
    """As it was given."""
    plan: Plan
    findings: dict[str, Finding[Any]]
    only: str | None = field(default=None, kw_only=True)
    """The analysis that was picked, if one was."""

    @property
    def train(self) -> Train:
        return self.plan.train

    @property
    def balanced(self) -> Design:
        """The design with its `[balance]` request carried out."""
        return self.plan.design

    @property
    def main(self) -> Finding[Loads]:
        return self.findings[constant_speed.NAME]

    @property
    def analytic(self) -> Loads:
        return self.main.analytic

    @property
    def limits(self) -> tuple[LimitCheck, ...]:
        return tuple(check for finding in self.findings.values() for check in finding.limits)

    @property
    def verdicts(self) -> tuple[Verdict, ...]:
        own = (verdict for finding in self.findings.values() for verdict in finding.verdicts)
        return (*own, *self._unjudged, *self._left_out)

    @property
    def _unjudged(self) -> tuple[Verdict, ...]:
        """On the limits that no finding has a figure for. Clearance belongs to no analysis."""
        judged = {"clearance", *(key for each in self.findings.values() for key in each.judged), *RESIDUAL_LIMITS}
        if self.design.carries != "engine":
            reason = f"the crank runs without the engine, with {self.design.carries} on its pins"
        else:
            reason = "the analysis for that is left out" if self._left_out else "its analysis has no such figure"
        return unjudged_limits(self.design.limits, judged, reason)

    @property
    def _left_out(self) -> tuple[Verdict, ...]:
        """On the analyses that the design has the data for, and that were not picked."""
        names = ", ".join(e.NAME for e in ANALYSES if e.NAME not in self.findings and e.applies(self.design))
        sentence = f"left out, with any limits that they judge: {names}"
        return (Verdict("Analyses", State.NOT_JUDGED, sentence, omits=names),) if names else ()

    @property
    def notes(self) -> tuple[str, ...]:
        own = dict.fromkeys(note for finding in self.findings.values() for note in finding.notes)
        limits = (f"{capitalised(verdict.sentence)}." for verdict in self._unjudged)
        return (*own, *limits, *(f"Analyses {verdict.sentence}." for verdict in self._left_out))

    @property
    def ok(self) -> bool:
        own = (verdict.ok for finding in self.findings.values() for verdict in finding.own_verdicts)
        return all(check.ok for check in self.limits) and all(own)

    @property
    def exit_code(self) -> int:
        """2 where nothing fails, but something is undecided."""
        return 0 if self.ok else 1 if failed_topics(self.verdicts) else 2


def picked(design: Design, only: str | None = None) -> list[AnalysisModule]:
    """Every analysis that `design` has the data for, or the one named. A crank by itself has only the first."""
    is_whole = design.carries == "engine"
    if only is None:
        return [each for each in ANALYSES if each.applies(design) and (each is ANALYSES[0] or is_whole)]
    known = {each.NAME: each for each in ANALYSES}
    if only not in known:
        raise CranktrainError(f'There is no analysis "{only}". {suggestion(str(only), known)}')
    if not known[only].applies(design):
        needs = getattr(known[only], "NEEDS", "the tables that docs/design-file.md lists for it")
        raise DesignError("", f"the analysis {only} needs {needs}. Add what is missing, or pick another analysis.")
    if known[only] is not ANALYSES[0] and not is_whole:
        raise DesignError(
            "", f"the analysis {only} needs the whole engine. Give [piston] and [rod], and remove carries."
        )
    return [known[only]]


def in_closed_form(design: Design, only: str | None) -> list[AnalysisModule]:
    """Those that are picked, after the one at constant speed. That always runs, since it describes the engine."""
    return [ANALYSES[0], *(each for each in picked(design, only) if each is not ANALYSES[0])]


def analyse_plan(design: Design, plan: Plan, only: str | None = None) -> Analysis:
    findings = {each.NAME: replace(each.analyse(plan), units=design.units) for each in in_closed_form(design, only)}
    return Analysis(design, plan, findings, only=only)


def at_one_speed(design: Design) -> tuple[Verdict, ...]:
    """That the rest of a `speed_range` is not judged."""
    if not (design.speed_range and design.speed):
        return ()
    sentence = (
        f"limits are judged at speed, {brief(design.speed, SPEED)}, only; "
        "`cranktrain vibration` judges them over speed_range"
    )
    return (Verdict("Speeds", State.NOT_JUDGED, sentence, omits="the rest of speed_range"),)


def on_gas(design: Design, speeds: Sequence[float] | None = None) -> tuple[Verdict, ...]:
    """That the limits which gas pressure bears on are held against inertia alone, or against a trace in doubt.

    The traces are those that count from the lowest of `speeds` to the highest, or else at the design's own.
    """
    keys = ", ".join(f"limits.{key}" for key in _MOVED_BY_GAS if design.value_at(f"limits.{key}") is not None)
    if not keys or design.sizing_only or design.carries != "engine":
        return ()
    train, found = train_of(design), []
    if lacking := [c.number for c in train.cylinders if not entries_of(design.gas, c.number)]:
        where = f" in cylinder{'s' * (len(lacking) > 1)} {', '.join(map(str, sorted(lacking)))}" * bool(design.gas)
        sentence = f"loads held against {keys} have no gas pressure{where}; [[gas]] would add it"
        found.append(Verdict("Gas", State.NOT_JUDGED, sentence, omits=f"limits under gas pressure{where}"))
    if files := " and ".join(_traces_in_doubt(train, speeds or [train.speed])):
        sentence = f"loads held against {keys} rest on {files}, which may not show the true pressure"
        omits = f"limits under the true gas pressure (see the note on {files})"
        found.append(Verdict("Gas", State.NOT_JUDGED, sentence, omits=omits))
    return tuple(found)


def _traces_in_doubt(train: Train, speeds: Sequence[float]) -> list[str]:
    """A study may reach beyond the speeds that the traces cover, or mend what keeps one from being read."""
    if not any(gas.file for gas in train.gas):
        return []
    try:
        known = gas_speeds(train) or speeds
        low, high = max(min(speeds), min(known)), min(max(speeds), max(known))
        pressures = pressures_over(train, (low, high))
    except DesignError:
        return []
    return list(dict.fromkeys(name for each in pressures for name in each.in_doubt))


def without_engine(design: Design) -> tuple[Verdict, ...]:
    """That the loads and the clearance are those of a crank by itself."""
    if design.carries == "engine" or design.rotor_only:
        return ()
    sentence = f"the crank runs with {design.carries} on its pins, so loads and clearance are its own alone"
    return (Verdict("Engine", State.NOT_JUDGED, sentence, omits=f"the {design.machine}'s loads and clearance"),)


def unjudged(design: Design, speeds: Sequence[float] | None = None) -> tuple[str, ...]:
    """Notes on what the design states, and no analysis in closed form judges at its speed, or at `speeds`."""
    stated = design.limits is not None and design.limits.clearance is not None
    return (*["limits.clearance is judged only by `validate` and `optimise`."] * stated, *partly_judged(design, speeds))


def partly_judged(design: Design, speeds: Sequence[float] | None = None) -> tuple[str, ...]:
    """Notes on the gas and the speeds that the limits are not held against."""
    scope = (*on_gas(design, speeds), *at_one_speed(design))
    return tuple(f"The {each.sentence}." for each in scope if design.limits)


def loads_in(finding: Finding[Any]) -> Loads:
    """The analytic loads of a finding that has some."""
    loads = getattr(finding.analytic, "loads", finding.analytic)
    if not isinstance(loads, Loads):
        cause = next((verdict.text for verdict in finding.own_verdicts if not verdict.ok), "")
        raise DesignError("", cause or f"{finding.name} gives no Loads. Take it from `validate(...).findings`.")
    return loads
