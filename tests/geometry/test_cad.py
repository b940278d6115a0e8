"""Weights out to CAD, and back in."""

import io
import math
import re
import zipfile
from itertools import pairwise
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import trimesh
from engines import ESTIMATE, anywhere, laid_out
from pytest import approx

from cranktrain import CranktrainError, balance, export, load, save, validate
from cranktrain.analytic.section import properties
from cranktrain.design.attachment import Attachment
from cranktrain.design.parts import Weight
from cranktrain.geometry.cad import writing as cad
from cranktrain.geometry.solids import extruded, solid_of

SINGLE = balance("single")
WEIGHT = SINGLE.counterweights[0]


def read_back(name, data, unbalance=WEIGHT.unbalance, unit="mm", density=7850):
    data = data.encode() if isinstance(data, str) else data
    drawn = {"file": Attachment(name, data), "unit": unit, "density": density}
    return solid_of(Weight(position=0, angle=0, unbalance=unbalance, mesh=drawn), "counterweights[1]")


def in_mm():
    return extruded(WEIGHT.section).mesh.copy().apply_scale(1e3)


@pytest.mark.parametrize("suffix", ["stl", "3mf"])
def test_an_exported_weight_validates_as_drawn(cli, suffix, solver):
    assert cli("export", "single", "-o", f"w.{suffix}").code == 0
    drawn = {"file": f"w-counterweight-1.{suffix}", "unit": "mm", "density": "steel"}
    save(SINGLE.replace({"counterweights[1].section": None, "counterweights[1].mesh": drawn}), "drawn.toml")
    outcome = cli("validate", "drawn.toml", "--json", "--solver", solver)
    assert outcome.code == 0
    assert outcome.record["parts"][0]["drawn_kg_m"] == approx(WEIGHT.unbalance, rel=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_any_section_survives_the_round_trip(seed):
    section = anywhere(seed)
    unbalance = properties(section).unbalance
    if unbalance > 1e-5:
        assert read_back("w.stl", cad.stl(extruded(section)), unbalance, density=8000).unbalance == approx(
            unbalance, rel=1e-5
        )


@pytest.mark.parametrize(("name", "kind"), [("w.STL", "stl_ascii"), ("w.obj", "obj"), ("w.ply", "ply")])
@pytest.mark.parametrize(
    "flip", [slice(0), slice(None), slice(0, None, 3)], ids=["sound", "inside out", "some flipped"]
)
def test_every_format_is_read_and_flipped_normals_are_mended(name, kind, flip):
    mesh = in_mm().apply_translation([0, 0, 40])
    faces = np.array(mesh.faces)
    faces[flip] = faces[flip, ::-1]
    solid = read_back(name, trimesh.Trimesh(mesh.vertices, faces, process=False).export(file_type=kind))
    assert (solid.unbalance, solid.centre[2]) == (approx(WEIGHT.unbalance, rel=1e-5), approx(0, abs=1e-8))


def block(size, x):
    return trimesh.creation.box(size).apply_translation([x, 0, 0])


@pytest.mark.parametrize("flipped", [0, 1])
def test_a_cavity_is_taken_away(flipped):
    shells = [block([40, 60, 10], 45), block([10, 10, 4], 50)]
    with pytest.raises(CranktrainError, match="cavity or an insert"):
        read_back("w.stl", trimesh.util.concatenate(shells).export(file_type="stl"), 0.008)
    shells[flipped].invert()
    data = trimesh.util.concatenate(shells).export(file_type="stl")
    assert read_back("w.stl", data, 0.008).unbalance == approx(7850e-12 * (24000 * 45 - 400 * 50))


def test_a_drilled_weight_fails_and_is_named(solver):
    from shapely import Point

    from cranktrain.geometry.clearance.prisms import silhouette

    face = silhouette(extruded(WEIGHT.section)).difference(Point(0.06, 0.01).buffer(0.004, quad_segs=64))
    data = trimesh.creation.extrude_polygon(face, WEIGHT.section.thickness, engine="earcut").export(file_type="stl")
    drawn = {"file": Attachment("drilled.stl", data), "unit": "m", "density": 7850}
    result = validate(
        SINGLE.replace({"counterweights[2].section": None, "counterweights[2].mesh": drawn}), solver=solver
    )
    left = WEIGHT.unbalance - 7850 * WEIGHT.section.thickness * math.pi * 0.004**2 * (0.06 + 0.01j)
    assert (result.ok, result.agreement.mismatch.likely_part) == (False, "counterweights[2]")
    assert (result.parts[1].drawn, result.parts[1].turned) == approx((abs(left), np.angle(left)), rel=1e-3)


def test_a_skewed_part_shows_its_product_of_inertia_as_a_couple(solver):
    """A 40 x 60 x 10 mm block sheared by z = 0.5·(x - 45 mm) has ∫x·z·dm = 0.5·m·40²/12."""
    skewed = block([40, 60, 10], 0).apply_transform([[1, 0, 0, 45], [0, 1, 0, 0], [0.5, 0, 1, 0], [0, 0, 0, 1]])
    mass = 7850 * 24e-6
    drawn = {"file": Attachment("w.stl", skewed.export(file_type="stl")), "unit": "mm", "density": 7850}
    design = laid_out("inline", 1).replace(
        counterweights=[{"position": 0, "angle": 0, "unbalance": mass * 0.045, "mesh": drawn}]
    )
    result = validate(design, solver=solver)
    assert result.simulated.moment[0, 1] == approx(0.5 * mass * 0.04**2 / 12 * design.speed**2, rel=1e-4)
    assert result.parts[0].couple == approx(0.5 * mass * 0.04**2 / 12, rel=1e-4)
    assert (result.failed, result.agreement.mismatch.likely_part) == (
        ("agreement", "parts", "clearance"),
        "counterweights[1]",
    )
    assert "parts" in validate(design.replace(speed="500 rpm", gas=ESTIMATE), solver=solver).failed


@pytest.mark.parametrize(
    ("turn", "axis", "words"),
    [
        (math.pi, [0, 0, 1], "saved as assembled"),
        (math.pi / 2, [0, 1, 0], "about the z axis"),
        (math.pi / 2, [1, 0, 0], "not about y"),
    ],
)
def test_a_part_saved_in_another_frame_gets_the_cause(cli, turn, axis, words):
    in_mm().apply_transform(trimesh.transformations.rotation_matrix(turn, axis)).export("w.stl")
    drawn = {"file": "w.stl", "unit": "mm", "density": "steel"}
    save(SINGLE.replace({"counterweights[1].section": None, "counterweights[1].mesh": drawn}), "design.toml")
    outcome = cli("validate", "design.toml")
    assert (outcome.code, words in " ".join((outcome.out + outcome.err).split())) == (1, True)


@pytest.mark.parametrize(
    ("name", "data", "unit", "words"),
    [
        (
            "w.stl",
            trimesh.Trimesh(in_mm().vertices, in_mm().faces[1:]).export(file_type="stl"),
            "mm",
            "file w.stl is an open surface",
        ),
        ("w.stl", in_mm().export(file_type="stl"), "m", 'unit is "m".*In "mm"'),
        ("w.stl", in_mm().apply_scale(1 / 25.4).export(file_type="stl"), "mm", 'unit is "mm".*In "in"'),
        ("w.stl", b"", "mm", "holds no solid|cannot be read"),
        ("w.ply", b"ply\nnonsense", "mm", "cannot be read"),
        ("w.3mf", b"PK", "mm", "cannot be read"),
        ("w.step", b"ISO-10303-21;", "mm", "is cut short"),
        ("w.sldprt", b"part", "mm", "Export it as STEP"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_unusable_mesh_gets_its_cause(name, data, unit, words):
    with pytest.raises(CranktrainError, match=rf"counterweights\[1\]\.mesh\..*({words})"):
        read_back(name, data, unit=unit)


def test_a_mesh_past_the_face_limit_is_refused_before_it_is_read():
    faces = 5_000_001
    with pytest.raises(CranktrainError, match="limit of 5,000,000"):
        read_back("w.stl", bytes(80) + faces.to_bytes(4, "little") + bytes(50 * faces))


def test_the_dxf_has_true_arcs_that_enclose_the_sections_area():
    drawing = ezdxf.read(io.StringIO(cad.dxf(WEIGHT.section)))
    arcs = {round(arc.dxf.radius, 6): arc for arc in drawing.modelspace().query("ARC")}
    assert (drawing.units, sorted(arcs)) == (ezdxf.units.MM, [31.6, 75])
    area = sum(line.dxf.start.cross(line.dxf.end).z / 2 for line in drawing.modelspace().query("LINE"))
    for radius, sense in ((75, 1), (31.6, -1)):
        points = list(arcs[radius].flattening(1e-5))[::sense]
        area += sum(a.cross(b).z / 2 for a, b in pairwise(points))
    assert area * 1e-6 * 7850 * WEIGHT.section.thickness == approx(properties(WEIGHT.section).mass, rel=1e-5)


def test_a_folder_gets_every_format_with_its_units(tmp_path):
    names = {path.name for path in export(balance("twin-180", first_order_shafts=1), tmp_path / "cad")}
    assert {f"counterweight-4.{suffix}" for suffix in ("stl", "3mf", "dxf", "svg")} | {
        "motion.pvd",
        "units.txt",
    } < names
    assert b'unit="millimeter"' in zipfile.ZipFile(tmp_path / "cad/counterweight-1.3mf").read("3D/3dmodel.model")
    svg = ElementTree.parse(tmp_path / "cad/counterweight-1.svg").getroot()
    assert svg.get("width") == svg.get("viewBox").split()[2] + "mm"
    assert re.findall(r"A ([\d.]+)", svg[1].get("d")) == ["75.00000", "31.60000"]
    parts = np.genfromtxt(tmp_path / "cad/parts.csv", delimiter=",", names=True)
    assert (parts["position_mm"].tolist(), parts["angle_deg"].tolist()) == ([-66, -22, 22, 66], [180, 180, 0, 0])
    scene = trimesh.load(tmp_path / "cad/assembly.glb")
    assert {"rod 1", "piston 2", "shafts[1]", "counterweights[3]"} < set(scene.geometry)
    assert scene.geometry["counterweights[1]"].bounds[:, 2].mean() == approx(-0.066)


def test_export_never_replaces_the_mesh_that_a_design_reads(tmp_path):
    export("single", tmp_path / "w.stl")
    path = tmp_path / "w-counterweight-1.stl"
    drawn = {"file": path, "unit": "mm", "density": "steel"}
    with pytest.raises(CranktrainError, match="is an input"):
        export(SINGLE.replace({"counterweights[1].section": None, "counterweights[1].mesh": drawn}), tmp_path / "w.stl")
    with pytest.raises(CranktrainError, match="optimise"):
        export(load("single").replace({"balance.section": None}), tmp_path / "none.dxf")


@pytest.mark.parametrize("suffix", ["glb", "gltf"])
def test_an_upright_cylinder_points_along_y_in_gltf(tmp_path, suffix):
    """glTF 2.0, section 3.4: +y is up, and the axes are right-handed. The shaft lies at our y = 150 mm."""
    weight = {"position": 0, "angle": 0, "unbalance": 1e-3}
    design = SINGLE.replace(shafts=[{"ratio": -1, "y": "150 mm", "radius": "10 mm", "weights": [weight]}])
    export(design, tmp_path / f"a.{suffix}")
    middles = {
        part.metadata["name"]: part.bounds.mean(axis=0) for part in trimesh.load(tmp_path / f"a.{suffix}").dump()
    }
    assert (middles["piston 1"][0], middles["piston 1"][1] > design.rod.length) == (approx(0, abs=1e-6), True)
    assert middles["shafts[1]"][:2] == approx([-0.15, 0], abs=1e-3)
