"""A crank that was found, as the calculations take it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cranktrain.design.drawing import Bulk, CrankDrawing, Seat
from cranktrain.geometry.cad import bulks, doubt
from cranktrain.geometry.cad.body import CadBody
from cranktrain.geometry.cad.crank_finder import FoundCrank
from cranktrain.geometry.cad.slabs import slabs_of
from cranktrain.geometry.cad.surface import Surface

_LONGEST_JOURNAL = 2.0
"""In diameters. A longer one is a plain shaft, which does not show where its bearing sits."""


def drawn_crank(
    body: CadBody, crank: FoundCrank, bearings: Sequence[float] | None, notes: Sequence[str], with_slabs: bool
) -> CrankDrawing:
    surface, bulk = crank.frame.surface(body.vertices, body.faces), bulks.in_frame(body.bulk, crank.frame)
    journals, assumed = bearing_seats(crank)
    notes = [*notes, *(() if bearings else _on_pairs(crank) + _on_ends(crank, journals))]
    if bearings:
        journals, assumed = _at(sorted(bearings), crank, journals), []
    near, far = journals[0].position, journals[-1].position
    unsure = doubt.axis_doubt(bulk, crank.off_axis, near, far)
    if not body.cut and not body.cylinders:
        unsure += doubt.facet_doubt(surface, near, far)
    spans = _spans(body, crank, surface, [seat.position for seat in journals[1:-1]])
    return CrankDrawing(
        body.name,
        bulk,
        surface.vertices,
        surface.faces,
        (*notes, *assumed),
        crank.stroke,
        crank.throws,
        journals,
        spans,
        slabs_of(surface, _web_stretches(crank, surface)) if with_slabs else (),
        unsure,
        bool(assumed),
        _ends(crank, surface),
    )


def bearing_seats(crank: FoundCrank) -> tuple[tuple[Seat, ...], list[str]]:
    """At least two, and a note on any whose place had to be assumed."""
    seats, mend = list(crank.journals), "Set engine.main_bearings to place them."
    if len(seats) == 1:
        shaft = seats[0]
        width = min(shaft.diameter, (shaft.high - shaft.low) / 3)
        pair = replace(shaft, high=shaft.low + width), replace(shaft, low=shaft.high - width)
        return pair, [f"The crank has one journal, so two main bearings are assumed, at its two ends. {mend}"]
    notes = []
    for end in (0, -1):
        seat, others = seats[end], crank.journals[1:-1]
        width = max((other.high - other.low for other in others), default=seat.diameter)
        is_outside = seat.position < crank.pins[0].low if end == 0 else seat.position > crank.pins[-1].high
        if is_outside and seat.high - seat.low > _LONGEST_JOURNAL * max(seat.diameter, width):
            seats[end] = replace(seat, low=seat.high - width) if end == 0 else replace(seat, high=seat.low + width)
            notes = [f"A long plain shaft does not show where bearings sit, so they are taken next to the webs. {mend}"]
    return tuple(seats), notes


def _on_pairs(crank: FoundCrank) -> list[str]:
    """A note, if two journals lie between the same two pins. One bearing there would carry the load of both."""
    places = [
        f"{(front.low + rear.high) / 2 * 1e3 + 1e-6:.0f} mm"
        for one, other in pairwise(crank.pins)
        for front, rear in pairwise(seat for seat in crank.journals if one.position < seat.position < other.position)
    ]
    note = (
        f"The journals on either side of z = {', '.join(places)} are taken as two main bearings, which share the load "
        "there. If a collar parts one bearing, list the true ones in engine.main_bearings."
    )
    return [note] if places else []


def _on_ends(crank: FoundCrank, journals: Sequence[Seat]) -> list[str]:
    """A note, if an end journal may be a collar or a gear: another seat follows it, or it is unlike the others."""

    def named(seats: Sequence[Seat]) -> str:
        return " and ".join(f"{s.diameter * 1e3:.3g} mm across at z = {round(s.position * 1e3, 1):g} mm" for s in seats)

    ends = journals[0], journals[-1]
    alike = (sum(abs(seat.diameter / end.diameter - 1) < 0.02 for seat in journals) for end in ends)
    if not crank.spares and min(alike) > 1:
        return []
    why = f"The next seat outward is {named(crank.spares)}" if crank.spares else "The journals differ in diameter"
    return [
        f"The end bearings are taken where the crank is {named(ends)}. {why}. "
        "If a collar or a gear is taken for a journal, list the true ones in engine.main_bearings."
    ]


def _at(positions: Sequence[float], crank: FoundCrank, found: Sequence[Seat]) -> tuple[Seat, ...]:
    """Seats at typed positions, each as wide as the nearest journal allows."""
    seats = []
    for z in positions:
        drawn, usual = (
            min(among, key=lambda seat: max(seat.low - z, z - seat.high)) for among in (crank.journals, found)
        )
        half = (usual.high - usual.low) / 2
        if drawn.low < z < drawn.high:
            half = min(half, z - drawn.low, drawn.high - z)
        seats.append(Seat(z - half, z + half, drawn.diameter))
    return tuple(seats)


def _spans(body: CadBody, crank: FoundCrank, surface: Surface, stations: Sequence[float]) -> tuple[Bulk, ...]:
    whole = bulks.in_frame(body.bulk, crank.frame)
    if not stations:
        return (whole,)
    if body.cut and (exact := body.cut(crank.frame.origin, crank.frame.axes[2], stations)):
        return tuple(bulks.in_frame(piece, crank.frame) for piece in exact)
    spans = list(bulks.pieces(surface, stations))
    if body.cut or body.cylinders:
        # The spans share what the facets miss, so that they add up to the exact solid.
        faceted = bulks.summed(spans)
        shares = [span.volume / faceted.volume for span in spans]
        shift = whole.centre - faceted.centre
        grown = whole.volume / faceted.volume
        spans = [Bulk(span.volume * grown, span.centre + shift, span.inertia * grown) for span in spans]
        missing = whole.inertia - bulks.summed(spans).inertia
        spans = [replace(s, inertia=s.inertia + share * missing) for s, share in zip(spans, shares, strict=True)]
    return tuple(spans)


def _ends(crank: FoundCrank, surface: Surface) -> tuple[float, float]:
    """From the middle of the journal next to each end pin. An overhung pin has none."""
    front = [seat.position for seat in crank.journals if seat.position < crank.pins[0].position][-1:]
    rear = [seat.position for seat in crank.journals if seat.position > crank.pins[-1].position][:1]
    pieces = bulks.pieces(surface, front + rear) if front or rear else ()
    return pieces[0].polar if front else 0.0, pieces[-1].polar if rear else 0.0


def _web_stretches(crank: FoundCrank, surface: Surface) -> list[tuple[float, float]]:
    seats = sorted([*crank.journals, *crank.pins], key=lambda seat: seat.position)
    stretches = [(one.high, other.low) for one, other in pairwise(seats)]
    z = surface.vertices[:, 2]
    if seats[0] not in crank.journals:
        stretches.insert(0, (float(np.min(z)), seats[0].low))
    if seats[-1] not in crank.journals:
        stretches.append((seats[-1].high, float(np.max(z))))
    return stretches
