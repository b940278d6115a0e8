"""What a torsional verdict leaves out is named, and a slip in its input gets a note."""

import math

import pytest
from pytest import approx
from twisted import RPM, crank_of, finding_of, six, twin, two_discs

import cranktrain as ct
from cranktrain import api
from cranktrain.analytic.balancing.changes import changed
from cranktrain.analytic.worst_twist import worst
from cranktrain.errors import DesignError
from cranktrain.results.verdict import omissions

LIMIT = {"vibratory_torque": "90000 N*m"}
PLAIN = {"layout.throw_inertia": None, "crank_sizes": {"journal_diameter": "54 mm", "pin_diameter": "48 mm"}}
SPOTS = (0.1, 0.2), (-0.1, 0.2), (0, -0.2)
SECTION = {"radius": "75 mm", "height": "43 mm", "arc": "110 deg", "web_radius": "32 mm", "density": "steel"}


def left_out(design):
    return " ".join(omissions(finding_of(design.replace(limits=LIMIT)).verdicts))


def test_an_ordinary_crank_raises_no_doubt():
    assert left_out(twin()) == ""
    assert finding_of(twin()).remarks == ()


def test_the_joint_to_a_rigid_flywheel_is_named_as_not_checked():
    assert "into the flywheel" in left_out(twin().replace({"flywheel.stiffness": None}))


def test_weights_and_shafts_without_inertia_are_named_as_not_checked():
    assert "the counterweights" in left_out(twin().replace(PLAIN | {"balance": {}}))
    assert left_out(twin().replace(PLAIN | {"balance": {"section": SECTION}})) == ""
    assert left_out(twin().replace(balance={})) == ""  # A typed inertia may hold them.
    assert "the balance shafts" in left_out(twin().replace(balance={"second_order_shafts": 2}))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"torsion.stiffness": "1000 N*m/rad"}, "no crank survives"),
        ({"torsion.stiffness": "330000 kN*m/rad"}, "stiffer than a solid bar"),
        ({"torsion.stiffness": "330,300,280 kN*m/rad"}, "stiffer than a solid bar"),
        ({"mounts": [{"position": 0, "x": x, "y": y, "stiffness": "420,300,200 N/mm"} for x, y in SPOTS]}, "as solid"),
        (PLAIN | {"layout.throw_inertia": "0.02 kg*m^2"}, "is 0.02 kg*m^2, but the crank of [crank_sizes] has"),
        ({"layout.throw_inertia": "8 kg*mm^2"}, "far less than its rods"),
        ({"torsion.shear_modulus": "210 GPa"}, "Young's"),
    ],
)
def test_a_slip_of_units_gets_a_note(changes, words):
    assert words in " ".join(api.examine(twin().replace(changes)).notes)
    assert words not in " ".join(api.examine(twin().replace(PLAIN)).notes)


def test_a_crank_that_is_far_too_stiff_has_its_resonances_named_as_not_checked():
    assert "resonances of a real crank" in left_out(twin().replace({"torsion.stiffness": "330000 kN*m/rad"}))


def test_throws_listed_from_the_rear_get_a_note():
    design = ct.balance(twin())
    assert "as throws[2], throws[1]." in " ".join(finding_of(design.replace(throws=design.throws[::-1])).notes)


def test_a_coupling_in_resonance_is_noted_beside_an_irregularity_that_passes():
    design = twin().replace(limits={"irregularity": 0.05}, speed="3000 rpm")
    coupling = {"inertia": 0.22, "stiffness": 0.11 * (3000 * RPM) ** 2, "damping": 0.5}  # Two like discs, at order 1.
    assert "more than limits.irregularity" not in " ".join(api.examine(design).notes)
    found = api.examine(design.replace({"torsion.rear": [coupling]}))
    assert found.findings["free_running"].limits[0].ok
    assert "more than limits.irregularity" in " ".join(found.notes)
    assert "irregularity with the twist" in omissions(found.verdicts)


def test_a_change_for_one_run_keeps_the_stiffness_of_a_measured_frequency():
    design = twin(first_frequency="300 Hz")
    before = crank_of(design)
    for changes in ({"layout.throw_inertia": 0.016}, {"torsion.damper": {"inertia": 0.004, "stiffness": 1e4}}):
        after = crank_of(changed(design, changes))
        assert after.chain.between_throws == approx(before.chain.between_throws)
        assert after.linear.modes[0].frequency < 250
    assert changed(design, {"speed": "3100 rpm"}).torsion == design.torsion
    assert crank_of(changed(design, {"torsion.first_frequency": 280})).linear.modes[0].frequency == approx(280)


def test_a_stiffness_for_one_run_that_a_measured_frequency_undoes_gets_a_note():
    def is_noted(design, changes):
        return "has no effect" in " ".join(api.examine(changed(design, changes), only="constant_speed").notes)

    measured, single = twin(first_frequency="300 Hz"), two_discs(first_frequency="300 Hz", loss_factor=0.03)
    assert is_noted(measured, {"torsion.stiffness": 2e5})
    assert is_noted(single, {"flywheel.stiffness": 4e5})
    assert not is_noted(measured, {"flywheel.stiffness": 4e5})
    assert not is_noted(measured, {"torsion.stiffness": 2e5, "torsion.first_frequency": None})


def test_the_worst_speed_lies_within_the_range_that_ends_beside_a_resonance():
    crank = crank_of(twin(throw_damping=0.6))
    resonance = crank.linear.undamped[0][0] / 4
    for high in (0.99 * resonance, 0.997 * resonance, 1.001 * resonance):
        assert worst(crank, 0.95 * high, high)[0] <= high


def test_a_damper_names_the_limits_that_it_leaves_out():
    notes = ct.damper(twin().replace(limits={"force": "10 N"}), kind="viscous").notes
    assert any("does not judge limits.force" in note for note in notes)


def test_an_engine_that_stalls_fails_on_its_mounts_alone():
    design = ct.load("twin-mounted").replace(
        {"flywheel.inertia": 0.001, "limits.mount": 5000}, speed=1000 * math.pi / 30
    )
    assert api.examine(design, only="on_mounts").exit_code == 1


def test_a_shaft_for_the_flywheel_keeps_the_stiffness_of_a_measured_frequency():
    design = twin(first_frequency="500 Hz").replace({"flywheel.stiffness": None})
    after = crank_of(changed(design, {"flywheel.stiffness": 3e6}))
    assert after.chain.between_throws == approx(crank_of(design).chain.between_throws)
    assert after.linear.modes[0].frequency < 499


def test_an_estimate_for_a_crank_of_iron_names_the_key_for_its_modulus():
    def notes(changes):
        return " ".join(finding_of(twin().replace(PLAIN | {"torsion.stiffness": None} | changes)).notes)

    iron = {"crank_sizes.density": "cast iron"}
    assert "lighter than steel" in notes(iron)
    assert "Type torsion.shear_modulus" in notes(iron)
    for changes in ({}, iron | {"torsion.shear_modulus": "45 GPa"}, iron | {"torsion.stiffness": 1e5}):
        assert "than steel" not in notes(changes)


def swept(design, key, values):
    result = ct.sweep(design, {key: values}, jobs=1)
    return [result.design_at(point) for point in result.points]


def test_a_change_of_one_shaft_leaves_the_others_where_one_value_stands_for_all():
    design = six().replace({"torsion.stiffness": 1e6})
    assert swept(design, "torsion.stiffness[2]", "+100%")[0].torsion.stiffness == (1e6, 2e6, 1e6, 1e6, 1e6)
    assert changed(design, {"torsion.stiffness[1]": 3e6}).torsion.stiffness == (3e6, 1e6, 1e6, 1e6, 1e6)
    with pytest.raises(DesignError, match="no entry 6"):
        changed(design, {"torsion.stiffness[6]": 3e6})


def test_a_percentage_scales_each_entry_of_a_list():
    softer, stiffer = swept(six(), "torsion.stiffness", "-50%..+100%:2")
    assert softer.torsion.stiffness == approx((626500, 626500, 839000, 626500, 626500))
    assert stiffer.torsion.stiffness == approx((2506000, 2506000, 3356000, 2506000, 2506000))
    assert swept(twin(), "torsion.stiffness", "+10%")[0].torsion.stiffness == approx((1.1e5,))
    mounted = swept(ct.load("twin-mounted"), "mounts[1].stiffness", "+50%")[0]
    assert mounted.mounts[0].stiffness == approx((630e3, 450e3, 300e3))
    with pytest.raises(DesignError, match="only one of the two"):
        swept(six(), "torsion.stiffness", "+10%; 1e6 N*m/rad")
    with pytest.raises(DesignError, match="has no effect"):
        swept(twin(first_frequency="300 Hz"), "torsion.stiffness", "+10%")


def test_mounts_that_sink_half_a_metre_cannot_pass_their_limit():
    design = ct.load("twin-mounted").replace({"limits.mount": 5000, "block.centre.x": "-100 mm"})
    assert api.examine(design).exit_code == 0
    soft = design.replace({f"mounts[{n}].stiffness": "300 N/m" for n in (1, 2, 3)})  # 686 N on 900 N/m.
    found = api.examine(soft)
    assert (found.exit_code, found.ok, found.limits) == (2, False, ())
    assert "further than rubber mounts allow" in " ".join(found.notes)
    assert "does not judge" not in " ".join(found.notes)
    assert ct.vibration(soft, only="on_mounts", simulate=False).exit_code == 2
    assert ct.sweep(soft, {"rod.mass": "+1%"}, jobs=1).points[0].result.undecided
    assert api.examine(soft.replace({"limits.mount": 1})).exit_code == 1


def test_a_crank_that_twists_apart_cannot_pass_its_limit():
    soft = six().replace({"torsion.first_frequency": "2166 rpm"}, limits=LIMIT, speed_range=["1990 rpm", "2010 rpm"])
    assert (api.examine(soft).exit_code, api.examine(soft).limits) == (2, ())
    assert ct.vibration(soft, only="torsion", simulate=False).exit_code == 2
    assert not ct.damper(soft, kind="viscous", inertia=0.01).ok
    assert not ct.compare(soft, firing_orders=True).ok


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"torsion.throw_damping": "2 N*m*s/deg"}, "of critical damping"),
        ({"torsion.throw_damping": "20000 N*m*s/rad"}, "of critical damping"),  # The first mode no longer swings.
        ({"torsion.loss_factor": 0.35}, "of critical damping"),  # Half of it is the damping ratio.
        ({"flywheel.stiffness": "1976 N*m/rad"}, "from throw 6 to flywheel twists"),  # 1462 N*m of mean torque.
        ({"throws[1].inertia": "35 kg*m^2"}, "far more than is usual"),
    ],
)
def test_a_slip_that_hides_a_resonance_gets_a_note(changes, words):
    assert finding_of(six().replace({"torsion.damper": {"inertia": 0.1, "damping": 100}})).remarks == ()
    assert words in " ".join(api.examine(six().replace(changes), only="torsion").notes)


def test_a_block_with_a_thousand_times_its_inertia_gets_a_note():
    design = ct.load("twin-mounted")
    assert "block.inertia" not in " ".join(api.examine(design).notes)
    slipped = design.replace({"block.inertia": {"xx": 2200, "yy": 1600, "zz": 2600}})
    assert "block.inertia" in " ".join(api.examine(slipped).notes)


def test_limits_that_are_held_without_gas_say_so():
    fired = twin().replace(limits={"irregularity": 0.05}, torsion=None)
    assert "gas" not in ct.vibration(fired, simulate=False).verdict.sentence
    assert "under gas pressure" in ct.vibration(fired.replace(gas=None), simulate=False).verdict.sentence
    half = fired.replace({"gas[1].cylinders": [1]})
    assert "under gas pressure in cylinder 2" in ct.validate(half, only="constant_speed").verdict.sentence
    assert "no gas pressure" in " ".join(ct.sweep(fired.replace(gas=None), {"rod.mass": "+1%"}, jobs=1).notes)
    assert "gas" not in " ".join(api.unjudged(fired.replace(gas=None, limits={"force": 9000})))


def test_a_big_end_must_hold_the_pin_that_torsion_describes():
    def failed(radius):  # The pin has a radius of 36 mm.
        return ct.validate(six().replace({"rod.big_end_radius": radius}), only="constant_speed").failed

    assert (failed("30 mm"), failed("50 mm")) == (("clearance",), ())


def test_a_link_must_clear_the_pin_that_torsion_describes():
    def failed(diameter):  # The knuckles lie 50 mm from the pin's centre, and the links' eyes have a radius of 16 mm.
        tables = {"torsion": {"pin_diameter": diameter, "loss_factor": 0.03}, "layout.throw_inertia": 0.02}
        design = ct.load("radial5").replace(tables, flywheel={"inertia": 1, "stiffness": 1e5})
        return ct.validate(design, only="constant_speed").failed

    assert (failed("74 mm"), failed("60 mm")) == (("clearance",), ())


def test_a_damper_names_a_speed_that_its_range_leaves_out():
    assert "outside speed_range" in " ".join(ct.damper(twin().replace(speed="6000 rpm"), kind="viscous").notes)


def test_the_cranks_say_that_drawn_weights_lose_their_inertia():
    asked = twin().replace(balance={"section": SECTION})
    assert "add no inertia" not in " ".join(ct.cranks(asked, top=1).notes)
    assert "add no inertia" in " ".join(ct.cranks(ct.balance(asked), top=1).notes)
