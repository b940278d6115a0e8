"""Drawn rods and pistons are judged by their true shapes. Sizes are in mm, and each threshold is worked by hand."""

import math

import numpy as np
import pytest
from cranks import Sizes, bar, box, joined, piston_and_pin, rod_and_cap, stl
from pytest import approx

import cranktrain as ct
from cranktrain.analytic.balancing.plan import plan
from cranktrain.geometry.solids import solids_of
from cranktrain.validation.clearance import clearance_in, clearance_verdicts

ROD = joined(rod_and_cap())
"""140 long and 22 thick. Its ends have radii of 30 and 15, and its shank is 18 wide."""
PISTON = piston_and_pin()[0]
"""Its inside has a radius of 36, from 25 below the pin to 23 above it. Its bosses are 24 apart."""
TYPED_ROD = {"length": "140 mm", "mass": "540 g", "thickness": "22 mm", "big_end_radius": "30 mm"}
TYPED_PISTON = {"mass": "400 g", "skirt_length": "25 mm"}


def part(solid):
    return solid if isinstance(solid, dict) else {"file": stl(solid, seed=4), "unit": "mm", "density": "steel"}


def engine(rod=ROD, piston=PISTON, **keys):
    base = {"speed": "4000 rpm", "engine": {"stroke": "80 mm", "bore": "80 mm"}, "layout": {"cylinders": 1}}
    return ct.Design(**base | keys, rod=part(rod), piston=part(piston))


def clearance(design):
    train = plan(design).train
    return clearance_in(design, train, solids_of(train))


def faults(design):
    return " ".join(map(str, clearance(design).too_close))


def omits(design):
    return next(clearance_verdicts(clearance(design))).omits


def shaft_at(place, radius):
    weights = [{"position": 0, "angle": 0, "unbalance": 0.001}]
    return [{"ratio": 2, "x": place.real * 1e-3, "y": place.imag * 1e-3, "radius": radius * 1e-3, "weights": weights}]


@pytest.mark.parametrize("side", [1, -1])
def test_a_boss_beside_the_shank_must_clear_a_shaft_either_way_round(side):
    angle = np.radians(np.arange(0, 360, 0.05))
    pin = 40 * np.exp(1j * angle)
    corner = pin + (32 + 39j) * np.exp(-1j * np.arcsin(pin.imag / 140))
    room = abs(corner - (75 + 68j)).min()
    rod = ROD + box((24, 0, -11), (32, 39, 11))
    found = [faults(engine(rod, shafts=shaft_at(75 + side * 68j, room + more))) for more in (-0.1, 0.1)]
    assert found[0] == "" and "shafts[1] collides with rod 1" in found[1]


def with_eye(radius=15, low=-11, high=11):
    return (
        ROD - bar(30.2, -20, 20, 140 + 0j) + (bar(2 * radius + 0.4, low, high, 140 + 0j) - bar(20, -20, 20, 140 + 0j))
    )


@pytest.mark.parametrize(
    ("eye", "fits"),
    [
        ({"low": -12, "high": 12}, True),
        ({"low": -12.1, "high": 12.1}, False),
        ({"radius": 22.7}, True),
        ({"radius": 23}, False),
    ],
)
def test_a_small_end_may_touch_the_bosses_and_the_crown_but_no_more(eye, fits):
    found = faults(engine(with_eye(**eye)))
    assert found == "" if fits else "between the bosses and below the crown" in found


def test_a_wrist_pin_with_coarse_facets_only_touches_its_small_end():
    rod = ROD + bar(24, -11, 11, 140 + 0j) - bar(20, -12, 12, 140 + 0j, facets=16)
    assert faults(engine(rod, PISTON + bar(20, -30, 30, facets=18))) == ""


def test_an_offset_small_end_is_named_as_not_checked():
    design = engine(with_eye(low=-8, high=14))
    assert faults(design) == "" and "offset along the crank" in omits(design)
    assert omits(engine()) == ""


def longest_skirt(half_thickness):
    """At which the flank of a shank of 18, leaning by asin(60 / 140), reaches the inner wall."""
    lean = math.asin(60 / 140)
    return (math.sqrt(36**2 - half_thickness**2) - 9 / math.cos(lean)) / math.tan(lean)


OFFSET = {"engine": {"stroke": "80 mm"}, "layout": {"cylinders": 1, "offset": "20 mm"}}


@pytest.mark.parametrize(
    ("rod", "half"), [(ROD, 11), (TYPED_ROD | {"shank_width": "18 mm"}, 0)], ids=["drawn", "typed"]
)
def test_a_leaning_shank_must_clear_the_inside_of_a_drawn_skirt(rod, half):
    short, long = (piston_and_pin(skirt=longest_skirt(half) + more)[0] for more in (-0.5, 0.5))
    assert faults(engine(rod, short, **OFFSET)) == ""
    assert "swings through the skirt" in faults(engine(rod, long, **OFFSET))


def test_the_limit_holds_at_the_skirt_but_not_at_the_bosses():
    limits = {"clearance": "3 mm"}
    assert faults(engine(limits=limits)) == ""
    [gap] = clearance(engine(ROD, piston_and_pin(skirt=longest_skirt(11) - 5)[0], limits=limits, **OFFSET)).too_close
    assert gap.gap == approx(5e-3 * 60 / 140, abs=1.5e-4)


@pytest.mark.parametrize(("reach", "collides"), [(33, False), (37, True)])
def test_a_lug_on_a_drawn_shank_must_stay_within_a_typed_skirt(reach, collides):
    # The rod leans by 16.6 deg, so a corner 14 below the pin lies 4 + 0.958 * reach aside. The bore has 38.5 there.
    design = engine(ROD + box((126, -reach, -11), (128, 0, 11)), TYPED_PISTON)
    assert ("rod 1 collides with piston 1" in faults(design)) == collides
    assert "small end" in omits(design)


@pytest.mark.parametrize(("stud", "collides"), [(11.9, False), (12.3, True)])
def test_what_stands_out_of_a_shank_must_pass_between_the_webs(stud, collides):
    rod = ROD + box((72, -4, -stud), (78, 4, stud))
    design = engine(rod, crank=part(Sizes(facets=32).solid()), layout=None)
    assert ("collides with rod 1" in faults(design)) == collides  # The webs are 24 apart.


def twin(rods, spacing=0, bank=45):
    cylinders = [
        {"bank": math.radians(side * bank), "position": side * spacing * 5e-4, "rod": part(rod)}
        for side, rod in zip((-1, 1), rods, strict=True)
    ]
    return engine(layout=None, throws=[{"position": 0, "angle": 0, "cylinders": cylinders}])


@pytest.mark.parametrize(("slot", "collides"), [(10, False), (9.6, True)])
def test_a_drawn_blade_must_fit_its_drawn_fork(slot, collides):
    fork, blade = ROD - box((-50, -50, -slot / 2), (60, 50, slot / 2)), joined(rod_and_cap(thickness=10))
    design = twin([fork, blade])
    assert ("rod 1 collides with rod 2" in faults(design)) == collides and omits(design) == ""


def test_one_drawing_for_fork_and_blade_leaves_their_fit_unchecked():
    design = twin([ROD, ROD])
    assert faults(design) == "" and "fork and blade" in omits(design)
    beside = twin([ROD, ROD], spacing=22)
    assert faults(beside) == omits(beside) == ""


@pytest.mark.parametrize(("skirt", "collides"), [(62, False), (72, True)])
def test_a_drawn_rod_must_clear_the_opposite_drawn_skirt(skirt, collides):
    # Rods in line put the cap's tail 140 - 70 below the other's pin. A lean of 4.1 deg brings a corner 4.5 nearer.
    rod = ROD + box((-70, -39, -5), (-24, 39, 5))
    design = twin([rod, rod], spacing=22, bank=90).replace({"engine.stroke": "20 mm"})
    found = faults(design.replace(piston=part(piston_and_pin(skirt=skirt)[0])))
    assert ("rod 1 collides with piston 2" in found) == collides
    typed = design.replace(piston=TYPED_PISTON | {"skirt_length": skirt * 1e-3})
    assert ("cut back" in omits(typed)) == collides


def least_gap_to_piston(piston, **keys):
    section = {"radius": 0.07, "height": 0, "thickness": 0.01, "web_radius": 0.01, "arc": math.pi, "density": 7850}
    weight = {"position": 0.02, "angle": math.pi, "section": section}
    design = engine(TYPED_ROD, part(piston) | keys.pop("typed", {}), counterweights=[weight], **keys)
    return min(gap.gap for gap in clearance(design).gaps if "piston" in gap.other)


def test_a_piston_whose_pin_is_offset_the_other_way_is_the_mirror_image():
    piston = piston_and_pin(offset=2)[0]
    gaps = [
        least_gap_to_piston(piston, typed={"pin_offset": side * 0.002}, layout={"cylinders": 1, "offset": side * 0.014})
        for side in (1, -1)
    ]
    assert gaps[0] == approx(gaps[1], abs=1e-6)


def test_a_skirt_that_is_typed_longer_than_drawn_counts():
    """The wrist pin comes down to 100, and the weight reaches 70."""
    assert least_gap_to_piston(PISTON, typed={"skirt_length": 0.028}) == approx(0.002, abs=1e-5)
    assert least_gap_to_piston(PISTON) > 0.005


def test_the_worst_sample_keeps_a_cylinders_own_drawings():
    tight = piston_and_pin(crown=20)[0]  # Its crown is 13 above the pin, and the small end reaches 15.
    design = engine(layout=None, throws=[{"position": 0, "angle": 0, "cylinders": [{"piston": part(tight)}]}])
    assert "piston 1" in faults(design)
    assert ct.tolerance(design, samples=5, jobs=1).worst.failed == ("clearance",)
