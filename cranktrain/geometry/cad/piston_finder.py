"""The piston in a body: a short cylinder, closed at one end, with a bore across it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cranktrain.design.drawing import PistonDrawing
from cranktrain.geometry.cad import bulks
from cranktrain.geometry.cad.body import CadBody
from cranktrain.geometry.cad.rounds import Round
from cranktrain.geometry.cad.sections import cuts
from cranktrain.geometry.cad.slabs import slabs_of
from cranktrain.geometry.cad.surface import Frame, Surface
from cranktrain.signals import as_complex


@dataclass(frozen=True, eq=False)
class FoundPiston:
    frame: Frame
    diameter: float
    pin_offset: float
    wall: Round
    pin: Round
    pin_bore: float
    """The diameter of the main bore along the wrist pin, or 0. `pin` may be the outside of its bosses."""


def find_piston(body: CadBody, rounds: Sequence[Round]) -> FoundPiston | None:
    wall = max((one for one in rounds if not one.is_bore and one.arc > 3), key=lambda one: one.radius, default=None)
    if wall is None:
        return None
    local = Frame.along(wall.middle, wall.direction).local(body.vertices)
    reach, height = np.abs(as_complex(local)).max(), np.ptp(local[:, 2])
    if reach > 1.12 * wall.radius or not 0.5 * wall.radius < height < 5 * wall.radius:
        return None
    pins = [
        one
        for one in rounds
        if one.arc > 4
        and abs(one.direction @ wall.direction) < 0.02
        and 0.07 * wall.radius < one.radius < 0.6 * wall.radius
        and abs((one.middle - wall.middle) @ np.cross(one.direction, wall.direction)) < 0.15 * wall.radius
    ]
    if not pins:
        return None
    pin = max(pins, key=lambda one: one.area)
    along = pin.offset(pin.middle + wall.direction)
    centre = pin.middle + ((wall.middle - pin.middle) @ pin.direction) * pin.direction
    crown = _crown_side(body, Frame.along(centre, pin.direction, along), pin.radius, wall.radius)
    if not crown:
        return None
    frame = Frame.along(centre, pin.direction, crown * along)
    offset, lean = -frame.local(wall.middle)[1], frame.local(body.bulk.centre)
    if abs(offset) < 2e-4 * wall.radius:
        offset = 0.0
    # Either end of the pin could be its front. The part settles it, so that the file's axes do not.
    if (offset or (lean[1] if abs(lean[1]) > 2e-4 * wall.radius else lean[2])) < 0:
        frame = Frame(frame.origin, frame.axes * [[1], [-1], [-1]])
    bore = max((one for one in pins if one.is_bore and one.is_coaxial(pin)), key=lambda one: one.area, default=None)
    return FoundPiston(frame, 2 * wall.radius, abs(float(offset)), wall, pin, 2 * bore.radius if bore else 0.0)


def _crown_side(body: CadBody, frame: Frame, pin: float, radius: float) -> int:
    """1 if the crown lies toward +x, and -1 if toward -x. It is 0 unless one end is closed and the other open."""
    cut = cuts(frame.surface(body.vertices, body.faces), np.array([1e-3 * radius]))
    y = np.linspace(-0.6, 0.6, 24)[:, None] * radius
    crossed, x = (cut.start[:, 1] < y) != (cut.end[:, 1] < y), (cut.start[:, 0] + cut.end[:, 0]) / 2
    below, above = ((crossed & (side * x > 1.1 * pin)).any(axis=1).mean() for side in (-1, 1))
    if max(below, above) < 0.75 or abs(above - below) < 0.2:
        return 0
    return 1 if above > below else -1


def drawn_piston(body: CadBody, piston: FoundPiston, notes: Sequence[str], with_slabs: bool = True) -> PistonDrawing:
    surface = piston.frame.surface(body.vertices, body.faces)
    low, high = surface.vertices.min(axis=0), surface.vertices.max(axis=0)
    if piston.pin_offset:
        offset = f"{piston.pin_offset * 1e3:.3g} mm"
        notes = [*notes, f"The wrist pin lies {offset} off the piston's axis. It is taken toward bank + 90°."]
    return PistonDrawing(
        body.name,
        bulks.in_frame(body.bulk, piston.frame),
        surface.vertices,
        surface.faces,
        tuple(notes),
        piston.diameter,
        float(-low[0]),
        piston.pin_offset,
        slabs_of(surface, [(low[2], high[2])]) if with_slabs else (),
        2 * piston.pin.radius,
        piston.pin_bore,
        _has_pin(surface, piston.diameter),
    )


def _has_pin(surface: Surface, diameter: float) -> bool:
    middle = slabs_of(surface, [(-0.01 * diameter, 0.01 * diameter)])
    return any(abs(ring).max() < 0.35 * diameter for slab in middle for ring in slab.outlines)
