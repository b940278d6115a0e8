"""One design with some of its values varied."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from cranktrain.analytic.balancing import plan
from cranktrain.design.design import Design, check_shared, train_of
from cranktrain.errors import CranktrainError, DesignError
from cranktrain.validation.axes import MOST_POINTS, Axis, Values, axis_of
from cranktrain.validation.candidate import Candidate, candidate, notes_on
from cranktrain.validation.sweep_model import LEAST_POINTS, interpolated, is_smooth
from cranktrain.validation.verdicts import LIMITED
from cranktrain.validation.workers import Workers

_POINTS_PER_JOB, _BLOCKS_PER_JOB = 250, 25
_NUDGE = 1e-3


@dataclass(frozen=True)
class Point:
    """One combination of values, in SI, with its result or else the reason why it is no engine."""

    values: dict[str, float]
    result: Candidate | None
    error: str | None = None


@dataclass(frozen=True)
class Sweep:
    """`sensitivities[key][load]` is the per cent change of that peak for one per cent of the design's own value."""

    design: Design
    axes: tuple[Axis, ...]
    points: tuple[Point, ...]
    sensitivities: dict[str, dict[str, float | None]]
    notes: tuple[str, ...]

    @property
    def ok(self) -> bool:
        """Whether any point meets the limits."""
        return any(point.result and point.result.ok for point in self.points)

    def best(self, count: int = 1, by: str = "force") -> list[Point]:
        """The points with the least peak `by`, those within the limits first."""
        if by not in LIMITED:
            raise CranktrainError(f'There is no peak "{by}" to rank by. Choose from: {", ".join(LIMITED)}.')
        found = [(index, point.result) for index, point in enumerate(self.points) if point.result]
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
        return self.design.replace(point.values)


def sweep_design(
    design: Design, vary: Mapping[str, Values], hold_weights: bool, one_at_a_time: bool, workers: Workers
) -> Sweep:
    if hold_weights:
        design = _held(design, vary)
    axes = [axis_of(design, key, values) for key, values in (vary or _trace_speeds(design)).items()]
    for axis in axes:
        _check_effect(design, axis.key)
    count = (sum if one_at_a_time else math.prod)(len(axis.values) for axis in axes)
    if count > MOST_POINTS:
        raise CranktrainError(f"The sweep has {count:,} points, past the limit of {MOST_POINTS:,}. Use fewer values.")
    if one_at_a_time:
        combinations = [{axis.key: value} for axis in axes for value in axis.values]
    else:
        combinations = [
            dict(zip((a.key for a in axes), values, strict=True)) for values in product(*(a.values for a in axes))
        ]
    points = _all_points(design, axes, combinations, workers)
    first = next((point for point in points if point.result), None)
    if first is None:
        raise DesignError("", f"no point of the sweep is an engine: {points[0].error}")
    try:
        notes = notes_on(design)
    except DesignError:  # Its own speed, say, lies outside the traces.
        notes = notes_on(design.replace(first.values))
    if any(gas.file for gas in design.gas) and any(point.result and point.result.gas_estimated for point in points):
        notes += ("At some speeds the gas pressure is an estimate.",)
    return Sweep(design, tuple(axes), tuple(points), {axis.key: _sensitivities(design, axis) for axis in axes}, notes)


def _held(design: Design, vary: Mapping[str, Values]) -> Design:
    for key in vary:
        if key.startswith("balance."):
            raise DesignError(key, "has no effect while the weights are held. Let them be designed anew.")
    train = plan(design).train
    return design.replace(balance=None, counterweights=train.counterweights, shafts=train.shafts)


def _check_effect(design: Design, key: str) -> None:
    check_shared(design, key)
    weight, drawn, _ = key.replace(".mesh.", ".section.").replace(".shaft_section.", ".section.").partition(".section.")
    if drawn and (weight == "balance" or design.value_at(f"{weight}.unbalance") is not None):
        raise DesignError(key, "has no effect on the analytic loads, which follow the intended unbalance. Vary that.")


def _trace_speeds(design: Design) -> dict[str, Values]:
    speeds = sorted(gas.speed for gas in design.gas if gas.speed)
    if len(speeds) < 2:
        raise CranktrainError(
            'Say what to vary, like "rod.length=-20%..+20%:5". Without that, [[gas]] needs several speeds.'
        )
    return {"speed": sorted({*speeds, *(speeds[0] + (speeds[-1] - speeds[0]) * step / 12 for step in range(1, 12))})}


def _all_points(
    design: Design, axes: Sequence[Axis], combinations: Sequence[dict[str, float]], workers: Workers
) -> list[Point]:
    """From a series wherever one converges, and otherwise one design at a time."""
    smooth = {axis.key for axis in axes if is_smooth(axis)}
    alike = defaultdict(list)
    for index, values in enumerate(combinations):
        alike[tuple([key if key in smooth else (key, value) for key, value in values.items()])].append(index)
    blocks = [block for block in alike.values() if len(block) >= LEAST_POINTS]
    jobs = [[combinations[index] for index in block] for block in blocks]
    points: dict[int, Point] = {}
    for block, found in zip(blocks, workers.map(partial(interpolated, design), jobs, _BLOCKS_PER_JOB), strict=True):
        points |= {index: Point(combinations[index], result) for index, result in zip(block, found or (), strict=False)}
    rest = [index for index in range(len(combinations)) if index not in points]
    points |= zip(
        rest,
        workers.map(partial(_point, design), [combinations[index] for index in rest], _POINTS_PER_JOB),
        strict=True,
    )
    return [points[index] for index in range(len(combinations))]


def _point(design: Design, values: dict[str, float]) -> Point:
    try:
        return Point(values, candidate(design.replace(values), design.name))
    except DesignError as error:
        return Point(values, None, str(error))


def _sensitivities(design: Design, axis: Axis) -> dict[str, float | None]:
    """None where the design's own value or the peak is zero, so that a percentage has no meaning."""
    result: dict[str, float | None] = dict.fromkeys(LIMITED)
    if isinstance(axis.base, float) and axis.base:
        nudges = (-_NUDGE, 0, _NUDGE)
        points = [_point(design, {axis.key: axis.base * (1 + nudge)}) for nudge in nudges]
        found = [(nudge, point.result.peaks) for nudge, point in zip(nudges, points, strict=True) if point.result]
        for name in LIMITED if len(found) > 1 else ():
            (start, low), (end, high) = ((nudge, getattr(peaks, name)) for nudge, peaks in (found[0], found[-1]))
            if min(low, high) > 1e-9 * train_of(design).inertia_force:
                result[name] = math.log(high / low) / math.log((1 + end) / (1 + start))
    return result
