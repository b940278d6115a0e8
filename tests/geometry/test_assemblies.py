"""Rods, pistons and files of several bodies. Expected values are the sizes that each was drawn from."""

import math

import pytest
from cranks import Sizes, bar, box, joined, named, piston_and_pin, rod_and_cap, stl
from manifold3d import Manifold
from pytest import approx

from cranktrain.design.parts import Crank, FromCad
from cranktrain.errors import DesignError
from cranktrain.geometry.cad.parts import crank_drawing, piston_drawing, rod_drawing

MM = 1e-3


def table(file, kind=FromCad, **keys):
    return kind(file=file, density="steel", **{"unit": "mm"} | keys)


def volume(*solids):
    return approx(joined(solids).volume() * MM**3, rel=1e-4)


def around(crank):
    """A rod, a piston and two pedestals, in their places on the crank of `Sizes()`."""
    rod = [part.translate((40, 0, 0)) for part in rod_and_cap()]
    piston = [part.translate((180, 0, 0)) for part in piston_and_pin()]
    pedestals = [box((-90, -40, z - 10), (40, 40, z + 10)) - bar(52, -99, 99) for z in (-43, 43)]
    return stl(*pedestals, *rod, *crank, *piston, seed=5)


def test_a_rod_is_joined_with_its_cap():
    rod = rod_drawing(table(stl(*rod_and_cap(), seed=1)), "rod")
    assert [rod.length, rod.thickness, rod.big_end_radius, rod.shank_width] == approx(
        [0.14, 0.022, 0.03, 0.018], rel=1e-4
    )
    assert rod.bulk.volume == volume(*rod_and_cap())
    assert "joined" in rod.notes[0]


def test_a_rod_without_its_cap_says_so():
    rod = rod_drawing(table(stl(rod_and_cap()[0], seed=2)), "rod")
    assert rod.length == approx(0.14, rel=1e-5)
    assert "without a cap" in rod.notes[0]


@pytest.mark.parametrize("seed", range(2))
def test_a_piston_is_joined_with_its_pin(seed):
    piston = piston_drawing(table(stl(*piston_and_pin(offset=1), seed=seed)), "piston")
    assert [piston.diameter, piston.skirt_length, piston.pin_offset] == approx([0.08, 0.025, 0.001], abs=1e-6)
    assert piston.bulk.volume == volume(*piston_and_pin(offset=1))
    for slab in piston.slabs:  # A cylinder of radius 40 mm about y = -1 mm.
        y, z = max(outline.imag.max() for outline in slab.outlines), (slab.low + slab.high) / 2
        assert math.hypot(y + 0.001, z) == approx(0.04, abs=2.5e-4)


def test_a_joined_pin_is_said_to_count_at_the_pistons_density():
    bare, pin = piston_and_pin()
    mass = (2700 * bare.volume() + 7850 * pin.volume()) * MM**3
    for keys in ({}, {"body": [1, 2]}):
        piston = piston_drawing(table(stl(bare, pin), **keys), "piston")
        (note,) = (note for note in piston.notes if "counts at the piston's density: body 2" in note)
        assert float(note.split('"')[1].split()[0]) * piston.bulk.volume == approx(mass, rel=2e-4)
    assert not piston_drawing(table(stl(bare)), "piston").notes


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
def test_a_cone_on_a_piston_does_not_tilt_its_axis(seed):
    cone = Manifold.cylinder(2.7, 25, 24, 120).translate((0, 0, 2))
    cup = bar(50, 0, 2, facets=120) + cone + bar(48, 1, 27, facets=120) - bar(40, 2, 28, facets=120)
    piston = piston_drawing(table(stl(cup - bar(6, -30, 30).rotate((90, 0, 0)).translate((0, 0, 21)), seed=seed)), "p")
    assert [piston.diameter, piston.skirt_length, piston.pin_offset] == approx([0.05, 0.006, 0], abs=1e-6)


def test_a_cap_with_its_bolt_holes_is_no_rod():
    cap = (bar(30, -3, 3) + box((-5, -23, -3), (0, 23, 3)) - bar(24, -9, 9)).split_by_plane((1, 0, 0), 0)[1]
    cap -= joined(bar(3.4, -20, 20).rotate((0, 90, 0)).translate((0, y, 0)) for y in (-19, 19))
    with pytest.raises(DesignError, match="holds no rod"):
        rod_drawing(table(stl(cap)), "rod")


def test_a_cap_that_lies_apart_says_so():
    rod, cap = rod_and_cap()
    assert "does not close" in rod_drawing(table(stl(rod, cap.translate((-6, 0, 0)))), "rod").notes[-1]


@pytest.mark.parametrize("drawn_pins", [0, 1])
def test_throws_whose_pin_is_not_drawn_are_not_lost(drawn_pins):
    sizes = Sizes(((0,), (180,), (180,), (0,)), pinless=True, facets=24)
    places = [z for ((z, _),) in sizes.stations()[0]]
    pins = [bar(44, z - 30, z + 30, 40 + 0j, 24) for z in places[:drawn_pins]]
    crank = crank_drawing(table(stl(*sizes.solid().decompose(), *pins, seed=2), Crank))
    assert [pin.position / MM for (pin,) in crank.throws] == approx(places, abs=0.01)
    assert [math.cos(pin.angle) for (pin,) in crank.throws] == approx([1, -1, -1, 1])
    assert (crank.stroke, len(crank.journals)) == (approx(0.08, rel=1e-5), 5)
    assert any("a bore in place of its pin" in note for note in crank.notes)


def test_an_engine_falls_into_its_parts():
    file = around([Sizes().solid()])
    assert crank_drawing(table(file, Crank)).bulk.volume == volume(Sizes().solid())
    assert rod_drawing(table(file), "rod").bulk.volume == volume(*rod_and_cap())
    assert piston_drawing(table(file), "piston").bulk.volume == volume(*piston_and_pin())


def _pressed():
    return [*Sizes(pinless=True, discs=True).solid().decompose(), bar(44, -30, 30, 40 + 0j)]


def _all_apart():
    webs = [bar(136, z, z + 18) - bar(44, -99, 99, 40 + 0j) - bar(24, -99, 99) for z in (-30, 12)]
    return [*webs, bar(44, -30, 30, 40 + 0j), bar(24, -56, -12) + bar(52, -56, -30), bar(24, 12, 56) + bar(52, 30, 56)]


def _crossing():
    webs = [box((-60, -35, z), (70, 35, z + 18)) for z in (-30, 12)]
    return [*webs, bar(44, -20, 20, 40 + 0j), bar(52, -56, -20), bar(52, 20, 56)]


@pytest.mark.parametrize("pieces", [_pressed, _all_apart, _crossing, Sizes().pieces])
def test_a_built_up_crank_is_joined_without_its_bearings(pieces):
    crank = crank_drawing(table(around(pieces()), Crank))
    assert crank.bulk.volume == volume(*pieces())
    assert crank.stroke == approx(0.08, rel=1e-5)
    assert [journal.position for journal in crank.journals] == approx([-0.043, 0.043], abs=1e-5)
    assert any("joined" in note for note in crank.notes)


def test_a_bolted_weight_belongs_to_the_crank_and_a_flywheel_is_only_named():
    crank, weight = Sizes().solid(), box((-80, -20, 13), (-60, 20, 29))
    flywheel = bar(240, -90, -70) - bar(31.2, -99, 0)
    found = crank_drawing(table(stl(crank, weight, flywheel), Crank))
    assert found.bulk.volume == volume(crank, weight)
    assert any(note.startswith("Left out") and "body 3" in note for note in found.notes)


def test_a_cavity_is_taken_away():
    solid = Sizes().solid() - bar(20, -10, 10, 40 + 0j)
    assert crank_drawing(table(stl(solid), Crank)).bulk.volume == volume(solid)


def test_the_first_of_equal_rods_is_taken_and_unequal_ones_are_asked_for():
    rod = joined(rod_and_cap())
    assert "2 equal rods" in rod_drawing(table(stl(rod, rod.translate((0, 99, 0)))), "rod").notes[0]
    with pytest.raises(DesignError, match=r"rod\.body is missing"):
        rod_drawing(table(stl(rod, joined(rod_and_cap(150)).translate((0, 99, 0)))), "rod")


@pytest.mark.parametrize("kind", ["obj", "3mf"])
def test_bodies_are_chosen_by_name_or_number(kind):
    short, long = Sizes(facets=24).solid(), Sizes(stroke=90, facets=24).solid().translate((300, 0, 0))
    file = named(kind, Short=short, Long=long, Plate=box((0, 200, 0), (50, 250, 5)))
    assert crank_drawing(table(file, Crank, body="Long")).stroke == approx(0.09, rel=1e-5)
    assert crank_drawing(table(file, Crank, body=1)).name == "Short"
    for body, cause in (("Lung", 'no such body.*"Long"'), (4, "no such body"), ("Plate", "is no crank")):
        with pytest.raises(DesignError, match=rf"crank\.body names .*{cause}"):
            crank_drawing(table(file, Crank, body=body))


def test_a_typed_unit_wins_with_a_note():
    crank = crank_drawing(table(named("3mf", Crank=Sizes(facets=24).solid()), Crank, unit="cm"))
    assert crank.stroke == approx(0.8, rel=1e-5)
    assert 'says that it is in "mm"' in crank.notes[0]
