"""The verdicts, in words."""

from collections.abc import Sequence
from dataclasses import dataclass

from cranktrain.geometry.clearance import Clearance
from cranktrain.loads import Loads
from cranktrain.validation.validate import Validation
from cranktrain.validation.verdicts import Agreement, LimitCheck, PartCheck
from cranktrain.views.load_tables import UNITS
from cranktrain.views.tables import counted, fixed


@dataclass(frozen=True)
class Verdict:
    """`mark` is PASS, FAIL, UNDECIDED, or a dash where there was nothing to judge."""

    topic: str
    mark: str
    reason: str


def _mark(ok: bool) -> str:
    return "PASS" if ok else "FAIL"


def overall(result: Validation) -> str:
    return "PASS" if result.ok else "FAIL" if result.failed else "UNDECIDED"


def verdicts(result: Validation) -> list[Verdict]:
    return [
        *map(_agreement, result.agreements, result.simulations),
        *_parts(result.parts),
        *_clearance(result.clearance),
        *limit_verdicts(result.limits),
    ]


def _agreement(agreement: Agreement, loads: Loads) -> Verdict:
    assert loads.solver
    reason = (
        f"error {agreement.error:.1e}, tolerance {agreement.tolerance:g} "
        f"({loads.solver.name} {loads.solver.version}, own error below {agreement.error_estimate:.1e})"
    )
    if not agreement.decided:
        return Verdict(
            "Agreement", "UNDECIDED", f"{reason}. The solver cannot be made exact enough to tell; raise the tolerance."
        )
    return Verdict(
        "Agreement", _mark(agreement.ok), f"{reason}. {agreement.mismatch}" if agreement.mismatch else reason
    )


def _parts(parts: Sequence[PartCheck]) -> list[Verdict]:
    wrong = [Verdict("Parts", "FAIL", str(part)) for part in parts if not part.ok]
    return wrong or (
        [Verdict("Parts", "PASS", f"{counted(len(parts), 'drawn weight')} with the intended unbalance")]
        if parts
        else []
    )


def _clearance(clearance: Clearance) -> list[Verdict]:
    unchecked = f"not checked, for want of dimensions: {', '.join(clearance.unchecked)}" if clearance.unchecked else ""
    limit = "" if clearance.limit is None else f"limit {clearance.limit * 1e3:g} mm"
    if clearance.too_close or clearance.reaches_pistons:
        shown = clearance.too_close or clearance.gaps[:1]
        return [
            Verdict("Clearance", _mark(clearance.ok), "; ".join(filter(None, (str(gap), limit, unchecked))))
            for gap in shown
        ]
    if not clearance.ok:
        return [Verdict("Clearance", "FAIL", f"the {limit} needs drawn weights and piston.skirt_length")]
    return [Verdict("Clearance", "-", unchecked or "there are no weights")]


def limit_verdicts(checks: Sequence[LimitCheck]) -> list[Verdict]:
    def verdict(check: LimitCheck) -> Verdict:
        # To five digits of the limit, so that a load that cancels reads as zero; to more where that would hide a miss.
        peak, limit = (float(fixed(value, check.limit)) for value in (check.peak, check.limit))
        if (peak <= limit) != check.ok:
            peak, limit = check.peak, check.limit
        unit = UNITS[check.name]
        return Verdict(
            "Limits", _mark(check.ok), f"{check.name} peaks at {peak:.10g} {unit}, limit {limit:.10g} {unit}"
        )

    return list(map(verdict, checks)) or [Verdict("Limits", "-", "no load is limited, so their size is not judged")]
