"""The least gap over a turn between each drawn weight and whatever else has dimensions.

Every part is taken as its outline in the x-y plane, extruded over its extent in z. That encloses the part,
so a gap is never overstated. A piston is a full cylinder of the bore.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from cranktrain.design.parts import Shaft
from cranktrain.design.train import Carried, Slider, Train
from cranktrain.geometry.gaps import SLACK, Gap, Prism, least_gap
from cranktrain.geometry.solids import Solid
from cranktrain.signals import Array, Phasors, as_complex


@dataclass(frozen=True)
class Clearance:
    gaps: tuple[Gap, ...]
    """The least for each kind of neighbour, the tightest first."""
    unchecked: tuple[str, ...]
    """Neighbours whose dimensions the design does not give."""
    limit: float | None

    @property
    def too_close(self) -> tuple[Gap, ...]:
        return tuple(gap for gap in self.gaps if gap.breaks(self.limit))

    @property
    def reaches_pistons(self) -> bool:
        """Whether the check covers what most often limits a weight."""
        return bool(self.gaps) and "pistons" not in self.unchecked

    @property
    def ok(self) -> bool:
        """A limit that could not be held against the pistons is not met."""
        return not self.too_close and (self.limit is None or self.reaches_pistons)


def clearance_of(train: Train, solids: Mapping[str, Solid], limit: float | None) -> Clearance:
    drawn = [(item, _weight(item, solids[item.key])) for item in train.weights() if item.key in solids]
    pairs: dict[str, list[tuple[Prism, Prism]]] = {}
    for index, (item, weight) in enumerate(drawn):
        for kind, other in (
            *(("weights", later) for _, later in drawn[index + 1 :]),
            *_neighbours(train, item, weight, drawn),
        ):
            pairs.setdefault(kind, []).append((weight, other))
    gaps = list(map(least_gap, pairs.values()))
    # A bare shaft is named only when it fails, so that its room never vouches for weights that are not drawn.
    passing = list(_shafts_among_sliders(train))
    if passing and (nearest := least_gap(passing)).breaks(limit):
        gaps.append(nearest)
    gaps.sort(key=lambda gap: (not gap.collide, round(gap.gap, 9)))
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


def _weight(item: Carried, solid: Solid) -> Prism:
    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        return np.full(len(angle), item.axis), np.exp(1j * (item.weight.angle + item.ratio * angle))

    low, high = solid.mesh.bounds[:, 2] + item.weight.position
    return Prism(item.key, silhouette(solid), (low, high), pose, (item.axis, item.ratio))


@lru_cache(maxsize=64)
def silhouette(solid: Solid) -> Any:
    """The solid's shadow along z, as a shapely geometry."""
    import shapely

    upward = solid.mesh.triangles[solid.mesh.triangles_cross[:, 2] > 1e-18][:, :, :2]
    if len(upward) > 50_000:
        return shapely.linestrings(solid.mesh.vertices[:, :2]).convex_hull
    return shapely.union_all(shapely.polygons(upward)).simplify(SLACK / 4)


def _neighbours(
    train: Train, item: Carried, weight: Prism, drawn: Sequence[tuple[Carried, Prism]]
) -> Iterator[tuple[str, Prism]]:
    yield from _sliding_parts(train, weight.z)
    yield from (("shafts", bar) for bar in _bars(train, item, weight, drawn))


def _sliding_parts(train: Train, planes: tuple[float, float]) -> Iterator[tuple[str, Prism]]:
    for slider in train.cylinders:
        if slider.skirt_length is not None:
            yield from (("pistons", slab) for slab in _piston(train, slider, planes))
        if _has_rod(slider):
            yield "rods", _rod(train, slider)


def _shafts_among_sliders(train: Train) -> Iterator[tuple[Prism, Prism]]:
    """Each shaft that has a place, with every piston and rod."""
    for number, shaft in enumerate(train.shafts, 1):
        if (shaft.x or shaft.y) and (bar := _bare(shaft, number, train.main_bearings)):
            yield from ((bar, part) for _, part in _sliding_parts(train, bar.z))


def _bare(shaft: Shaft, number: int, planes: Sequence[float]) -> Prism | None:
    """With a radius it spans `planes`. Without, however short it is, its axis runs from weight to weight."""
    axis, own = complex(shaft.x, shaft.y), [weight.position for weight in shaft.weights]
    if shaft.radius:
        return _bar(f"shafts[{number}]", axis, shaft.radius, (min(planes), max(planes)))
    return _bar(f"the axis of shafts[{number}]", axis, SLACK, (min(own), max(own))) if axis and own else None


def _bar(name: str, axis: complex, radius: float, z: tuple[float, float]) -> Prism:
    import shapely

    outline = shapely.Point(0, 0).buffer(radius, quad_segs=64 if radius > SLACK else 1)
    return Prism(name, outline, z, lambda angle: (axis + 0j * angle, 1 + 0j * angle), (axis, 0))


def _bars(train: Train, item: Carried, weight: Prism, drawn: Sequence[tuple[Carried, Prism]]) -> Iterator[Prism]:
    """What is known of the crank and the shafts on other axes: a stated radius, the hubs, and else the axis itself."""
    first, last = train.main_bearings[0], train.main_bearings[-1]
    if item.axis:
        yield _bar("the crank's axis", 0j, SLACK, (first, last))
    for number, shaft in enumerate(train.shafts, 1):
        if complex(shaft.x, shaft.y) != item.axis and (bar := _bare(shaft, number, (first, last, *weight.z))):
            yield bar
    for other, prism in drawn:
        if other.axis != item.axis and other.weight.section:
            yield _bar(f"the hub of {other.key}", other.axis, other.weight.section.web_radius, prism.z)


def _pins(train: Train, slider: Slider, angle: Array) -> tuple[Phasors, Phasors]:
    """The crank pin's and wrist pin's centres."""
    axis = cmath.exp(1j * slider.bank)
    pin = train.crank_radius * np.exp(1j * (angle + slider.pin_angle))
    lean = np.arcsin((slider.offset + slider.pin_offset - (pin / axis).imag) / slider.rod_length)
    return np.asarray(pin), pin + slider.rod_length * axis * np.exp(1j * lean)


def _piston(train: Train, slider: Slider, planes: tuple[float, float]) -> Iterator[Prism]:
    """Nested boxes that enclose the round piston. The one that reaches into `planes` has its true width there."""
    import shapely

    def pose(angle: Array) -> tuple[Phasors, Phasors]:
        return _pins(train, slider, angle)[1], np.full(len(angle), cmath.exp(1j * slider.bank))

    radius = train.bore / 2
    aside = min(max(planes[0] - slider.position, slider.position - planes[1], 0), radius)
    levels = [radius, *np.linspace(aside, 0, 4 if aside else 1)]
    for reach, inner in pairwise(levels):
        half = max(math.sqrt(radius**2 - inner**2), SLACK)
        outline = shapely.box(-(slider.skirt_length or 0), -slider.pin_offset - half, radius, -slider.pin_offset + half)
        yield Prism(f"piston {slider.number}", outline, (slider.position - reach, slider.position + reach), pose)


def _rod(train: Train, slider: Slider) -> Prism:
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
    return Prism(f"rod {slider.number}", outline, (slider.position - half, slider.position + half), pose)
