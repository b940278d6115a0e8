"""Every analysis that a design has the data for, in closed form."""

from dataclasses import dataclass
from typing import Any, Protocol

from cranktrain.analytic.balancing.plan import Plan
from cranktrain.design.design import Design
from cranktrain.design.train import Train
from cranktrain.results.finding import Finding
from cranktrain.results.limits import LimitCheck
from cranktrain.results.loads import Loads
from cranktrain.results.verdict import Verdict, failed_topics
from cranktrain.validation import constant_speed
from cranktrain.validation.pairing import Bench


class AnalysisModule(Protocol):
    """What an analysis's file in this package provides."""

    NAME: str

    def applies(self, design: Design) -> bool: ...

    def analyse(self, plan: Plan) -> Finding[Any]:
        """The analytic side alone."""

    def validate(self, plan: Plan, finding: Finding[Any], bench: Bench) -> Finding[Any]:
        """`finding` with its simulations."""


ANALYSES: list[AnalysisModule] = [constant_speed]


@dataclass(frozen=True, eq=False)
class Analysis:
    """A design with its request carried out, and a finding for each analysis by name."""

    design: Design
    """As it was given."""
    plan: Plan
    findings: dict[str, Finding[Any]]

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
        return tuple(verdict for finding in self.findings.values() for verdict in finding.verdicts)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(note for finding in self.findings.values() for note in finding.notes))

    @property
    def ok(self) -> bool:
        own = (verdict.ok for finding in self.findings.values() for verdict in finding.own_verdicts)
        return all(check.ok for check in self.limits) and all(own)

    @property
    def exit_code(self) -> int:
        """2 where nothing fails, but something is undecided."""
        return 0 if self.ok else 1 if failed_topics(self.verdicts) else 2


def analyse_plan(design: Design, plan: Plan) -> Analysis:
    return Analysis(design, plan, {each.NAME: each.analyse(plan) for each in ANALYSES if each.applies(design)})


def unjudged(design: Design) -> tuple[str, ...]:
    """A note on the limit that no analysis in closed form judges, if it is stated."""
    stated = design.limits is not None and design.limits.clearance is not None
    return ("limits.clearance is judged only by `validate` and `optimise`.",) * stated
