"""A typed value that is out of all proportion gets a note, and no pass leaves it unnamed."""

import pytest
from engines import SECTION
from shops import reading, site, v8

import cranktrain as ct
from cranktrain import api
from cranktrain.design import presets
from cranktrain.design.design import train_of
from cranktrain.design.slips import TAKEN_AS_TYPED, slips_in
from cranktrain.design.slips.proportions import PLACES
from cranktrain.design.slips.proportions import SIZES as BOUNDED
from cranktrain.design.table import kind_at, table_at

WEIGHT = {"position": "0 mm", "angle": "180 deg", "section": SECTION | {"density": "78.5 g/cm^3"}}
SHAFT = {"ratio": -1, "y": "130 mm", "weights": [{"position": "0 mm", "angle": "180 deg", "unbalance": "9000 g*mm"}]}
SIZES = {"journal_diameter": "54 mm", "pin_diameter": "46 mm"}
SET = ["480 g", "483 g", "481 g", "482 g", "480 g", "484 g", "481 g", "482 g"]


def slips(design):
    return list(slips_in(design, train_of(design)))


def in_shop():
    return v8(measured=[reading(-240, 5760, 170), reading(240, 3600, 15)], sites=[site(-200), site(200)])


def start(name):
    return in_shop() if name == "shop" else ct.load(name)


@pytest.mark.parametrize("name", ["shop", *presets.names()])
def test_a_sound_design_has_none(name):
    assert slips(start(name)) == []


@pytest.mark.parametrize(
    ("bore", "stroke", "rod", "piston", "rod_mass", "speed"),
    [
        ("15 mm", "14 mm", "26 mm", "4 g", "2 g", "35000 rpm"),
        ("98 mm", "39.8 mm", "102 mm", "290 g", "280 g", "19000 rpm"),
        ("106 mm", "114 mm", "175 mm", "1100 g", "1050 g", "8500 rpm"),
        ("114 mm", "140 mm", "305 mm", "4.5 kg", "4 kg", "650 rpm"),
        ("960 mm", "2500 mm", "3000 mm", "12 t", "7 t", "102 rpm"),
    ],
    ids=["model", "racing", "dragster", "stationary", "ship"],
)
def test_engines_of_every_size_have_none(bore, stroke, rod, piston, rod_mass, speed):
    parts = {"piston": {"mass": piston}, "rod": {"length": rod, "mass": rod_mass}}
    assert (
        slips(ct.Design(speed=speed, engine={"bore": bore, "stroke": stroke}, layout={"cylinders": 1}, **parts)) == []
    )


@pytest.mark.parametrize(
    ("name", "changes", "said"),
    [
        ("shop", {"engine.stroke": "3.48 mm"}, "A stroke of 3.48 mm is out of proportion"),
        ("shop", {"engine.stroke": "44.2 mm"}, f"is {145 / 44.2:.2f} strokes long"),
        ("inline4", {"layout.pitch": "88 cm"}, "A pitch of 880 mm"),
        ("inline6-diesel", {"throws[6].position": "330 in", "engine.main_bearings": None}, "positions of the throws"),
        ("shop", {"limits.unbalance": "180 oz*in"}, "limits.unbalance is 129614 g*mm"),  # 180 * 28.3495 * 25.4
        ("single", {"limits.unbalance": "300 kg*mm"}, "limits.unbalance is 300000 g*mm"),
        ("shop", {"piston.mass": "480 oz"}, "far too much for a bore of 102 mm"),
        ("single", {"piston.mass": "0.717 g"}, "far too little for a bore of 79.5 mm"),
        ("single", {"rod.mass": "0.713 g"}, "Rod 1 weighs 0.713 g"),
        ("single", {"rod.centre_of_mass": "102 mm"}, "has 75 % of its mass"),
        ("single", {"rod.inertia": "0.002 kg*cm^2"}, "rod.inertia is"),
        ("single", {"rod.inertia": "0.0086 kg*m^2"}, "If it was swung on one end"),  # 0.65 m L^2
        ("single", {"speed": "4000 rad/s"}, "Check speed and"),
        ("single", {"layout.throw_unbalance": "43 g*mm"}, "layout.throw_unbalance is 43 g*mm"),
        ("shop", {"rod.small_end_mass": "420 g", "rod.big_end_mass": "180 g"}, "The small end of rod 1"),
        ("shop", {"piston.rings_mass": "360 g"}, "piston.rings_mass adds 360 g to a piston of 480 g"),
        ("shop", {"engine.oil_mass": "200 g"}, "engine.oil_mass adds 100 g to a rod of 600 g"),
        ("shop", {"weighed.pistons": [*SET[:2], "841 g", *SET[3:]]}, "weighed.pistons[3] is 841 g"),
        ("shop", {"measured[1].position": "-9.4 mm"}, "do not lie toward the two ends"),
        ("shop", {"measured[1].position": "0 mm", "measured[2].position": "480 mm"}, "whose middle is at 0 mm"),
        ("shop", {"sites[2].position": "200 in"}, "sites[2].position is 5080 mm"),
        ("shop", {"sites[1].radius": "156 mm"}, f"comes within {145 - 44.2:.1f} mm of the axis"),
        ("shop", {"sites[1].density": "0.283 g/cm^3"}, "which no metal has"),
        ("single", {"sizing.density": "78500 kg/m^3"}, "sizing.density is 78500 kg/m^3"),
        ("twin-mounted", {"counterweights": [WEIGHT]}, "counterweights[1].section.density is 78500 kg/m^3"),
        ("single", {"knife_edge.mass": "0.188 g"}, "too little to be felt"),
        ("radial5", {"layout.link_rod.mass": "2.4 kg"}, "Link rod 2 weighs"),
        ("twin-mounted", {"flywheel.inertia": "40 kg*m^2", "block": None}, "flywheel.inertia is 40 kg*m^2"),
        ("twin-mounted", {"layout.throw_inertia": "6 kg*m^2"}, "layout.throw_inertia is 6 kg*m^2"),
        # A ball of 700 kg has a radius of 277 mm, and so 21.5 kg*m^2 about each axis.
        ("twin-mounted", {"block.mass": "700 kg"}, "solid steel ball"),
        ("single", {"piston.skirt_length": "1.3 mm"}, "piston.skirt_length is 1.3 mm"),
        ("single", {"rod.thickness": "0.9 mm"}, "rod.thickness is 0.9 mm"),
        ("single", {"rod.big_end_radius": "3.3 mm"}, "rod.big_end_radius is 3.3 mm"),
        ("single", {"shafts": [SHAFT | {"radius": "0.5 mm"}]}, "shafts[1].radius is 0.5 mm"),
        ("twin-mounted", {"shafts": [SHAFT | {"inertia": "0.8 kg*m^2"}]}, "shafts[1].inertia is 0.8 kg*m^2"),
        ("twin-mounted", {"mounts[1].x": "120 in"}, "mounts[1] lies"),
        ("inline6-diesel", {"flywheel.inertia": "0.002 kg*m^2"}, "as if it had no flywheel"),
        ("inline6-diesel", {"torsion.damper": {"inertia": "36 kg*m^2", "damping": 46}}, "ring has 36 kg*m^2"),
        ("inline6-diesel", {"torsion.journal_diameter": "86 cm"}, "torsion.journal_diameter is 860 mm"),
        ("inline6-diesel", {"torsion.web_width": "1506 mm"}, "torsion.web_width is 1506 mm"),
        ("inline6-diesel", {"torsion.front[1].inertia": "0.017 kg*mm^2"}, "as good as none"),
        ("inline6-diesel", {"torsion.stiffness": "1600 N*m/rad"}, "torsion.stiffness is 1600 N*m/rad"),
        ("inline6-diesel", {"flywheel.stiffness": "1976000 kN*m/rad"}, "flywheel.stiffness is"),
        ("single", {"crank_sizes": SIZES | {"pin_diameter": "1.81 mm"}}, "crank_sizes.pin_diameter is 1.81 mm"),
        ("inline6-diesel", {"crank_sizes": SIZES, "torsion.journal_diameter": "70 mm"}, "diameter is 54 mm"),
        ("inline6-diesel", {"torsion.journal_length": "132 mm", "torsion.pin_length": "40 mm"}, "add up to 172 mm"),
        ("single", {"crank_sizes": SIZES, "rod.big_end_radius": "24.5 mm"}, "no wall round a crank pin of 46 mm"),
        ("shop", {"weighed.big_ends": ["600 g"] * 8}, "weighed.big_ends are about 600 g"),
        ("shop", {"weighed.pistons": ["650 g"] * 8}, "but piston.mass is 480 g"),
        ("boxer2", {"layout.pitch": "1.5 mm"}, "A pitch of 1.5 mm"),
        ("v2-90", {"layout.rod_spacing": "0.9 mm"}, "layout.rod_spacing is 0.9 mm"),
        ("radial5", {"layout.knuckle_radius": "0.8 mm"}, "layout.knuckle_radius is 0.8 mm"),
        (
            "single",
            {"mounts": [{"y": "200 in", "position": 0}, {"y": "-200 in", "position": 0}]},
            "mounts[1].y is 5080",
        ),
        ("single", {"engine.main_bearings": ["-90 in", "90 in"]}, "engine.main_bearings is -2286 mm"),
        ("single", {"speed": "6 rpm"}, "hardly turns"),
        ("twin-mounted", {f"mounts[{n}].damping": "0.4 N*s/m" for n in (1, 2, 3)}, "even bare springs"),
    ],
)
def test_a_slip_gets_one_note(name, changes, said):
    (note,) = slips(start(name).replace(changes))
    assert said in note


@pytest.mark.parametrize(
    "changes",
    [
        {"weighed.pistons": SET},
        {"weighed.big_ends": ["520 g", "380 g"] * 4},
        {"rod": {"length": "145 mm", "mass": "0 g"}},
        {"limits.unbalance": "2 oz*in"},
        {"sites[2].position": "290 mm", "sites[2].radius": "160 mm"},
        {"piston.skirt_length": "12 mm", "rod.thickness": "11 mm", "shafts": [SHAFT | {"radius": "6 mm"}]},
    ],
    ids=["a set", "fork and blade", "a massless rod", "a factory's limit", "a site on the flywheel", "slender parts"],
)
def test_what_is_unusual_but_real_has_none(changes):
    assert slips(in_shop().replace(changes)) == []


def test_holes_at_a_diameter_pass_with_the_slip_named():
    result = ct.correct(in_shop().replace({"sites[1].radius": "156 mm"}))
    assert result.ok and TAKEN_AS_TYPED in [verdict.omits for verdict in result.verdicts]
    assert "If it is a diameter" in " ".join(result.notes)
    assert TAKEN_AS_TYPED not in [verdict.omits for verdict in ct.correct(in_shop()).verdicts]


def test_a_limit_that_a_light_piston_meets_has_the_slip_named():
    result = ct.validate(ct.load("inline4").replace({"piston.mass": "0.717 g", "limits.force": "5 kN"}))
    assert result.ok and TAKEN_AS_TYPED in result.verdict.sentence
    assert "Piston 1 weighs 0.717 g" in " ".join(result.notes)


def test_the_studies_over_the_speeds_name_it():
    six = ct.load("inline6-diesel").replace(speed_range=["2100 rpm", "2200 rpm"])
    assert "ring has 36 kg*m^2" in " ".join(ct.damper(six, inertia="36 kg*m^2", kind="viscous").notes)
    heavy = six.replace({"flywheel.inertia": "2075 kg*m^2", "limits.irregularity": 0.001, "torsion": None})
    assert TAKEN_AS_TYPED in ct.vibration(heavy, simulate=False).verdict.sentence


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("twin-mounted", {"mounts[1].stiffness": "420,300,200 N/mm"}),
        ("twin-mounted", {"mounts[1].damping": "300,200,100 N*s/m"}),
        ("twin-mounted", {"block.inertia": {"xx": 2200, "yy": 1600, "zz": 2600}}),
        ("inline6-diesel", {"throws[1].inertia": "35 kg*m^2"}),
        ("inline6-diesel", {"throws[1].inertia": "0.035 kg*cm^2"}),
        ("inline6-diesel", {"torsion.shear_modulus": "210 GPa"}),
        ("inline6-diesel", {"torsion.throw_damping": "2 N*m*s/deg"}),
        ("inline6-diesel", {"torsion.loss_factor": 0.35, "flywheel.inertia": "2075 kg*m^2"}),
    ],
)
def test_a_slip_in_the_mounts_or_in_torsion_is_named_once(name, changes):
    sound = ct.load(name).replace({"limits.force": "1000 kN"})
    for design, count in ((sound, 0), (sound.replace(changes), 1)):
        assert [verdict.omits for verdict in api.examine(design).verdicts].count(TAKEN_AS_TYPED) == count


def test_damping_that_hides_a_resonance_is_named_over_the_speeds():
    changes = {"torsion.loss_factor": 0.35, "limits.vibratory_torque": "90 kN*m"}
    design = ct.load("inline6-diesel").replace(changes, speed_range=["2100 rpm", "2200 rpm"])
    assert TAKEN_AS_TYPED in ct.vibration(design, only="torsion", simulate=False).verdict.sentence


def test_a_weight_that_is_sized_without_an_engine_has_its_density_doubted():
    sizing = {"unbalance": "9000 g*mm", "web_radius": "32 mm", "max_outer_radius": "80 mm"}
    for density, is_noted in (("78.5 g/cm^3", True), ("7.85 g/cm^3", False)):
        notes = ct.optimise(ct.Design(sizing=sizing | {"density": density})).notes
        assert ("which no metal has" in " ".join(notes)) == is_noted


def test_every_bound_is_on_a_key_that_a_design_has():
    def keys(steps):
        table = table_at(ct.Design, steps)
        for name in table.model_fields:
            if kind_at(ct.Design, [*steps, name]):
                yield ".".join([*steps, name][-2:])
            elif table_at(ct.Design, [*steps, name]) is not table:
                yield from keys([*steps, name])

    spare = {"crank_sizes.journal_length", "torsion.web_radius", "shaft_section.thickness"}
    assert {*BOUNDED, *PLACES} - set(keys([])) == spare


@pytest.mark.parametrize(("far", "count"), [("300 mm", 0), ("0.3 mm", 1), ("300 in", 1)])
def test_a_lone_rotors_readings_lie_about_as_far_apart_as_its_sites(far, count):
    readings = [reading(0, 900, 30), reading(0, 700, 200) | {"position": far}]
    assert len(slips(ct.Design(measured=readings, sites=[site(20), site(280)]))) == count


def test_an_unbalance_in_gm_says_how_it_is_read(tmp_path):
    def notes(limit):
        text = presets.path("single").read_text(encoding="utf-8") + f'[limits]\nunbalance = "{limit}"\n'
        (tmp_path / "a.toml").write_text(text, encoding="utf-8")
        return " ".join(ct.analyse(tmp_path / "a.toml").notes)

    assert 'limits.unbalance is in "gm"' in notes("7 gm") and '"gm"' not in notes("7 gm*cm")
