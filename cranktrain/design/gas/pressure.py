"""The pressure at an engine's speed: the one input that both calculations read."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cranktrain.design.gas.estimate import estimated_cycle
from cranktrain.design.gas.rows import TraceFault, unsaved_formula
from cranktrain.design.gas.trace import mean_cycle
from cranktrain.design.quantities import brief
from cranktrain.design.requests import Gas
from cranktrain.design.train import Train
from cranktrain.design.units import PRESSURE, SPEED
from cranktrain.errors import DesignError
from cranktrain.signals import Array


@dataclass(frozen=True)
class Pressure:
    """Gauge pressure in Pa as a function of radians after firing TDC: a weighted sum of cycles."""

    terms: tuple[tuple[float, Callable[[Array], Array]], ...] = ()
    estimated: bool = False
    notes: tuple[str, ...] = ()

    def __call__(self, after_tdc: Array) -> Array:
        return sum((share * curve(after_tdc) for share, curve in self.terms), np.zeros_like(after_tdc))

    @property
    def peak(self) -> float:
        return float(abs(self(np.radians(np.arange(0, 720, 0.1)))).max()) if self.terms else 0.0


def pressure_of(train: Train) -> Pressure:
    """Zero if the engine is not fired."""
    if not train.gas:
        return Pressure()
    shares = _shares(train)
    rod_ratio = train.cylinders[0].rod_length / train.crank_radius
    curves = [
        _curve(train.gas[index], 180 * train.strokes, 0.0 if train.gas[index].file else rod_ratio, f"gas[{index + 1}]")
        for index in shares
    ]
    used = [train.gas[index] for index in shares]
    notes = [f"{gas.file.name}: {note}" if gas.file else note for gas, (_, note) in zip(used, curves, strict=True)]
    if len(used) == 2:
        speeds = " and ".join(brief(gas.speed or 0, SPEED) for gas in used)
        notes.append(f"The gas pressure is interpolated between {speeds}.")
    terms = tuple(zip(shares.values(), (curve for curve, _ in curves), strict=True))
    return Pressure(terms, any(gas.file is None for gas in used), tuple(notes))


def force_scale(train: Train) -> float:
    """What differences in force are measured against. For moments it is this times the stroke."""
    return max(train.inertia_force, pressure_of(train).peak * train.piston_area)


def _shares(train: Train) -> dict[int, float]:
    """The weight of each entry of `train.gas` at the engine's speed."""
    known = sorted((gas.speed or train.speed, index) for index, gas in enumerate(train.gas))
    for speed, index in known:
        if abs(speed - train.speed) <= 1e-6 * speed:
            return {index: 1.0}
    slower = [entry for entry in known if entry[0] < train.speed]
    if not 0 < len(slower) < len(known):
        covered = " to ".join(dict.fromkeys(brief(known[end][0], SPEED) for end in (0, -1)))
        raise DesignError(
            "speed",
            f"is {brief(train.speed, SPEED)}, but [[gas]] covers only {covered}, and pressure is not extrapolated. "
            "Add a trace, or leave out the speed of a lone trace to use it at every speed.",
        )
    (low, below), (high, above) = known[len(slower) - 1 : len(slower) + 1]
    share = (train.speed - low) / (high - low)
    return {below: 1 - share, above: share}


@lru_cache(maxsize=16)
def _curve(gas: Gas, cycle: int, rod_ratio: float, key: str) -> tuple[Callable[[Array], Array], str]:
    """The pressure after firing TDC, and a note on where it comes from."""
    from scipy.interpolate import Akima1DInterpolator

    if gas.file is None:
        assert gas.compression_ratio and gas.peak_pressure
        angle, pressure = estimated_cycle(gas.compression_ratio, gas.peak_pressure, rod_ratio, cycle, key)
        note = (
            f"The gas pressure is an estimate, from a compression ratio of {gas.compression_ratio:g} "
            f"and a peak of {brief(gas.peak_pressure, PRESSURE)}."
        )
    else:
        try:
            angle, pressure, note = mean_cycle(gas.file.data, gas, cycle)
        except TraceFault as fault:
            where = f"{gas.file.name}, line {fault.line}" if fault.line else gas.file.name
            cause = str(fault)
            if cell := unsaved_formula(gas.file.data):
                cause += f" First, open and save it in a spreadsheet program: the formula in {cell} has no saved value."
            raise DesignError(f"{key}.file", f"{where}: {cause}") from None
    # Akima's curve follows a smooth peak, yet does not ring beside a step.
    closed = np.concatenate([angle[-3:] - cycle, angle, angle[:4] + cycle])
    spline = Akima1DInterpolator(closed, np.concatenate([pressure[-3:], pressure, pressure[:4]]), method="makima")
    return lambda after_tdc: np.asarray(spline((np.degrees(after_tdc) - angle[0]) % cycle + angle[0])), note
