"""Whole engines from CAD: cranks of several throws, with drawn rods and pistons."""

import cmath
import math

import numpy as np
import pytest
from cranks import Sizes, bar, box, joined, mesh_of, piston_and_pin, rod_and_cap, stl
from engines import THESIS
from pytest import approx

import cranktrain as ct
from cranktrain import api
from cranktrain.design.chain import chain_of
from cranktrain.design.design import train_of, without_cad
from cranktrain.design.slips import slips_in

PARTS = {key: THESIS[key] for key in ("speed", "piston", "rod")} | {"engine": {"bore": "60 mm"}}
FOUR = Sizes(((0,), (180,), (180,), (0,)))
CROSS_PLANE = Sizes(((0,), (90,), (270,), (180,)), pin_width=44, drilled=True, keyway=True)
SPLIT = Sizes(((0, 30), (120, 150), (240, 270)))


def drawn(*bodies, seed=1, density="steel"):
    return {"file": stl(*bodies, seed=seed), "density": density, "unit": "mm"}


def test_a_flat_four_has_no_factor_and_the_free_force_of_a_typed_one():
    result = ct.validate(ct.Design(**PARTS, crank=drawn(FOUR.solid())))
    typed = PARTS | {"engine": {"bore": "60 mm", "stroke": "80 mm"}}
    same = ct.analyse(ct.Design(**typed, layout={"cylinders": 4, "pitch": "86 mm"}))
    assert (result.ok, result.plan.actual_factor) == (True, None)
    assert approx(same.peaks.F, rel=1e-4) == result.simulated.peaks.F


@pytest.mark.parametrize(("sizes", "bank_angle"), [(CROSS_PLANE, "90 deg"), (SPLIT, "90 deg")], ids=["v8", "split v6"])
def test_a_v_agrees_at_each_bearing(sizes, bank_angle, solver):
    count = 2 * len(sizes.throws)
    layout = {"kind": "v", "cylinders": count, "bank_angle": bank_angle, "rod_spacing": "22 mm"}
    result = ct.validate(ct.Design(**PARTS, crank=drawn(sizes.solid()), layout=layout), solver=solver)
    assert result.agreement.error < 1e-5
    assert (len(result.train.cylinders), len(result.train.main_bearings)) == (count, count // 2 + 1)


def test_a_bare_crank_shakes_as_the_mesh_librarys_inertia_tensor_says(solver):
    sizes = Sizes(((0,), (120,), (240,)), keyway=True)
    mesh, speed = mesh_of(sizes.solid()).apply_scale(1e-3), 300.0
    mesh.density = 7850
    about_origin = mesh.moment_inertia_frame(np.eye(4))
    result = ct.validate(ct.Design(speed=speed, crank=drawn(sizes.solid(), seed=5)), solver=solver)
    assert result.simulated.peaks.couple == approx(math.hypot(*about_origin[:2, 2]) * speed**2, rel=1e-4)


def test_a_drawn_rod_and_piston_shake_like_typed_ones_with_their_figures(solver):
    rod, piston = joined(rod_and_cap()), piston_and_pin()[0]
    rod_mesh = mesh_of(rod).apply_scale(1e-3)
    rod_mesh.density = 7850
    crank = {"speed": "4000 rpm", "crank": drawn(Sizes().solid())}
    typed = ct.Design(
        **crank,
        engine={"bore": "80 mm"},
        rod={
            "length": "140 mm",
            "mass": rod_mesh.mass,
            "centre_of_mass": rod_mesh.center_mass[0],
            "inertia": rod_mesh.moment_inertia[2, 2],
        },
        piston={"mass": piston.volume() * 2700e-9},
    )
    from_cad = ct.Design(**crank, rod=drawn(rod, seed=2), piston=drawn(piston, seed=3, density="aluminium"))
    result, expected = ct.validate(from_cad, solver=solver), ct.analyse(typed).peaks
    for key in ("Fx", "Fy", "Mz_free", "bearing"):
        assert getattr(result.simulated.peaks, key) == approx(getattr(expected, key), rel=2e-4)
    assert result.agreement.ok
    assert not result.clearance.unchecked
    with pytest.raises(ct.CranktrainError, match=r"rod.length is 150 mm, but part.stl has 140"):
        ct.analyse(from_cad.replace({"rod.length": "150 mm"}))


@pytest.mark.parametrize("preset", ["single", "inline3", "v8-cross-plane"])
def test_an_exported_plain_crank_reads_back_with_the_same_loads(preset, tmp_path):
    pytest.importorskip("OCP", reason="The extra cad is not installed.")
    sizes = {"journal_diameter": "50 mm", "pin_diameter": "44 mm"}
    design = ct.load(preset).replace({"layout.throw_unbalance": None, "crank_sizes": sizes})
    done = ct.optimise(design).design
    ct.export(done, tmp_path / "crank.step")
    crank = {"file": str(tmp_path / "crank.step"), "density": "steel"}
    back = done.replace({"crank_sizes": None, "counterweights": None, "crank": crank})
    one, other = ct.analyse(done), ct.validate(back).simulated
    scale = np.abs(one.bearing_force).max()
    assert other.bearing_force == approx(one.bearing_force, abs=1e-4 * scale)
    assert other.force == approx(one.force, abs=1e-4 * scale)


@pytest.mark.parametrize(("typed", "apart"), [({}, 0.024), ({"position": "0 mm"}, 0.0)], ids=["no position", "midway"])
def test_each_half_of_a_split_pin_gets_its_own_bobweight(typed, apart):
    cylinders = [{"bank": "-45 deg"} | typed, {"bank": "45 deg", "split": "30 deg"} | typed]
    throws = [{"position": "0 mm", "angle": "0 deg", "cylinders": cylinders}]
    design = ct.Design(**PARTS, crank=drawn(Sizes(((0, 30),)).solid()), throws=throws)
    front, rear = api.examine(design).plan.bobweights
    # The halves are drawn 24 mm long and 30 deg apart.
    assert [front.angle, rear.angle] == approx([0, math.radians(30)], abs=1e-4)
    assert [front.position, rear.position] == approx([-apart / 2, apart / 2], abs=1e-5)


def test_a_cylinders_own_drawn_piston_gives_its_bore_or_is_held_against_it():
    cylinders = [
        {"bank": bank, "piston": drawn(piston_and_pin(diameter)[0], density="aluminium")}
        for bank, diameter in (("-45 deg", 80), ("45 deg", 60))
    ]
    design = ct.Design(
        speed="1000 rpm",
        engine={"stroke": "60 mm"},
        rod=PARTS["rod"],
        throws=[{"position": "0 mm", "angle": "0 deg", "cylinders": cylinders}],
    )
    for each in (design, without_cad(design)):
        assert [c.bore for c in train_of(each).cylinders] == approx([0.08, 0.06], rel=1e-4)
    with pytest.raises(ct.CranktrainError, match=r"cylinder 2 a bore of 80 mm, but its drawn piston is 60.* own bore"):
        design.replace({"engine.bore": "80 mm"})
    assert design.replace({"engine.bore": "80 mm", "throws[1].cylinders[2].bore": "60 mm"})


def test_a_slug_of_the_drawn_cranks_own_metal_is_refused_by_its_key():
    slug = {"position": "-20 mm", "radius": "50 mm", "method": "slug", "diameter": "10 mm", "slug_density": "steel"}
    with pytest.raises(ct.CranktrainError, match=r"sites\[1\].slug_density equals crank.density"):
        ct.Design(**PARTS, crank=drawn(Sizes().solid()), sites=[slug | {"max_depth": "10 mm"}])


def test_a_link_whose_knuckle_eye_is_the_smaller_is_not_read_end_for_end():
    link = joined(rod_and_cap(125, big=18, small=26))
    mass, centre = mesh_of(link).volume * 7850e-9, mesh_of(link).center_mass[0] / 1000
    assert centre < 0.48 * 0.125
    layout = {"kind": "radial", "cylinders": 5, "knuckle_radius": 0.04, "link_rod": drawn(link)}
    master = drawn(joined(rod_and_cap(165, small=26)))
    radial = ct.Design(speed=200, engine={"bore": 0.1, "stroke": 0.1}, piston={"mass": 1}, rod=master, layout=layout)
    unknown = radial.replace(rod={"length": 0.165, "mass": 0.8})
    assert f'centre_of_mass = "{centre * 1e3:.2f} mm"' in " ".join(ct.analyse(unknown).notes)
    for design in (radial, without_cad(radial), unknown.replace({"layout.link_rod.centre_of_mass": centre})):
        assert train_of(design).cylinders[1].small_end_mass == approx(mass * centre / 0.125, rel=1e-4)
    assert train_of(radial).cylinders[1].rod_drawing.bores == approx((0.018, 0.026), rel=1e-2)


def test_a_rod_that_is_heavier_on_one_side_gets_a_note():
    rod = joined([*rod_and_cap(), box((-10, 26, -11), (10, 50, 11))])
    design = ct.Design(**PARTS | {"engine": {"bore": 0.08, "stroke": 0.08}, "rod": drawn(rod)}, layout={"cylinders": 1})
    assert f"lies {mesh_of(rod).center_mass[1]:.3g} mm beside" in " ".join(ct.analyse(design).notes)


class _ShortPin(Sizes):
    def _centre(self, angle):
        return super()._centre(angle) * (0.99 if angle == 360 else 1)


def test_a_pin_that_is_drawn_a_little_short_carries_its_rod_there():
    crank = drawn(_ShortPin(((0,), (180,), (180,), (360,))).solid())
    parts = {"piston": {"mass": 0.5}, "rod": {"length": 0.14, "mass": 0.6, "small_end_mass": 0.2}}
    result = ct.validate(ct.Design(**PARTS | parts, crank=crank))
    pin = 7850 * bar(44, 0, 24).volume() * 1e-9
    lacks = (pin + 0.4 + 0.5 * 0.7) * 0.4e-3
    assert abs(sum(plane.vector for plane in result.plan.residual.planes)) == approx(lacks, rel=1e-3)
    assert abs(result.simulated.order(1).force.forward) == approx(lacks * result.analytic.speed**2, rel=1e-3)
    assert result.failed == ("residual",)
    assert any("differ by 0.8 mm" in note for note in result.notes)


def test_a_v_twin_whose_pins_lie_far_apart_has_a_rod_on_each():
    crank = drawn(Sizes(((0,), (76,)), flying=(0,), web=12).solid())
    layout = {"kind": "v", "cylinders": 2, "bank_angle": "52 deg", "split": "76 deg"}
    result = ct.validate(ct.Design(**PARTS, crank=crank, layout=layout))
    assert result.agreement.ok
    assert [c.position for c in result.train.cylinders] == approx([-0.018, 0.018], abs=1e-6)
    apart = math.degrees(result.train.firing_intervals[0])
    assert abs(apart - 360) == approx(76 - 52, abs=0.1)


def test_a_weight_that_stands_off_its_web_is_named_as_left_out():
    crank = drawn(FOUR.solid(), box((-85, -20, -159), (-69.2, 20, -141)))
    notes = ct.analyse(ct.Design(**PARTS, crank=crank)).notes
    assert any(note.startswith("Left out of every part: body 2.") for note in notes)


def test_a_plain_crank_says_that_its_pins_stay_solid():
    six = ct.load("inline6-diesel").replace(crank_sizes={"journal_diameter": "86 mm", "pin_diameter": "72 mm"})
    for bore in (0, 0.03):
        notes = ct.analyse(six.replace({"torsion.pin_bore": bore})).notes
        assert any("pins of [crank_sizes] are solid" in note for note in notes) == bool(bore)


def test_a_collar_that_parts_a_journal_gets_a_note_and_one_bearing_can_be_typed_there():
    sizes = FOUR.but(journal_width=36)
    parted = ct.Design(**PARTS, crank=drawn(sizes.solid() + bar(64, -3, 3)))
    assert any("either side of z = 0 mm are taken as two" in note for note in ct.analyse(parted).notes)
    typed = ct.validate(parted.replace({"engine.main_bearings": [z * 1e-3 for z in sizes.stations()[1]]}))
    plain = ct.analyse(ct.Design(**PARTS, crank=drawn(sizes.solid())))
    assert typed.ok
    assert typed.simulated.peaks.bearing == approx(plain.peaks.bearing, rel=1e-4)


def test_a_bearing_can_be_typed_beyond_a_gear_that_sits_next_to_the_web():
    crank = drawn(Sizes(journal_width=60).solid() + bar(70, -55, -30))
    design = ct.Design(**PARTS | {"engine": {"bore": "60 mm", "main_bearings": ["-75 mm", "60 mm"]}}, crank=crank)
    front, rear = ct.analyse(design).main_bearings
    assert front.peak / rear.peak == approx(60 / 75, rel=1e-4)


def test_a_typed_angle_that_is_nearly_the_drawn_one_gets_a_note():
    crank = drawn(Sizes(((0,), (180.4,))).solid())
    for angle, is_noted in (("180 deg", True), ("180.4 deg", False)):
        throws = [{"position": "-43 mm", "angle": "0 deg"}, {"position": "43 mm", "angle": angle}]
        notes = ct.analyse(ct.Design(**PARTS, crank=crank, throws=throws)).notes
        assert any("cylinder 2 is drawn 0.4 deg from" in note for note in notes) == is_noted


def _with_rod(*bodies):
    return ct.Design(**PARTS | {"rod": drawn(*bodies)}, crank=drawn(Sizes().solid()))


@pytest.mark.parametrize(
    ("metal", "holes"),
    [
        (bar(100, -11, 11), [(14, cmath.rect(38, k * math.tau / 9)) for k in range(1, 9)]),
        (bar(114, -11, 11), [(20, cmath.rect(42, k * math.tau / 5)) for k in range(1, 5)]),
        (box((-60, -8, -11), (-25, 8, 11)), [(8, -50 + 0j)]),
    ],
    ids=["master of nine", "master of five", "oil dipper"],
)
def test_a_hole_behind_the_big_end_is_no_end_of_the_rod(metal, holes):
    bores = joined(bar(diameter, -20, 20, centre) for diameter, centre in [(44, 0j), *holes])
    (cylinder,) = train_of(_with_rod(joined([*rod_and_cap(), metal]) - bores)).cylinders
    assert (cylinder.rod_length, cylinder.rod_drawing.bores[0]) == approx((0.140, 0.044), abs=1e-4)


def test_a_bore_beyond_the_one_that_is_taken_as_the_small_end_gets_a_note():
    rod = joined([*rod_and_cap(small=12), box((25, -20, -11), (130, 20, 11))]) - bar(24, -20, 20, 116 + 0j)
    assert any("If it is the bore at 140 mm" in note for note in ct.analyse(_with_rod(rod)).notes)


def test_a_bolt_that_is_not_joined_with_its_rod_is_named():
    notes = ct.analyse(_with_rod(joined(rod_and_cap()), bar(8, 0, 40, -120 + 0j))).notes
    assert any(note.startswith("Left out of every part: body 2.") for note in notes)


def test_a_piston_without_its_wrist_pin_gets_a_note():
    piston, pin = piston_and_pin(60)

    def is_noted(*bodies, **keys):
        design = ct.Design(**PARTS | {"piston": drawn(*bodies) | keys}, crank=drawn(Sizes().solid()))
        return any("shows no wrist pin" in note for note in ct.analyse(design).notes)

    assert is_noted(piston)
    assert not is_noted(piston, pin_mass="90 g")
    assert not is_noted(piston, pin)
    assert not is_noted(piston + pin.scale((1.01, 1.01, 1)))


def test_what_is_both_drawn_and_typed_is_named_as_a_slip():
    (piston, pin), rod = piston_and_pin(60), rod_and_cap()
    groove = (bar(61, 22, 24) - bar(55, 0, 40)).rotate((0, 90, 0))
    ring = (bar(60, 22.1, 23.9) - bar(55.2, 0, 40)).rotate((0, 90, 0))
    clip, shell = bar(19.8, 23, 24) - bar(17, 0, 40), bar(43.9, -9, 9) - bar(40, -20, 20)
    typed = {"piston.pin_mass": "70 g", "piston.rings_mass": "20 g", "piston.clips_mass": "2 g"}
    typed["rod.shells_mass"] = "30 g"

    def twice(pistons, rods):
        parts = {"piston": drawn(*pistons) | {"body": list(range(1, len(pistons) + 1))}, "rod": drawn(*rods)}
        design = ct.Design(**PARTS | parts, crank=drawn(Sizes().solid()))
        assert not any(slips_in(design, train_of(design)))
        design = design.replace(typed)
        return [key for key in typed if key in " ".join(slips_in(design, train_of(design)))]

    assert twice([piston], rod) == []
    assert twice([piston, pin], [*rod, shell]) == ["piston.pin_mass", "rod.shells_mass"]
    assert twice([piston - groove, ring, clip], rod) == ["piston.rings_mass", "piston.clips_mass"]


def test_a_collar_between_web_and_journal_does_not_thicken_the_web():
    sizes = Sizes(((0,), (180,)), journal_width=90, discs=True)
    crank = drawn(joined([sizes.solid(), bar(58, -45.1, -25), bar(58, 25, 45.1)]))
    design = ct.Design(**PARTS, crank=crank, flywheel={"inertia": 0.1}, torsion={})
    width = 2 * math.sqrt(68**2 - 20**2)
    carter = (90 + 0.8 * 18) / 52**4 + 0.75 * 24 / 44**4 + 1.5 * 40 / (18 * width**3)
    assert chain_of(train_of(design)).between_throws == approx([math.pi * 80 / 32 / carter], rel=2e-3)


def test_a_round_stretch_between_two_throws_may_carry_no_bearing_if_it_is_unlike_the_journals():
    twin, parts = Sizes(((0,), (0,))).solid(), PARTS | {"engine": {"bore": "60 mm", "main_bearings": [-0.086, 0.086]}}
    loads = ct.analyse(ct.Design(**parts, crank=drawn(twin + bar(60, -13.1, 13.1))))
    assert [each.peak for each in loads.main_bearings] == approx([loads.peaks.F / 2] * 2, rel=1e-4)
    with pytest.raises(ct.CranktrainError, match="its journals at"):
        ct.Design(**parts, crank=drawn(twin))


def _with_collars(diameter, ends=(-1, 1)):
    """The webs end 30 mm from the middle, the collars 50 mm, and the journals 76 mm."""
    collars = (bar(diameter, *sorted((29.9 * end, 50 * end))) for end in ends)
    return ct.Design(**PARTS, crank=drawn(joined([Sizes(journal_width=46, discs=True).solid(), *collars])))


@pytest.mark.parametrize(("diameter", "ends"), [(62, (-1, 1)), (70, (-1,)), (70, (1,))])
def test_a_long_collar_that_is_taken_for_an_end_journal_gets_a_note_that_names_the_next_seat(diameter, ends):
    design = _with_collars(diameter, ends)
    (note,) = (note for note in ct.analyse(design).notes if "engine.main_bearings" in note)
    assert all(f"52 mm across at z = {63 * end} mm" in note for end in ends)
    typed = design.replace({"engine.main_bearings": ["-63 mm", "63 mm"]})
    assert "engine.main_bearings" not in " ".join(ct.analyse(typed).notes)


def test_a_disc_that_reaches_past_the_pins_centre_is_a_part_of_the_web():
    assert train_of(_with_collars(110)).main_bearings == approx([-0.063, 0.063], abs=1e-5)


def test_an_end_journal_that_is_unlike_the_others_gets_a_note():
    def is_noted(solid):
        return "engine.main_bearings" in " ".join(ct.analyse(ct.Design(**PARTS, crank=drawn(solid))).notes)

    assert is_noted(FOUR.solid() + bar(60, 158.9, 185.1))
    assert not is_noted(FOUR.solid())
    assert not is_noted(Sizes().solid())


@pytest.mark.parametrize("hole", [8, 14, 24])
def test_a_second_bore_near_the_small_end_gets_a_note_with_both_lengths(hole):
    rod = joined([*rod_and_cap(), box((152, -16, -11), (202, 16, 11))]) - bar(hole, -20, 20, 185 + 0j)
    (note,) = (note for note in ct.analyse(_with_rod(rod)).notes if "The small end" in note)
    assert "185 mm" in note and "140 mm" in note
    assert "The small end" not in " ".join(ct.analyse(_with_rod(joined(rod_and_cap()))).notes)


def test_a_drum_between_two_throws_may_be_no_bearing():
    four = Sizes(((0,), (180,), (180,), (0,)), facets=32)
    solid = four.solid() + bar(76, -100, -72) + bar(76, 72, 100)
    design = ct.Design(speed="3000 rpm", crank={"file": stl(solid), "unit": "mm", "density": "steel"})
    assert api.examine(design).plan.has_slips and "76 mm across at z = -86 mm" in " ".join(
        api.examine(design).plan.remarks
    )
    three = api.examine(design.replace({"engine.main_bearings": [-0.172, 0, 0.172]})).plan
    assert not three.has_slips and three.train.main_bearings == approx((-0.172, 0, 0.172))
