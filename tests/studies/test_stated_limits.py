"""A crank that exists stays as it is, and a stated limit is judged or else named."""

import io
import math
import zipfile

import numpy as np
import pytest
from mounted import rated, square
from pytest import approx
from shops import reading, site, v8

import cranktrain as ct
from cranktrain import api
from cranktrain.analytic.balancing.changes import changed
from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.constant_speed import crank_unbalances
from cranktrain.geometry.cad.mesh_limits import Unusable
from cranktrain.geometry.cad.three_mf import survey
from cranktrain.studies.deviations import draw, sampled_design, with_readings
from cranktrain.studies.residual_scatter import ResidualScatter

SINGLE = ct.Design(
    speed="4000 rpm",
    engine={"bore": "86 mm", "stroke": "80 mm", "main_bearings": ["-45 mm", "45 mm"]},
    piston={"mass": "420 g"},
    rod={"length": "140 mm", "mass": "540 g"},
    layout={"cylinders": 1},
)
"""600 g reciprocate, and 360 g turn with the pin."""
READ = [reading(-150, 800, 10), reading(150, 500, 200)]
SIZES = {"journal_diameter": "50 mm", "pin_diameter": "42 mm"}
V6 = {"kind": "v", "cylinders": 6, "pitch": "112 mm", "bank_angle": "60 deg", "split": "even", "rod_spacing": "30 mm"}


def crank_of(design):
    parts = crank_unbalances(plan(design).engine)
    return [sum(u for _, u in parts), sum(z * u for z, u in parts)]


@pytest.mark.parametrize(
    "changes",
    [{"balance.factor": 0.9}, {"balance.first_order_shafts": 2}, {"piston.mass": 0.7}, {"rod.shells_mass": 0.1}],
)
@pytest.mark.parametrize(
    "design",
    [
        SINGLE.replace(measured=[reading(0, 10, 0)]),
        SINGLE.replace(measured=[reading(30, 900, 70)]),
        SINGLE.replace(knife_edge={"mass": "120 g"}),
        v8(measured=READ),
        v8(measured=READ[:1]),
    ],
)
def test_a_change_for_one_run_leaves_a_measured_crank_as_it_is(design, changes):
    assert crank_of(changed(design, changes)) == approx(crank_of(design), abs=1e-10)


def test_another_target_shows_in_the_residual():
    design = SINGLE.replace(measured=[reading(0, 10, 0)])
    for other in (changed(design, {"balance.factor": 0}), ct.balance(design, first_order_shafts=2)):
        assert plan(other).residual.planes[0].vector == approx((10 - 0.5 * 600 * 40) * 1e-6)
    assert "readings are converted" in " ".join(plan(changed(design, {"balance.factor": 0})).notes)


def test_a_measured_four_keeps_its_bearing_loads_under_another_target():
    four = v8(layout={"cylinders": 4, "pitch": "112 mm"}, measured=READ)
    assert ct.analyse(changed(four, {"balance.factor": 1})).peaks.bearing == approx(ct.analyse(four).peaks.bearing)


def test_switching_shafts_off_keeps_the_target_of_a_measured_crank():
    design = SINGLE.replace(measured=[reading(0, 10, 0)], balance={"first_order_shafts": 2})
    assert plan(changed(design, {"balance.first_order_shafts": 0})).factor == 0


@pytest.mark.parametrize("layout", [V6, {"cylinders": 2, "pitch": "112 mm"}])
def test_readings_stand_whatever_the_plain_crank_is_like(layout):
    design = v8(layout=layout, crank_sizes=SIZES, measured=READ).replace({"engine.main_bearings": [-0.18, 0.18]})
    assert [plane.unbalance for plane in plan(design).residual.planes] == approx([8e-4, 5e-4])


@pytest.mark.parametrize("table", [{"knife_edge": {"mass": "120 g"}}, {"measured": [reading(0, 0, 0)]}])
def test_one_reading_leaves_the_couple(table):
    opposed = [{"position": side * 0.08, "angle": (1 + side) * math.pi / 2, "unbalance": 0.005} for side in (-1, 1)]
    found = api.examine(SINGLE.replace(table, counterweights=opposed))
    assert found.analytic.peaks.couple == approx(0.005 * 0.16 * SINGLE.speed**2)
    assert not found.plan.residual.ok


def test_the_factor_asked_stays_the_target_once_its_weights_are_listed():
    design = SINGLE.replace({"balance.factor": 0.6, "limits.unbalance": "500 g*mm"})
    assert api.examine(ct.balance(design)).ok
    held = ct.sweep(design, {"piston.mass": "0%;+20%"}, hold_weights=True)
    assert [point.result.ok for point in held.points] == [True, False]  # 0.6 * 84 g * 40 mm, over two planes.


@pytest.mark.parametrize("hold", [False, True])
def test_a_sweep_judges_a_measured_crank_in_the_planes_that_were_read(hold):
    design = v8(measured=[reading(-100, 900, 0), reading(100, 900, 180)], limits={"unbalance": "700 g*mm"})
    assert not ct.sweep(design, {"piston.mass": "0%;+0.01%"}, hold_weights=hold).ok


@pytest.mark.parametrize(
    "tables",
    [
        {"balance": {"factor": 0.6}, "layout": V6, "crank_sizes": SIZES},
        {"measured": READ, "sites": [site(-200), site(200)]},
    ],
)
def test_each_samples_residual_is_that_of_its_design(tables):
    design = v8(**tables, limits={"unbalance": "700 g*mm"})
    planned = plan(ct.correct(design).design if design.sites else design)
    deviations = draw(planned.train, planned.train.typical_tolerances, (1,), 3)
    planes = [plane.position for plane in planned.residual.planes]
    for sample, (found,) in enumerate(ResidualScatter(planned).figures(deviations)):
        held = sampled_design(planned.design, deviations, sample)
        own = with_readings(held, planes) if design.measured else held
        assert found == approx(max(plane.unbalance for plane in plan(own).residual.planes), rel=1e-6)
        assert ct.analyse(own).peaks.bearing == approx(ct.analyse(held).peaks.bearing, rel=1e-8)


def test_tolerance_holds_every_sample_to_the_limit_on_the_residual():
    limits = {"unbalance": "120 g*mm", "bearing": "9000 N"}
    design = SINGLE.replace(balance={}, limits=limits, tolerances={"weight_angle": "1 deg", "distribution": "uniform"})
    result = ct.tolerance(design, samples=2000)
    # Weights of 13,200 g*mm at z = ±22.5 mm, of which the nearer bearing takes three quarters.
    turns = np.random.default_rng(0).uniform(-1, 1, (2, 200_000)) * math.radians(1) * 13_200
    share = (abs(np.array([[0.75, 0.25], [0.25, 0.75]]) @ turns).max(axis=0) <= 120).mean()
    assert result.share_within_limits == approx(share, abs=0.04)
    assert result.worst.failed == ("residual",)


def test_a_limit_that_a_run_leaves_out_is_named():
    design = square().replace(limits={"irregularity": 0.5, "mount": "9000 N", "force": "90000 N"})
    on_the_machine = design.replace({"balance.finished": True, "engine.carries": "bobweights"})
    for result in (ct.validate(on_the_machine), ct.validate(design, only="constant_speed")):
        assert "limits.irregularity, limits.mount" in result.verdict.sentence.partition("not checked")[2]
    assert "limits.irregularity" in " ".join(ct.sweep(on_the_machine, {"speed": "0%;+1%"}).notes)
    assert "limits.force" in " ".join(ct.correct(on_the_machine).notes)


def test_vibration_judges_what_is_cheap_and_names_the_rest():
    design = square().replace(speed_range=["2000 rpm", "2500 rpm"], speed="9000 rpm")

    def run(**limits):
        return ct.vibration(design.replace(limits=limits), simulate=False, only="free_running", speeds=2).verdict

    assert "failed: limits" in run(force="1 N").sentence
    assert (
        "failed: residual"
        in ct.vibration(
            design.replace(limits={"unbalance": "1 g*mm"}, balance=None, counterweights=()), simulate=False, speeds=2
        ).verdict.sentence
    )
    sentence = run(mount="1 N", clearance="1 mm").sentence
    assert sentence.startswith("checked: nothing") and "limits.mount, limits.clearance" in sentence
    assert "9000 rpm, which lies outside speed_range" in sentence


def test_the_closed_form_fails_an_engine_that_topples():
    # Weight times height is 176 N·m, and the mounts resist with 160 N·m a radian; twice as stiff, with 320.
    tall = square(**{"block.centre.x": 0.3})
    assert [api.examine(rated(tall, stiffer, 0.1)).exit_code for stiffer in (0.01, 0.02)] == [1, 0]


def test_a_measured_reference_has_its_counterweights():
    reference = SINGLE.replace(measured=[reading(0, 10, 0)])
    assert ct.compare([SINGLE, SINGLE], reference=reference).reference.factor == 0.5


def test_a_rotor_has_nothing_to_size_a_weight_by():
    with pytest.raises(ct.CranktrainError, match="whole engine"):
        ct.optimise(ct.Design(measured=READ, counterweights=[{"position": 0, "angle": 0, "unbalance": 0.01}]))


@pytest.mark.parametrize("grade", ["G6.3", "G 6,3", "6.3 mm/s"])
def test_a_grade_may_be_written_as_the_standard_does(grade):
    assert SINGLE.replace({"limits.grade": grade}).limits.grade == 6.3


def test_a_padded_3mf_is_refused_before_it_is_parsed():
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as package:
        package.writestr("3D/3dmodel.model", b" " * 110_000_000)
    with pytest.raises(Unusable, match="beside its mesh"):
        survey(data.getvalue())


def test_cranks_fails_an_engine_that_stalls_though_it_has_no_limits(cli):
    slow = "--fired", "--speed", "800 rpm", "--set", "flywheel.inertia=0.0001 kg*m^2"
    listed = cli("cranks", "inline3", *slow, "--top", 1)
    assert listed.code == cli("analyse", "inline3", *slow).code == 1
    assert "stalls" in listed.out and "Row 1: The engine would stall" in listed.err


def test_cranks_names_the_limit_that_an_ideal_crank_loses():
    notes = ct.cranks(v8(measured=READ, limits={"unbalance": "1 g*mm"}), top=1).notes
    assert "does not judge limits.unbalance" in " ".join(notes)


@pytest.mark.parametrize("third", [[], [{"position": 0, "y": 0.2}]])
def test_a_limit_on_mounts_in_one_line_names_the_moment_that_they_cannot_carry(third):
    design = SINGLE.replace(
        mounts=[{"position": -0.1}, {"position": 0.1}, *third],
        limits={"mount": "50 kN"},
        speed_range=["3000 rpm", "4000 rpm"],
    )
    for result in (ct.validate(design, solver="exudyn"), ct.vibration(design, simulate=False)):
        assert result.ok and ("the moment about the mounts' line" in result.verdict.sentence) == (not third)


def test_no_sample_meets_a_limit_that_the_design_itself_cannot_pass():
    design = ct.load("twin-mounted").replace({"limits.mount": "5000 N", "block.mass": "600 kg"})
    soft = design.replace({f"mounts[{number}].stiffness": "12 N/mm" for number in (1, 2, 3)})
    study = ct.tolerance(soft, samples=10, solver="exudyn", jobs=1)
    assert study.peaks["mount_dynamic"].max() < 5000
    assert study.share_within_limits == 0
    assert set(api.examine(soft).notes) < set(study.notes)
