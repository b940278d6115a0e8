"""What each command shows in a terminal."""

import textwrap
from collections.abc import Iterable, Sequence

from cranktrain.analytic.balancing import Plan
from cranktrain.loads import Loads
from cranktrain.results.verdict import Verdict
from cranktrain.validation.sentences import limit_verdicts
from cranktrain.validation.validate import Validation
from cranktrain.validation.verdicts import LimitCheck
from cranktrain.views import weight_tables as weights
from cranktrain.views.load_tables import mount_assumption, order_table, support_table, work_table
from cranktrain.views.tables import paragraphs

_WIDTH = 100


def _loads(plan: Plan, sides: Sequence[Loads], irregularity: float) -> str:
    work = work_table(sides, irregularity) if sides[0].fired else None
    return paragraphs(
        order_table(plan.train, sides), support_table(plan.train, sides), mount_assumption(sides[0]), work
    )


def verdict_block(verdicts: Iterable[Verdict], overall: Verdict | None = None) -> str:
    """The `overall` verdict stays on one line, so that a search for it finds what it covers too."""
    found = [*verdicts, *filter(None, [overall])]
    width = max(4, *(len(verdict.state) for verdict in found))
    lines = [f"{v.topic:<10} {v.state:<{width}}  {v.text}" for v in found]
    return "\n".join(
        line if verdict is overall else textwrap.fill(line, _WIDTH, subsequent_indent=" " * (width + 13))
        for verdict, line in zip(found, lines, strict=True)
    )


def validation_verdicts(result: Validation) -> str:
    return verdict_block(result.verdicts, result.verdict)


def analysis_screen(plan: Plan, loads: Loads, checks: Sequence[LimitCheck], irregularity: float) -> str:
    return paragraphs(
        weights.headline(plan), _loads(plan, [loads], irregularity), verdict_block(limit_verdicts(checks))
    )


def validation_screen(result: Validation, irregularity: float) -> str:
    sides = [result.analytic, *result.simulations]
    return paragraphs(
        weights.headline(result._plan), _loads(result._plan, sides, irregularity), validation_verdicts(result)
    )


def balance_screen(
    plan: Plan, loads: Loads, checks: Sequence[LimitCheck], radius: float, units: weights.ShopUnits
) -> str:
    train = plan.train
    return paragraphs(
        weights.headline(plan),
        weights.cylinder_table(train, units),
        weights.weight_table(train, radius, units),
        weights.shaft_table(train, units),
        f"{weights.bobweight_table(plan, units)}\n{weights.FACTOR_DEFINITION}",
        f"What is left over:\n{order_table(train, [loads])}",
        f"{support_table(train, [loads])}\n{mount_assumption(loads)}" if loads.mounts else None,
        verdict_block(limit_verdicts(checks)),
    )
