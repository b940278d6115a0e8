"""Whether the weights leave a main bearing room along the crank. No design states a bearing's own width."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from cranktrain.design.drawing import CrankDrawing
from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.design.journals import least_bearing_width, usual_bearing_width
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Train
from cranktrain.geometry.clearance.along_crank import has_placed_bearings
from cranktrain.geometry.clearance.gaps import SLACK, Gap, Prism
from cranktrain.geometry.clearance.prisms import rod_planes

_CLEAR_OF_WEBS = 0.45
"""Of a journal's width: how far from its middle no web's draft or fillet reaches."""
_SHOULDER = 0.6
"""In a journal's diameters: the radius beyond which metal is no part of it."""


def _rooms(train: Train, weights: Sequence[Prism]) -> Iterator[tuple[int, Prism, float, float]]:
    """Each bearing's number, its nearest weight, how far that lies from its middle, and the room from face to face."""
    others = [rod_planes(slider) for slider in train.cylinders]
    if train.plain_crank:
        others += [(layer.low, layer.high) for throw in train.plain_crank.throws for layer in throw]
    elif train.crank:
        others += [(web.low, web.high) for web in train.crank.drawing.webs]
    for number, z in enumerate(train.main_bearings if weights and has_placed_bearings(train) else (), 1):
        gap, nearest = min(((max(w.z[0] - z, z - w.z[1]), w) for w in weights), key=lambda pair: pair[0])
        spans = [*others, *(weight.z for weight in weights)]
        front = max((high for _, high in spans if high <= z + SLACK), default=-math.inf)
        back = min((low for low, _ in spans if low >= z - SLACK), default=math.inf)
        if gap >= -SLACK:
            yield number, nearest, gap, back - front


def squeezed_bearings(train: Train, weights: Sequence[Prism]) -> Iterator[Gap]:
    least = least_bearing_width(train)
    for number, weight, gap, room in _rooms(train, weights):
        if gap <= room < least - SLACK:
            left, need = in_mm(max(round(room, 5), 0)), in_mm(round(least, 4))
            cause = f"it leaves the bearing {left}, and none is narrower than {need}"
            yield Gap.clash(weight.name, f"main bearing {number}", cause)


def doubtful_bearings(train: Train, weights: Sequence[Prism]) -> list[int]:
    """Those that must be narrower than their journal, or than usual, to clear a weight, or that a rod crowds."""
    seats = train.crank.drawing.journals if train.crank and not train.crank.drawing.bearings_assumed else ()
    widths = {number: seat.high - seat.low for number, seat in enumerate(seats, 1)}
    usual = usual_bearing_width(train)
    numbers = {n for n, _, gap, _ in _rooms(train, weights) if gap < widths.get(n, usual) / 2 - SAME_LENGTH}
    if has_placed_bearings(train) and not (train.crank or train.plain_crank):
        faces, half = [z for c in train.cylinders for z in rod_planes(c)], least_bearing_width(train) / 2
        numbers |= {n for n, z in enumerate(train.main_bearings, 1) if any(abs(z - face) < half for face in faces)}
    return sorted(numbers.union(_overhung_journals(train.crank.drawing) if train.crank else ()))


@lru_cache(maxsize=4)
def _overhung_journals(drawing: CrankDrawing) -> list[int]:
    """Those that the crank's own metal reaches over."""
    z, radius = drawing.vertices[:, 2], np.linalg.norm(drawing.vertices[:, :2], axis=1)
    return [
        number
        for number, seat in enumerate(drawing.journals, 1)
        if (radius[abs(z - seat.position) < _CLEAR_OF_WEBS * (seat.high - seat.low)] > _SHOULDER * seat.diameter).any()
    ]
