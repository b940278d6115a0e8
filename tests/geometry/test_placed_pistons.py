"""An assembly shows where its pistons are. The first design takes that up, and any other design is held against it."""

import numpy as np
import pytest
from cranks import Sizes, piston_and_pin, rod_and_cap, stl
from pytest import approx

import cranktrain as ct
from cranktrain.design.design import train_of
from cranktrain.design.slips import slips_in

TWIN = Sizes(((0,), (180,)), pin_width=46)
PLACES = [z for ((z, _),) in TWIN.stations()[0]]
PARTS = {"speed": "4000 rpm", "piston": {"mass": "400 g"}, "rod": {"length": "140 mm", "mass": "500 g"}}


def assembly(*pistons, crank=TWIN, rods=(), crown=30):
    """Each is (bank, z, offset, diameter). The last has the `crown`."""
    placed = [
        piston_and_pin(size, crown=crown if number == len(pistons) else 30)[0]
        .translate((160, offset, z))
        .rotate((0, 0, bank))
        for number, (bank, z, offset, size) in enumerate(pistons, 1)
    ]
    return stl(crank.solid(), *placed, *rods, seed=3)


def slips(file, **tables):
    crank = {"file": file, "unit": "mm", "density": "steel", "body": 1}
    design = ct.Design(engine={"bore": "80 mm"}, crank=crank, **PARTS, **tables)
    return list(slips_in(design, train_of(design)))


V4 = [(bank, z + bank / 4, 0, 80) for z in PLACES for bank in (-45, 45)]
SHOWN = {
    "a V": (V4, "4 pistons, but the design has 2", {"kind": "v", "bank_angle": "90 deg", "rod_spacing": "22.5 mm"}),
    "a boxer": ([(0, PLACES[0], 0, 80), (180, PLACES[1], 0, 80)], "banks at 0, 180 deg", {"kind": "boxer"}),
    "an offset": ([(30, z, 14, 80) for z in PLACES], "14 mm. The design", {"offset": "14 mm"}),
}


@pytest.mark.parametrize("name", SHOWN)
def test_a_design_that_differs_from_its_assembly_is_noted_and_the_first_design_does_not(name, cli, tmp_path):
    pistons, said, layout = SHOWN[name]
    file, layout = assembly(*pistons), layout | {"cylinders": len(pistons)}
    (note,) = slips(file)
    assert said in note and slips(file, layout=layout) == []
    (tmp_path / "all.stl").write_bytes(file.data)
    assert cli("inspect", "all.stl", "--unit", "mm", "-o", "first.toml").code == 0
    written = ct.load(tmp_path / "first.toml").layout
    assert written.replace(offset=abs(written.offset)) == type(written)(**layout)


@pytest.mark.parametrize(
    ("pistons", "layout", "said"),
    [
        (V4, {"kind": "v", "cylinders": 4, "bank_angle": "120 deg", "rod_spacing": "22.5 mm"}, "stand otherwise"),
        (V4, {"kind": "v", "cylinders": 4, "bank_angle": "90 deg"}, "where the design has no cylinder"),
        ([(0, PLACES[0], 0, 80), (0, PLACES[1], 0, 60)], None, "diameter of 60 mm"),
        ([(70, PLACES[0], 0, 80)], None, None),
        ([(0, PLACES[0], 150, 60), (0, 400, 0, 60)], None, None),
    ],
    ids=["another angle", "no rod spacing", "a small piston", "one piston for all", "loose pistons"],
)
def test_only_a_piston_in_its_place_is_held_against_the_design(pistons, layout, said):
    assert [said in note for note in slips(assembly(*pistons), layout=layout)] == [True] * bool(said)


QUARTER = Sizes(((0,), (90,)), pin_width=46)


@pytest.mark.parametrize(
    ("crank", "banks", "offset"),
    [
        (QUARTER, (-35, 35, -35, 35), 0),
        (QUARTER, (35, -35, 35, -35), 0),
        (TWIN, (-45, 45, 45, -45), 0),
        (TWIN, (-20, 20, -20, 20), 0.5),
    ],
    ids=["left bank ahead", "right bank ahead", "one bank inside the other", "mirrored offsets"],
)
def test_the_first_design_has_each_bank_where_the_file_has_it(crank, banks, offset, cli, tmp_path):
    places = [z + side * 11.2 for z in PLACES for side in (-1, 1)]
    pistons = [(bank, z, offset * bank, 80) for bank, z in zip(banks, places, strict=True)]
    (tmp_path / "all.stl").write_bytes(assembly(*pistons, crank=crank).data)
    assert cli("inspect", "all.stl", "--unit", "mm", "-o", "first.toml").code == 0
    train = train_of(design := ct.load(tmp_path / "first.toml"))
    cylinders = sorted(train.cylinders, key=lambda c: c.position)
    sense = 1 if crank is QUARTER else np.sign(cylinders[0].bank * banks[0])
    assert [sense * np.degrees(c.bank) for c in cylinders] == approx(banks, abs=0.1)
    assert [sense * c.offset * 1e3 for c in cylinders] == approx([offset * bank for bank in banks], abs=0.1)
    assert list(slips_in(design, train)) == []
    swapped = [
        throw.replace(cylinders=[c.replace(bank=c.bank * (-1 if index else 1)) for c in throw.cylinders])
        for index, throw in enumerate(train.throws)
    ]
    swapped = [throw.replace(cylinders=[c.replace(fires=None) for c in throw.cylinders]) for throw in swapped]
    other = design.replace(layout=None, throws=swapped)
    assert "stand otherwise" in " ".join(slips_in(other, train_of(other)))


def rod_on(throw, aside=0, **sizes):
    halves = rod_and_cap(big=44.1, **sizes)
    return (halves[0] + halves[1]).translate((40, 0, PLACES[throw] + aside)).rotate((0, 0, 180 * throw))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"rods": [rod_on(0), rod_on(1)]}, None),
        ({"rods": [rod_on(0), rod_on(1, length=170)]}, "rods of unlike length"),
        ({"rods": [rod_on(0), rod_on(1, thickness=26)]}, "rods of unlike volume"),
        ({"rods": [rod_on(0, aside=-11.5), rod_on(0, aside=11.5), rod_on(1)]}, "3 rods, but the design has 2"),
        ({"crown": 40}, "pistons of unlike volume"),
    ],
    ids=["alike", "length", "thickness", "count", "crown"],
)
def test_unlike_parts_in_an_assembly_are_not_taken_as_alike_in_silence(keys, said):
    file = assembly(*((90, z, 0, 80) for z in PLACES), **keys)
    assert [said in note for note in slips(file)] == [True] * bool(said)


def test_a_wrist_pin_that_is_one_body_with_its_piston_is_named():
    piston, pin = piston_and_pin()
    for solid, is_named in ((piston + pin.scale((1.01, 1.01, 1)), True), (piston, False)):
        drawn = {"file": stl(solid), "unit": "mm", "density": "aluminium"}
        notes = ct.analyse(ct.load("single").replace({"engine.bore": "80 mm"}, piston=drawn)).notes
        assert ("one body with the piston" in " ".join(notes)) == is_named


@pytest.mark.parametrize("split", [40, -40])
def test_a_split_whose_sign_the_drawn_crank_overrules_is_named(split):
    """A 52 deg V fires at 348 and 372 deg with a split of 40 deg, and at 268 and 452 deg with the other sign."""
    layout = {"kind": "v", "cylinders": 2, "bank_angle": "52 deg", "split": f"{split} deg"}
    notes = slips(stl(Sizes(((0, 40),)).solid()), layout=layout)
    assert ["Change its sign" in note for note in notes] == [True] * (split < 0)


@pytest.mark.parametrize(("pin", "count"), [("44 mm", 0), ("64 mm", 1)])
def test_a_diameter_for_torsion_is_held_against_the_drawn_crank(pin, count):
    notes = slips(stl(TWIN.solid()), flywheel={"inertia": 0.2, "stiffness": 6e5}, torsion={"pin_diameter": pin})
    assert ["the drawn crank's is 4" in note for note in notes] == [True] * count
