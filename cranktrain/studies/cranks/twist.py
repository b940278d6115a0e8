"""The firing orders of one crank, ranked by how hard they twist it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.torsion import TwistingCrank, Unsteady
from cranktrain.analytic.worst_twist import worst_torque
from cranktrain.design.design import Design, train_of
from cranktrain.errors import DesignError
from cranktrain.progress import Progress
from cranktrain.studies.candidate import Candidate, candidate
from cranktrain.studies.cranks.orders import FiringOrder, check_size, firing_orders, own_order, with_order
from cranktrain.validation.torsion_doubts import twisted_too_far


@dataclass(frozen=True)
class RankedOrder:
    """`worst_torque` is the highest vibratory torque in any shaft, and is infinite where there is no steady cycle."""

    firing_order: tuple[int, ...]
    design: Design = field(repr=False)
    worst_speed: float
    worst_torque: float
    is_own: bool
    candidate: Candidate = field(repr=False)


def ranked_orders(design: Design) -> list[RankedOrder]:
    """The design's own order and all the most even ones, from the least twist. An equal keeps the own one first."""
    train = train_of(design)
    check_size(train)
    if design.torsion is None:
        raise DesignError("torsion", "is missing, and firing orders are ranked by it. Add [torsion] and [flywheel].")
    if not design.gas and train.strokes == 4:
        raise DesignError("gas", "is missing, and without it all firing orders twist alike. Add [[gas]], or --fired.")
    own = own_order(train)
    orders = [own, *(order for order in firing_orders(train) if not order.is_like(own))]
    found = []
    with Progress("Ranking the firing orders") as progress:
        for count, order in enumerate(orders, 1):
            progress.say(f"{count} of {len(orders)}")
            fired = design if order is own else with_order(design, order)
            found.append(_ranked(fired, order, _name(order, orders), order is own))
    return sorted(found, key=lambda each: float(f"{each.worst_torque:.6g}"))


def _name(order: FiringOrder, orders: Sequence[FiringOrder]) -> str:
    """With its angles, where another order has the same sequence, as in an uneven twin."""
    is_alone = [each.numbers for each in orders].count(order.numbers) == 1
    return str(order) if is_alone else f"{order} at {', '.join(f'{each:.0f}' for each in sorted(order.delays))} deg"


def _ranked(design: Design, order: FiringOrder, name: str, is_own: bool) -> RankedOrder:
    train = plan(design).train
    speed, torque = worst_torque(train)
    row, limit = candidate(design, name), design.value_at("limits.vibratory_torque")
    fails = math.isfinite(torque) and limit is not None and torque > limit
    doubt = ""
    if math.isinf(torque) or (limit is not None and not fails):
        try:
            doubt = twisted_too_far(TwistingCrank(train).twist(speed))
        except Unsteady as fault:
            doubt, fails = str(fault), fault.grows
    if fails or doubt or math.isinf(torque):
        notes = (*row.notes, f"At its worst speed: {doubt}.") if doubt else row.notes
        row = replace(row, ok=False, undecided=not fails and (row.ok or row.undecided), notes=notes)
    return RankedOrder(order.numbers, design, speed, torque, is_own, row)
