import cmath
import math

import numpy as np
import pytest
from engines import BIG_END, FIXED_PRESETS, RADIUS, RECIPROCATING, UNIT, laid_out, lopsided
from pytest import approx

from cranktrain import CranktrainError, analyse, balance, load, optimise, save, validate
from cranktrain.analytic.balancing.plan import plan
from cranktrain.design.design import train_of


@pytest.mark.parametrize("first_order_shafts", [1, 2])
@pytest.mark.parametrize("seed", range(15))
def test_full_shafts_cancel_orders_1_and_2_of_any_engine(seed, first_order_shafts):
    design = lopsided(seed, weights=seed % 2)
    rng = np.random.default_rng(seed)
    webs = "1" + "".join(rng.choice(["0", "1"], 2 * len(design.throws) - 2)) + "1"
    balanced = balance(design, first_order_shafts=first_order_shafts, second_order_shafts=2, webs=webs)
    loads, train = analyse(balanced), train_of(design)
    for order in (1, 2):
        assert loads.order(order).force.peak < 1e-9 * train.inertia_force
        assert loads.order(order).couple.peak < 1e-9 * train.inertia_force * train.stroke
    assert balanced.counterweights[: len(design.counterweights)] == design.counterweights
    assert balanced.shafts[: len(design.shafts)] == design.shafts


@pytest.mark.parametrize("factor", [0, 0.5, 0.62, 1])
def test_a_throws_weights_offset_its_bobweight(factor):
    design = balance(laid_out("v", 2, bank_angle="45 deg", throw_unbalance=0.01), factor=factor)
    each = (0.01 + 2 * (BIG_END + factor * RECIPROCATING) * RADIUS) / 2
    assert [(w.position, w.angle, w.unbalance) for w in design.counterweights] == [
        (z, approx(math.pi), approx(each)) for z in (-0.022, 0.022)
    ]


def test_weights_already_there_are_allowed_for():
    once = balance("v6-60", second_order_shafts=1)
    assert balance(once, second_order_shafts=0) == once
    topped_up = balance(balance("single", factor=0.3), factor=0.5)
    assert [w.unbalance for w in topped_up.counterweights[2:]] == approx([0.1 * RECIPROCATING * RADIUS] * 2)


def test_the_halves_of_an_inline_four_are_balanced_by_themselves():
    design = balance("inline4", webs="10011001")
    bob = (BIG_END + RECIPROCATING / 2) * RADIUS
    assert [w.unbalance for w in design.counterweights] == approx([bob * 88 / 132] * 4)
    for half in (design.counterweights[:2], design.counterweights[2:]):
        assert abs(sum(cmath.rect(w.unbalance, w.angle) for w in half)) < 1e-12
    assert analyse(design).main_bearings[2].peak < 0.7 * analyse(laid_out("inline", 4)).main_bearings[2].peak


@pytest.mark.parametrize(
    ("name", "peak"), [("single", "F"), ("v2-45", "F"), ("twin-270", "F"), ("inline3", "couple"), ("boxer2", "couple")]
)
def test_no_factor_beats_the_optimal_one(name, peak):
    best = getattr(analyse(balance(name, factor="optimal")).peaks, peak)
    others = [getattr(analyse(balance(name, factor=factor)).peaks, peak) for factor in np.linspace(0, 1, 41)]
    assert best <= min(others) * (1 + 1e-6) < max(others) / 1.2


@pytest.mark.parametrize(("name", "ratio"), [("v6-60", -2), ("v6-90", -2), ("v2-45", 2), ("inline4", -2)])
def test_a_lone_second_order_shaft_turns_the_way_that_cancels_more(name, ratio):
    assert [shaft.ratio for shaft in balance(name, second_order_shafts=1).shafts] == [ratio]


def test_one_weight_serves_a_force_and_two_a_couple():
    design = balance("twin-180", first_order_shafts=1, second_order_shafts=2)
    assert [len(shaft.weights) for shaft in design.shafts] == [2, 1, 1]


def test_a_shaft_with_nothing_to_cancel_is_left_out_with_the_reason(cli):
    outcome = cli("balance", "inline4", "--first-order-shafts", 1, "--json")
    assert (outcome.code, outcome.record["shafts"]) == (0, [])
    assert "first-order shaft that turns backward is left out" in outcome.err


def test_staggered_shafts_cancel_the_inline_fours_second_order_roll(solver):
    level, staggered = (balance("inline4", second_order_shafts=2, stagger=stagger) for stagger in (False, True))
    before = analyse(level).order(2)
    pull = analyse("inline4").order(2).force.peak / 2
    assert abs(staggered.shafts[0].x - staggered.shafts[1].x) == approx(abs(before.Mz) / pull)
    assert abs(validate(staggered, solver=solver).simulated.order(2).Mz) < 1e-5 * abs(before.Mz)


@pytest.mark.parametrize(
    ("name", "request_", "words"),
    [
        ("single", {"webs": "10"}, "balance.webs.*two planes"),
        ("inline4", {"webs": "11110000"}, "balance.webs.*no weighted web"),
        ("twin-180", {"first_order_shafts": 1, "first_order_planes": [0]}, "first_order_planes.*second plane"),
        ("inline4", {"stagger": True}, "stagger.*second_order_shafts = 2"),
    ],
)
def test_an_impossible_request_says_what_is_missing(name, request_, words):
    with pytest.raises(CranktrainError, match=words):
        balance(load(name).replace(balance=request_))


def test_the_written_design_is_explicit_and_validates(cli):
    assert cli("balance", "inline3", "--first-order-shafts", 1, "--webs", "110011", "-o", "out.toml").code == 0
    written = load("out.toml")
    assert (written.layout, written.balance, len(written.counterweights)) == (None, None, 4)
    assert cli("validate", "out.toml").code == 0


def test_the_bobweight_is_itemised_in_ounces(cli):
    out = cli("balance", "v8-cross-plane", "--units", "imperial", "--radius", "2 in").out
    ounces = (2 * 360 + 0.5 * 2 * (420 + 180)) / 28.349523125
    assert f"{ounces:.3f}" in next(line for line in out.splitlines() if line.startswith("bobweight  "))
    assert "oz at 2 in" in out
    assert "big ends + factor x (pistons + small ends)" in out


@pytest.mark.parametrize("name", ["v8-cross-plane", "twin-180", "inline4"])
def test_a_gram_on_one_piston_does_not_move_the_optimal_factor(name):
    bare = balance(name).replace(counterweights=[])
    heavier = bare.replace({"throws[1].cylinders[1].piston.mass": bare.piston.mass + 0.001})
    assert plan(heavier.replace(balance={"factor": "optimal"})).factor == approx(0.5, abs=0.002)


def test_shafts_added_in_two_steps_do_as_well_as_in_one():
    stepwise = balance(balance("single", first_order_shafts=2), second_order_shafts=2)
    assert (len(stepwise.counterweights), analyse(stepwise).order(1).force.peak) == (2, approx(0, abs=1e-6))
    assert len({(shaft.x, shaft.y) for shaft in stepwise.shafts}) == 4


@pytest.mark.parametrize(
    ("name", "webs"), [("single", None), ("inline3", "110011"), ("inline4", "10011001"), ("v2-45", None)]
)
def test_a_finished_design_keeps_and_reports_its_factor(name, webs):
    finished = balance(name, factor=0.6, webs=webs)
    assert (balance(finished), plan(finished).factor) == (finished, approx(0.6))


def test_a_heavier_piston_lowers_the_factor_of_a_finished_crank():
    swapped = balance("single", factor=0.6).replace({"piston.mass": 0.8172})
    assert plan(swapped).factor == approx(0.6 * RECIPROCATING / (RECIPROCATING + 0.1))
    assert plan(swapped.replace({"counterweights[1].angle": "90 deg"})).factor is None


def test_the_user_is_told_of_weights_added_to_listed_ones_and_of_a_factor_without_webs():
    assert "2 counterweights are added" in analyse(balance("single").replace(balance={"factor": 0.6})).notes[0]
    assert "no effect" in analyse(load("single").replace({"balance.webs": "00"})).notes[0]


def test_a_staggered_pair_stays_below_the_first_order_shafts():
    level, staggered = (
        balance("single", first_order_shafts=2, second_order_shafts=2, stagger=on) for on in (False, True)
    )
    assert max(shaft.x for shaft in staggered.shafts[2:]) == level.shafts[2].x
    assert abs(analyse(staggered).order(2).Mz) < 1e-6 * abs(analyse(level).order(2).Mz)


@pytest.mark.parametrize("drawn", [True, False])
def test_second_order_shafts_leave_a_finished_crank_alone(drawn):
    finished = balance(load("twin-180") if drawn else laid_out("inline", 2, throw_angles=[0, math.pi]), factor=0.65)
    shafted = balance(finished, second_order_shafts=2)
    assert (shafted.counterweights, len(shafted.shafts)) == (finished.counterweights, 2)
    assert analyse(shafted).peaks.couple == approx(0.65 * UNIT * 0.088, rel=1e-3)


def test_a_shaft_flag_does_not_hide_a_weight_fitted_the_wrong_way(cli):
    good = balance("twin-180").replace({"limits.couple": "350 N*m"})
    save(good.replace({"counterweights[1].angle": "0 deg"}), "wrong.toml")
    outcome = cli("validate", "wrong.toml", "--second-order-shafts", 2)
    assert (outcome.code, "taken as the finished crank" in outcome.err) == (1, True)


def test_a_shaft_that_would_only_undo_a_listed_one_is_refused_or_pointed_out():
    wrong = balance("single", first_order_shafts=1).replace({"shafts[1].weights[1].angle": "0 deg"})
    with pytest.raises(CranktrainError, match=r"first_order_shafts.*in the place of a listed one.*shafts\[1\]"):
        balance(wrong, first_order_shafts=1)
    elsewhere = wrong.replace({"shafts[1].y": "-130 mm", "balance.first_order_shafts": 1})
    assert "turns like a listed one" in analyse(elsewhere).notes[0]


def test_the_margin_of_sized_weights_calls_for_no_more_weights():
    sized = optimise(balance("twin-180", first_order_shafts=1)).design
    assert balance(sized, first_order_shafts=1) == sized


def test_cylinders_closer_than_their_bore_are_pointed_out():
    assert "Cylinders 1 and 2 overlap" in analyse(load("twin-180").replace({"layout.pitch": "8.8 mm"})).notes[0]
    assert [name for name in FIXED_PRESETS if analyse(name).notes] == []
