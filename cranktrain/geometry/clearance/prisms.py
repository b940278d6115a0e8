"""An engine's parts as moving prisms. Where a dimension is missing, a part is the smallest that could be there."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import numpy as np

from cranktrain.design.drawing import Slab
from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.design.linkage import travel_of
from cranktrain.design.parts import Shaft
from cranktrain.design.train import Carried, Slider, Train
from cranktrain.geometry.cad.shadow import shadow_of
from cranktrain.geometry.clearance import rod_shape
from cranktrain.geometry.clearance.gaps import SLACK, Prism
from cranktrain.geometry.solids import Solid
from cranktrain.signals import Array, Phasors, as_complex, as_pairs

Planes = tuple[float, float]
Pair = tuple[Prism, Prism]
Drawn = Sequence[tuple[Carried, Prism]]
"""The weights that have a solid."""

LEAST_CROWN = 0.1
"""In bores: every piston reaches this far above its wrist pin's centre."""
HAIR = 1e-3
"""In strokes: half the width of a part that is only a line, so that a scan of the crank angle cannot step over it."""
_ROUND = 0.88
"""Of the circle around it: the least area of a round outline. A hexagon has 0.83."""
FILM = 5 * SLACK
"""Half the extent in z of a part that is only a plane, so that two in one plane overlap."""


@lru_cache(maxsize=64)
def silhouette(solid: Solid) -> Any:
    """The solid's shadow along z, as a shapely geometry."""
    return shadow_of(solid.surface).simplify(SLACK / 4)


def weight(item: Carried, solid: Solid) -> Prism:
    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        return np.full(len(angle), item.axis), np.exp(1j * (item.weight.angle + item.ratio * angle))

    low, high = solid.surface.bounds[:, 2] + item.weight.position
    return Prism(item.key, silhouette(solid), (low, high), pose, (item.axis, item.ratio))


def shape_of(slab: Slab) -> Any:
    import shapely

    return shapely.union_all([shapely.make_valid(shapely.Polygon(as_pairs(ring))) for ring in slab.outlines])


def is_round(outline: Any, centre: complex = 0j) -> bool:
    """About `centre`. Facets, a keyway or an oil hole do not count."""
    import shapely

    reach = abs(as_complex(shapely.get_coordinates(outline)) - centre).max(initial=0)
    return bool(outline.convex_hull.area > _ROUND * math.pi * reach**2)


def turning(name: str, outline: Any, z: Planes) -> Prism:
    """A part that turns with the crank."""
    return Prism(name, outline, z, lambda angle: (0j * angle, np.exp(1j * angle)), (0j, 1))


def crank_at(low: float, high: float) -> str:
    """The name of that stretch of the crank."""
    return f"the crank at {(low + high) * 500:.4g} mm"


def of_the_crank(outline: Any, low: float, high: float) -> Prism:
    return turning(crank_at(low, high), outline, (low, high))


def webs(train: Train) -> list[Prism]:
    """Those of a drawn crank."""
    slabs = train.crank.drawing.webs if train.crank else ()
    return [of_the_crank(shape_of(s), s.low, s.high) for s in slabs if s.outlines]


def bar(name: str, axis: complex, radius: float, z: Planes) -> Prism:
    import shapely

    outline = shapely.Point(0, 0).buffer(radius, quad_segs=64 if radius > SLACK else 1)
    return Prism(name, outline, z, lambda angle: (axis + 0j * angle, 1 + 0j * angle), (axis, 0))


def crank_axis(train: Train) -> Prism:
    """It reaches each throw, bearing and drawn weight."""
    planes = [*_crank_ends(train), *(w.position for w in train.counterweights if w.section or w.mesh)]
    return bar("the crank's axis", 0j, SLACK, (min(planes), max(planes)))


def _crank_ends(train: Train) -> Planes:
    planes = [*train.main_bearings, *(throw.position for throw in train.throws)]
    return min(planes), max(planes)


def hub(item: Carried, z: Planes) -> Prism | None:
    """The disc that a section sits on."""
    section = item.weight.section
    return bar(f"the hub of {item.key}", item.axis, section.web_radius, z) if section else None


def hubs(drawn: Drawn) -> list[Prism]:
    return [disc for item, prism in drawn if (disc := hub(item, prism.z))]


def is_outboard(train: Train, shaft: Shaft) -> bool:
    """Whether all its weights lie beyond one end of the crank, so that it need not run beside the crank."""
    own, (front, back) = [each.position for each in shaft.weights], _crank_ends(train)
    return bool(own) and (max(own) < front or min(own) > back)


def bare_shaft(train: Train, number: int) -> Prism | None:
    """However short it is, it runs from weight to weight. With a radius it runs the crank's length as well."""
    shaft = train.shafts[number - 1]
    axis, own = complex(shaft.x, shaft.y), [each.position for each in shaft.weights]
    if shaft.radius:
        planes = own if is_outboard(train, shaft) else [*own, *train.main_bearings]
        return bar(f"shafts[{number}]", axis, shaft.radius, (min(planes) - FILM, max(planes) + FILM))
    if not (axis and own):
        return None
    return bar(f"the axis of shafts[{number}]", axis, SLACK, (min(own) - FILM, max(own) + FILM))


def throw(train: Train, slider: Slider) -> Prism:
    """The line from the crank's axis to a cylinder's crank pin. Some metal of the crank sweeps the same circle."""
    import shapely

    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        return 0j * angle, np.exp(1j * (angle + slider.pin_angle))

    outline = shapely.LineString([(0, 0), (slider.crank_radius, 0)]).buffer(HAIR * train.stroke, quad_segs=1)
    return Prism(f"the crank pin of cylinder {slider.number}", outline, rod_planes(slider), pose, (0j, 1))


def pins(slider: Slider, angle: Array) -> tuple[Phasors, Phasors]:
    """The centres of the rod's big end and of the wrist pin."""
    return slider.linkage.pins(angle + slider.pin_angle)


def leans(slider: Slider) -> Array:
    """Of the rod from its cylinder's axis, at each degree of a turn."""
    big_end, wrist = pins(slider, np.radians(np.arange(360.0)))
    return np.asarray(np.angle((wrist - big_end) * cmath.exp(-1j * slider.bank)))


def rod_at_skirt(slider: Slider) -> float:
    """How far from the cylinder's axis the rod's flank comes at the skirt's edge. 0 without a skirt."""
    if not slider.skirt_length:
        return 0.0
    lean = leans(slider)
    aside = abs(slider.pin_offset - slider.skirt_length * np.tan(lean))
    return float((aside + (slider.shank_width or 0) / 2 / np.cos(lean)).max())


def skirt_width(train: Train, slider: Slider) -> float:
    """The most that a piston has at its wrist pin. A compressor's later stage may be a plunger on a wider guide."""
    may_be_stepped = train.design.is_compressor and not slider.piston_drawing
    return max(c.bore for c in train.cylinders) if may_be_stepped else slider.bore


def wrist_travel(slider: Slider) -> tuple[float, float]:
    """The wrist pin's least and greatest height along its cylinder."""
    travel = travel_of(slider.linkage)
    return travel.low, travel.high


def piston_pose(slider: Slider, angle: Array) -> tuple[Phasors, Phasors]:
    return pins(slider, angle)[1], np.full(len(angle), cmath.exp(1j * slider.bank))


def rod_pose(slider: Slider, angle: Array) -> tuple[Phasors, Phasors]:
    pin, wrist = pins(slider, angle)
    return pin, (wrist - pin) / slider.rod_length


def piston(slider: Slider, planes: Planes) -> Iterator[Prism]:
    """The slabs of a drawn piston that lie near `planes`, or else nested boxes that enclose a round one.

    The box that reaches into `planes` has its true width there. A skirt that is typed longer than drawn has both.
    """
    import shapely

    pose = partial(piston_pose, slider)
    if drawing := slider.piston_drawing:
        lowest = wrist_travel(slider)[0]
        for slab in map(_turned, drawing.slabs) if slider.pin_offset < 0 else drawing.slabs:
            z = (slider.position + slab.low, slider.position + slab.high)
            if slab.outlines and max(z[0] - planes[1], planes[0] - z[1]) < 0.1 * slider.bore:
                nearest = lowest + min(float(ring.real.min()) for ring in slab.outlines)
                yield Prism(f"piston {slider.number}", shape_of(slab), z, pose, nearest=nearest)
        if (slider.skirt_length or 0) < drawing.skirt_length + SAME_LENGTH:
            return
    radius, skirt = slider.bore / 2, slider.skirt_length or 0
    crown = LEAST_CROWN * slider.bore if slider.skirt_length is None else radius
    aside = min(max(planes[0] - slider.position, slider.position - planes[1], 0), radius)
    levels = [radius, *np.linspace(aside, 0, 4 if aside else 1)]
    for reach, inner in pairwise(levels):
        half = max(math.sqrt(radius**2 - inner**2), SLACK)
        outline = shapely.box(-skirt, -slider.pin_offset - half, crown, -slider.pin_offset + half)
        z = (slider.position - reach, slider.position + reach)
        yield Prism(f"piston {slider.number}", outline, z, pose, nearest=wrist_travel(slider)[0] - skirt)


def _turned(slab: Slab) -> Slab:
    """Half a turn about the piston's axis, which puts the wrist pin's offset on the other side."""
    return Slab(-slab.high, -slab.low, tuple(ring.conj() for ring in slab.outlines))


def rod_planes(slider: Slider) -> Planes:
    half = slider.rod_thickness / 2 if slider.rod_thickness else FILM
    return slider.position - half, slider.position + half


def rod(train: Train, slider: Slider) -> Prism:
    import shapely

    pose = partial(rod_pose, slider)
    width = slider.shank_width or slider.big_end_radius or 2 * HAIR * train.stroke
    outline = shapely.LineString([(0, 0), (slider.rod_length, 0)]).buffer(width / 2)
    if slider.big_end_radius:
        outline = outline.union(shapely.Point(0, 0).buffer(slider.big_end_radius, quad_segs=64))
    for link in train.cylinders:
        if link.link and link.link.master == slider.number:  # The master's flanges reach round each knuckle.
            knuckle = cmath.rect(link.link.radius, link.link.angle)
            flange = shapely.LineString([(0, 0), (knuckle.real, knuckle.imag)])
            outline = outline.union(flange.buffer(link.big_end_radius or HAIR * train.stroke))
    if slider.rod_drawing:  # The rest stays, for bolts or a cap that are not drawn.
        outline = outline.union(rod_shape.outline(slider.rod_drawing))
    return Prism(f"rod {slider.number}", outline, rod_planes(slider), pose)


def rod_flanks(train: Train, slider: Slider) -> list[Prism]:
    """What a drawn rod has outside its `rod_planes`."""
    steps = rod_shape.beyond(slider.rod_drawing, slider.rod_thickness or 0) if slider.rod_drawing else []
    if not steps:
        return []
    whole, z = rod(train, slider), slider.position
    return [
        replace(whole, outline=outline, z=planes)
        for near, far, outline in steps
        for planes in ((z - far, z - near), (z + near, z + far))
    ]


def whole_rod(train: Train, slider: Slider) -> list[Prism]:
    return [rod(train, slider), *rod_flanks(train, slider)]


def among_sliders(
    train: Train, parts: Iterable[Prism], pistons: Sequence[Slider], rods: Sequence[Slider]
) -> Iterator[Pair]:
    moving = [piece for slider in rods for piece in whole_rod(train, slider)]
    for part in parts:
        near = [c for c in pistons if part.z[0] - c.bore < c.position < part.z[1] + c.bore]
        yield from ((part, slab) for slider in near for slab in piston(slider, part.z))
        yield from ((part, each) for each in moving)


def bare_shafts(train: Train) -> list[Prism]:
    bars = (bare_shaft(train, number) for number in range(1, len(train.shafts) + 1))
    return [bar for bar in bars if bar]


def beside_the_crank(train: Train, drawn: Drawn) -> list[Prism]:
    """The shafts that have a place, with their hubs and weights."""
    return [part for part in (*bare_shafts(train), *hubs(drawn), *(weight for _, weight in drawn)) if part.axis]
