"""Notes on a block and mounts that do not fit each other."""

import json
import math
from collections.abc import Iterator
from itertools import product

from cranktrain.design.design import Design
from cranktrain.design.mounting import lacks_for_mounts
from cranktrain.design.quantities import brief, roughly
from cranktrain.design.units import DAMPING, LENGTH, MATERIALS, STIFFNESS

_FURTHEST_MOUNT = 10
"""From the block's centre, in radii of gyration about that point."""
_WIDEST_BLOCK = 4
"""No engine's mass lies further from its centre, on average, than this many times its furthest mount."""
_MOST_RATES = {"stiffness": (STIFFNESS, 1e10), "damping": (DAMPING, 1e7)}
"""In SI. A 50 mm cube of steel has that stiffness."""
_LEAST_DAMPING = 1e-3
"""Of the critical. Bare coil springs have 0.005, and rubber ten times that."""


def odd_block(design: Design) -> Iterator[str]:
    if not (block := design.block):
        return
    spread = (block.inertia.xx + block.inertia.yy + block.inertia.zz) / 2 / block.mass
    ball = math.cbrt(block.mass / MATERIALS["steel"] * 3 / 4 / math.pi)
    if spread < 3 / 5 * ball**2:
        yield (
            "block.inertia is less than that of a solid steel ball of block.mass, and no engine is so dense. "
            "Check both, and their units."
        )
    reaches = [math.dist(mount.place, block.centre.place) for mount in design.mounts]
    if not lacks_for_mounts(design) and math.sqrt(spread) > _WIDEST_BLOCK * max(reaches):
        yield "block.inertia is that of a body far larger than its mounts span. Check the unit."
    for number, reach in enumerate(reaches, 1):
        if reach > _FURTHEST_MOUNT * math.sqrt(spread):
            yield (
                f"mounts[{number}] lies {roughly(reach, LENGTH)} from block.centre, far outside a body "
                "of that inertia. Check both places, and their units."
            )


def mount_rates(design: Design) -> Iterator[str]:
    """Three rates in one text, like "420,300,200 N/mm", read as one number that no mount has."""
    for (number, mount), (key, (kind, most)) in product(enumerate(design.mounts, 1), _MOST_RATES.items()):
        if (rate := max(getattr(mount, key) or [0])) > most:
            yield (
                f"mounts[{number}].{key} is {brief(rate, kind)}, so that mount is as good as solid. Check the unit. "
                f"A rate for each axis needs a list, like {key} = {json.dumps([kind.example] * 3)}."
            )
    if design.block and (damping := sum(max(mount.damping or [0]) for mount in design.mounts)):
        stiffness = sum(max(mount.stiffness or [0]) for mount in design.mounts)
        if damping < _LEAST_DAMPING * 2 * math.sqrt(stiffness * design.block.mass):
            yield "The mounts' damping is far less than even bare springs have. Check its unit, like N*s/mm for N*s/m."
