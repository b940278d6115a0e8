"""What a crank that is not drawn must have all the same: a web to each pin, and a rim where it is drilled."""

import cmath
import math
from collections.abc import Iterator
from typing import Any

from cranktrain.design.train import Slider, Train
from cranktrain.geometry.clearance.crank_metal import ADDED
from cranktrain.geometry.clearance.gaps import SLACK, Prism
from cranktrain.geometry.clearance.prisms import FILM, HAIR, Drawn, Planes, turning

_THINNEST_PIN = 0.2
"""In bores or strokes, whichever is less. Most have 0.5."""
_STOUT = 0.45
"""In strokes: how far a stout web reaches round its pin's centre."""


def _bar(start: complex, end: complex, half: float, ends: str = "round") -> Any:
    import shapely

    line = shapely.LineString([(start.real, start.imag), (end.real, end.imag)])
    return line.buffer(half, quad_segs=32, cap_style=ends)


def _sides(train: Train) -> Iterator[tuple[Slider, int, float]]:
    """For each throw's side that leads to a bearing: its outer cylinder, the way along z, and that bearing's z."""
    for index in () if train.crank or train.plain_crank else range(len(train.throws)):
        own = sorted((c for c in train.cylinders if c.throw == index and not c.link), key=lambda c: c.position)
        for slider, way in zip((own[0], own[-1]), (-1, 1), strict=True) if own else ():
            if beyond := [z for z in train.main_bearings if way * (z - slider.position) > 0]:
                yield slider, way, min(beyond, key=lambda z: way * z)


def _web(slider: Slider, half: float, planes: Planes) -> Prism:
    outline = _bar(0j, cmath.rect(slider.crank_radius, slider.pin_angle), half)
    return turning(f"the web to the crank pin of cylinder {slider.number}", outline, (min(planes), max(planes)))


def least_webs(train: Train, drawn: Drawn) -> Iterator[Prism]:
    """Each is as wide as its pin. It lies where `[torsion]` puts it, or else in the plane of its counterweight."""
    pin, length, thickness = (
        train.design.value_at(f"torsion.{key}") for key in ("pin_diameter", "pin_length", "web_thickness")
    )
    middles = [sum(weight.z) / 2 for item, weight in drawn if item.shaft is None and item.weight.section]
    for slider, way, bearing in _sides(train):
        middle = train.throws[slider.throw].position
        half = (pin or _THINNEST_PIN * min(slider.bore, 2 * slider.crank_radius)) / 2
        if length and thickness:
            yield _web(slider, half, (middle + way * length / 2, middle + way * (length / 2 + thickness)))
            continue
        reach = min(abs(bearing - middle), train.pitch / 2)
        if own := [z for z in middles if way * (slider.position - middle) < way * (z - middle) < reach]:
            z = min(own, key=lambda z: way * z)
            yield _web(slider, half, (z - FILM, z + FILM))


def stoutest_webs(train: Train) -> Iterator[Prism]:
    """All the room that the webs may take, from each rod to the next bearing."""
    typed = (train.design.value_at(f"torsion.{key}") or 0 for key in ("web_width", "pin_diameter"))
    half = max(_STOUT * train.stroke, max(typed) / 2)
    return (_web(slider, half, (slider.position, bearing)) for slider, _, bearing in _sides(train))


def rims(train: Train) -> list[Prism]:
    """The metal round each hole from its tip to its mouth, and where a mass comes off."""
    found = []
    for number, each in enumerate(() if train.crank else train.corrections, 1):
        half = (each.diameter or 0) / 2 or HAIR * train.stroke
        if each.method in ("drill", "remove") and each.radius > half + SLACK:
            mouth = cmath.rect(math.sqrt(each.radius**2 - half**2), each.angle)
            planes = each.position - half, each.position + half
            tip = mouth * min(max(each.radius - (each.depth or 0), 0) / abs(mouth), 1 - HAIR)
            found.append(turning(f"{ADDED}{number}]", _bar(tip, mouth, half, "flat"), planes))
    return found
