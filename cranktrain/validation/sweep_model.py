"""Many points of a sweep from a few exact designs.

Load curves are analytic in masses, lengths and speed, so a Chebyshev series through a few designs gives all
others to rounding. A series that does not converge that far is not used.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander

from cranktrain.analytic.balancing import Plan, plan
from cranktrain.analytic.engine import loads_at, samples_per_turn
from cranktrain.design import units
from cranktrain.design.design import Design
from cranktrain.errors import DesignError
from cranktrain.loads import Peaks, peaks_of
from cranktrain.signals import Array, integral, peak_of_squares, swing
from cranktrain.validation.axes import Axis
from cranktrain.validation.candidate import Candidate, candidate, total_unbalance
from cranktrain.validation.verdicts import LIMITED, allowed_peaks

LEAST_POINTS = 12
"""For fewer, a series saves nothing."""
_CONVERGED, _PEAK_ERROR = 1e-10, 1e-8
"""Both of the largest load."""
_MOST_NODES, _MOST_VALUES = 33, 20_000_000
_VALUES_AT_ONCE = 400_000
_PROBES = 23
_SMOOTH_KINDS = (units.MASS, units.UNBALANCE, units.INERTIA, units.SPEED)
_SMOOTH_KEYS = ("length", "stroke", "bore", "pitch", "centre_of_mass", "offset", "pin_offset", "factor")

_Place = tuple[float, ...]
"""For each varied key, from -1 at its least value to 1 at its greatest."""


def is_smooth(axis: Axis) -> bool:
    """Angles and positions are not: at one value alone a crank may balance itself, and get other weights."""
    return len(axis.values) > 3 and (axis.kind in _SMOOTH_KINDS or axis.key.rpartition(".")[2] in _SMOOTH_KEYS)


def interpolated(design: Design, combinations: Sequence[dict[str, float]]) -> list[Candidate] | None:
    """The candidates at combinations that differ only in smooth keys, or None if each must be computed by itself."""
    columns = {key: np.array([values[key] for values in combinations]) for key in combinations[0]}
    ends = {key: (column.min(), column.max()) for key, column in columns.items() if np.ptp(column)}
    plans: list[Plan] = []

    @cache
    def exact(place: _Place) -> Array:
        varied = {key: float(np.interp(at, (-1, 1), ends[key])) for key, at in zip(ends, place, strict=True)}
        plans.append(plan(design.replace(combinations[0] | varied)))
        return _flat(plans[-1])

    try:
        series = _series(exact, len(ends), len(combinations) // 2)
    except DesignError:
        return None
    if series is None or len({(len(each.train.shafts), each.factor is None) for each in plans}) > 1:
        return None
    terms = np.ones((len(combinations), 1))
    for (key, (low, high)), count in zip(ends.items(), series.shape, strict=False):
        own = chebvander((2 * columns[key] - low - high) / (high - low), count - 1)
        terms = (terms[:, :, None] * own[:, None]).reshape(len(terms), -1)
    return _candidates(design, plans, terms, series.reshape(terms.shape[1], -1))


def _flat(planned: Plan) -> Array:
    """The scalars; then for each angle the force, moment, torque, work, bearing loads and mount loads."""
    train = planned.train
    loads = loads_at(train, samples_per_turn(train))
    work, bearings = (
        integral(loads.torque, 2 * math.pi * train.turns),
        loads.bearing_force.reshape(len(loads.force), -1),
    )
    curves = np.column_stack(
        [loads.force, loads.moment, loads.torque, work, bearings, *(mount.force for mount in loads.mounts)]
    )
    return np.concatenate(
        [[planned.factor or 0, total_unbalance(train), train.speed, loads.mean_torque], curves.ravel()]
    )


def _figures(curves: Array, mounts: int) -> Array:
    """The peaks, energy swing and worst mount load, from curves of shape (angle, as in `_flat`, design)."""
    angles, width, designs = curves.shape
    bearings, on_mounts = np.split(curves[:, 7:], [width - 7 - 3 * mounts], axis=1)
    peaks = peaks_of(curves[:, :2], curves[:, 2:5], curves[:, 5], bearings.reshape(angles, -1, 2, designs))
    squares = (on_mounts**2).reshape(angles, mounts, 3, designs).sum(axis=2)
    return np.vstack(
        [peaks, swing(curves[:, 6]), peak_of_squares(squares).max(axis=0) if mounts else np.zeros(designs)]
    )


def _series(exact: Callable[[_Place], Array], axes: int, budget: int) -> Array | None:
    """Coefficients with an axis for each key, from at most `budget` designs. None if those are too few."""
    counts = [3] * axes
    size = len(exact((-1.0,) * axes))
    while math.prod(counts) <= min(budget, _MOST_VALUES / size) and max(counts, default=0) <= _MOST_NODES:
        nodes = [chebpts2(count).round(15) for count in counts]
        rows = [exact(place) for place in product(*(each.tolist() for each in nodes))]
        if any(len(row) != size for row in rows):
            return None
        series = np.reshape(rows, (*counts, size))
        allowed = _CONVERGED * np.concatenate(
            [[1], np.max(rows, axis=0)[1:3], np.full(size - 3, abs(series[..., 3:]).max())]
        )
        for axis, each in enumerate(nodes):
            series = np.moveaxis(
                np.tensordot(np.linalg.inv(chebvander(each, len(each) - 1)), series, (1, axis)), 0, axis
            )
        rough = [
            (abs(series.take(range(max(count - 2, 2), count), axis)) > allowed).any()
            for axis, count in enumerate(counts)
        ]
        if not any(rough):
            return series[tuple(slice(max(count - 2, 2)) for count in counts)]
        counts = [2 * count - 1 if more else count for count, more in zip(counts, rough, strict=True)]
    return None


def _all_figures(terms: Array, curves: Array, mounts: int) -> Array:
    """`_figures` for each row of `terms`. `curves` are the series' coefficients: (angle, as in `_flat`, term)."""
    # Most engines need fewer angles than they have. A few points across the sweep show how many.
    probes = curves @ terms[np.linspace(0, len(terms) - 1, _PROBES).astype(int)].T
    wanted, allowed = _figures(probes, mounts), _PEAK_ERROR * abs(probes).max(axis=(0, 1))
    stride = next((n for n in (4, 3, 2) if (abs(_figures(probes[::n], mounts) - wanted) <= allowed).all()), 1)
    matrix = curves[::stride].reshape(-1, terms.shape[1])
    chunks = np.array_split(terms, min(math.ceil(len(terms) * len(matrix) / _VALUES_AT_ONCE), len(terms)))
    return np.hstack(
        [_figures((matrix @ chunk.T).reshape(-1, curves.shape[1], len(chunk)), mounts) for chunk in chunks]
    )


def _candidates(design: Design, plans: Sequence[Plan], terms: Array, series: Array) -> list[Candidate]:
    like, train = candidate(plans[0].design, design.name), plans[0].train
    width = 7 + 2 * len(train.main_bearings) + 3 * len(train.mounts)
    factor, unbalance, speed, mean_torque = (terms @ series[:, :4]).T
    *peaks_by_name, energy, mount = _all_figures(
        terms, series[:, 4:].T.reshape(-1, width, len(series)), len(train.mounts)
    )
    limited = np.column_stack([getattr(Peaks(*peaks_by_name), name) for name in LIMITED])
    ok = (limited <= np.min([allowed_peaks(each.design.limits, each.train) for each in plans], axis=0)).all(axis=1)
    factors = [None] * len(terms) if plans[0].factor is None else (factor.round(12) + 0.0).tolist()
    figures = (each.tolist() for each in (unbalance, mean_torque, mean_torque * speed, energy))
    mounts = mount.tolist() if train.mounts else [None] * len(terms)
    return [
        Candidate(like.name, like.shafts, like.fired, like.gas_estimated, *row)
        for row in zip(
            map(Peaks, *(each.tolist() for each in peaks_by_name)), factors, *figures, mounts, ok.tolist(), strict=True
        )
    ]
