"""The verdicts, in words."""

from collections.abc import Iterator, Sequence

from cranktrain.geometry.clearance import Clearance
from cranktrain.loads import Loads
from cranktrain.results.verdict import State, Verdict
from cranktrain.validation.verdicts import LIMITED, Agreement, LimitCheck, PartCheck
from cranktrain.wording import counted, fixed

UNITS = {"force": "N", "couple": "N*m", "roll": "N*m", "bearing": "N"}


def agreement_verdict(agreement: Agreement, loads: Loads) -> Verdict:
    assert loads.solver
    sentence = (
        f"error {agreement.error:.1e}, tolerance {agreement.tolerance:g} "
        f"({loads.solver.name} {loads.solver.version}, own error below {agreement.error_estimate:.1e})"
    )
    if not agreement.decided:
        mend = "The solver cannot be made exact enough to tell; raise the tolerance."
        return Verdict("Agreement", State.UNDECIDED, sentence, mend)
    return Verdict("Agreement", State.of(agreement.ok), sentence, str(agreement.mismatch or ""))


def part_verdicts(parts: Sequence[PartCheck], weights: int) -> Iterator[Verdict]:
    """`weights` counts those that are not drawn as well."""
    omits = counted(weights - len(parts), "undrawn weight") if weights > len(parts) else ""
    yield from (Verdict("Parts", State.FAIL, str(part), part.mend, omits) for part in parts if not part.ok)
    if parts and all(part.ok for part in parts):
        yield Verdict(
            "Parts", State.PASS, f"{counted(len(parts), 'drawn weight')} with the intended unbalance", "", omits
        )
    elif omits and not parts:
        yield Verdict("Parts", State.NOT_JUDGED, "no weight is drawn, so each is simulated as intended", "", omits)


def clearance_verdicts(clearance: Clearance) -> Iterator[Verdict]:
    unchecked = f"not checked, for want of dimensions: {', '.join(clearance.unchecked)}" if clearance.unchecked else ""
    limit = "" if clearance.limit is None else f"limit {clearance.limit * 1e3:g} mm"
    unsized = "/".join(name for name in clearance.unchecked if name != "undrawn weights")
    omits = unsized and f"clearance to {unsized}"
    for gap in clearance.too_close:
        yield Verdict(
            "Clearance", State.FAIL, "; ".join(filter(None, (str(gap), limit * (not gap.collide)))), "", omits
        )
    if clearance.too_close:
        return
    if clearance.reaches_pistons:
        yield Verdict(
            "Clearance", State.PASS, "; ".join(filter(None, (str(clearance.gaps[0]), limit, unchecked))), "", omits
        )
    elif not clearance.ok:
        yield Verdict(
            "Clearance",
            State.FAIL,
            f"the {limit} cannot be checked",
            "Give piston.skirt_length, and draw the weights.",
            omits,
        )
    elif unchecked:
        yield Verdict("Clearance", State.NOT_JUDGED, unchecked, "", omits)
    else:
        yield Verdict("Clearance", State.PASS, "there are no weights, and no other parts collide")


def limit_verdicts(checks: Sequence[LimitCheck]) -> Iterator[Verdict]:
    free = [name for name in LIMITED if name not in {check.name for check in checks}]
    omits = f"{'/'.join(free)} (no limit)" if free else ""
    for check in checks:
        # To five digits of the limit, so that a load that cancels reads as zero; to more where that would hide a miss.
        peak, limit = (float(fixed(value, check.limit)) for value in (check.peak, check.limit))
        if (peak <= limit) != check.ok:
            peak, limit = check.peak, check.limit
        unit = UNITS[check.name]
        sentence = f"{check.name} peaks at {peak:.10g} {unit}, limit {limit:.10g} {unit}"
        yield Verdict("Limits", State.of(check.ok), sentence, "", omits)
    if not checks:
        yield Verdict("Limits", State.NOT_JUDGED, "no load is limited, so their size is not judged", "", "load limits")
