"""From a residual to the corrections that cancel it."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cranktrain.analytic.balancing.arcs import Arc, free_arcs
from cranktrain.analytic.balancing.as_built import resolved
from cranktrain.analytic.balancing.hole_fit import EXACT, Problem
from cranktrain.analytic.balancing.hole_search import fewest_holes
from cranktrain.analytic.corrections import effect_of, sized
from cranktrain.design.quantities import brief
from cranktrain.design.shop import SAME_PLANE, Correction, Site
from cranktrain.design.units import LENGTH, MATERIALS, UNBALANCE
from cranktrain.errors import DesignError
from cranktrain.results.residual import Residual

SLUG_METAL = "tungsten alloy"


@dataclass(frozen=True)
class Remedy:
    """What would cancel the rest in one plane, whose heavy side lies at `angle`.

    Either `mass` comes off there at `radius`, or slugs of `slug_length` in all go opposite, at that radius too.
    """

    position: float
    angle: float
    unbalance: float
    radius: float
    mass: float
    slug_diameter: float
    slug_length: float


def _in_planes(residual: Residual, planes: Sequence[float]) -> list[complex]:
    return resolved(sum(p.vector for p in residual.planes), sum(p.position * p.vector for p in residual.planes), planes)


def _outer_planes(sites: Sequence[Site]) -> list[float]:
    near, far = min(site.position for site in sites), max(site.position for site in sites)
    return [near, far] if far - near > SAME_PLANE else [near]


def plain_corrections(residual: Residual, radius: float) -> list[Correction]:
    """The mass to take off at `radius` in each plane of `residual`."""
    least = EXACT * max(plane.unbalance for plane in residual.planes)
    return [
        sized(Site(position=plane.position, radius=radius, method="remove"), plane.angle, plane.unbalance, False)
        for plane in residual.planes
        if plane.unbalance > min(least, residual.limit)
    ]


def _least_from(position: float, residual: Residual, planes: Sequence[float]) -> list[complex]:
    """The least that `planes` can read when corrections go into one plane alone: the couple about it stays."""
    couple = sum((plane.position - position) * plane.vector for plane in residual.planes)
    arms = [z - position for z in planes]
    reach = sum(map(abs, arms))
    return [couple / reach * float(np.sign(arm)) if reach > SAME_PLANE else 0j for arm in arms]


def check_planes(sites: Sequence[Site], residual: Residual, planes: Sequence[float]) -> None:
    position, *other = _outer_planes(sites)
    least = 0 if other else max(map(abs, _least_from(position, residual, planes)))
    if least > residual.limit:
        raise DesignError(
            "sites",
            f"all lie in the plane at {brief(position, LENGTH)}, but the unbalance has a couple about it, which leaves "
            f"at least {brief(least, UNBALANCE)}. Add a site in a second plane.",
        )


def corrections_at(
    sites: Sequence[Site], earlier: Sequence[Correction], residual: Residual, planes: Sequence[float], curved: bool
) -> list[Correction]:
    """The new corrections that leave the least in `planes`, clear of each other and of the `earlier` ones."""
    arcs = list(free_arcs(sites, earlier, curved))
    if not arcs:
        return []
    own = _outer_planes([arc.site for arc in arcs])
    reading = _in_planes(residual, planes)
    if len(own) == 1:
        found, _ = _search(arcs, own, [sum(reading) - sum(_least_from(own[0], residual, planes))], curved, evenly=True)
        return found
    found, left = _search(arcs, planes, reading, curved, evenly=True)
    if left <= residual.limit:
        return found
    # A slug must follow, so no plane is spoilt to relieve the other, unless the machine would then read more.
    apart, _ = _search(arcs, own, _in_planes(residual, own), curved, evenly=False)
    added = [(each.position, cmath.rect(effect_of(each, curved)[1], each.angle)) for each in apart]
    after = np.add(reading, resolved(sum(u for _, u in added), sum(z * u for z, u in added), planes))
    return apart if abs(after).max() <= 1.0001 * max(map(abs, reading)) else found


def _search(
    arcs: Sequence[Arc], planes: Sequence[float], reading: Sequence[complex], curved: bool, evenly: bool
) -> tuple[list[Correction], float]:
    """The corrections, and the most that they leave in one of `planes`."""
    scale = max(map(abs, reading))
    if not scale:
        return [], 0.0
    shares = np.array([resolved(1, arc.site.position, planes) for arc in arcs]).real.T
    problem = Problem(arcs, shares, np.array(reading) / scale, scale)
    holes = fewest_holes(problem, evenly)
    found = [sized(arcs[hole.arc].site, hole.angle, hole.size * scale, curved) for hole in holes]
    return sorted(found, key=lambda each: (each.position, each.angle)), scale * problem.worst(holes)


def remedies(sites: Sequence[Site], left: Residual, radius: float, density: float) -> tuple[Remedy, ...]:
    """In the outermost planes of `sites`. `radius` and `density` serve where no site gives them."""
    planes = _outer_planes(sites) if sites else []
    planes = planes if len(planes) >= len(left.planes) else [plane.position for plane in left.planes]
    rests = _in_planes(left, planes)
    found = []
    for z, rest in zip(planes, rests, strict=True):
        site = min(sites, key=lambda site: abs(site.position - z), default=None)
        rim, metal = (site.radius, site.density or density) if site else (radius, density)
        diameter = max(round(rim / 3, 3), rim / 4)
        centre = round(rim - 0.7 * diameter, 4) if site is None or site.method == "drill" else rim
        size, angle = cmath.polar(rest)
        if size > 1e-3 * left.limit:
            volume = size / centre / max(MATERIALS[SLUG_METAL] - metal, 1)
            # A small slug is about as long as it is wide.
            diameter = min(diameter, math.ceil(1e3 * volume ** (1 / 3)) / 1e3)
            length = volume / (math.pi * diameter**2 / 4)
            found.append(Remedy(z, angle % math.tau, size, centre, size / centre, diameter, length))
    return tuple(found)
