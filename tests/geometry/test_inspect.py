"""The command `inspect`."""

import json
import tomllib
from pathlib import Path

import pytest
from cranks import Sizes, box, joined, named, piston_and_pin, rod_and_cap, stl
from pytest import approx

import cranktrain as ct
from cranktrain.cli.main import main

CRANK = str(Path(__file__).parents[1] / "cases" / "crank-about-y.stl")


def saved(folder, file):
    (folder / file.name).write_bytes(file.data)
    return str(folder / file.name)


def test_the_json_has_the_figures_of_the_drawn_solid(capsys):
    assert main(["inspect", CRANK, "--json"]) == 0
    (crank,) = json.loads(capsys.readouterr().out)["bodies"]
    figures = [crank[key] for key in ("mass_kg", "stroke_m", "unbalance_kg_m", "inertia_kg_m2")]
    assert figures == approx([5.17315, 0.08, 0.034151, 0.00887003], rel=2e-3)
    assert crank["main_bearings_m"] == approx([-0.045, 0.045], rel=2e-3)
    assert (crank["kind"], crank["throws"][0]["angle_deg"]) == ("crank", 0)


def test_a_mesh_in_metres_is_taken_so_and_an_open_unit_is_asked_for(tmp_path):
    found = ct.inspect(saved(tmp_path, stl(Sizes().solid(), scale=1e-3)))
    assert found.crank.drawing.stroke == approx(0.08)
    assert 'read in "m"' in found.notes[0]
    with pytest.raises(ct.CranktrainError, match=r'unit is missing.*"cm" or .*"in"'):
        ct.inspect(saved(tmp_path, stl(Sizes().solid(), scale=1 / 25.4)))


def test_a_file_without_a_part_exits_with_2(tmp_path, capsys):
    assert main(["inspect", saved(tmp_path, stl(box((0, 0, 0), (9, 40, 20)))), "--json"]) == 2
    out, err = capsys.readouterr()
    assert not json.loads(out)["ok"]
    assert "holds no crank, rod or piston" in err


def test_an_assembly_is_drawn_and_becomes_a_design(tmp_path, capsys):
    rod, piston = joined(rod_and_cap()).translate((0, 200, 0)), piston_and_pin()[0].translate((0, -200, 0))
    file = saved(tmp_path, named("3mf", **{"Rod": rod, '$\\x$ "a"': Sizes().solid(), "Piston": piston}))
    design = tmp_path / "deep" / "engine.toml"
    assert main(["inspect", file, "-o", str(design), "--plot", str(tmp_path / "parts.png")]) == 0
    assert "1 throw, stroke 80 mm" in capsys.readouterr().out
    content = tomllib.loads(design.read_text())
    assert content["piston"] == {"file": "../parts.3mf", "density": "aluminium", "body": 3}
    assert "engine" not in content
    assert main(["analyse", str(design)]) in (0, 1)


def test_the_design_says_that_a_wrist_pin_has_the_pistons_density(tmp_path, capsys):
    assert main(["inspect", saved(tmp_path, stl(*piston_and_pin())), "-o", str(tmp_path / "a.toml")]) == 0
    assert "piston.density" in capsys.readouterr().out
    assert "# The wrist pin and rings count at this density" in (tmp_path / "a.toml").read_text()


@pytest.mark.parametrize(
    "solid",
    [
        Sizes(((0, 30), (120, 150), (240, 270)), facets=24).solid,
        Sizes(((0,), (180,), (180,), (0,)), facets=24).solid,
        lambda: rod_and_cap()[0],
        lambda: piston_and_pin()[0],
    ],
)
def test_the_design_file_runs(tmp_path, solid):
    assert main(["inspect", saved(tmp_path, stl(solid())), "-o", str(tmp_path / "a.toml")]) == 0
    assert "# assumed" in (tmp_path / "a.toml").read_text()
    assert main(["analyse", str(tmp_path / "a.toml")]) in (0, 1)


def test_a_design_file_replaces_another_only_by_force_and_never_the_input(tmp_path):
    file, design = saved(tmp_path, stl(Sizes().solid())), tmp_path / "a.toml"
    design.write_text("mine")
    assert main(["inspect", file, "-o", str(design)]) == main(["inspect", file, "-o", file, "--force"]) == 2
    assert design.read_text() == "mine"
    assert main(["inspect", file, "-o", str(design), "--force"]) == 0
