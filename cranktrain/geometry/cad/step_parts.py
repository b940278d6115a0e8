"""Weights and the plain crank as STEP files, in millimetres and with true arcs."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from cranktrain.design.layers import Layer
from cranktrain.design.parts import Section, Weight
from cranktrain.design.plain_crank import SLACK, PlainCrank
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Train
from cranktrain.design.whole_crank import layers_of, planes, sectioned
from cranktrain.errors import CranktrainError, DesignError
from cranktrain.geometry.cad import exact_process
from cranktrain.geometry.cad.mesh_limits import Unusable
from cranktrain.geometry.outline import Edge, Loop, loops
from cranktrain.geometry.plain_shaft import mass_of

_SHARED = 1e-6
"""Of the crank's volume: the metal that its pieces may have in common."""


@dataclass(frozen=True)
class Extrusion:
    """`loop` from z = `low` to `high`, turned by `angle` about z and then moved by `shift`."""

    loop: Loop
    low: float
    high: float
    angle: float = 0.0
    shift: complex = 0j


Part = tuple[str, Sequence[Extrusion]]
"""A name, and what is united under it."""


def weight_step(name: str, section: Section) -> bytes:
    """About z, toward +x and centred on z = 0."""
    return _written([(name, _weight(Weight(position=0, angle=0, section=section), section))])[0]


def crank_step(train: Train) -> tuple[bytes, list[str]] | None:
    """The crank at θ = 0 in the engine's frame, and notes on it. Without sizes it has only the weights."""
    crank, weights = train.plain_crank, list(sectioned(train))
    notes: list[str] = []
    apart = [each for each in weights if not crank or not math.isclose(each[2].density, crank.density)]
    parts: list[Part] = [(key, _weight(weight, section)) for key, weight, section in apart]
    if crank is None:
        return (_written(parts)[0], notes) if parts else None
    if apart:
        keys = ", ".join(key for key, *_ in apart)
        notes.append(f"Of another density than the crank, so separate solids in its STEP file: {keys}.")
    notes += _check_room(train, crank)
    own = [each for each in weights if each not in apart]
    pieces = [*map(_layer, layers_of(train, crank)), *(piece for _, w, s in own for piece in _weight(w, s))]
    data, volume, solids = _written([("Crankshaft", pieces), *parts])
    alone = replace(train, counterweights=tuple(weight for _, weight, _ in own))
    weighed = mass_of(alone, crank)
    meant = (mass_of(train, crank).bare_mass + weighed.mass - weighed.bare_mass) / crank.density
    if meant - volume > _SHARED * meant:
        raise DesignError(
            "crank_sizes",
            f"leaves no room for the counterweights: {(meant - volume) * crank.density * 1e3:.3g} g of them would lie "
            "in a web, a pin or another weight. Make web_width smaller, or the weights thinner or narrower.",
        )
    if solids != 1 or volume - meant > _SHARED * meant:
        raise DesignError("crank_sizes", "gives pieces that OpenCascade cannot unite. Change a size by 0.1 mm.")
    return data, notes


def _check_room(train: Train, crank: PlainCrank) -> Iterator[str]:
    """Refuses a weight that cannot be fixed to the crank, and remarks on those that overhang a pin."""
    overhanging = []
    for key, weight, section in sectioned(train):
        low, high = planes(weight, section)
        reach = f"reaches from {in_mm(low)} to {in_mm(high)}"
        for number, z in enumerate(train.main_bearings, 1):
            if low - SLACK <= z <= high + SLACK:
                mend = "Give it a larger section, so that it can be thinner, or move it."
                raise DesignError(
                    key, f"{reach}, and leaves no journal for main bearing {number} at {in_mm(z)}. {mend}"
                )
        beside = [each for throw in crank.throws for each in throw if each.low + SLACK < high > low < each.high - SLACK]
        if beside and all(layer.start for layer in beside):
            raise DesignError(f"{key}.position", f"lies beside a pin: the weight {reach}. Move it to a web.")
        if beside and abs(section.web_radius - crank.web_radius) > SLACK:
            raise DesignError(
                f"{key}.section.web_radius",
                f"is {in_mm(section.web_radius)}, but the web that it sits on has {in_mm(crank.web_radius)}. "
                "Make it equal to crank_sizes.web_radius.",
            )
        overhanging += [key] * any(layer.start for layer in beside)
    if overhanging:
        yield f"Thicker than the web, so overhanging a pin: {', '.join(overhanging)}. Check that the rods pass."


def _weight(weight: Weight, section: Section) -> list[Extrusion]:
    return [Extrusion(loop, *planes(weight, section), weight.angle) for loop in loops(section)]


def _layer(layer: Layer) -> Extrusion:
    radius, fork, reach = layer.radius, layer.fork, layer.reach
    if fork is None:
        return Extrusion((Edge(radius, radius, math.tau),), layer.low, layer.high, 0.0, layer.start)
    corner = complex(fork, layer.arm if fork <= reach else math.sqrt(radius**2 - fork**2))
    bend = complex(max(fork, reach), corner.imag)
    loop = (
        Edge(corner, corner.conjugate(), math.tau - 2 * cmath.phase(corner)),
        Edge(corner.conjugate(), bend.conjugate()),
        Edge(bend.conjugate(), bend, 2 * cmath.phase(bend - reach), reach),
        Edge(bend, corner),
    )
    return Extrusion(loop, layer.low, layer.high, cmath.phase(layer.end - layer.start), layer.start)


def _written(parts: Sequence[Part]) -> tuple[bytes, float, int]:
    """The file, and the first part's volume and number of solids."""
    try:
        found: tuple[bytes, float, int] = exact_process.call("exact_writing", "step", parts)
    except Unusable as fault:
        raise CranktrainError(f"The STEP export {fault}") from None
    return found
