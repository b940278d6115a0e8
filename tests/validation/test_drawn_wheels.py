"""A flywheel or pulley that is drawn with the crank."""

import math

import pytest
from cranks import Sizes, bar, stl
from pytest import approx

import cranktrain as ct
from cranktrain.design.design import train_of, without_cad
from cranktrain.design.drawn_wheels import wheels_of

FOUR = Sizes(((0,), (180,), (180,), (0,)))
FLYWHEEL, PULLEY = bar(280, 197 - 1e-3, 222), bar(180, -250, -225 + 1e-3)
"""They touch the flange and the nose."""
DISC = 7850 * math.pi / 32 * 0.28**4 * 0.025
TWIST = {"stiffness": "350000 N*m/rad", "loss_factor": 0.035}


def four(*wheels, flip=False, **tables):
    solid = sum(wheels, FOUR.solid())
    return ct.Design(
        speed="4000 rpm",
        speed_range=["3000 rpm", "5000 rpm"],
        engine={"bore": "78 mm"},
        piston={"mass": "500 g"},
        rod={"length": "140 mm", "mass": "600 g"},
        gas=[{"compression_ratio": 10, "peak_pressure": "60 bar"}],
        crank={"file": stl(solid, seed=1), "unit": "mm", "density": "steel", "flip": flip},
        **tables,
    )


def state(design):
    return ct.compare([design, design]).candidates[0].fault


def test_a_flywheel_is_a_wheel_and_a_flange_is_none():
    assert wheels_of(train_of(four())) == []
    (wheel,) = wheels_of(train_of(four(FLYWHEEL)))
    assert (wheel.end, wheel.inertia) == ("rear", approx(DISC, rel=0.01))
    assert [wheel.end for wheel in wheels_of(train_of(four(FLYWHEEL, flip=True)))] == ["front"]


@pytest.mark.parametrize("start", [160, 175], ids=["all of it", "half of it"])
def test_a_rim_that_reaches_over_the_end_journal_does_not_hide_it(start):
    train = train_of(four(FLYWHEEL, bar(280, start, 198) - bar(240, start - 1, 199)))
    assert [z * 1e3 for z in train.main_bearings] == approx(FOUR.stations()[1], abs=0.01)
    assert [wheel.end for wheel in wheels_of(train)] == ["rear"]


def test_an_irregularity_does_not_pass_on_a_flywheel_that_counts_twice():
    once = ct.analyse(four())
    true = once.energy_swing / (DISC + 0.03) / once.speed**2  # The textbook's, with 0.03 kg·m² for the rest.
    twice = four(FLYWHEEL, flywheel={"inertia": DISC}, limits={"irregularity": 0.75 * true})
    result = ct.validate(twice, only="free_running")
    assert result.verdict.state == "UNDECIDED"
    assert any("wheel of 0.119 kg*m^2 on its rear end" in note for note in result.notes)
    assert state(twice.replace({"limits.irregularity": 1.1 * true})) == ""
    assert state(twice.replace({"limits.irregularity": 0.4 * true})) == "over a limit"
    assert state(twice.replace({"flywheel.inertia": 0.01, "limits.irregularity": 1.1 * true})) == ""


@pytest.mark.parametrize(
    ("wheel", "flip", "flywheel", "fault"),
    [
        (FLYWHEEL, False, {"inertia": 0.01, "stiffness": 6e5}, "undecided"),
        (FLYWHEEL, False, {"inertia": 0.01}, ""),
        (PULLEY, False, {"inertia": DISC}, "undecided"),
        (PULLEY, True, {"inertia": DISC}, "undecided"),
    ],
    ids=["flywheel before its shaft", "rigid flywheel", "pulley taken as the rear", "rigid pulley"],
)
def test_torsion_does_not_pass_with_a_wheel_that_lacks_its_shaft(wheel, flip, flywheel, fault):
    design = four(wheel, flip=flip, flywheel=flywheel, torsion=TWIST, limits={"vibratory_torque": "9000 N*m"})
    assert state(design) == fault
    assert ct.damper(design, kind="viscous").ok == (not fault)


def test_an_ideal_crank_keeps_the_wheel_at_its_end_and_judges_no_limit_that_is_in_doubt():
    flywheel = {"inertia": DISC, "stiffness": 6e5}
    design = four(FLYWHEEL, flywheel=flywheel, torsion=TWIST, limits={"irregularity": 0.1, "vibratory_torque": 9000})
    first, *_, last = without_cad(design).throws
    assert last.inertia - first.inertia == approx(DISC, rel=0.01)
    notes = ct.compare([design]).notes
    assert all(f"This study therefore does not judge limits.{key}." in notes for key in design.limits.stated())
    assert any("a wheel of" in note for note in notes)
