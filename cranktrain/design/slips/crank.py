"""Notes on an unbalance or an inertia of what turns that does not fit the rods and pistons."""

from collections.abc import Iterator

from cranktrain.design.design import Design
from cranktrain.design.quantities import brief
from cranktrain.design.train import Train
from cranktrain.design.units import INERTIA, MODULUS, UNBALANCE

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
_SHEAR_MODULI = 20e9, 120e9
"""In Pa: those of the metals."""


def _on_the_pins(train: Train, power: int, throw: int | None = None) -> float:
    """The unbalance (`power` 1) or inertia (2) that the rods and pistons would have on their crank pins."""
    own = (c for c in train.cylinders if throw in (None, c.throw))
    return sum((c.rod_mass + c.piston_mass) * c.crank_radius**power for c in own)


def throw_unbalances(design: Design, train: Train) -> Iterator[str]:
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


def loose_residual(design: Design, train: Train) -> Iterator[str]:
    """A crank by itself is measured by a third of a throw's mass."""
    alone = train.crank.mass / len(train.throws) / 3 * train.crank_radius if train.crank else 0.0
    usual = max(_on_the_pins(train, 1, index) for index in range(len(train.throws))) or alone
    if 0 < _LOOSEST_RESIDUAL * usual < (limit := design.value_at("limits.unbalance") or 0):
        yield (
            f"limits.unbalance is {brief(limit, UNBALANCE)}, about as much as a whole counterweight or more, so it "
            "hardly bounds the residual. Check the unit."
        )


def throw_inertias(design: Design, train: Train) -> Iterator[str]:
    """Beside a flywheel, only torsion feels one that is too small."""
    for index, throw in enumerate(train.throws if design.flywheel else ()):
        key = "layout.throw_inertia" if design.layout else f"throws[{index + 1}].inertia"
        rods = sum(c.rod_mass * c.crank_radius**2 for c in train.cylinders if c.throw == index)
        if 0 < _HEAVIEST_THROW * _on_the_pins(train, 2, index) < throw.inertia:
            yield f"{key} is {brief(throw.inertia, INERTIA)}, far more than is usual. Check the unit."
        if design.torsion and 0 < throw.inertia < _LIGHTEST_THROW * rods:
            yield f"{key} is {brief(throw.inertia, INERTIA)}, far less than its rods have. Check the unit."


def wheels_in(design: Design, train: Train) -> Iterator[str]:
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


def shear_modulus(design: Design) -> Iterator[str]:
    modulus = design.value_at("torsion.shear_modulus")
    if modulus and not _SHEAR_MODULI[0] <= modulus <= _SHEAR_MODULI[1]:
        yield f"torsion.shear_modulus is {brief(modulus, MODULUS)}, which no crank has. It is not Young's modulus."
