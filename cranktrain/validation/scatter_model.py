"""An engine's loads as a matrix product over its parts' deviations, for a million samples in seconds.

Loads are linear in every mass and in every weight's complex unbalance, so those terms are exact. A throw's
angle enters through a polynomial that passes through exact loads at a few angles across its tolerance.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from cranktrain.analytic.engine import intended, loads_at, samples_per_turn
from cranktrain.design.design import Design, explicit, train_of
from cranktrain.design.parts import Cylinder, Piston, Rod, Weight
from cranktrain.design.requests import Tolerances
from cranktrain.design.train import Slider, Train
from cranktrain.errors import DesignError
from cranktrain.signals import Array, as_pairs, peak_of_squares

KINDS = ("piston_mass", "rod_mass", "throw_angle", "weight_unbalance", "weight_angle", "shaft_angle")
Deviations = dict[str, Array]
"""By kind of tolerance: (sample, part), in SI."""


@dataclass(frozen=True, eq=False)
class ScatterModel:
    train: Train
    tolerances: Tolerances
    nodes: Array
    basis: Array
    """(angle, channel, xy, term), flattened to (·, term). The channels are force, couple, roll and each bearing."""

    def draw(self, seed: tuple[int, ...], count: int) -> Deviations:
        train, rng = self.train, np.random.default_rng(seed)
        weights = len(list(train.weights()))
        parts = (len(train.cylinders), len(train.cylinders), len(train.throws), weights, weights, len(train.shafts))

        def unit(size: int) -> Array:
            if self.tolerances.distribution == "uniform":
                return rng.uniform(-1, 1, (count, size))
            return np.clip(rng.standard_normal((count, size)) / 3, -1, 1)

        return {kind: getattr(self.tolerances, kind) * unit(size) for kind, size in zip(KINDS, parts, strict=True)}

    def peaks(self, deviations: Deviations) -> Array:
        """(sample, 4): force, couple, roll and bearing."""
        terms = self._terms(deviations)
        curves = (self.basis @ terms).reshape(-1, 3 + len(self.train.main_bearings), 2, terms.shape[1])
        curves *= curves
        found = peak_of_squares(curves[:, :, 0] + curves[:, :, 1])
        return np.column_stack([*found[:3], found[3:].max(axis=0)])

    def _terms(self, deviations: Deviations) -> Array:
        """(term, sample), in the order in which `scatter_model` lays out the basis."""
        train, turns = self.train, deviations["throw_angle"]
        terms = [np.ones(len(turns))]
        for index in range(len(train.throws)):
            own = [i for i, cylinder in enumerate(train.cylinders) if cylinder.throw == index]
            for node in self.nodes:
                share = math.prod(
                    ((turns[:, index] - other) / (node - other) for other in self.nodes if other != node),
                    start=terms[0],
                )
                terms += [share, *(share * deviations[kind][:, i] for i in own for kind in KINDS[:2])]
        for index, item in enumerate(train.weights()):
            turn = deviations["weight_angle"][:, index] + (
                0 if item.shaft is None else deviations["shaft_angle"][:, item.shaft]
            )
            size = 1 + deviations["weight_unbalance"][:, index]
            terms += [size * np.cos(turn) - 1, size * np.sin(turn)]
        return np.array(terms)


def scatter_model(train: Train, tolerances: Tolerances) -> ScatterModel:
    _check(train, tolerances)
    per_turn = samples_per_turn(train) // 5

    def flat(engine: Train) -> Array:
        loads = loads_at(engine, per_turn)
        resultants = np.stack([loads.force, loads.moment[:, :2], as_pairs(loads.moment[:, 2] + 0j)], axis=1)
        return np.concatenate([resultants, loads.bearing_force], axis=1).ravel()

    count = 1 if not tolerances.throw_angle else 3 if tolerances.throw_angle < math.radians(0.3) else 5
    nodes = tolerances.throw_angle * np.cos((np.arange(count) + 0.5) * math.pi / count)
    base = flat(train)
    basis = [base]
    for index in range(len(train.throws)):
        for node in nodes.tolist():
            turned = _turned(train, index, node)
            at_node = flat(turned)
            basis.append(at_node - base)
            for own in (c for c in turned.cylinders if c.throw == index):
                for heavier in (_heavier(own, 1, 0), _heavier(own, 0, 1)):
                    basis.append(
                        flat(replace(turned, cylinders=tuple(heavier if c is own else c for c in turned.cylinders)))
                        - at_node
                    )
    basis += [
        flat(train.with_weight(item, intended(item.weight, item.key), turn)) - base
        for item in train.weights()
        for turn in (0, math.pi / 2)
    ]
    return ScatterModel(train, tolerances, nodes, np.column_stack(basis))


def _check(train: Train, tolerances: Tolerances) -> None:
    for kind, most, wording in (
        ("piston_mass", min(c.piston_mass for c in train.cylinders) / 2, "half the piston's mass"),
        ("rod_mass", min(c.rod_mass for c in train.cylinders) / 2, "half the rod's mass"),
        ("throw_angle", math.radians(3) + 1e-12, "3 deg"),
        ("weight_unbalance", 0.5, "50 %"),
    ):
        if getattr(tolerances, kind) > most:
            raise DesignError(f"tolerances.{kind}", f"must be at most {wording}. Use a sweep for larger changes.")


def _turned(train: Train, throw: int, angle: float) -> Train:
    return replace(
        train,
        throws=tuple(t.replace(angle=t.angle + angle) if i == throw else t for i, t in enumerate(train.throws)),
        cylinders=tuple(
            replace(c, pin_angle=c.pin_angle + angle, fires=c.fires - angle) if c.throw == throw else c
            for c in train.cylinders
        ),
    )


def _heavier(slider: Slider, piston: float, rod: float) -> Slider:
    return slider.scaled(1 + piston / slider.piston_mass, 1 + rod / slider.rod_mass if slider.rod_mass else 1)


def sampled_design(design: Design, deviations: Deviations, sample: int) -> Design:
    """`design`, which has no `[balance]` request, with one sample's parts."""
    design, at = explicit(design), {kind: values[sample].tolist() for kind, values in deviations.items()}
    train = train_of(design)
    changes: dict[str, object] = {}
    seat = 0
    for index, throw in enumerate(train.throws):
        cylinders: list[Cylinder] = []
        for cylinder in throw.cylinders:
            seat += 1
            own = (cylinder.number or seat) - 1
            c = _heavier(train.cylinders[own], at["piston_mass"][own], at["rod_mass"][own])
            rod = (cylinder.rod or Rod()).replace(
                mass=c.rod_mass, small_end_mass=c.small_end_mass, centre_of_mass=None, inertia=c.rod_inertia
            )
            cylinders.append(
                cylinder.replace(
                    piston=(cylinder.piston or Piston()).replace(mass=c.piston_mass), rod=rod, fires=c.fires
                )
            )
        changes[f"throws[{index + 1}]"] = throw.replace(
            angle=throw.angle + at["throw_angle"][index], cylinders=cylinders
        )
    for index, item in enumerate(train.weights()):
        turn = at["weight_angle"][index] + (0 if item.shaft is None else at["shaft_angle"][item.shaft])
        changes[item.key] = _denser(item.weight, 1 + at["weight_unbalance"][index]).replace(
            angle=item.weight.angle + turn
        )
    return design.replace(changes)


def _denser(weight: Weight, scale: float) -> Weight:
    keys = ("unbalance", "section.density", "mesh.density")
    return weight.replace({key: weight.value_at(key) * scale for key in keys if weight.value_at(key)})
