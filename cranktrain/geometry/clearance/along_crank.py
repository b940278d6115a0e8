"""What cannot share a place along the crank: rods, main bearings and counterweights."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations

import numpy as np

from cranktrain.design.from_cad import SAME_LENGTH
from cranktrain.design.quantities import in_mm
from cranktrain.design.train import Slider, Train
from cranktrain.geometry.clearance.gaps import SLACK, Gap, Prism
from cranktrain.geometry.clearance.prisms import rod_planes

_FROM_THE_MIDDLE = "With [layout], z counts from the middle of the crank, and not from its nose."
_SCATTER = math.radians(6)
"""How far `[tolerances]` can turn two throws apart that stand for one pin."""


def _on_one_throw(one: Slider, other: Slider) -> bool:
    """Two throws whose pins are in line stand for one."""
    in_line = abs(math.remainder(one.pin_angle - other.pin_angle, math.tau)) <= _SCATTER
    return one.throw == other.throw or (in_line and abs(one.crank_radius - other.crank_radius) <= SLACK)


def share_a_pin(one: Slider, other: Slider) -> bool:
    """Whether two rods of one throw lie at the very same z, as a fork and its blade do."""
    return _on_one_throw(one, other) and abs(one.position - other.position) <= SLACK


def rods_in_one_plane(train: Train) -> Iterator[Gap]:
    """Seen from the crank, each rod sweeps a whole disc. So no two can overlap in z."""
    for one, other in combinations(train.cylinders, 2):
        (low, high), (start, end) = rod_planes(one), rod_planes(other)
        if max(low - end, start - high) < -SLACK and not share_a_pin(one, other):
            need = ((one.rod_thickness or 0) + (other.rod_thickness or 0)) / 2
            key = "rod_spacing" if one.throw == other.throw else "the pitch"
            yield Gap.clash(
                f"rod {one.number}",
                f"rod {other.number}",
                f"they lie {in_mm(abs(one.position - other.position))} apart along the crank"
                f"{f', but need {in_mm(need)}' if need else ''}. Check {key}, or their positions",
            )


def rods_on_bearings(train: Train) -> Iterator[Gap]:
    """A crank pin runs from its throw's middle through each of its rods, and no bearing can lie along it."""
    for slider in train.cylinders:
        planes = (*rod_planes(slider), train.throws[slider.throw].position)
        for number, z in enumerate(train.main_bearings, 1):
            if min(planes) - SLACK < z < max(planes) + SLACK and abs(np.subtract(planes[:2], z)).min() > SLACK:
                cause = (
                    f"the rod lies at z = {in_mm(slider.position)} on a throw at {in_mm(planes[2])}, and the bearing "
                    f"at {in_mm(z)}. Check engine.main_bearings and the rod's place. {_FROM_THE_MIDDLE}"
                )
                yield Gap.clash(f"rod {slider.number}", f"main bearing {number}", cause.rstrip("."))


def rods_on_other_pins(train: Train) -> Iterator[Gap]:
    """Nor can a rod of another throw lie along that pin."""
    for one, other in permutations(train.cylinders, 2):
        middle = train.throws[one.throw].position
        low, high = sorted((middle, one.position))
        if low + SLACK < other.position < high - SLACK and not _on_one_throw(one, other):
            cause = (
                f"the rod lies at z = {in_mm(other.position)}, and that pin runs from its throw at {in_mm(middle)} to "
                f"rod {one.number} at {in_mm(one.position)}. Check the positions of the throws and their cylinders"
            )
            yield Gap.clash(f"rod {other.number}", f"the crank pin of cylinder {one.number}", cause)


def rods_in_webs(train: Train) -> Iterator[Gap]:
    """On a drawn crank, each rod must fit between the faces of its pin's webs."""
    pins = [pin for throw in train.crank.drawing.throws for pin in throw] if train.crank else []
    for slider in train.cylinders if pins else ():
        (low, high), pin = rod_planes(slider), min(pins, key=lambda pin: abs(pin.position - slider.position))
        if max(pin.low - low, high - pin.high) > SAME_LENGTH:
            cause = (
                f"it reaches from {in_mm(low)} to {in_mm(high)}, "
                f"but its pin only from {in_mm(pin.low)} to {in_mm(pin.high)}"
            )
            yield Gap.clash(f"rod {slider.number}", "the crank's web", cause)


def has_placed_bearings(train: Train) -> bool:
    """Whether anything in the design says where they lie. Those of a lone throw are otherwise a guess."""
    design = train.design
    stated = design.value_at("engine.main_bearings") or design.value_at("layout.pitch") or design.crank
    return bool(stated) or len({throw.position for throw in train.throws}) > 1


def weights_on_bearings(train: Train, weights: Sequence[Prism], limit: float | None) -> Iterator[Gap]:
    """A bearing is held from outside, so a weight that turns in its plane cuts through its support."""
    for weight in weights:
        for number, z in enumerate(train.main_bearings, 1):
            gap, bearing = max(weight.z[0] - z, z - weight.z[1]), f"main bearing {number}"
            if gap < -SLACK:
                span = f"from {in_mm(weight.z[0])} to {in_mm(weight.z[1])}"
                yield Gap.clash(weight.name, bearing, f"it reaches {span}, and the bearing lies at {in_mm(z)}")
            elif max(gap, 0) < (limit or 0):
                yield Gap(weight.name, bearing, max(gap, 0), 0.0, False)


def _overhung(train: Train) -> Iterator[tuple[int, list[int]]]:
    """The number of each end bearing with those of the throws beyond it, the farthest first."""
    for bearing, side in ((1, -1), (len(train.main_bearings), 1)):
        end = train.main_bearings[bearing - 1]
        beyond = {side * (t.position - end): number for number, t in enumerate(train.throws, 1)}
        if numbers := [beyond[reach] for reach in sorted(beyond, reverse=True) if reach > SLACK]:
            yield bearing, numbers


def unsupported_throws(train: Train) -> Iterator[Gap]:
    """One throw may hang beyond an end bearing, but no more."""
    for bearing, numbers in _overhung(train):
        if len(numbers) > 1:
            cause = (
                f"throws {', '.join(map(str, sorted(numbers)))} all lie beyond main bearing {bearing} at "
                f"{in_mm(train.main_bearings[bearing - 1])}, where only one can hang. Check engine.main_bearings. "
                f"{_FROM_THE_MIDDLE}"
            )
            yield Gap(f"throws[{numbers[0]}]", f"main bearing {bearing}", 0.0, 0.0, True, cause.rstrip("."))


def doubts(train: Train) -> Iterator[str]:
    """What real engines have, but a slip of the pen gives too."""
    on_pins = [slider for slider in train.cylinders if not slider.link]
    for one, other in [pair for pair in combinations(on_pins, 2) if share_a_pin(*pair)][:1]:
        yield (
            f"Rods {one.number} and {other.number} lie in one plane, and are taken as fork and blade. "
            "If they stand side by side, give rod_spacing, or each cylinder's position."
        )
    for bearing, numbers in _overhung(train):
        if len(numbers) == 1:
            yield (
                f"Throw {numbers[0]} is overhung: it lies beyond main bearing {bearing}. If it has no outer web, "
                f"say so in balance.webs. {_FROM_THE_MIDDLE}"
            )
