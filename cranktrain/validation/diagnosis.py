"""Where a disagreement lies, and which part would cause it.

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

from cranktrain import signals
from cranktrain.analytic.engine import intended, loads_at
from cranktrain.design.parts import Weight
from cranktrain.design.train import Carried, Train
from cranktrain.loads import SAMPLES_PER_TURN, Channel, Loads, channels
from cranktrain.signals import Array
from cranktrain.validation.verdicts import Mismatch, PartCheck, deviation

_T = TypeVar("_T")


@dataclass(frozen=True)
class _Suspect:
    part: str
    variants: Sequence[Train]
    """The engine with this part changed by one unit, in each way that it can be wrong."""
    describe: Callable[[Array], str]


def diagnose(train: Train, analytic: Loads, simulated: Loads, worst: Channel, parts: Sequence[PartCheck]) -> Mismatch:
    spectrum = signals.harmonics(worst.values.reshape(len(worst.values), -1))[: len(worst.values) // 2]
    spectrum[1:] *= 2
    index, axis = np.unravel_index(abs(spectrum).argmax(), spectrum.shape)
    name = f"{worst.name} ({'xy'[axis]})" if spectrum.shape[1] == 2 else worst.name
    wrong = sorted((p for p in parts if not p.ok), key=lambda p: -abs(cmath.rect(p.drawn, p.turned) - p.intended))
    part, explanation = (
        (wrong[0].key, f"The likely part: {wrong[0]}.") if wrong else _best_fit(train, analytic, simulated)
    )
    size, phase = cmath.polar(spectrum[index, axis])
    return Mismatch(
        name, int(index) / analytic.turns, size, "N*m" if worst.is_moment else "N", phase, part, explanation
    )


def _best_fit(train: Train, analytic: Loads, simulated: Loads) -> tuple[str | None, str]:
    def flat(loads: Loads) -> Array:
        return np.concatenate(
            [c.values[:SAMPLES_PER_TURN].ravel() / (train.stroke if c.is_moment else 1) for c in channels(loads)]
        )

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
