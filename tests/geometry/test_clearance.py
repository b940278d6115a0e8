import math

import pytest
from engines import laid_out
from pytest import approx

from cranktrain import load, validate
from cranktrain.design.design import train_of
from cranktrain.geometry.clearance import clearance_of
from cranktrain.geometry.solids import solids_of


def half_disc(radius, position=0.02, angle=math.pi, thickness=0.01):
    section = {
        "radius": radius,
        "height": 0,
        "arc": math.pi,
        "thickness": thickness,
        "web_radius": 0.01,
        "density": 7850,
    }
    return {"position": position, "angle": angle, "section": section}


SINGLE = laid_out("inline", 1).replace(counterweights=[half_disc(0.07)])


def tightest(design):
    train = train_of(design)
    return clearance_of(train, solids_of(train), None).gaps[0]


def test_the_gap_to_the_skirt_is_least_at_bdc():
    gap = tightest(SINGLE.replace({"piston.skirt_length": "20 mm"}))
    assert (gap.other, gap.gap, gap.angle) == (
        "piston 1",
        approx(0.136 - 0.0432 - 0.02 - 0.07, abs=2e-6),
        approx(math.pi, abs=0.03),
    )


def test_the_gap_to_a_rod_is_along_the_crank():
    rod = {"rod.thickness": "24 mm", "rod.big_end_radius": "30 mm"}
    assert tightest(SINGLE.replace(rod)).gap == approx(0.02 - 0.005 - 0.012)
    assert tightest(SINGLE.replace(rod | {"rod.thickness": "31 mm"})).collide


def test_the_gap_to_a_shaft_is_radial():
    gap = tightest(SINGLE.replace(shafts=[{"ratio": -1, "x": 0.06, "y": 0.08, "radius": 0.012, "weights": []}]))
    assert (gap.other, gap.gap) == ("shafts[1]", approx(0.1 - 0.07 - 0.012, abs=3e-6))


@pytest.mark.parametrize(("angle", "collide"), [(0, True), (math.pi, False)])
def test_weights_whose_circles_overlap_collide_only_if_they_meet(angle, collide):
    finger = {"radius": 0.01, "height": 0.02, "arc": math.pi, "thickness": 0.01, "web_radius": 0.01, "density": 7850}
    shafts = [
        {"ratio": 1, "x": x, "y": 0.1, "weights": [{"position": 0, "angle": turn, "section": finger}]}
        for x, turn in ((0.2, angle), (0.255, math.pi))
    ]
    assert tightest(SINGLE.replace(counterweights=[], shafts=shafts)).collide == collide


@pytest.mark.parametrize(
    ("position", "angle", "collide"), [(0.03, math.pi, False), (0.029, math.pi, True), (0.02, 0, False)]
)
def test_weights_on_one_crank_may_touch_but_not_overlap(position, angle, collide):
    assert (
        tightest(SINGLE.replace(counterweights=[half_disc(0.07), half_disc(0.07, position, angle)])).collide == collide
    )


def test_a_collision_or_too_small_a_gap_fails_the_design():
    assert validate(SINGLE.replace({"piston.skirt_length": "22 mm"})).ok
    assert validate(SINGLE.replace({"piston.skirt_length": "23 mm"})).failed == ("clearance",)
    assert validate(SINGLE.replace({"piston.skirt_length": "22 mm", "limits.clearance": "1 mm"})).failed == (
        "clearance",
    )


def test_a_clearance_limit_that_cannot_be_checked_is_not_met():
    assert validate(SINGLE.replace({"limits.clearance": "1 mm"})).failed == ("clearance",)
    assert validate(load("inline4").replace({"limits.clearance": "1 mm"})).failed == ("clearance",)


def test_a_weight_past_the_wrist_pin_collides_even_without_a_skirt():
    clear, hit = (validate(SINGLE.replace({"rod.length": length})) for length in (0.114, 0.112))  # 70 + 43.2 mm
    assert (clear.ok, clear.clearance.gaps, clear.clearance.unchecked) == (True, (), ("pistons", "rods"))
    assert (hit.failed, hit.clearance.gaps[0].other, hit.clearance.unchecked) == (
        ("clearance",),
        "piston 1",
        ("pistons", "rods"),
    )


@pytest.mark.parametrize(
    ("y", "planes", "collide"),
    [(0.05, (-0.04, 0.04), True), (0.05, (0.03, 0.04), False), (0.071, (-0.04, 0.04), False)],
)
def test_a_shaft_without_a_radius_still_runs_from_weight_to_weight(y, planes, collide):
    weights = [{"position": z, "angle": 0, "unbalance": 0.01} for z in planes]
    assert tightest(SINGLE.replace(shafts=[{"ratio": -1, "y": y, "weights": weights}])).collide == collide


def test_a_shafts_weight_keeps_clear_of_the_cranks_axis_and_hubs():
    shaft = {"ratio": 1, "y": 0.075, "weights": [half_disc(0.03)]}
    small = half_disc(0.07)
    small["section"] |= {"web_radius": 0.04, "radius": 0.041}
    train = train_of(SINGLE.replace(counterweights=[small], shafts=[shaft]))
    gap = next(gap for gap in clearance_of(train, solids_of(train), None).gaps if "hub" in gap.other)
    assert gap.gap == approx(0.075 - 0.03 - 0.04, abs=5e-6)
    assert tightest(SINGLE.replace(counterweights=[], shafts=[shaft | {"y": 0.029}])).collide


@pytest.mark.parametrize(
    ("x", "y", "sizes", "hit"),
    [
        (0.13, 0.0497, {"piston.skirt_length": 0.02}, "piston 1"),  # Half the bore and the radius make 49.75 mm.
        (0.13, 0.0498, {"piston.skirt_length": 0.02}, None),
        (-0.0831, 0, {"rod.thickness": 0.02, "rod.big_end_radius": 0.03}, "rod 1"),  # 43.2 + 30 + 10 mm.
        (-0.0833, 0, {"rod.thickness": 0.02, "rod.big_end_radius": 0.03}, None),
    ],
)
def test_a_bare_shaft_may_not_run_through_a_piston_or_rod(x, y, sizes, hit):
    shaft = {"ratio": -1, "x": x, "y": y, "radius": 0.01, "weights": []}
    result = validate(SINGLE.replace(sizes, counterweights=[], shafts=[shaft]))
    assert [(gap.weight, gap.other) for gap in result.clearance.gaps] == [("shafts[1]", hit)] * bool(hit)
    assert result.ok == (hit is None)
