"""The pistons and rods that an assembly shows in their places about its crank."""

import cmath
from collections.abc import Iterator, Sequence

from cranktrain.design.drawing import PlacedPiston
from cranktrain.geometry.cad.crank_finder import FoundCrank
from cranktrain.geometry.cad.recognition import Part

_NEAREST, _FURTHEST, _MOST_OFFSET = 0.7, 12, 0.6
"""In strokes, from the crank's axis."""
_SHORTEST_ROD = 1.3
"""In strokes, over all."""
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
            yield PlacedPiston(float(z), cmath.phase(up), seen.imag, piston.diameter, part.body.bulk.volume)


def placed_rods(crank: FoundCrank, bodies: Sequence[Part]) -> tuple[tuple[float, float], ...]:
    """The length and volume of each whose big end is on a pin."""
    found = []
    for part in bodies:
        z = crank.frame.local(part.body.bulk.centre)[2]
        pins = [cmath.rect(crank.stroke / 2, pin.angle) for pin in crank.pins if pin.low <= z <= pin.high]
        if pins and _SHORTEST_ROD < part.size / crank.stroke < _FURTHEST and (rod := part.rod):
            big_end = complex(*crank.frame.local(rod.frame.origin)[:2])
            if any(abs(big_end - pin) < _SQUARE * crank.stroke for pin in pins):
                found.append((rod.length, part.body.bulk.volume))
    return tuple(found)
