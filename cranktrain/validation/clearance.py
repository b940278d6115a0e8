"""The verdicts on an engine's clearance."""

from collections.abc import Iterator

from cranktrain.geometry.clearance import Clearance
from cranktrain.geometry.clearance.gaps import Gap
from cranktrain.results.verdict import State, Verdict


def _mend(gap: Gap) -> str:
    along_z = gap.weight.startswith("counterweights") and gap.other.startswith(("rod", "main bearing"))
    return "Make it thinner, or move it: by its position or, if it is designed, by balance.web_offset." * along_z


def clearance_verdicts(clearance: Clearance) -> Iterator[Verdict]:
    unchecked = f"not checked, for want of dimensions: {', '.join(clearance.unchecked)}" if clearance.unchecked else ""
    limit = "" if clearance.limit is None else f"limit {clearance.limit * 1e3:g} mm"
    unsized = "/".join(name for name in clearance.unchecked if name != "undrawn weights")

    def verdict(state: State, *clauses: str, mend: str = "") -> Verdict:
        return Verdict(
            "Clearance", state, "; ".join(filter(None, clauses)), mend, unsized and f"clearance to {unsized}"
        )

    if clearance.too_close:
        yield from (
            verdict(State.FAIL, str(gap), limit * (not gap.collide), mend=_mend(gap)) for gap in clearance.too_close
        )
    elif clearance.reaches_pistons:
        yield verdict(State.PASS, str(clearance.gaps[0]), limit, unchecked)
    elif not clearance.ok:
        yield verdict(
            State.FAIL,
            f"the {limit} cannot be checked",
            mend="Give piston.skirt_length."
            if "pistons" in clearance.unchecked
            else "Draw the weights, or remove the limit.",
        )
    elif unchecked:
        yield verdict(State.NOT_JUDGED, unchecked)
    else:
        yield verdict(State.PASS, "no parts collide")
