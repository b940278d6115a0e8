"""`vibration`, and the figures of a running engine in the other studies."""

import math
from pathlib import Path

import numpy as np
import pytest
from engines import BIG_END, ESTIMATE, RADIUS, RECIPROCATING, laid_out
from pytest import approx

import cranktrain as ct
from cranktrain import progress
from cranktrain.studies.deviations import draw, sampled_design

RPM = math.pi / 30
FREE = laid_out("inline", 1).replace(gas=ESTIMATE, flywheel={"inertia": 0.3}, speed_range=["1000 rpm", "5000 rpm"])
MASS, RATE = 100, 4 * 250e3


def bouncing(damping):
    """A single amid four like mounts, with its rotating mass balanced: along x it is one mass on one spring."""
    mounts = [
        {"position": z, "y": y, "stiffness": [RATE / 4, 2e4, 2e4], "damping": [damping / 4, 300, 300]}
        for y in (-0.2, 0.2)
        for z in (-0.2, 0.2)
    ]
    return laid_out("inline", 1).replace(
        counterweights=[{"position": 0, "angle": "180 deg", "unbalance": BIG_END * RADIUS}],
        flywheel={"inertia": 0.5},
        block={"mass": MASS, "inertia": {"xx": 30, "yy": 30, "zz": 50}},
        mounts=mounts,
        speed_range=["700 rpm", "6000 rpm"],
    )


def analysed(design):
    found = ct.api.examine(design)
    mounts = found.findings["on_mounts"].analytic.figures.force_peak.max() if "on_mounts" in found.findings else None
    return found.findings["free_running"].analytic.irregularity, mounts, found.ok


@pytest.mark.parametrize("speeds", [2, 200])
def test_a_resonance_narrower_than_the_grid_is_found_at_its_height(speeds):
    """At ω = √(k/m) = 100 rad/s the mounts carry m_rec·r·ω² / (2·ζ), here with ζ = 0.001."""
    height = RECIPROCATING * RADIUS * 100**2 / 0.002 / 4
    design = bouncing(0.002 * MASS * 100).replace(limits={"mount": 0.98 * height})
    result = ct.vibration(design, speeds=speeds, simulate=False)
    curve = result.responses["on_mounts"].curves[0]
    assert (curve.peak, curve.peak_speed) == (approx(height, rel=2e-3), approx(100, rel=1e-4))
    (resonance,) = result.resonances
    assert "At 955 rpm, order 1 meets mode 6 (15.9 Hz, mostly along x)" in resonance.sentence
    assert (result.exit_code, ct.api.examine(design).ok) == (1, True)


def test_an_engine_has_only_its_own_orders():
    four = laid_out("inline", 4).replace(gas=ESTIMATE, flywheel=FREE.flywheel, speed_range=FREE.speed_range)
    assert ct.vibration(four, speeds=2, simulate=False).orders[:3] == (2, 4, 6)
    assert ct.vibration(FREE, speeds=2, simulate=False).orders[:3] == (0.5, 1, 1.5)


def test_the_curves_are_those_of_analyse_and_a_knock_between_speeds_is_judged():
    gas = [
        {"speed": n * RPM, "compression_ratio": 10, "peak_pressure": bar * 1e5}
        for n, bar in ((900, 30), (1111, 90), (5000, 60))
    ]
    design = FREE.replace(gas=gas, limits={"bearing": "15 kN"})
    result = ct.vibration(design, speeds=5, simulate=False)
    response = result.responses["free_running"]
    for row in (0, 30, -1):
        assert response.curves[0].values[row] == approx(
            analysed(design.replace(speed=response.speeds[row]))[0], rel=1e-5
        )
    assert [each.worst[0].speed / RPM for each in result.responses.values()] == approx([1111, 1111])
    assert (result.exit_code, ct.api.examine(design).ok) == (1, True)


def test_the_command_simulates_the_worst_speed(cli):
    ct.save(FREE.replace(limits={"irregularity": 0.1}), "a.toml")
    outcome = cli("vibration", "a.toml", "--json", "--csv", "a.csv")
    worst, (limit,) = outcome.record["free_running"]["worst"], outcome.record["limits"]
    assert (outcome.code, worst["speed_rpm"], worst["agreement"]["ok"], limit["ok"]) == (1, 1000, True, False)
    assert limit["peak"] == approx(worst["simulated"]["irregularity"], rel=1e-4)
    assert Path("a.csv").read_text(encoding="utf-8").startswith("speed_rpm,irregularity")


def test_a_stall_within_the_range_fails(cli):
    ct.save(FREE.replace({"flywheel.inertia": 0.02}), "a.toml")
    outcome = cli("vibration", "a.toml", "--plot", "a.png")
    assert (outcome.code, "would stall at 1000 rpm" in outcome.out, "stalls at speeds from" in outcome.err) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"speed_range": None}, "a.toml: speed_range is missing"),
        ({"flywheel": None}, "a.toml: flywheel is missing"),
        (
            {"gas": [ESTIMATE[0] | {"speed": "4000 rpm"}]},
            "a.toml: speed_range reaches 1000 rpm, but [[gas]] covers only",
        ),
    ],
)
def test_what_vibration_lacks_is_named(cli, changes, words):
    ct.save(FREE.replace(changes), "a.toml")
    outcome = cli("vibration", "a.toml")
    assert (outcome.code, words in outcome.err) == (2, True), outcome.err


def test_a_long_job_tells_its_progress_on_stderr(cli, monkeypatch):
    ct.save(FREE, "a.toml")
    monkeypatch.delenv("CRANKTRAIN_PROGRESS")
    assert "..." not in cli("vibration", "a.toml", "--closed-form", "--speeds", "2").err
    monkeypatch.setattr(progress, "PATIENCE", 1e-3)
    assert "Running through the speeds" in cli("vibration", "a.toml", "--closed-form").err


def test_compare_and_sweep_have_the_figures_and_verdicts_of_analyse(cli):
    design = bouncing(2000).replace(limits={"irregularity": 0.002, "mount": "500 N"})
    study = ct.sweep(design, {"flywheel.inertia": np.linspace(0.2, 1, 12).tolist()})
    points = study.points[::5]
    designs = [study.design_at(point) for point in points]
    for rows in ([point.result for point in points], ct.compare(designs).candidates):
        assert [(row.irregularity, row.mount_dynamic, row.ok) for row in rows] == list(map(analysed, designs))
        assert {row.ok for row in rows} == {False, True}
    ct.save(design, "a.toml")
    assert "irregularity [%]  mount dynamic [N]" in cli("compare", "a.toml", "a.toml").out
    best = cli("sweep", "a.toml", "--vary", "speed=2000rpm;3000rpm", "--by", "mount_dynamic", "--json")
    assert {"irregularity", "mount_dynamic_N"} < set(best.record["points"][0])


def test_tolerance_counts_the_samples_that_analyse_would_fail():
    design = bouncing(2000).replace(
        tolerances={"piston_mass": "20 g", "weight_unbalance": "3 %", "weight_angle": "2 deg"}
    )
    irregularity, mount, _ = analysed(design)
    design = design.replace(limits={"irregularity": 1.002 * irregularity, "mount": 1.002 * float(mount)})
    study = ct.tolerance(design, samples=30, seed=3)
    drawn = draw(ct.api.examine(design).train, design.tolerances, (3, 0), 250)
    wanted = np.array([analysed(sampled_design(design, drawn, sample)) for sample in range(30)])
    assert np.column_stack([study.peaks["irregularity"], study.peaks["mount_dynamic"]]) == approx(
        wanted[:, :2], rel=1e-4
    )
    assert (study.share_within_limits, study.ok, study.worst.failed) == (wanted[:, 2].mean(), False, ("limits",))
    assert 0 < study.share_within_limits < 1


def test_no_study_passes_an_engine_that_stalls(cli):
    ct.save(FREE.replace({"flywheel.inertia": 0.005}, speed="1000 rpm"), "a.toml")
    sweep, scatter = ["sweep", "--vary", "speed=900rpm;1000rpm"], ["tolerance", "--samples", "20"]
    for command, *flags in (["compare", "a.toml"], sweep, scatter):
        outcome = cli(command, "a.toml", *flags, "--json")
        assert (outcome.code, outcome.record["ok"], "NaN" in outcome.out) == (1, False, False)
    assert "stalls" in cli("compare", "a.toml", "a.toml").out


def test_the_weights_of_an_option_add_their_inertia_where_their_section_is_given():
    section = {"radius": "70 mm", "height": "35 mm", "arc": "120 deg", "web_radius": "30 mm", "density": "steel"}
    drawn, undrawn = (FREE.replace(balance={"factor": 0, "section": each}) for each in (section, None))
    found, without = ct.compare(drawn), ct.compare(undrawn)
    (option,) = (row for row in found.candidates if row.name == "rotating mass only")
    assert option.irregularity == approx(analysed(drawn)[0], rel=1e-9)
    # The irregularity goes inversely with the inertia, and weights add their unbalance times a radius within them.
    added = FREE.flywheel.inertia * (analysed(undrawn)[0] / option.irregularity - 1)
    assert 0.03 < added / (BIG_END * RADIUS) < 0.105
    assert [any("add no inertia" in note for note in each.notes) for each in (found, without)] == [False, True]


def test_a_load_that_cancels_under_gas_has_no_summits_to_climb():
    """An inline four is its own mirror image, so it has no couple."""
    four = laid_out("inline", 4).replace(gas=ESTIMATE, speed_range=["1000 rpm", "2500 rpm"], limits={"couple": 10})
    study = ct.vibration(four, simulate=False)
    response = study.responses["constant_speed"]
    assert study.ok and response.curves[0].peak == 0 and len(response.speeds) < 30
