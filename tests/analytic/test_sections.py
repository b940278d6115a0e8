"""The closed form against the solid: two derivations that share no code."""

import math

import numpy as np
import pytest
from engines import SECTION, anywhere, reference
from pytest import approx

from cranktrain.analytic.section import properties
from cranktrain.design.parts import Section
from cranktrain.geometry.outline import loops
from cranktrain.geometry.solids import extruded
from cranktrain.model_builder.masses import joined, placed

BRUSA = reference("brusa-2024.json")


def test_closed_form_and_mesh_agree_over_the_whole_range():
    pieces = set()
    for seed in range(400):
        section = anywhere(seed)
        exact, solid = properties(section), extruded(section)
        pieces.add(len(loops(section)))
        if solid is None:
            assert exact.mass < 1e-9, section
            continue
        assert solid.mesh.is_volume
        assert solid.mass == approx(exact.mass, rel=1e-6, abs=1e-14), section
        assert solid.unbalance == approx(exact.unbalance, rel=1e-6, abs=1e-15), section
        assert np.linalg.norm(solid.mesh.vertices[:, :2], axis=1).max() == approx(exact.outer_radius, rel=1e-4)
    assert pieces == {0, 1, 2, 3}


def test_a_half_annulus_by_hand():
    section = Section(radius=0.06, height=0, arc=math.pi, thickness=0.01, web_radius=0.03, density=8000)
    mass, solid = 80 * math.pi * (0.06**2 - 0.03**2) / 2, extruded(section)
    assert (properties(section).mass, properties(section).unbalance) == approx((mass, 80 * 2 / 3 * (0.06**3 - 0.03**3)))
    assert solid.inertia[2, 2] + solid.mass * solid.centre[0] ** 2 == approx(mass * (0.06**2 + 0.03**2) / 2, rel=1e-6)


def test_two_opposed_weights_have_the_product_of_inertia_of_their_couple():
    solid, unbalance = extruded(Section(**SECTION)), properties(Section(**SECTION)).unbalance
    pair = joined([placed(solid, 0.5, np.array([0, 0, 0.04])), placed(solid, 0.5 + math.pi, np.array([0, 0, -0.04]))])
    assert pair.inertia[2, :2] == approx(-2 * unbalance * 0.04 * np.array([math.cos(0.5), math.sin(0.5)]), rel=1e-6)


def brusa_section(row):
    keys = {
        name: f"{row[f'{name}_{unit}']} {unit}"
        for name, unit in (("radius", "mm"), ("height", "mm"), ("thickness", "mm"), ("arc", "deg"), ("flare", "deg"))
    }
    return Section(**keys, web_radius="31.6 mm", density=8000)


@pytest.mark.parametrize("row", BRUSA["designs"], ids=lambda row: row["name"])
def test_the_studys_nine_sections(row):
    found = properties(brusa_section(row))
    assert found.mass * 1e3 == approx(row["mass_g"], abs=0.25)
    assert found.outer_radius * 1e3 == approx(row["outer_radius_mm"], abs=0.01)
    assert found.unbalance / 0.021475 * 100 == approx(row["balance_percent"], abs=0.05)
