"""Notes on a design that is valid, but likely not what was meant."""

import math
from collections.abc import Iterator
from itertools import combinations

from cranktrain.design import firing
from cranktrain.design.design import Design, train_of
from cranktrain.design.drawn_throws import pin_under
from cranktrain.design.drawn_wheels import wheel_notes
from cranktrain.design.from_cad import SAME_LENGTH, same_length
from cranktrain.design.linkage import travel_of
from cranktrain.design.mounting import is_sprung, lacks_for_mounts
from cranktrain.design.parts import Rod
from cranktrain.design.plain_crank import unbalance_notes
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Train
from cranktrain.design.whole_crank import inertia_notes
from cranktrain.errors import DesignError

_UNEQUAL_TOPS = 0.06
"""In strokes. Knuckles at the bank angles leave up to half of this."""
_SAME_PIN = math.radians(0.11)
"""A little more than a throw's angle usually scatters by."""


def remarks_on(design: Design, train: Train) -> tuple[str, ...]:
    return (
        *_on_drawings(design, train),
        *wheel_notes(train),
        *_overlapping_bores(train),
        *_many_rods_on_a_pin(train),
        *_links_as_heavy_as_the_master(design, train),
        *_links_out_of_reach(train),
        *_timed_without_offset(design, train),
        *_uneven_split(design, train),
        *unbalance_notes(train),
        *inertia_notes(train),
        *_unused_mounting(design),
        *_assumed(design, train),
    )


def _assumed(design: Design, train: Train) -> Iterator[str]:
    if design.crank and design.crank_sizes:
        yield "[crank_sizes] has no effect beside a drawn [crank]."
    if train.plain_crank and design.value_at("torsion.pin_bore"):
        yield (
            "The pins of [crank_sizes] are solid: torsion.pin_bore changes neither their unbalance nor their inertia. "
            "For hollow pins, type both for each throw, or draw the crank."
        )
    is_bare = design.measured and not (design.crank or design.counterweights)
    if is_bare and len(train.throws) > 1 and design.value_at("limits.bearing") is not None:
        yield (
            "Readings do not show where the counterweights lie, so limits.bearing is judged as if each pin had its "
            "own. If some webs are bare, the loads differ: list the weights under [[counterweights]]."
        )
    if any(c.piston_drawing and c.card.pin and not c.piston_drawing.has_pin for c in train.cylinders):
        yield "piston.pin_mass adds to the drawn piston. If the drawing is joined with its wrist pin, remove that key."
    lacks_pin = any(c.piston_drawing and not (c.card.pin or c.piston_drawing.has_pin) for c in train.cylinders)
    if lacks_pin and not design.value_at("weighed.pistons"):
        yield "The drawn piston shows no wrist pin, so none is in its mass. Give piston.pin_mass, and rings_mass."


def _unused_mounting(design: Design) -> Iterator[str]:
    if (design.block or design.points or is_sprung(design)) and (lacking := lacks_for_mounts(design)):
        yield f"The engine's motion on its mounts is not analysed: that needs {' and '.join(lacking)} too."
    if design.balance and design.balance.point is not None and design.balance.factor != "optimal":
        yield 'balance.point has an effect only beside factor = "optimal".'


def _on_drawings(design: Design, train: Train) -> Iterator[str]:
    parts = [
        train.crank and train.crank.drawing,
        *(d for c in train.cylinders for d in (c.rod_drawing, c.piston_drawing)),
    ]
    yield from dict.fromkeys(note for drawing in parts if drawing for note in drawing.notes)
    for c in train.cylinders:
        if c.piston_drawing and not same_length(c.pin_offset, drawn := c.piston_drawing.pin_offset):
            yield (
                f"piston.pin_offset is {in_mm(c.pin_offset)}, but the drawing has {in_mm(drawn)}. "
                "The typed value is used."
            )
            break
    if train.crank and design.throws:
        pins = [pin for throw in train.crank.drawing.throws for pin in throw]
        for c in (c for c in train.cylinders if not c.link):
            off = abs(math.remainder(c.pin_angle - pin_under(pins, c.position, c.pin_angle).angle, math.tau))
            if off > _SAME_PIN:
                yield (
                    f"The pin of cylinder {c.number} is drawn {math.degrees(off):.2g} deg from where [[throws]] has "
                    "it. The loads of its rod and piston go by the typed angle, and the residual by the drawing."
                )
                break
    if train.crank and design.value_at("engine.main_bearings"):
        along = train.crank.drawing.vertices[:, 2]
        low, high = float(along.min()), float(along.max())
        if train.main_bearings[0] < low - SAME_LENGTH or train.main_bearings[-1] > high + SAME_LENGTH:
            yield (
                f"The drawn crank reaches only from {in_mm(low)} to {in_mm(high)}, so no machine has the planes of "
                "these end bearings. Check engine.main_bearings."
            )
    if train.crank and not train.cylinders:
        yield "The design has no [piston] and [rod], so the crank runs by itself."


def _overlapping_bores(train: Train) -> Iterator[str]:
    """The first two cylinders that cannot both be built, as a slip in the pitch makes them."""
    for one, other in combinations(train.cylinders, 2):
        apart = math.hypot(one.position - other.position, one.offset - other.offset)
        if apart < (one.bore + other.bore) / 2 and firing.same_angle(one.bank, other.bank):
            yield (
                f"Cylinders {one.number} and {other.number} overlap: they lie {in_mm(apart)} apart on one bank, "
                f"with a bore of {' and '.join(dict.fromkeys(in_mm(c.bore) for c in (one, other)))}. "
                "Check the pitch, on which the couple depends."
            )
            return


def _many_rods_on_a_pin(train: Train) -> Iterator[str]:
    """Two rods can be fork and blade. More are nearly always a master with its links, which shake otherwise."""
    pins: dict[tuple[float, float], list[int]] = {}
    for c in train.cylinders:
        if not c.link:
            place = round(c.position, 6), firing.wrapped(round(math.degrees(c.pin_angle), 3))
            pins.setdefault(place, []).append(c.number)
    if numbers := next((each for each in pins.values() if len(each) > 2), None):
        yield (
            f"Rods {', '.join(map(str, numbers))} all ride one crank pin in one plane. A real radial has a master rod "
            "and link rods, which leave a second-order force that these loads lack. Give the cylinders a link, or use "
            '[layout] kind = "radial": see docs/radials.md.'
        )


def _links_as_heavy_as_the_master(design: Design, train: Train) -> Iterator[str]:
    for index, throw in enumerate(train.throws, 1):
        for place, cylinder in enumerate(throw.cylinders, 1):
            rod = cylinder.rod or Rod()
            ends = [
                rod.big_end_mass is not None or design.value_at("weighed.big_ends"),
                rod.small_end_mass is not None or design.value_at("weighed.small_ends"),
            ]
            if not cylinder.link or rod.file or rod.mass is not None or all(ends):
                continue
            if any(c.link and c.rod_mass for c in train.cylinders):
                key = "layout.link_rod" if design.layout else f"throws[{index}].cylinders[{place}].rod"
                what = "have the master's small end" if ends[0] else "weigh as much as the master"
                yield f"{'Each' if design.layout else 'A'} link rod is taken to {what}. Give {key}.mass."
            return


def _links_out_of_reach(train: Train) -> Iterator[str]:
    """The cylinders of a radial are alike, so its pistons come about equally high."""
    for c in train.cylinders:
        master = train.cylinders[c.link.master - 1] if c.link else c
        top = travel_of(c.linkage).high - travel_of(master.linkage).high
        if abs(top) > _UNEQUAL_TOPS * master.stroke:
            yield (
                f"Piston {c.number} tops out {in_mm(abs(top))} {'above' if top > 0 else 'below'} its master's, so "
                "their cylinders cannot be alike. A link is usually as long as its master less the knuckle's radius."
            )
            return


def _timed_without_offset(design: Design, train: Train) -> Iterator[str]:
    plain = [c for c in train.cylinders if not c.link and c.number not in train.masters]
    if train.gas and not design.has_true_tdc and any(c.linkage.aside for c in plain):
        yield (
            "The gas pressure is timed as if there were no offset. An offset moves the true TDC, and each degree of "
            "that changes a cylinder's torque by a few per cent. Set engine.true_tdc = true to time it from there."
        )


def _fires_evenly(train: Train) -> bool:
    return math.degrees(max(train.firing_intervals) - min(train.firing_intervals)) < firing.SAME


def _uneven_split(design: Design, train: Train) -> Iterator[str]:
    """Pins are split to even the firing, so a split that does not is likely of the wrong sign or size."""
    split = design.layout.split if design.layout else 0.0
    if design.crank and split == "even" and train.cylinders and not _fires_evenly(train):
        yield (
            'layout.split = "even" cannot move the pins of a drawn crank, and this engine fires unevenly. '
            "Check crank.file, layout.bank_angle and layout.firing_order."
        )
    if design.crank or isinstance(split, str) or not split or _fires_evenly(train):
        return
    for other in (-split, "even"):
        try:
            tried = train_of(design.replace({"layout.split": other}))
        except DesignError:
            continue
        if _fires_evenly(tried):
            even = max((c.split for throw in tried.throws for c in throw.cylinders), key=abs)
            yield (
                "This split fires unevenly. "
                f'layout.split = "{math.degrees(even):g} deg" fires evenly, and "even" finds that by itself.'
            )
            return
