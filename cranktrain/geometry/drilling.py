"""Whether holes can be made: clear of each other, and in the metal of a drawn crank."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from cranktrain.design.drawing import CrankDrawing, Drawing, Seat
from cranktrain.design.shop import Correction
from cranktrain.geometry.corrections import correction_solid
from cranktrain.geometry.keeping import kept

MOUTH = 0.3
"""Of a hole's radius: the depth within which an uneven rim may leave its wall open."""
_RIM_OFF = 3e-4
"""In metres: how far the drawn rim may lie from a hole's `radius`."""
_FACETS_OFF = 5e-5
"""In metres: what the facets of a true rim account for."""
_SEGMENTS = 96


@dataclass(frozen=True)
class Cut:
    """`more` is the volume that the solid gives up beyond that of the hole as it is calculated."""

    fault: str = ""
    more: float = 0.0
    sealed: bool = False
    """Whether a slug has metal before both its ends."""


@kept(8)
def metal_of(drawing: Drawing) -> Any:
    """The part as a manifold in millimetres. It is empty if the surface does not bound one."""
    import manifold3d

    corners, faces = np.ascontiguousarray(drawing.vertices * 1e3), np.ascontiguousarray(drawing.faces, dtype=np.uint64)
    mesh = manifold3d.Mesh64(corners, faces)
    mesh.merge()
    return manifold3d.Manifold(mesh)


def _rod(diameter: float, length: float, end_diameter: float | None = None) -> Any:
    """Along +z from the origin, in millimetres, and with the true circle's area."""
    import manifold3d

    grown = 500 * math.sqrt(math.tau / _SEGMENTS / math.sin(math.tau / _SEGMENTS))
    end = diameter if end_diameter is None else end_diameter
    return manifold3d.Manifold.cylinder(length * 1e3, diameter * grown, end * grown, _SEGMENTS)


def _bore(hole: Correction, start: float | None = None) -> Any:
    """The room that it takes. A radial one is drilled from the radius `start`, by default its own."""
    diameter, depth = hole.diameter or 0.0, hole.depth or 0.0
    if hole.method == "drill":
        start, shoulder = hole.radius if start is None else start, hole.radius - depth
        body = _rod(diameter, max(start - shoulder, 1e-7))
        if hole.tip > 1e-7:
            body = (body + _rod(diameter, hole.tip, 0).rotate([180, 0, 0])).hull()
        body = body.rotate([0, 90, 0]).translate([shoulder * 1e3, 0, 0])
    else:
        body = _rod(diameter, max(depth, 1e-7)).translate([hole.radius * 1e3, 0, -depth * 500])
    return body.rotate([0, 0, math.degrees(hole.angle)]).translate([0, 0, hole.position * 1e3])


def _overlap(one: Any, other: Any) -> float:
    return float((one ^ other).volume()) * 1e-9


@lru_cache(maxsize=16)
def clashes(corrections: tuple[Correction, ...]) -> tuple[tuple[int, int], ...]:
    """The indices of each two that run into each other."""
    bores = {index: _bore(each) for index, each in enumerate(corrections) if each.diameter}
    return tuple((a, b) for a, b in combinations(bores, 2) if _overlap(bores[a], bores[b]) > 1e-15)


def seats_of(drawing: CrankDrawing) -> Iterator[tuple[str, Seat, complex]]:
    """Each journal and pin, with its name and its centre."""
    for number, seat in enumerate(drawing.journals, 1):
        yield f"main journal {number}", seat, 0j
    for number, seat in enumerate((pin for pins in drawing.throws for pin in pins), 1):
        yield f"crank pin {number}", seat, drawing.stroke / 2 * np.exp(1j * seat.angle)


@lru_cache(maxsize=512)
def cut_from(drawing: CrankDrawing, hole: Correction) -> Cut:
    """A hole or slug, cut from the real solid."""
    solid = correction_solid(hole, True)
    if solid is None or not hole.diameter:
        return Cut()
    metal, bore, area = metal_of(drawing), _bore(hole), math.pi * hole.diameter**2 / 4
    for name, seat, centre in seats_of(drawing):
        # A little longer than the seat, so that a hole which ends on its face counts too.
        place = [centre.real * 1e3, centre.imag * 1e3, seat.low * 1e3 - 0.2]
        if _overlap(bore, _rod(seat.diameter, seat.high - seat.low + 4e-4).translate(place)) > 1e-15:
            return Cut(f"breaks into {name}")
    volume = solid.mass / hole.added_density if hole.added_density else 0.0
    if hole.method != "drill":
        more = _overlap(metal, bore) - volume
        longer = _overlap(metal, _bore(hole.replace(depth=(hole.depth or 0) + 2 * _RIM_OFF))) - more - volume
        fault = f"lies only {1 + more / volume:.0%} in metal" if more < -5e-3 * volume else ""
        return Cut(fault, more, sealed=longer > 1.95 * area * _RIM_OFF)
    taken = _overlap(metal, _bore(hole, 2 * hole.radius + float(abs(drawing.vertices[:, :2]).max())))
    more = taken - volume
    if more > area * _RIM_OFF:
        return Cut(f"starts {more / area * 1e3:.1f} mm below the surface")
    below_mouth = math.sqrt(hole.radius**2 - hole.diameter**2 / 4) - MOUTH * hole.diameter / 2
    inner = _bore(hole, below_mouth) if below_mouth > hole.radius - (hole.depth or 0) else None
    is_open = inner is not None and _overlap(metal, inner) < 0.9999e-9 * inner.volume()
    if is_open or more < -area * _RIM_OFF or not taken:
        return Cut(f"lies only {min(taken / volume, 0.99):.0%} in metal")
    return Cut("", math.copysign(max(abs(more) - area * _FACETS_OFF, 0), more))


@lru_cache(maxsize=512)
def misplaced(drawing: CrankDrawing, correction: Correction, density: float) -> str:
    """Why a disc cannot go on there, or a mass come off. Empty if it can."""
    metal = metal_of(drawing)
    if correction.method == "weight" and correction.diameter and correction.depth:
        disc = _bore(correction)
        share = _overlap(metal, disc) / (disc.volume() * 1e-9)
        return f"lies {share:.0%} within the crank's own metal" if share > 5e-3 else ""
    if correction.method == "remove" and correction.mass:
        import manifold3d

        # Its shape is not given. A ball of twice its size holds enough, even when centred on an edge.
        volume = correction.mass / density
        ball = manifold3d.Manifold.sphere(2e3 * _ball_radius(volume) + _RIM_OFF * 1e3, 32)
        ball = ball.translate([correction.radius * 1e3, 0, correction.position * 1e3])
        if _overlap(metal, ball.rotate([0, 0, math.degrees(correction.angle)])) < volume:
            return f"takes off {correction.mass * 1e3:.3g} g where the crank has no such metal"
    return ""


def pooled(correction: Correction, corrections: Sequence[Correction], density: float) -> Correction:
    """A mass that comes off, with all that comes off within a ball of its own size. Metal goes only once."""
    if correction.method != "remove":
        return correction

    def distance(other: Correction) -> float:
        across = cmath.rect(other.radius, other.angle) - cmath.rect(correction.radius, correction.angle)
        return math.hypot(abs(across), other.position - correction.position)

    reach = _ball_radius((correction.mass or 0) / density)
    near = (each.mass or 0 for each in corrections if each.method == "remove" and distance(each) <= reach)
    return correction.replace(mass=math.fsum(near))


def _ball_radius(volume: float) -> float:
    return math.cbrt(volume * 3 / 4 / math.pi)


def rims(outlines: Sequence[Any], angles: Any) -> Any:
    """The furthest radius at which a ray at each of `angles` meets one of `outlines`, whose corners are x + i·y."""
    start = np.concatenate(outlines) * np.exp(-1j * angles)[:, None]
    end = np.concatenate([np.roll(each, -1) for each in outlines]) * np.exp(-1j * angles)[:, None]
    crosses = (start.imag > 0) != (end.imag > 0)
    share = start.imag / np.where(crosses, start.imag - end.imag, 1)
    return np.where(crosses, start.real + share * (end.real - start.real), 0).max(axis=1)
