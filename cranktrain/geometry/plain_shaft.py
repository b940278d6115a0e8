"""The mass and inertia of the whole plain crank, bare and with its weights."""

import cmath
import math
from dataclasses import dataclass

from cranktrain.design.plain_crank import PlainCrank
from cranktrain.design.train import Train
from cranktrain.design.whole_crank import layers_of, sectioned
from cranktrain.geometry.outline import Edge, loops


@dataclass(frozen=True)
class CrankMass:
    """Inertia is about the crank's axis. A bare figure leaves out the weights; the others have those with a section."""

    bare_mass: float
    bare_inertia: float
    mass: float
    inertia: float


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
