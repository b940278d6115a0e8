"""The mass and unbalance of a hole, slug or weight, in closed form."""

import cmath
import math

from cranktrain.design.shop import Correction, Site, Work
from cranktrain.design.train import Train


def mass_and_moment(work: Work, diameter: float, depth: float, curved: bool) -> tuple[float, float]:
    """The mass that `work` adds at this size, and its unbalance toward its own angle. Both are negative for a hole.

    With `curved`, a hole's mouth follows the rim's circle; otherwise it is flat.
    """
    half, rim = diameter / 2, work.radius
    area = math.pi * half**2
    volume, moment = area * depth, area * depth * rim
    if work.method == "drill":
        tip = half / math.tan(work.point / 2) if work.point else 0.0
        moment = volume * (rim - depth / 2) + area * tip / 3 * (rim - depth - tip / 4)
        volume += area * tip / 3
        if curved:
            volume -= area * half**2 / (8 * rim) * (1 + (half / rim) ** 2 / 8)
            moment -= area * half**2 / 8
    return work.added_density * volume, work.added_density * moment


def effect_of(correction: Correction, curved: bool) -> tuple[float, float]:
    """As `mass_and_moment` has it."""
    if correction.mass is None:
        return mass_and_moment(correction, correction.diameter or 0, correction.depth or 0, curved)
    mass = correction.mass * (-1 if correction.method == "remove" else 1)
    return mass, mass * correction.radius


def correction_unbalances(train: Train) -> list[tuple[float, complex]]:
    return [(c.position, cmath.rect(effect_of(c, bool(train.crank))[1], c.angle)) for c in train.corrections]


def sized(site: Site, angle: float, unbalance: float, curved: bool) -> Correction:
    """The correction at `site` that has an unbalance of this size.

    Where the drill's point alone would take too much, it is a dimple: narrower than the drill, and of no depth.
    """
    from scipy.optimize import brentq

    keys = {key: getattr(site, key) for key in Work.model_fields}
    keys["angle"] = math.radians(round(math.degrees(angle), 8) % 360)
    if site.diameter is None or site.max_depth is None:
        return Correction(**keys, mass=unbalance / site.radius)
    full, sign = site.diameter, math.copysign(1, site.added_density)

    def excess(diameter: float, depth: float) -> float:
        return sign * mass_and_moment(site, diameter, depth, curved)[1] - unbalance

    if excess(full, 0) > 0:
        return Correction(**keys | {"diameter": brentq(excess, 0, full, args=(0,), xtol=1e-14)}, depth=0)
    if excess(full, site.max_depth) <= 0:
        return Correction(**keys, depth=site.max_depth)
    return Correction(**keys, depth=brentq(lambda depth: excess(full, depth), 0, site.max_depth, xtol=1e-14))
