"""Cylinders with a pressure of their own, and one that does not fire."""

import math

import numpy as np
import pytest
from engines import ESTIMATE, trace_text
from pytest import approx

import cranktrain as ct
from cranktrain.design.attachment import Attachment
from cranktrain.design.design import train_of
from cranktrain.design.gas.pressure import gas_speeds, pressure_of

FOUR = ct.load("inline4").replace(gas=ESTIMATE)
SINGLE = ct.load("single").replace(gas=ESTIMATE)
TWIN = ct.load("twin-mounted")


def estimate(bar, **keys):
    return {"compression_ratio": 10, "peak_pressure": f"{bar} bar", **keys}


def test_a_dead_cylinder_takes_its_work_and_brings_the_half_orders_that_it_lacks():
    sound, dead = ct.analyse(FOUR), ct.analyse(FOUR, misfire=1)
    assert dead.mean_torque == approx(0.75 * sound.mean_torque)
    assert abs(sound.order(0.5).torque) == approx(0, abs=1e-9)
    # The four cancel each other's half order, so what is left is the single's loss.
    lost = ct.analyse(SINGLE, misfire=1).order(0.5).torque - ct.analyse(SINGLE).order(0.5).torque
    assert dead.order(0.5).torque == approx(lost) and abs(lost) > 20
    assert dead.force == approx(sound.force)
    assert ct.analyse(FOUR, misfire=[1, 4]).mean_torque == approx(0.5 * sound.mean_torque)


@pytest.mark.parametrize("seed", range(8))
def test_a_traces_compression_is_found_under_its_burn(seed):
    rng = np.random.default_rng(seed)
    ratio, n, intake, spark = rng.uniform([8, 1.28, 0.5, -22], [18, 1.38, 2.2, -2])

    def motored(degrees):
        turned = np.radians(np.minimum(abs((degrees + 360) % 720 - 360), 180))
        down = (1 - np.cos(turned) + 136 / 43.2 - np.sqrt((136 / 43.2) ** 2 - np.sin(turned) ** 2)) / 2
        return intake * (ratio / (1 + (ratio - 1) * down)) ** n

    def fired(degrees):
        burnt = 1 - math.exp(-5 * (max(degrees - spark, 0) / 50) ** 3)
        return motored(degrees) * (1 + 2.5 * burnt * np.clip((200 - degrees) / 60, 0, 1)) + rng.normal(0, 0.01)

    gas = [{"file": Attachment("p.csv", trace_text(range(-360, 360), fired).encode()), "absolute": True}]
    design = SINGLE.replace(gas=gas, misfire=1)
    degrees = np.arange(-180, 180, 5.0)
    found = pressure_of(train_of(design))(np.radians(degrees)) / 1e5 + 1.01325
    assert found == approx(motored(degrees), abs=0.02 * motored(0))
    assert ct.analyse(design).mean_torque == approx(0, abs=1e-3)


def test_each_cylinder_takes_its_own_entries_at_its_own_speeds():
    own = [estimate(40, cylinders=[2], speed="3000 rpm"), estimate(80, cylinders=2, speed="7000 rpm")]
    design = FOUR.replace(gas=[estimate(60, speed="1000 rpm"), estimate(60, speed="5000 rpm"), *own])
    alone = [ct.analyse(SINGLE.replace(gas=[estimate(bar)])).mean_torque for bar in (60, 40, 80)]
    assert ct.analyse(design).mean_torque == approx(np.dot([3, 0.75, 0.25], alone))
    assert gas_speeds(train_of(design)) == approx([3000 * math.pi / 30, 5000 * math.pi / 30])
    with pytest.raises(ct.CranktrainError, match="covers only 3000 rpm to 7000 rpm"):
        ct.analyse(design.replace(speed="2000 rpm"))


def test_a_cylinder_without_an_entry_is_named():
    loads = ct.analyse(FOUR.replace(gas=[estimate(60, cylinders=[1, 2, 4])]))
    assert loads.mean_torque == approx(0.75 * ct.analyse(FOUR).mean_torque)
    assert "Cylinder 3: no [[gas]] entry gives a pressure, so there is none." in loads.notes


def test_both_sides_agree_on_a_misfire_with_the_crank_free(solver):
    result = ct.validate(TWIN, misfire=2, solver=solver, only="free_running")
    free = result.findings["free_running"]
    assert free.agreement.ok
    assert free.simulated.loads.mean_torque == approx(ct.analyse(TWIN).mean_torque / 2, rel=1e-3)


def test_both_sides_agree_on_a_misfire_on_the_mounts():
    assert ct.validate(TWIN, misfire=2, solver="exudyn", only="on_mounts").findings["on_mounts"].agreement.ok


def test_every_study_runs_with_the_misfire(cli):
    loads = ct.analyse(FOUR, misfire=3)
    assert ct.compare([FOUR, FOUR], misfire=3).candidates[1].peaks == loads.peaks
    point = ct.sweep(FOUR, {"piston.mass": "-8%..+8%:41"}, misfire=3).points[20].result
    assert (point.peaks.roll, point.energy_swing) == approx((loads.peaks.roll, loads.energy_swing))
    assert ct.tolerance(FOUR, samples=20, misfire=3).nominal["bearing"] == approx(loads.peaks.bearing, rel=1e-3)
    reference = ct.compare(FOUR, reference="inline4", misfire=3).reference_same_cylinders
    assert reference.mean_torque == approx(loads.mean_torque / 0.75)
    sound, dead = (
        cli("vibration", "inline4-mounted", "--closed-form", "--speeds", 5, "--json", *flags).record
        for flags in ([], ["--misfire", 3])
    )
    assert (0.5 in sound["orders"], 0.5 in dead["orders"]) == (False, True)


def test_the_flag_shows_on_the_screen_and_in_json(cli):
    assert "cylinder 3 misfires" in cli("analyse", "inline4", "--fired", "--misfire", 3).out
    assert cli("analyse", "inline4", "--fired", "--misfire", 3, "--misfire", 1, "--json").record["misfire"] == [3, 1]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--misfire", 2], "or --fired"),
        (["--fired", "--misfire", 5], "from 1 to 4"),
        (["--fired", "--misfire", 0], "from 1 to 4"),
    ],
)
def test_a_misfire_that_cannot_be_is_refused(cli, flags, words):
    outcome = cli("analyse", "inline4", *flags)
    assert outcome.code == 2 and words in outcome.err


def test_each_cylinders_estimate_follows_its_own_rod():
    """Before the burn, p = 1 atm · (V_closed / V)^1.32. At 90° from TDC the piston is r + l - √(l² - r²) down."""
    throws = [
        {"position": f"{at} mm", "angle": "0 deg", "cylinders": [{"rod": {"length": f"{rod} mm"}}]}
        for at, rod in ((0, 136), (100, 300))
    ]
    train = train_of(SINGLE.replace(layout=None, counterweights=[], throws=throws))
    for cylinder, rod in zip(train.cylinders, (136, 300), strict=True):
        down = (43.2 + rod - math.sqrt(rod**2 - 43.2**2)) / 86.4
        found = pressure_of(train).of(cylinder)(np.radians([-90.0])) + 101325
        assert found == approx(101325 * (10 / (1 + 9 * down)) ** 1.32, rel=1e-6)
