"""Every study gives the numbers, limits and notes that `analyse` gives for the same design."""

from dataclasses import astuple

import numpy as np
import pytest
from engines import CASES, ESTIMATE, FIXED_PRESETS, lopsided, smooth_pressure, trace_text
from pytest import approx

from cranktrain import CranktrainError, analyse, compare, load, sweep, tolerance
from cranktrain.analytic.balancing.plan import plan
from cranktrain.design.attachment import Attachment
from cranktrain.studies.deviations import sampled_design
from cranktrain.studies.scatter_model import ScatterModel


def noisy(rng):
    """Knock of 0.7° period after the peak, over noise."""
    angles = np.arange(rng.uniform(0, 0.1), 720, 0.1)
    knock = 9 * np.sin(9 * angles) * np.exp(-(((angles - 22) / 6) ** 2))
    pressures = dict(zip(angles, smooth_pressure(angles) + knock + rng.normal(0, 0.4, len(angles)), strict=True))
    return {"file": Attachment("p.csv", trace_text(angles, pressures.get).encode()), "absolute": False}


def random_design(seed):
    rng = np.random.default_rng(seed)
    small = [name for name in FIXED_PRESETS if len(load(name).firing_order) <= 4]
    design = load(rng.choice(small)).replace(speed="4000 rpm")
    kinked = [
        {"speed": f"{speed} rpm", "compression_ratio": 10, "peak_pressure": f"{bar} bar"}
        for speed, bar in ((2000, 60), (3900, 60), (3950, 90), (4000, 60), (6000, 60))
    ]
    design = design.replace(
        {
            "balance.factor": rng.choice([0.3, 0.5, 0.5, "optimal"]),
            "balance.first_order_shafts": int(rng.choice([0, 0, 1, 2])),
            "balance.second_order_shafts": int(rng.choice([0, 0, 1, 2])),
        },
        gas=[[], [], ESTIMATE, kinked, [noisy(rng)]][seed % 5],
        mounts=[{"position": z, "y": z * z * rng.choice([0, 3])} for z in (-0.2, 0.1, 0.3)[: rng.choice([0, 2, 3])]],
    )
    return design.replace({"limits.bearing": analyse(design).peaks.bearing}), rng


KEYS = {
    "speed": "-30%..+30%",
    "rod.length": "-15%..+15%",
    "piston.mass": "-30%..+30%",
    "rod.mass": "-30%..+30%",
    "engine.bore": "-20%..+40%",
    "engine.stroke": "-10%..+10%",
    "layout.pitch": "-30%..+10%",
    "balance.factor": "0..1",
}


def assert_same(row, design):
    loads = analyse(design)
    near = {"rel": 1e-7, "abs": 1e-8 * loads.peaks.bearing}
    assert astuple(row.peaks) == approx(astuple(loads.peaks), **near)
    assert (row.mean_torque, row.energy_swing) == approx((loads.mean_torque, loads.energy_swing), **near)
    assert row.mount == (approx(max(mount.peak for mount in loads.mounts), **near) if loads.mounts else None)
    assert (row.notes, row.shafts) == (loads.notes, len(plan(design).train.shafts))
    assert row.ok == (loads.peaks.bearing <= design.limits.bearing)


@pytest.mark.parametrize("seed", range(30))
def test_every_point_of_a_sweep_is_what_analyse_gives(seed):
    design, rng = random_design(seed)
    key = rng.choice(list(KEYS))
    study = sweep(design, {key: f"{KEYS[key]}:{25 if design.gas else 41}"}, jobs=1)
    for point in study.points:
        assert_same(point.result, study.design_at(point))
    assert set(analyse(design).notes) < set(study.notes)
    assert "does not judge parts or clearance" in study.notes[-1]


def test_a_knock_at_one_speed_is_not_stepped_over():
    design = load(CASES / "knock-at-one-speed.toml")
    for vary in (None, {"speed": "1000rpm..6000rpm:101"}):
        study = sweep(design, vary)
        (row,) = (point.result for point in study.points if point.values["speed"] == approx(2500 * np.pi / 30))
        assert (row.peaks.bearing, row.ok) == (approx(analyse(design.replace(speed="2500 rpm")).peaks.bearing), False)
        assert "At speed = " in " ".join(study.notes)


@pytest.mark.parametrize("seed", range(15))
def test_every_sample_of_a_tolerance_study_is_what_analyse_gives(seed):
    design, rng = random_design(seed)
    planned = plan(
        design if seed % 3 else lopsided(seed).replace(gas=[noisy(rng)], engine={"bore": 0.08, "stroke": 0.05})
    )
    bounds = planned.train.typical_tolerances.replace(throw_angle=f"{rng.choice([0, 0.1, 1, 3])} deg")
    model = ScatterModel(planned.train, bounds.replace(distribution="uniform"))
    drawn = model.draw((seed, 1), 5)
    for sample, found in enumerate(model.peaks(drawn)):
        exact = analyse(sampled_design(planned.design, drawn, sample)).peaks
        assert found == approx(
            [exact.force, exact.couple, exact.roll, exact.bearing], rel=4e-6, abs=2e-8 * exact.bearing
        )


def test_a_tolerance_study_of_a_knocking_trace_has_the_nominal_loads_and_notes_of_analyse():
    design = load("single").replace(gas=[noisy(np.random.default_rng(0))], tolerances={"piston_mass": "0.001 g"})
    study, loads = tolerance(design, samples=50), analyse(design)
    assert study.nominal["bearing"] == loads.peaks.bearing == approx(study.percentiles["bearing"][50], rel=1e-5)
    assert set(loads.notes) < set(study.notes)
    assert "does not judge the parts or clearance" in " ".join(study.notes)


@pytest.mark.parametrize("seed", range(5))
def test_a_comparison_has_the_numbers_and_notes_of_analyse(seed):
    designs = [random_design(seed)[0], random_design(seed + 7)[0]]
    result = compare(designs)
    for row, design in zip(result.candidates, designs, strict=True):
        assert_same(row, design)
        assert all(note in " ".join(result.notes) for note in row.notes)
    assert "does not judge parts or clearance" in result.notes[-1]


@pytest.mark.parametrize(
    "command", [["analyse"], ["compare"], ["sweep", "--vary", "rod.mass=-5%..+5%:30"], ["tolerance", "--samples", 9]]
)
def test_every_study_says_that_mounts_on_a_line_cannot_carry_the_roll(cli, command):
    outcome = cli(*command, CASES / "mounts-on-a-line.toml")
    assert "lie on one line, so they cannot carry 212.5 N*m" in outcome.out + outcome.err


@pytest.mark.parametrize("count", ["1000001", "2,000,000", "9" * 20])
def test_too_many_points_are_told_the_limit(count):
    with pytest.raises(CranktrainError, match="past the limit of 1,000,000"):
        sweep("single", {"speed": f"1000rpm..2000rpm:{count}"})


def test_a_sweep_runs_across_the_speeds_of_one_file():
    speeds = [point.values["speed"] * 30 / np.pi for point in sweep(CASES / "trace-column-for-each-speed.toml").points]
    assert speeds == approx(np.linspace(1000, 3000, 13))


def test_a_file_of_several_speeds_mixes_with_other_entries():
    design = load(CASES / "trace-column-for-each-speed.toml")
    mixed = design.replace(gas=[*design.gas, {"speed": "4000 rpm", **ESTIMATE[0]}], speed="3500 rpm")
    assert "interpolated between 3000 rpm and 4000 rpm" in analyse(mixed).notes[-1]


def test_an_option_of_compare_has_the_designs_own_shafts():
    design = load("v2-90").replace(
        {"layout.bank_angle": "120 deg", "balance.shaft_radius": "25 mm", "balance.factor": "optimal"}
    )
    rows = {row.name: row for row in compare(design).candidates}
    for name, key in (("1 first-order shaft", "first"), ("1 second-order shaft", "second")):
        assert rows[name].peaks == analyse(design.replace({f"balance.{key}_order_shafts": 1})).peaks


@pytest.mark.parametrize("request_", [{}, None])
def test_a_sweep_finds_the_stretch_in_which_listed_weights_amount_to_a_factor(request_):
    weights = [{"position": z, "angle": "180 deg", "unbalance": u} for z, u in ((-0.022, 0.001), (0.022, 0.015))]
    design = load("single").replace({"layout.throw_unbalance": None}, counterweights=weights, balance=request_)
    values = np.linspace(0.001, 0.019, 19)
    points = [point.result for point in sweep(design, {"counterweights[1].unbalance": list(values)}).points]
    singly = [plan(design.replace({"counterweights[1].unbalance": value})) for value in values]
    assert [point.factor for point in points] == approx([each.factor for each in singly])
    assert [point.peaks.F for point in points] == approx([each.loads().peaks.F for each in singly])
    assert len({each.factor for each in singly}) > 1
