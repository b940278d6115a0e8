"""Cranks in CAD files. Expected values are the sizes that each was drawn from."""

import math
from itertools import chain
from pathlib import Path

import numpy as np
import pytest
import shapely
import trimesh
from cranks import Sizes, bar, box, joined, mesh_of, placement, stl
from pytest import approx

from cranktrain.design.attachment import Attachment
from cranktrain.design.parts import Crank
from cranktrain.errors import DesignError
from cranktrain.geometry.cad.parts import crank_drawing

CASES = Path(__file__).parents[1] / "cases"
MM, STEEL = 1e-3, 7850
THREE = Sizes(((0,), (120,), (240,)), facets=36)


def drawn(file, unit="mm", stroke=None, bearings=None, **keys):
    return crank_drawing(
        Crank(file=file, density="steel", **({"unit": unit} if unit else {}), **keys), stroke, bearings
    )


def check(crank, sizes):
    throws, journals = sizes.stations()
    assert crank.stroke == approx(sizes.stroke * MM, rel=1e-5)
    assert [len(pins) for pins in crank.throws] == [len(pins) for pins in throws]
    for pin, (z, angle) in zip(chain(*crank.throws), chain(*throws), strict=True):
        assert pin.position == approx(z * MM, abs=1e-5)
        assert pin.diameter == approx(sizes.pin * MM, rel=1e-4)
        assert math.remainder(pin.angle - math.radians(angle), math.tau) == approx(0, abs=1e-4)
    assert [journal.position / MM for journal in crank.journals] == approx(journals, abs=0.01)


def check_crank_about_y(crank, within):
    """The figures are those of the solid that both files were exported from."""
    mass, (x, y, _) = STEEL * crank.bulk.volume, crank.bulk.centre
    assert mass == approx(5.17315, rel=within)
    assert crank.stroke == approx(0.080, rel=within)
    assert [journal.position for journal in crank.journals] == approx([-0.045, 0.045], rel=within)
    assert mass * math.hypot(x, y) == approx(34_151e-6, rel=within)
    assert round(math.degrees(math.atan2(y, x))) % 360 == 180
    assert STEEL * crank.bulk.inertia[2, 2] + mass * (x**2 + y**2) == approx(0.00887003, rel=within)


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
def test_a_crank_is_read_from_stl_at_any_tilt(seed):
    check_crank_about_y(drawn(stl(trimesh.load_mesh(CASES / "crank-about-y.stl"), seed=seed)), 2e-3)


def test_a_crank_is_read_exactly_from_step_at_any_tilt(tmp_path):
    pytest.importorskip("OCP")
    from OCP.BRepBuilderAPI import BRepBuilderAPI_Transform
    from OCP.gp import gp_Trsf
    from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer

    reader, writer, move = STEPControl_Reader(), STEPControl_Writer(), gp_Trsf()
    reader.ReadFile(str(CASES / "crank-about-y.step"))
    reader.TransferRoots()
    move.SetValues(*placement(4)[:3].ravel())
    writer.Transfer(BRepBuilderAPI_Transform(reader.OneShape(), move, True).Shape(), STEPControl_AsIs)
    writer.Write(str(tmp_path / "tilted.step"))
    for file in (CASES / "crank-about-y.step", tmp_path / "tilted.step"):
        check_crank_about_y(crank := drawn(file, None), 1e-4)
        assert crank.doubt < 1e-15


@pytest.mark.parametrize("seed", range(8))
def test_a_seeded_crank_has_the_sizes_it_was_drawn_from(seed):
    sizes = Sizes.seeded(seed)
    solid = sizes.solid()
    check(crank := drawn(stl(solid, seed=seed)), sizes)
    assert crank.bulk.volume == approx(solid.volume() * MM**3, rel=1e-5)


@pytest.mark.parametrize(
    "sizes",
    [
        Sizes(((0,), (180,), (180,), (0,)), flying=(0, 2), fillet=2),
        Sizes(((0,), (120,), (240,)), flying=(0, 1)),
        Sizes(((0,), (0,)), flying=(0,)),
        Sizes(overhung=True),
        Sizes(overhung=True, discs=True, hollow=20),
        Sizes(discs=True, pinless=True),
        Sizes(stroke=30, pin=48, journal=60),
        Sizes(facets=12),
    ],
    ids=["boxer", "two bearings", "twin", "overhung", "overhung disc", "bores", "short stroke", "coarse"],
)
def test_other_kinds_of_crank(sizes):
    check(drawn(stl(sizes.solid(), seed=7)), sizes)


def test_a_crank_may_have_slanted_arms_that_are_thinner_than_its_pins():
    seats = [
        bar(20, -150, -70),
        bar(20, -60, -20, 40 + 0j),
        bar(20, -10, 10),
        bar(20, 20, 60, -40 + 0j),
        bar(20, 70, 99),
    ]
    arms = [(-70, 0, 40, 17), (-20, 40, 0, 22), (10, 0, -40, 22), (60, -40, 0, 22)]
    arms = [(bar(d, z - 0.01, z, complex(a)) + bar(d, z + 10, z + 10.01, complex(b))).hull() for z, a, b, d in arms]
    crank = drawn(stl(joined(seats + arms), seed=1))
    assert crank.stroke == approx(0.08, rel=1e-5)
    assert [pin.position for (pin,) in crank.throws] == approx([-0.04, 0.04], abs=1e-4)


def test_spans_are_the_solid_between_the_inner_journals():
    crank, solid, (_, journals) = drawn(stl(THREE.solid(), seed=1)), THREE.solid(), THREE.stations()
    for span, low, high in zip(crank.spans, [-999, *journals[1:-1]], [*journals[1:-1], 999], strict=True):
        piece = mesh_of(solid ^ box((-999, -999, low), (999, 999, high))).apply_scale(MM)
        assert span.volume == approx(piece.volume, rel=1e-5)
        assert span.centre == approx(piece.center_mass, abs=1e-6)
        assert span.inertia == approx(piece.moment_inertia, abs=1e-4 * piece.moment_inertia.max())


def test_a_flat_web_is_one_slab_with_its_outline():
    webs = drawn(stl(Sizes(discs=True, facets=400).solid(), seed=2)).webs
    assert np.array([(web.low, web.high) for web in webs]) / MM == approx(np.array([(-30, -12), (12, 30)]), abs=0.01)
    for (outline,) in (web.outlines for web in webs):
        assert len(outline) <= 150
        ring = shapely.LinearRing(np.column_stack([outline.real, outline.imag]))
        assert 0.068 - 2e-4 < ring.distance(shapely.Point(0, 0)) <= abs(outline).max() < 0.068 + 1e-6


def test_flip_turns_it_end_for_end_and_reverse_mirrors_it():
    file = stl(THREE.solid(), seed=1)
    for keys, angles, nose in (
        ({}, [0, 120, 240], -1),
        ({"flip": True}, [0, 120, 240], 1),
        ({"reverse": True}, [0, 240, 120], -1),
    ):
        crank = drawn(file, **keys)
        assert [math.degrees(pins[0].angle) for pins in crank.throws] == approx(angles, abs=0.01)
        assert np.sign(crank.vertices[:, 2].min() + crank.vertices[:, 2].max()) == nose
        assert trimesh.Trimesh(crank.vertices, crank.faces).volume == approx(crank.bulk.volume)


def test_with_equal_ends_the_front_does_not_depend_on_the_tilt():
    solid = Sizes(((0,), (90,), (270,)), ends=False, facets=24).solid()
    cranks = [drawn(stl(solid, seed=seed)) for seed in range(5)]
    assert len({tuple(round(pins[0].angle, 3) for pins in crank.throws) for crank in cranks}) == 1
    assert "alike" in cranks[0].notes[0]


@pytest.mark.parametrize("facets", [24, 48, 96])
def test_the_doubt_bounds_what_facets_do_to_the_unbalance(facets):
    # Discs and journals are concentric, which leaves the pin: π/4·44²·24 mm³ at 40 mm, half in each plane.
    crank = drawn(stl(Sizes(discs=True, ends=False, facets=facets).solid(), seed=facets))
    error = abs(crank.bulk.volume * crank.bulk.centre[0] - math.pi / 4 * 44**2 * 24 * 40 * MM**4) / 2
    assert error < crank.doubt < 3 * error


def test_the_doubt_bounds_what_noise_does_to_the_axis():
    mesh = mesh_of(Sizes(((0,), (180,), (180,), (0,)), ends=False, facets=96).solid())
    mesh.vertices = mesh.vertices.round(3) + np.random.default_rng(0).normal(0, 1e-3, mesh.vertices.shape)
    crank = drawn(stl(mesh, seed=3))
    assert crank.bulk.volume * math.hypot(*crank.bulk.centre[:2]) / 2 < crank.doubt < 50e-6 / STEEL


def test_typed_bearings_cut_the_spans():
    crank = drawn(stl(Sizes().solid()), bearings=(-0.04, 0.04, 0.05))
    assert [journal.position for journal in crank.journals] == approx([-0.04, 0.04, 0.05])
    assert len(crank.spans) == 2


def test_a_long_plain_shaft_has_its_bearings_assumed():
    crank = drawn(stl(Sizes(journal=20, journal_width=90, ends=False).solid()))
    assert [journal.position / MM for journal in crank.journals] == approx([-40, 40], abs=0.01)
    assert crank.bearings_assumed


def test_of_two_bores_the_stroke_tells_the_pins():
    file = stl(Sizes(discs=True, pinless=True, overhung=True, pin=30).solid() - bar(16, -31, 31, -50 + 0j))
    with pytest.raises(DesignError, match=r"engine\.stroke is missing.* 80 mm or 100 mm"):
        drawn(file)
    assert drawn(file, stroke=0.08).stroke == approx(0.08)


def _damaged(how):
    mesh, random = mesh_of(Sizes().solid()), np.random.default_rng(0)
    corners = mesh.triangles.copy()
    some = random.choice(len(corners), 12, replace=False)
    small = np.flatnonzero((mesh.area_faces > 1) & (mesh.area_faces < 15))[::97][:3]
    if how == "doubled":
        corners = np.vstack([corners, corners[some], corners[some[:3] + 1, ::-1]])
    elif how == "twice":
        corners = np.vstack([corners, corners])
    elif how == "degenerate":
        corners = np.vstack([corners[some][:, [0, 0, 1]], corners])
    elif how == "reversed":
        corners[some] = corners[some, ::-1]
    elif how == "inside out":
        corners = corners[:, ::-1]
    elif how == "cracked":
        corners[some] += 2e-3
    elif how == "holed":
        corners = np.delete(corners, small, axis=0)
    elif how == "flap":
        corners = np.vstack([corners, [[*corners[small[0], :2], corners[small[0], 2] + 1]]])
    return trimesh.Trimesh(**trimesh.triangles.to_kwargs(corners), process=False)


@pytest.mark.parametrize(
    "how", ["doubled", "twice", "degenerate", "reversed", "inside out", "cracked", "holed", "flap"]
)
def test_a_slightly_unsound_mesh_is_mended(how):
    check(crank := drawn(stl(_damaged(how))), Sizes())
    assert crank.bulk.volume == approx(Sizes().solid().volume() * MM**3, rel=1e-4)


def _half():
    mesh = mesh_of(Sizes().solid())
    return mesh.submesh([np.flatnonzero(mesh.triangles_center[:, 2] > -60)])[0]


def _housing():
    """With two round bosses on steps, beside a taller wall."""
    steps = box((-60, -20, -30), (60, 20, 0)) + box((20, -20, -1), (60, 20, 12)) + box((-60, 15, -30), (60, 60, 40))
    return steps + bar(14, -1, 5) + bar(14, 11, 17, 40 + 0j)


def _bored_housing():
    """With a round boss beside a taller wall, and a bore in its far face."""
    block = box((-30, -30, -30), (70, 30, 0)) + box((60, -30, -1), (70, 30, 9))
    return block + bar(14, -1, 5) - bar(24, -31, -12, 40 + 0j)


def _camshaft():
    return bar(24, -80, 80) + bar(40, -40, -25, 6 + 0j) + bar(40, 25, 40, 6j)


@pytest.mark.parametrize(
    ("file", "unit", "key", "cause"),
    [
        (lambda: stl(box((0, 0, 0), (90, 40, 20))), "mm", "crank.file", "holds no crank"),
        (lambda: stl(bar(30, 0, 200) + bar(90, 50, 70)), "mm", "crank.file", "holds no crank"),
        (lambda: stl(_housing()), "mm", "crank.file", "holds no crank"),
        (lambda: stl(_bored_housing()), "mm", "crank.file", "holds no crank"),
        (lambda: stl(_camshaft()), "mm", "crank.file", "holds no crank"),
        (lambda: stl(Sizes().solid(), THREE.solid().translate((300, 0, 0))), "mm", "crank.body", "2 bodies"),
        (lambda: stl(_half()), "mm", "crank.file", "open surface"),
        (lambda: stl(Sizes().solid()), None, "crank.unit", 'unit = "mm"'),
        (lambda: stl(Sizes().solid()), "m", "crank.unit", '"mm"'),
        (lambda: stl(Sizes().solid(), scale=1 / 25.4), "mm", "crank.unit", '"in"'),
        (lambda: Attachment("a.stl", stl(Sizes().solid()).data[:999]), "mm", "crank.file", "Export"),
        (lambda: Attachment("a.sldprt", b"x"), "mm", "crank.file", "STEP, IGES"),
    ],
)
def test_bad_input_names_its_cause_and_key(file, unit, key, cause):
    with pytest.raises(DesignError, match=cause) as caught:
        drawn(file(), unit)
    assert caught.value.key == key
