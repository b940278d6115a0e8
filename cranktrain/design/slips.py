"""Notes on typed values that are out of all proportion to the rest of the machine.

Both calculations read such a value alike, so their agreement cannot show it.
"""

import json
import math
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, product
from statistics import median

from cranktrain.design.design import Design
from cranktrain.design.drawn_slips import drums, knuckles
from cranktrain.design.mounting import lacks_for_mounts
from cranktrain.design.proportions import out_of_proportion
from cranktrain.design.quantities import brief, roughly
from cranktrain.design.shop_slips import shop_slips, unlike_spans
from cranktrain.design.slips_of_assembly import unlike_the_assembly
from cranktrain.design.train import Carried, Slider, Train
from cranktrain.design.units import (
    DAMPING,
    DENSITY,
    INERTIA,
    LENGTH,
    MASS,
    MATERIALS,
    MODULUS,
    SPEED,
    STIFFNESS,
    UNBALANCE,
)

_STROKES = {"engine": (0.25, 6), "compressor": (0.06, 12)}
"""In bores. Racing engines have 0.4, and ships up to 4.7."""
_LONGEST_ROD = {"engine": 3, "compressor": 12}
"""In strokes. Racing engines have 2.6, and the crank's radius typed as the stroke gives 3 or more."""
_WIDEST_PITCH = {"engine": 6, "compressor": 12}
"""In bores or strokes, whichever is larger. Most have 1 to 2."""
_NARROWEST_PITCH = 0.1
"""In the smaller of the two. The halves of a split pin lie 0.25 apart."""
_PISTONS = {"engine": (80, 10_000), "compressor": (40, 200_000)}
"""In kg per m^3 of a cube as wide as the bore. Racing ones have 230, iron ones 3000; a crosshead adds far more."""
_RODS = 0.02, 20
"""Of the piston's mass."""
_SMALL_ENDS = 0.02, 0.55
"""Of the rod's mass."""
_ITEMS = {"pin": (0.005, 1.5), "rings": (0.001, 0.5), "clips": (0, 0.15), "shells": (0.002, 0.6), "oil": (0, 0.08)}
"""Of the bare piston's or rod's mass."""
_LEAST_ROD_INERTIA = 0.01
"""Of its mass times its length squared. A uniform bar has 0.083."""
_UNLIKE = 0.1
"""No part of a set differs from the others by this share."""
_SLOWEST, _FASTEST = 0.1, 45
"""Mean piston speeds in m/s. A starter gives 0.5, and dragsters reach 33."""
_THROW_UNBALANCES = 0.003, 50
"""Of what the throw's rods and pistons would have on the crank pin."""
_LOOSEST_RESIDUAL = 0.3
"""Likewise. Balancing shops hold less than 0.02."""
_FLYWHEELS = 0.1, 2000
"""Of the inertia that all rods and pistons would have on their crank pins. A whole car in top gear has about 1700."""
_LIGHTEST_DISC = 1e-3
"""Likewise. A pulley has about 0.1."""
_HEAVIEST_THROW = 300
"""Likewise, of its own. No throw has more inertia, even with full flywheels."""
_HEAVIEST_SHAFT = 30
"""Likewise, of all. A balance shaft has less than 1."""
_LIGHTEST_THROW = 0.1
"""Of the inertia that its rods alone would have on the crank pin."""
_LEAST_SIZE = 0.05
"""Of the bore or stroke, whichever is less. Skirts and rods have 0.2 or more, and a shaft's radius half of that."""
_FURTHEST_MOUNT = 10
"""From the block's centre, in radii of gyration about that point."""
_WIDEST_BLOCK = 4
"""No engine's mass lies further from its centre, on average, than this many times its furthest mount."""
_MOST_RATES = {"stiffness": (STIFFNESS, 1e10), "damping": (DAMPING, 1e7)}
"""In SI. A 50 mm cube of steel has that stiffness."""
_LEAST_DAMPING = 1e-3
"""Of the critical. Bare coil springs have 0.005, and rubber ten times that."""
_SHEAR_MODULI = 20e9, 120e9
"""In Pa: those of the metals."""
_SOLIDS = 800, 23_000
"""In kg/m^3: from plastics to osmium."""
_SOLID_TABLES = (
    "crank",
    "crank_sizes",
    "rod",
    "piston",
    "sizing",
    "sizing.shafts",
    "balance.section",
    "balance.shaft_section",
)
TAKEN_AS_TYPED = "the likely slip in the notes"
"""What a verdict then names as not checked."""


def slips_in(design: Design, train: Train) -> Iterator[str]:
    """The first of each kind, since one wrong value puts several proportions out."""
    kinds = [odd_densities(design, train.weights()), _block(design), _mount_rates(design), _shear_modulus(design)]
    kinds.append(drums(train))
    if design.rotor_only:
        kinds.append(unlike_spans(design))
    if train.cylinders:
        kinds += (
            _engine(design, train),
            unlike_the_assembly(train),
            knuckles(train),
            _drawn_and_typed(train),
            _sized_twice(design),
            _piston_speed(design, train),
            shop_slips(design, train),
        )
    for kind in (*kinds, _loose_residual(design, train)):
        yield from islice(kind, 1)


def odd_densities(design: Design, weights: Iterable[Carried] = ()) -> Iterator[str]:
    found = {f"{table}.density": design.value_at(f"{table}.density") for table in _SOLID_TABLES}
    for item in weights:
        if solid := item.weight.section or item.weight.mesh:
            found[f"{item.key}.{'section' if item.weight.section else 'mesh'}.density"] = solid.density
    for table in ("sites", "corrections"):
        for number, work in enumerate(getattr(design, table), 1):
            found |= {f"{table}[{number}].{key}": getattr(work, key) for key in ("density", "slug_density")}
    for key, density in found.items():
        if density and not _SOLIDS[0] <= density <= _SOLIDS[1]:
            yield f'{key} is {brief(density, DENSITY)}, which no metal has. Check the unit, or name one, like "steel".'


def _engine(design: Design, train: Train) -> Iterator[str]:
    """The later ones are measured by the earlier."""
    yield from _lengths(design, train)
    yield from _odd_one_of_a_set(design, train)
    for c in train.cylinders:
        yield from _card(c)
        yield from _piston(design, train, c)
        yield from _rod(train, c)
        yield from _sizes(train, c)
    yield from _throws(design, train)
    yield from _throw_inertias(design, train)
    yield from _wheels(design, train)
    yield from out_of_proportion(design, train)


def _lengths(design: Design, train: Train) -> Iterator[str]:
    (least, most), bore = _STROKES[design.machine], max(c.bore for c in train.cylinders)
    if not least <= train.stroke / bore <= most:
        yield (
            f"A stroke of {brief(train.stroke, LENGTH)} is out of proportion to a bore of {brief(bore, LENGTH)}. "
            "Check engine.stroke and engine.bore, and their units."
        )
    for c in train.cylinders:
        strokes = c.rod_length / (2 * c.crank_radius)
        if strokes > _LONGEST_ROD[design.machine] and not (c.link or (train.crank and c.rod_drawing)):
            yield (
                f"Rod {c.number} is {strokes:.3g} strokes long, where 1.5 to 2.5 are usual. Some rods are that long. "
                "If yours is not, check rod.length, and engine.stroke, which is twice the crank's radius."
            )
    narrowest = _NARROWEST_PITCH * min(bore, train.stroke)
    widest = _WIDEST_PITCH[design.machine] * max(bore, train.stroke)
    pitches = [train.pitch, *(far - near for near, far in pairwise(sorted(t.position for t in train.throws)))]
    for pitch in (each for each in sorted(pitches, reverse=True) if each and not narrowest <= each <= widest):
        key = "layout.pitch" if design.value_at("layout.pitch") else "the positions of the throws and main bearings"
        if not train.crank:
            yield (
                f"A pitch of {brief(pitch, LENGTH)} is out of proportion to a bore of {brief(bore, LENGTH)}. "
                f"Check {key}, and the unit."
            )


def _odd_one_of_a_set(design: Design, train: Train) -> Iterator[str]:
    for name in ("pistons", "big_ends", "small_ends"):
        if not (masses := design.value_at(f"weighed.{name}")):
            continue
        sets: dict[tuple[float, float, bool], list[int]] = {}
        for c in train.cylinders:
            sets.setdefault((c.bore, c.rod_length, c.number in train.masters), []).append(c.number)
        for numbers in (each for each in sets.values() if len(each) > 2):
            usual = median(masses[number - 1] for number in numbers)
            odd = [number for number in numbers if abs(masses[number - 1] / usual - 1) > _UNLIKE]
            if 0 < len(odd) < len(numbers) / 2:  # Fork and blade rods are half of each.
                yield (
                    f"weighed.{name}[{odd[0]}] is {brief(masses[odd[0] - 1], MASS)}, where the others have about "
                    f"{brief(usual, MASS)}. Check that figure."
                )


def _card(c: Slider) -> Iterator[str]:
    piston, rod = c.piston_mass - c.card.pin - c.card.rings - c.card.clips, c.rod_mass - c.card.shells - c.card.oil
    for item, (least, most) in _ITEMS.items():
        part, whole = ("rod", rod) if item in ("shells", "oil") else ("piston", piston)
        if (mass := getattr(c.card, item)) and whole > 1e-9 and not least <= mass / whole <= most:
            table, owner = ("engine", "crank pin") if item == "oil" else (part, "cylinder")
            yield (
                f"{table}.{item}_mass adds {brief(mass, MASS)} to a {part} of {brief(whole, MASS)}. "
                f"Check both, and their units. That key is the mass for one {owner}."
            )


def _drawn_and_typed(train: Train) -> Iterator[str]:
    """A weighed mass stands in place of the drawing's, and may lack what that shows."""
    twice: dict[str, None] = {}
    for c in train.cylinders:
        held = {"rod": [*c.rod_drawing.holds] if c.rod_drawing else []}
        if piston := c.piston_drawing:
            held["piston"] = ["pin"] * piston.has_pin + sorted(piston.holds)
        for part, items in held.items():
            if not train.design.value_at("weighed.pistons" if part == "piston" else "weighed.big_ends"):
                twice |= dict.fromkeys(f"{part}.{item}_mass" for item in items if getattr(c.card, item))
    if twice:
        yield (
            f"The metal of {' and '.join(twice)} is drawn too, so it counts twice. "
            "Remove what is typed, or leave those bodies out of the drawing."
        )


def _piston(design: Design, train: Train, c: Slider) -> Iterator[str]:
    """A compressor's small stage may be as heavy as its largest."""
    least, most = _PISTONS[design.machine]
    widest = max(each.bore for each in train.cylinders)
    if not least * c.bore**3 <= c.piston_mass <= most * widest**2 * max(widest, train.stroke):
        yield (
            f"Piston {c.number} weighs {brief(c.piston_mass, MASS)}, far too "
            f"{'little' if c.piston_mass < least * c.bore**3 else 'much'} for a bore of {brief(c.bore, LENGTH)}. "
            f"Check piston.{'density' if c.piston_drawing else 'mass'} and its unit."
        )


def _rod(train: Train, c: Slider) -> Iterator[str]:
    """A mass or an inertia of zero is meant."""
    mass = c.rod_mass - c.card.shells - c.card.oil
    if mass < 1e-9:
        return
    if not _RODS[0] <= mass / c.piston_mass <= _RODS[1]:
        yield (
            f"Rod {c.number} weighs {brief(mass, MASS)}, beside a piston of {brief(c.piston_mass, MASS)}. "
            "Check both masses and their units."
        )
    if c.rod_drawing:
        return
    if c.link and 0 < 1.5 * (master := train.cylinders[c.link.master - 1].rod_mass) < mass:
        yield (
            f"Link rod {c.number} weighs {brief(mass, MASS)}, and its master only {brief(master, MASS)}. "
            "[rod] describes the master, and a link's mass is that of one link."
        )
    share = c.small_end_mass / c.rod_mass
    if 0 < share < _SMALL_ENDS[0] or (share > _SMALL_ENDS[1] and not c.link):
        yield (
            f"The small end of rod {c.number} has {share * 100:.3g} % of its mass, where about 30 % is usual. Check "
            "rod.small_end_mass and big_end_mass, or centre_of_mass, which counts from the big end."
        )
    if 0 < c.rod_inertia < _LEAST_ROD_INERTIA * mass * c.rod_length**2 and c.small_end_mass:
        yield f"rod.inertia is {brief(c.rod_inertia, INERTIA)}, far too little for its mass and length. Check the unit."


def _sizes(train: Train, c: Slider) -> Iterator[str]:
    """A part that is far too small clears everything."""
    least = _LEAST_SIZE * min(c.bore, train.stroke)
    sizes = [
        ("piston.skirt_length", c.skirt_length, least),
        ("rod.thickness", c.rod_thickness, least),
        ("rod.big_end_radius", c.big_end_radius, least),
        ("rod.shank_width", c.shank_width, least),
        *((f"shafts[{number}].radius", shaft.radius, least / 2) for number, shaft in enumerate(train.shafts, 1)),
    ]
    for key, size, bound in sizes:
        if size and size < bound:
            yield (
                f"{key} is {brief(size, LENGTH)}, far too little beside a bore of {brief(c.bore, LENGTH)}. "
                "The clearance goes by it, so check the unit."
            )


def _piston_speed(design: Design, train: Train) -> Iterator[str]:
    for key, speed in (("speed", train.speed), ("speed_range", max(design.speed_range or [0]))):
        if speed * train.stroke / math.pi > _FASTEST:
            yield (
                f"At {brief(speed, SPEED)} the pistons run far faster than those of any racing engine. "
                f"Check {key} and engine.stroke, and their units."
            )
        if 0 < speed * train.stroke / math.pi < _SLOWEST:
            yield f"At {brief(speed, SPEED)} the crank hardly turns, so it has next to no inertia loads. Check {key}."


def _on_the_pins(train: Train, power: int, throw: int | None = None) -> float:
    """The unbalance (`power` 1) or inertia (2) that the rods and pistons would have on their crank pins."""
    own = (c for c in train.cylinders if throw in (None, c.throw))
    return sum((c.rod_mass + c.piston_mass) * c.crank_radius**power for c in own)


def _throws(design: Design, train: Train) -> Iterator[str]:
    if train.crank:
        return
    for index, throw in enumerate(train.throws):
        key, usual = "layout.throw_" if design.layout else f"throws[{index + 1}].", _on_the_pins(train, 1, index)
        is_typed = design.value_at(f"{key}unbalance")
        if is_typed and usual and not _THROW_UNBALANCES[0] <= throw.unbalance / usual <= _THROW_UNBALANCES[1]:
            yield (
                f"{key}unbalance is {brief(throw.unbalance, UNBALANCE)}, out of proportion to that throw's rods "
                "and pistons. Check the unit."
            )


def _loose_residual(design: Design, train: Train) -> Iterator[str]:
    """A crank by itself is measured by a third of a throw's mass."""
    alone = train.crank.mass / len(train.throws) / 3 * train.crank_radius if train.crank else 0.0
    usual = max(_on_the_pins(train, 1, index) for index in range(len(train.throws))) or alone
    if 0 < _LOOSEST_RESIDUAL * usual < (limit := design.value_at("limits.unbalance") or 0):
        yield (
            f"limits.unbalance is {brief(limit, UNBALANCE)}, about as much as a whole counterweight or more, so it "
            "hardly bounds the residual. Check the unit."
        )


def _throw_inertias(design: Design, train: Train) -> Iterator[str]:
    """Beside a flywheel, only torsion feels one that is too small."""
    for index, throw in enumerate(train.throws if design.flywheel else ()):
        key = "layout.throw_inertia" if design.layout else f"throws[{index + 1}].inertia"
        rods = sum(c.rod_mass * c.crank_radius**2 for c in train.cylinders if c.throw == index)
        if 0 < _HEAVIEST_THROW * _on_the_pins(train, 2, index) < throw.inertia:
            yield f"{key} is {brief(throw.inertia, INERTIA)}, far more than is usual. Check the unit."
        if design.torsion and 0 < throw.inertia < _LIGHTEST_THROW * rods:
            yield f"{key} is {brief(throw.inertia, INERTIA)}, far less than its rods have. Check the unit."


def _shear_modulus(design: Design) -> Iterator[str]:
    modulus = design.value_at("torsion.shear_modulus")
    if modulus and not _SHEAR_MODULI[0] <= modulus <= _SHEAR_MODULI[1]:
        yield f"torsion.shear_modulus is {brief(modulus, MODULUS)}, which no crank has. It is not Young's modulus."


def _wheels(design: Design, train: Train) -> Iterator[str]:
    if not design.flywheel:
        return
    flywheel, usual, torsion = design.flywheel.inertia, _on_the_pins(train, 2), design.torsion
    wheels = {"flywheel": flywheel}
    wheels |= {f"torsion.front[{n}]": disc.inertia for n, disc in enumerate(torsion.front if torsion else (), 1)}
    for key, inertia in wheels.items():
        if inertia > _FLYWHEELS[1] * usual:
            yield f"{key}.inertia is {brief(inertia, INERTIA)}, far more than so small a crank turns. Check the unit."
    for number, shaft in enumerate(train.shafts, 1):
        if shaft.inertia > _HEAVIEST_SHAFT * usual:
            yield (
                f"shafts[{number}].inertia is {brief(shaft.inertia, INERTIA)}, far more than a balance shaft has, "
                "so it acts as a flywheel. Check the unit."
            )
    if not torsion:
        return
    if flywheel + sum(disc.inertia for disc in torsion.rear) < _FLYWHEELS[0] * usual and not train.crank:
        yield (
            f"flywheel.inertia is {brief(flywheel, INERTIA)}, far less than the rods and pistons have, so the crank "
            "twists as if it had no flywheel. Check the unit."
        )
    if torsion.damper:
        yield from heavy_ring(train, torsion.damper.inertia)
    discs = {f"{end}[{n}]": disc for end in ("front", "rear") for n, disc in enumerate(getattr(torsion, end), 1)}
    for key, disc in (discs | {"damper": torsion.damper}).items():
        if disc and disc.inertia < _LIGHTEST_DISC * usual:
            yield f"torsion.{key}.inertia is {brief(disc.inertia, INERTIA)}, as good as none. Check the unit."


def _sized_twice(design: Design) -> Iterator[str]:
    for key in ("journal_diameter", "pin_diameter", "pin_length", "web_thickness", "web_width"):
        drawn, twisted = (design.value_at(f"{table}.{key}") for table in ("crank_sizes", "torsion"))
        if drawn and twisted and not math.isclose(drawn, twisted, rel_tol=0.01):
            yield (
                f"torsion.{key} is {brief(twisted, LENGTH)}, but crank_sizes.{key} is {brief(drawn, LENGTH)}. "
                "Remove the first, or correct one."
            )


def heavy_ring(train: Train, ring: float) -> Iterator[str]:
    """Such a damper holds the nose still, and so seems to cure any resonance."""
    design = train.design
    assert design.flywheel and design.torsion
    wheels = design.flywheel.inertia + sum(disc.inertia for disc in design.torsion.front)
    if ring > wheels + sum(throw.inertia for throw in train.throws) + _on_the_pins(train, 2):
        yield (
            f"The damper's ring has {brief(ring, INERTIA)}, more than the crank and the flywheel together. "
            "Check the unit."
        )


def _block(design: Design) -> Iterator[str]:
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


def _mount_rates(design: Design) -> Iterator[str]:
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
