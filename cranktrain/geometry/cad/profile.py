"""A body's sections along one direction, and the stretches in which they are circles."""

from dataclasses import dataclass

import numpy as np
import shapely

from cranktrain.geometry.cad.circles import Circles, fit_circles
from cranktrain.geometry.cad.sections import cuts, flat_levels
from cranktrain.geometry.cad.surface import Indices, Surface
from cranktrain.signals import Array, Phasors, as_complex

_PLANES = 320
_WITHIN = 0.7
"""Of a rim's radius: a thicker shaft leaves no room for a bearing between them."""


@dataclass(frozen=True, eq=False)
class Run:
    """Planes `first` to `last` show one circle. It reaches from z = `low` to `high`, with its fillets."""

    first: int
    last: int
    low: float
    high: float
    centre: complex
    radius: float

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def position(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True, eq=False)
class Profile:
    heights: Array
    borders: Array
    """Between the planes and at both ends: a flat face where there is one."""
    areas: Array
    """Of each section's convex hull."""
    shafts: list[Run]
    bores: list[Run]


def profile_of(surface: Surface) -> Profile:
    low, high = surface.vertices[:, 2].min(), surface.vertices[:, 2].max()
    levels, step = flat_levels(surface), (high - low) / _PLANES
    levels = np.r_[low, levels[(levels > low + step / 20) & (levels < high - step / 20)], high]
    counts = np.ceil(np.diff(levels) / step).astype(int)
    steps = (np.linspace(levels[i], levels[i + 1], count + 1)[1:] for i, count in enumerate(counts))
    borders = np.r_[low, *steps]
    heights = (borders[:-1] + borders[1:]) / 2
    cut = cuts(surface.coarse(surface.size / 1500), heights)
    areas = np.zeros(len(heights))
    if not len(cut.plane):
        return Profile(heights, borders, areas, [], [])
    start, end = as_complex(cut.start), as_complex(cut.end)
    _, first, loop = np.unique(cut.loops(), return_index=True, return_inverse=True)
    enclosed, plane = np.bincount(loop, (start.conj() * end).imag / 2), cut.plane[first]
    planes, section = np.unique(cut.plane, return_inverse=True)
    corners, owner, hull_areas = _hulls(start, loop)
    each = fit_circles(corners, owner)
    corners, owner, areas[planes] = _hulls(corners, section[first][owner])
    whole = fit_circles(corners, owner)
    is_round = _is_round(each) & (np.abs(enclosed) > 0.6 * hull_areas)
    # An oil hole may part a shaft's section in two, and a counterweight may reach in beside it.
    is_shaft = _is_round(whole)
    # The rim of a dished wheel may reach over a journal, which is then the shaft.
    own = section[first]
    is_within = (each.radius < _WITHIN * whole.radius[own]) & (
        abs(each.centre - whole.centre[own]) < 0.04 * each.radius
    )
    in_rim = is_round & (enclosed > 0) & is_shaft[own] & is_within
    is_shaft[own[in_rim]] = False
    beside = is_round & (enclosed > 0) & ~is_shaft[own] & (in_rim | ~np.isin(own, own[in_rim]))
    shafts = _runs(
        np.r_[planes[is_shaft], plane[beside]],
        np.r_[whole.centre[is_shaft], each.centre[beside]],
        np.r_[whole.radius[is_shaft], each.radius[beside]],
    )
    holes = is_round & (enclosed < 0)
    bores = _runs(plane[holes], each.centre[holes], each.radius[holes])
    return Profile(heights, borders, areas, *(_extended(runs, borders, levels, areas) for runs in (shafts, bores)))


def _hulls(points: Phasors, group: Indices) -> tuple[Phasors, Indices, Array]:
    """The corners of each group's convex hull, the group of each corner, and each hull's area."""
    short = np.flatnonzero(np.bincount(group)[group] < 2)
    order = np.r_[np.arange(len(group)), short]
    order = order[np.argsort(group[order], kind="stable")]
    hulls = shapely.convex_hull(shapely.linestrings(points.real[order], points.imag[order], indices=group[order]))
    areas = shapely.area(hulls)
    # Where a plane crosses the diagonal of a facet, it leaves a point that is no corner.
    plain = shapely.simplify(hulls, 2e-4 * np.sqrt(areas), preserve_topology=False)
    corners, index = shapely.get_coordinates(np.where(shapely.is_empty(plain), hulls, plain), return_index=True)
    return as_complex(corners), index, areas


def _is_round(circles: Circles) -> np.ndarray:
    return np.asarray((circles.scatter < 0.012) & (circles.arc > 4.2))


def _runs(planes: Indices, centres: Phasors, radii: Array) -> list[list[tuple[int, complex, float]]]:
    """Circles of one centre and radius in planes that follow each other."""
    runs: list[list[tuple[int, complex, float]]] = []
    active: list[list[tuple[int, complex, float]]] = []
    for index in np.argsort(planes, kind="stable"):
        plane, centre, radius = circle = int(planes[index]), complex(centres[index]), float(radii[index])
        active = [run for run in active if run[-1][0] >= plane - 1]
        for run in active:
            _, its_centre, its_radius = run[len(run) // 2]
            if abs(its_centre - centre) < 0.02 * radius and abs(its_radius - radius) < 0.006 * radius:
                run.append(circle)
                break
        else:
            runs.append([circle])
            active.append(runs[-1])
    return runs


def _extended(runs: list[list[tuple[int, complex, float]]], borders: Array, levels: Array, areas: Array) -> list[Run]:
    """Each run takes in its later parts beyond a hole or groove, and reaches over a fillet to the next flat face."""
    joined: list[Run] = []
    for run in runs:
        planes, centres, radii = map(np.array, zip(*run, strict=True))
        first, last, radius = int(planes[0]), int(planes[-1]), float(np.median(radii))
        centre = complex(np.median(centres.real), np.median(centres.imag))
        for earlier in joined[:-40:-1]:
            between = areas[earlier.last + 1 : first]
            if (
                abs(earlier.centre - centre) < 0.02 * radius
                and abs(earlier.radius - radius) < 0.008 * radius
                and borders[first] - borders[earlier.last + 1] < 0.7 * radius
                and len(between) < 1.5 * (earlier.last - earlier.first + last - first + 2)
                and (between < 1.03 * max(areas[earlier.last], areas[first])).all()
                and (between > 0.4 * areas[first]).all()
                and not any(
                    other.first > earlier.last and other.last < first and abs(other.centre - centre) > 0.1 * radius
                    for other in joined[-40:]
                )
            ):
                if earlier.last - earlier.first > last - first:
                    centre, radius = earlier.centre, earlier.radius
                first = earlier.first
                joined.remove(earlier)
                break
        low, high = borders[first], borders[last + 1]
        below, above = levels[levels <= low].max(), levels[levels >= high].min()
        reach = min(0.3 * radius, 0.5 * (high - low))
        low, high = (below if low - below < reach else low), (above if above - high < reach else high)
        joined.append(Run(first, last, float(low), float(high), centre, radius))
    return sorted(joined, key=lambda run: run.first)
