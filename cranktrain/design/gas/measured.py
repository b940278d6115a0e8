"""From the file that a `[[gas]]` entry names to a curve. The readers load only with this module."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from cranktrain.design.gas.curve import Described, joined
from cranktrain.design.gas.exchange import with_exchange
from cranktrain.design.gas.gaps import from_tdc
from cranktrain.design.gas.rows import TooLarge, TraceFault
from cranktrain.design.gas.table import Gas
from cranktrain.design.gas.timing import tdc_shift
from cranktrain.design.gas.trace import Cycle, mean_cycles
from cranktrain.design.gas.volume import swept_share
from cranktrain.design.gas.workbook import unsaved_formula
from cranktrain.design.gas.zero import is_absolute
from cranktrain.design.quantities import brief
from cranktrain.design.train import Slider, Train
from cranktrain.design.units import ATMOSPHERE, SPEED
from cranktrain.errors import DesignError
from cranktrain.signals import Array

_UNLIKE = 0.15
"""Of the mean cycle's range: one that peaks so much higher is worth a note."""
_LATE = 35
_LOWEST = (-0.97e5, 5e5)
"""In Pa gauge: between these lies any engine's intake, throttled or boosted."""


def measured_curve(train: Train, entry: int, column: int, cylinders: Sequence[Slider], rod_ratio: float) -> Described:
    """That of one `column` among the speeds in `train.gas[entry]`."""
    file, cycle = train.gas[entry].file, 180 * train.strokes
    assert file
    cycles = cycles_in(train, entry)
    trace = cycles[column]
    judged, compressor = trace.absolute, train.design.is_compressor
    if judged is None and compressor:  # Its valves open too early for the compression's shape to tell.
        judged = False if trace.pressure.min() <= 0 else None
    elif judged is None:
        judged = is_absolute(cycles, cycle, rod_ratio)
    shift = 0.0 if compressor else tdc_shift(trace, cycle, round(rod_ratio, 1))  # A sweep's rods share it.
    curve, note, in_doubt = _measured(trace, cycle, bool(judged), compressor, shift)
    if judged is None:
        note += _doubt(cylinders, trace)
    return Described(curve, f"{file.name}: {_worded(train, note)}", in_doubt or judged is None)


def cycles_in(train: Train, entry: int) -> tuple[Cycle, ...]:
    gas = train.gas[entry]
    assert gas.file
    found = _read(gas, 180 * train.strokes, train.design.is_compressor)
    if isinstance(found, TraceFault):
        where = f"{gas.file.name}, line {found.line}" if found.line else gas.file.name
        raise DesignError(f"gas[{entry + 1}].file", f"{where}: {_worded(train, str(found))}")
    return found


def _worded(train: Train, text: str) -> str:
    return text.replace("firing TDC", "TDC") if train.design.is_compressor else text


@lru_cache(maxsize=128)
def _read(gas: Gas, cycle: int, compressor: bool) -> tuple[Cycle, ...] | TraceFault:
    """A fault is returned, not raised, so that it is remembered too."""
    assert gas.file
    try:
        return mean_cycles(gas.file.data, gas, cycle, compressor)
    except TraceFault as fault:
        cause = str(fault)
        if not isinstance(fault, TooLarge) and (cell := unsaved_formula(gas.file.data)):
            cause += f" First, open and save it in a spreadsheet program: the formula in {cell} has no saved value."
        return TraceFault(fault.line, cause)


def _doubt(cylinders: Sequence[Slider], trace: Cycle) -> str:
    largest = max(cylinders, key=lambda c: c.displacement)
    force, work = ATMOSPHERE * max(c.piston_area for c in cylinders), ATMOSPHERE * largest.displacement
    return (
        " The trace does not show whether it is gauge or absolute. As absolute it would be 1.013 bar lower: "
        f"{force:.0f} N less on each piston, and up to {work:.3g} J more or less in one cylinder's "
        f"energy swing{', at the same mean torque' * (not trace.lacks_exchange)}. Set absolute = true or false."
    )


@lru_cache(maxsize=128)
def _measured(trace: Cycle, cycle: int, absolute: bool, compressor: bool, shift: float) -> Described:
    by_shape = absolute and trace.absolute is None
    angle, pressure = trace.angle, trace.pressure - ATMOSPHERE * by_shape
    at_peak = from_tdc(angle, cycle)[pressure.argmax()]
    note = f"read {trace.name} as {'absolute' if absolute else 'gauge'} pressure"
    note += f" at {brief(trace.speed, SPEED)}" if trace.speed else ""
    note += f", {trace.averaged} cycles averaged" * (trace.averaged > 1)
    note += f". It peaks at {pressure.max() / 1e5:.4g} bar gauge, {at_peak:.3g} deg after firing TDC."
    doubts = [
        *_unlike_notes(trace, pressure),
        *_timing_notes(angle, pressure, cycle, compressor),
        *_shift_notes(shift),
        *trace.notes,
        *_zero_notes(angle, pressure, compressor),
    ]
    note = " ".join([note, *doubts])
    if trace.by_turns:
        note += " Its angle starts again at every turn, so the turn with the compression is taken as the firing one."
    if by_shape:
        note += " The shape of its compression shows that it is absolute. If it is not, set absolute = false."
    if trace.lacks_exchange:
        angle, pressure, filled = with_exchange(angle, pressure, cycle)
        note += f" {filled}"
    return Described(joined(angle, pressure, cycle), note, bool(doubts))


def _unlike_notes(trace: Cycle, pressure: Array) -> Iterator[str]:
    if trace.above_mean > _UNLIKE * np.ptp(pressure):
        yield (
            f"One of the cycles peaks at {(pressure.max() + trace.above_mean) / 1e5:.4g} bar, but the loads are those "
            "of the average. Check that all are of one speed and load."
        )


def _timing_notes(angle: Array, pressure: Array, cycle: int, compressor: bool) -> Iterator[str]:
    at_peak, work = from_tdc(angle, cycle)[pressure.argmax()], _work(angle, pressure, cycle)
    if compressor:
        if work > 0:
            yield "As read, it delivers work, which no compressor does. Check where TDC lies, and how angles count."
        return
    if at_peak < -3 and pressure.any():
        yield "That is early: check firing_tdc, and that the angles rise with time."
    if at_peak < 0 and work < (0 if at_peak < -3 else -0.08 * np.ptp(pressure)):
        yield (
            "As read, it does negative work and peaks before TDC. If the engine was firing, the trace is mirrored "
            'or firing_tdc is wrong: angles count backwards under a header like "deg BTDC", and only there.'
        )
    if at_peak > _LATE and np.ptp(pressure):
        yield "That is late: check firing_tdc."


def _shift_notes(shift: float) -> Iterator[str]:
    if shift:
        yield (
            f"The shape of its compression puts TDC about {abs(shift):.0f} deg {'later' if shift > 0 else 'earlier'} "
            "than it is taken, and each degree changes the torque by a few per cent. Check firing_tdc."
        )


def _zero_notes(angle: Array, pressure: Array, compressor: bool) -> list[str]:
    """A piezo sensor measures only changes, so its trace may lie at any height."""
    _, group, count = np.unique(angle // 20, return_inverse=True, return_counts=True)
    low = float(np.quantile((np.bincount(group, pressure) / count)[group], 0.15))
    if low < (-ATMOSPHERE if compressor else _LOWEST[0]):
        return [
            f"It falls to {low / 1e5:.3g} bar gauge, which no cylinder does. Check the sensor's zero, and absolute: "
            "the true pressures and peak loads are higher."
        ]
    if low > _LOWEST[1] and not compressor and np.ptp(pressure):
        return [f"It stays above {low / 1e5:.3g} bar gauge. Unless that is the boost, check the sensor's zero."]
    return []


def _work(angle: Array, pressure: Array, cycle: int) -> float:
    """The mean effective pressure in Pa of compression and expansion, with a usual rod: enough to show its sign."""
    closed = np.linspace(-180, 180, 721)
    return float(np.trapezoid(np.interp(closed, angle, pressure, period=cycle), swept_share(closed, 3.3)))
