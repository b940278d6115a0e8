"""What may collide or come loose, though no dimension that a design can give is missing."""

from collections.abc import Iterator, Sequence
from itertools import product

from cranktrain.design.journals import least_bearing_width
from cranktrain.design.train import Train
from cranktrain.geometry.clearance import bearing_room, crank_metal, implied_metal, prisms
from cranktrain.geometry.clearance.along_crank import has_placed_bearings
from cranktrain.geometry.clearance.gaps import Prism, breach
from cranktrain.geometry.clearance.loose_parts import loose_weights
from cranktrain.geometry.clearance.prisms import Drawn


def on_the_crank(
    train: Train, drawn: Drawn, discs: Sequence[Prism], about_the_crank: Sequence[Prism], limit: float | None
) -> Iterator[str]:
    """`about_the_crank` are the weights and discs that need room of their own along it."""
    if numbers := bearing_room.doubtful_bearings(train, about_the_crank):
        yield f"the width left for main bearing {'/'.join(map(str, numbers))}"
    own = [weight for item, weight in drawn if item.shaft is None]
    if names := list(loose_weights(train, [*own, *discs])):
        yield f"what holds {'/'.join(names)} (clear of the drawn crank)"
    beside = prisms.beside_the_crank(train, drawn)
    if beside and breach(product(implied_metal.stoutest_webs(train), beside), limit):
        yield "the shafts' clearance to the crank's webs"
    is_needed = beside and has_placed_bearings(train)
    seats = [*crank_metal.journals(train), *crank_metal.drawn_journals(train)] if is_needed else []
    if seats and breach(product(seats, beside), least_bearing_width(train)):
        yield "the room for a main bearing's shell and cap beside the shafts"
    if (train.design.measured or train.design.knife_edge) and train.cylinders and not train.crank:
        yield "clearance to the measured crank's own counterweights"
