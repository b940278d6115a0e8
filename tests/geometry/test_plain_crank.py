"""The crank of `[crank_sizes]`: its closed form against hand calculations, and against OpenCascade's integrals."""

import cmath
import math
import sys
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from cranktrain import CranktrainError, analyse, balance, export, load, save, validate
from cranktrain.analytic.constant_speed import unbalance_of
from cranktrain.design.attachment import Attachment
from cranktrain.design.chain import chain_of
from cranktrain.design.design import train_of
from cranktrain.geometry.cad import exact_process
from cranktrain.geometry.cad.exact import exact_bodies
from cranktrain.geometry.cad.step_parts import crank_step
from cranktrain.geometry.plain_shaft import mass_of
from cranktrain.geometry.solids import solid_of

needs_cad = pytest.mark.skipif(not exact_process.is_installed(), reason="STEP needs the extra `cad`")
SIZES = {"journal_diameter": "50 mm", "pin_diameter": "44 mm"}


def sized(name, changes=None, **sizes):
    return load(name).replace(changes, crank_sizes=SIZES | sizes)


def test_a_throw_has_the_unbalance_of_its_pin_and_two_webs(cli):
    """A web as wide as its disc is a rectangle and two half discs, centred at half the crank radius."""
    save(sized("single", pin_length="24 mm", web_thickness="15 mm", web_width="63.2 mm"), "a.toml")
    pin, web = math.pi * 22**2 * 24 * 43.2, (math.pi * 31.6**2 + 63.2 * 43.2) * 15 * 21.6
    (record,) = cli("balance", "a.toml", "--json").records
    assert record["plain_crank"]["throws"][0]["unbalance_kg_m"] == approx(7850e-12 * (pin + 2 * web))
    assert f"{7850e-6 * (pin + 2 * web):.1f}" in cli("balance", "a.toml").out


def test_a_typed_unbalance_wins_and_both_are_said():
    design = sized("single", {"layout.throw_unbalance": "5000 g*mm"})
    assert train_of(design).bare_parts == [(0, approx(5e-3))]
    assert any("is 5000 g*mm, but the crank of [crank_sizes] has" in note for note in analyse(design).notes)


@pytest.mark.parametrize("name", ["single", "v6-60"])
def test_a_balanced_file_opens_with_the_same_loads(tmp_path, name):
    save(balance(sized(name)), tmp_path / "a.toml")
    before, after = analyse(sized(name)), analyse(load(tmp_path / "a.toml"))
    assert after.bearing_force == approx(before.bearing_force, abs=1e-6)
    assert not any("crank_sizes" in note for note in after.notes)


def test_the_simulation_agrees_on_a_split_pin():
    design = sized("v2-90", {"layout.split": "30 deg"})
    assert validate(design, solver="exudyn").agreement.ok


@pytest.mark.parametrize(
    ("name", "changes", "sizes", "words"),
    [
        ("single", {}, {"web_thickness": "40 mm"}, "no room for main bearing 1"),
        ("single", {}, {"journal_diameter": "70 mm"}, "journal_diameter is 70 mm"),
        ("single", {}, {"web_width": "30 mm"}, "less than the pin"),
        ("v2-90", {}, {"pin_length": "15 mm"}, "rods lie 20 mm apart"),
        ("v6-60", {}, {"pin_length": "30 mm"}, "halves of a split pin"),
        ("v6-60", {"layout.rod_spacing": None}, {}, "rod_spacing"),
        ("boxer2", {"engine.main_bearings": ["-90 mm", "90 mm"]}, {"web_thickness": "30 mm"}, "overlap"),
    ],
)
def test_sizes_without_room_are_refused(name, changes, sizes, words):
    with pytest.raises(CranktrainError, match=f"crank_sizes.*{words}|crank_sizes.{words}"):
        sized(name, changes, **sizes)


@needs_cad
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("twin-270", {}),
        ("v6-60", {}),
        ("v2-90", {"layout.split": "20 deg"}),
        ("single", {"engine.stroke": "30 mm"}),
        ("single", {"engine.main_bearings": ["-110 mm", "-45 mm"]}),
        ("boxer2", {"engine.main_bearings": ["-64 mm", "64 mm"]}),
    ],
    ids=["plain", "split pins", "pins that meet", "short stroke", "overhung", "no middle bearing"],
)
def test_the_exported_crank_has_the_designs_mass_moments_and_inertia(name, changes):
    train = train_of(balance(sized(name, changes)))
    (body,), _ = exact_bodies(Attachment("crank.step", crank_step(train)[0]), None)
    whole, meant = body.bulk, mass_of(train, train.plain_crank)
    inertia = whole.inertia[2, 2] + whole.volume * (whole.centre[:2] ** 2).sum()
    assert (7850 * whole.volume, 7850 * inertia) == approx((meant.mass, meant.inertia), rel=1e-7)

    parts = train.bare_parts + [(item.weight.position, unbalance_of(item)) for item in train.weights()]
    stations, scale = train.main_bearings[1:-1], train.throws[0].unbalance
    pieces = body.cut(np.zeros(3), np.array([0, 0, 1.0]), stations)
    for piece, (low, high) in zip(pieces, pairwise([-1, *stations, 1]), strict=True):
        own = [(z, u) for z, u in parts if low < z < high]
        unbalance = 7850 * piece.volume * complex(*piece.centre[:2])
        couple = unbalance * piece.centre[2] - 7850 * complex(*piece.inertia[:2, 2])
        assert unbalance == approx(sum(u for _, u in own), abs=1e-6 * scale)
        assert couple == approx(sum(z * u for z, u in own), abs=1e-6 * scale * train.pitch)
    if len(pieces) == len(train.throws):
        bare = train_of(sized(name, changes).replace(balance=None))
        (stripped,), _ = exact_bodies(Attachment("crank.step", crank_step(bare)[0]), None)
        spans = stripped.cut(np.zeros(3), np.array([0, 0, 1.0]), stations)
        polar = [7850 * (each.inertia[2, 2] + each.volume * (each.centre[:2] ** 2).sum()) for each in spans]
        assert [throw.inertia for throw in bare.throws] == approx(polar, rel=1e-6)

    journals = sorted((c.start[2] + c.end[2]) / 2 for c in body.cylinders if math.isclose(c.radius, 0.025))
    nose = min(body.cylinders, key=lambda c: c.radius)
    assert journals == approx(train.main_bearings)
    assert min(nose.start[2], nose.end[2]) == approx(body.vertices[:, 2].min())


@needs_cad
def test_an_exported_weight_reads_back_exactly(tmp_path):
    names = [path.name for path in export("single", tmp_path / "a.step")]
    assert names == ["a.step", "a-counterweight-1.step", "a-counterweight-2.step"]
    weight = balance("single").counterweights[0]
    drawn = weight.replace(section=None, mesh={"file": tmp_path / names[1], "density": "steel"})
    assert solid_of(drawn, "weight").unbalance == approx(weight.unbalance, rel=1e-8)
    bodies, _ = exact_bodies(Attachment("a.step", (tmp_path / "a.step").read_bytes()), None)
    assert [(body.name, round(body.bulk.centre[2], 9)) for body in bodies] == [
        ("counterweights[1]", -0.022),
        ("counterweights[2]", 0.022),
    ]
    assert abs(cmath.phase(complex(*bodies[0].bulk.centre[:2]))) == approx(math.pi)


@needs_cad
def test_a_weight_that_would_lie_in_its_web_is_refused(tmp_path):
    design = balance(sized("single")).replace({"counterweights[1].angle": "60 deg"})
    with pytest.raises(CranktrainError, match="no room for the counterweights"):
        export(design, tmp_path / "a.step")
    assert not list(tmp_path.iterdir())


def test_without_the_extra_a_folder_gets_the_rest_and_a_note(monkeypatch, tmp_path):
    from cranktrain.views.exports import cad_files

    monkeypatch.setitem(sys.modules, "OCP", None)
    found = cad_files(sized("single"))
    assert ("counterweight-1.stl" in found, "crank-assembly.step" in found) == (True, False)
    assert 'pip install ".[cad]"' in found["notes.txt"]
    with pytest.raises(CranktrainError, match="pip install"):
        export("single", tmp_path / "a.step")


@pytest.mark.parametrize("name", ["single", "v6-60"])
def test_a_plain_crank_runs_smoothly_with_its_bobweights_and_lists_its_own_throws(cli, name):
    done = balance(sized(name, {"layout.throw_unbalance": None}), factor=0.5, first_order_shafts=0)
    design = done.replace({"balance": {"finished": True}, "engine.carries": "bobweights"})
    peaks = analyse(design).peaks
    assert (peaks.force, peaks.couple) == approx((0, 0), abs=1e-3)
    save(design, "a.toml")
    assert len(cli("balance", "a.toml", "--json").record["plain_crank"]["throws"]) == len(design.throws)
    assert "throw 1" in cli("balance", "a.toml").out


@needs_cad
@pytest.mark.parametrize(
    ("radius", "weighted", "thickness", "width"),
    [
        (45, False, 10, 2 * math.sqrt(45**2 - 20**2)),
        (65, False, 13, 2 * math.sqrt(65**2 - 20**2)),  # 3 mm of disc lie between the web and 48 mm of journal.
        (30, True, 10, 48.4),  # The weights' hubs reach 6 mm beyond the webs, and do not hold the pin.
    ],
    ids=["a wide disc", "a collar as large", "weights on the collars"],
)
def test_a_plain_crank_and_its_export_have_carters_stiffness(radius, weighted, thickness, width):
    section = {"radius": 0.075, "height": 0.043, "arc": "110 deg", "web_radius": 0.03, "thickness": 0.018}
    places = ((-0.066, 180), (-0.03, 180), (0.03, 0), (0.066, 0)) if weighted else ()
    weights = [{"position": z, "angle": f"{a} deg", "section": section | {"density": "steel"}} for z, a in places]
    layout = {"cylinders": 2, "pitch": "96 mm", "throw_angles": ["0 deg", "180 deg"]}
    tables = {"layout": layout, "balance": None, "counterweights": weights, "flywheel": {"inertia": 0.2}, "torsion": {}}
    plain = sized("twin-270", tables, pin_length="22 mm", web_thickness="10 mm", web_radius=radius / 1000)
    crank = {"file": Attachment("crank.step", crank_step(train_of(plain))[0]), "density": "steel"}
    carter = (74 - 1.2 * thickness) / 50**4 + 0.75 * 22 / 44**4 + 1.5 * 40 / (thickness * width**3)
    for design in (plain, plain.replace(crank=crank, crank_sizes=None, counterweights=None)):
        assert chain_of(train_of(design)).between_throws == approx([math.pi * 80 / 32 / carter], rel=2e-3)


def test_each_half_of_a_split_pin_is_as_long_as_its_rod_is_thick():
    keys = {"layout.bank_angle": "60 deg", "layout.rod_spacing": "20 mm", "layout.split": "even"}
    assert train_of(sized("v2-90", keys | {"rod.thickness": "18 mm"})).plain_crank.pin_length == approx(0.018)
