"""Where a drawn crank's counterweights can be drilled."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from typing import Any

import numpy as np
import shapely

from cranktrain.design.drawing import CrankDrawing, Slab
from cranktrain.design.shop import Site
from cranktrain.geometry.drilling import MOUTH, metal_of, rims, seats_of
from cranktrain.signals import Array

_DRILLS = [size * 1e-3 for size in (50, 40, 32, 25, 20, 16, 14, 12, 10, 8, 6, 5, 4, 3, 2, 1.5, 1)]
_POINT = math.radians(118)
_DEPTHS = (0.5, 0.4, 0.3, 0.2, 0.1)
"""Of the rim's radius."""
_ANGLES = np.radians(np.arange(360.0))
_SAME_RIM = 2e-4


@lru_cache(maxsize=4)
def found_sites(drawing: CrankDrawing, density: float) -> tuple[Site, ...]:
    """Arcs of the rims on which a twist drill stays in metal, outside every neighbouring journal and pin."""
    webs: list[list[Slab]] = []
    for slab in sorted(drawing.webs, key=lambda slab: slab.low):
        if not webs or slab.low - webs[-1][-1].high > 1e-6:
            webs.append([])
        webs[-1].append(slab)
    return tuple(site for web in webs for site in _on_web(drawing, web, density))


def _on_web(drawing: CrankDrawing, web: Sequence[Slab], density: float) -> Iterator[Site]:
    low, high = web[0].low, web[-1].high
    near = [(seat, c) for _, seat, c in seats_of(drawing) if seat.low < high + 2e-3 and seat.high > low - 2e-3]
    pins = [centre for _, centre in near if centre]
    away = np.ones(len(_ANGLES), dtype=bool)
    for pin in pins:
        away &= np.cos(_ANGLES - np.angle(pin)) < 0.26
    reaches = np.array([(rims(slab.outlines, _ANGLES) * away).max() for slab in web])
    full = [slab for slab, reach in zip(web, reaches, strict=True) if reach > 0.97 * reaches.max()]
    if not full:
        return
    z, thickness = round((full[0].low + full[-1].high) / 2, 5), full[-1].high - full[0].low
    outlines = _outlines(drawing, z)
    diameter = next((size for size in _DRILLS if size <= min(0.72 * thickness, reaches.max() / 4)), None)
    if diameter is None or not outlines:
        return
    rim, half = rims(outlines, _ANGLES), diameter / 2
    wall, tip = half / 4, half / math.tan(_POINT / 2)
    # A full flywheel may be drilled beside its pin too.
    usable = (away | (rim.min() > 0.9 * rim.max())) & (rim > 0.75 * reaches.max())
    metal = shapely.intersection_all([_section(drawing, z + at) for at in np.linspace(-1, 1, 9) * (half + wall)])
    for seat, centre in near:
        metal = metal.difference(shapely.Point(centre.real, centre.imag).buffer(seat.diameter / 2 + wall))
    shapely.prepare(metal)
    outer = np.sqrt(np.maximum(rim**2 - (half + wall) ** 2, 0)) - 0.8 * MOUTH * half

    def fits(depth: float) -> Any:
        inner = np.minimum(rim - depth - tip - wall, 0.99 * outer)
        corners = np.column_stack([inner, outer, outer, inner]) + 1j * (half + wall) * np.array([-1, -1, 1, 1])
        corners *= np.exp(1j * _ANGLES)[:, None]
        return usable & shapely.contains(metal, shapely.polygons(np.stack([corners.real, corners.imag], axis=-1)))

    depths = {share: math.floor(share * reaches.max() * 2e3) / 2e3 for share in _DEPTHS}
    # Deeper holes take more each, but need to lie further apart.
    best = max(depths, key=lambda share: fits(depths[share]).sum() * share * (1 - share / 2) * (1 - share))
    for run in _runs(fits(depths[best]), rim) if depths[best] else ():
        yield Site(
            position=z,
            radius=round(float(rim[run].mean()), 5),
            angles=None if len(run) == len(_ANGLES) else (_ANGLES[run[0]], _ANGLES[run[-1]]),
            diameter=diameter,
            max_depth=depths[best],
            density=density,
            point=_POINT,
        )


def _runs(usable: Any, rim: Array) -> list[list[int]]:
    """Stretches of neighbouring angles that are usable, and over which the rim keeps its radius."""
    runs: list[list[int]] = []
    for index in np.roll(np.arange(len(rim)), -int(usable.argmin())).tolist():
        if usable[index]:
            goes_on = runs and runs[-1][-1] == (index - 1) % len(rim) and np.ptp(rim[[*runs[-1], index]]) < _SAME_RIM
            runs += [] if goes_on else [[]]
            runs[-1].append(index)
    return runs


def _outlines(drawing: CrankDrawing, z: float) -> list[Any]:
    return [np.asarray(ring) @ [1e-3, 1e-3j] for ring in metal_of(drawing).slice(z * 1e3).to_polygons()]


def _section(drawing: CrankDrawing, z: float) -> Any:
    """The metal in one plane, without its bores and oilways."""
    rings = [shapely.Polygon(np.column_stack([ring.real, ring.imag])).buffer(0) for ring in _outlines(drawing, z)]
    return reduce(shapely.symmetric_difference, rings, shapely.Polygon())
