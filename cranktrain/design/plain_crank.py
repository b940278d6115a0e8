"""The throws of the plain crank that `[crank_sizes]` describes. No weight changes them, so weights can offset them."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from cranktrain.design import firing
from cranktrain.design.crank_sizes import CrankSizes
from cranktrain.design.layers import Layer
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Train
from cranktrain.design.units import MATERIALS
from cranktrain.errors import DesignError

SLACK = 1e-9
"""In metres: lengths that differ by less are the same."""
_SAME_UNBALANCE = 1e-3


@dataclass(frozen=True)
class PlainCrank:
    """The keys of `[crank_sizes]` with their defaults filled in, and the metal that they give."""

    journal_diameter: float
    pin_diameter: float
    pin_length: float
    web_thickness: float
    web_width: float
    web_radius: float
    density: float
    throws: tuple[tuple[Layer, ...], ...] = ()
    """The webs and pins of each of `Train.throws`, from -z."""

    @property
    def sizes(self) -> CrankSizes:
        return CrankSizes(**{key: getattr(self, key) for key in CrankSizes.model_fields})

    def unbalance(self, throw: int) -> complex:
        return self.density * sum(layer.moments().first for layer in self.throws[throw])


@dataclass(frozen=True)
class _Pin:
    radius: float
    angle: float
    rods: tuple[float, ...]
    thickness: float
    """Of its thickest rod."""

    @property
    def position(self) -> float:
        return (self.rods[0] + self.rods[-1]) / 2

    @property
    def centre(self) -> complex:
        return cmath.rect(self.radius, self.angle)


def with_plain_crank(train: Train, sizes: CrankSizes) -> Train:
    """`train`, in which each throw without a typed unbalance has that of its webs and pins."""
    pins = [_pins(train, index) for index in range(len(train.throws))]
    crank = _filled(train, sizes, pins)
    crank = replace(crank, throws=_joined(train, crank, [_throw(crank, own) for own in pins]))
    throws, parts = list(train.throws), {}
    for index, (throw, layers) in enumerate(zip(train.throws, crank.throws, strict=True)):
        if not throw.unbalance:
            throws[index] = throw.model_copy(update={"unbalance": abs(crank.unbalance(index))})
            per_volume = cmath.rect(crank.density, -throw.angle)
            parts[index] = tuple((each.position - throw.position, per_volume * each.moments().first) for each in layers)
    spread = tuple(parts.get(index, ()) for index in range(len(throws)))
    return replace(train, throws=tuple(throws), plain_crank=crank, throw_layers=spread)


def unbalance_notes(train: Train) -> Iterator[str]:
    """On the first throw whose typed unbalance is not that of the plain crank."""
    for index, throw in enumerate(train.throws if train.plain_crank else ()):
        assert train.plain_crank
        drawn = abs(train.plain_crank.unbalance(index))
        if not math.isclose(throw.unbalance, drawn, rel_tol=_SAME_UNBALANCE):
            key = "layout.throw_unbalance" if train.design.layout else f"throws[{index + 1}].unbalance"
            yield (
                f"{key} is {throw.unbalance * 1e6:.0f} g*mm, but the crank of [crank_sizes] has {drawn * 1e6:.0f} g*mm "
                "there. The typed value is used, so the exported crank is not balanced as shown. Remove it to use "
                "the crank's own."
            )
            return


def _pins(train: Train, index: int) -> list[_Pin]:
    """From -z. A split pin is two."""
    pins: list[_Pin] = []
    radius = train.throw_radius(index)
    for c in sorted((c for c in train.cylinders if c.throw == index), key=lambda c: c.position):
        if pins and firing.same_angle(pins[-1].angle, c.pin_angle):
            last = pins.pop()
            pins.append(_Pin(radius, last.angle, (*last.rods, c.position), max(last.thickness, c.rod_thickness or 0)))
        elif pins and c.position - pins[-1].rods[-1] < SLACK:
            raise DesignError(
                "crank_sizes",
                f"cannot draw throw {index + 1}: both halves of its split pin lie at z = {in_mm(c.position)}. "
                "Give layout.rod_spacing, or each cylinder's position.",
            )
        else:
            pins.append(_Pin(radius, c.pin_angle, (c.position,), c.rod_thickness or 0))
    return pins or [_Pin(radius, train.throws[index].angle, (train.throws[index].position,), 0)]


def _filled(train: Train, sizes: CrankSizes, pins: Sequence[Sequence[_Pin]]) -> PlainCrank:
    design, journal, pin = train.design, sizes.journal_diameter, sizes.pin_diameter
    shapes = [*(w.section for w in train.counterweights), design.balance and design.balance.section]
    shape = next((each for each in shapes if each), None)
    seat = shape.web_radius if shape else design.sizing and max(design.sizing.web_range or [0])
    radius = sizes.web_radius or seat or max(0.6 * journal, (sizes.web_width or 1.1 * pin) / 2)
    width = sizes.web_width or min(1.1 * pin, 2 * radius)
    disc = f"the web's disc is {in_mm(2 * radius)} across. Make it smaller, or web_radius larger."
    if journal >= 2 * radius:
        raise DesignError("crank_sizes.journal_diameter", f"is {in_mm(journal)}, and leaves no shoulder: {disc}")
    for key, size in (("pin_diameter", pin), ("web_width", width)):
        if size > 2 * radius + SLACK:
            raise DesignError(f"crank_sizes.{key}", f"is {in_mm(size)}, but {disc}")
    if width < pin - SLACK:
        raise DesignError(
            "crank_sizes.web_width", f"is {in_mm(width)}, less than the pin's {in_mm(pin)}. Make it larger."
        )

    length = sizes.pin_length or _pin_length(train, pin, pins)
    ends = [(own[0].position - length / 2, own[-1].position + length / 2) for own in pins]
    rooms = [abs(z - end) for pair in ends for end in pair for z in train.main_bearings]
    rooms += [(far[0] - near[1]) / 2 for near, far in pairwise(sorted(ends))]
    thickness = sizes.web_thickness or max(min(0.2 * train.pitch, 0.6 * min(rooms)), 0.01 * train.pitch)
    density = sizes.density or MATERIALS["steel"]
    return PlainCrank(journal, pin, length, thickness, min(width, 2 * radius), radius, density)


def _pin_length(train: Train, diameter: float, pins: Sequence[Sequence[_Pin]]) -> float:
    """Room for the rods. The halves of a split pin meet if they overlap well, and otherwise leave room for a web."""
    halves = [
        (far.position - near.position) * (1 if abs(far.centre - near.centre) < diameter / 2 else 0.8)
        for own in pins
        for near, far in pairwise(own)
    ]
    needs = [
        pin.rods[-1] - pin.rods[0] + (pin.thickness or max((b - a for a, b in pairwise(pin.rods)), default=0))
        for own in pins
        for pin in own
    ]
    apart = min((far.position - near.position for own in pins for near, far in pairwise(own)), default=0)
    # Only webs of the default thickness give way to a longer pin.
    if max(needs) < apart - SLACK and not train.design.value_at("crank_sizes.web_thickness"):
        return max(min(halves), *needs)
    return min(halves, default=max(0.3 * train.pitch, *needs))


def _throw(crank: PlainCrank, pins: Sequence[_Pin]) -> list[Layer]:
    half, arm, layers = crank.pin_length / 2, crank.web_width / 2, list[Layer]()
    length = f"is {in_mm(crank.pin_length)}, but"
    for pin in pins:
        low, centre = pin.position - half, pin.centre
        if (spread := pin.rods[-1] - pin.rods[0]) >= crank.pin_length:
            raise DesignError("crank_sizes.pin_length", f"{length} its rods lie {in_mm(spread)} apart. Make it longer.")
        if layers:
            last = layers[-1]
            if low > last.high + SLACK:
                layers.append(Layer(last.high, low, arm, last.start, centre, arm))
            elif low < last.high - SLACK or abs(centre - last.start) >= crank.pin_diameter:
                raise DesignError(
                    "crank_sizes.pin_length",
                    f"{length} the halves of a split pin lie {in_mm(pin.position - last.position)} apart. "
                    "Make it shorter than that, to leave room for a web between them.",
                )
        layers.append(Layer(low, pin.position + half, crank.pin_diameter / 2, centre, centre))
    first, last = layers[0], layers[-1]
    front = Layer(first.low - crank.web_thickness, first.low, crank.web_radius, 0j, first.start, arm)
    rear = Layer(last.high, last.high + crank.web_thickness, crank.web_radius, 0j, last.start, arm)
    return [front, *layers, rear]


def _joined(train: Train, crank: PlainCrank, throws: list[list[Layer]]) -> tuple[tuple[Layer, ...], ...]:
    """Where no bearing lies between two throws, their webs are thickened until they meet."""
    order = sorted(range(len(throws)), key=lambda index: throws[index][0].low)
    mend = f"Make pin_length ({in_mm(crank.pin_length)}) or web_thickness ({in_mm(crank.web_thickness)}) smaller"
    for index in order:
        low, high = throws[index][0].low, throws[index][-1].high
        for number, z in enumerate(train.main_bearings, 1):
            if low - SLACK < z < high + SLACK:
                raise DesignError(
                    "crank_sizes",
                    f"leaves no room for main bearing {number} at {in_mm(z)}: throw {index + 1} reaches from "
                    f"{in_mm(low)} to {in_mm(high)}. {mend}, or move the bearing.",
                )
    for one, other in pairwise(order):
        rear, front = throws[one][-1], throws[other][0]
        if rear.high > front.low + SLACK:
            raise DesignError(
                "crank_sizes",
                f"makes throws {one + 1} and {other + 1} overlap by {in_mm(rear.high - front.low)}. {mend}, "
                "or move the throws apart.",
            )
        if not any(rear.high < z < front.low for z in train.main_bearings):
            middle = (rear.high + front.low) / 2
            throws[one][-1], throws[other][0] = replace(rear, high=middle), replace(front, low=middle)
    return tuple(map(tuple, throws))
