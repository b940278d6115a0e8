"""One design with some of its values varied."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product

from cranktrain.analytic.balancing.changes import changed
from cranktrain.analytic.balancing.plan import plan
from cranktrain.design.design import Design, check_shared, train_of
from cranktrain.design.gas.pressure import gas_speeds
from cranktrain.errors import CranktrainError, DesignError
from cranktrain.notebook import Tabular
from cranktrain.studies.axes import Axis, Values, axis_of, check_point_count, label_of
from cranktrain.studies.candidate import LIMITED, LOADS_ALONE, RUNNING, Candidate, candidate
from cranktrain.studies.deviations import with_crank_held
from cranktrain.studies.sweep_cells import stretches
from cranktrain.studies.sweep_model import LEAST_POINTS, build_at, interpolated, is_placing, is_smooth
from cranktrain.studies.sweep_notes import without_figures
from cranktrain.studies.workers import Workers
from cranktrain.validation.analyses import unjudged
from cranktrain.validation.validate import Validation, validate_design

_POINTS_PER_JOB, _BLOCKS_PER_JOB = 250, 25
_WORTH_HALVING = 100
_NUDGE = 1e-3
_MOST_WORDINGS = 5
_OF_THE_CRANK = ("engine.stroke", "layout.", "throws", "counterweights", "crank")


@dataclass(frozen=True)
class Point:
    """One combination of values, in SI, with its result or else the reason why it is no engine."""

    values: dict[str, float]
    result: Candidate | None
    error: str | None = None


@dataclass(frozen=True)
class Sweep(Tabular):
    """`sensitivities[key][load]` is the per cent change of that peak for one per cent of the design's own value."""

    design: Design
    axes: tuple[Axis, ...]
    points: tuple[Point, ...]
    sensitivities: dict[str, dict[str, float | None]]
    notes: tuple[str, ...]
    _lacking: tuple[str, ...] = ()
    """Of the held weights, those that a drawn crank lacks."""

    @property
    def ok(self) -> bool:
        """Whether any point meets the limits."""
        return any(point.result and point.result.ok for point in self.points)

    def best(self, count: int = 1, by: str = "force") -> list[Point]:
        """The points with the least peak `by`, those within the limits first."""
        found = [(index, point.result) for index, point in enumerate(self.points) if point.result]
        running = [name for name in RUNNING if any(getattr(row, name) is not None for _, row in found)]
        if by in running:
            figures = ((not row.ok, getattr(row, by) is None, getattr(row, by) or 0, index) for index, row in found)
            return [self.points[rank[-1]] for rank in sorted(figures)[:count]]
        if by not in LIMITED:
            known = ", ".join((*LIMITED, *running))
            raise CranktrainError(f'There is no peak "{by}" to rank by. Choose from: {known}.')
        # Peaks that differ only by rounding are a tie, which the other peaks decide.
        force, moment = (max(getattr(row.peaks, name) for _, row in found) * 1e-7 for name in ("bearing", "roll"))
        grain = {"force": force, "couple": moment, "roll": moment, "bearing": force}
        order = dict.fromkeys((by, "force", "couple", "bearing", "roll"))
        ranks = [
            (not row.ok, *(round(getattr(row.peaks, name) / (grain[name] or 1)) for name in order), index)
            for index, row in found
        ]
        return [self.points[rank[-1]] for rank in sorted(ranks)[:count]]

    def design_at(self, point: Point) -> Design:
        return changed(self.design, point.values)

    def validate(self, point: Point, *, solver: str = "auto") -> Validation:
        return validate_design(self.design_at(point), solver, lacking=self._lacking)


def sweep_design(
    design: Design, vary: Mapping[str, Values], hold_weights: bool, one_at_a_time: bool, workers: Workers
) -> Sweep:
    design, lacking = _held(design, vary) if hold_weights else (design, ())
    axes = [axis_of(design, key, values) for key, values in (vary or _trace_speeds(design)).items()]
    for axis in axes:
        _check_effect(design, axis.key)
    check_point_count((sum if one_at_a_time else math.prod)(len(axis.values) for axis in axes))
    if one_at_a_time:
        combinations = [{axis.key: value} for axis in axes for value in axis.values]
    else:
        combinations = [
            dict(zip((a.key for a in axes), values, strict=True)) for values in product(*(a.values for a in axes))
        ]
    points = _all_points(design, axes, combinations, workers)
    if not any(point.result for point in points):
        raise DesignError("", f"no point of the sweep is an engine: {points[0].error}")
    speeds = next((axis.values for axis in axes if axis.key == "speed"), None)
    notes = (*_notes(design, axes, points), *unjudged(design, speeds), LOADS_ALONE)
    sensitivities = {axis.key: _sensitivities(design, axis) for axis in axes}
    return Sweep(design, tuple(axes), tuple(points), sensitivities, notes, lacking)


def _notes(design: Design, axes: Sequence[Axis], points: Sequence[Point]) -> Iterator[str]:
    """Those of the design as given, and then the others with a point that has each. A point has all of its own."""
    given = _point(design, {}).result  # None if its own speed, say, lies outside the traces.
    own = given.notes if given else ()
    yield from own
    found = [(point, point.result.notes) for point in points if point.result]
    places: dict[str, list[Point]] = defaultdict(list)
    for point, notes in found:
        for note in notes:
            places[note].append(point)
    wordings: dict[str, list[str]] = defaultdict(list)
    for note in places:
        if note not in own:
            wordings[without_figures(note)].append(note)
    for alike in wordings.values():
        many = len(alike) > _MOST_WORDINGS
        for note in alike[:1] if many else alike:
            more = sum(len(places[each]) for each in (alike if many else [note])) - 1
            others = f" and {more:,} more{', with other figures' * many}" if more else ""
            everywhere = len(places[note]) == len(found)
            yield note if everywhere else f"At {label_of(axes, places[note][0].values)}{others}: {note}"


def _held(design: Design, vary: Mapping[str, Values]) -> tuple[Design, tuple[str, ...]]:
    """`design` with its request carried out, and the keys of the weights that its drawn crank lacks."""
    for key in vary:
        if key.startswith("balance."):
            raise DesignError(key, "has no effect while the weights are held. Let them be designed anew.")
    planned = plan(design)
    held = design.replace(
        balance=planned.design.balance, counterweights=planned.design.counterweights, shafts=planned.design.shafts
    )
    # Readings follow a change of the bobweights by themselves, but not one of the crank.
    if design.measured and any(key.startswith(_OF_THE_CRANK) and "mass" not in key for key in vary):
        held = with_crank_held(held, strict=True).with_notes(
            "The residual is judged at the end bearings, and not in the planes that were read. No hole is judged."
        )
    return held.with_notes(*planned.request_notes), planned.lacking


def _check_effect(design: Design, key: str) -> None:
    check_shared(design, key)
    if key == "torsion.stiffness" and design.value_at("torsion.first_frequency"):
        raise DesignError(key, "has no effect, since it is scaled to torsion.first_frequency. Vary that.")
    weight, drawn, _ = key.replace(".mesh.", ".section.").replace(".shaft_section.", ".section.").partition(".section.")
    if drawn and not design.flywheel and (weight == "balance" or design.value_at(f"{weight}.unbalance") is not None):
        raise DesignError(key, "has no effect on the analytic loads, which follow the intended unbalance. Vary that.")


def _trace_speeds(design: Design) -> dict[str, Values]:
    speeds = gas_speeds(train_of(design))
    if len(speeds) < 2:
        raise CranktrainError(
            'Say what to vary, like "rod.length=-20%..+20%:5". Without that, [[gas]] needs several speeds.'
        )
    steps = (speeds[0] + (speeds[-1] - speeds[0]) * step / 12 for step in range(1, 12))
    between = (step for step in steps if not any(math.isclose(step, speed, rel_tol=1e-4) for speed in speeds))
    return {"speed": sorted([*speeds, *between])}


def _all_points(
    design: Design, axes: Sequence[Axis], combinations: Sequence[dict[str, float]], workers: Workers
) -> list[Point]:
    """From a series wherever one converges, and otherwise one design at a time."""
    points: dict[int, Point] = {}
    tried: list[list[int]] = []
    builds = {axis.key: cache(partial(build_at, design, axis.key)) for axis in axes}
    # Loads seldom jump where parts line up, so the stretches are cut there only if the longer ones fail.
    for by_angles in (False, True):
        groups = {axis.key: _groups(design, axis, len(combinations), builds[axis.key], by_angles) for axis in axes}
        alike = defaultdict(list)
        for index, values in enumerate(combinations):
            if index not in points:
                alike[tuple([(key, groups[key][value]) for key, value in values.items()])].append(index)
        blocks = [block for block in alike.values() if len(block) >= LEAST_POINTS and block not in tried]
        tried = blocks
        jobs = [[combinations[index] for index in block] for block in blocks]
        for block, found in zip(blocks, workers.map(partial(interpolated, design), jobs, _BLOCKS_PER_JOB), strict=True):
            points |= {index: Point(combinations[index], row) for index, row in zip(block, found, strict=True) if row}
        if len(combinations) - len(points) < _WORTH_HALVING:
            break
    rest = [index for index in range(len(combinations)) if index not in points]
    points |= zip(
        rest,
        workers.map(partial(_point, design), [combinations[index] for index in rest], _POINTS_PER_JOB),
        strict=True,
    )
    return [points[index] for index in range(len(combinations))]


def _groups(
    design: Design, axis: Axis, count: int, build: Callable[[float], tuple[Hashable, Hashable]], by_angles: bool
) -> dict[float, int]:
    """A number for each value, which those share that one series may span in a sweep of `count` points."""
    if is_smooth(design, axis):
        return dict.fromkeys(axis.values, 0)
    if count >= _WORTH_HALVING and is_placing(design, axis):
        return stretches(axis, build if by_angles else lambda value: build(value)[0])
    return {value: index for index, value in enumerate(axis.values)}


def _point(design: Design, values: dict[str, float]) -> Point:
    try:
        return Point(values, candidate(changed(design, values), design.name))
    except DesignError as error:
        return Point(values, None, str(error))


def _sensitivities(design: Design, axis: Axis) -> dict[str, float | None]:
    """None where the design's own value or the peak is zero, so that a percentage has no meaning."""
    result: dict[str, float | None] = dict.fromkeys(LIMITED)
    if isinstance(axis.base, float) and axis.base:
        nudges = (-_NUDGE, 0, _NUDGE)
        points = [_point(design, {axis.key: type(axis.base)(axis.base * (1 + nudge))}) for nudge in nudges]
        found = [(nudge, point.result.peaks) for nudge, point in zip(nudges, points, strict=True) if point.result]
        for name in LIMITED if len(found) > 1 else ():
            (start, low), (end, high) = ((nudge, getattr(peaks, name)) for nudge, peaks in (found[0], found[-1]))
            if min(low, high) > 1e-9 * train_of(design).inertia_force:
                result[name] = math.log(high / low) / math.log((1 + end) / (1 + start))
    return result
