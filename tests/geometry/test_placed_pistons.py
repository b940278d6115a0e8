"""An assembly shows where its pistons are. The first design takes that up, and any other design is held against it."""

import pytest
from cranks import Sizes, piston_and_pin, stl

import cranktrain as ct
from cranktrain.design.design import train_of
from cranktrain.design.slips import slips_in

TWIN = Sizes(((0,), (180,)), pin_width=46)
PLACES = [z for ((z, _),) in TWIN.stations()[0]]
PARTS = {"speed": "4000 rpm", "piston": {"mass": "400 g"}, "rod": {"length": "140 mm", "mass": "500 g"}}


def assembly(*pistons):
    """Each is (bank, z, offset, diameter)."""
    placed = [
        piston_and_pin(size)[0].translate((160, offset, z)).rotate((0, 0, bank)) for bank, z, offset, size in pistons
    ]
    return stl(TWIN.solid(), *placed, seed=3)


def slips(file, **tables):
    crank = {"file": file, "unit": "mm", "density": "steel", "body": 1}
    design = ct.Design(engine={"bore": "80 mm"}, crank=crank, **PARTS, **tables)
    return list(slips_in(design, train_of(design)))


V4 = [(bank, z + bank / 4, 0, 80) for z in PLACES for bank in (-45, 45)]
SHOWN = {
    "a V": (V4, "4 pistons, but the design has 2", {"kind": "v", "bank_angle": "90 deg", "rod_spacing": "22.5 mm"}),
    "a boxer": ([(0, PLACES[0], 0, 80), (180, PLACES[1], 0, 80)], "bores 180 deg apart", {"kind": "boxer"}),
    "an offset": ([(30, z, 14, 80) for z in PLACES], "passes 14 mm from", {"offset": "14 mm"}),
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
        (V4, {"kind": "v", "cylinders": 4, "bank_angle": "120 deg", "rod_spacing": "22.5 mm"}, "90 deg apart"),
        (V4, {"kind": "v", "cylinders": 4, "bank_angle": "90 deg"}, "where the design has no cylinder"),
        ([(0, PLACES[0], 0, 80), (0, PLACES[1], 0, 60)], None, "diameter of 60 mm"),
        ([(70, PLACES[0], 0, 80)], None, None),
        ([(0, PLACES[0], 150, 60), (0, 400, 0, 60)], None, None),
    ],
    ids=["another angle", "no rod spacing", "a small piston", "one piston for all", "loose pistons"],
)
def test_only_a_piston_in_its_place_is_held_against_the_design(pistons, layout, said):
    assert [said in note for note in slips(assembly(*pistons), layout=layout)] == [True] * bool(said)
