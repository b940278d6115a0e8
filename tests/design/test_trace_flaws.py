"""What sensors and recorders do to a trace is refused or named, and what they leave sound is read without a word."""

import re

import numpy as np
import pytest
from pytest import approx

from cranktrain import CranktrainError, Design, analyse, api, load, validate, vibration
from cranktrain.design.attachment import Attachment

SINGLE = load("single").replace(speed="2000 rpm")
COMPRESSOR = Design(
    format=1,
    speed="1200 rpm",
    engine={"kind": "compressor", "bore": "80 mm", "stroke": "86.4 mm"},
    piston={"mass": "600 g"},
    rod={"length": "136 mm", "mass": "480 g"},
    layout={"cylinders": 1, "pitch": "100 mm"},
)
HEADER = "angle [deg],p [barg]"


def down(degrees):
    turned, ratio = np.radians(degrees), 136 / 43.2
    return (1 - np.cos(turned) + ratio - np.sqrt(ratio**2 - np.sin(turned) ** 2)) / 2


def fired(degrees, heat=2.6, intake=1.0):
    after = (degrees + 360) % 720 - 360
    burnt = 1 - np.exp(-5 * (np.maximum(after + 15, 0) / 50) ** 3)
    motored = intake * (10 / (1 + 9 * down(np.minimum(abs(after), 180)))) ** 1.32
    return motored * (1 + heat * burnt * np.clip((200 - after) / 70, 0, 1)) - 1


def pumped(degrees, suction=1.0, delivery=9.0):
    volume = down(degrees) + 0.05
    expanding = np.maximum(delivery * (0.05 / volume) ** 1.3, suction)
    return np.where(degrees % 360 < 180, expanding, np.minimum(suction * (1.05 / volume) ** 1.3, delivery)) - 1


def table(header, *columns, form="{:.7g}", between=","):
    rows = (
        between.join(c if isinstance(c, str) else form.format(c) for c in row) for row in zip(*columns, strict=True)
    )
    return "\n".join([header, *rows, ""])


def run(text, design=SINGLE, **keys):
    return analyse(design.replace(gas=[{"file": Attachment("p.csv", text.encode()), **keys}]))


def mean_torque(pressure, bore, cycle):
    """∮ p dV over the cycle's angle."""
    degrees = np.linspace(-cycle / 2, cycle / 2, 20_001)
    return np.trapezoid(pressure(degrees) * 1e5, down(degrees)) * np.pi * bore**2 / 4 * 0.0864 / np.radians(cycle)


A, TURN, LONG, POINTS = np.arange(-360.0, 360), np.arange(360.0), np.arange(-360.0, 900), np.arange(1024.0)
P = fired(A)
CLEAN = table(HEADER, A, P)
NOISE = np.random.default_rng(1).normal(0, 0.2, 720)

REFUSED = {
    "zeros for a lost stretch": (table(HEADER, A, P * ((A < 6) | (A > 35))), "line 368: the pressure jumps"),
    "zeros after the window": (table(HEADER, A, P * (A <= 60)), "to 0 bar at 61 deg"),
    "zeros before the window": (table(HEADER, A, P * (A >= -30)), "jumps from 0 to"),
    "one zero": (table(HEADER, A, P * (A != 20)), "line 382: 0 bar is a lone spike"),
    "a spike of two rows": (table(HEADER, A, np.where(abs(A + 19.5) < 1, 120, P)), "lines from here to 343"),
    "bare thousands separators": (table("deg,kPa", A, P * 100, form="{:,.1f}"), "thousands separator"),
    "the camshaft's angle": (table("Cam angle [deg],barg", A / 2, P), "camshaft"),
    "milliseconds": (table("msec,barg", A / 1.8, P), "holds the angle"),
    "milliseconds with a remark": (table("t [ms] at 1.8 deg each,barg", A / 1.8, P), "holds the angle"),
    "a flat column with the only unit": (table("CA,Cyl 1,IMEP [bar]", A, P, 9 + 0 * A), "shows no compression"),
    "a motored one with the only unit": (table("CA,Fired,Motored [bar]", A, P, fired(A, 0)), "holds the pressure"),
    "a pressure that begins late": (
        table("CA,p_cyl [bar],p_motored [bar]", A, ["NaN"] * 5 + list(P[5:]), fired(A, 0)),
        "holds the pressure",
    ),
    "a table of heat below": (CLEAN + table("angle [deg],heat release [J/deg]", A, P), "the header changes"),
    "a motored table below": (CLEAN + table("angle [deg],p motored [barg]", A, fired(A, 0)), "the header changes"),
    "zeros in a broken-off cycle": (table(HEADER, LONG, fired(LONG) * (LONG < 360)), "cycle 2 of 2 has no peak"),
    **{name: (table(f"deg,{name}", A, P), "plain unit") for name in ("p x10 [bar]", "p ×0.1 MPa", "p/10⁵Pa")},
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_no_cylinder_does_is_refused(name):
    with pytest.raises(CranktrainError, match=REFUSED[name][1]):
        run(REFUSED[name][0])


NOTED = {
    "clipped": (table(HEADER, A, np.minimum(P, 40)), {}, "level from 10 to 23 deg"),
    "clipped, with the recorder's noise": (table(HEADER, A, np.minimum(P, 33) + 0.03 * np.sin(A**2)), {}, "clipped it"),
    "clipped, with a drift": (table(HEADER, A, np.minimum(P, 33) + A / 5000), {}, "clipped it"),
    "held": (table(HEADER, A, fired(np.minimum(A, 60))), {}, "level from 60 to 359 deg"),
    "coarse": (table(HEADER, A[::30], P[::30]), {}, "30 deg apart"),
    "not pegged": (table(HEADER, A, P - 4), {}, "falls to -4 bar"),
    "gauge called absolute": (table("deg,bar", A, P), {"absolute": True}, "falls to -1.01 bar"),
    "pegged too high": (table(HEADER, A, P + 10), {}, "stays above 10 bar"),
    "drifting": (table(HEADER, A, P + A / 720 + 0.5), {}, "ends 1 bar above"),
    "drifting from TDC": (table(HEADER, A + 360, fired(A + 360) + (A + 360) / 360), {}, "ends 2 bar above"),
    "late": (table(HEADER, A + 30, P), {}, "That is late"),
    "counted": (
        table("Point,barg", POINTS, fired(POINTS * 720 / 1024 - 360)),
        {"firing_tdc": "512 deg"},
        "1.42 cycles",
    ),
    "volts": (table("deg,CH1 [V]", A, P / 10), {"unit": "bar"}, "takes 1 V as 1 bar"),
    "a scale factor": ("Scale factor,10\n" + table(HEADER, A, P / 10), {}, '"Scale factor 10"'),
    "a multiplier for each column": ("Multiplier:,1,2.5\n" + CLEAN, {}, "not scaled"),
    "a gain in a remark": ("# amplifier gain = 0.1\n" + CLEAN, {}, "not scaled"),
    "an offset of the angle": ("TDC offset: 8 deg\n" + table(HEADER, A + 8, P), {}, '"TDC offset: 8"'),
    "a logarithm": (table("deg,p [log bar]", A, np.log(P + 1.013)), {}, "a logarithm or a difference"),
    "less the motored pressure": (table("deg,p - p_mot [bar]", A, 0.7 * P), {}, "a logarithm or a difference"),
    "another speed": ("Speed: 5000 rpm\n" + CLEAN, {"speed": "2000 rpm"}, "names 5000 rpm"),
    "a column of another speed": (
        table(f"{HEADER},Speed [rpm]", A, P, 0 * A + 1500),
        {"speed": "2000 rpm"},
        "names 1500",
    ),
    "two loads sorted by angle": (
        table(HEADER, A.repeat(2), np.column_stack([P, fired(A, intake=0.65)]).ravel()),
        {},
        "One of the cycles peaks at 43.7",
    ),
    "a broken-off misfire": (
        table(HEADER, LONG, fired(LONG, 2.6 * (LONG < 360))),
        {},
        "One of the cycles peaks at 43.7",
    ),
    "a cycle that did not fire": (
        table("deg,Cycle 1 [barg],Cycle 2 [barg],Cycle 3 [barg]", A, P, fired(A, heat=0), P),
        {},
        "cycle 2 peaks far below",
    ),
    "a factor behind the unit": (table("deg,p [barg] x10", A, P / 10), {}, 'says "x10"'),
    "another curve below": (CLEAN + table("Burn", A, 50 * np.exp(-(((A - 10) / 15) ** 2))), {}, "in their compression"),
}


@pytest.mark.parametrize("name", NOTED)
def test_what_may_be_a_flaw_is_named(name):
    text, keys, words = NOTED[name]
    assert words in " ".join(run(text, **keys).notes)


SOUND = {
    "clean": CLEAN,
    "from TDC": table(HEADER, A + 360, fired(A + 360)),
    "noisy": table(HEADER, A, P + NOISE),
    "in whole bar": table(HEADER, A, P.round()),
    "with a little noise": table(HEADER, A, P + 0.03 * np.sin(A**2)),
    "knocking": table(HEADER, A, P + (A > 15) * 6 * np.exp(-abs(A - 15) / 12) * np.sin((A - 15) * 1.5)),
    "with the spark's interference": table(HEADER, A, P + 3 * (abs(A + 20) < 2)),
    "with totals": table("n,deg,barg", A + 360, A, P) + "Max,359,43.7\nMin,-360,0\nMean,-0.5,4.1\n",
    "with the ignition angle": table("CA [deg],Ignition angle [deg],barg", A, 20 + 0 * A, P),
    "from Fortran": table("deg barg", A, P, form="{:.5E}", between=" ").replace("E", "D"),
    "with no offset, from a logger": "TDC offset: 0.0 deg\n" + table("deg,Logged pressure [barg]", A, P),
    "with a scale of one": "Scale factor,1.0\nGain: 10 bar/V\nFull scale 250 bar\n" + CLEAN,
    "with units between two rows of names": table("Angle,Pressure\ndeg,barg\nEncoder,Cylinder 1", A, P),
    "with units above the speeds": table("CA,p,p\n[deg],[barg],[barg]\n,1000 rpm,2000 rpm", A, P / 2, P),
    "with units above plain speeds": table("CA,p,p\ndeg,barg,barg\n,1000,2000", A, P / 2, P),
    "with units below a blank corner": table(",1000,2000\ndeg,barg,barg", A, P / 2, P),
    "with dashes": CLEAN.replace("\n-", "\n–"),
    "in kg/cm2": table("deg,kg/cm2 gauge", A, P / 0.980665),
    "in kN/m2": table("deg,p [kN/m²] gauge", A, P * 100),
    "in lbf/in2": table("deg,p [lbf/in2] gauge", A, P * 14.503774),
    "with angles of its own": table("CA,p 1000 rpm [barg],CA,p 2000 rpm [barg]", A, P / 2, A + 12, fired(A + 12)),
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_trace_gives_its_work_without_a_doubt(name):
    loads = run(SOUND[name])
    assert loads.mean_torque == approx(mean_torque(fired, 0.0795, 720), rel=0.02)
    assert next(note for note in loads.notes if "p.csv" in note).endswith("deg after firing TDC.")


def test_a_fault_deep_in_a_long_file_has_its_line():
    degrees = np.arange(-360, 360, 0.01)
    lines = table(HEADER, degrees, fired(degrees)).split("\n")
    lines[30_000:30_000] = ["", "a remark"]
    lines[50_000] = "140,1.2.3"
    with pytest.raises(CranktrainError, match=r'line 50001: "1\.2\.3" is not a number'):
        run("\n".join(lines))


def test_a_vacuum_pump_is_read_beside_its_line_pressures():
    text = table(
        "deg,p [barg],p suction [barg],p discharge [barg]", TURN, pumped(TURN, 0.2, 1), TURN * 0 - 0.8, TURN * 0
    )
    loads = run(text, COMPRESSOR)
    assert loads.mean_torque == approx(mean_torque(lambda at: pumped(at, 0.2, 1), 0.08, 360), rel=1e-3)
    assert "check" not in " ".join(loads.notes).lower()


@pytest.mark.parametrize(("late", "words"), [(15, "well after TDC"), (-10, "well before TDC")])
def test_a_compressors_shifted_tdc_is_named(late, words):
    assert words in " ".join(run(table(HEADER, TURN, pumped(TURN - late)), COMPRESSOR).notes)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("deg,cyl,line [barg]", TURN, pumped(TURN), 8 + np.cos(np.radians(TURN + 20)) / 10), "no compression"),
        (table(HEADER, TURN, pumped(TURN) * (abs(TURN - 333) > 12)), "the pressure jumps"),
    ],
    ids=["the line's pressure", "a lost stretch"],
)
def test_what_no_compressor_does_is_refused(text, words):
    with pytest.raises(CranktrainError, match=words):
        run(text, COMPRESSOR)


def test_a_study_over_the_speeds_names_a_flaw_at_any_of_them():
    texts = {2000: CLEAN, 3000: NOTED["clipped"][0], 4000: CLEAN}
    gas = [{"file": Attachment(f"{rpm}.csv", text.encode()), "speed": f"{rpm} rpm"} for rpm, text in texts.items()]
    design = SINGLE.replace(gas=gas, speed_range=["2000 rpm", "4000 rpm"], flywheel={"inertia": "0.25 kg*m^2"})
    assert any("3000.csv" in note and "clipped" in note for note in vibration(design, simulate=False).notes)


LIMITED = SINGLE.replace(limits={"bearing": "1000 kN"})
IN_DOUBT = "limits under the true gas pressure (see the note on {})"


def traced(text, design=LIMITED, **keys):
    return design.replace(gas=[{"file": Attachment("p.csv", text.encode()), **keys}])


@pytest.mark.parametrize("name", NOTED)
def test_limits_are_not_vouched_for_under_a_trace_in_doubt(name):
    text, keys, _ = NOTED[name]
    assert "held against limits.bearing rest on p.csv" in " ".join(api.unjudged(traced(text, **keys)))


def test_a_pass_under_a_clipped_trace_names_the_true_pressure_as_not_checked():
    clipped = traced(NOTED["clipped"][0])
    result = validate(clipped)
    assert result.exit_code == 0
    assert IN_DOUBT.format("p.csv") in result.verdict.sentence.partition("not checked")[2]
    for design in (traced(CLEAN), clipped.replace(limits={"force": "1000 kN"})):
        assert "gas" not in validate(design).verdict.sentence


def test_only_the_traces_at_the_speeds_that_are_judged_put_a_limit_in_doubt():
    texts = {2000: CLEAN, 3000: CLEAN, 4000: NOTED["clipped"][0]}
    gas = [{"file": Attachment(f"{rpm}.csv", text.encode()), "speed": f"{rpm} rpm"} for rpm, text in texts.items()]
    design = LIMITED.replace(gas=gas, flywheel={"inertia": "0.25 kg*m^2"})
    for top, is_named in (("3000 rpm", False), ("3100 rpm", True)):
        study = vibration(design.replace(speed_range=["2000 rpm", top]), simulate=False)
        assert (IN_DOUBT.format("4000.csv") in study.verdict.sentence) == is_named
        assert ("4000.csv" in " ".join(api.unjudged(design.replace(speed=top)))) == is_named


def test_a_study_names_the_traces_in_doubt_at_its_own_speeds():
    texts = {2000: CLEAN, 3000: CLEAN, 4000: NOTED["clipped"][0]}
    gas = [{"file": Attachment(f"{rpm}.csv", text.encode()), "speed": f"{rpm} rpm"} for rpm, text in texts.items()]
    for speeds, is_named in (([1000, 3000], False), ([1000, 3100], True), ([3500, 9000], True), ([5000, 9000], False)):
        notes = api.unjudged(LIMITED.replace(gas=gas), [rpm * np.pi / 30 for rpm in speeds])
        assert ("4000.csv" in " ".join(notes)) == is_named
    study = api.sweep(LIMITED.replace(gas=gas, speed="2000 rpm"), {"speed": "2000rpm..4000rpm:3"}, jobs=1)
    assert "rest on 4000.csv" in " ".join(study.notes)


@pytest.mark.parametrize(
    ("text", "settled"),
    [
        (table("deg,p_5bar", A, P), {"unit": "bar"}),
        (table("deg,bar", A, fired(A, intake=2.5) + NOISE + 1), {"absolute": True}),
    ],
    ids=["unit", "zero"],
)
def test_a_guess_about_a_trace_is_named_until_a_key_settles_it(text, settled):
    assert "rest on p.csv" in " ".join(api.unjudged(traced(text)))
    assert api.unjudged(traced(text, **settled)) == ()


def test_speeds_beside_a_blank_corner_name_their_columns():
    loads = run(table(",2000,3000", A, P, P / 2), unit="barg")
    assert loads.mean_torque == approx(mean_torque(fired, 0.0795, 720), rel=1e-3)


def test_pressures_that_lack_their_angle_are_not_taken_for_speeds():
    with pytest.raises(CranktrainError, match='line 2: the angle is ""'):
        run(table("deg,cycle 1 [kPa],cycle 2 [kPa]\n,2000,3000", A + 360, *[100 * fired(A + 360)] * 2))


@pytest.mark.parametrize("between", [",", " ", "\t"])
@pytest.mark.parametrize("names", [("CA", "p"), ("angle", "pressure")])
@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("Cylinder pressure in bar", P),
        ("# In-cylinder pressure [kPa]", 100 * P),
        ("Druck in MPa abs", (P + 1.013) / 10),
    ],
    ids=["bar", "kPa", "absolute"],
)
def test_a_title_gives_the_unit_that_the_header_lacks(title, values, names, between):
    loads = run(table(f"{title}\n{between.join(names)}", A, values, between=between))
    assert loads.mean_torque == approx(mean_torque(fired, 0.0795, 720), rel=1e-3)
    assert f"peaks at {P.max():.4g} bar gauge" in " ".join(loads.notes)


@pytest.mark.parametrize("title", ["Boost pressure in bar", "Pressure at 5 bar IMEP", "Pressure in bar x10", "Run 7"])
def test_a_title_about_something_else_gives_no_unit(title):
    text = table(f"{title}\nCA,p", A, P / 10)
    with pytest.raises(CranktrainError, match="the pressure has no unit"):
        run(text)
    assert run(text, unit="MPa").mean_torque == approx(mean_torque(fired, 0.0795, 720), rel=1e-3)


def test_a_title_keeps_what_it_says_beside_the_key():
    absolute = run(table("Cylinder pressure in bar abs\nCA,p", A, P + 1.013), unit="bar")
    assert "as absolute" in " ".join(absolute.notes) and "shape" not in " ".join(absolute.notes)
    backwards = run(table("Angles before TDC\nCA,p", -A, P), unit="barg")
    assert backwards.mean_torque == approx(mean_torque(fired, 0.0795, 720), rel=1e-3)


@pytest.mark.parametrize(("late", "way"), [(10, "later"), (-10, "earlier")])
def test_the_compression_shows_a_tdc_that_is_ten_degrees_off(late, way):
    text = table(HEADER, A, fired(A - late))
    found = re.search(rf"puts TDC about (\d+) deg {way}", " ".join(run(text).notes))
    assert int(found[1]) == approx(10, abs=1)
    assert "rest on p.csv" in " ".join(api.unjudged(traced(text)))
    for error in (-2, 0, 2):
        assert api.unjudged(traced(text, firing_tdc=f"{late + error} deg")) == ()
