"""The whole plain crank: its throws, and the journals, collars and nose that join them round the weights."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from cranktrain.design.layers import Layer
from cranktrain.design.parts import Section, Weight
from cranktrain.design.plain_crank import SLACK, PlainCrank
from cranktrain.design.train import Train
from cranktrain.geometry.outline import Edge, loops

_NOSE = 0.6
"""Of the journals' diameter. The nose is as long as they are across."""


@dataclass(frozen=True)
class CrankMass:
    """Inertia is about the crank's axis. A bare figure leaves out the weights; the others have those with a section."""

    bare_mass: float
    bare_inertia: float
    mass: float
    inertia: float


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


def mass_of(train: Train, crank: PlainCrank) -> CrankMass:
    moments = [layer.moments() for layer in layers_of(train, crank)]
    bare = crank.density * sum(m.volume for m in moments), crank.density * sum(m.polar for m in moments)
    mass, inertia = bare
    for *_, section in sectioned(train):
        for area, polar in (_swept(edge) for loop in loops(section) for edge in loop):
            mass += section.density * section.thickness * area
            inertia += section.density * section.thickness * polar
    return CrankMass(*bare, mass, inertia)


def _swept(edge: Edge) -> tuple[float, float]:
    """∫dA and ∫r²·dA over what a line from the axis sweeps along `edge`. An arc's centre lies on the x axis."""
    if not edge.sweep:
        product = edge.start.conjugate() * edge.end
        return product.imag / 2, product.imag * (abs(edge.start) ** 2 + product.real + abs(edge.end) ** 2) / 12
    radius, first = cmath.polar(edge.start - edge.centre)
    centre, last = edge.centre.real, first + edge.sweep
    cosine = centre * radius * (math.sin(last) - math.sin(first))
    square = (centre * radius) ** 2 * (edge.sweep / 2 + (math.sin(2 * last) - math.sin(2 * first)) / 4)
    base = centre**2 + radius**2
    polar = (base * radius**2 * edge.sweep + (base + 2 * radius**2) * cosine + 2 * square) / 4
    return (radius**2 * edge.sweep + cosine) / 2, polar
