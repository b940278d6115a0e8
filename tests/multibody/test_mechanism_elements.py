"""Each element of a mechanism, on every solver, against a calculation by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

from cranktrain.model_builder import mechanism as m
from cranktrain.multibody.solver import choose

ORIGIN = np.zeros(3)
GROUND = m.Body("ground", 1, np.array([0.3, 0.2, 0.1]), np.eye(3), fixed=True)


def disc(name, inertia, x=0.0, spin=0.0):
    return m.Body(name, 2, np.array([x, 0, 0]), inertia * np.eye(3), np.array([0] * 11 + [spin], float))


def hinge(parent, child, x=0.0):
    return m.Joint(f"hinge {child}", parent, child, np.array([x, 0, 0]), m.HINGE)


def run(mechanism, solver, seconds, steps=1000):
    record = choose(solver)[0].run(mechanism, seconds / steps, 0, steps + 1, range(len(mechanism.bodies)))
    return np.linspace(0, seconds, steps + 1), record


def released(mass, stiffness, damping, times):
    """The place and speed of an oscillator let go from 1."""
    decay = damping / 2 / mass
    rate = np.sqrt(stiffness / mass - decay**2)
    fade, cos, sin = np.exp(-decay * times), np.cos(rate * times), np.sin(rate * times)
    return fade * (cos + decay / rate * sin), -fade * stiffness / mass / rate * sin


def test_a_thrown_body_falls_on_a_parabola_and_a_torque_spins_it_up(solver):
    body = replace(disc("body", 0.5), start=np.array([1, 2, 3, 0, 0, 20, 4, 5, 6, 0, 0, 7.0]))
    thrown = m.Mechanism(bodies=(body,), torques=(m.Torque("torque", 0, 3),), gravity=np.array([-2, 4, -10]))
    assert run(thrown, solver, 1)[1].states[-1, 0] == approx([4, 9, 4, 0, 0, 30, 2, 9, -4, 0, 0, 13], abs=1e-6)


def test_a_tilted_top_keeps_its_angular_momentum(solver):
    inertia = np.array([[2, 0.1, 0.2], [0.1, 3, -0.3], [0.2, -0.3, 5]])
    top = m.Body("top", 1, ORIGIN, inertia, np.array([0, 0, 0, 0.2, -0.3, 1, 0, 0, 0, 1, -2, 9]))
    states = run(m.Mechanism(bodies=(top,)), solver, 1, 2000)[1].states[:, 0]
    axes = Rotation.from_euler("XYZ", states[:, m.ANGLES]).as_matrix()
    momentum = np.einsum("nij,jk,nlk,nl->ni", axes, inertia, axes, states[:, m.SPIN])
    assert states[0] == approx(top.start)
    assert abs(momentum - momentum[0]).max() < 1e-4 * np.linalg.norm(momentum[0])


def test_a_mass_dropped_on_a_tilted_spring_rings_along_each_of_its_axes(solver):
    axes = Rotation.from_euler("xyz", [0.3, -0.5, 1]).as_matrix()
    k, c, gravity = np.array([200.0, 450, 800]), np.array([1.0, 4, 2]), np.array([-9.81, 0, 0])
    spring = m.Spring("spring", 1, 0, ORIGIN, axes, k, c)
    times, record = run(m.Mechanism(bodies=(disc("mass", 1), GROUND), springs=(spring,), gravity=gravity), solver, 0.5)
    sag, (place, speed) = 2 * gravity @ axes / k, released(2, k, c, times[:, None])
    assert record.states[:, 0, m.SHIFT] @ axes == approx(sag * (1 - place), abs=1e-5)
    assert record.spring_forces[1:, 0] == approx((sag * (k * (1 - place) - c * speed))[1:], abs=4e-3)


def test_a_cars_engine_rings_in_its_published_modes(solver):
    """The baseline set of github.com/hojjatkarami/NVHteam."""
    inertia = np.array([[9.91, -0.813, -0.472], [-0.813, 4.12, 1.34], [-0.472, 1.34, 9.09]])
    mounts = [
        ([-0.066446, 0.463093, 0.1561], [0, 0, 90], [349500, 370500, 553000]),
        ([-0.00359, -0.455997, 0.100907], [0, 0, 0], [141000, 57000, 367500]),
        ([0.250721, -0.044715, -0.200543], [0, -10, 0], [640500, 450000, 225000]),
    ]
    springs = tuple(
        m.Spring(str(at), 1, 0, np.array(at), Rotation.from_euler("xyz", tilt, True).as_matrix(), np.array(k), ORIGIN)
        for at, tilt, k in mounts
    )
    block = m.Body("block", 163.9, ORIGIN, inertia, 1e-4 * np.array([0] * 6 + [1, 2, -1, 5, -7, 9]))
    states = run(m.Mechanism(bodies=(block, GROUND), springs=springs), solver, 0.3, 3000)[1].states[::20, 0]
    advance = np.linalg.lstsq(states[:-1], states[1:])[0]
    modes = np.sort(np.angle(np.linalg.eigvals(advance)))[6:] / (2 * math.pi * 0.002)
    assert modes == approx([9.6107, 11.5791, 12.8153, 16.3721, 24.6220, 26.0476], rel=2e-4)


def twisted_discs(stiffness, damping, twist):
    second = replace(disc("second", 6, spin=30), start=np.array([0] * 5 + [twist] + [0] * 5 + [30.0]))
    return m.Mechanism(
        bodies=(disc("first", 3, spin=30), second, GROUND),
        joints=(hinge(2, 0), hinge(2, 1)),
        torsion_springs=(m.TorsionSpring("spring", 0, 1, stiffness, damping),),
    )


def test_two_spinning_discs_twisted_by_more_than_a_turn_ring_with_their_reduced_inertia(solver):
    times, record = run(twisted_discs(200, 3, 8), solver, 0.5)
    place, speed = released(3 * 6 / (3 + 6), 200, 3, times)
    assert np.diff(record.states[:, :2, m.TURN]).ravel() == approx(8 * place, abs=1e-3)
    assert record.torsion_torques[1:, 0] == approx(8 * (200 * place + 3 * speed)[1:], abs=0.2)


def test_a_torsion_spring_far_too_stiff_for_the_step_passes_the_torque_of_a_rigid_shaft(solver):
    pushed = replace(twisted_discs(1e9, 0, 0), torques=(m.Torque("torque", 1, 90),))
    assert run(pushed, solver, 0.1, 100)[1].torsion_torques[-1, 0] == approx(30, rel=1e-4)


@pytest.mark.parametrize("ratio", [1, -1, 2])
def test_a_geared_pair_turns_the_carrier_that_it_rides(ratio, solver):
    pair = m.Mechanism(
        bodies=(disc("leader", 1), disc("follower", 3, x=0.5), disc("carrier", 4), GROUND),
        joints=(hinge(2, 0), hinge(2, 1, x=0.5), hinge(3, 2)),
        gears=(m.Gear("gear", 0, 1, 2, ratio),),
        torques=(m.Torque("torque", 0, 100),),
    )
    # Lagrange's equations in the leader's and the carrier's angle. The carrier swings the follower's 2 kg at 0.5 m.
    share = np.array([ratio, 1 - ratio])
    leader, carrier = np.linalg.solve(np.diag([1, 4 + 2 * 0.5**2]) + 3 * np.outer(share, share), [100, 0])
    follower = share @ [leader, carrier]
    record = run(pair, solver, 0.5)[1]
    assert record.states[-1, :3, m.TURN] == approx(np.array([leader, follower, carrier]) / 8, abs=1e-4)
    assert record.gear_torques[-1, 0] == approx(3 * follower, rel=1e-4)


@pytest.mark.parametrize("engaged", [True, False], ids=["driven", "coasting"])
def test_a_thrust_follows_the_angle_against_its_parent_and_pushes_that_back(engaged, solver):
    cam = replace(disc("cam", 1), start=np.array([0] * 5 + [1] + [0] * 5 + [10.0]))
    pushed = m.Mechanism(
        bodies=(cam, disc("slider", 1), disc("frame", 1)),
        joints=(hinge(2, 0), m.Joint("slide", 2, 1, ORIGIN, m.SLIDE, math.pi / 2)),
        drives=(m.Drive("drive", 2, 0, ORIGIN, 10, engaged),),
        thrusts=(m.Thrust("thrust", 1, 0, 2 * math.pi, 40 * np.cos(np.linspace(0, 2 * math.pi, 5761))),),
    )
    times, record = run(pushed, solver, 1, 2000)
    impulse = 4 * (np.sin(1 + 10 * times) - math.sin(1))
    assert record.states[:, 1:, m.VELOCITY][..., 1] == approx(np.outer(impulse, [1 / 2, -1 / 4]), abs=2e-4)
