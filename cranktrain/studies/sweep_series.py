"""A series in several keys at once, through exact values at its *nodes*. It is given only where it converges."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, product

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from cranktrain.signals import Array

_MOST_NODES, _MOST_VALUES = 65, 20_000_000
_FEW_NODES = 9
"""Up to this many along a key are kept as found, since a grid can reuse them."""

Values = Mapping[str, float]
Fields = dict[str, Array]
"""Curves and figures by name."""


@dataclass(frozen=True)
class Span:
    """Chebyshev polynomials between two values."""

    low: float
    high: float
    least_nodes = 3

    def nodes(self, count: int) -> Array:
        return np.asarray(np.interp(chebyshev.chebpts2(count).round(15), (-1, 1), (self.low, self.high)))

    def terms(self, values: Array, count: int) -> Array:
        return np.asarray(chebyshev.chebvander(np.interp(values, (self.low, self.high), (-1, 1)), count - 1), float)


class Turn:
    """1, and the cosine and sine of each multiple of an angle. Few of them give what turns with that angle exactly."""

    least_nodes = 7

    def nodes(self, count: int) -> Array:
        """Evenly round the turn, and off the round angles at which parts line up."""
        return np.asarray(math.tau * np.arange(count) / count - 2)

    def terms(self, values: Array, count: int) -> Array:
        angles = np.outer(values, np.arange(1, count + 1) // 2)
        is_sine = (np.arange(count) % 2 == 0) & (np.arange(count) > 0)
        return np.asarray(np.where(is_sine, np.sin(angles), np.cos(angles)))


Basis = Span | Turn


@dataclass(frozen=True)
class Series:
    bases: Mapping[str, Basis]
    degrees: NDArray[np.int_]
    """(key, term): which function of each key a term has."""
    coefficients: Fields
    """The last axis of each runs along the terms, of which the first is the constant."""
    negligible: Mapping[str, float]
    """For each field, the size of the terms that are left out."""

    def terms(self, points: Sequence[Values]) -> Array:
        """(point, term): each is a product of one function of each key."""
        terms = np.ones((len(points), self.degrees.shape[1]))
        for (key, basis), degrees in zip(self.bases.items(), self.degrees, strict=True):
            terms *= basis.terms(np.array([point[key] for point in points]), degrees.max() + 1)[:, degrees]
        return terms

    def by_rows(self, fields: Fields, points: Sequence[Values], terms: Array) -> Iterator[tuple[Fields, Array]]:
        """Coefficients and terms that give what `fields` and `terms` do, for one run of `points` after another.

        Where only the last key changes along a run, the terms that share its function can be added up first.
        """
        *others, last = self.bases or [""]
        count = int(self.degrees[-1:].max(initial=0)) + 1
        runs = [list(run) for _, run in groupby(points, lambda point: [point[key] for key in others])]
        if 3 * count > min(len(terms.T), len(points) / len(runs)):
            yield fields, terms
            return
        first = replace(self, bases={key: self.bases[key] for key in others}, degrees=self.degrees[:-1])
        for run, shared in zip(runs, first.terms([run[0] for run in runs]), strict=True):
            adding = shared[:, None] * np.eye(count)[self.degrees[-1]]
            summed = {name: np.tensordot(value, adding, 1) for name, value in fields.items()}
            yield summed, self.bases[last].terms(np.array([point[last] for point in run]), count)

    def gives(self, fields: Fields, terms: Array) -> bool:
        """Whether it has these `fields` at the point of `terms`, but for the sum of what is left out."""
        return all(
            own.shape[:-1] == fields[name].shape
            and abs(own @ terms - fields[name]).max(initial=0) <= 30 * self.negligible[name]
            for name, own in self.coefficients.items()
        )

    def taken_from(self, fields: Fields, terms: Array) -> Fields:
        """`fields`, less its own at the point of `terms`."""
        return {name: fields[name] - own @ terms for name, own in self.coefficients.items()}

    def plus(self, lines: Sequence["Series"]) -> "Series":
        """With the terms of a series along each of its keys."""
        own_keys = np.eye(len(self.bases), dtype=int)
        degrees = np.hstack([self.degrees, *(own_keys[:, [key]] * line.degrees for key, line in enumerate(lines))])
        degrees, places = np.unique(degrees, axis=1, return_inverse=True)
        adding = np.eye(degrees.shape[1])[places.ravel()]
        sums: Fields = {
            name: np.tensordot(np.concatenate([own, *(line.coefficients[name] for line in lines)], axis=-1), adding, 1)
            for name, own in self.coefficients.items()
        }
        return replace(self, degrees=degrees, coefficients=sums)


def series_through(
    bases: Mapping[str, Basis],
    exact: Callable[[Values], Fields],
    negligible: Callable[[Fields], Mapping[str, float]],
    budget: int,
) -> Series | None:
    """From a grid of at most `budget` nodes. `exact` may be asked for the same node again."""
    corner = {key: float(basis.nodes(basis.least_nodes)[0]) for key, basis in bases.items()}
    budget = min(budget, _MOST_VALUES // sum(value.size for value in exact(corner).values()))

    def converged(
        along: Mapping[str, Basis], counts: list[int], most: int, lines: Sequence[Series] = ()
    ) -> tuple[Series, list[int]] | None:
        """Each key's nodes are doubled until it converges. The keys that are not `along` stay at the corner.

        With `lines`, one along each key, the nodes need to resolve only what their sum leaves.
        """
        while math.prod(counts) <= most and max(counts, default=0) <= _MOST_NODES:
            places = [basis.nodes(count) for basis, count in zip(along.values(), counts, strict=True)]
            grid = [dict(zip(along, place, strict=True)) for place in product(*(each.tolist() for each in places))]
            nodes = [exact(corner | place) for place in grid]
            if any(node[name].shape != value.shape for node in nodes for name, value in exact(corner).items()):
                return None
            for line in lines:
                nodes = [line.taken_from(node, terms) for node, terms in zip(nodes, line.terms(grid), strict=True)]
            matrices = [basis.terms(each, len(each)) for basis, each in zip(along.values(), places, strict=True)]
            full = {name: _fitted([node[name] for node in nodes], matrices) for name in nodes[0]}
            small = lines[0].negligible if lines else negligible(full)
            needed = [_terms_needed(full, small, axis) for axis in range(len(counts))]
            # The last two must be spare, so that both an odd and an even term show it. A line has only one to spare.
            done = [need <= max(count - 2, 2) for need, count in zip(needed, counts, strict=True)]
            if all(done):
                series = _pruned(along, full, small, needed)
                return series.plus(lines) if lines else series, counts
            counts = [count if enough else 2 * count - 1 for count, enough in zip(counts, done, strict=True)]
        return None

    # Doubling a whole grid wastes up to three nodes of four, so each key's count is first found along one line.
    counts, lines = [], []
    for key, basis in bases.items():
        if not (line := converged({key: basis}, [basis.least_nodes], budget)):
            return None
        needed, (count,) = int(line[0].degrees.max()) + 1, line[1]
        counts.append(count if count <= _FEW_NODES or len(bases) == 1 else min(count, (needed + 4) | 1))
        lines.append(line[0])
    whole, found = math.prod(counts), None
    if sum(isinstance(basis, Turn) for basis in bases.values()) > 1:  # The loads of two throws all but add up.
        found = converged(bases, [basis.least_nodes for basis in bases.values()], min(budget, whole // 4), lines)
    # A grid that needs far more than its lines has a kink.
    found = found or converged(bases, counts, min(budget, 4 * whole))
    return found[0] if found else None


def _fitted(values: Sequence[Array], matrices: Sequence[Array]) -> Array:
    """The coefficients, with one axis in front for each key. Each key has one of `matrices`, which is (node, term)."""
    result: Array = np.reshape(values, (*map(len, matrices), *values[0].shape))
    for axis, matrix in enumerate(matrices):
        result = np.moveaxis(np.tensordot(np.linalg.inv(matrix), result, (1, axis)), 0, axis).real
    return result


def _terms_needed(coefficients: Fields, negligible: Mapping[str, float], axis: int) -> int:
    matters = (np.moveaxis(abs(value) > negligible[name], axis, 0) for name, value in coefficients.items())
    return max((term for each in matters for term, row in enumerate(each, 1) if row.any()), default=1)


def _pruned(bases: Mapping[str, Basis], full: Fields, negligible: Mapping[str, float], counts: list[int]) -> Series:
    """With `counts` terms along each key. Parts whose loads only add up leave most of their products at rounding."""
    count, box = math.prod(counts), tuple(map(slice, counts))
    rows = {name: value[box].reshape(count, *value.shape[len(counts) :]) for name, value in full.items()}
    kept = np.arange(count) == 0
    for name, value in rows.items():
        kept |= (abs(value) > 0.01 * negligible[name]).any(axis=tuple(range(1, value.ndim)))
    coefficients = {name: np.moveaxis(value[kept], 0, -1).copy() for name, value in rows.items()}
    return Series(bases, np.indices(counts).reshape(len(counts), count)[:, kept], coefficients, negligible)
