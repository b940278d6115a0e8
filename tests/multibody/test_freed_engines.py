"""Engines with their drives taken out."""

import gc
import math
import pickle
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from engines import ESTIMATE, lopsided
from pytest import approx
from scipy.spatial.transform import Rotation

from cranktrain import analyse, chrono_model
from cranktrain.analytic.balancing.plan import plan
from cranktrain.geometry.solids import solids_of
from cranktrain.model_builder import mechanism as m
from cranktrain.model_builder.builder import build
from cranktrain.model_builder.engine import BLOCK
from cranktrain.multibody.solver import choose

SHAFTS = [{"ratio": r, "y": 0.1 * r, "weights": [{"position": 0.02, "angle": r, "unbalance": 2e-3}]} for r in (-1, 2)]
DESIGN = lopsided(21).replace(gas=ESTIMATE, shafts=SHAFTS, speed="2000 rpm")
FLYWHEEL = 0.2


def freed():
    train = plan(DESIGN).train
    engine = build(train, solids_of(train))
    assert engine.spans > 1
    first = replace(engine.bodies[0], inertia=engine.bodies[0].inertia + FLYWHEEL * np.eye(3))
    return replace(engine, drives=(), bodies=(first, *engine.bodies[1:]))


def mounted():
    engine = freed()
    frame, block = replace(engine.bodies[BLOCK], name="frame"), m.Body("block", 90, np.full(3, 0.05), 4 * np.eye(3))
    axes, rates = Rotation.from_euler("xyz", [0.2, 0.3, -0.6]).as_matrix(), np.array([5e5, 2e5, 3e5])
    points = np.array([[0, 0.3, -0.1], [0, -0.3, -0.1], [-0.1, 0, 0.4]])
    springs = tuple(m.Spring(str(at), -2, BLOCK, at, axes, rates, 0 * rates) for at in points)
    return replace(engine, bodies=(*engine.bodies[:-1], frame, block), springs=springs, gravity=np.array([-9.81, 0, 0]))


def run(engine, solver, per_turn, turns=2):
    step, steps = 2 * math.pi / per_turn / engine.speed, round(per_turn * turns)
    return choose(solver)[0].run(engine, step, 0, steps + 1, range(len(engine.bodies)))


def energy_error(engine, record):
    """The most by which energy strays from the work of the gas, over the range of that work."""
    states, energy, work = record.states, 0, 0
    axes = [Rotation.from_euler("XYZ", each[:, m.ANGLES]) for each in states.swapaxes(0, 1)]
    for body, state, turned in zip(engine.bodies, states.swapaxes(0, 1), axes, strict=True):
        spin = turned.inv().apply(state[:, m.SPIN])
        energy += (body.mass * state[:, m.VELOCITY] ** 2 + spin @ body.inertia * spin).sum(axis=1) / 2
        energy -= body.mass * state[:, m.SHIFT] @ engine.gravity
    for spring, force in zip(engine.springs, record.spring_forces.swapaxes(0, 1), strict=True):
        energy[1:] += (force[1:] ** 2 / spring.stiffness).sum(axis=1) / 2
    for gas in engine.thrusts:
        wall = engine.joints[gas.joint]
        arm = wall.point - engine.bodies[BLOCK].centre + states[:, wall.child, m.SHIFT] - states[:, BLOCK, m.SHIFT]
        height = axes[BLOCK].inv().apply(arm) @ [math.cos(wall.angle), math.sin(wall.angle), 0]
        size = gas.at(states[:, gas.follows, m.TURN] - states[:, BLOCK, m.TURN])
        work += np.cumsum((size[1:] + size[:-1]) / 2 * np.diff(height))
    return abs(energy[1:] - energy[0] - work).max() / np.ptp(work)


@pytest.mark.parametrize("make", [freed, mounted])
def test_a_fired_engine_gains_the_work_of_its_gas_with_an_error_of_second_order(make, solver):
    engine = pickle.loads(pickle.dumps(make()))
    coarse, fine = (energy_error(engine, run(engine, solver, per_turn)) for per_turn in (360, 720))
    assert fine < 5e-4
    assert coarse / fine == approx(4, abs=0.5)


def test_a_run_carries_on_from_a_recorded_state(solver):
    engine = mounted()
    whole = run(engine, solver, 720, 1.5).states
    rest = run(engine.starting_from(whole[800]), solver, 720, 280 / 720).states
    assert rest[0] == approx(whole[800], abs=1e-9)
    for body in (0, BLOCK):
        gap = abs(rest[-1, body] - whole[-1, body]).reshape(4, 3).max(axis=1)
        assert (gap < 1e-3 * np.ptp(whole[:, body], axis=0).reshape(4, 3).max(axis=1)).all()


def test_modelicas_crank_coasts_as_published(solver):
    """Engine1a of the Modelica Standard Library, against its trace in modelica/MAP-LIB_ReferenceResults."""

    def x(value):
        return np.array([value, 0, 0])

    def body(name, mass, at, inertia, velocity, spin):
        return m.Body(name, mass, x(at), inertia * np.eye(3), np.array([0] * 7 + [velocity, 0, 0, 0, spin]))

    arm = 0.0131428  # Any mass will do that has the published 0.131428 kg·m and 1.0114307 kg·m² about the axis.
    coasting = m.Mechanism(
        bodies=(
            body("crank", 10, arm, 1.0114307 - 10 * arm**2, 10 * arm, 10),
            body("rod", 1.848, 0.2, 0.0067144, 0.5, -5),
            body("piston", 6.047566, 0.3, 1, 0.0, 0),
            m.Body("ground", 1, x(0), np.eye(3), fixed=True),
        ),
        joints=(
            m.Joint("bearing", 3, 0, x(0), m.HINGE),
            m.Joint("crank pin", 0, 1, x(0.1), m.HINGE),
            m.Joint("wrist pin", 2, 1, x(0.3), m.PLAIN_BEARING),
            m.Joint("wall", 3, 2, x(0.3), m.SLIDE),
        ),
        gravity=x(-9.80665),
    )
    speeds = choose(solver)[0].run(coasting, 5e-4, 0, 10001, [0]).states[[200, 400, 1000, 2000, 10000], 0, -1]
    assert speeds == approx([10.105695, 11.178710, 10.046863, 10.907844, 11.640358], abs=2e-4)


@pytest.mark.chrono
def test_the_drives_of_a_chrono_model_add_up_to_the_engines_torque():
    model, torque = chrono_model(DESIGN), analyse(DESIGN).torque
    drives = [link for name, link in model.links.items() if name.endswith("drive")]
    assert {"crank span 2 drive", "shaft 2 drive"} < set(model.links)
    for degree in range(1, 720):
        for _ in range(4):
            model.system.DoStepDynamics(model.step)
        if degree > 10:
            found = -sum(drive.GetMotorTorque() for drive in drives)
            assert found == approx(torque[degree % len(torque)], abs=1e-3 * abs(torque).max())
    assert model.links["shaft 2 drive"].GetMotorAngle() == approx(2 * math.radians(719))


@pytest.mark.chrono
@pytest.mark.parametrize(("how", "driven_steps"), [("disable", 0), ("remove", 0), ("disable", 100), ("remove", 100)])
def test_a_freed_chrono_system_runs_as_on_the_other_solver(how, driven_steps):
    import pychrono

    model, engine = chrono_model(DESIGN, step="0.5 deg"), freed()
    system, step, crank = model.system, model.step, model.bodies["crank span 1"]
    crank.SetInertiaXX(crank.GetInertiaXX() + pychrono.ChVector3d(FLYWHEEL, FLYWHEEL, FLYWHEEL))
    for _ in range(driven_steps):
        system.DoStepDynamics(step)
    for link in (link for name, link in model.links.items() if name.endswith("drive")):
        link.SetDisabled(True) if how == "disable" else system.RemoveLink(link)
    del model, crank, link
    gc.collect()
    for _ in range(1440):
        system.DoStepDynamics(step)

    held = replace(engine, drives=(m.Drive("drive", BLOCK, 0, np.zeros(3), engine.speed),))
    start = run(held, "exudyn", 720, 0.2).states[driven_steps]
    speeds = run(engine.starting_from(start), "exudyn", 720).states[:, 0, -1]
    for name, ratio in {"crank span 1": 1, "crank span 2": 1, "shaft 1": -1, "shaft 2": 2}.items():
        assert system.SearchBody(name).GetAngVelParent().z / ratio == approx(speeds[-1], abs=5e-3 * np.ptp(speeds))


@pytest.mark.chrono
def test_the_manuals_free_engine_prints_what_it_says(capsys):
    page = (Path(__file__).parents[2] / "docs/solvers.md").read_text(encoding="utf-8")
    exec(re.search(r"```py\n(.*?)```", page, re.S)[1], {})
    assert f"`{capsys.readouterr().out.strip()}`" in page
