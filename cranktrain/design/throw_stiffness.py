"""A throw's dimensions, typed or drawn, and the torsional stiffness that they suggest."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from statistics import fmean

import numpy as np

from cranktrain.design.drawing import CrankDrawing, Seat
from cranktrain.design.layers import Layer
from cranktrain.design.plain_crank import PlainCrank
from cranktrain.design.quantities import brief
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH
from cranktrain.design.whole_crank import layers_of
from cranktrain.errors import DesignError
from cranktrain.signals import Phasors

STEEL = 80e9
"""Its shear modulus in Pa."""
SIZES = ("journal_diameter", "journal_length", "pin_diameter", "pin_length", "web_thickness", "web_width")


@dataclass(frozen=True)
class ThrowSizes:
    """From the middle of one main journal to that of the next. The web's width lies across the throw."""

    radius: float
    journal_diameter: float
    journal_length: float
    pin_diameter: float
    pin_length: float
    web_thickness: float
    web_width: float
    journal_bore: float = 0.0
    pin_bore: float = 0.0

    def stiffness(self, shear_modulus: float) -> float:
        """By Carter's formula for the length of plain shaft that twists as far as the throw."""
        journal = (self.journal_length + 0.8 * self.web_thickness) / (self.journal_diameter**4 - self.journal_bore**4)
        pin = 0.75 * self.pin_length / (self.pin_diameter**4 - self.pin_bore**4)
        webs = 1.5 * self.radius / (self.web_thickness * self.web_width**3)
        return math.pi * shear_modulus / 32 / (journal + pin + webs)


def known_sizes(train: Train, throw: int, way: int = 1) -> dict[str, float]:
    """Those of `SIZES` that `[torsion]` gives for `train.throws[throw]`, or else `[crank_sizes]` or `[crank]`.

    The web and the journal are those that lie `way` along z. Of a web between two throws, each has half.
    """
    table, found = train.design.torsion, {}
    assert table
    if plain := train.plain_crank:
        layers = plain.throws[throw]
        found = {key: getattr(plain, key) for key in ("journal_diameter", "pin_diameter")}
        found["pin_length"] = layers[-1].low - layers[0].high
        found["web_thickness"], found["web_width"] = _plain_web(train, plain, layers[-1 if way > 0 else 0], way)
    elif train.crank:
        found = _drawn(train.crank.drawing, train.throws[throw].position, way)
    found |= {key: value for key in SIZES if (value := getattr(table, key))}
    for part in ("journal", "pin"):
        bore, diameter = getattr(table, f"{part}_bore"), found.get(f"{part}_diameter", math.inf)
        if bore >= diameter:
            raise DesignError(
                f"torsion.{part}_bore",
                f"is {brief(bore, LENGTH)}, but the {part} is {brief(diameter, LENGTH)} across. Make it smaller.",
            )
    return found


def halves_between(train: Train, front: int, rear: int) -> list[ThrowSizes]:
    """For the shaft between two throws: each throw, as if both its sides were like the one that faces the other.

    Unless its length is typed, the journal takes what pins and webs leave between them.
    """
    table, pair = train.design.torsion, {front: known_sizes(train, front, 1), rear: known_sizes(train, rear, -1)}
    assert table
    if missing := [key for key in SIZES if key != "journal_length" and any(key not in each for each in pair.values())]:
        raise DesignError(
            "torsion.stiffness",
            'is missing. Add it, like stiffness = "330000 N*m/rad", or a measured first_frequency. To have it '
            f"estimated, add [crank_sizes] or [crank], or give [torsion] its {', '.join(missing)}.",
        )
    near, far = train.throws[front].position, train.throws[rear].position
    room, pins = far - near, fmean(each["pin_length"] for each in pair.values())
    webs = sum(each["web_thickness"] for each in pair.values())
    left = room - pins - webs
    gives_way = not table.pin_length or not any(near < z < far for z in train.main_bearings)
    if left < 0 and gives_way and not table.web_thickness and room > pins:
        for each in pair.values():
            each["web_thickness"] *= (room - pins) / webs
    elif not table.journal_length and left < -1e-6:
        raise DesignError(
            "torsion.pin_length",
            f"and two webs take {brief(room - left, LENGTH)}, but the throws lie {brief(room, LENGTH)} apart. "
            "Make pin_length or web_thickness smaller, or give journal_length.",
        )
    shared = {"journal_length": max(left, 0), "journal_bore": table.journal_bore, "pin_bore": table.pin_bore}
    return [ThrowSizes(train.throw_radius(throw), **shared | found) for throw, found in pair.items()]


def _plain_web(train: Train, crank: PlainCrank, web: Layer, way: int) -> tuple[float, float]:
    """Thickness and width of `web`, as `_web` finds them in a drawing of the same metal."""
    layers, cuts = layers_of(train, crank)[::way], []
    bearing = min((way * z for z in train.main_bearings if way * (z - web.position) > 0), default=math.inf)
    for layer in (web, *takewhile(lambda each: not each.arm, layers[layers.index(web) + 1 :])):
        start, end = sorted((way * layer.low, way * layer.high))
        holds_pin = layer.radius >= _least_web(web.reach, crank.pin_diameter)
        if start < bearing and (layer.arm or (holds_pin and layer.radius > crank.journal_diameter / 2)):
            chord = math.sqrt(max(layer.radius**2 - web.reach**2 / 4, 0))
            cuts.append((min(end, bearing) - start, 2 * max(chord, layer.arm)))
    return _mean_web(cuts)


def _least_web(crank_radius: float, pin_diameter: float) -> float:
    """A smaller disc about the axis cannot hold the pin. It is a collar, and twists as the journal does."""
    return crank_radius + pin_diameter / 4


def _mean_web(cuts: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """The whole thickness and the mean width, from those of each layer."""
    thickness = sum(length for length, _ in cuts)
    return thickness, sum(length * width for length, width in cuts) / thickness


def _drawn(drawing: CrankDrawing, position: float, way: int) -> dict[str, float]:
    pins = min(drawing.throws, key=lambda pins: abs((pins[0].low + pins[-1].high) / 2 - position))
    beyond = [seat for seat in drawing.journals if way * (seat.position - position) > 0]
    journal = min(beyond or drawing.journals, key=lambda seat: abs(seat.position - position))
    found = {
        "journal_diameter": journal.diameter,
        "pin_diameter": min(pin.diameter for pin in pins),
        "pin_length": pins[-1].high - pins[0].low,
    }
    ends = {-1: pins[0], 1: pins[-1]}
    if web := _web(drawing, ends[way], way) or _web(drawing, ends[-way], -way):
        found["web_thickness"], found["web_width"] = web
    return found


def _web(drawing: CrankDrawing, pin: Seat, way: int) -> tuple[float, float] | None:
    """Thickness and width of the web that lies `way` along z from `pin`, halfway from the axis to the pin.

    It reaches to the next journal, or half of the way to the next pin.
    """
    face = pin.high if way > 0 else pin.low

    def gap_to(seats: Iterable[Seat]) -> float:
        gaps = (way * (end - face) for seat in seats if seat is not pin for end in (seat.low, seat.high))
        return min((gap for gap in gaps if gap > -1e-9), default=math.inf)

    to_journal, to_pin = gap_to(drawing.journals), gap_to(each for pins in drawing.throws for each in pins)
    reach = to_journal if to_journal < to_pin else to_pin / 2
    cuts = []
    for slab in drawing.webs:
        start, end = sorted(way * (z - face) for z in (slab.low, slab.high))
        if (length := min(end, reach) - max(start, 0)) > 1e-9:
            turned, halfway = [outline * np.exp(-1j * pin.angle) for outline in slab.outlines], drawing.stroke / 4
            width = _across([outline - halfway for outline in turned])
            if width and not _is_collar(turned, halfway, _least_web(drawing.stroke / 2, pin.diameter)):
                cuts.append((length, width))
    return _mean_web(cuts) if cuts else None


def _is_collar(outlines: Sequence[Phasors], halfway: float, least: float) -> bool:
    """Whether all beyond x = `halfway` is round about the axis, and within `least`. A weight may hang opposite."""
    start, end = np.concatenate(outlines), np.concatenate([np.roll(outline, -1) for outline in outlines])
    radii = abs(np.array([start, end, (start + end) / 2])[:, np.maximum(start.real, end.real) >= halfway])
    return bool(radii.min() > 0.97 * radii.max() and radii.max() < least)


def _across(outlines: Sequence[Phasors]) -> float:
    """The length of the imaginary axis that lies within closed outlines."""
    width = 0.0
    for start in outlines:
        end = np.roll(start, -1)
        crosses = (start.real < 0) != (end.real < 0)
        start, end = start[crosses], end[crosses]
        places = np.sort((start - start.real * (end - start) / (end - start).real).imag)
        width += float(places[1::2].sum() - places[::2].sum())
    return width
