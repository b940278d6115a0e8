"""The whole plain crank: its throws, and the journals, collars and nose that join them round the weights."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from cranktrain.design.layers import Layer
from cranktrain.design.parts import Section, Weight
from cranktrain.design.plain_crank import SLACK, PlainCrank
from cranktrain.design.quantities import brief, roughly
from cranktrain.design.train import Train
from cranktrain.design.units import INERTIA

_NOSE = 0.6
"""Of the journals' diameter. The nose is as long as they are across."""
_SAME_INERTIA = 0.02


def sectioned(train: Train) -> Iterator[tuple[str, Weight, Section]]:
    for item in train.weights():
        if item.shaft is None and item.weight.section:
            yield item.key, item.weight, item.weight.section


def planes(weight: Weight, section: Section) -> tuple[float, float]:
    return weight.position - section.thickness / 2, weight.position + section.thickness / 2


def layers_of(train: Train, crank: PlainCrank) -> list[Layer]:
    """From -z, with no gaps. A journal is centred on its bearing, and absent where a weight leaves it no room."""
    throws = [layer for throw in crank.throws for layer in throw]
    hubs = [Layer(*planes(weight, section), section.web_radius) for _, weight, section in sectioned(train)]
    fixed = list(throws)
    for z in train.main_bearings:
        rooms = [max(layer.low - z, z - layer.high) for layer in throws + hubs]
        half = min(train.pitch / 4, *rooms, *(0.4 * abs(other - z) for other in train.main_bearings if other != z))
        if half > SLACK:
            fixed.append(Layer(z - half, z + half, crank.journal_diameter / 2))
    stations = sorted(z for layer in fixed + hubs for z in (layer.low, layer.high))
    layers = [Layer(stations[0] - crank.journal_diameter, stations[0], _NOSE * crank.journal_diameter / 2), *fixed]
    for low, high in pairwise(stations):
        middle = (low + high) / 2
        if high - low > SLACK and not any(layer.low < middle < layer.high for layer in fixed):
            radius = min((hub.radius for hub in hubs if hub.low < middle < hub.high), default=crank.web_radius)
            layers.append(Layer(low, high, radius))
    return sorted(layers, key=lambda layer: layer.low)


def throw_inertias(train: Train, crank: PlainCrank) -> list[float]:
    """About the axis, for each of `Train.throws`: that of all the metal that lies nearer to it than to another."""
    order = sorted(range(len(train.throws)), key=lambda index: crank.throws[index][0].low)
    gaps = [(crank.throws[near][-1].high, crank.throws[far][0].low) for near, far in pairwise(order)]
    cuts = [next((z for z in train.main_bearings if low < z < high), (low + high) / 2) for low, high in gaps]
    inertias, layers = [0.0] * len(order), layers_of(train, crank)
    for index, (low, high) in zip(order, pairwise([-math.inf, *cuts, math.inf]), strict=True):
        parts = (replace(each, low=max(each.low, low), high=min(each.high, high)) for each in layers)
        inertias[index] = crank.density * math.fsum(each.moments().polar for each in parts if each.low < each.high)
    return inertias


def with_own_inertias(train: Train) -> Train:
    """`train`, in which each throw without a typed inertia has that of the plain crank."""
    assert train.plain_crank
    pairs = zip(train.throws, throw_inertias(train, train.plain_crank), strict=True)
    throws = (throw if throw.inertia else throw.model_copy(update={"inertia": own}) for throw, own in pairs)
    return replace(train, throws=tuple(throws))


def inertia_notes(train: Train) -> Iterator[str]:
    """On the first throw whose typed inertia is not that of the plain crank, where an analysis uses it."""
    if not (train.plain_crank and train.design.flywheel):
        return
    for number, (throw, own) in enumerate(zip(train.throws, throw_inertias(train, train.plain_crank), strict=True), 1):
        if not math.isclose(throw.inertia, own, rel_tol=_SAME_INERTIA):
            key = "layout.throw_inertia" if train.design.layout else f"throws[{number}].inertia"
            yield (
                f"{key} is {brief(throw.inertia, INERTIA)}, but the crank of [crank_sizes] has "
                f"{roughly(own, INERTIA)} in throw {number}, without its weights. "
                "The typed value is used. Remove it to use the crank's own."
            )
            return
