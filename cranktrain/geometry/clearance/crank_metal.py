"""What turns with the crank beside its weights and drawn webs: a plain crank, a drawn one's ends, and corrections."""

import cmath
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from cranktrain.design.drawing import CrankDrawing, Slab
from cranktrain.design.layers import Layer
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Train
from cranktrain.design.whole_crank import layers_of
from cranktrain.geometry.cad.surface import Surface
from cranktrain.geometry.clearance.gaps import SLACK, Gap, Prism
from cranktrain.geometry.clearance.prisms import (
    FILM,
    Drawn,
    Planes,
    crank_at,
    of_the_crank,
    rod_planes,
    shape_of,
    turning,
    wrist_travel,
)
from cranktrain.geometry.solids import Solid
from cranktrain.signals import as_complex

ADDED = "corrections["
"""How the name of each of `added_weights` begins."""
_SHOULDER = 1.15
"""In a pin's radii: metal that comes this near its centre is the pin itself, with its fillets and shoulders."""
_FACE = 2e-4
"""In metres: how far a web's face may lie from the end of its pin as that was found."""
_BURIED_SHARE = 5e-3
"""Of a weight's unbalance: what may lie within the crank's own metal. Parts allows as much."""


def _disc(centre: complex, radius: float) -> Any:
    import shapely

    return shapely.Point(centre.real, centre.imag).buffer(radius, quad_segs=64)


def _outline(layer: Layer) -> Any:
    import shapely

    disc = _disc(layer.start, layer.radius)
    if layer.fork is None:
        return disc
    arm = shapely.LineString([(end.real, end.imag) for end in (layer.start, layer.end)])
    return disc.union(arm.buffer(layer.arm, quad_segs=32))


def plain_throws(train: Train) -> list[Prism]:
    """The webs and pins of `[crank_sizes]`."""
    layers = [layer for throw in train.plain_crank.throws for layer in throw] if train.plain_crank else []
    return [of_the_crank(_outline(each), each.low, each.high) for each in layers]


def journals(train: Train) -> list[Prism]:
    """Those of `[crank_sizes]`, from web to web. Or else those that `[torsion]` gives a diameter."""
    if plain := train.plain_crank:
        radius, throws = plain.journal_diameter / 2, {layer for throw in plain.throws for layer in throw}
        ends = _ends(train.main_bearings, throws)
        layers = [each for each in layers_of(train, plain) if each.high > ends[0] and each.low < ends[1]]
        spans = [(min(each.radius, radius), each.low, each.high) for each in layers if each not in throws]
    else:
        diameter = None if train.crank else train.design.value_at("torsion.journal_diameter")
        spans = [(diameter / 2, z - FILM, z + FILM) for z in train.main_bearings] if diameter else []
    return [turning(f"the crank's journal at {in_mm((a + b) / 2)}", _disc(0j, size), (a, b)) for size, a, b in spans]


def drawn_journals(train: Train) -> list[Prism]:
    seats = train.crank.drawing.journals if train.crank else ()
    return [turning("the crank's journal", _disc(0j, seat.diameter / 2), (seat.low, seat.high)) for seat in seats]


def _ends(bearings: Sequence[float], layers: Iterable[Layer]) -> Planes:
    planes = [*bearings, *(z for layer in layers for z in (layer.low, layer.high))]
    return min(planes), max(planes)


def pins(train: Train) -> list[Prism]:
    """Those of a drawn crank, or those that `[torsion]` gives a diameter. `plain_throws` has its own."""
    seats: list[tuple[complex, float, Planes]] = []
    if train.crank:
        radius, own = train.crank.drawing.stroke / 2, (pin for throw in train.crank.drawing.throws for pin in throw)
        seats = [(cmath.rect(radius, pin.angle), pin.diameter, (pin.low, pin.high)) for pin in own]
    elif not train.plain_crank and (diameter := train.design.value_at("torsion.pin_diameter")):
        seats = [(cmath.rect(c.crank_radius, c.pin_angle), diameter, rod_planes(c)) for c in train.cylinders]
    return [turning(f"the crank pin at {in_mm(sum(z) / 2)}", _disc(centre, size / 2), z) for centre, size, z in seats]


def drawn_rest(train: Train, has_neighbours: bool, limit: float | None) -> list[Prism]:
    """A drawn crank's journals, and what it has beyond them, such as a flange or a flywheel.

    Slicing takes time, so it is spared where only pistons are near, and all of this lies below them.
    """
    if train.crank is None:
        return []
    drawing = train.crank.drawing
    z, reach = drawing.vertices[:, 2], np.linalg.norm(drawing.vertices[:, :2], axis=1)
    beyond = np.any([(z > low + SLACK) & (z < high + SLACK) for low, high in _beside_webs(drawing)], axis=0)
    lowest = min((wrist_travel(c)[0] - (c.skirt_length or 0) for c in train.cylinders), default=np.inf)
    if not has_neighbours and reach[beyond].max(initial=0) + (limit or 0) < lowest:
        return []
    return [of_the_crank(shape_of(s), s.low, s.high) for s in _rest_of(drawing) if s.outlines]


def _beside_webs(drawing: CrankDrawing) -> list[Planes]:
    """The stretches of z that hold neither a web nor a pin."""
    taken = [(pin.low, pin.high) for pins in drawing.throws for pin in pins]
    taken = sorted(taken + [(web.low, web.high) for web in drawing.webs])
    z = drawing.vertices[:, 2]
    starts, ends = (
        [float(z.min()) - 2 * SLACK, *(high for _, high in taken)],
        [*(low for low, _ in taken), float(z.max())],
    )
    return list(zip(starts, ends, strict=True))


@lru_cache(maxsize=4)
def _rest_of(drawing: CrankDrawing) -> tuple[Slab, ...]:
    from cranktrain.geometry.cad.slabs import slabs_of

    return slabs_of(Surface(drawing.vertices, drawing.faces), _beside_webs(drawing))


def overhangs(train: Train) -> list[Prism]:
    """What a drawn crank has beside its pins, where a counterweight is thicker than its web."""
    slabs = _beside_pins(train.crank.drawing) if train.crank and train.cylinders else ()
    return [of_the_crank(shape_of(s), s.low, s.high) for s in slabs]


@lru_cache(maxsize=4)
def _beside_pins(drawing: CrankDrawing) -> tuple[Slab, ...]:
    z, across = drawing.vertices[:, 2], as_complex(drawing.vertices[:, :2])
    found = []
    for pins in drawing.throws:
        centres = np.array([cmath.rect(drawing.stroke / 2, pin.angle) for pin in pins])
        reach = _SHOULDER * max(pin.diameter for pin in pins) / 2
        for pin in pins:
            low, high = pin.low + _FACE, pin.high - _FACE
            if (abs(across[(z > low) & (z < high), None] - centres).min(axis=1) > reach).any():
                from cranktrain.geometry.cad.slabs import slabs_of

                for slab in slabs_of(Surface(drawing.vertices, drawing.faces), [(low, high)]):
                    apart = [ring for ring in slab.outlines if abs(ring[:, None] - centres).min() > reach]
                    found += [Slab(slab.low, slab.high, tuple(apart))] * bool(apart)
    return tuple(found)


def added_weights(train: Train) -> list[Prism]:
    """The discs among the corrections, and the slugs in a crank that is not drawn. One without a size is an intent."""
    return [
        turning(
            f"{ADDED}{number}]",
            _disc(cmath.rect(each.radius, each.angle), each.diameter / 2),
            (each.position - each.depth / 2, each.position + each.depth / 2),
        )
        for number, each in enumerate(train.corrections, 1)
        if each.diameter and each.depth and (each.method == "weight" or (each.method == "slug" and not train.crank))
    ]


def discs_among(train: Train, added: Sequence[Prism]) -> list[Prism]:
    """Those of `added` that need room of their own. A slug lies within other metal."""
    names = {f"{ADDED}{number}]" for number, each in enumerate(train.corrections, 1) if each.method == "weight"}
    return [each for each in added if each.name in names]


def weights_off_webs(train: Train, drawn: Drawn) -> Iterator[Gap]:
    """A section that is cut out for a larger disc than the plain crank's web has does not touch that web."""
    crank = train.plain_crank
    if crank is None:
        return
    layers = [layer for throw in crank.throws for layer in throw]
    for item, weight in drawn:
        section = item.weight.section
        if item.shaft is not None or not section or section.web_radius <= crank.web_radius + SLACK:
            continue
        for layer in [each for each in layers if min(weight.z[1], each.high) - max(weight.z[0], each.low) > SLACK][:1]:
            web = crank_at(layer.low, layer.high)
            cause = (
                f"{item.key} does not touch {web}: its web_radius is {in_mm(section.web_radius)}, but the web has "
                f"{in_mm(crank.web_radius)}. Make it equal to crank_sizes.web_radius"
            )
            yield Gap(item.key, web, 0.0, 0.0, True, cause)


def weights_in_metal(drawn: Drawn, solids: Mapping[str, Solid], metal: Sequence[Prism]) -> Iterator[Gap]:
    """What a counterweight shares with the crank is the crank's, and cannot add to its unbalance."""
    from shapely.affinity import rotate

    shared: dict[str, list[tuple[complex, str]]] = {}
    for item, weight in drawn:
        shape = item.weight.section or item.weight.mesh
        for part in metal if item.shaft is None and shape else ():
            if (length := min(weight.z[1], part.z[1]) - max(weight.z[0], part.z[0])) > SLACK:
                both = weight.outline.intersection(rotate(part.outline, -item.weight.angle, (0, 0), use_radians=True))
                if shape and both.area:
                    lost = shape.density * length * both.area * complex(both.centroid.x, both.centroid.y)
                    shared.setdefault(item.key, []).append((lost, part.name))
    for key, pieces in shared.items():
        lost, whole = abs(sum(u for u, _ in pieces)), abs(solids[key].unbalance)
        if lost > _BURIED_SHARE * whole > 0:
            cause = (
                f"{min(lost / whole, 1):.1%} of its unbalance lies within the crank's own metal. "
                "Move it, or give it the web_radius that the crank has there"
            )
            yield Gap.clash(key, max(pieces, key=lambda piece: abs(piece[0]))[1], cause)
