"""Which part would cause a disagreement.

Loads are linear in each mass. So every part has a signature across all channels, and the one that
fits the difference best is the likely cause.
"""

import cmath
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np

from cranktrain.analytic.constant_speed import intended, loads_at
from cranktrain.design.parts import Weight
from cranktrain.design.train import Carried, Train
from cranktrain.results.loads import Loads
from cranktrain.results.side import SAMPLES_PER_TURN
from cranktrain.signals import Array
from cranktrain.validation.parts import PartCheck, deviation

_T = TypeVar("_T")


@dataclass(frozen=True)
class _Suspect:
    part: str
    variants: Sequence[Train]
    """The engine with this part changed by one unit, in each way that it can be wrong."""
    describe: Callable[[Array], str]


def likely_part(train: Train, parts: Sequence[PartCheck], analytic: Loads, simulated: Loads) -> tuple[str | None, str]:
    """Its key, and a sentence on it."""
    if wrong := [part for part in parts if part.mass and not part.ok]:
        worst = max(wrong, key=lambda part: abs(cmath.rect(part.drawn, part.turned) - part.intended))
        return worst.key, f"The likely part: {worst}. {worst.mend}".strip()

    def flat(loads: Loads) -> Array:
        return np.concatenate([c.values[:SAMPLES_PER_TURN].ravel() / c.typical for c in loads.main_channels])

    gap = flat(simulated) - flat(analytic)
    unfired = replace(train, gas=())
    base = flat(loads_at(unfired, SAMPLES_PER_TURN))
    fits = []
    for suspect in _suspects(unfired):
        signatures = np.column_stack([flat(loads_at(variant, SAMPLES_PER_TURN)) - base for variant in suspect.variants])
        amounts = np.linalg.lstsq(signatures, gap, rcond=None)[0]
        fits.append(
            (round(float(np.linalg.norm(gap - signatures @ amounts) / np.linalg.norm(gap)), 3), suspect, amounts)
        )
    left, suspect, amounts = min(fits, key=lambda fit: fit[0])
    if left > 0.3:
        return None, "No single part explains it."
    return suspect.part, f"The likely part: {suspect.part} {suspect.describe(amounts)}."


def _suspects(train: Train) -> Iterator[_Suspect]:
    for index, shaft in enumerate(train.shafts):
        shafts = _with(train.shafts, index, shaft.replace(ratio=-shaft.ratio))
        yield _Suspect(f"shafts[{index + 1}]", [replace(train, shafts=shafts)], lambda _: "turns the wrong way")
    throws = [
        Carried(f"throws[{index}]", Weight(position=throw.position, angle=throw.angle, unbalance=throw.unbalance))
        for index, throw in enumerate(train.throws, 1)
    ]
    for item in (*train.weights(), *throws):
        yield _Suspect(
            item.key, [train.with_weight(item, 1, turn) for turn in (0, math.pi / 2)], partial(_weight_fault, item)
        )
    for index, c in enumerate(train.cylinders):
        for name, slider in (("piston", c.scaled(2, 1)), ("rod", c.scaled(1, 2))):
            variant = replace(train, cylinders=_with(train.cylinders, index, slider))
            yield _Suspect(f"{name} {c.number}", [variant], lambda amounts: f"differs in mass by {amounts[0]:+.2%}")


def _weight_fault(item: Carried, amounts: Array) -> str:
    meant = intended(item.weight, item.key)
    return f"at {item.weight.position * 1e3:g} mm {deviation(meant, meant + complex(*amounts))}"


def _with(items: tuple[_T, ...], index: int, item: _T) -> tuple[_T, ...]:
    return (*items[:index], item, *items[index + 1 :])
