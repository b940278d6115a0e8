"""Whether cylinders stand as the pistons of an assembly do."""

import math
from collections.abc import Sequence
from typing import Protocol

from cranktrain.design.drawing import CrankDrawing, PlacedPiston

_SAME_BANK = math.radians(1)
SAME_OFFSET, SAME_PLACE = 0.01, 0.05
"""In the piston's diameters."""


class Bore(Protocol):
    @property
    def position(self) -> float | None: ...
    @property
    def bank(self) -> float: ...
    @property
    def offset(self) -> float: ...


def is_near(bore: Bore, piston: PlacedPiston) -> bool:
    return abs((bore.position or 0) - piston.position) < SAME_PLACE * piston.diameter


def stand_as_shown(bores: Sequence[Bore], crank: CrankDrawing) -> bool:
    """Whether each of its pistons has a bore. A file shows neither which way is up, nor which way the crank turns.

    So the engine may be turned as a whole, and also mirrored where that leaves the crank as it is.
    """

    def is_its(bore: Bore, piston: PlacedPiston, sense: int, turn: float) -> bool:
        return (
            is_near(bore, piston)
            and abs(math.remainder(bore.bank - sense * piston.bank - turn, math.tau)) < _SAME_BANK
            and abs(bore.offset - sense * piston.offset) < SAME_OFFSET * piston.diameter
        )

    is_flat = all(abs(math.sin(pin.angle)) < _SAME_BANK for pins in crank.throws for pin in pins)
    first = crank.pistons[0]
    return any(
        all(any(is_its(bore, piston, sense, turn) for bore in bores) for piston in crank.pistons)
        for sense in ((1, -1) if is_flat else (1,))
        for turn in {bore.bank - sense * first.bank for bore in bores if is_near(bore, first)}
    )
