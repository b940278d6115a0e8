"""The lightest section for one unbalance, and the front of mass against outer radius."""

import math
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cranktrain.analytic.section import extreme_radii, face, properties
from cranktrain.design.parts import Section
from cranktrain.signals import Array

PARAMETERS = ("radius", "height", "arc", "flare", "thickness")
FRONT_POINTS = 28
_MARGIN = 2e-9
"""The search keeps this far inside every limit, so that its own tolerance cannot carry it outside."""
_SAMPLES, _STARTS = 1500, 5

Range = tuple[float, float]


@dataclass(frozen=True)
class Problem:
    unbalance: float
    """What 100 % is."""
    balance: Range
    web_radius: float
    density: float
    ranges: tuple[Range, ...]
    """One for each of `PARAMETERS`."""


@dataclass(frozen=True)
class Sized:
    """A section with its mass, unbalance and outer radius. `balance` is the share of the unbalance asked for."""

    section: Section
    mass: float
    unbalance: float
    outer_radius: float
    balance: float


class Search:
    """Seeded multi-start SLSQP. A point has the five parameters, each scaled to [0, 1] over its range."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.low, high = np.array(problem.ranges).T
        self.low[[0, 4]] = np.maximum(self.low[[0, 4]], 1e-4 * high[[0, 4]])  # Neither may be zero.
        self.span = high - self.low
        self.length = (problem.unbalance / problem.density) ** 0.25
        least, most = problem.balance
        self.balance = (
            (least, most)
            if most > least * (1 + 8 * _MARGIN)
            else (least * (1 - 4 * _MARGIN), least * (1 + 4 * _MARGIN))
        )
        self.measure = lru_cache(maxsize=32)(self._measure)
        self.samples = np.random.default_rng(0).random((_SAMPLES, 5))
        self.samples[:, 4] = 1
        self.sampled = np.array([self._measure(tuple(point)) for point in self.samples.tolist()])

    def _measure(self, point: tuple[float, ...]) -> Array:
        """Mass, balance and the three extreme radii, in sizes near 1."""
        *shape, thickness = (self.low + self.span * np.clip(point, 0, 1)).tolist()
        found = face(*shape, self.problem.web_radius)  # type: ignore[call-arg]
        radii = extreme_radii(*shape, self.problem.web_radius)  # type: ignore[call-arg]
        length = self.length
        return np.array(
            [found.area * thickness / length**3, found.moment * thickness / length**4, *(r / length for r in radii)]
        )

    def lightest(self, outer_radius: float, near: Iterable[Sized] = (), starts: int = _STARTS) -> Sized | None:
        mass, balance, *radii = self.sampled.T
        misfit = np.maximum(np.max(radii, axis=0) * self.length / outer_radius - 1, 0) + np.maximum(
            1 - balance / self.balance[0], 0
        )
        seeds = self._seeds(mass / np.maximum(balance, 1e-9) + 3 * misfit, starts)
        points = (self._solve(start, lambda m: m[0], outer_radius) for start in (*map(self._point, near), *seeds))
        fit = [sized for sized in (*map(self._sized, points), *near) if sized and sized.outer_radius <= outer_radius]
        return min(fit, key=lambda sized: sized.mass, default=None)

    def smallest(self) -> Sized | None:
        """The feasible section of least outer radius."""
        _, balance, *radii = self.sampled.T
        seeds = self._seeds(np.max(radii, axis=0) + 5 * np.maximum(1 - balance / self.balance[0], 0), 2 * _STARTS)
        fit = filter(None, (self._sized(self._solve(start, None, math.inf)) for start in seeds))
        return min(fit, key=lambda sized: sized.outer_radius, default=None)

    def extreme_balance(self, sign: int, outer_radius: float) -> float:
        """The most (`sign` 1) or least (-1) balance within the ranges and `outer_radius`; NaN if nothing fits."""
        _, balance, *radii = self.sampled.T
        seeds = self._seeds(
            -sign * balance + 1e3 * np.maximum(np.max(radii, axis=0) - outer_radius / self.length, 0), _STARTS
        )
        found = [
            self.measure(tuple(self._solve(s, lambda m: -sign * m[1], outer_radius, balanced=False))) for s in seeds
        ]
        return sign * max((sign * m[1] for m in found if max(m[2:]) * self.length <= outer_radius), default=math.nan)

    def front(self, smallest: Sized, radii: Sequence[float]) -> list[Sized]:
        """The lightest section within each of the rising `radii`, without those that another one beats."""
        found = [self.lightest(smallest.outer_radius * (1 + 1e-7), [smallest], 0) or smallest]
        for radius in radii:
            found.append(self.lightest(radius, found[-1:], 2) or found[-1])
        for index in reversed(range(1, len(radii))):  # A better branch found further out may reach back in.
            found[index] = self.lightest(radii[index - 1], found[index : index + 2], 0) or found[index]
        return non_dominated(found)

    def _seeds(self, scores: Array, count: int) -> Array:
        return np.asarray(self.samples[np.argsort(scores, kind="stable")[:count]])

    def _point(self, sized: Sized) -> Array:
        values = np.array([getattr(sized.section, name) for name in PARAMETERS])
        return np.asarray(np.clip((values - self.low) / np.where(self.span > 0, self.span, 1), 0, 1))

    def _solve(
        self, start: Array, goal: Callable[[Array], float] | None, outer_radius: float, balanced: bool = True
    ) -> Array:
        """A local least of `goal`, or with None of the outer radius, which is a sixth variable."""
        from scipy.optimize import minimize

        def objective(x: Array) -> float:
            return float(goal(self.measure(tuple(x[:5]))) if goal else x[5])

        def slack(x: Array) -> Array:
            _, balance, *radii = self.measure(tuple(x[:5]))
            within = [balance / self.balance[0] - 1, 1 - balance / self.balance[1]] if balanced else []
            return np.array([room - _MARGIN for room in (*within, *(x[5] - radius for radius in radii))])

        cap = min(outer_radius / self.length, 1e4)
        with warnings.catch_warnings(action="ignore"):  # SLSQP warns when it clips a step to the bounds.
            found = minimize(
                objective,
                [*start, cap if goal else max(self.measure(tuple(start))[2:])],
                method="SLSQP",
                bounds=[(0, 1)] * 5 + [(0, cap)],
                constraints={"type": "ineq", "fun": slack},
                options={"ftol": 1e-11, "maxiter": 80},
            )
        return np.asarray(np.clip(np.nan_to_num(found.x[:5]), 0, 1))

    def _sized(self, point: Array) -> Sized | None:
        """The section at `point`, if it is strictly within the ranges and the balance."""
        problem = self.problem
        values = dict(zip(PARAMETERS, (self.low + self.span * point).tolist(), strict=True))
        section = Section(**values, web_radius=problem.web_radius, density=problem.density)
        found = properties(section)
        sized = Sized(section, found.mass, found.unbalance, found.outer_radius, found.unbalance / problem.unbalance)
        within = all(
            low <= getattr(section, name) <= high for name, (low, high) in zip(PARAMETERS, problem.ranges, strict=True)
        )
        return sized if within and self.balance[0] <= sized.balance <= self.balance[1] else None


def non_dominated(candidates: Iterable[Sized]) -> list[Sized]:
    """By rising outer radius, those that are lighter than every smaller one."""
    front: list[Sized] = []
    for sized in sorted(candidates, key=lambda sized: (sized.outer_radius, sized.mass)):
        if not front or sized.mass < front[-1].mass * (1 - 1e-9):
            front.append(sized)
    return front
