"""The lightest section for one unbalance, and the front of mass against outer radius."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cranktrain.analytic.section import face, properties
from cranktrain.design.parts import Section
from cranktrain.signals import Array

PARAMETERS = ("radius", "height", "arc", "flare", "thickness")
FRONT_POINTS = 28
_MARGIN = 2e-9
"""The search keeps this far inside every limit, so that its own tolerance cannot carry it outside."""
_SAMPLES, _STARTS = 1500, 5
_FRESH_EVERY = 6
_NUDGE = 1e-8

_Goal = tuple[int, int, int]
"""The weights of mass, balance and outer radius in what is made least."""
_LEAST_MASS, _LEAST_RADIUS = (1, 0, 0), (0, 0, 1)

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
        self.samples = np.random.default_rng(0).random((_SAMPLES, 5))
        self.samples[:, 4] = 1
        self.sampled = np.array([self._measure(*values) for values in (self.low + self.span * self.samples).tolist()])

    def _measure(self, radius: float, height: float, arc: float, flare: float, thickness: float) -> tuple[float, ...]:
        """Mass, balance and the three extreme radii, in sizes near 1."""
        area, moment, (first, second, third) = face(radius, height, arc, flare, self.problem.web_radius)
        unit = self.length
        return area * thickness / unit**3, moment * thickness / unit**4, first / unit, second / unit, third / unit

    def _values(self, point: Array) -> list[float]:
        return list((self.low + self.span * point[:5].clip(0, 1)).tolist())

    def _slopes(self, point: Array) -> Array:
        """(measure, parameter), by forward differences."""
        values = self._values(point)
        rows = [self._measure(*values)]
        for index, span in enumerate(self.span.tolist()):
            nudged = values.copy()
            nudged[index] += _NUDGE * span
            rows.append(self._measure(*nudged))
        found = np.array(rows)
        return np.asarray((found[1:] - found[0]).T / _NUDGE)

    def lightest(self, outer_radius: float, near: Sequence[Sized] = (), starts: int = _STARTS) -> Sized | None:
        """The best that is found from the sections `near` and from the `starts` most promising samples."""
        seeds = [self._point(sized) for sized in near]
        if starts:
            mass, balance, *radii = self.sampled.T
            too_large = np.maximum(np.max(radii, axis=0) * self.length / outer_radius - 1, 0)
            misfit = too_large + np.maximum(1 - balance / self.balance[0], 0)
            seeds.extend(self._seeds(mass / np.maximum(balance, 1e-9) + 3 * misfit, starts))
        found = [self._sized(self._solve(start, _LEAST_MASS, outer_radius)) for start in seeds]
        fit = [sized for sized in (*found, *near) if sized and sized.outer_radius <= outer_radius]
        return min(fit, key=lambda sized: sized.mass, default=None)

    def smallest(self) -> Sized | None:
        """The feasible section of least outer radius."""
        _, balance, *radii = self.sampled.T
        seeds = self._seeds(np.max(radii, axis=0) + 5 * np.maximum(1 - balance / self.balance[0], 0), 2 * _STARTS)
        fit = filter(None, (self._sized(self._solve(start, _LEAST_RADIUS, math.inf)) for start in seeds))
        return min(fit, key=lambda sized: sized.outer_radius, default=None)

    def extreme_balance(self, sign: int, outer_radius: float) -> float:
        """The most (`sign` 1) or least (-1) balance within the ranges and `outer_radius`; NaN if nothing fits."""
        _, balance, *radii = self.sampled.T
        too_large = np.maximum(np.max(radii, axis=0) - outer_radius / self.length, 0)
        found = [
            self._measure(*self._values(self._solve(start, (0, -sign, 0), outer_radius)))
            for start in self._seeds(-sign * balance + 1e3 * too_large, _STARTS)
        ]
        return sign * max((sign * m[1] for m in found if max(m[2:]) * self.length <= outer_radius), default=math.nan)

    def front(self, smallest: Sized, radii: Sequence[float]) -> list[Sized]:
        """The lightest section within each of the rising `radii`, without those that another one beats."""
        found = [self.lightest(smallest.outer_radius * (1 + 1e-7), [smallest], 0) or smallest]
        for index, radius in enumerate(radii):
            followed = self.lightest(radius, found[-1:], 0) or found[-1]
            found.append(followed)
            if index % _FRESH_EVERY and followed.mass < found[-2].mass:
                continue
            # Fresh starts may find a better branch, which is then followed back in as far as it leads.
            other = self.lightest(radius, starts=2)
            while index >= 0 and other and other.mass < found[index + 1].mass * (1 - 1e-7):
                found[index + 1] = other
                index -= 1
                other = self.lightest(radii[index], [other], 0) if index >= 0 else None
        return non_dominated(found)

    def _seeds(self, scores: Array, count: int) -> Array:
        return np.asarray(self.samples[np.argsort(scores, kind="stable")[:count]])

    def _point(self, sized: Sized) -> Array:
        values = np.array([getattr(sized.section, name) for name in PARAMETERS])
        return np.asarray(np.clip((values - self.low) / np.where(self.span > 0, self.span, 1), 0, 1))

    def _solve(self, start: Array, goal: _Goal, outer_radius: float) -> Array:
        """A local least of `goal`. A sixth variable bounds the three radii. Balance is free where it is the goal."""
        from scipy.optimize import minimize

        # Each row is linear in the five measures, the sixth variable and 1: the goal, then what may not be negative.
        low, high = self.balance
        rows = np.array(
            [
                [*goal[:2], 0, 0, 0, goal[2], 0],
                *([0, 0, *-axis, 1, -_MARGIN] for axis in np.eye(3)),
                [0, 1 / low, 0, 0, 0, 0, -1 - _MARGIN],
                [0, -1 / high, 0, 0, 0, 0, 1 - _MARGIN],
            ][: 4 if goal[1] else 6]
        )

        @lru_cache(maxsize=1)
        def values(raw: bytes) -> Array:
            x = np.frombuffer(raw)
            return np.asarray(rows @ (*self._measure(*self._values(x)), x[5], 1))

        @lru_cache(maxsize=1)
        def slopes(raw: bytes) -> Array:
            return np.hstack([rows[:, :5] @ self._slopes(np.frombuffer(raw)), rows[:, 5:6]])

        cap = min(outer_radius / self.length, 1e4)
        with warnings.catch_warnings(action="ignore"):  # SLSQP warns when it clips a step to the bounds.
            found = minimize(
                lambda x: values(x.tobytes())[0],
                [*start, max(self._measure(*self._values(start))[2:]) if goal[2] else cap],
                jac=lambda x: slopes(x.tobytes())[0],
                method="SLSQP",
                bounds=[(0, 1)] * 5 + [(0, cap)],
                constraints={
                    "type": "ineq",
                    "fun": lambda x: values(x.tobytes())[1:],
                    "jac": lambda x: slopes(x.tobytes())[1:],
                },
                options={"ftol": 1e-10, "maxiter": 80},
            )
        return np.asarray(np.clip(np.nan_to_num(found.x[:5]), 0, 1).round(11))

    def _sized(self, point: Array) -> Sized | None:
        """The section at `point`, if it is strictly within the ranges and the balance."""
        problem = self.problem
        values = dict(zip(PARAMETERS, self._values(point), strict=True))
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
