"""The engine on its mounts: the steady cycle against plain waiting, and many speeds against `analyse`.

Times are processor times. It exits with 1 if a target is missed.
"""

import math
import sys
import time

import numpy as np
import scipy.optimize  # noqa: F401  Its import is no part of the work.

import cranktrain as ct
from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.on_mounts import MountedEngine
from cranktrain.geometry.solids import solids_of
from cranktrain.model_builder.on_mounts import sprung_engine
from cranktrain.multibody.ride_guess import RideGuess
from cranktrain.multibody.ride_run import SKIPPED, RideRuns
from cranktrain.multibody.solver import choose
from cranktrain.results.ride import peak_lengths
from cranktrain.validation.on_mounts import ACCURACY

DESIGN = ct.load("twin-mounted").replace(speed="3000 rpm")
CYCLES = 60


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def settling(name):
    """Waiting is given the trimmed load and speed, and a block that has already sagged. Its step is the same."""
    train, solver = plan(DESIGN).train, choose(name)[0]
    engine = sprung_engine(train, solids_of(train))
    runs = RideRuns(train, engine, solver)
    runs.period(RideGuess(engine, runs.places, 180, SKIPPED).at_rest, 90)  # Loads the libraries.
    ride, quick = timed(lambda: runs.ride(ACCURACY))

    per_turn = max(runs.levels)
    settled, steps = runs.levels[per_turn], per_turn * train.turns
    *_, speed, load = settled.start
    still = engine.with_load(load).placed(RideGuess(engine, runs.places, steps, SKIPPED).at_rest[:12], speed)
    record, long = timed(lambda: solver.run(still, 2 * math.pi / per_turn / train.speed, 1, CYCLES * steps, [0]))
    forces = record.spring_forces.reshape(CYCLES, steps, -1, 3).swapaxes(0, 1)
    peaks = peak_lengths(forces - forces.mean(axis=0))
    errors = abs(peaks / peaks[-1] - 1).max(axis=1)
    needed = np.flatnonzero(errors > ride.solver.error_estimate)[-1] + 2
    gap = abs(ride.figures.force_peak / peaks[-1] - 1).max()
    waited = long * needed / CYCLES
    print(
        f"settling on {name}: {quick:.2f} s, against {waited:.1f} s for {needed} cycles of waiting to "
        f"{ride.solver.error_estimate:.1e}: {waited / quick:.1f} times sooner (target 5). Peaks differ by {gap:.1e}."
    )
    return waited > 5 * quick


def speeds():
    many = np.linspace(*DESIGN.speed_range, 200)
    one = min(timed(lambda: ct.analyse(DESIGN))[1] for _ in range(5))
    scan = min(timed(lambda: MountedEngine(plan(DESIGN).train).figures(many))[1] for _ in range(5))
    print(f"200 speeds: {scan * 1e3:.0f} ms, or {scan / one:.1f} calls of analyse (target 10)")
    return scan < 10 * one


if __name__ == "__main__":
    sys.exit(not all([speeds(), settling(sys.argv[1] if len(sys.argv) > 1 else "exudyn")]))
