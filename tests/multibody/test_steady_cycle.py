"""The search for a steady cycle, and the mechanism on mounts."""

import math
from dataclasses import replace

import numpy as np
import pytest
from mounted import askew
from pytest import approx
from scipy.spatial.transform import Rotation

import cranktrain as ct
from cranktrain.analytic.balancing.plan import plan
from cranktrain.geometry.solids import solids_of
from cranktrain.model_builder import mechanism as m
from cranktrain.model_builder.on_mounts import sprung_engine
from cranktrain.multibody.settling import settle
from cranktrain.multibody.solver import choose


def size(run, change):
    return float(abs(change).max())


def test_a_fixed_point_that_waiting_needs_2000_periods_for_is_found_in_a_few():
    turn, push = 0.99 * Rotation.from_euler("z", 1).as_matrix()[:2, :2], np.array([1.0, 2.0])
    found = settle(lambda start: (start, turn @ start + push - start), np.zeros(2), size, 1e-9, 20)
    assert found.run == approx(np.linalg.solve(np.eye(2) - turn, push))
    assert found.periods <= 6


def test_a_map_without_a_fixed_point_does_not_settle():
    found = settle(lambda start: (start, 2 + np.sin(start)), np.zeros(1), size, 1e-3, 12)
    assert (found.periods, found.rest >= 1) == (12, True)


def test_a_start_that_repeats_is_kept():
    found = settle(lambda start: (start, 0 * start), np.ones(3), size, 1e-3, 12)
    assert (found.periods, found.rest) == (1, 0)


def test_without_mounts_and_load_a_fired_engine_keeps_its_momentum(solver):
    train = plan(askew()).train
    engine = sprung_engine(train, solids_of(train)).placed(np.linspace(-0.2, 0.3, 12), train.speed)
    engine = replace(engine, springs=(), torques=(), gravity=np.zeros(3))
    states = choose(solver)[0].run(engine, math.radians(1) / train.speed, 0, 721, range(len(engine.bodies))).states
    linear, angular = [], []
    for body, state in zip(engine.bodies, states.swapaxes(0, 1), strict=True):
        turned = Rotation.from_euler("XYZ", state[:, m.ANGLES])
        linear.append(body.mass * state[:, m.VELOCITY])
        own = turned.apply(turned.inv().apply(state[:, m.SPIN]) @ body.inertia)
        angular.append(own + np.cross(body.centre + state[:, m.SHIFT], linear[-1]))
    for each in (linear, angular):  # Against what the block alone gains and loses.
        assert np.ptp(np.sum(each, axis=0), axis=0).max() < 2e-3 * np.ptp(each[-1], axis=0).max()


@pytest.mark.chrono
def test_the_chrono_model_on_mounts_weighs_what_the_design_says():
    model = ct.chrono_model("twin-mounted", analysis="on_mounts")
    assert sum(body.GetMass() for body in model.bodies.values() if not body.IsFixed()) == approx(70)
    assert {"mount 1", "mount 3", "load"} <= set(model.elements)
    model.system.DoStepDynamics(model.step)
