"""Many points of a sweep from a few exact designs.

Load curves are analytic in masses, lengths, angles and speed. So a series through a few designs, the *nodes*, gives the
curves of all designs between them to rounding. That shortcut is taken only where it proves itself:

1. Every varied key is one along which the loads have no kink (`is_smooth`), or none within a stretch (`is_placing`).
2. The series converges.
3. The points fall into groups of one cell each. The exact designs in a group have one build and the same notes, and
   the series gives their loads (`_builds`).

A point that a weight's size, a wall, a switch or a limit leaves in doubt is still computed by itself.
"""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cranktrain.analytic.balancing.changes import changed
from cranktrain.analytic.balancing.counterweights import SWITCH_DOUBT, fit_of, least_unbalance, switches
from cranktrain.analytic.balancing.plan import Plan, plan
from cranktrain.analytic.constant_speed import unbalance_of
from cranktrain.design import units
from cranktrain.design.design import Design, train_of
from cranktrain.design.gas.pressure import gas_speeds
from cranktrain.design.requests import KEEP
from cranktrain.errors import DesignError
from cranktrain.results.loads import Loads, Peaks, peaks_of
from cranktrain.signals import Array, as_complex, as_pairs, integral, peak_of_squares, swing
from cranktrain.studies.axes import Axis
from cranktrain.studies.candidate import LIMITED, Candidate, allowed_peaks, has_other_verdicts
from cranktrain.studies.sweep_cells import cells_of, sectors_of, walls_of
from cranktrain.studies.sweep_notes import quoted_keys, without_figures
from cranktrain.studies.sweep_series import Basis, Fields, Series, Span, Turn, Values, series_through

LEAST_POINTS = 12
"""For fewer, a series saves nothing."""
_CONVERGED = 1e-10
"""Of the largest value of its kind: the size of the terms that a series may leave out."""
_SAME_PEAK = 1e-8
_DOUBT = 1e-5
"""Of the largest load: a peak this near its limit could fall on either side of it. A flat top is not refined between
the samples, so with every other angle it can be a few tenths of a millionth low."""
_LEAST_IN_GROUP = 4
_WIDE = math.radians(240)
_VALUES_AT_ONCE, _TERMS_AT_ONCE = 200_000, 20_000_000
_CURVES = ("force", "moment", "torque", "work", "bearings", "mounts")
_SMOOTH_KINDS = (units.MASS, units.UNBALANCE, units.INERTIA, units.SPEED)
_SMOOTH_KEYS = ("length", "stroke", "bore", "pitch", "centre_of_mass", "offset", "pin_offset", "factor")
_OF_WEIGHTS = r"(counterweights|shafts\[\d+\]\.weights)\[\d+\]\.(angle|position)|shafts\[\d+\]\.[xy]"
_POSITIONS = (
    r"(throws|mounts).*\.(position|x|y)|engine\.main_bearings.*|layout\.rod_spacing|balance\.(web_offset|.*_planes.*)"
)
_OF_THE_CRANK = r"layout\.(bank_angle|split|throw_angles.*)|throws\[\d+\]\.(angle|cylinders\[\d+\]\.(bank|split))"


def is_smooth(design: Design, axis: Axis) -> bool:
    """Along all of its values."""
    name = axis.key.rpartition(".")[2]
    # Pressure has a kink at each of its speeds, and both an estimate and the reading of a trace use the rod's ratio.
    moves_gas = bool(design.gas) and (name in ("length", "stroke") or axis.kind is units.SPEED)
    if design.gas and name in ("offset", "pin_offset"):  # It moves the true TDC, and a dead cylinder's volume.
        moves_gas = bool(train_of(design).masters or design.has_true_tdc or design.misfire)
    if moves_gas and axis.key == "speed":
        moves_gas = bool(gas_speeds(train_of(design)))
    of_smooth_kind = axis.kind in _SMOOTH_KINDS or name in _SMOOTH_KEYS
    return len(axis.values) > 3 and of_smooth_kind and not moves_gas and _is_plain(design)


def is_placing(design: Design, axis: Axis) -> bool:
    """Whether it is an angle or a position along which the loads are smooth between the walls of cells."""
    if re.fullmatch(_OF_WEIGHTS, axis.key):
        is_free = not (axis.key.endswith((".x", ".y")) and _places_shafts(design))  # Those would give way to it.
    else:
        is_free = bool(re.fullmatch(_POSITIONS, axis.key) or (re.fullmatch(_OF_THE_CRANK, axis.key) and not design.gas))
    return len(axis.values) > 3 and is_free and _is_plain(design)


def _is_plain(design: Design) -> bool:
    # The best factor, and the better way for a lone shaft to turn, can each jump.
    request = design.balance
    chooses = request is not None and (request.factor == "optimal" or request.second_order_shafts == 1)
    return not chooses and not has_other_verdicts(design)


def _places_shafts(design: Design) -> bool:
    return bool(design.balance and design.balance.first_order_shafts + design.balance.second_order_shafts)


def build_at(design: Design, key: str, value: float) -> tuple[Hashable, Hashable]:
    """What stays the same along a stretch of `key`; and what does so too where that is cut at the walls of angles."""
    try:
        node = _node(changed(design, {key: value}))
    except DesignError:
        return None, None
    sectors = sectors_of(node.plan.train)
    (sides,), _ = cells_of(node.fields["turns"][None], sectors, node.fields["gaps"][None])
    shapes = tuple(value.shape for value in node.fields.values())
    always = shapes, node.build.ratios, sides[len(sectors) :].tobytes()
    return always, (sides[: len(sectors)].tobytes(), without_figures(" ".join(node.build.notes)))


def interpolated(design: Design, points: Sequence[Values]) -> list[Candidate | None]:
    """The candidates at points that differ only in smooth keys. None stands for one to compute by itself."""
    columns = {key: [point[key] for point in points] for key in points[0]}
    bases = {key: _basis(key, min(column), max(column)) for key, column in columns.items() if min(column) < max(column)}
    exact = _Exact(design, points[0], list(bases))
    try:
        series = series_through(bases, lambda values: exact.at(values).fields, _negligible, len(points) // 2)
    except DesignError:
        series = None
    if series is None:
        return [None] * len(points)
    nodes, found = list(exact.known.values()), []
    at_once = _TERMS_AT_ONCE // max(series.degrees.shape[1], 50)
    for some in (points[start : start + at_once] for start in range(0, len(points), at_once)):
        terms = series.terms(some)
        found += _candidates(nodes, series, some, terms, _builds(exact, series, some, terms))
    return found


def _basis(key: str, low: float, high: float) -> Basis:
    """A weight's loads have the first multiple of its angle alone. A throw's have many, which pay over a wide span."""
    is_of_weight = re.fullmatch(_OF_WEIGHTS, key) and key.endswith("angle")
    return Turn() if is_of_weight or (re.fullmatch(_OF_THE_CRANK, key) and high - low > _WIDE) else Span(low, high)


class _Build(NamedTuple):
    """What a series cannot give."""

    ratios: tuple[int, ...]
    has_factor: bool
    notes: tuple[str, ...]

    @property
    def without_figures(self) -> "_Build":
        return self._replace(notes=tuple(map(without_figures, self.notes)))


@dataclass(frozen=True)
class _Node:
    plan: Plan
    loads: Loads
    fields: Fields
    build: _Build


def _node(design: Design) -> _Node:
    planned = plan(design)
    train, loads, asked = planned.train, planned.loads(), planned.asked_factor
    fine = loads.finest
    mounts = [mount.force for mount in fine.mounts]
    turns, gaps = walls_of(train, _places_shafts(design))
    fields = {
        "force": fine.force,
        "moment": fine.moment,
        "torque": fine.torque,
        "work": integral(fine.torque, 2 * math.pi * train.turns),
        "bearings": fine.bearing_force,
        "mounts": np.stack(mounts, axis=1) if mounts else np.zeros((1, 1, 3)),
        "weights": as_pairs(np.array([unbalance_of(item) for item in train.weights()], complex)),
        "switches": np.array(switches(train_of(design), design.value_at("balance.factor") not in (None, KEEP))),
        "factor": np.array(fit_of(planned.engine)[:2] if asked is None else (1, asked), float),
        "speed": np.array(train.speed),
        "mean_torque": np.array(loads.mean_torque),
        "turns": turns,
        "gaps": gaps,
    }
    build = _Build(tuple(shaft.ratio for shaft in train.shafts), planned.factor is not None, loads.notes)
    return _Node(planned, loads, fields, build)


def _negligible(series: Fields) -> dict[str, float]:
    largest_load = max(float(abs(series[name]).max()) for name in ("force", "moment", "bearings"))
    scale = {name: float(abs(series[name]).max(initial=0)) for name in ("speed", "weights")}
    scale["factor"] = max(float(abs(series["factor"]).max()), 1.0)
    scale |= {"turns": 1.0, "gaps": 1.0, "switches": 0.01 * SWITCH_DOUBT / _CONVERGED}
    return {name: _CONVERGED * scale.get(name, largest_load) for name in series}


class _Exact:
    """The designs that differ from the point `fixed` in `keys`."""

    def __init__(self, design: Design, fixed: Values, keys: Sequence[str]) -> None:
        self.design, self.fixed, self.keys = design, fixed, keys
        self.known: dict[tuple[float, ...], _Node] = {}

    def at(self, values: Values) -> _Node:
        place = tuple(values[key] for key in self.keys)
        if place not in self.known:
            self.known[place] = self.anew(values)
        return self.known[place]

    def anew(self, values: Values) -> _Node:
        return _node(changed(self.design, {**self.fixed, **values}))


def _cells(series: Series, sectors: NDArray[np.int_], terms: Array) -> list[bytes | None]:
    """Each point's sides of all switches and of the walls that move. None where one is in doubt."""

    def moves(name: str) -> NDArray[np.bool_]:
        own = series.coefficients[name]
        return np.asarray((abs(own[..., 1:]) > series.negligible[name]).any(axis=tuple(range(1, own.ndim))))

    turns, gaps = (np.tensordot(terms, series.coefficients[name][moves(name)], (1, -1)) for name in ("turns", "gaps"))
    sides, near = cells_of(turns, sectors[moves("turns")], gaps)
    signed = terms @ series.coefficients["switches"].T
    near |= (abs(signed) <= SWITCH_DOUBT).any(axis=1)
    rows = np.hstack([sides, signed > 0]).astype(np.uint8)
    return [None if doubtful else row.tobytes() for row, doubtful in zip(rows, near.tolist(), strict=True)]


def _builds(exact: _Exact, series: Series, points: Sequence[Values], terms: Array) -> list[_Build | None]:
    """Each point's, where the exact designs of its cell vouch for the series there."""
    nodes = list(exact.known.values())
    places = [dict(zip(exact.keys, place, strict=True)) for place in exact.known]
    result: list[_Build | None] = [None] * len(points)
    quoted = quoted_keys([node.build.notes for node in nodes], places)
    if quoted is None:
        return result

    witness = cache(lambda index: _witnessed(exact, series, points[index], terms[index]))
    sectors = sectors_of(nodes[0].plan.train)
    cells, node_cells = (_cells(series, sectors, each) for each in (terms, series.terms(places)))
    figures, node_figures = ([tuple([at[key] for key in quoted.keys]) for at in each] for each in (points, places))
    nodes_in = _grouped(node_cells, range(len(nodes)))
    first_alike: dict[Hashable, int] = {}
    for cell, members in _grouped(cells, range(len(points))).items():
        if cell is None or len(members) < _LEAST_IN_GROUP:
            continue
        # Where all the nodes lie in one cell, they vouch for its ends. Those may be a whole turn apart, or mirrored.
        tried = [members[2 * len(members) // 5], *([] if set(node_cells) == {cell} else [members[0], members[-1]])]
        builds = {*(nodes[at].build for at in nodes_in[cell]), *map(witness, tried)}
        kind = _only({build and build.without_figures for build in builds})
        for values, own in _grouped(figures, members).items():
            if not quoted.keys:
                build = _only(builds)
            elif kind:  # One design gives the figures to all the cells of this kind.
                build = witness(first_alike.setdefault((kind, values), own[0]))
                build = build if build and build.without_figures == kind else None
            else:
                known = {nodes[at].build for at in nodes_in[cell] if node_figures[at] == values}
                build = _only(known | {witness(own[0]), witness(own[-1])}) if len(own) >= _LEAST_IN_GROUP else None
            if build and quoted.covers(build.notes):
                for index in own:
                    result[index] = build
    return result


def _grouped(labels: Sequence[Hashable], indices: Iterable[int]) -> dict[Hashable, list[int]]:
    groups = defaultdict(list)
    for index in indices:
        groups[labels[index]].append(index)
    return groups


def _only(builds: Set[_Build | None]) -> _Build | None:
    return next(iter(builds)) if len(builds) == 1 else None


def _witnessed(exact: _Exact, series: Series, point: Values, terms: Array) -> _Build | None:
    """The build at `point`, if the series is right there."""
    try:
        node = exact.anew(point)
    except DesignError:
        return None
    return node.build if series.gives(node.fields, terms) else None


def _peaks(series: Fields, terms: Array) -> Array:
    """(figure, point): the fields of `Peaks`, the energy swing, and the highest mount load."""

    def curves(name: str) -> Array:
        return np.asarray(series[name].reshape(-1, len(terms.T)) @ terms.T).reshape(*series[name].shape[:-1], -1)

    peaks = peaks_of(curves("force"), curves("moment"), curves("torque"), curves("bearings"))
    return np.vstack([peaks, swing(curves("work")), peak_of_squares((curves("mounts") ** 2).sum(axis=2)).max(axis=0)])


def _thinned(series: Fields, nodes: Sequence[_Node]) -> Fields:
    """Every other angle of the curves, if they hold no gas and that changes no node's peaks."""

    def halved(fields: Fields) -> Fields:
        return {name: value[::2] if name in _CURVES else value for name, value in fields.items()}

    if nodes[0].loads.fired:
        return series
    at_nodes = {name: np.stack([node.fields[name] for node in nodes], axis=-1) for name in _CURVES}
    wanted, found = (_peaks(fields, np.eye(len(nodes))) for fields in (at_nodes, halved(at_nodes)))
    same = abs(found - wanted).max() < _SAME_PEAK * wanted.max()
    return {name: value.copy() for name, value in halved(series).items()} if same else series


def _candidates(
    nodes: Sequence[_Node], series: Series, points: Sequence[Values], terms: Array, builds: Sequence[_Build | None]
) -> list[Candidate | None]:
    """`terms` is (point, term)."""
    fields = _thinned(series.coefficients, nodes)
    at_once = max(_VALUES_AT_ONCE // fields["bearings"][..., 0].size, 1)
    rows_of_curves = series.by_rows({name: fields[name] for name in _CURVES}, points, terms)
    *peaks, energy, mount = np.hstack(
        [_peaks(curves, row[at : at + at_once]) for curves, row in rows_of_curves for at in range(0, len(row), at_once)]
    )
    speed, torque, (size, along) = (fields[name] @ terms.T for name in ("speed", "mean_torque", "factor"))
    factor = along / np.where(size > 0, size, 1)
    weights = abs(as_complex(np.tensordot(terms, fields["weights"], (1, 2))))

    limited = np.column_stack([getattr(Peaks(*peaks), name) for name in LIMITED])
    allowed = np.array([allowed_peaks(node.plan.train) for node in nodes])
    doubt = _DOUBT * limited.max()
    passes, fails = limited < allowed.min(axis=0) - doubt, limited > allowed.max(axis=0) + doubt
    # A weight that all but vanishes may be left out at that point, with its shaft.
    lightest = 1e3 * max(least_unbalance(node.plan.train) for node in nodes)
    certain = (passes.all(axis=1) | fails.any(axis=1)) & (weights > lightest).all(axis=1)

    like, loads = nodes[0].plan, nodes[0].loads
    rows = zip(
        map(Peaks, *(column.tolist() for column in peaks)),
        (factor.round(12) + 0.0).tolist(),
        *(column.tolist() for column in (weights.sum(axis=1), torque, torque * speed, energy)),
        mount.tolist() if like.train.mount_points else [None] * len(terms),
        passes.all(axis=1).tolist(),
        strict=True,
    )
    same = like.design.name, len(like.train.shafts), loads.fired, loads.gas_estimated
    made = partial(Candidate, *same, compressor=loads.compressor)
    return [
        made(build.notes, found, fitted if build.has_factor else None, *rest) if build and sure else None
        for (found, fitted, *rest), build, sure in zip(rows, builds, certain.tolist(), strict=True)
    ]
