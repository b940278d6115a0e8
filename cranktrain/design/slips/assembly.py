"""Notes on cylinders that are not those which the crank's own file shows."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations

from cranktrain.design.quantities import roughly
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH
from cranktrain.wording import counted

_SAME_BANK = 1.0
"""In degrees."""
_SAME_BORE, _SAME_OFFSET, _SAME_PLACE = 0.03, 0.01, 0.05
"""In bores."""


def unlike_the_assembly(train: Train) -> Iterator[str]:
    """The file may show only some pistons. It does not show which way the crank turns, so no sign is compared."""
    shown, cylinders = train.crank.drawing.pistons if train.crank else (), train.cylinders
    if not (shown and train.design.crank):
        return
    name, mend = train.design.crank.file.name, "Describe its cylinders in [layout] or [[throws]]."
    if len(shown) > len(cylinders):
        yield f"{name} shows {len(shown)} pistons, but the design has {counted(len(cylinders), 'cylinder')}. {mend}"
    typed = _between(c.bank for c in cylinders)
    for angle in _between(piston.bank for piston in shown):
        if min((abs(angle - other) for other in typed), default=math.inf) > _SAME_BANK:
            yield f"{name} shows two bores {round(angle, 1):g} deg apart, but the design has none such. {mend}"
    for piston in shown:
        near = [c for c in cylinders if abs(c.position - piston.position) < _SAME_PLACE * c.bore]
        alike = [c for c in near if abs(c.bore - piston.diameter) < _SAME_BORE * c.bore]
        where = f"{name} shows a piston at z = {roughly(round(piston.position, 4), LENGTH, 4)}"
        if not near:
            yield f"{where}, where the design has no cylinder. Check layout.rod_spacing, or each cylinder's position."
        elif not alike:
            yield f"{where} with a diameter of {roughly(piston.diameter, LENGTH)}, but that bore differs. {mend}"
        elif all(abs(abs(c.offset) - abs(piston.offset)) > _SAME_OFFSET * c.bore for c in alike):
            yield (
                f"{where} whose bore passes {roughly(round(abs(piston.offset), 4), LENGTH)} from the crank's axis. "
                "Check layout.offset, or that cylinder's offset."
            )


def _between(banks: Iterable[float]) -> list[float]:
    return [abs(math.degrees(math.remainder(one - other, math.tau))) for one, other in combinations(banks, 2)]
