"""Whether an engine's parts keep clear of each other over a turn.

A part with dimensions is its outline in the x-y plane, extruded over its extent in z. That encloses the part, so
a gap is never overstated. A part without them is the smallest that could be there. Its room vouches for nothing,
so such a pair is named only when it fails.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, combinations, product

from cranktrain.design.train import Carried, Slider, Train
from cranktrain.geometry.clearance import (
    along_crank,
    balance_shafts,
    bearing_room,
    bores,
    crank_metal,
    drawn_sliders,
    fits,
    implied_metal,
    links,
    open_questions,
    passing_rods,
    prisms,
    stepped,
)
from cranktrain.geometry.clearance.gaps import Gap, Prism, breach, least_gap, worst
from cranktrain.geometry.clearance.prisms import Drawn, Pair, among_sliders
from cranktrain.geometry.solids import Solid


@dataclass(frozen=True)
class Clearance:
    gaps: tuple[Gap, ...]
    """The least for each kind of neighbour, the tightest first."""
    unchecked: tuple[str, ...]
    """Neighbours whose dimensions the design does not give."""
    limit: float | None
    notes: tuple[str, ...] = ()
    unjudged: tuple[str, ...] = ()
    """What may collide, though the parts have all their dimensions."""

    @property
    def too_close(self) -> tuple[Gap, ...]:
        return tuple(gap for gap in self.gaps if gap.breaks(self.limit))

    @property
    def reaches_pistons(self) -> bool:
        """Whether the check covers what most often limits a weight."""
        return bool(self.gaps) and "pistons" not in self.unchecked

    @property
    def ok(self) -> bool:
        """A limit that could not be held against the pistons is not met."""
        return not self.too_close and (self.limit is None or self.reaches_pistons)


def clearance_of(
    train: Train, solids: Mapping[str, Solid], limit: float | None, typed_bearings: bool = False
) -> Clearance:
    """`typed_bearings` says that the design gave the main bearings, before its defaults were written out."""
    train, on_sizes = fits.with_drawn_sizes(train)
    drawn = [(item, prisms.weight(item, solids[item.key])) for item in train.weights() if item.key in solids]
    gaps = _gaps(train, drawn, solids, limit, typed_bearings)
    pieces = drawn
    meshes = {item.key for item, _ in drawn if item.weight.mesh}
    if any(gap.breaks(limit) and meshes & {gap.weight, gap.other} for gap in gaps):
        # One prism encloses a mesh, and is quick. Only its slices can show that it does collide.
        pieces = [
            (item, piece)
            for item, whole in drawn
            for piece in (stepped.slices_of(train, item, solids[item.key], whole) if item.key in meshes else [whole])
        ]
        gaps = _gaps(train, pieces, solids, limit, typed_bearings)
    among_drawn, unjudged = drawn_sliders.judged(train, limit)
    discs = crank_metal.discs_among(train, crank_metal.added_weights(train))
    in_need = [*_about_the_crank(train, pieces, solids), *discs]
    squeezed = bearing_room.squeezed_bearings(train, [*in_need, *crank_metal.plain_throws(train)])
    gaps = _with_faults(gaps, [*among_drawn, worst(squeezed)], limit)
    unjudged += open_questions.on_the_crank(train, drawn, discs, in_need, limit)
    missing = {
        "undrawn weights": len(drawn) < len(list(train.weights())),
        "pistons": any(c.skirt_length is None for c in train.cylinders),
        "rods": not all(map(_has_rod, train.cylinders)),
        "shafts": any(shaft.radius is None for shaft in train.shafts),
    }
    on_pistons = (*bores.doubts(train), *passing_rods.doubts(train))
    unjudged += [drawn_sliders.CUT_BACK] * any("cut back" in note for note in on_pistons)
    notes = (
        *on_sizes,
        *along_crank.doubts(train),
        *on_pistons,
        *balance_shafts.doubts(train),
        *_loose_weights(train, drawn),
        *_doubtful_bearings(train, drawn),
    )
    unchecked = tuple(name for name, absent in missing.items() if absent)
    return Clearance(tuple(gaps), unchecked, limit, notes, tuple(dict.fromkeys(unjudged)))


def _gaps(
    train: Train, drawn: Drawn, solids: Mapping[str, Solid], limit: float | None, typed_bearings: bool
) -> list[Gap]:
    webs = prisms.webs(train)
    faults = (
        *_certain_faults(train, drawn, solids, webs, limit),
        *_faults_of_the_crank(train, drawn, solids, limit, typed_bearings),
    )
    return _with_faults(_measured(train, drawn, webs), faults, limit)


def _with_faults(gaps: list[Gap], faults: Iterable[Gap | None], limit: float | None) -> list[Gap]:
    """Each pair once, the tightest first. A gap that holds never hides a fault of its pair."""
    for found in filter(None, faults):
        same = [gap for gap in gaps if {found.weight, found.other} == {gap.weight, gap.other}]
        if not any(gap.breaks(limit) for gap in same):
            gaps = [*(gap for gap in gaps if gap not in same), found]
    return sorted(gaps, key=lambda gap: (not gap.collide, round(gap.gap, 9)))


def _faults_of_the_crank(
    train: Train, drawn: Drawn, solids: Mapping[str, Solid], limit: float | None, typed_bearings: bool
) -> Iterator[Gap | None]:
    """Those of the metal that turns with it, and is neither a counterweight nor a drawn web."""
    added = crank_metal.added_weights(train)
    beside = prisms.beside_the_crank(train, drawn)
    plain = crank_metal.plain_throws(train)
    overhangs = crank_metal.overhangs(train)
    metal = [*plain, *overhangs, *crank_metal.drawn_rest(train, bool(beside or drawn), limit)]
    yield breach(among_sliders(train, overhangs, (), train.cylinders), None)
    flanks = [piece for slider in train.cylinders for piece in prisms.rod_flanks(train, slider)]
    yield breach(product([*prisms.webs(train), *metal], flanks), None) if flanks else None
    for parts, rods in ((metal, ()), (added, train.cylinders)):
        yield breach(among_sliders(train, parts, train.cylinders, rods), limit)
        yield breach(((part, other) for part in parts for other in beside), limit)
    rims = implied_metal.rims(train)
    yield breach(chain(among_sliders(train, rims, train.cylinders, ()), product(rims, beside)), limit)
    yield breach(product(implied_metal.least_webs(train, drawn), beside), limit) if beside else None
    journals = crank_metal.journals(train) if along_crank.has_placed_bearings(train) or plain else []
    yield breach(among_sliders(train, journals, train.cylinders, ()), limit)
    yield breach(((seat, other) for seat in (*journals, *crank_metal.pins(train)) for other in beside), limit)
    yield next(crank_metal.weights_in_metal(drawn, solids, metal), None)
    yield next(crank_metal.weights_off_webs(train, drawn), None)
    own = [*plain, *(weight for item, weight in drawn if item.shaft is None)]
    yield breach(((disc, other) for disc in crank_metal.discs_among(train, added) for other in own), None)
    if typed_bearings or train.crank:
        yield next(along_crank.weights_on_bearings(train, added, limit), None)


def _has_rod(slider: Slider) -> bool:
    return bool(slider.rod_thickness and slider.big_end_radius)


def _measured(train: Train, drawn: Drawn, webs: Sequence[Prism]) -> list[Gap]:
    """The least gap from any drawn weight or web to each kind of neighbour that has dimensions."""
    pairs: dict[str, list[Pair]] = {}
    for index, (item, weight) in enumerate(drawn):
        neighbours = [("weights", later) for other, later in drawn[index + 1 :] if other is not item]
        for slider in train.cylinders:
            if slider.skirt_length is not None:
                neighbours += (("pistons", slab) for slab in prisms.piston(slider, weight.z))
            if _has_rod(slider):
                neighbours += (("rods", piece) for piece in prisms.whole_rod(train, slider))
        neighbours += (("shafts", bar) for bar in _on_other_axes(train, item, drawn) if bar)
        for kind, other in neighbours:
            pairs.setdefault(kind, []).append((weight, other))
    sized = [c for c in train.cylinders if c.skirt_length is not None]
    hubs = [hub for hub in prisms.hubs(drawn) if hub.axis]
    for kind, found in (
        ("rods", among_sliders(train, hubs, (), [c for c in train.cylinders if _has_rod(c)])),
        ("pistons", among_sliders(train, [*webs, *hubs], sized, ())),
        ("shafts", ((web, bar) for web in webs for bar in prisms.bare_shafts(train) if bar.axis)),
        ("weights", ((weight, web) for _, weight in drawn for web in webs)),
    ):
        pairs.setdefault(kind, []).extend(found)
    return [least_gap(each) for each in pairs.values() if each]


def _on_other_axes(train: Train, item: Carried, drawn: Drawn) -> Iterator[Prism | None]:
    """What is known of the crank and the shafts: a stated radius, the hubs, and else the axis itself."""
    if item.axis:
        yield prisms.crank_axis(train)
    for number, shaft in enumerate(train.shafts, 1):
        if complex(shaft.x, shaft.y) != item.axis:
            yield prisms.bare_shaft(train, number)
    yield from (prisms.hub(other, prism.z) for other, prism in drawn if other.axis != item.axis)


def _about_the_crank(train: Train, drawn: Drawn, solids: Mapping[str, Solid]) -> list[Prism]:
    """The weights that no main bearing can share a plane with."""
    return [
        weight
        for item, weight in drawn
        if not item.axis and along_crank.has_placed_bearings(train) and not stepped.is_journal(weight, solids[item.key])
    ]


def _certain_faults(
    train: Train, drawn: Drawn, solids: Mapping[str, Solid], webs: Sequence[Prism], limit: float | None
) -> Iterator[Gap | None]:
    """The worst of each kind of fault that holds whatever the missing dimensions are."""
    for faults in (
        along_crank.unsupported_throws(train),
        along_crank.rods_on_bearings(train),
        along_crank.rods_in_one_plane(train),
        along_crank.rods_on_other_pins(train),
        along_crank.rods_in_webs(train),
        along_crank.weights_on_bearings(train, _about_the_crank(train, drawn, solids), limit),
        fits.rods_off_their_pins(train),
        fits.rods_beyond_typed_pins(train),
        fits.rods_in_pistons(train),
        fits.bearings_off_journals(train),
        bores.colliding_pistons(train),
        bores.misfits(train),
        links.colliding_links(train),
        links.masters_in_skirts(train),
        links.links_off_their_holes(train),
        passing_rods.rods_in_other_pistons(train),
        balance_shafts.buried_weights(train, drawn),
        balance_shafts.in_one_place(train),
    ):
        yield worst(faults)

    weights = [weight for _, weight in drawn]
    shafts = [bar for bar in prisms.bare_shafts(train) if bar.axis]
    hubs = prisms.hubs(drawn)
    unsized = [c for c in train.cylinders if c.skirt_length is None], [c for c in train.cylinders if not _has_rod(c)]
    yield breach(among_sliders(train, weights, *unsized), limit) or breach(
        among_sliders(train, hubs, train.cylinders, train.cylinders), limit
    )
    yield breach(among_sliders(train, webs, unsized[0], ()), limit)
    yield breach(among_sliders(train, shafts, train.cylinders, train.cylinders), limit)
    crank = [prisms.crank_axis(train), *(prisms.throw(train, slider) for slider in train.cylinders)]
    beside = [part for part in (*shafts, *hubs, *weights) if part.axis]
    yield breach(((part, other) for part in beside for other in crank), limit)
    yield next(balance_shafts.within_the_crank(train), None)
    yield breach((pair for pair in combinations((*shafts, *hubs), 2) if pair[0].axis != pair[1].axis), limit)


def _doubtful_bearings(train: Train, drawn: Drawn) -> Iterator[str]:
    weights = [weight for item, weight in drawn if not item.axis and not along_crank.has_placed_bearings(train)]
    if hit := next(along_crank.weights_on_bearings(train, weights, None), None):
        yield f"{hit.other.capitalize()} is assumed where {hit.weight} turns. Give engine.main_bearings."


def _loose_weights(train: Train, drawn: Drawn) -> Iterator[str]:
    import shapely

    for item, weight in drawn:
        if (distance := weight.outline.distance(shapely.Point(0, 0))) > train.stroke:
            yield f"{item.key} begins {distance * 1e3:.4g} mm from its axis, so something else must hold it."
