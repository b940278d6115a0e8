"""Runs at several step sizes, extrapolated to a step of zero, and refined until they can be trusted."""

import math
from dataclasses import replace

import numpy as np

from cranktrain.design.train import Train
from cranktrain.errors import SolverError
from cranktrain.model_builder.engine import Engine
from cranktrain.model_builder.mechanism import TURN
from cranktrain.multibody.reactions import loads_of, one_period, watched
from cranktrain.multibody.solver import Record, Solver
from cranktrain.results.loads import Loads
from cranktrain.results.side import SAMPLES_PER_TURN, SolverInfo, compared, differences
from cranktrain.signals import Array, resampled

LEVELS = 5
"""The runs take 1, 2, … this many times the finest step."""
_MOST_STEPS_PER_TURN = 5760
_FLOOR = 1e-8
"""Of the largest load: what Newton's tolerance and the solids' facets leave in every run alike."""
_NOISE_ORDER = 100
_NOISE_GAIN = 6
"""Rounding puts up to this many times as much into the result as it shows above `_NOISE_ORDER` in the estimate."""


def simulate_mechanism(train: Train, mechanism: Engine, solver: Solver, accuracy: float) -> Loads:
    """The best loads found. Their `solver.error_estimate` exceeds `accuracy` only if refining stopped helping."""
    fastest = max(abs(drive.speed) for drive in mechanism.drives) / mechanism.speed
    # Gas pressure is not smooth enough to interpolate, so a fired engine is stepped through every degree.
    per_turn = SAMPLES_PER_TURN // (1 if mechanism.thrusts else 2)
    while per_turn < 89 * fastest:
        per_turn *= 2
    ladder = _Ladder(train, mechanism, solver)
    best: Loads | None = None
    error = math.inf
    while per_turn <= _MOST_STEPS_PER_TURN and error > accuracy:
        try:
            loads, estimate = ladder.extrapolated(per_turn)
        except SolverError as fault:
            if best is None and 2 * per_turn > _MOST_STEPS_PER_TURN:
                raise SolverError(
                    f"{fault} Check for a rod that can barely turn, or values of very unlike size."
                ) from None
        else:
            stalled = error / 2 < estimate < 1e-5
            if estimate < error:
                info = SolverInfo(solver.NAME, solver.version(), estimate, 2 * math.pi / per_turn)
                best, error = replace(loads, solver=info), estimate
            if stalled:
                break
        per_turn *= 2
    if best is None:
        raise SolverError(f"The solver {solver.NAME} gave no finite result. Check the design's values.")
    if error > accuracy:
        note = f"The solver's error estimate stays at {error:.1e}, above the {accuracy:.1e} that it aimed for."
        best = replace(best, notes=(*best.notes, note))
    return best._by_degree()


class _Ladder:
    def __init__(self, train: Train, mechanism: Engine, solver: Solver) -> None:
        self.train, self.mechanism, self.solver = train, mechanism, solver
        self.runs: dict[int, tuple[Record, Array]] = {}

    def extrapolated(self, per_turn: int) -> tuple[Loads, float]:
        """Loads from runs of `per_turn` steps and coarser, and an estimate of their error."""
        counts = [per_turn // level for level in range(1, LEVELS + 1)]
        for count in reversed(counts):
            if count not in self.runs:
                self.runs[count] = one_period(self.mechanism, self.solver, count, watched(self.mechanism))
        records = [self.runs[count][0] for count in counts]
        samples = max(per_turn, SAMPLES_PER_TURN) * self.mechanism.turns
        best, second = (
            loads_of(self.train, self.mechanism, _richardson(records[:levels], samples))
            for levels in (LEVELS, LEVELS - 1)
        )
        scale, finest = best.scales.force, records[0].reactions[:, :, :3]
        gap = max(
            size * (1 + _NOISE_GAIN * _noisy_share(channel.values, best.turns))
            for channel, size in differences(best, second)
        )
        unsettled = max(abs(self.runs[count][1]).max() for count in counts)
        missed = _unresolved(finest) if samples > len(finest) else 0
        largest = scale * max(abs(c.values).max() / (c.scale or 1) for c in compared(best))
        return best, float(gap + (unsettled + missed + _FLOOR * (largest + scale)) / scale)


def _richardson(records: list[Record], samples: int) -> Record:
    """Cancel the errors of order 2, 3, … in the step. `records[k]` has k + 1 times the finest step."""
    steps = np.arange(1.0, len(records) + 1)
    powers = np.array([0, *range(2, len(records) + 1)])
    weights = np.linalg.solve(steps ** powers[:, None], powers == 0)

    def combined(finest: Array, *coarser: Array) -> Array:
        # Only differences between runs are interpolated: rough gas forces are the same in each, and drop out.
        result = finest if len(finest) == samples else resampled(finest, samples)
        for level, rows in enumerate(coarser, 1):
            result = result + weights[level] * resampled(rows - finest[:: level + 1], samples)
        return result

    states = records[0].states
    if len(states) < samples:
        cosine, sine = (resampled(part(states[..., TURN]), samples) for part in (np.cos, np.sin))
        states = resampled(states, samples)
        states[..., TURN] = np.arctan2(sine, cosine)
    reactions, torques = combined(*(r.reactions for r in records)), combined(*(r.drive_torques for r in records))
    return replace(records[0], reactions=reactions, drive_torques=torques, states=states)


def _noisy_share(curves: Array, turns: int) -> float:
    """The peak of the orders that rounding fills and the step's error does not, over that of the whole."""
    spectrum = np.fft.rfft(curves, axis=0)
    spectrum[: _NOISE_ORDER * turns] = 0
    return float(abs(np.fft.irfft(spectrum, axis=0)).max() / (abs(curves).max() or 1))


def _unresolved(curves: Array) -> float:
    """The highest orders that the samples hold, as a bound on those that interpolating them misses."""
    amplitudes = abs(np.fft.rfft(curves, axis=0)) * 2 / len(curves)
    return float(amplitudes[-len(amplitudes) // 4 :].sum(axis=0).max())
