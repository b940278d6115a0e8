"""A weight that its file has about another axis, at another origin or pointing another way."""

import math
import tomllib

import pytest
from pytest import approx
from trimesh.transformations import euler_matrix

from cranktrain import CranktrainError, balance, validate
from cranktrain.design.attachment import Attachment
from cranktrain.design.design import train_of
from cranktrain.geometry.solids import extruded, solids_of
from cranktrain.validation.parts import check_parts

SINGLE = balance("single")
QUARTER = math.pi / 2


def saved(angles=(0, 0, 0), shift=(0, 0, 0), **keys):
    mesh = extruded(SINGLE.counterweights[0].section).mesh.copy().apply_scale(1e3)
    data = mesh.apply_transform(euler_matrix(*angles)).apply_translation(shift).export(file_type="stl")
    drawn = {"file": Attachment("w.stl", data), "unit": "mm", "density": "steel"} | keys
    return SINGLE.replace({"counterweights[1].section": None, "counterweights[1].mesh": drawn})


def checked(design):
    train = train_of(design)
    return check_parts(train, solids_of(train), 1e-3, ())[0]


@pytest.mark.parametrize(
    ("angles", "shift", "words"),
    [
        ((0, 0, math.pi), (0, 0, 0), "saved as assembled"),
        ((0, 0, QUARTER), (0, 0, 0), "points toward +y"),
        ((0, QUARTER, 0), (0, 0, 0), "about the x axis"),
        ((QUARTER, 0, 0), (0, 0, 0), "about the y axis"),
        ((0, 0, 0), (3, 0, 0), "away from the origin"),
        ((0, 0, 0), (0, 61, 9), "away from the origin"),
        ((QUARTER, math.pi, 0), (900, -400, 700), "about the y axis"),
        ((0.3, 0.7, 2.0), (120, 30, -80), "about the axis ["),
    ],
)
def test_a_misplaced_weight_is_told_so_and_the_offered_keys_mend_it(angles, shift, words):
    part = checked(saved(angles, shift))
    assert (part.ok, words in str(part), "g*mm" in str(part)) == (False, True, False), str(part)
    keys = tomllib.loads(f"keys = {{ {part.mend.partition('set ')[2].removesuffix('.')} }}")["keys"]
    mended = checked(saved(angles, shift, **keys))
    assert (mended.ok, mended.drawn) == (True, approx(SINGLE.counterweights[0].unbalance, rel=1e-4))


@pytest.mark.parametrize("density", [2700, 7000, 8007, 11340, 18000])
def test_a_weight_in_its_place_but_of_the_wrong_metal_is_told_its_unbalance(density):
    assert f"({density / 7850 - 1:+.2%})" in str(checked(saved(density=density)))


def test_the_mismatch_names_the_place_and_the_keys():
    result = validate(saved(shift=(40, 60, 0)), solver="exudyn")
    assert result.exit_code == 1
    assert 'origin = ["40 mm", "60 mm", "0 mm"]' in str(result.agreement.mismatch)


@pytest.mark.parametrize(
    "keys", [{"axis": "w"}, {"axis": [0, 0, 0]}, {"direction": "-z"}, {"origin": ["1 mm"]}, {"direction": [1, "a", 0]}]
)
def test_a_bad_key_is_named(keys):
    with pytest.raises(CranktrainError, match=rf"counterweights\[1\]\.mesh\.{next(iter(keys))} "):
        saved(**keys)
