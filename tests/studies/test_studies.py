import math
from dataclasses import asdict

import numpy as np
import pytest
from engines import ESTIMATE, OMEGA, RADIUS, UNIT, lopsided, trace_text
from pytest import approx

from cranktrain import CranktrainError, analyse, balance, compare, load, save, sweep, tolerance
from cranktrain.design.design import train_of
from cranktrain.design.requests import Tolerances
from cranktrain.studies import sweeps
from cranktrain.studies.deviations import sampled_design
from cranktrain.studies.scatter_model import ScatterModel


def test_one_engine_is_compared_under_every_option():
    rows = {row.name: row for row in compare("single").candidates}
    printed = {
        "rotating mass only": 9535,
        "counterweights alone": 5136,
        "1 first-order shaft": 2422,
        "2 first-order + 2 second-order shafts": 63,
    }
    assert {name: rows[name].peaks.F for name in printed} == approx(printed, abs=6)  # Louvigny 2008, Table 10
    assert [row.shafts for row in compare("inline4").candidates] == [0, 0, 1, 2]


def test_the_reference_is_scaled_to_equal_displacement():
    result = compare(["twin-360", "twin-180"], reference="inline4")
    # Half the volume: masses halve, and lengths shrink by the cube root of that.
    assert approx(analyse("inline4").peaks.F * 0.5 ** (4 / 3)) == result.reference.peaks.F
    assert [row.name for row in result.candidates] == [load(name).name for name in ("twin-360", "twin-180")]


def test_louvignys_reference_is_half_a_four_with_the_same_cylinders(cli):
    parts = ["engine.stroke=95.5 mm", "rod.length=144 mm", "piston.mass=775.4 g", "rod.mass=628.7 g"]
    arguments = ["compare", "twin-180", *(word for part in parts for word in ("--set", part))]
    record = cli(*arguments, "--json").record
    assert record["reference_same_cylinders"]["F_N"] == approx(5794, rel=4e-3)  # Louvigny 2008, cut after order 4
    by_hand = analyse("inline4").peaks.F * (0.5 * 95.5 / 86.4) ** (4 / 3)
    assert record["reference"]["F_N"] == approx(by_hand) == approx(4399, abs=1)
    screen = cli(*arguments).out
    assert "reference, same cylinders: Inline four x 2/4" in screen
    assert "reference, same displacement: Inline four of 948 cc" in screen


@pytest.mark.parametrize("name", ["inline3", "v6-60", "boxer4", "twin-mounted"])
def test_an_engine_is_its_own_reference_in_both_ways(name):
    for reference in (load(name), balance(name)):
        result = compare([name, "single"], reference=reference)
        for row in result.references.values():
            for load_name in ("force", "couple", "torque"):
                assert getattr(row.peaks, load_name) == approx(getattr(analyse(name).peaks, load_name), abs=1e-3)


def test_weights_are_held_or_designed_anew():
    held, anew = (sweep("single", {"piston.mass": ["+0%", "+20%"]}, hold_weights=hold).points for hold in (True, False))
    assert approx(held[0].result.peaks.Fy) == held[1].result.peaks.Fy == approx(UNIT / 2)
    assert anew[1].result.peaks.Fy == approx(UNIT / 2 + 0.1 * 0.7172 * RADIUS * OMEGA**2)


def test_sensitivities_are_the_exponents_of_a_power_law():
    result = sweep("twin-180", {"speed": "3000rpm..5000rpm:3", "layout.pitch": "80mm;90mm"}, one_at_a_time=True)
    assert len(result.points) == 5
    assert result.sensitivities["speed"] == approx(dict.fromkeys(["force", "couple", "roll", "bearing"], 2))
    assert result.sensitivities["layout.pitch"] == approx({"force": 0, "couple": 1, "roll": 0, "bearing": 0}, abs=1e-6)


def test_a_point_that_is_no_engine_costs_only_its_row_and_the_best_are_validated(cli):
    vary = ["--vary", "rod.length=40mm;120mm;160mm", "--vary", "balance.second_order_shafts=0..2"]
    outcome = cli("sweep", "inline4", *vary, "--validate", 2, "--json", "--csv", "points.csv")
    assert (outcome.code, ["error" in point for point in outcome.record["points"]]) == (0, [True] * 3 + [False] * 6)
    best = outcome.record["validated"]
    assert [(each["point"]["rod.length_m"], each["point"]["shafts"], each["validation"]["ok"]) for each in best] == [
        (0.16, 2, True),
        (0.12, 2, True),
    ]


def test_a_long_sweep_in_parallel_keeps_its_order():
    points = sweep("single", {"speed": "1000rpm..2000rpm:1001"}, hold_weights=True, jobs=2).points
    assert [point.result.peaks.Fy for point in points] == approx(UNIT / 2 * (np.arange(1000, 2001) / 4000) ** 2)


@pytest.mark.parametrize(("seed", "gas"), [(0, []), (1, []), (3, []), (4, ESTIMATE)])
def test_the_fast_model_gives_the_exact_peaks_of_its_samples(seed, gas):
    design = lopsided(seed).replace(gas=gas)
    wide = Tolerances(
        piston_mass="30 g",
        rod_mass="30 g",
        throw_angle="1 deg",
        weight_unbalance="5 %",
        weight_angle="3 deg",
        shaft_angle="5 deg",
        distribution="uniform",
    )
    model = ScatterModel(train_of(design), wide)
    drawn = model.draw((seed,), 4)
    for sample, fast in enumerate(model.peaks(drawn)):
        exact = analyse(sampled_design(design, drawn, sample)).peaks
        assert fast == approx([exact.force, exact.couple, exact.roll, exact.bearing], rel=4e-6)


def test_percentiles_and_share_of_a_uniform_scatter_by_hand():
    """In a single, a heavier piston's force peaks at TDC as Δm·r·ω²·(1 + λ)."""
    design = balance("single", factor=0).replace(tolerances={"piston_mass": "10 g", "distribution": "uniform"})
    nominal, most = UNIT * (1 + RADIUS / 0.136), 0.01 * RADIUS * OMEGA**2 * (1 + RADIUS / 0.136)
    result = tolerance(design.replace({"limits.force": nominal + most / 2}), samples=40_000)
    assert {p: (value - nominal) / most for p, value in result.percentiles["force"].items()} == approx(
        {5: -0.9, 50: 0, 95: 0.9, 99: 0.98, 100: 1}, abs=0.02
    )
    assert result.share_within_limits == approx(0.75, abs=0.01)
    assert approx(result.percentiles["force"][100]) == result.worst.simulated.peaks.F
    assert (result.ok, result.worst.failed, result.worst.agreement.ok) == (False, ("limits",), True)


def test_the_tolerance_that_matters_most_comes_first():
    for most, least in (("weight_angle", "throw_angle"), ("throw_angle", "weight_angle")):
        design = load("inline6").replace(tolerances={most: math.radians(1), least: math.radians(0.05)})
        assert list(tolerance(design, samples=100).influence) == [most, least]


def test_the_seed_alone_decides_the_samples():
    first, again, other = (
        tolerance("single", samples=200_000, seed=seed, jobs=jobs).peaks["force"]
        for seed, jobs in ((1, 1), (1, 2), (2, 2))
    )
    assert first == approx(again, rel=1e-12)
    assert (first != other).mean() > 0.99


THREE_SPEEDS = [
    {"speed": f"{n} rpm", "compression_ratio": 10, "peak_pressure": f"{p} bar"}
    for n, p in ((2e3, 50), (3e3, 70), (5e3, 55))
]


@pytest.mark.parametrize(
    ("design", "vary", "by_series"),
    [
        (load("inline4"), {"rod.length": "-20%..+20%:40", "piston.mass": "-20%..+20%:10"}, True),
        (
            load("v2-45").replace(limits={"force": "9 kN"}),
            {"speed": "2000rpm..6000rpm:20", "balance.factor": "0..1:9"},
            True,
        ),
        (
            lopsided(1).replace(counterweights=None),
            {"throws[1].cylinders[1].rod.length": "-5%..+9%:50", "throws[1].angle": "0deg;90deg"},
            True,
        ),
        (lopsided(1), {"throws[1].cylinders[1].rod.length": "-5%..+9%:20"}, True),  # Its weights amount to no factor.
        (
            load("twin-270").replace(gas=ESTIMATE, mounts=[{"position": z, "y": z * z} for z in (-0.2, 0.1, 0.3)]),
            {"rod.mass": "-20%..+20%:30"},
            True,
        ),
        (load("single"), {"rod.length": "30mm..150mm:60"}, False),  # The shortest cannot turn.
        (load("single").replace(gas=THREE_SPEEDS), {"speed": "2000rpm..5000rpm:40"}, False),  # A kink at 3000 rpm.
        # At 0.5 alone, the forward shaft has nothing to cancel, and that point is computed by itself.
        (load("single").replace({"balance.first_order_shafts": 2}), {"balance.factor": "0.1..0.8:71"}, True),
    ],
)
def test_a_long_sweep_gives_what_each_design_gives_by_itself(design, vary, by_series, monkeypatch):
    alone = sweeps._point
    calls = []
    monkeypatch.setattr(sweeps, "_point", lambda *arguments: calls.append(1) or alone(*arguments))
    points = sweep(design, vary, jobs=1).points
    assert (len(calls) < len(points)) == by_series
    for point in points[:: len(points) // 50 + 1]:
        wanted = alone(design, point.values)
        assert point.error == wanted.error
        if wanted.result:
            got, exact = asdict(point.result), asdict(wanted.result)
            assert got.pop("peaks") == approx(exact.pop("peaks"), abs=2e-8 * wanted.result.peaks.bearing)
            for key, value in exact.items():
                assert got[key] == (approx(value, rel=1e-6, abs=1e-6) if type(value) is float else value), key


def test_where_the_force_ties_the_couple_decides():
    study = sweep("v8-cross-plane", {"balance.factor": "0..1:5"})
    assert study.best()[0].values == {"balance.factor": 0.5}


def test_a_key_that_cannot_change_the_loads_is_refused():
    with pytest.raises(CranktrainError, match="has no effect"):
        sweep(balance("single"), {"counterweights[1].section.thickness": "-10%..+10%"})


def test_two_mounts_each_take_half_a_singles_force_in_every_option(cli):
    rows = compare(load("single").replace(mounts=[{"position": z} for z in (-0.1, 0.1)])).candidates
    assert [row.mount for row in rows] == approx([row.peaks.F / 2 for row in rows])


@pytest.mark.parametrize(
    ("values", "factors"),
    [("0%..100%:3", [0, 0.5, 1]), ("0 %;25 %", [0, 0.25]), ("-20%;0%;+20%", [0.4, 0.5, 0.6]), ("+0%", [0.5])],
)
def test_a_bare_zero_per_cent_of_a_factor_is_zero_unless_among_changes(values, factors):
    design = load("single").replace({"balance.factor": 0.5})
    assert sweep(design, {"balance.factor": values}).axes[0].values == approx(factors)


def test_a_value_that_every_cylinder_overrides_cannot_be_varied_or_set(cli):
    save(lopsided(0), "own.toml")
    for command in (["sweep", "--vary", "piston.mass=1kg;2kg"], ["validate", "--set", "piston.mass=2 kg"]):
        outcome = cli(*command, "own.toml")
        assert (outcome.code, "every cylinder has its own" in outcome.err) == (2, True)


@pytest.mark.parametrize("command", [["sweep", "--vary", "rod.mass=-5%;+5%"], ["compare"], ["compare", "single"]])
def test_a_study_passes_on_what_analyse_would_say(command, cli):
    out = cli(*command, "twin-180", "--fired", "--set", "limits.clearance=2 mm").out
    assert ("The gas pressure is an estimate" in out, "limits.clearance is judged only" in out) == (True, True)


def test_a_comparison_names_unlike_speeds_and_keeps_the_stagger():
    slow = load("single").replace(speed="2000 rpm")
    assert "4000 rpm, 2000 rpm" in compare(["single", slow]).notes[0]
    staggered = load("inline4").replace({"balance.second_order_shafts": 2, "balance.stagger": True})
    assert compare(staggered).candidates[-1].peaks.roll == approx(analyse(staggered).peaks.roll)


def test_a_sweep_from_a_trace_into_an_estimate_says_so(tmp_path):
    (tmp_path / "p.csv").write_text(trace_text())
    gas = [{"speed": "4000 rpm", "file": tmp_path / "p.csv"}, {"speed": "6000 rpm", **ESTIMATE[0]}]
    design = load("single").replace(gas=gas)
    for vary, marked in (({"speed": "4000rpm;5000rpm"}, True), ({"rod.mass": "-5%;+5%"}, False)):
        assert any("is an estimate" in note for note in sweep(design, vary).notes) == marked


def test_a_sweep_reads_a_pressure_as_gauge_or_absolute_as_a_file_does():
    design = load("v2-compressor")
    (axis,) = sweep(design, {"gas[1].delivery_pressure": "4 barg; 4.01325 bara"}, jobs=1).axes
    assert axis.values == approx(np.array([4e5, 3e5]) + 101325 * bool(design.gas[0].absolute))
