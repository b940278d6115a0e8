"""What a balancing shop clamps to the crank pins in place of the rods and pistons."""

import cmath
import math
from dataclasses import dataclass, fields
from statistics import fmean

from cranktrain.analytic.balancing.equivalent import offset_mass
from cranktrain.design import firing
from cranktrain.design.drawn_throws import pin_under
from cranktrain.design.train import Card, Slider, Train


@dataclass(frozen=True)
class Bobweight:
    """That of one crank pin, in kg."""

    throw: int
    """Index into `Train.throws`."""
    position: float
    angle: float
    cylinders: tuple[Slider, ...]
    factor: float
    radius: float
    link_allowance: float = 0.0
    """What it gains because link rods ride their master, and not the pin."""
    across: float = 0.0
    """What such rods also amount to 90° ahead of the pin, where no bobweight can stand for it."""

    @property
    def big_ends(self) -> float:
        return sum(cylinder.big_end_mass for cylinder in self.cylinders)

    @property
    def pistons(self) -> float:
        return sum(cylinder.piston_mass for cylinder in self.cylinders)

    @property
    def small_ends(self) -> float:
        return sum(cylinder.small_end_mass for cylinder in self.cylinders)

    @property
    def card(self) -> dict[str, float]:
        """Item by item, for all its cylinders. `big_ends` holds the shells and oil, and `pistons` the other items."""
        items = {item.name: sum(getattr(c.card, item.name) for c in self.cylinders) for item in fields(Card)}
        return items | {
            "piston": self.pistons - items["pin"] - items["rings"] - items["clips"],
            "small_end": self.small_ends,
            "big_end": self.big_ends - items["shells"] - items["oil"],
        }

    @property
    def mass(self) -> float:
        return self.big_ends + self.factor * (self.pistons + self.small_ends) + self.link_allowance

    @property
    def part(self) -> tuple[float, complex]:
        """Its plane and its unbalance."""
        return self.position, cmath.rect(self.mass * self.radius, self.angle)

    @property
    def dry_rods(self) -> float:
        """What hangs from the pin on knife edges."""
        return self.big_ends - self.card["oil"] + self.small_ends


def bobweights_of(train: Train, factor: float) -> tuple[Bobweight, ...]:
    """One for each crank pin, so two for a throw whose pin is split."""
    result = []
    for index, throw in enumerate(train.throws):
        pins: dict[float, list[Slider]] = {}
        for cylinder in sorted((c for c in train.cylinders if c.throw == index), key=lambda c: c.position):
            pins.setdefault(firing.wrapped(round(math.degrees(cylinder.pin_angle), 6)), []).append(cylinder)
        for own in pins.values() or [[]]:
            position = fmean([c.position for c in own] or [throw.position])
            angle = own[0].pin_angle if own else throw.angle
            radius = train.throw_radius(index)
            if train.crank:  # It goes on the pin as drawn, whatever is typed for that.
                pin = pin_under([pin for pins in train.crank.drawing.throws for pin in pins], position, angle)
                angle, radius = pin.angle, train.crank.drawing.stroke / 2 + pin.beyond
            extra = sum(offset_mass(train, c, factor) - (c.big_end_mass + factor * c.reciprocating_mass) for c in own)
            result.append(Bobweight(index, position, angle, tuple(own), factor, radius, extra.real, extra.imag))
    return tuple(result)
