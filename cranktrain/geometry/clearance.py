"""The least gap over a turn between each drawn weight and whatever else has dimensions.

Every part is taken as its outline in the x-y plane, extruded over its extent in z. That encloses the part,
so a gap is never overstated. A piston is a full cylinder of the bore.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from cranktrain.design.train import Carried, Slider, Train
from cranktrain.geometry.solids import Solid
from cranktrain.signals import Array, Phasors, as_complex, as_pairs

_SLACK = 2e-6
"""In metres: how far an outline may be simplified, and how deep an overlap still counts as touching."""


@dataclass(frozen=True)
class Gap:
    """The least distance from a weight to another part, and the crank angle there. Zero if they `collide`."""

    weight: str
    other: str
    gap: float
    angle: float
    collide: bool

    def __str__(self) -> str:
        what = "collides with" if self.collide else f"comes within {self.gap * 1e3:.2f} mm of"
        return f"{self.weight} {what} {self.other} at {math.degrees(self.angle):.0f} deg"


@dataclass(frozen=True)
class Clearance:
    gaps: tuple[Gap, ...]
    """The least for each kind of neighbour, the tightest first."""
    unchecked: tuple[str, ...]
    """Neighbours whose dimensions the design does not give."""
    limit: float | None

    @property
    def too_close(self) -> tuple[Gap, ...]:
        return tuple(gap for gap in self.gaps if gap.collide or gap.gap < (self.limit or 0))

    @property
    def reaches_pistons(self) -> bool:
        """Whether the check covers what most often limits a weight."""
        return bool(self.gaps) and "pistons" not in self.unchecked

    @property
    def ok(self) -> bool:
        """A limit that could not be held against the pistons is not met."""
        return not self.too_close and (self.limit is None or self.reaches_pistons)


@dataclass(frozen=True, eq=False)
class _Prism:
    name: str
    outline: Any
    """A shapely geometry in the part's own frame."""
    z: tuple[float, float]
    pose: Callable[[Array], tuple[Phasors, Phasors]]
    """The frame's origin and unit x direction at each crank angle."""
    carrier: object = None
    """Parts with one carrier do not move against each other."""
    axis: complex | None = None
    """The frame's origin, if that stays in one place."""

    @cached_property
    def reach(self) -> float:
        import shapely

        return float(abs(as_complex(shapely.get_coordinates(self.outline))).max())


def clearance_of(train: Train, solids: Mapping[str, Solid], limit: float | None) -> Clearance:
    drawn = [(item, _weight(item, solids[item.key])) for item in train.weights() if item.key in solids]
    pairs: dict[str, list[tuple[_Prism, _Prism]]] = {}
    for index, (item, weight) in enumerate(drawn):
        for kind, other in (
            *(("weights", later) for _, later in drawn[index + 1 :]),
            *_neighbours(train, item, weight, drawn),
        ):
            pairs.setdefault(kind, []).append((weight, other))
    gaps = sorted(map(_least, pairs.values()), key=lambda gap: (not gap.collide, round(gap.gap, 9)))
    missing = {
        "undrawn weights": len(drawn) < len(list(train.weights())),
        "pistons": any(c.skirt_length is None for c in train.cylinders),
        "rods": not all(map(_has_rod, train.cylinders)),
        "shafts": any(shaft.radius is None for shaft in train.shafts),
    }
    return Clearance(tuple(gaps), tuple(name for name, absent in missing.items() if absent), limit)


def beyond_wrist_pins(train: Train, solids: Mapping[str, Solid]) -> list[str]:
    """The counterweights that reach past the wrist pin of a piston whose skirt is not given, within its bore."""
    return [
        item.key
        for item in train.weights()
        if item.shaft is None
        and item.key in solids
        and any(
            c.skirt_length is None
            and abs(item.weight.position - c.position) < train.bore / 2
            and abs(as_complex(solids[item.key].mesh.vertices)).max() > c.rod_length - train.crank_radius
            for c in train.cylinders
        )
    ]


def _has_rod(slider: Slider) -> bool:
    return bool(slider.rod_thickness and slider.big_end_radius)


def _weight(item: Carried, solid: Solid) -> _Prism:
    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        return np.full(len(angle), item.axis), np.exp(1j * (item.weight.angle + item.ratio * angle))

    low, high = solid.mesh.bounds[:, 2] + item.weight.position
    return _Prism(item.key, silhouette(solid), (low, high), pose, (item.axis, item.ratio), item.axis)


@lru_cache(maxsize=64)
def silhouette(solid: Solid) -> Any:
    """The solid's shadow along z, as a shapely geometry."""
    import shapely

    upward = solid.mesh.triangles[solid.mesh.triangles_cross[:, 2] > 1e-18][:, :, :2]
    if len(upward) > 50_000:
        return shapely.linestrings(solid.mesh.vertices[:, :2]).convex_hull
    return shapely.union_all(shapely.polygons(upward)).simplify(_SLACK / 4)


def _neighbours(
    train: Train, item: Carried, weight: _Prism, drawn: Sequence[tuple[Carried, _Prism]]
) -> Iterator[tuple[str, _Prism]]:
    for slider in train.cylinders:
        if slider.skirt_length is not None:
            yield from (("pistons", slab) for slab in _piston(train, slider, weight.z))
        if _has_rod(slider):
            yield "rods", _rod(train, slider)
    yield from (("shafts", bar) for bar in _bars(train, item, weight, drawn))


def _bars(train: Train, item: Carried, weight: _Prism, drawn: Sequence[tuple[Carried, _Prism]]) -> Iterator[_Prism]:
    """What is known of the crank and the shafts on other axes: a stated radius, the hubs, and else the axis itself."""
    import shapely

    def bar(name: str, axis: complex, radius: float, z: tuple[float, float]) -> _Prism:
        outline = shapely.Point(0, 0).buffer(radius, quad_segs=64 if radius > _SLACK else 1)
        return _Prism(name, outline, z, lambda angle: (axis + 0j * angle, 1 + 0j * angle), axis=axis)

    first, last = train.main_bearings[0], train.main_bearings[-1]
    if item.axis:
        yield bar("the crank's axis", 0j, _SLACK, (first, last))
    for index, shaft in enumerate(train.shafts):
        axis, planes = complex(shaft.x, shaft.y), [each.position for each in shaft.weights]
        if axis != item.axis and shaft.radius:
            yield bar(f"shafts[{index + 1}]", axis, shaft.radius, (min(first, weight.z[0]), max(last, weight.z[1])))
        elif axis and axis != item.axis and planes:  # However short it is, it runs from weight to weight.
            yield bar(f"the axis of shafts[{index + 1}]", axis, _SLACK, (min(planes), max(planes)))
    for other, prism in drawn:
        if other.axis != item.axis and other.weight.section:
            yield bar(f"the hub of {other.key}", other.axis, other.weight.section.web_radius, prism.z)


def _pins(train: Train, slider: Slider, angle: Array) -> tuple[Phasors, Phasors]:
    """The crank pin's and wrist pin's centres."""
    axis = cmath.exp(1j * slider.bank)
    pin = train.crank_radius * np.exp(1j * (angle + slider.pin_angle))
    lean = np.arcsin((slider.offset + slider.pin_offset - (pin / axis).imag) / slider.rod_length)
    return np.asarray(pin), pin + slider.rod_length * axis * np.exp(1j * lean)


def _piston(train: Train, slider: Slider, planes: tuple[float, float]) -> Iterator[_Prism]:
    """Nested boxes that enclose the round piston. The one that reaches into `planes` has its true width there."""
    import shapely

    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        return _pins(train, slider, angle)[1], np.full(len(angle), cmath.exp(1j * slider.bank))

    radius = train.bore / 2
    aside = min(max(planes[0] - slider.position, slider.position - planes[1], 0), radius)
    levels = [radius, *np.linspace(aside, 0, 4 if aside else 1)]
    for reach, inner in pairwise(levels):
        half = max(math.sqrt(radius**2 - inner**2), _SLACK)
        outline = shapely.box(-(slider.skirt_length or 0), -slider.pin_offset - half, radius, -slider.pin_offset + half)
        yield _Prism(f"piston {slider.number}", outline, (slider.position - reach, slider.position + reach), pose)


def _rod(train: Train, slider: Slider) -> _Prism:
    import shapely

    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        pin, wrist = _pins(train, slider, angle)
        return pin, (wrist - pin) / slider.rod_length

    assert slider.big_end_radius and slider.rod_thickness
    shank = shapely.LineString([(0, 0), (slider.rod_length, 0)]).buffer(
        (slider.shank_width or slider.big_end_radius) / 2
    )
    outline = shank.union(shapely.Point(0, 0).buffer(slider.big_end_radius, quad_segs=64))
    half = slider.rod_thickness / 2
    return _Prism(f"rod {slider.number}", outline, (slider.position - half, slider.position + half), pose)


def _axial(pair: tuple[_Prism, _Prism]) -> float:
    """The gap in z, negative where the two overlap."""
    first, second = pair
    return max(first.z[0] - second.z[1], second.z[0] - first.z[1])


def _bound(pair: tuple[_Prism, _Prism]) -> float:
    """The gap can be no smaller than this, which is negative if the two may overlap."""
    first, second = pair
    if first.axis is None or second.axis is None:
        return _axial(pair)
    radial = abs(first.axis - second.axis) - first.reach - second.reach
    return math.hypot(radial, max(_axial(pair), 0)) if radial > 0 else _axial(pair)


def _least(pairs: list[tuple[_Prism, _Prism]]) -> Gap:
    best: Gap | None = None
    for pair in sorted(pairs, key=lambda pair: round(_bound(pair), 9)):  # Of equal pairs, the first is named.
        if best and (best.collide or _bound(pair) > best.gap - 1e-12 >= 0):
            break
        gap = _gap(*pair)
        if best is None or gap.collide or gap.gap < best.gap - 1e-9:
            best = gap
    assert best
    return best


def _gap(weight: _Prism, other: _Prism) -> Gap:
    import shapely

    def placed(angles: Array) -> Any:
        """`other` in the weight's frame."""
        (origin, heading), (own_origin, own_heading) = other.pose(angles), weight.pose(angles)
        corners = as_complex(shapely.get_coordinates(other.outline))
        moved = (np.outer(heading, corners) + (origin - own_origin)[:, None]) / own_heading[:, None]
        return shapely.set_coordinates(np.full(len(angles), other.outline), as_pairs(moved.ravel()))

    def distances(angles: Array) -> Array:
        return np.asarray(shapely.distance(weight.outline, placed(angles)))

    shapely.prepare(weight.outline)
    angle = 0.0
    if weight.carrier != other.carrier:
        fastest = max(abs(prism.carrier[1]) for prism in (weight, other) if isinstance(prism.carrier, tuple))
        angle = _argmin(distances, 120 * fastest)
    there = placed(np.array([angle]))[0]
    axial = _axial((weight, other))
    collide = bool(
        axial < -_SLACK and weight.outline.buffer(-_SLACK * (weight.carrier == other.carrier)).intersects(there)
    )
    return Gap(weight.name, other.name, math.hypot(weight.outline.distance(there), max(axial, 0)), angle, collide)


def _argmin(function: Callable[[Array], Array], count: int) -> float:
    """The crank angle of the least value: the lowest few dips of a coarse scan, each narrowed down."""
    step = 2 * math.pi / count
    values = function(step * np.arange(count))
    dips = np.flatnonzero((values <= np.roll(values, 1)) & (values <= np.roll(values, -1)))
    angles = step * dips[np.argsort(values[dips], kind="stable")[:4]]
    while step > 1e-5 and values.min() > 0:
        step /= 3
        around = angles[:, None] + step * np.arange(-2, 3)
        values = function(around.ravel()).reshape(around.shape)
        angles = around[np.arange(len(around)), values.argmin(axis=1)]
    return float(angles[function(angles).argmin()] % (2 * math.pi))
