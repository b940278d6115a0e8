"""The pressure at an engine's speed: the one input that both calculations read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from cranktrain.design.gas.compressor import stage_of
from cranktrain.design.gas.curve import HIGHEST_PEAK, Curve, Described, joined
from cranktrain.design.gas.entries import entries_of
from cranktrain.design.gas.estimate import estimated_cycle, motored_cycle
from cranktrain.design.gas.misfire import without_combustion
from cranktrain.design.gas.table import Gas
from cranktrain.design.gas.true_travel import on_true_travel
from cranktrain.design.linkage import rod_ratio_of
from cranktrain.design.quantities import brief
from cranktrain.design.train import Slider, Train
from cranktrain.design.units import PRESSURE, SPEED
from cranktrain.errors import DesignError
from cranktrain.signals import Array


@dataclass(frozen=True)
class _Blend:
    """Gauge pressure in Pa as a function of radians after firing TDC: a weighted sum of cycles."""

    terms: tuple[tuple[float, Curve], ...] = ()

    def __call__(self, after_tdc: Array) -> Array:
        return sum((share * curve(after_tdc) for share, curve in self.terms), np.zeros_like(after_tdc))

    @cached_property
    def peak(self) -> float:
        return float(abs(self(np.radians(np.arange(0, 720, 0.1)))).max()) if self.terms else 0.0


@dataclass(frozen=True)
class Pressure:
    """The gauge pressure in each cylinder, in Pa."""

    cycles: Mapping[int, _Blend] = field(default_factory=dict)
    """By cylinder number. Cylinders that are alike share one."""
    estimated: bool = False
    notes: tuple[str, ...] = ()
    in_doubt: tuple[str, ...] = ()
    """The names of the traces whose note names a flaw or a guess."""

    def of(self, cylinder: Slider) -> _Blend:
        return self.cycles.get(cylinder.number, _Blend())

    def at(self, cylinder: Slider, angle: Array) -> Array:
        """At each crank `angle`."""
        return self.of(cylinder)(angle - cylinder.fires)

    def __call__(self, after_tdc: Array) -> Array:
        """The one cycle of an engine whose cylinders are alike."""
        (cycle,) = set(self.cycles.values()) or {_Blend()}
        return cycle(after_tdc)

    @property
    def peak(self) -> float:
        return max((cycle.peak for cycle in self.cycles.values()), default=0.0)


@dataclass(frozen=True, order=True)
class _Source:
    """One cycle that [[gas]] gives."""

    speed: float
    entry: int
    column: int
    """Its place among the speeds of that entry."""


def pressure_of(train: Train) -> Pressure:
    """Zero if the engine is not fired."""
    if not train.gas:
        return Pressure()
    cycles: dict[int, _Blend] = {}
    notes: list[str] = []
    in_doubt: list[str] = []
    estimated, groups = False, _groups(train)
    for entries, cylinders in groups:
        if not entries:
            cycles |= {c.number: _Blend() for c in cylinders}
            notes.append(f"{_named(cylinders)}: no [[gas]] entry gives a pressure, so there is none.")
            continue
        shares = _shares(train, entries)
        read = {source: _curve(train, source, cylinders, _rod_ratio(cylinders[0])) for source in shares}
        own = [each.note for each in read.values()]
        in_doubt += [file.name for source in read if read[source].in_doubt and (file := train.gas[source.entry].file)]
        if len(shares) == 2:
            speeds = " and ".join(brief(source.speed, SPEED) for source in shares)
            own.append(f"The gas pressure is interpolated between {speeds}.")
        notes += [f"{_named(cylinders)}: {note}" if len(groups) > 1 else note for note in own]
        estimated |= any(train.gas[source.entry].file is None for source in shares)
        cycles |= _cycles(train, shares, cylinders)
        if dead := [c for c in cylinders if c.number in (train.design.misfire or ())]:
            notes.append(
                f"{_named(dead)} misfire{'s' * (len(dead) == 1)}, and the compression alone peaks at "
                f"{cycles[dead[0].number].peak / 1e5:.3g} bar gauge."
            )
    return Pressure(cycles, estimated, tuple(notes), tuple(in_doubt))


def _cycles(train: Train, shares: Mapping[_Source, float], cylinders: Sequence[Slider]) -> dict[int, _Blend]:
    """By cylinder number. An estimate is made for each plain rod, and a trace is read with the first cylinder's."""
    curves: dict[tuple[_Source, float], Curve] = {}
    alike: dict[_Blend, _Blend] = {}
    found = {}
    for c in cylinders:
        terms = []
        for source, share in shares.items():
            gas, dead = train.gas[source.entry], c.number in (train.design.misfire or ())
            rod_ratio = _rod_ratio(cylinders[0] if gas.file or c.link else c)
            if (source, rod_ratio) not in curves:
                curves[source, rod_ratio] = _curve(train, source, cylinders, rod_ratio).curve
            curve = curves[source, rod_ratio]
            if dead:
                curve = _motored(gas, curve, 180 * train.strokes, rod_ratio)
            # A link's piston rises and falls unevenly, so an estimate by angle would have its compression do work.
            if dead or gas.delivery_pressure is not None or (c.link and not gas.file):
                curve = on_true_travel(curve, rod_ratio, c)
            terms.append((share, curve))
        blend = _Blend(tuple(terms))
        found[c.number] = alike.setdefault(blend, blend)
    return found


def _rod_ratio(cylinder: Slider) -> float:
    return rod_ratio_of(cylinder.linkage)


def _groups(train: Train) -> list[tuple[tuple[int, ...], list[Slider]]]:
    """Entries of [[gas]], with the cylinders that share one cycle from them. A compressor's follows its own rod."""
    found: dict[tuple[tuple[int, ...], float], list[Slider]] = {}
    for c in train.cylinders:
        entries = entries_of(train.gas, c.number)
        is_stage = any(train.gas[entry].delivery_pressure is not None for entry in entries)
        found.setdefault((entries, is_stage * _rod_ratio(c)), []).append(c)
    return [(entries, cylinders) for (entries, _), cylinders in found.items()]


def _named(cylinders: Sequence[Slider]) -> str:
    return f"Cylinder{'s' * (len(cylinders) > 1)} {', '.join(str(c.number) for c in cylinders)}"


def gas_speeds(train: Train) -> list[float]:
    """The rising speeds in rad/s at which [[gas]] gives a cycle. Empty where one cycle holds at every speed.

    Where cylinders differ, these lie within the range that all of them cover.
    """
    lists = [found for entries, _ in _groups(train) if (found := [each.speed for each in _sources(train, entries)])]
    low, high = max((each[0] for each in lists), default=0), min((each[-1] for each in lists), default=0)
    return sorted({speed for each in lists for speed in each if low <= speed <= high})


def pressures_over(train: Train, ends: tuple[float, float]) -> list[Pressure]:
    """At both `ends` of a range of speeds, and at each speed between them that has a cycle of its own."""
    between = (speed for speed in gas_speeds(train) if ends[0] < speed < ends[1])
    return [pressure_of(replace(train, speed=speed)) for speed in dict.fromkeys((ends[0], *between, ends[1]))]


def gas_shares(train: Train, known: Sequence[float], speeds: Array) -> dict[float, Array]:
    """For each of the `known` `gas_speeds` that bears on `speeds`, the weight of its cycle at each of them."""
    if not train.gas:
        return {}
    for end in (float(speeds.min()), float(speeds.max())):
        if known and not known[0] <= end <= known[-1]:
            pressure_of(replace(train, speed=end))  # It words the refusal.
    known = known or [train.speed]
    shares = {speed: np.interp(speeds, known, row) for speed, row in zip(known, np.eye(len(known)), strict=True)}
    return {speed: share for speed, share in shares.items() if share.any()}


def _speeds_of(train: Train, entry: int) -> list[float | None]:
    gas = train.gas[entry]
    if gas.speed or not gas.file:
        return [gas.speed]
    from cranktrain.design.gas.measured import cycles_in

    return [cycle.speed for cycle in cycles_in(train, entry)]


def _sources(train: Train, entries: Sequence[int]) -> list[_Source]:
    found = []
    for entry in entries:
        speeds = _speeds_of(train, entry)
        if None in speeds and len(entries) > 1:
            raise DesignError(f"gas[{entry + 1}].speed", "is missing. Among several entries, each needs its speed.")
        found += [_Source(speed, entry, column) for column, speed in enumerate(speeds) if speed]
    found.sort()
    for one, other in pairwise(found):
        if other.speed - one.speed < 1e-9 * one.speed and not (
            train.gas[one.entry].speed and train.gas[other.entry].speed
        ):
            raise DesignError(
                f"gas[{other.entry + 1}]",
                f"gives a cycle at {brief(one.speed, SPEED)}, and so does gas[{one.entry + 1}]. Remove one of the two.",
            )
    return found


def _shares(train: Train, entries: Sequence[int]) -> dict[_Source, float]:
    """The weight of each cycle at the engine's speed."""
    known = _sources(train, entries) or [_Source(train.speed, entries[0], 0)]
    for source in known:
        if abs(source.speed - train.speed) <= 1e-6 * source.speed:
            return {source: 1.0}
    slower = sum(source.speed < train.speed for source in known)
    if not 0 < slower < len(known):
        covered = " to ".join(dict.fromkeys(brief(known[end].speed, SPEED) for end in (0, -1)))
        mend = (
            "Add a trace, or leave out the speed of a lone trace to use it at every speed."
            if all(train.gas[entry].speed for entry in entries)
            else "Choose a speed in that range, or set pressure_column to use one column at every speed."
        )
        raise DesignError(
            "speed",
            f"is {brief(train.speed, SPEED)}, but [[gas]] covers only {covered}, "
            f"and pressure is not extrapolated. {mend}",
        )
    below, above = known[slower - 1 : slower + 1]
    share = (train.speed - below.speed) / (above.speed - below.speed)
    return {below: 1 - share, above: share}


def _curve(train: Train, source: _Source, cylinders: Sequence[Slider], rod_ratio: float) -> Described:
    gas, cycle = train.gas[source.entry], 180 * train.strokes
    if gas.delivery_pressure is not None:
        stage = stage_of(gas, rod_ratio, f"gas[{source.entry + 1}]")
        return Described(stage, stage.note)
    if gas.file is None:
        return _estimate(gas, cycle, rod_ratio, f"gas[{source.entry + 1}]")
    from cranktrain.design.gas.measured import measured_curve

    return measured_curve(train, source.entry, source.column, cylinders, rod_ratio)


@lru_cache(maxsize=128)
def _estimate(gas: Gas, cycle: int, rod_ratio: float, key: str) -> Described:
    assert gas.compression_ratio and gas.peak_pressure
    note = (
        f"The gas pressure is an estimate, from a compression ratio of {gas.compression_ratio:g} "
        f"and a peak of {brief(gas.peak_pressure, PRESSURE)}."
    )
    if gas.peak_pressure > HIGHEST_PEAK:
        note += f" No engine peaks so high. Check the unit of {key}.peak_pressure."
    samples = estimated_cycle(gas.compression_ratio, gas.peak_pressure, rod_ratio, cycle, key)
    return Described(joined(*samples, cycle), note)


@lru_cache(maxsize=128)
def _motored(gas: Gas, fired: Curve, cycle: int, rod_ratio: float) -> Curve:
    if gas.compression_ratio:
        return joined(*motored_cycle(gas.compression_ratio, rod_ratio, cycle), cycle)
    return joined(*without_combustion(fired, cycle, rod_ratio), cycle)
