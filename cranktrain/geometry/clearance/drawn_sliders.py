"""Rods and pistons against each other, by their solids, wherever one of the two is drawn."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np

from cranktrain.design.firing import same_angle
from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.design.train import Slider, Train
from cranktrain.geometry.clearance import rod_shape, slider_solids
from cranktrain.geometry.clearance.along_crank import share_a_pin
from cranktrain.geometry.clearance.bodies import Body, contact
from cranktrain.geometry.clearance.gaps import Gap, worst
from cranktrain.geometry.clearance.prisms import skirt_width
from cranktrain.geometry.drilling import metal_of
from cranktrain.signals import Array

CUT_BACK = "skirts that must be cut back"
_TURN = np.radians(np.arange(0, 360, 0.5))
_LEANS = 9

Found = Iterator[Gap | str | None]
"""Faults, and the names of what cannot be judged."""


def judged(train: Train, limit: float | None) -> tuple[list[Gap], list[str]]:
    """The worst fault of each kind, and what the drawings leave open."""
    drawings = [each for c in train.cylinders for each in (c.rod_drawing, c.piston_drawing) if each]
    if not drawings:
        return [], []
    gaps = []
    unjudged = [f'the fit of "{each.name}", whose surface is flawed' for each in drawings if metal_of(each).is_empty()]
    for check in (_in_own_pistons, _against_other_pistons, _among_rods):
        found = list(check(train, limit))
        gaps.append(worst(each for each in found if isinstance(each, Gap)))
        unjudged += [each for each in found if isinstance(each, str)]
    return [gap for gap in gaps if gap], unjudged


def _turn(slider: Slider) -> Array:
    """From its own top dead centre, so that like cylinders have like poses."""
    return np.asarray(_TURN + slider.bank - slider.pin_angle)


def _swing(slider: Slider, one: Body, other: Body, count: int) -> Array:
    """So many crank angles, which take two parts on one pin evenly through their swing against each other."""
    angles = _turn(slider)
    turns = one.pose(angles)[1] / other.pose(angles)[1]
    swing = np.angle(turns / turns[0]).round(9)
    return np.asarray(angles[abs(swing - np.linspace(swing.min(), swing.max(), count)[:, None]).argmin(axis=1)])


def _in_own_pistons(train: Train, limit: float | None) -> Found:
    for slider in train.cylinders:
        if not (slider.rod_drawing or slider.piston_drawing):
            continue
        if not (slider.rod_drawing and slider.piston_drawing):
            yield "the fit of each small end in its piston"
        if slider.piston_drawing:
            piston = slider_solids.piston(slider)
        else:
            piston = slider_solids.skirt(slider, skirt_width(train, slider))
        big, small = rod_shape.middles(slider.rod_drawing) if slider.rod_drawing else (0.0, 0.0)
        for side, rod in zip((1, -1), slider_solids.rod(slider), strict=False):
            gap = _in_piston(slider, rod, piston, limit)
            if gap and abs(small - big) > SAME_LENGTH:
                # An offset rod is made for a cylinder that stands as far aside, which a design cannot state.
                gap = _in_piston(slider, rod, replace(piston, z=piston.z + side * (small - big)), limit)
                yield "the place of a cylinder whose rod is offset along the crank"
            yield gap


def _in_piston(slider: Slider, rod: Body, piston: Body, limit: float | None) -> Gap | None:
    angles, drawing = _swing(slider, rod, piston, _LEANS), slider.piston_drawing
    gap = contact(rod, piston, angles)
    if not drawing or not (gap or limit):
        return gap
    pin = slider.rod_drawing.bores[1] if slider.rod_drawing else drawing.pin_diameter
    shank, walls = slider_solids.away_from_pin(rod.solid, piston.solid, slider.rod_length, pin)
    at_walls = contact(replace(rod, solid=shank), replace(piston, solid=walls), angles, limit)
    if gap is None:
        return at_walls
    if at_walls and at_walls.collide:
        return replace(at_walls, cause=f"{at_walls}: as they are drawn, the rod swings through the skirt")
    cause = "as drawn, they overlap. The small end must fit its pin, between the bosses and below the crown"
    return Gap.clash(rod.name, piston.name, cause)


def _against_other_pistons(train: Train, limit: float | None) -> Found:
    for one, other in permutations(train.cylinders, 2):
        if abs(one.position - other.position) > one.bore + other.bore:
            continue
        parts = slider_solids.rod(one) if one.rod_drawing or other.piston_drawing else []
        # The bores fix how near two pistons pass along the crank, so no limit applies between them.
        pairs = [(rod, limit) for rod in parts]
        if one.piston_drawing and not (other.piston_drawing and other.number < one.number):
            pairs.append((slider_solids.piston(one), None))
        for part, least in pairs:
            yield contact(part, slider_solids.piston(other), _turn(one), least)
            has_skirt = other.skirt_length and not other.piston_drawing
            if has_skirt and contact(part, slider_solids.skirt(other, other.bore), _turn(one)):
                yield CUT_BACK


def _among_rods(train: Train, limit: float | None) -> Found:
    """Rods bear on each other's sides, so no limit applies. Two that nest or are offset fit only one way round."""
    for one, other in combinations(train.cylinders, 2):
        if not (one.rod_drawing or other.rod_drawing) or abs(one.position - other.position) > one.bore:
            continue
        both_links = one.link and other.link
        are_nested = share_a_pin(one, other) and not both_links
        if are_nested and not _are_two_drawings(one, other):
            yield "the fit of links in their master" if one.link or other.link else "the fit of fork and blade"
        else:
            ways = product(slider_solids.rod(one), slider_solids.rod(other))
            are_hinged = one.throw == other.throw and same_angle(one.pin_angle, other.pin_angle) and not both_links
            yield _every(contact(*pair, _swing(one, *pair, 2 * _LEANS) if are_hinged else _turn(one)) for pair in ways)


def _are_two_drawings(one: Slider, other: Slider) -> bool:
    """One drawing for both only stands for their masses."""
    first, second = one.rod_drawing, other.rod_drawing
    return bool(first and second and not np.array_equal(first.vertices, second.vertices))


def _every(gaps: Iterable[Gap | None]) -> Gap | None:
    """The last, if there is one each time."""
    gap = None
    for gap in gaps:
        if gap is None:
            break
    return gap
