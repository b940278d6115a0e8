"""Balancing any rigid rotor in one or two planes."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass

from cranktrain.analytic.constant_speed import intended
from cranktrain.design.fields import quantity
from cranktrain.design.parts import Weight
from cranktrain.design.units import LENGTH
from cranktrain.errors import DesignError


def two_plane(force: complex, couple: complex, near: float, far: float) -> tuple[complex, complex]:
    """Unbalances at z = `near` and z = `far` that cancel Σu = `force` and Σz·u = `couple`.

    An unbalance is a complex number in kg·m, with its real part along x at θ = 0.
    """
    at_far = (near * force - couple) / (far - near)
    return -force - at_far, at_far


def weight_at(position: float, unbalance: complex) -> Weight:
    """The weight with that unbalance, without the last digits' noise."""
    degrees = round(math.degrees(cmath.phase(unbalance)), 9) % 360
    return Weight(position=round(position, 13), angle=math.radians(degrees), unbalance=float(f"{abs(unbalance):.12g}"))


@dataclass(frozen=True, init=False)
class Rotor:
    """Weights that turn together."""

    weights: tuple[Weight, ...]

    def __init__(self, weights: Iterable[Weight]) -> None:
        object.__setattr__(self, "weights", tuple(weights))

    def static_weight(self, position: float | str = 0.0) -> Weight:
        """The weight at `position` that cancels the force. A couple may remain."""
        return weight_at(quantity("position", position, LENGTH, "any"), -self._sums()[0])

    def two_plane_weights(self, near: float | str, far: float | str) -> tuple[Weight, Weight]:
        """The weights at `near` and `far` that cancel both force and couple."""
        first, second = quantity("near", near, LENGTH, "any"), quantity("far", far, LENGTH, "any")
        if first == second:
            raise DesignError("far", "equals near, but two planes are needed. Move one of them.")
        at_near, at_far = two_plane(*self._sums(), first, second)
        return weight_at(first, at_near), weight_at(second, at_far)

    def _sums(self) -> tuple[complex, complex]:
        parts = [(w.position, cmath.rect(intended(w, f"weights[{i}]"), w.angle)) for i, w in enumerate(self.weights, 1)]
        return sum(u for _, u in parts), sum(z * u for z, u in parts)
