"""The fewest and smallest corrections that cancel a reading, or that leave the least of it.

One or two corrections have a closed form. For more, a linear programme spreads the least metal over candidate angles.
That is gathered into holes, which are then fitted exactly; holes are added while they help, and dropped if they can go.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from cranktrain.analytic.balancing.hole_fit import EXACT, Hole, Problem

MOST_HOLES = 96
_STEP = math.radians(3)
_SIDES = 16
"""Of the polygon that stands for the length of what is left."""
_TRIES = 5


def fewest_holes(problem: Problem, evenly: bool = True) -> list[Hole]:
    """Where something must be left, `evenly` makes the worse plane least. Otherwise each plane does what it can."""
    if few := min(_one_or_two(problem), key=lambda holes: (len(holes), problem.metal(holes)), default=None):
        return few
    spots = [Hole(index, float(angle), 0.0) for index in range(len(problem.arcs)) for angle in _angles(problem, index)]
    holes = problem.nearest(_gathered(problem, _spread(problem, spots, evenly)))
    while problem.worst(holes) >= EXACT and len(holes) < MOST_HOLES and (more := _one_more(problem, holes, spots)):
        holes = more
    if problem.worst(holes) >= EXACT and not evenly:
        return holes
    holes = problem.polished(holes)
    while problem.worst(holes) < EXACT and (fewer := _one_less(problem, holes)):
        holes = problem.polished(fewer)
    return problem.without_dimples(holes) if problem.worst(holes) < problem.worst([]) else []


def _one_or_two(problem: Problem) -> Iterator[list[Hole]]:
    for count in range(1, len(problem.reading) + 1):
        for arcs in combinations(range(len(problem.arcs)), count):
            gain = problem.gain[:, arcs]
            if count == 2 and abs(gain[0, 0] * gain[1, 1] - gain[0, 1] * gain[1, 0]) < 1e-9:
                continue
            needs = np.linalg.solve(gain.T @ gain, -gain.T @ problem.reading)
            holes = [
                Hole(arc, angle, abs(need))
                for arc, need in zip(arcs, needs, strict=True)
                if abs(need) <= problem.most[arc]
                and (angle := problem.arcs[arc].holding(cmath.phase(need))) is not None
            ]
            if len(holes) == count and problem.worst(holes) < EXACT and not problem.crowded(holes):
                yield holes


def _angles(problem: Problem, index: int) -> list[float]:
    arc = problem.arcs[index]
    steps = math.ceil((arc.high - arc.low) / _STEP)
    return list(np.linspace(arc.low, arc.high, steps + 1)[arc.is_whole :])


def _spread(problem: Problem, spots: Sequence[Hole], evenly: bool) -> list[Hole]:
    """The spots that the linear programme uses. Those whose wedges cover one angle share one full hole's worth."""
    from scipy import sparse
    from scipy.optimize import linprog

    arcs, angles = np.array([spot.arc for spot in spots]), np.array([spot.angle for spot in spots])
    most = problem.most[arcs]
    half = problem.half_angles(arcs, most)[0]
    rows = [
        np.flatnonzero(problem.meets[arc, arcs] & ((angle - angles + 1e-9) % math.tau < own + half))
        for arc, angle, own in zip(arcs, angles, half, strict=True)
    ]
    columns, starts = np.concatenate(rows), np.cumsum([0, *map(len, rows)])
    planes = len(problem.reading)
    bounds = np.tile(np.ones((planes, 1)) if evenly else np.eye(planes), (_SIDES, 1))
    packing = sparse.csr_array((1 / most[columns], columns, starts), shape=(len(spots), len(spots) + bounds.shape[1]))
    sides = np.exp(1j * np.arange(_SIDES) * math.tau / _SIDES)[:, None]
    effect = (sides[:, :, None] * problem.gain[:, arcs] * np.exp(1j * angles)).real.reshape(-1, len(spots))
    found = linprog(
        np.r_[problem.cost[arcs], np.full(bounds.shape[1], 1e3)],
        A_ub=sparse.vstack([packing, sparse.csr_array(np.column_stack([effect, -bounds]))]),
        b_ub=np.r_[np.ones(len(spots)), -(sides * problem.reading).real.ravel()],
    )
    sizes = found.x[: len(spots)] if found.success else np.zeros(len(spots))
    return [
        Hole(spot.arc, spot.angle, float(size)) for spot, size in zip(spots, sizes, strict=True) if size > EXACT / 10
    ]


def _gathered(problem: Problem, spread: Sequence[Hole]) -> list[Hole]:
    """Neighbours on an arc, merged into holes of at most the full size."""
    holes: list[Hole] = []
    for spot in spread:
        last, most = holes[-1] if holes else None, problem.most[spot.arc]
        reach = max(2 * problem.arcs[spot.arc].room.half_angle, 1.5 * _STEP)
        moved = 0.0
        if last and last.arc == spot.arc and spot.angle - last.angle < reach:
            moved = min(spot.size, most - last.size)
            angle = last.angle + (spot.angle - last.angle) * moved / (last.size + moved)
            holes[-1] = Hole(spot.arc, angle, last.size + moved)
        if spot.size - moved > EXACT / 10:
            holes.append(Hole(spot.arc, spot.angle, spot.size - moved))
    return sorted(holes, key=lambda hole: -hole.size)[:MOST_HOLES]


def _one_more(problem: Problem, holes: list[Hole], spots: Sequence[Hole]) -> list[Hole] | None:
    """Tries the most useful spots that are free, and then those where the neighbours must give way."""
    left = problem.left(holes)
    use = {spot: -float((left.conj() @ problem.gain[:, spot.arc] * cmath.exp(1j * spot.angle)).real) for spot in spots}
    useful = sorted((spot for spot in spots if use[spot] > 1e-3 * problem.worst(holes)), key=lambda spot: -use[spot])
    free = next(([spot] for spot in useful if not problem.crowded([*holes, spot])), [])
    best_of_arcs = {spot.arc: spot for spot in reversed(useful)}.values()
    tries = [*free, *sorted(best_of_arcs, key=lambda spot: -use[spot])]
    for spot in tries[: _TRIES if len(holes) < 25 else 1]:
        more = problem.nearest([*holes, Hole(spot.arc, spot.angle, min(problem.most[spot.arc], 1) / 100)])
        if np.linalg.norm(problem.left(more)) < 0.99 * np.linalg.norm(left):
            return more
    return None


def _one_less(problem: Problem, holes: list[Hole]) -> list[Hole] | None:
    for gone in sorted(holes, key=lambda hole: hole.size)[: 2 * _TRIES if len(holes) < 25 else 2]:
        rest = [hole for hole in holes if hole is not gone]
        if sum(problem.cost[h.arc] * problem.most[h.arc] for h in rest) > 0.9 * problem.metal(holes):
            rest = problem.nearest(rest)
            if problem.worst(rest) < EXACT:
                return rest
    return None
