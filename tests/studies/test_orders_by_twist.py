import math

import numpy as np
import pytest
from engines import ESTIMATE
from pytest import approx

import cranktrain as ct
from cranktrain import api

INERTIA, STIFFNESS = 0.3, 6e6
FIRST_MODE = 2 * math.sqrt(STIFFNESS / INERTIA) * math.sin(math.pi / 26)
"""Of six equal discs on equal shafts, held at the rear."""
SIX = ct.load("inline6").replace(
    {"layout.throw_inertia": INERTIA},
    speed=FIRST_MODE / 4.5,
    speed_range=[0.97 * FIRST_MODE / 4.5, 1.02 * FIRST_MODE / 4.5],
    gas=ESTIMATE,
    flywheel={"inertia": 300, "stiffness": STIFFNESS},
    torsion={"stiffness": STIFFNESS, "loss_factor": 0.01},
)


def vector_sum(order):
    """How strongly order 4.5 drives that mode, whose shape is a cosine."""
    return abs(
        sum(math.cos((n - 0.5) * math.pi / 13) * np.exp(4.5j * math.radians(120 * k)) for k, n in enumerate(order))
    )


def test_at_a_minor_critical_the_orders_rank_by_their_vector_sums():
    result = ct.compare(SIX, firing_orders=True)
    orders = [each.firing_order for each in result.firing_orders]
    assert orders == sorted(ct.cranks(cylinders=6, top=1).rows[0].firing_orders, key=vector_sum)
    assert [each.design.firing_order for each in result.firing_orders] == orders
    assert [each.firing_order for each in result.firing_orders if each.is_own] == [(1, 5, 3, 6, 2, 4)]
    assert result.firing_orders[-1].worst_speed == approx(FIRST_MODE / 4.5, rel=0.02)


def test_the_best_order_is_written_and_has_the_figure_of_vibration(cli):
    ct.save(SIX.replace({"limits.vibratory_torque": "1 N*m"}), "six.toml")
    outcome = cli("compare", "six.toml", "--firing-orders", "--json", "-o", "best.toml", "--plot", "a.svg")
    best = outcome.record["candidates"][0]
    assert (outcome.code, best["firing_order"]) == (1, list(ct.load("best.toml").firing_order))
    (limit,) = cli("vibration", "best.toml", "--closed-form", "--only", "torsion", "--json").record["limits"]
    assert best["worst_vibratory_torque_Nm"] == approx(
        next(v for k, v in limit.items() if k.startswith("peak")), rel=1e-3
    )


def test_an_uneven_order_of_the_design_is_ranked_beside_the_even_ones():
    throws = [
        {"position": 0.1 * n, "angle": "0 deg", "inertia": INERTIA, "cylinders": [{"fires": "0 deg"}]} for n in (0, 1)
    ]
    twin = SIX.replace(layout=None, throws=throws, speed_range=None)
    found = {each.is_own: each.design.firing_intervals for each in ct.compare(twin, firing_orders=True).firing_orders}
    assert found == {True: approx((0, 4 * math.pi)), False: approx((2 * math.pi, 2 * math.pi))}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["inline6", "--firing-orders", "--fired"], "torsion is missing"),
        (["inline6-diesel", "--firing-orders", "--set", "gas="], "or --fired"),
        (["inline6-diesel", "inline6", "--firing-orders"], "of one design"),
        (["inline6-diesel", "--firing-orders", "--reference", "inline4"], "no reference"),
        (["inline6", "-o", "a.toml"], "--firing-orders"),
    ],
)
def test_a_ranking_that_cannot_be_made_is_refused(cli, arguments, words):
    outcome = cli("compare", *arguments)
    assert outcome.code == 2 and words in outcome.err


def test_an_order_is_undecided_or_failed_as_analyse_finds_it_at_its_worst_speed():
    stiffness = STIFFNESS / 200
    soft = SIX.replace(
        {"layout.throw_inertia": INERTIA / 200, "piston.mass": 1e-3, "rod.mass": 2e-3, "flywheel.stiffness": stiffness},
        torsion={"stiffness": stiffness, "loss_factor": 0.03},
        limits={"vibratory_torque": "1e9 N*m"},
        speed=0.97 * SIX.speed,
    )
    ranked = ct.compare(soft, firing_orders=True).firing_orders
    codes = [api.examine(each.design.replace(speed=each.worst_speed)).exit_code for each in ranked]
    assert [each.candidate.fault for each in ranked] == [("", "over a limit", "undecided")[code] for code in codes]
    assert {0, 2} <= set(codes)
