"""Prints every speed and memory figure, each against a baseline from the same run.

Usage: pip install ".[benchmark]" && python benchmarks/run.py [NAME ...]
Exits with 1 if a target is missed. Needs Linux or macOS.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

import numpy as np
from fine_meshes import write_crank, write_weight

import cranktrain as ct
from cranktrain.analytic.constant_speed import loads_at
from cranktrain.analytic.section import face
from cranktrain.analytic.sizing.search import PARAMETERS
from cranktrain.analytic.sizing.weights import _solve
from cranktrain.design.attachment import Attachment
from cranktrain.design.design import train_of
from cranktrain.geometry.solids import solids_of
from cranktrain.model_builder.builder import build
from cranktrain.multibody.reactions import loads_of, one_period, watched
from cranktrain.multibody.simulation import simulate_mechanism
from cranktrain.multibody.solver import SOLVERS, choose
from cranktrain.results.side import differences
from cranktrain.studies.scatter import sample_peaks
from cranktrain.studies.scatter_model import ScatterModel
from cranktrain.studies.workers import Workers

CRANKTRAIN = [sys.executable, "-m", "cranktrain"]
FOUR = ct.balance("inline4")
# A child's peak memory starts from its parent's, so a small go-between starts it.
GO_BETWEEN = (
    "import resource, subprocess, sys, time; start = time.perf_counter();"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
    "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def best_times(*works, repeats=5):
    """The least time of each. They take turns, so that a slow moment hits all alike."""

    def timed(work):
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return np.min([[timed(work) for work in works] for _ in range(repeats)], axis=0)


def processes(*commands, repeats=5):
    """For each command its least seconds, and the megabytes of its largest process."""

    def measured(command):
        seconds, size = subprocess.check_output([sys.executable, "-c", GO_BETWEEN, *map(str, command)]).split()
        return float(seconds), int(size) / (1e6 if sys.platform == "darwin" else 1e3)

    return np.min([[measured(command) for command in commands] for _ in range(repeats)], axis=0)


def solvers():
    for name in SOLVERS:
        try:
            yield choose(name)[0]
        except ct.CranktrainError:
            print(f"({name} is not installed, and is left out)")


def startup():
    for solver in solvers():
        own = f"import numpy, {'pychrono' if solver.NAME == 'chrono' else solver.NAME}"
        imports = own, f"{own}, pydantic.main", "import numpy, exudyn, trimesh"
        (base, _), (least, _), (wider, _), (seconds, size) = processes(
            *([sys.executable, "-c", each] for each in imports),
            [*CRANKTRAIN, "validate", "inline4", "--solver", solver.NAME],
            repeats=15,
        )
        (solving,) = best_times(lambda solver=solver: ct.simulate(FOUR, solver=solver.NAME), repeats=15)
        yield f"validate inline4 on {solver.NAME} ({seconds:.2f} s), against `{own}`", seconds / base, "<", 2.2
        yield "  its floor: those imports, pydantic's and the simulation alone", (least + solving) / base, "<", 2.2
        yield "  against importing numpy, Exudyn and trimesh", seconds / wider, "<", 2
        yield "  its memory, MB", size, "<", 300


def stepping():
    train = train_of(FOUR)
    mechanism = build(train, solids_of(train))

    def error(loads):
        exact = loads_at(train, len(loads.torque))
        return max(size for _, size in differences(exact, loads))

    for solver in solvers():

        def plain(steps, solver=solver):
            return loads_of(train, mechanism, one_period(mechanism, solver, steps, watched(mechanism))[0])

        def ours(solver=solver):
            return simulate_mechanism(train, mechanism, solver, 1e-6)

        # The fewest steps that second order allows. Rounding makes a plain run need more, so this favours it.
        steps = math.ceil(720 * math.sqrt(error(plain(720)) / 1e-6))
        assert error(ours()) <= 1e-6 <= 1.01 * error(plain(steps))
        slow, quick = best_times(lambda steps=steps, plain=plain: plain(steps), ours)
        yield f"1e-6 on {solver.NAME} ({quick:.3f} s), against {steps} plain steps", slow / quick, ">", 20


def rates():
    tolerances = ct.tolerance(FOUR, samples=1).tolerances
    loop, study = best_times(
        lambda: [ct.analyse(FOUR).peaks for _ in range(200)],
        lambda: sample_peaks(ScatterModel(train_of(FOUR), tolerances), 0, 50_000, Workers(1)),
        repeats=3,
    )
    base = 200 / loop
    yield f"tolerance ({50_000 / study:,.0f}/s), against analyse ({base:,.0f}/s)", 50_000 / study / base, ">", 50

    smooth = {"rod.length": "-20%..+20%:200", "piston.mass": "-20%..+20%:200"}
    yield _sweep_rate("masses and lengths", ct.load("inline4"), smooth, 50)
    shaft = {"shafts[1].weights[1].angle": "0deg..360deg:200", "shafts[1].weights[1].position": "-100mm..100mm:200"}
    yield _sweep_rate("a shaft's phase and place", ct.balance("inline4", second_order_shafts=2), shaft, 25)
    banks = {"layout.bank_angle": "45deg..135deg:200", "layout.rod_spacing": "10mm..30mm:200"}
    yield _sweep_rate("a V8's banks and rods", ct.load("v8-cross-plane"), banks, 25)
    turns = {f"counterweights[{number}].angle": "0deg..360deg:200" for number in (1, 2)}
    yield _sweep_rate("two counterweights' angles", ct.balance("inline4"), turns, 25)
    passing = {"counterweights[1].angle": "0deg..360deg:200", "counterweights[1].position": "-200mm..200mm:200"}
    yield _sweep_rate("a counterweight's angle and place", ct.balance("inline4"), passing, 25)
    split = {"layout.bank_angle": "20deg..170deg:200", "layout.split": "-90deg..90deg:200"}
    yield _sweep_rate("a V-twin's banks and split", ct.load("v2-90"), split, 25)
    three = ct.load("inline3").replace(
        {"layout.firing_order": None, "layout.throw_angles": ["0deg", "120deg", "240deg"]}
    )
    throws = {f"layout.throw_angles[{number}]": "0deg..360deg:200" for number in (2, 3)}
    yield _sweep_rate("two throws' angles", three, throws, 25)
    weighted = ct.balance("inline3").replace({f"throws[{number}].cylinders[1].fires": None for number in (1, 2, 3)})
    throws = {f"throws[{number}].angle": "0deg..360deg:200" for number in (2, 3)}
    yield _sweep_rate("two throws' angles, under listed weights", weighted, throws, 25)


def _sweep_rate(what, design, vary, target):
    some = ct.sweep(design, vary, jobs=1).points[::200]
    loop, study = best_times(
        lambda: [ct.analyse(design.replace(point.values)).peaks for point in some],
        lambda: ct.sweep(design, vary, jobs=1),
        repeats=3,
    )
    base = len(some) / loop
    return f"sweep of {what} ({40_000 / study:,.0f}/s), against analyse", 40_000 / study / base, ">", target


def sizing():
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    study = json.loads((Path(__file__).parent.parent / "tests/reference/brusa-2024.json").read_text(encoding="utf-8"))
    design = ct.Design(sizing=study["problem"])
    limits, found = design.sizing, {}
    low, high = np.array([getattr(limits, name) for name in PARAMETERS[:5]]).T

    def ours():
        _solve.cache_clear()
        (found["ours"],) = ct.optimise(design).weights

    class Rival(Problem):
        def _evaluate(self, x, out, *args, **kwargs):
            faces = (face(*row, limits.web_radius) for row in x[:, :4].tolist())
            area, moment, outer = np.array([(each.area, each.moment, max(each.radii)) for each in faces]).T
            balance = moment * x[:, 4] * limits.density / limits.unbalance
            out["F"] = np.column_stack([outer, area * x[:, 4] * limits.density])
            beyond = outer / found["ours"].front[-1].outer_radius - 1  # So that both cover the same radii.
            out["G"] = np.column_stack([limits.balance[0] - balance, balance - limits.balance[1], beyond])

    def theirs():
        problem = Rival(n_var=5, n_obj=2, n_ieq_constr=3, xl=low, xu=high)
        found["theirs"] = minimize(problem, NSGA2(pop_size=100), ("n_gen", 300), seed=1).F

    quick, slow = best_times(ours, theirs, repeats=3)
    yield f"front and lightest ({quick:.2f} s), against NSGA-II ({slow:.1f} s)", slow / quick, ">", 20
    # Straight lines between our points lie above our front, so this favours the rival.
    radius, mass = found["theirs"].T
    own = np.interp(radius, *np.array([(s.outer_radius, s.mass) for s in found["ours"].front]).T, left=np.inf)
    best = (
        f"{found['ours'].lightest.mass * 1e3:.1f} g against {mass[radius <= limits.max_outer_radius].min() * 1e3:.1f}"
    )
    yield f"most grams above NSGA-II's front (lightest: {best})", (own - mass).max() * 1e3, "<", 0


def cores():
    with tempfile.TemporaryDirectory() as folder:
        for index in range(100):
            ct.save(FOUR.replace(speed=f"{3000 + index} rpm"), Path(folder, f"{index}.toml"))
        (one, _), (two, _) = processes(
            *([*CRANKTRAIN, "validate", folder, "--jobs", jobs] for jobs in (1, 2)), repeats=2
        )
    yield f"100 validations on two cores ({two:.1f} s), against one", one / two, ">", 1.7


def cylinders():
    four, sixteen = (ct.load("inline4").replace({"layout.cylinders": n, "layout.firing_order": None}) for n in (4, 16))
    for solver in solvers():
        few, many = best_times(
            *(lambda d=design, s=solver: ct.validate(d, solver=s.NAME) for design in (four, sixteen))
        )
        yield f"16 cylinders on {solver.NAME} ({many:.2f} s), against 4", many / few, "<", 4.5


def samples():
    commands = (
        [*CRANKTRAIN, "tolerance", "inline4", "--jobs", 1, "--samples", count] for count in (100_000, 1_000_000)
    )
    (few, _), (many, size) = processes(*commands, repeats=1)
    yield f"a million samples ({many:.1f} s), against 100,000", many / few, "<", 11
    yield "a million samples, MB", size, "<", 500


def traces():
    def reader(rows):
        angle = np.linspace(-360, 360, rows, endpoint=False)
        text = "deg,bar\n" + "".join(f"{a:.3f},{60 * math.exp(-(((a - 12) / 30) ** 2)):.4f}\n" for a in angle)
        file = Attachment("p.csv", text.encode())

        def read():
            fresh = replace(file, data=file.data + b"#" + os.urandom(8).hex().encode())  # Past the cache.
            ct.analyse(FOUR.replace(gas=[{"file": fresh}]))

        return read

    def peak_memory(work):
        tracemalloc.start()
        work()
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    readers = reader(72_000), reader(720_000)
    (short, long), (small, large) = best_times(*readers, repeats=3), map(peak_memory, readers)
    yield f"a trace of 720,000 rows ({long:.1f} s), against 72,000", long / short, "<", 10
    yield f"its memory ({large / 1e6:.0f} MB), against 72,000", large / small, "<", 10


def inspection():
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.stl"), Path(folder, "large.stl")
        write_crank(small, 100_000)
        faces = write_crank(large, 1_000_000)
        loading = [sys.executable, "-c", "import sys, trimesh; trimesh.load_mesh(sys.argv[1])", large]
        commands = loading, [*CRANKTRAIN, "inspect", small], [*CRANKTRAIN, "inspect", large]
        (base, _), (short, _), (long, size) = processes(*commands, repeats=1)
    yield f"inspect {faces:,} faces ({long:.1f} s), against loading them in trimesh", long / base, "<", 5
    yield "its memory, MB", size, "<", 1500
    yield "against a tenth of the faces", long / short, "<", 12


def meshes():
    with tempfile.TemporaryDirectory() as folder:
        weight, crank, design = (Path(folder, name) for name in ("weight.stl", "crank.stl", "engine.toml"))
        single = ct.balance("single")
        faces = write_weight(weight, single.counterweights[0].section, 5_000_000), write_crank(crank, 4_600_000)
        mesh = {"file": weight, "unit": "mm", "density": "steel"}
        ct.save(single.replace({"counterweights[1].section": None, "counterweights[1].mesh": mesh}), design)
        found = processes([*CRANKTRAIN, "validate", design], [*CRANKTRAIN, "inspect", crank], repeats=1)
    for what, count, (seconds, size) in zip(("validate a weight", "inspect a crank"), faces, found, strict=True):
        yield f"{what} of {count:,} faces ({seconds:.0f} s), MB for 5 million", size * 5e6 / count, "<", 2500


def main(names):
    rows = startup, stepping, sizing, rates, cores, cylinders, samples, traces, inspection, meshes
    known = {each.__name__: each for each in rows}
    if not set(names) <= set(known):
        sys.exit(f"Choose from: {', '.join(known)}")
    missed = False
    for name in names or known:
        for label, value, sign, target in known[name]():
            met = value <= target if sign == "<" else value >= target
            missed |= not met
            print(f"{label:70}{value:9.2f}   target {sign} {target:<5g}{'' if met else 'MISSED'}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
