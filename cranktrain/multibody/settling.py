"""Finds a steady cycle without waiting for it.

One period maps a start to the next start. The steady cycle is that map's fixed point, and Broyden's method finds it.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from cranktrain.signals import Array

_Run = TypeVar("_Run")


@dataclass(frozen=True, eq=False)
class Settled(Generic[_Run]):
    run: _Run
    """The period that came nearest to repeating."""
    rest: float
    """The size of the change that its start still needs."""
    start: Array
    """That start with the change made: where a finer run should begin."""
    periods: int


class _Enough(Exception):
    pass


def settle(
    period: Callable[[Array], tuple[_Run, Array]],
    start: Array,
    size: Callable[[_Run, Array], float],
    tolerance: float,
    most: int,
) -> Settled[_Run]:
    """Run at most `most` periods, until a start needs a change of no more than `tolerance`.

    `period` runs from a start, and returns the run with a guess at the change that this start needs. The end less
    the start will do; a better guess saves periods, and does not alter the result. `size` measures a change by what
    it would do to a run.
    """
    from scipy.optimize import broyden1

    run, guess = period(start)
    weights = np.array([size(run, unit) for unit in np.eye(len(start))])
    weights = np.maximum(weights, 1e-9 * weights.max())
    latest, tried = start, list[Settled[_Run]]()

    def residual(scaled: Array) -> Array:
        nonlocal run, guess, latest
        if scaled.any() or tried:
            following = start + scaled / weights
            # Broyden's step has learnt from the earlier periods, where the guess may be too small.
            rest = max(size(run, guess), size(run, following - latest))
            tried.append(Settled(run, rest, following, len(tried) + 1))
            if not rest > tolerance or len(tried) >= most:
                raise _Enough
            latest = following
            run, guess = period(latest)
        return guess * weights

    with suppress(_Enough):
        broyden1(residual, np.zeros(len(start)), alpha=1, line_search=None, f_tol=-1, maxiter=most + 1)
    best = min(tried, key=lambda each: each.rest, default=Settled(run, size(run, guess), start, 1))
    return Settled(best.run, best.rest, best.start, max(len(tried), 1))
