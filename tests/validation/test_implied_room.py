"""Bearings, webs and rims need room though no design draws them. Sizes are in mm."""

import cmath
import math

import pytest
from cranks import Sizes, bar, box, joined, rod_and_cap, stl
from engines import laid_out

import cranktrain as ct
from cranktrain.analytic.balancing.plan import plan
from cranktrain.geometry.solids import solids_of
from cranktrain.validation.clearance import clearance_in, clearance_verdicts

SINGLE = ct.Design(
    speed="4000 rpm",
    engine={"bore": "80 mm", "stroke": "80 mm", "main_bearings": ["-45 mm", "45 mm"]},
    piston={"mass": "420 g", "skirt_length": "15 mm"},
    rod={"length": "140 mm", "mass": "540 g", "thickness": "20 mm", "big_end_radius": "28 mm"},
    layout={"cylinders": 1},
)
"""Its skirt comes down to 140 - 40 - 15 = 85 mm."""


def judged(design):
    """The faults, and what the verdict leaves out."""
    train = plan(design).train
    clearance = clearance_in(design, train, solids_of(train))
    return " ".join(map(str, clearance.too_close)), next(clearance_verdicts(clearance)).omits


def half_disc(z, radius, thickness=10, hub=10, degrees=180):
    sizes = {"radius": radius, "height": 0, "thickness": thickness, "web_radius": hub}
    section = {key: size * 1e-3 for key, size in sizes.items()} | {"arc": math.pi, "density": 7850}
    return {"position": z * 1e-3, "angle": math.radians(degrees), "section": section}


def part(solid):
    return {"file": stl(solid), "unit": "mm", "density": "steel"}


@pytest.mark.parametrize(("room", "fails", "is_named"), [(2, True, True), (9, False, True), (20, False, False)])
def test_weights_must_leave_a_bearing_room_between_them(room, fails, is_named):
    twin = SINGLE.replace({"engine.main_bearings": None}, layout={"cylinders": 2, "pitch": "90 mm"})
    faults, omits = judged(twin.replace(counterweights=[half_disc(way * (room / 2 + 5), 60) for way in (-1, 1)]))
    assert (f"leaves the bearing {room} mm" in faults, "width left for main bearing 2" in omits) == (fails, is_named)


def nested(x, z=25, **keys):
    """Half a turn on, the pin points at the shaft, and the shaft's weight of 50 mm at the crank."""
    shaft = {"ratio": -1, "x": x * 1e-3, "radius": 0.008, "weights": [half_disc(z, 50)]}
    return SINGLE.replace(counterweights=[half_disc(25, 30)], shafts=[shaft], **keys)


def test_a_shafts_weight_must_clear_the_web_that_holds_the_pin():
    assert "the web to the crank pin of cylinder 1 collides" in judged(nested(-97))[0]  # 97 - 50 < 40 + 8
    assert judged(nested(-99)) == ("", "the shafts' clearance to the crank's webs")
    assert judged(nested(-140)) == ("", "")


@pytest.mark.parametrize(("x", "collides"), [(-110, True), (-112, False)])
def test_the_webs_that_torsion_describes_are_as_wide_as_their_pin(x, collides):
    sizes = {"journal_diameter": 0.05, "pin_diameter": 0.042, "pin_length": 0.022, "web_thickness": 0.02}
    design = nested(x, flywheel={"inertia": 0.3}, torsion=sizes).replace({"layout.throw_inertia": 0.005})
    assert ("the web" in judged(design)[0]) == collides  # 40 + 21 + 50


@pytest.mark.parametrize(("radius", "collides"), [(84, False), (87, True)])
def test_a_drilled_rim_must_pass_below_the_skirt(radius, collides):
    hole = {"position": 0.025, "radius": radius * 1e-3, "angle": math.pi, "diameter": 0.01, "depth": 0.01}
    faults, _ = judged(SINGLE.replace(corrections=[hole | {"density": "steel"}]))
    assert ("corrections[1] collides with piston 1" in faults) == collides


def test_readings_do_not_vouch_for_the_counterweights_room():
    readings = [{"position": z, "unbalance": 0, "angle": 0} for z in (-0.04, 0.04)]
    assert "counterweights" in judged(SINGLE.replace(measured=readings))[1]
    assert "counterweights" in judged(SINGLE.replace(knife_edge={"mass": "188 g"}))[1]


@pytest.mark.parametrize(("depth", "collides"), [(3, False), (12, True)])
def test_a_shaft_must_not_run_through_the_metal_round_a_hole(depth, collides):
    hole = {"position": 0.025, "radius": 0.11, "angle": 0, "diameter": 0.01, "depth": depth * 1e-3, "density": "steel"}
    weights = [{"position": z, "angle": 0, "unbalance": 0.001} for z in (-0.04, 0.04)]
    shaft = {"ratio": -1, "y": -0.096, "radius": 0.008, "weights": weights}  # It reaches out to 104.
    faults, _ = judged(SINGLE.replace(corrections=[hole], shafts=[shaft]))
    assert ("corrections[1]" in faults) == collides


def test_a_hole_in_a_masters_shank_is_no_knuckles():
    master = joined(rod_and_cap(length=190)) + (bar(96, -11, 11) - bar(44, -20, 20)) - bar(8, -20, 20, 75 + 0j)
    design = laid_out("radial", 3, knuckle_radius=0.038, link_rod={"length": "152 mm", "mass": "300 g"})
    assert "nearest hole" not in judged(design.replace(rod=part(master)))[0]


@pytest.mark.parametrize(("z", "is_loose"), [(32, False), (35, True), (150, True)])
def test_a_disc_that_touches_no_drawn_metal_is_named(z, is_loose):
    disc = {"method": "weight", "diameter": 0.02, "depth": 0.004, "density": "steel"}
    disc |= {"position": z * 1e-3, "radius": 0.05, "angle": math.pi}
    design = SINGLE.replace(crank=part(Sizes(facets=32).solid()), layout=None, engine={"bore": "80 mm"})
    faults, omits = judged(design.replace(corrections=[disc]))  # The web ends at 30, and its journal at 56.
    assert (faults, "what holds corrections[1]" in omits, "main bearing 2" in omits) == ("", is_loose, z < 56)


@pytest.mark.parametrize(("radius", "fits"), [(38, True), (34, False)])
def test_a_drawn_master_has_its_knuckles_where_its_holes_are(radius, fits):
    holes = [bar(12, -20, 20, cmath.rect(38, way * math.tau / 3)) for way in (-1, 1)]
    master = joined(rod_and_cap(length=190)) + (bar(96, -11, 11) - bar(44, -20, 20)) - joined(holes)
    link = {"length": "152 mm", "mass": "300 g"}
    design = laid_out("radial", 3, knuckle_radius=radius * 1e-3, link_rod=link).replace(rod=part(master))
    assert ("4 mm from the nearest hole" in judged(design)[0]) != fits
    assert ("nearest hole" in " ".join(plan(design).remarks)) != fits


@pytest.mark.parametrize(("end", "collides"), [(38, False), (46, True)])
def test_a_drawn_counterweight_must_not_reach_over_its_bearing(end, collides):
    crank = Sizes(facets=32).solid() + box((-66, -15, 29), (-31, 15, end))  # The journal runs from 30 to 56.
    faults, omits = judged(SINGLE.replace(crank=part(crank), layout=None, engine={"bore": "80 mm"}))
    assert ("main bearing 2 collides" in faults, "main bearing 2" in omits) == (collides, True)


def test_cylinders_may_touch_without_a_warning(recwarn):
    assert judged(laid_out("inline", 4, pitch="82 mm").replace({"engine.bore": "82 mm"}))[0] == ""
    assert not recwarn


@pytest.mark.parametrize(("web", "collides"), [(28, False), (32.5, True)])
def test_plain_webs_leave_room_for_the_bearings_between_them(web, collides):
    """Of a pitch of 90, the pin and two webs leave 10 or 1. A journal of 54 needs 8.1."""
    sizes = {"journal_diameter": 0.054, "pin_diameter": 0.046, "pin_length": 0.024, "web_thickness": web * 1e-3}
    design = SINGLE.replace({"engine.main_bearings": None}, layout={"cylinders": 2, "pitch": 0.09}, crank_sizes=sizes)
    assert ("leaves the bearing 1 mm" in judged(design)[0]) == collides


@pytest.mark.parametrize(("z", "is_named"), [(11, True), (30, False)])
def test_a_bearing_that_a_rod_crowds_is_named(z, is_named):
    design = SINGLE.replace({"engine.main_bearings": [-z * 1e-3, z * 1e-3]})  # The rod's faces are at 10.
    assert ("main bearing 1/2" in judged(design)[1]) == is_named


@pytest.mark.parametrize(("radius", "is_named"), [(72, True), (60, False)])
def test_a_shafts_weight_that_leaves_a_journal_no_room_for_its_cap_is_named(radius, is_named):
    """The journal's radius is 27, and the shaft lies 100 from its axis."""
    shaft = {"ratio": -1, "y": 0.1, "weights": [half_disc(45, radius)]}
    design = SINGLE.replace(crank_sizes={"journal_diameter": 0.054, "pin_diameter": 0.04}, shafts=[shaft])
    assert ("shell and cap" in judged(design)[1]) == is_named
    drawn = design.replace(crank=part(Sizes(facets=32).solid()), crank_sizes=None, layout=None, engine={"bore": 0.08})
    assert ("shell and cap" in judged(drawn)[1]) == is_named
