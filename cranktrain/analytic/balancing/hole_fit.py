"""The best angles and sizes for a given set of corrections, each on its own arc."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from cranktrain.analytic.balancing.arcs import Arc
from cranktrain.signals import Array, Phasors

EXACT = 2e-6
"""Of the larger reading: what counts as nothing left."""
_LARGEST = 1e3


@dataclass(frozen=True)
class Hole:
    """Any correction. `size` is its unbalance, as a share of the larger reading."""

    arc: int
    angle: float
    size: float


class Problem:
    """`reading` has an unbalance for each plane, the larger of size 1. `shares` is (plane, arc)."""

    def __init__(self, arcs: Sequence[Arc], shares: Array, reading: Phasors, scale: float) -> None:
        self.arcs, self.reading = arcs, reading
        self.gain = shares * [arc.sign for arc in arcs]
        self.most = np.minimum([arc.most / scale for arc in arcs], _LARGEST)
        self.least = np.array([arc.least / scale for arc in arcs])
        self.cost = min(arc.lever for arc in arcs) / np.array([arc.lever for arc in arcs])
        self.meets = np.array([[one.room.may_meet(other.room) for other in arcs] for one in arcs])
        self._rooms = np.array([[arc.room.width, arc.room.outer**2, arc.room.inner**2] for arc in arcs]).T

    def left(self, holes: Sequence[Hole]) -> Phasors:
        return self.reading + sum(self.gain[:, h.arc] * h.size * np.exp(1j * h.angle) for h in holes)

    def worst(self, holes: Sequence[Hole]) -> float:
        return float(abs(self.left(holes)).max())

    def metal(self, holes: Sequence[Hole]) -> float:
        return float(self.masses([hole.arc for hole in holes], np.array([hole.size for hole in holes]))[0].sum())

    def masses(self, arcs: Any, sizes: Any) -> tuple[Array, Array]:
        """In proportion, and their slopes. A hole's centre moves inward as it deepens."""
        _, outer, inner = self._rooms[:, arcs]
        bottom = np.sqrt(outer + (inner - outer) * np.clip(sizes / self.most[arcs], 0, 1))
        cost = self.cost[arcs] * (np.sqrt(outer) + np.sqrt(inner))
        return cost * sizes / (np.sqrt(outer) + bottom), cost / (2 * bottom)

    def half_angles(self, arcs: Any, sizes: Any) -> tuple[Array, Array]:
        """Those of the wedges, and their slopes. The square of a hole's inner radius falls in step with its size."""
        width, outer, inner = self._rooms[:, arcs]
        rate = (inner - outer) / self.most[arcs]
        square = outer + rate * np.clip(sizes, 0, self.most[arcs])
        return np.arctan2(width, np.sqrt(square)), -width * rate / (2 * np.sqrt(square) * (square + width**2))

    def crowded(self, holes: Sequence[Hole]) -> list[int]:
        """The indices of the holes that lie too close to another."""
        arcs, angles = [h.arc for h in holes], np.array([h.angle for h in holes])
        half = self.half_angles(arcs, np.array([h.size for h in holes]))[0]
        apart = abs((angles[:, None] - angles + math.pi) % math.tau - math.pi)
        close = self.meets[np.ix_(arcs, arcs)] & (apart < half[:, None] + half - 1e-6) & ~np.eye(len(arcs), dtype=bool)
        return [int(index) for index in np.flatnonzero(close.any(axis=1))]

    def nearest(self, holes: Sequence[Hole]) -> list[Hole]:
        """These holes, moved and sized to leave the least. Those for which there is no room are dropped."""
        while holes:
            holes = _Fit(self, holes).least_squares()
            holes = [hole for hole in holes if hole.size > EXACT / 100]
            if not (crowded := self.crowded(holes) if holes else []):
                break
            del holes[min(crowded, key=lambda index: holes[index].size)]
        return list(holes)

    def without_dimples(self, holes: Sequence[Hole]) -> list[Hole]:
        """With every drill in to its shoulder, if that too leaves nothing."""
        if all(hole.size >= self.least[hole.arc] for hole in holes):
            return list(holes)
        found = _Fit(self, holes, to_shoulder=True).least_squares()
        return found if self.worst(found) < EXACT and not self.crowded(found) else list(holes)

    def polished(self, holes: Sequence[Hole]) -> list[Hole]:
        """With the least metal if they leave nothing, and otherwise with the least in the worse plane."""
        if not holes:
            return []
        fit, worst = _Fit(self, holes), self.worst(holes)
        found = [h for h in (fit.least_metal() if worst < EXACT else fit.least_worst()) if h.size > EXACT / 100]
        is_better = self.worst(found) < max(worst, 1e-9) and (
            worst >= EXACT or self.metal(found) < 1.001 * self.metal(holes)
        )
        return found if found and is_better and not self.crowded(found) else list(holes)


class _Fit:
    """The variables are the angles, then the sizes, and last a bound on what is left. Neighbours keep their order."""

    def __init__(self, problem: Problem, holes: Sequence[Hole], to_shoulder: bool = False) -> None:
        self.problem, self.count = problem, len(holes)
        self.arcs = np.array([hole.arc for hole in holes])
        self.least = problem.least[self.arcs] * to_shoulder
        angles = np.array([hole.angle for hole in holes])
        self.start = np.r_[angles, [hole.size for hole in holes], problem.worst(holes)]
        ordered = angles + 1e-9 * np.arange(self.count)
        pairs = []
        for one in range(self.count):
            ahead = (ordered - ordered[one]) % math.tau
            others = [o for o in np.argsort(ahead) if o != one and problem.meets[self.arcs[one], self.arcs[o]]]
            pairs += [(one, other, ahead[other] - angles[other] + angles[one]) for other in others[:2]]
        self.behind, self.ahead = (np.array([pair[side] for pair in pairs], dtype=int) for side in (0, 1))
        self.turns = np.array([pair[2] for pair in pairs])

    def least_squares(self) -> list[Hole]:
        return self._solved(
            lambda x: self._left(x) @ self._left(x), lambda x: 2 * self._left(x) @ self._left_slopes(x), [], 1e-17
        )

    def least_metal(self) -> list[Hole]:
        def metal(x: Array) -> float:
            return float(self.problem.masses(self.arcs, x[self.count : -1])[0].sum())

        def slopes(x: Array) -> Array:
            return np.concatenate([np.zeros(self.count), self.problem.masses(self.arcs, x[self.count : -1])[1], [0]])

        nothing_left = {"type": "eq", "fun": self._left, "jac": self._left_slopes}
        return self._solved(metal, slopes, [nothing_left], 1e-11)

    def least_worst(self) -> list[Hole]:
        last = np.eye(len(self.start))[-1]

        def slack(x: Array) -> Array:
            return np.asarray(x[-1] ** 2 - (self._left(x) ** 2).reshape(2, -1).sum(axis=0))

        def slopes(x: Array) -> Array:
            of_squares = 2 * self._left(x)[:, None] * self._left_slopes(x)
            return np.asarray(2 * x[-1] * last - of_squares.reshape(2, -1, len(x)).sum(axis=0))

        return self._solved(
            lambda x: x[-1], lambda _: last.copy(), [{"type": "ineq", "fun": slack, "jac": slopes}], 1e-10
        )

    def _directions(self, x: Array) -> Phasors:
        return np.asarray(self.problem.gain[:, self.arcs] * np.exp(1j * x[: self.count]))

    def _left(self, x: Array) -> Array:
        left = self.problem.reading + self._directions(x) @ x[self.count : -1]
        return np.concatenate([left.real, left.imag])

    def _left_slopes(self, x: Array) -> Array:
        ways = self._directions(x)
        slopes = np.hstack([1j * ways * x[self.count : -1], ways, np.zeros((len(ways), 1))])
        return np.vstack([slopes.real, slopes.imag])

    def _gaps(self, x: Array) -> Array:
        half = self.problem.half_angles(self.arcs, x[self.count : -1])[0]
        return np.asarray(x[self.ahead] - x[self.behind] + self.turns - half[self.ahead] - half[self.behind])

    def _gap_slopes(self, x: Array) -> Array:
        widening = self.problem.half_angles(self.arcs, x[self.count : -1])[1]
        slopes, rows = np.zeros((len(self.turns), len(x))), np.arange(len(self.turns))
        for side, sign in ((self.ahead, 1), (self.behind, -1)):
            slopes[rows, side], slopes[rows, self.count + side] = sign, -widening[side]
        return slopes

    def _solved(
        self, aim: Callable[[Array], Any], slope: Callable[[Array], Any], rules: list[Any], tolerance: float
    ) -> list[Hole]:
        from scipy.optimize import minimize

        arcs = [self.problem.arcs[index] for index in self.arcs.tolist()]
        bounds = [(-math.inf, math.inf) if arc.is_whole else (arc.low, arc.high) for arc in arcs]
        bounds += [*zip(self.least, self.problem.most[self.arcs], strict=True), (0.0, math.inf)]
        rules = rules + [{"type": "ineq", "fun": self._gaps, "jac": self._gap_slopes}] * bool(len(self.turns))
        low, high = np.array(bounds).T
        start, options = np.clip(self.start, low, high), {"ftol": tolerance, "maxiter": 150}
        found = minimize(aim, start, jac=slope, bounds=bounds, constraints=rules, method="SLSQP", options=options).x
        x = np.clip(found, low, high) if np.isfinite(found).all() else start
        return [Hole(int(arc), float(x[i]), float(x[self.count + i])) for i, arc in enumerate(self.arcs)]
