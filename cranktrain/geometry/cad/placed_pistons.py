"""The pistons that an assembly shows in their places about its crank."""

import cmath
from collections.abc import Iterator, Sequence

from cranktrain.design.drawing import PlacedPiston
from cranktrain.geometry.cad.crank_finder import FoundCrank
from cranktrain.geometry.cad.recognition import Part

_NEAREST, _FURTHEST, _MOST_OFFSET = 0.7, 12, 0.6
"""In strokes, from the crank's axis."""
_SQUARE = 0.02
"""In radians."""


def placed_pistons(crank: FoundCrank, bodies: Sequence[Part]) -> tuple[PlacedPiston, ...]:
    """From -z. A piston that only lies beside the crank, as in a file of loose parts, is not among them."""
    return tuple(sorted(_placed(crank, bodies), key=lambda piston: piston.position))


def _placed(crank: FoundCrank, bodies: Sequence[Part]) -> Iterator[PlacedPiston]:
    for part in bodies:
        x, y, z = crank.frame.local(part.body.bulk.centre)
        is_over_a_pin = any(pin.low <= z <= pin.high for pin in crank.pins)
        if not (is_over_a_pin and _NEAREST < abs(complex(x, y)) / crank.stroke < _FURTHEST and (piston := part.piston)):
            continue
        crown, _, wrist_pin = piston.frame.axes @ crank.frame.axes.T
        up, (x, y, z) = complex(*crown[:2]), crank.frame.local(piston.wall.middle)
        seen = complex(x, y) * up.conjugate()
        if abs(complex(*wrist_pin[:2])) < _SQUARE and seen.real > 0 and abs(seen.imag) < _MOST_OFFSET * crank.stroke:
            yield PlacedPiston(float(z), cmath.phase(up), seen.imag, piston.diameter)
