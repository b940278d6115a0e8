"""`correct`, against hand calculations."""

import cmath
import itertools
import math

import numpy as np
import pytest
from pytest import approx
from shops import STEEL, reading, site, stated, sums, v8

import cranktrain as ct

AREA = math.pi * 0.008**2
SINGLE = {"layout": {"cylinders": 1}, "balance": {"factor": 0.6}}


def test_854_gram_millimetres_are_12_2_grams_at_70():
    result = ct.correct(ct.Design(measured=[reading(0, 854, 30), reading(300, 427, 200)]), radius="70 mm")
    found = [(step.position, math.degrees(step.angle), step.mass) for step in result.corrections]
    assert found == [approx((0, 30, -0.0122)), approx((0.3, 200, -0.0061))]
    assert result.ok


def test_a_holes_centre_moves_inward_as_it_deepens():
    (hole,) = ct.correct(ct.Design(measured=[reading(0, 2000, 350)], sites=[site(0, 300, 40)])).corrections
    depth = 0.078 - math.sqrt(0.078**2 - 2 * 0.002 / (STEEL * AREA))
    assert (hole.depth, hole.mass, hole.radius) == approx((depth, -STEEL * AREA * depth, 0.078 - depth / 2))
    assert math.degrees(hole.angle) == approx(350)


def test_a_slug_adds_only_the_difference_of_the_densities():
    slugs = site(0, method="slug", slug_density="tungsten alloy")
    (slug,) = ct.correct(ct.Design(measured=[reading(0, 2000, 10)], sites=[slugs])).corrections
    assert (math.degrees(slug.angle), slug.depth) == approx((190, 0.002 / 0.078 / (17500 - STEEL) / AREA))


def test_damper_and_flywheel_take_a_couple_by_the_lever_rule():
    sites = [{"position": z, "radius": r, "method": "weight"} for z, r in ((-0.35, 0.08), (0.45, 0.15))]
    result = ct.correct(v8(measured=[reading(-200, 8000, 20), reading(200, 8000, 200)], sites=sites))
    assert [step.mass for step in result.corrections] == approx([0.004 / 0.08, 0.004 / 0.15])
    assert [math.degrees(step.angle) for step in result.corrections] == approx([200, 20])


def test_a_heavy_side_between_two_arcs_gets_a_hole_at_the_end_of_each():
    result = ct.correct(ct.Design(measured=[reading(0, 1000, 0)], sites=[site(0, 60, 120), site(0, 240, 300)]))
    found = [(math.degrees(step.angle), -step.mass * step.radius) for step in result.corrections]
    assert found == [approx((60, 0.001)), approx((300, 0.001))]


def test_where_drilling_cannot_do_it_the_slug_that_is_named_does():
    design = v8(
        measured=[reading(-200, 900, 0), reading(200, 700, 0)], sites=[site(-200, 110, 250), site(200, 290, 70)]
    )
    result = ct.correct(design)
    assert (result.exit_code, len(result.corrections), len(result.remedies)) == (1, 1, 1)
    assert [plane.unbalance for plane in result.residual.planes] == approx([9e-4, 0], abs=1e-9)
    slugs = [
        site(r.position * 1e3, method="slug", slug_density="tungsten alloy", radius=r.radius, diameter=r.slug_diameter)
        | {"max_depth": 1.01 * r.slug_length}
        for r in result.remedies
    ]
    assert ct.correct(result.design.replace(sites=slugs)).ok


@pytest.mark.parametrize("seed", range(12))
def test_what_some_holes_can_cancel_is_cancelled_with_no_more_of_them(seed):
    rng = np.random.default_rng(seed)
    planes = [-200, 200, -90, 90][: rng.integers(2, 5)]
    starts = rng.uniform(0, 360, len(planes))
    known = [
        (z * 1e-3, cmath.rect(STEEL * AREA * depth * (0.078 - depth / 2), math.radians(start + 10 + 24 * place)))
        for z, start in zip(planes, starts, strict=True)
        for place in rng.choice(6, rng.integers(1, 5), replace=False)
        for depth in [rng.uniform(0.004, 0.028)]
    ]
    force, couple = sums(known)
    read = [(z, force / 2 + couple / (2e-3 * z)) for z in (-240, 240)]
    result = ct.correct(
        ct.Design(
            measured=[reading(z, abs(u) * 1e6, math.degrees(cmath.phase(u))) for z, u in read],
            sites=[site(z, start, (start + 140) % 360) for z, start in zip(planes, starts, strict=True)],
        )
    )
    holes = result.corrections
    taken = sums((h.position, cmath.rect(STEEL * AREA * h.depth * (0.078 - h.depth / 2), h.angle)) for h in holes)
    assert taken == approx([force, couple], abs=1e-5 * max(abs(u) for _, u in read))
    assert result.ok and len(holes) <= len(known)
    for hole in holes:
        assert (math.degrees(hole.angle) - starts[planes.index(round(hole.position * 1e3))] + 1e-6) % 360 < 140.001
        assert hole.depth <= 0.028
    for one, other in itertools.combinations(holes, 2):
        room = sum(math.atan(0.008 / (0.078 - hole.depth)) for hole in (one, other))
        assert one.position != other.position or abs(math.remainder(one.angle - other.angle, math.tau)) > room


def test_it_goes_on_from_the_corrections_that_are_there():
    done = ct.correct(ct.Design(measured=[reading(0, 2000, 90)], sites=[site(0)])).design
    assert ct.correct(done).corrections == ()
    again = ct.correct(done.replace({"corrections[1].depth": "8 mm"}))
    assert (len(again.earlier), len(again.corrections), again.ok) == (1, 2, True)


@pytest.mark.parametrize(("piston", "factor"), [(0.48, 555 / 830), (0.53, 555 / 880)])
def test_knife_edges_give_the_factor_and_the_holes_for_another(piston, factor):
    # 380 g hung and a small end of 180 g, less the 5 g of oil that the running crank carries.
    design = v8(**SINGLE, knife_edge={"mass": "380 g"}, sites=[site(-25), site(25)]).replace({"piston.mass": piston})
    result = ct.correct(design)
    assert (result.factor_before, result.factor_after) == approx((factor, 0.6))
    each = (0.555 - 0.6 * (piston + 0.35)) * 0.0442 / 2
    assert [(step.angle, -step.mass * step.radius) for step in result.corrections] == [approx((math.pi, each))] * 2


def test_listed_weights_are_taken_as_they_are():
    weights = [{"position": z, "angle": math.pi, "unbalance": 0.02} for z in (-0.03, 0.03)]
    result = ct.correct(v8(**SINGLE, counterweights=weights))
    assert stated(result.before) == approx([(0.469 + 0.6 * 0.83) * 0.0442 - 0.04, 0])
    assert len(ct.validate(result.design).train.counterweights) == 2


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"measured[1].position": None}, r"measured\[1\].position is missing"),
        ({"measured[1].position": 0.24}, "Give each reading its own plane"),
        ({"sites[2].position": -0.2}, "sites all lie in the plane at -200 mm.*second plane"),
        ({"sites[1].max_depth": "80 mm"}, r"sites\[1\].max_depth is 80 mm, so the hole reaches the axis"),
        ({"sites[1].density": None}, r"sites\[1\].density is missing"),
        ({"sites[1].method": "slug"}, r"sites\[1\].slug_density is missing"),
        ({"measured": None, "knife_edge.mass": 0.3}, "knife_edge needs one crank pin"),
        ({"measured": None, "sites": None}, "nothing to correct"),
    ],
)
def test_bad_input_names_its_key(changes, words):
    design = v8(measured=[reading(-240, 900, 170), reading(240, 700, 0)], sites=[site(-200), site(200)])
    with pytest.raises(ct.CranktrainError, match=words):
        ct.correct(design.replace(changes))
