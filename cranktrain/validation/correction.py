"""`correct`: the corrections for a crank or rotor, and the verdict on what they leave."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from cranktrain.analytic.balancing.as_built import bobweights_for, in_its_metal, planes_of, residual_as_built
from cranktrain.analytic.balancing.correcting import Remedy, check_planes, corrections_at, plain_corrections, remedies
from cranktrain.analytic.balancing.plan import Plan, plan
from cranktrain.analytic.corrections import effect_of
from cranktrain.design.design import Design
from cranktrain.design.shop import Correction, Site
from cranktrain.design.units import MATERIALS
from cranktrain.errors import DesignError
from cranktrain.notebook import Tabular
from cranktrain.results.limits import stated_limits
from cranktrain.results.residual import Residual
from cranktrain.results.verdict import Verdict, failed_topics
from cranktrain.validation.analyses import RESIDUAL_LIMITS
from cranktrain.validation.clearance import collisions_of_corrections
from cranktrain.validation.constant_speed import on_slips
from cranktrain.validation.holes import hole_verdicts


@dataclass(frozen=True)
class Step:
    """A correction with what it does. `mass` is negative where metal comes off, and `radius` is that of its centre."""

    entry: Correction
    """As the design file has it."""
    mass: float
    radius: float

    @property
    def position(self) -> float:
        return self.entry.position

    @property
    def angle(self) -> float:
        return self.entry.angle

    @property
    def method(self) -> str:
        return self.entry.method

    @property
    def diameter(self) -> float | None:
        return self.entry.diameter

    @property
    def depth(self) -> float | None:
        return self.entry.depth


@dataclass(frozen=True, eq=False)
class Corrected(Tabular):
    """The new `corrections`, the residual `before` and after them, and the `design` that has them."""

    design: Design
    corrections: tuple[Step, ...]
    earlier: tuple[Step, ...]
    """Those that the design had already."""
    before: Residual
    residual: Residual
    sites: tuple[Site, ...]
    remedies: tuple[Remedy, ...]
    verdicts: tuple[Verdict, ...]
    notes: tuple[str, ...]
    plan: Plan
    factor_before: float | None

    def __repr__(self) -> str:
        return f"Corrected(name={self.design.name!r}, ok={self.ok}, corrections={len(self.corrections)})"

    @property
    def factor(self) -> float | None:
        """The target."""
        return self.plan.factor

    @property
    def factor_after(self) -> float | None:
        return self.plan.actual_factor

    @property
    def ok(self) -> bool:
        return all(verdict.ok for verdict in self.verdicts)

    @property
    def exit_code(self) -> int:
        return 0 if self.ok else 1 if failed_topics(self.verdicts) else 2


def correct_design(design: Design, radius: float | None) -> Corrected:
    if not (design.is_built or design.crank or design.counterweights):
        raise DesignError(
            "measured",
            "is missing, so there is nothing to correct. Add the machine's readings as [[measured]], "
            "or give [knife_edge], [crank] or [[counterweights]].",
        )
    design = design if design.is_built else design.replace({"balance.finished": True})
    start = plan(design)
    train, before = start.engine, _residual(start)
    earlier, curved = in_its_metal(design.corrections, train), bool(train.crank)
    sites = in_its_metal(design.sites, train)
    if sites:
        check_planes(sites, before, planes_of(train, (*sites, *earlier)))
    elif train.crank:
        from cranktrain.geometry.sites import found_sites

        sites = found_sites(train.crank.drawing, train.crank.density)
    if max(plane.unbalance for plane in before.planes) <= _negligible(start):
        new = []
    elif sites or train.crank:
        new = corrections_at(sites, earlier, before, planes_of(train, (*sites, *earlier)), curved)
    else:
        new = plain_corrections(before, radius or train.crank_radius)
    done = design.replace(corrections=(*design.corrections, *new))
    end = plan(done)
    left = _residual(end)
    density = train.crank.density if train.crank else MATERIALS["steel"]
    verdict = left.verdict
    if left.state == "FAIL":
        verdict = replace(verdict, mend="The sites cannot take off the rest.")
    return Corrected(
        design=done,
        corrections=tuple(_step(each, curved) for each in new),
        earlier=tuple(_step(each, curved) for each in earlier),
        before=before,
        residual=left,
        sites=sites,
        remedies=remedies(sites, left, 1.5 * train.crank_radius, density) if left.state == "FAIL" else (),
        verdicts=(verdict, *hole_verdicts(end), *collisions_of_corrections(done, end.engine), *on_slips(start)),
        notes=(*start.notes, *start.warnings, *_notes(start, sites, radius)),
        plan=end,
        factor_before=start.actual_factor,
    )


def _residual(planned: Plan) -> Residual:
    return planned.residual or residual_as_built(planned.engine, bobweights_for(planned.engine, planned.factor))


def _negligible(planned: Plan) -> float:
    """A residual that is only the rounding of earlier corrections, or of the masses or a mesh."""
    train = planned.engine
    first = residual_as_built(replace(train, corrections=()), bobweights_for(train, planned.factor))
    rounding = 1e-7 * train.typical_mass * train.crank_radius
    noise = max(1e-4 * max(plane.unbalance for plane in first.planes), rounding, first.doubt, 1e-3 * first.limit)
    return min(noise, max(first.limit - first.doubt, 0))


def _step(correction: Correction, curved: bool) -> Step:
    mass, moment = effect_of(correction, curved)
    return Step(correction, mass, moment / mass if mass else correction.radius)


def _notes(planned: Plan, sites: tuple[Site, ...], radius: float | None) -> Iterator[str]:
    design = planned.design
    if others := stated_limits(design.limits, but=RESIDUAL_LIMITS):
        yield f"This run does not judge {', '.join(others)}: `validate` does."
    if design.crank and not design.sites:
        yield (
            "The sites are those found on the crank's counterweights. Give [[sites]] to choose others."
            if sites
            else "No counterweight of this crank has room for a hole. Give [[sites]]."
        )
    if radius and (sites or design.crank):
        yield "The radius has no effect, since each site has its own."
    if design.rotor_only and not sites and not radius:
        yield "The masses are stated at 100 mm. Give the radius that you work at, or divide the unbalance by it."
    if any(site.method == "drill" and site.point is None for site in sites):
        yield 'The holes have flat bottoms. For a twist drill, give the site point = "118 deg".'
    if design.corrections and (design.measured or design.knife_edge):
        yield "The listed corrections count as made after the reading. If it was taken since, remove them."
    if not (design.measured or design.knife_edge or design.crank or design.counterweights):
        yield "The design has no reading and lists no counterweights, so the crank is taken as bare."
