"""The limits on one weight's section: those of `[sizing]`, and for the rest what the engine leaves room for."""

import math
from dataclasses import dataclass

from cranktrain.analytic.sizing.search import Problem
from cranktrain.design.design import Design
from cranktrain.design.journals import least_bearing_width
from cranktrain.design.linkage import travel_of
from cranktrain.design.requests import SectionLimits, Sizing
from cranktrain.design.train import Carried, Train
from cranktrain.design.units import MATERIALS

_USUAL_GAP = 2e-3


@dataclass(frozen=True)
class Room:
    web_radius: float
    outer_radius: float
    thickness: float
    reason: str
    """What sets `outer_radius`."""
    firm: bool = False
    """Whether it follows from stated dimensions, and so holds beside a larger `max_outer_radius`."""
    seat: tuple[float, float] | None = None
    """The web radii that fit what carries the weight. A stated range is narrowed to them."""


@dataclass(frozen=True)
class Task:
    problem: Problem
    table: str
    outer_radius: float
    reason: str
    max_mass: float


def lone_task(sizing: Sizing) -> Task:
    """For a file with no engine, in proportion to the unbalance."""
    unbalance = sizing.unbalance or 0
    size = (unbalance / (sizing.density or MATERIALS["steel"])) ** 0.25
    web = max(sizing.web_range or [0.8 * size])
    return _task(
        unbalance, sizing, "sizing", Room(web, web + 1.2 * size, 0.35 * size, "the default outer radius"), None
    )


def task_for(design: Design, train: Train, item: Carried, unbalance: float, crank_reach: float) -> Task:
    """`crank_reach` is the radius that the counterweights sweep, which a shaft's weights must clear."""
    sizing = design.sizing or Sizing()
    gap = _USUAL_GAP if design.limits is None or design.limits.clearance is None else design.limits.clearance + 1e-5
    if item.shaft is None:
        return _task(sizing.unbalance or unbalance, sizing, "sizing", _crank_room(train, item, gap), item)
    limits = sizing.shafts or SectionLimits()
    limits = limits.replace(density=limits.density or sizing.density)
    return _task(unbalance, limits, "sizing.shafts", _shaft_room(train, item, gap, crank_reach), item)


def _task(unbalance: float, limits: SectionLimits, table: str, room: Room, item: Carried | None) -> Task:
    drawn = item.weight.section if item else None
    outer, reason = room.outer_radius, room.reason
    if limits.max_outer_radius and not (room.firm and outer < limits.max_outer_radius):
        outer, reason = limits.max_outer_radius, f"{table}.max_outer_radius"
    web, widest = limits.web_range or (drawn.web_radius if drawn else room.web_radius,) * 2
    if room.seat:
        web, widest = (min(max(end, web), widest) for end in room.seat)
    size = round(max(outer, 2 * widest), 3) + 1e-3
    thickness = round(room.thickness, 6)
    ranges = (
        limits.radius or (0, round(3 * size, 3)),
        limits.height or (0, round(size, 3)),
        limits.arc or (0, math.pi),
        limits.flare or (0, math.pi / 4),
        limits.thickness or (round(min(thickness / 4, web / 6), 7), thickness),
        (web, widest),
    )
    density = limits.density or (drawn.density if drawn else MATERIALS["steel"])
    return Task(
        Problem(unbalance, limits.balance or (1, 1.01), density, ranges),
        table,
        outer,
        reason,
        limits.max_mass or math.inf,
    )


def _crank_room(train: Train, item: Carried, gap: float) -> Room:
    z = item.weight.position

    def lowest(skirts: list[float | None]) -> float:
        return min(
            travel_of(c.linkage).low - skirt
            for c, skirt in zip(train.cylinders, skirts, strict=True)
            if skirt is not None
        )

    skirts = [c.skirt_length for c in train.cylinders]
    firm = any(skirt is not None for skirt in skirts)
    outer = lowest(skirts) - gap if firm else max(lowest([0.2 * c.bore for c in train.cylinders]), 0.75 * train.stroke)
    reason = "the piston at bottom dead centre" if firm else "the default outer radius"
    beside_rods = [2 * (abs(z - c.position) - (c.rod_thickness or 0) / 2 - gap) for c in train.cylinders]
    beside_bearings = [2 * (abs(z - bearing) - gap) for bearing in train.main_bearings]
    beside_bearings += [
        2 * abs(z - bearing) - least_bearing_width(train) - 1e-5 for bearing in train.main_bearings[1:-1]
    ]
    widths = [train.pitch / 4, *beside_rods, *beside_bearings, *_beside_others(train, item, gap)]
    seat = (train.plain_crank.web_radius,) * 2 if train.plain_crank else None
    thickness = min(width for width in widths if width > 1e-4)
    return Room(seat[0] if seat else round(0.36 * train.stroke, 4), outer, thickness, reason, firm, seat)


def _shaft_room(train: Train, item: Carried, gap: float, crank_reach: float) -> Room:
    assert item.shaft is not None
    web = train.shafts[item.shaft].radius or round(0.13 * train.stroke, 4)
    to_others = [(abs(item.axis - complex(shaft.x, shaft.y)) - gap) / 2 for shaft in train.shafts]
    fits = [radius for radius in (abs(item.axis) - crank_reach - gap, *to_others) if radius > web]
    widths = [train.main_bearings[-1] - train.main_bearings[0], *_beside_others(train, item, gap)]
    outer = min([*fits, 0.7 * train.stroke])
    thickness, seat = min(width for width in widths if width > 1e-4), (train.shafts[item.shaft].radius or 0, math.inf)
    return Room(web, outer, thickness, "the room beside the crank and the other shafts", seat=seat)


def _beside_others(train: Train, item: Carried, gap: float) -> list[float]:
    return [
        abs(other.weight.position - item.weight.position) - gap
        for other in train.weights()
        if other.shaft == item.shaft
    ]
