"""Notes on bearings, knuckles, splits and small parts that may not be as a drawing has them."""

import math
from collections.abc import Iterator

from cranktrain.design.drawing import odd_journals
from cranktrain.design.drawn_throws import SAME_ANGLE
from cranktrain.design.knuckle_holes import misplaced_knuckles
from cranktrain.design.quantities import brief, in_mm
from cranktrain.design.train import Train
from cranktrain.design.units import ANGLE


def drums(train: Train) -> Iterator[str]:
    if not train.crank or train.design.value_at("engine.main_bearings"):
        return
    if odd := odd_journals(train.crank.drawing.journals):
        places = " and ".join(
            f"{in_mm(round(seat.diameter, 4))} across at z = {in_mm(round(seat.position, 4))}" for seat in odd
        )
        yield (
            f"A main bearing is taken where the crank is {places}, which is unlike its end journals. If that is a "
            "drum, the true bearings carry more. List them in engine.main_bearings, either way."
        )


def knuckles(train: Train) -> Iterator[str]:
    for _, link, clause in misplaced_knuckles(train):
        yield f"Rod {link.number} does not fit: {clause}. The loads go by the typed knuckles, so check those."


def drawn_and_typed(train: Train) -> Iterator[str]:
    """A weighed mass stands in place of the drawing's, and may lack what that shows."""
    twice: dict[str, None] = {}
    for c in train.cylinders:
        held = {"rod": [*c.rod_drawing.holds] if c.rod_drawing else []}
        if piston := c.piston_drawing:
            held["piston"] = ["pin"] * piston.has_pin + sorted(piston.holds)
        for part, items in held.items():
            if not train.design.value_at("weighed.pistons" if part == "piston" else "weighed.big_ends"):
                twice |= dict.fromkeys(f"{part}.{item}_mass" for item in items if getattr(c.card, item))
    if twice:
        yield (
            f"The metal of {' and '.join(twice)} is drawn too, so it counts twice. "
            "Remove what is typed, or leave those bodies out of the drawing."
        )


def overruled_split(train: Train) -> Iterator[str]:
    """On a drawn crank the firing decides which bank each half of a pin has, so the split may get the other sign."""
    layout = train.design.layout
    if not (train.crank and layout and layout.kind == "v" and isinstance(layout.split, float)):
        return
    left, right = sorted(sorted(train.cylinders, key=lambda c: c.position)[:2], key=lambda c: c.bank)
    if math.sin(right.pin_angle - left.pin_angle) * math.sin(layout.split) < -(SAME_ANGLE**2):
        yield (
            f"layout.split is {brief(layout.split, ANGLE)}, but the firing gives the drawn pins to the banks as for "
            f"{brief(-layout.split, ANGLE)}. Change its sign if that is right, or else list the [[throws]]."
        )
