"""The verdicts on an engine's clearance."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from cranktrain.design.design import Design
from cranktrain.design.train import Train
from cranktrain.geometry.clearance import Clearance, clearance_of
from cranktrain.geometry.clearance.crank_metal import ADDED, added_weights
from cranktrain.geometry.clearance.gaps import Gap
from cranktrain.geometry.clearance.implied_metal import rims
from cranktrain.geometry.solids import Solid, solids_of
from cranktrain.results.verdict import State, Verdict


def clearance_in(design: Design, train: Train, solids: Mapping[str, Solid]) -> Clearance:
    """`design` is as it was given, and `train` what became of it."""
    limit = design.limits.clearance if design.limits else None
    return clearance_of(train, solids, limit, typed_bearings=bool(design.value_at("engine.main_bearings")))


def collisions_of_corrections(design: Design, train: Train) -> tuple[Verdict, ...]:
    """A verdict on each added weight, slug or drilled rim that has no room."""
    if not (added_weights(train) or rims(train)):
        return ()
    clearance = clearance_in(design, train, solids_of(train))
    gaps = tuple(gap for gap in clearance.too_close if gap.weight.startswith(ADDED))
    return tuple(clearance_verdicts(replace(clearance, gaps=gaps))) if gaps else ()


def _mend(gap: Gap) -> str:
    if gap.weight.startswith(ADDED):
        return "Check its position and radius, or those of its site."
    along_z = gap.weight.startswith("counterweights") and gap.other.startswith(("rod", "main bearing"))
    return "Make it thinner, or move it: by its position or, if it is designed, by balance.web_offset." * along_z


def clearance_verdicts(clearance: Clearance) -> Iterator[Verdict]:
    unchecked = f"not checked, for want of dimensions: {', '.join(clearance.unchecked)}" if clearance.unchecked else ""
    limit = "" if clearance.limit is None else f"limit {clearance.limit * 1e3:g} mm"
    unsized = "/".join(name for name in clearance.unchecked if name != "undrawn weights")
    omits = ", ".join(filter(None, (unsized and f"clearance to {unsized}", *clearance.unjudged)))

    def verdict(state: State, *clauses: str, mend: str = "") -> Verdict:
        return Verdict("Clearance", state, "; ".join(filter(None, clauses)), mend, omits)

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
        yield verdict(State.PASS, "no parts that are checked collide" if omits else "no parts collide")
