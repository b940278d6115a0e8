"""Rods and pistons as solids in millimetres. One that is not drawn is the metal that it certainly has."""

from functools import partial
from typing import Any

from cranktrain.design.drawing import PistonDrawing
from cranktrain.design.train import Slider
from cranktrain.geometry.clearance import rod_shape
from cranktrain.geometry.clearance.bodies import Body
from cranktrain.geometry.clearance.prisms import LEAST_CROWN, piston_pose, rod_pose
from cranktrain.geometry.drilling import metal_of
from cranktrain.geometry.keeping import kept

_THIN = 0.2
"""In millimetres: the size of what has none, which is enough to tell a collision from a touch."""
_SEGMENTS = 128


def rod(slider: Slider) -> list[Body]:
    """For each way round that differs."""
    if slider.rod_drawing:
        ways = rod_shape.solids(slider.rod_drawing)
    else:
        eye = slider.piston_drawing.pin_diameter if slider.piston_drawing else 0.0
        sizes = slider.rod_length - eye, slider.shank_width, slider.big_end_radius, slider.rod_thickness
        ways = (_typed_rod(*(size * 1e3 if size else _THIN for size in sizes)),)
    return [Body(f"rod {slider.number}", solid, slider.position, partial(rod_pose, slider)) for solid in ways]


@kept(16)
def _typed_rod(length: float, width: float, radius: float, thickness: float) -> Any:
    """Only the big end has the rod's thickness for certain."""
    from manifold3d import Manifold

    shank = Manifold.cube([length, width, _THIN]).translate([0, -width / 2, -_THIN / 2])
    return shank + Manifold.cylinder(thickness, radius, radius, _SEGMENTS, center=True)


def _as_piston(slider: Slider, solid: Any) -> Body:
    return Body(f"piston {slider.number}", solid, slider.position, partial(piston_pose, slider))


def piston(slider: Slider) -> Body:
    """A skirt that is not drawn can be cut back, so it is left out."""
    if drawing := slider.piston_drawing:
        return _as_piston(slider, _drawn_piston(drawing, slider.pin_offset < 0))
    return _as_piston(slider, _tube(0, slider.bore, 0, LEAST_CROWN * slider.bore, slider.pin_offset))


def skirt(slider: Slider, width: float) -> Body:
    """A wall of no thickness round a piston that is not drawn."""
    ends = -(slider.skirt_length or 0), LEAST_CROWN * slider.bore
    return _as_piston(slider, _tube(width, width + 2e-3 * _THIN, *ends, slider.pin_offset))


@kept(16)
def _drawn_piston(drawing: PistonDrawing, is_turned: bool) -> Any:
    return metal_of(drawing).rotate([180 * is_turned, 0, 0])


@kept(16)
def _tube(inner: float, outer: float, low: float, high: float, pin_offset: float) -> Any:
    """Along x. Its diameters and ends are in metres."""
    from manifold3d import CrossSection

    ring = CrossSection.circle(outer * 500, _SEGMENTS) - CrossSection.circle(inner * 500, _SEGMENTS)
    return ring.extrude((high - low) * 1e3).rotate([0, 90, 0]).translate([low * 1e3, -pin_offset * 1e3, 0])


@kept(16)
def away_from_pin(rod: Any, piston: Any, length: float, pin: float) -> tuple[Any, Any]:
    """The rod below its small end, and the piston's walls in the path of that. Side play at the bosses is a fit."""
    from manifold3d import Manifold

    eye = Manifold.cylinder(4e3 * length, pin * 1e3, pin * 1e3, _SEGMENTS, center=True)
    shank = rod - eye.translate([length * 1e3, 0, 0])
    _, _, low, _, _, high = shank.trim_by_plane([1, 0, 0], length * 500).bounding_box()
    walls = (piston - eye).trim_by_plane([-1, 0, 0], 0)
    return shank, walls.trim_by_plane([0, 0, 1], low).trim_by_plane([0, 0, -1], -high)
