import math

import numpy as np
import pytest
from engines import BIG_END, OMEGA, RADIUS, UNIT, laid_out, lopsided
from pytest import approx

from cranktrain import analyse, balance


def test_a_single_at_tdc_pulls_the_block_upward():
    pull = UNIT * (1 + RADIUS / 0.136) + BIG_END * RADIUS * OMEGA**2
    loads = analyse(laid_out("inline", 1))
    assert loads.force[0] == approx([pull, 0], abs=1e-6)
    assert [bearing.force[0, 0] for bearing in loads.main_bearings] == approx([pull / 2] * 2)


def test_an_overhung_weight_levers_on_the_nearest_span():
    bare = laid_out("inline", 2)
    weighted = bare.replace(counterweights=[{"position": "132 mm", "angle": "90 deg", "unbalance": 0.01}])
    added = (analyse(weighted).bearing_force - analyse(bare).bearing_force)[0, :, 1]
    assert added == approx(np.array([0, -0.5, 1.5]) * 0.01 * OMEGA**2, abs=1e-6)


def test_a_shaft_pulls_with_the_square_of_its_speed_and_rolls_the_block():
    bare = laid_out("inline", 1)
    shaft = {"ratio": -3, "y": 0.1, "weights": [{"position": 0.05, "angle": 0, "unbalance": 0.001}]}
    with_shaft, without, pull = analyse(bare.replace(shafts=[shaft])), analyse(bare), 0.001 * (3 * OMEGA) ** 2
    assert (with_shaft.force - without.force)[30] == approx([0, -pull], abs=1e-6)
    assert (with_shaft.moment - without.moment)[0] == approx([0, 0.05 * pull, -0.1 * pull], abs=1e-6)
    assert with_shaft.order(3).force.backward == approx(pull)


def test_torque_is_the_fall_of_kinetic_energy():
    """With the rod's real inertia and an offset, by differences of positions."""
    design = laid_out("inline", 1, offset="9 mm").replace({"rod.inertia": 0.002, "rod.centre_of_mass": 0.04})

    def place(angle):
        pin = RADIUS * np.exp(1j * angle)
        lean = np.arcsin((0.009 - pin.imag) / 0.136)
        return np.array([pin + 0.136 * np.exp(1j * lean), pin + 0.04 * np.exp(1j * lean), lean])

    def energy(angle, h=1e-4):
        return np.array([0.7172, 0.7131, 0.002]) @ abs(OMEGA * (place(angle + h) - place(angle - h)) / (2 * h)) ** 2 / 2

    loads = analyse(design)
    assert loads.torque == approx((energy(loads.angle - 1e-4) - energy(loads.angle + 1e-4)) / 2e-4, abs=1e-3)


@pytest.mark.parametrize("seed", range(10))
def test_peaks_do_not_depend_on_where_the_samples_fall(seed):
    design = lopsided(seed, weights=False)
    later = design.replace({f"throws[{i}].angle": t.angle + 0.0071 for i, t in enumerate(design.throws, 1)})
    assert vars(analyse(later).peaks) == approx(vars(analyse(design).peaks), rel=1e-8)


def test_a_rod_that_barely_turns_has_its_sharp_peak_found():
    design = laid_out("inline", 1).replace({"rod.length": "43.22 mm", "rod.small_end_mass": 0.7131})
    tilted = design.replace({"layout.throw_angles": ["0.37 deg"]})
    at_90_degrees = (0.7172 + 0.7131) * OMEGA**2 * RADIUS**2 / math.sqrt(0.04322**2 - RADIUS**2)
    assert analyse(tilted).peaks.Fx == approx(at_90_degrees, rel=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_orders_add_up_to_the_curve(seed):
    loads = analyse(lopsided(seed))
    turns = [(order, np.exp(1j * order.order * loads.angle)) for order in loads.orders]
    force = sum(order.force.forward * turn + order.force.backward / turn for order, turn in turns)
    assert force == approx(loads.force @ [1, 1j], abs=1e-3 * loads.peaks.F)
    assert sum((order.Mz * turn).real for order, turn in turns) == approx(loads.moment[:, 2], abs=3e-3 * loads.peaks.Mz)


def test_mounts_carry_the_whole_force_and_moment():
    points = np.array([[0.1, 0.2, -0.1], [-0.15, -0.2, 0.0], [0.0, 0.05, 0.4]])
    loads = analyse(lopsided(3).replace(mounts=[{"x": x, "y": y, "position": z} for x, y, z in points]))
    forces = np.stack([mount.force for mount in loads.mounts], axis=1)
    assert forces.sum(axis=1) == approx(np.pad(loads.force, ((0, 0), (0, 1))), abs=1e-6)
    assert np.cross(points, forces).sum(axis=1) == approx(loads.moment, abs=1e-6)
    assert loads.uncarried_moment == 0


def test_mounts_on_the_crank_axis_cannot_carry_the_roll():
    loads = analyse(balance("single").replace(mounts=[{"position": -0.1}, {"position": 0.1}]))
    assert loads.uncarried_moment == approx(loads.peaks.Mz, rel=1e-3)
