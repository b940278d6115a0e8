"""Notes on cylinders that are not those which the crank's own file shows. It may show only some of them."""

import math
from collections.abc import Iterator, Sequence

from cranktrain.design.assembly import SAME_OFFSET, is_near, stand_as_shown
from cranktrain.design.drawing import PlacedPiston
from cranktrain.design.quantities import roughly
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH
from cranktrain.wording import counted

_SAME_BORE, _SAME_PART = 0.03, 0.01


def unlike_the_assembly(train: Train) -> Iterator[str]:
    if not (train.crank and train.design.crank):
        return
    drawing, cylinders, name = train.crank.drawing, train.cylinders, train.design.crank.file.name
    shown, mend = drawing.pistons, "Describe its cylinders in [layout] or [[throws]]."
    for parts, count in (("pistons", len(shown)), ("rods", len(drawing.rods))):
        if count > len(cylinders):
            yield f"{name} shows {count} {parts}, but the design has {counted(len(cylinders), 'cylinder')}. {mend}"
    for piston in shown:
        near = [c for c in cylinders if is_near(c, piston)]
        where = f"{name} shows a piston at z = {roughly(round(piston.position, 4), LENGTH, 4)}"
        if not near:
            yield f"{where}, where the design has no cylinder. Check layout.rod_spacing, or each cylinder's position."
        elif not any(math.isclose(c.bore, piston.diameter, rel_tol=_SAME_BORE) for c in near):
            yield f"{where} with a diameter of {roughly(piston.diameter, LENGTH)}, but that bore differs. {mend}"
    if shown and not stand_as_shown(cylinders, drawing):
        yield f"From the front, {name} shows {_in_words(shown)}. The design's cylinders stand otherwise. {mend}"
    for parts, sizes, typed in (
        ("pistons of unlike volume", [piston.volume for piston in shown], {c.piston_mass for c in cylinders}),
        ("rods of unlike length", [length for length, _ in drawing.rods], {c.rod_length for c in cylinders}),
        ("rods of unlike volume", [volume for _, volume in drawing.rods], {c.rod_mass for c in cylinders}),
    ):
        if sizes and max(sizes) > (1 + _SAME_PART) * min(sizes) and len(typed) == 1:
            yield f"{name} shows {parts}, but the design's are all alike. Give each cylinder its own in [[throws]]."


def _in_words(shown: Sequence[PlacedPiston]) -> str:
    banks = (round(math.degrees(piston.bank - shown[0].bank), 1) % 360 for piston in shown)
    words = f"banks at {', '.join(f'{bank:g}' for bank in banks)} deg"
    if any(abs(piston.offset) > SAME_OFFSET * piston.diameter for piston in shown):
        words += f", with offsets of {', '.join(roughly(round(piston.offset, 4), LENGTH) for piston in shown)}"
    return words
