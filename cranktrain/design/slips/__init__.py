"""Notes on typed values that are out of all proportion to the rest of the machine.

Both calculations read such a value alike, so their agreement cannot show it.
"""

from collections.abc import Iterator
from itertools import islice

from cranktrain.design.design import Design
from cranktrain.design.slips.assembly import unlike_the_assembly
from cranktrain.design.slips.crank import (
    loose_residual,
    shear_modulus,
    throw_inertias,
    throw_unbalances,
    wheels_in,
)
from cranktrain.design.slips.cylinders import lengths, odd_one_of_a_set, piston_speed, rods_and_pistons
from cranktrain.design.slips.densities import odd_densities
from cranktrain.design.slips.drawn import drawn_and_typed, drums, knuckles, overruled_split
from cranktrain.design.slips.mounts import mount_rates, odd_block
from cranktrain.design.slips.proportions import out_of_proportion
from cranktrain.design.slips.shop import shop_slips, unlike_spans
from cranktrain.design.slips.sizes import overlong_throw, sized_twice, thin_big_end, weighed_otherwise
from cranktrain.design.train import Train

TAKEN_AS_TYPED = "the likely slip in the notes"
"""What a verdict then names as not checked."""


def slips_in(design: Design, train: Train) -> Iterator[str]:
    """The first of each kind, since one wrong value puts several proportions out."""
    kinds = [odd_densities(design, train.weights()), odd_block(design), mount_rates(design), shear_modulus(design)]
    kinds.append(drums(train))
    if design.rotor_only:
        kinds.append(unlike_spans(design))
    if train.cylinders:
        kinds += (
            _engine(design, train),
            unlike_the_assembly(train),
            knuckles(train),
            overruled_split(train),
            drawn_and_typed(train),
            sized_twice(design, train),
            overlong_throw(design, train),
            thin_big_end(design, train),
            weighed_otherwise(design),
            piston_speed(design, train),
            shop_slips(design, train),
        )
    for kind in (*kinds, loose_residual(design, train)):
        yield from islice(kind, 1)


def _engine(design: Design, train: Train) -> Iterator[str]:
    """The later ones are measured by the earlier."""
    yield from lengths(design, train)
    yield from odd_one_of_a_set(design, train)
    yield from rods_and_pistons(design, train)
    yield from throw_unbalances(design, train)
    yield from throw_inertias(design, train)
    yield from wheels_in(design, train)
    yield from out_of_proportion(design, train)
