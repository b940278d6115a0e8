import math

import numpy as np
import pytest
from engines import ESTIMATE, OMEGA, RADIUS, fired, laid_out, lopsided, smooth_pressure, trace_text
from pytest import approx

from cranktrain import CranktrainError, analyse, load, sweep, validate
from cranktrain.design.design import train_of
from cranktrain.design.gas.pressure import pressure_of

AREA = math.pi * 0.0795**2 / 4


@pytest.mark.parametrize("offset", [0, 0.012])
def test_mean_torque_times_the_cycle_is_the_area_of_the_pv_diagram(tmp_path, offset, solver):
    degrees = np.linspace(0, 720, 72001)
    angle = np.radians(degrees)
    volume = -AREA * (RADIUS * np.cos(angle) + np.sqrt(0.136**2 - (offset - RADIUS * np.sin(angle)) ** 2))
    work = np.trapezoid(1e5 * smooth_pressure(degrees), volume)
    result = validate(fired(laid_out("inline", 3, offset=offset), tmp_path / "p.csv"), solver=solver)
    for loads in (result.analytic, result.simulated):
        assert loads.mean_torque * 4 * math.pi == approx(3 * work, rel=1e-5)
        assert loads.mean_effective_pressure == approx(work / (AREA * 2 * RADIUS), rel=1e-5)
        assert loads.indicated_power == approx(3 * work * 4000 / 120, rel=1e-5)
        assert [order.order for order in loads.orders if abs(order.gas_torque) > 1][:3] == [1.5, 3, 4.5]


@pytest.mark.parametrize("seed", range(6))
def test_fired_lopsided_engines_agree(seed, solver):
    result = validate(lopsided(seed).replace(gas=ESTIMATE), solver=solver)
    assert result.agreement.error < 1e-5
    assert result.agreement.error <= result.agreement.error_estimate
    assert len(result.simulated.angle) == 180 * result.design.engine.strokes


def test_a_noisy_trace_gives_no_false_disagreement(tmp_path, solver):
    rng = np.random.default_rng(0)
    text = trace_text(np.arange(0.03, 720, 0.1), lambda angle: smooth_pressure(angle) + rng.normal(0, 0.8))
    assert validate(fired(load("inline3"), tmp_path / "p.csv", text), solver=solver).agreement.error < 1e-5


@pytest.mark.parametrize("seed", range(4))
def test_gas_leaves_free_forces_and_inertia_torque_unchanged(seed):
    cold, hot = analyse(lopsided(seed)), analyse(lopsided(seed).replace(gas=ESTIMATE))
    for before, after in (
        (cold.force, hot.force),
        (cold.moment[:, :2], hot.moment[:, :2]),
        (cold.Mz_free, hot.Mz_free),
        (cold.torque, hot.inertia_torque),
    ):
        assert after[:360] == approx(before, abs=1e-7)
    assert abs(hot.bearing_force[:360] - cold.bearing_force).max() > 1000


def test_each_cylinder_fires_at_its_own_angle(tmp_path):
    loads = analyse(fired(load("inline4").replace(speed="10 rpm"), tmp_path / "p.csv"))
    assert [int(c.wrist_pin_force[:, 0].argmax()) for c in loads.cylinders] == [14, 554, 194, 374]


def test_side_and_pin_forces_at_90_degrees_by_hand(tmp_path):
    (cylinder,) = analyse(fired(load("single").replace(speed="0.01 rpm"), tmp_path / "p.csv")).cylinders
    push = AREA * 1e5 * smooth_pressure(90)
    side = push * RADIUS / math.sqrt(0.136**2 - RADIUS**2)
    assert cylinder.side_force[90] == approx(-side, rel=1e-5)
    assert cylinder.crank_pin_force[90] == approx([-push, side], rel=1e-5)


def test_energy_swing_under_constant_pressure_is_force_times_stroke(tmp_path):
    design = fired(load("single").replace(speed="0.01 rpm"), tmp_path / "p.csv", trace_text(pressure=lambda _: 10))
    assert analyse(design).energy_swing == approx(1e6 * AREA * 2 * RADIUS, rel=1e-6)


def test_energy_swing_with_an_endless_rod_is_the_pistons_top_kinetic_energy():
    loads = analyse(laid_out("inline", 1, throw_angles=[0.004]).replace({"rod.length": "90 m", "rod.mass": 0}))
    assert loads.energy_swing == approx(0.7172 * (RADIUS * OMEGA) ** 2 / 2, rel=1e-6)
    assert loads.flywheel_inertia(0.02) == approx(0.7172 * RADIUS**2 / 2 / 0.02, rel=1e-6)


def test_an_even_firing_twin_needs_less_flywheel_than_a_180_twin():
    even, uneven = (analyse(load(name).replace(gas=ESTIMATE)) for name in ("twin-360", "twin-180"))
    assert even.flywheel_inertia(0.01) < 0.9 * uneven.flywheel_inertia(0.01)


@pytest.fixture
def two_speeds(tmp_path):
    (tmp_path / "slow.csv").write_text(trace_text())
    (tmp_path / "fast.csv").write_text(trace_text(pressure=lambda angle: 2 * smooth_pressure(angle)))
    return load("single").replace(
        gas=[{"speed": "6000 rpm", "file": tmp_path / "fast.csv"}, {"speed": "2000 rpm", "file": tmp_path / "slow.csv"}]
    )


def test_pressure_is_interpolated_between_speeds(two_speeds):
    torques = [point.result.mean_torque for point in sweep(two_speeds).points]
    assert torques == approx(torques[0] * np.linspace(1, 2, 13), rel=1e-5)
    assert "interpolated between 2000 rpm and 6000 rpm" in analyse(two_speeds).notes[-1]


@pytest.mark.parametrize("speed", ["1999 rpm", "6001 rpm"])
def test_pressure_is_never_extrapolated(two_speeds, speed):
    with pytest.raises(CranktrainError, match="covers only 2000 rpm to 6000 rpm"):
        analyse(two_speeds.replace(speed=speed))


@pytest.mark.parametrize("strokes", [2, 4])
def test_the_estimate_reaches_its_peak_and_does_plausible_work(strokes):
    design = laid_out("inline", 1, strokes).replace(gas=ESTIMATE)
    assert pressure_of(train_of(design)).peak == approx(60e5)
    assert 8e5 < analyse(design).mean_effective_pressure < 16e5


def test_the_estimate_is_marked_wherever_it_is_used(cli):
    for command in (["analyse"], ["validate"], ["compare"], ["sweep", "--vary", "speed=-5%..+5%:2"]):
        assert "estimate" in cli(*command, "single", "--fired").out
        assert '"gas_estimated": true' in cli(*command, "single", "--fired", "--json").out


def estimated(**keys):
    return load("single").replace(gas=[{"compression_ratio": 10, "peak_pressure": "60 bar"} | keys])


@pytest.mark.parametrize(("text", "ratio"), [("10:1", 10), ("9,5 : 1", 9.5)])
def test_a_compression_ratio_may_be_written_as_one(text, ratio):
    assert estimated(compression_ratio=text).gas[0].compression_ratio == ratio


@pytest.mark.parametrize(("text", "gauge"), [("60 ata", 5782665), ("60 atü", 5883990), ("60atue", 5883990)])
def test_a_technical_atmosphere_is_a_kilogram_on_a_square_centimetre(text, gauge):
    assert estimated(peak_pressure=text).gas[0].peak_pressure == approx(gauge)


@pytest.mark.parametrize(("peak", "is_noted"), [("900 bar", True), ("250 bar", False)])
def test_an_estimate_that_peaks_higher_than_any_engine_gets_a_note(peak, is_noted):
    assert (
        "Check the unit of gas[1].peak_pressure" in " ".join(analyse(estimated(peak_pressure=peak)).notes)
    ) == is_noted
