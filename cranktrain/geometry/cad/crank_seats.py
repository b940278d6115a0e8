"""Which round stretches of a body are its main journals, and which its crank pins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from cranktrain.geometry.cad.profile import Profile, Run

_SHORTEST = 0.25
"""Of its radius: anything shorter is a collar, and no seat for a bearing."""
_CROWDED = 2.0
"""Of a seat's own section: the most that the whole body may take up in the plane of its bearing."""


class OpenStroke(Exception):
    """The body may be a crank, but more than one stroke would fit it."""

    def __init__(self, strokes: Sequence[float]) -> None:
        super().__init__(strokes)
        self.strokes = strokes

    def __str__(self) -> str:
        return " or ".join(f"{stroke * 1e3:.4g} mm" for stroke in self.strokes)


@dataclass(frozen=True, eq=False)
class Seats:
    axis: complex
    pins: list[Run]
    journals: list[Run]
    """Each as long as it is drawn. An overhung crank may have only one."""
    bores: list[Run]
    """Those that stand for pins that are not drawn."""
    other_strokes: tuple[float, ...] = ()
    """Those of what would be pins too, but for the stroke that was given."""
    spares: tuple[Run, ...] = ()
    """The seats beyond the end journals that could as well be those."""


def find_seats(profile: Profile, stroke: float | None) -> Seats | None:
    """None if the body is no crank about this direction."""
    shafts = [run for run in profile.shafts if run.length > _SHORTEST * run.radius and run.last > run.first]
    if not shafts:
        return None
    axis = max(shafts, key=lambda run: _claim_to_axis(run, shafts)).centre
    coaxial = [run for run in shafts if abs(run.centre - axis) < 0.04 * run.radius]
    if not any(_stands_free(run, profile) for run in coaxial):
        return None
    pins = [run for run in shafts if abs(run.centre - axis) > 0.1 * run.radius and _is_pin(run, profile, coaxial)]
    found = _one_for_each_pin(pins)
    pins = _of_one_stroke(found, axis, stroke, profile)
    others = _strokes([pin for pin in _full_pins(found, profile) if pin not in pins], axis)
    if pins:
        bores = _bores_of_missing_pins(profile, axis, 2 * abs(pins[0].centre - axis))
        pins = sorted(pins + _pins_across(bores, profile), key=lambda pin: pin.position)
    else:
        bores = _pin_bores(profile, axis, coaxial, stroke)
        pins = _pins_in(bores, profile, coaxial)
    journals = _journals(coaxial, pins, axis) if pins else []
    return Seats(axis, pins, journals, bores, tuple(others), _spares(coaxial, pins, journals)) if journals else None


def _claim_to_axis(run: Run, shafts: Sequence[Run]) -> float:
    """The main axis reaches furthest, and of two that do so alike it has the more metal."""
    line = [other for other in shafts if abs(other.centre - run.centre) < 0.04 * min(run.radius, other.radius)]
    reach = max(other.high for other in line) - min(other.low for other in line)
    return reach + max(other.radius for other in line) + 1e-3 * run.length


def _stands_free(run: Run, profile: Profile) -> bool:
    """In some plane it has little beside it. A boss on a housing has the rest of the housing."""
    return bool(profile.areas[run.first : run.last + 1].min() < _CROWDED * np.pi * run.radius**2)


def _is_pin(run: Run, profile: Profile, coaxial: Sequence[Run]) -> bool:
    """A rod can swing around it: it stands alone, and is no thicker than what it joins. A cam or a web is thicker."""
    own = np.pi * run.radius**2
    if any(other.first <= (run.first + run.last) / 2 <= other.last for other in coaxial):
        return False
    beside = [other for other in profile.shafts if other.first <= (run.first + run.last) / 2 <= other.last]
    if any(abs(other.centre - run.centre) > 0.1 * run.radius for other in beside):
        return False
    if not _stands_free(run, profile):
        return False
    heights, reach = profile.heights, 0.5 * run.radius + 2 * np.diff(profile.borders).max()
    before = profile.areas[(heights < run.low) & (heights > run.low - reach)]
    after = profile.areas[(heights > run.high) & (heights < run.high + reach)]
    # A cam encloses the axis. What lies clear of it may hang on thinner arms, as in a crank bent from a bar.
    least = 0.9 if abs(run.centre - coaxial[0].centre) < run.radius else 0.5
    held = [len(side) > 0 and side.max() > least * own for side in (before, after)]
    beyond = (profile.areas[heights < run.low], profile.areas[heights > run.high])
    is_free = [not any(map(test, coaxial)) for test in (lambda r: r.last < run.first, lambda r: r.first > run.last)]
    return any(held) and all(
        holds or (free and side.max(initial=0) < 1.1 * own)
        for holds, free, side in zip(held, is_free, beyond, strict=True)
    )


def _one_for_each_pin(pins: Sequence[Run]) -> list[Run]:
    """Of the steps of one pin, the longest. Two alike with a collar between them are one."""
    kept: list[Run] = []
    for pin in pins:
        last = kept[-1] if kept else None
        if last is None or abs(last.centre - pin.centre) > 0.04 * pin.radius or pin.low - last.high > 0.3 * pin.radius:
            kept.append(pin)
        elif abs(last.radius - pin.radius) < 0.01 * pin.radius:
            kept[-1] = replace(last, last=pin.last, high=pin.high)
        elif pin.length > last.length:
            kept[-1] = pin
    return kept


def _of_one_stroke(pins: list[Run], axis: complex, stroke: float | None, profile: Profile) -> list[Run]:
    """A stub at an end with another stroke drives a pump, and is left out."""
    if stroke and (fitting := [pin for pin in pins if _has_stroke(pin, axis, stroke)]):
        return fitting
    strokes = _strokes(_full_pins(pins, profile) or pins, axis)
    if len(strokes) > 1:
        raise OpenStroke(strokes)
    return [pin for pin in pins if _has_stroke(pin, axis, strokes[0])]


def _full_pins(pins: Sequence[Run], profile: Profile) -> list[Run]:
    """Those that are neither thin nor at an end."""
    thickest = max((pin.radius for pin in pins), default=0)
    inner = [pin for pin in pins if min(pin.low - profile.borders[0], profile.borders[-1] - pin.high) > pin.radius / 2]
    return [pin for pin in inner if pin.radius > 0.4 * thickest]


def _has_stroke(pin: Run, axis: complex, stroke: float) -> bool:
    return abs(2 * abs(pin.centre - axis) - stroke) < 0.01 * stroke + 0.01 * pin.radius


def _strokes(pins: Sequence[Run], axis: complex) -> list[float]:
    found: list[float] = []
    for pin in pins:
        if not any(_has_stroke(pin, axis, stroke) for stroke in found):
            found.append(2 * abs(pin.centre - axis))
    return sorted(found)


def _pin_bores(profile: Profile, axis: complex, coaxial: Sequence[Run], stroke: float | None) -> list[Run]:
    """Holes for bolts or for balance come in sets. The pin's is the one without a twin."""
    thinnest, widest = min(run.radius for run in coaxial), np.sqrt(profile.areas.max() / np.pi)
    bores = [
        bore
        for bore in profile.bores
        if abs(bore.centre - axis) > bore.radius > 0.15 * thinnest
        and bore.length > 0.4 * bore.radius
        and widest < min(3 * abs(bore.centre - axis), 15 * bore.radius)
    ]

    def has_twin(bore: Run) -> bool:
        return any(
            abs(other.centre - bore.centre) > bore.radius
            and abs(other.radius - bore.radius) < 0.02 * bore.radius
            and _has_stroke(other, axis, 2 * abs(bore.centre - axis))
            and other.low < bore.position < other.high
            for other in bores
        )

    single = [bore for bore in bores if not has_twin(bore)]
    if stroke:
        single = [bore for bore in single if _has_stroke(bore, axis, stroke)] or single
    if len(strokes := _strokes(single, axis)) > 3:
        return []
    if len(strokes) > 1:
        raise OpenStroke(strokes)
    return _one_for_each_pin(single)


def _bores_of_missing_pins(profile: Profile, axis: complex, stroke: float) -> list[Run]:
    """Where only some pins are drawn: the bores at their stroke that face each other across a gap."""
    bores = [bore for bore in profile.bores if _has_stroke(bore, axis, stroke) and bore.length > 0.4 * bore.radius]
    bores = _one_for_each_pin(bores)
    return [bore for pair in pairwise(bores) if _pins_across(pair, profile) for bore in pair]


def _pins_across(bores: Sequence[Run], profile: Profile) -> list[Run]:
    """One for each gap between two webs whose bores are in line."""
    pins = []
    for one, other in pairwise(bores):
        empty = np.flatnonzero((profile.areas == 0) & (profile.heights > one.high) & (profile.heights < other.low))
        if len(empty) and abs(one.centre - other.centre) < 0.1 * one.radius:
            low, high = profile.borders[[empty[0], empty[-1] + 1]]
            pins.append(replace(one, first=int(empty[0]), last=int(empty[-1]), low=low, high=high))
    return pins


def _pins_in(bores: Sequence[Run], profile: Profile, coaxial: Sequence[Run]) -> list[Run]:
    """A pin spans the gap between two webs, or stands out by its diameter from a web at the end."""
    pins = _pins_across(bores, profile)
    if len(bores) == 1:
        bore, (front, back) = bores[0], profile.borders[[0, -1]]
        shaft = max(coaxial, key=lambda run: abs(run.position - bore.position))
        if shaft.position > bore.high and bore.low - front < bore.length:
            pins.append(replace(bore, first=-1, last=-1, low=front - 2 * bore.radius, high=front))
        elif shaft.position < bore.low and back - bore.high < bore.length:
            count = len(profile.heights)
            pins.append(replace(bore, first=count, last=count, low=back, high=back + 2 * bore.radius))
    return pins


def _journals(coaxial: Sequence[Run], pins: Sequence[Run], axis: complex) -> list[Run]:
    """A main journal lies next to a web. A nose, a flange and a seal's face lie further out."""
    web = abs(pins[0].centre - axis) + 0.8 * pins[0].radius

    def is_web(run: Run) -> bool:
        touches = any(min(abs(run.low - pin.high), abs(run.high - pin.low)) < 0.2 * pin.radius for pin in pins)
        return run.radius > web and (touches or run.length < 0.7 * run.radius)

    shafts = [run for run in coaxial if not is_web(run)]
    inner = []
    for one, other in pairwise(pins):
        if between := [run for run in shafts if one.high < run.position < other.low]:
            best = max(between, key=lambda run: run.length / run.radius**2)
            alike = [
                run for run in between if abs(run.radius / best.radius - 1) < 0.01 and run.length > best.length / 2
            ]
            inner += alike if len(alike) < 3 else [alike[0], alike[-1]]
    front = [run for run in shafts if run.position < pins[0].low][::-1]
    back = [run for run in shafts if run.position > pins[-1].high]
    ends = [_end_journal(_past_discs(outward, inner, pins[0], axis), inner) for outward in (front, back)]
    found = [*ends[0], *inner, *ends[1]]
    if len(found) == 1:
        seats = [run for run in front + back if run is not found[0] and abs(run.radius / found[0].radius - 1) < 0.01]
        found += sorted(seats, key=lambda run: abs(run.position - pins[0].position))[-1:]
    return sorted(found, key=lambda run: run.position)


def _is_like(run: Run, others: Sequence[Run]) -> bool:
    return any(abs(run.radius / other.radius - 1) < 0.01 for other in others)


def _could_bear(run: Run, pin: Run) -> bool:
    """It is longer than a shoulder, and about as thick as the pin or thicker."""
    return run.length > 0.55 * run.radius and run.radius > 0.9 * pin.radius


def _past_discs(outward: Sequence[Run], inner: Sequence[Run], pin: Run, axis: complex) -> Sequence[Run]:
    """What reaches well past the pin's centre belongs to the web, however thick it is, if a journal follows."""
    for index, run in enumerate(outward):
        if run.radius < abs(pin.centre - axis) + 0.5 * pin.radius or _is_like(run, inner):
            return outward[index:] if any(_could_bear(each, pin) for each in outward[index : index + 2]) else outward
    return outward


def _spares(coaxial: Sequence[Run], pins: Sequence[Run], journals: Sequence[Run]) -> tuple[Run, ...]:
    """A long collar before its journal looks just like a journal before a thick nose. Inner journals tell which."""
    inner = [run for run in journals if pins[0].position < run.position < pins[-1].position]
    found = []
    for end, way in ((journals[0], -1), (journals[-1], 1)):
        if not _is_like(end, inner):
            beyond = (run for run in coaxial[::way] if way * (run.position - end.position) > 0)
            found += [run for run in beyond if run.radius < 0.99 * end.radius and _could_bear(run, pins[0])][:1]
    return tuple(found)


def _end_journal(outward: Sequence[Run], inner: Sequence[Run]) -> list[Run]:
    """The first seat from the web that is no mere shoulder."""
    like_inner = [run for run in outward[:3] if _is_like(run, inner)]
    seats = [run for run, following in pairwise(outward) if not _is_shoulder(run, following)]
    return [*like_inner, *seats, *outward[-1:]][:1]


def _is_shoulder(run: Run, following: Run) -> bool:
    if run.length < 0.55 * run.radius:
        return following.length > 2 * run.length
    is_step = 0.7 * run.radius < following.radius < run.radius
    return is_step and run.length < 0.85 * run.radius and following.length > 4 * run.length
