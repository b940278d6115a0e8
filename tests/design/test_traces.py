"""Traces as test benches and spreadsheets save them."""

import io
import random

import numpy as np
import openpyxl
import pytest
from engines import smooth_pressure, trace_text
from pytest import approx

from cranktrain import CranktrainError, analyse, load
from cranktrain.design.attachment import Attachment
from cranktrain.design.gas import rows

CLEAN = trace_text()
BODY = CLEAN.partition("\n")[2]
SINGLE = load("single")


def torque(data, **keys):
    data = data.encode() if isinstance(data, str) else data
    return analyse(SINGLE.replace(gas=[{"file": Attachment("p.csv", data), **keys}])).torque


def table(row, header, degrees=range(720)):
    return header + "".join(row(angle, float(smooth_pressure(angle))) + "\n" for angle in degrees)


def workbook(*sheets, cell=float):
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    for title in sheets:
        sheet = book.create_sheet(title)
        for row in (
            ["Run 7"],
            [],
            [None, "Crank angle", "p"],
            [None, "deg", "bar"],
            *([None, a, cell(smooth_pressure(a))] for a in range(720)),
        ):
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


GERMAN = "Kurbelwinkel [°KW];Zylinderdruck [bar]\n" + BODY.replace(",", ";").replace(".", ",")
WIDE = table(
    lambda a, p: f"{a / 24000:.6f},{2 * p:.6f},{a},{p:.6f},90",
    "time [s],p cyl 2 [bar],angle [deg],p cyl 1 [bar],oil [°C]\n",
)


def side_by_side(header, *shares, degrees=range(-360, 361)):
    return table(lambda a, p: ",".join([str(a), *(f"{p * share:.6f}" for share in shares)]), header, degrees)


SAME = {
    "no header": (BODY, {"unit": "bar"}),
    "tabs": (CLEAN.replace(",", "\t"), {}),
    "aligned columns": (
        table(lambda a, p: f"{a:8.1f} {p:14.6E}", "# Crank angle (deg)   Cylinder pressure (bar)\n"),
        {},
    ),
    "semicolons, decimal commas, Windows": (GERMAN.replace("\n", "\r\n").encode("cp1252"), {}),
    "blanks and decimal commas": ("angle p_bar\n" + BODY.replace(",", " ").replace(".", ","), {}),
    "quoted decimal commas": (table(lambda a, p: f'"{a}","{p:.6f}"'.replace(".", ","), "angle,bar\n"), {}),
    "a blank after each comma": (table(lambda a, p: f"{a:.1f}, {p:.6f}, 90.5", "deg, bar, oil [°C]\n"), {}),
    "Japanese": (trace_text(header="クランク角[°],筒内圧[bar]").encode("cp932"), {}),
    "Chinese": (table(lambda a, p: f"{a},{p:.6f},1", "曲轴转角[°],缸压[bar],体积\n").encode("gbk"), {}),
    "speeds for names": (
        table(lambda a, p: f"{a},1.5,{p:.6f}", "Run 7\nangle,2000,4000\n"),
        {"pressure_column": "4000", "unit": "bar"},
    ),
    "UTF-16": (GERMAN.encode("utf-16"), {}),
    "titles, units row, empty rows": (
        "Test bench 3\nSpeed,4000,Load,100\n,\nAngle,Pressure\n°CA,bar\n\n"
        + BODY.replace("\n100,", "\n,\n\n100,")
        + "\nMean,5.1\n",
        {},
    ),
    "kPa": (table(lambda a, p: f"{a},{p * 100:.4f}", "CA,pressure_kPa\n"), {}),
    "MPa": (table(lambda a, p: f"{a},{p / 10:.8f}", "theta,P (MPa)\n"), {}),
    "psia": (table(lambda a, p: f"{a},{(p + 1.01325) * 14.503773773:.5f}", "deg,psia\n"), {}),
    "Pa with thousands": (table(lambda a, p: f'{a},"{p * 1e5:,.1f}"', "deg,Pa\n"), {}),
    "absolute": (trace_text(pressure=lambda a: smooth_pressure(a) + 1.01325), {"absolute": True}),
    "radians": (table(lambda a, p: f"{np.radians(a):.12f},{p:.6f}", "angle [rad],bar\n"), {}),
    "from -360": (trace_text(range(-360, 361)), {}),
    "TDC at 360": (trace_text(pressure=lambda a: smooth_pressure(a - 360)), {"firing_tdc": "360 deg"}),
    "falling angles": (trace_text(range(720, 0, -1)), {}),
    "uneven steps": (trace_text(np.unique([*range(720), *np.arange(0, 60, 0.25)])), {}),
    "cycles that count on": (trace_text(range(2160), lambda a: smooth_pressure(a) * (0.9, 1.25, 0.85)[a // 720]), {}),
    "cycles that start again": (f"{CLEAN}{BODY}720,{smooth_pressure(0):.6f}\n{BODY}", {}),
    "a column for each cycle": (
        side_by_side("CA,Cycle 1,Cycle 2,Cycle 3\ndeg,bar,bar,bar\n", 0.9, 1.25, 0.85) + "Max,56,77,52\n",
        {},
    ),
    "one cylinder's cycles": (
        side_by_side("°KW,PZYL1 Zyklus 1,PZYL2 Zyklus 1,PZYL1 Zyklus 2,PZYL2 Zyklus 2\n", 0.9, 2, 1.1, 2),
        {"pressure_column": "PZYL1", "unit": "bar"},
    ),
    "one of the cycles": (
        side_by_side("CA,Cycle 1,Cycle 10\n", 1, 1.2),
        {"pressure_column": "Cycle 1", "unit": "bar"},
    ),
    "columns by name": (WIDE, {"pressure_column": "p cyl 1"}),
    "pressure first": (table(lambda a, p: f"{p:.6f};{a}", "p [bar];angle\n"), {}),
    "beside the intake's pressure": (
        table(lambda a, p: f"{a},1.7,{p:.6f}", "CA,Intake pressure cyl 1 [bar],P1 [bar]\n"),
        {},
    ),
    "beside rates": (
        table(lambda a, p: f"{a},{p:.6f},3,1", "CA,PCYL1,ROHR,Cylinder pressure rise\ndeg,bar,J/deg,bar/deg\n"),
        {},
    ),
    "before TDC": (table(lambda a, p: f"{-a},{p:.6f}", "Angle [deg BTDC],p [bar]\n", range(-360, 360)), {}),
    "vor OT, rising": (table(lambda a, p: f"{-a},{p:.6f}", "°KW v. OT,p [bar]\n", range(360, -360, -1)), {}),
    "pabs": (table(lambda a, p: f"{a},{p + 1.01325:.6f}", "deg,pabs [bar]\n"), {}),
    "bar a": (table(lambda a, p: f"{a},{p + 1.01325:.6f}", "deg,p [bar a]\n"), {}),
    "a speed that wavers": (
        table(lambda a, p: f"{4000 + a % 700 / 10},{a % 720},{p:.6f}", "rpm,deg,bar\n", range(1440)),
        {},
    ),
    "xlsx": (workbook("data"), {}),
    "xlsx by sheet": (workbook("a", "b"), {"sheet": "b"}),
}


@pytest.mark.parametrize("name", SAME)
def test_each_form_gives_the_clean_files_result(name):
    assert torque(SAME[name][0], **SAME[name][1]) == approx(torque(CLEAN), abs=2e-4)


def test_the_result_says_how_the_trace_was_read():
    file = Attachment("p.csv", trace_text(range(2160), lambda a: smooth_pressure(-a)).encode())
    (note,) = analyse(SINGLE.replace(gas=[{"file": file}])).notes
    assert note.startswith('p.csv: read "pressure [bar]" as gauge pressure, 3 cycles averaged. It peaks at 61.69 bar')
    assert "-14 deg after firing TDC. That is early" in note


def test_cycles_sampled_at_other_angles_are_averaged():
    text = trace_text(np.arange(0, 2160, 0.13), lambda a: smooth_pressure(a) * (0.9, 1.25, 0.85)[int(a // 720)])
    assert torque(text) == approx(torque(CLEAN), abs=0.02)


REFUSED = {
    "no unit": ("angle,pressure\n" + BODY, {}, "line 1: the pressure has no unit"),
    "two units": (CLEAN, {"unit": "kPa"}, "line 1: .*contradicts the key unit"),
    "half a cycle": (trace_text(range(360)), {}, "line 361: the angles cover only 359 deg"),
    "a gap": (trace_text([*range(20), *range(45, 720)]), {}, "line 22: there is a gap from 19 to 45"),
    "peak elsewhere": (
        trace_text(pressure=lambda a: smooth_pressure(a - 360)),
        {},
        'line 376: .*firing_tdc = "360 deg"',
    ),
    "wrong unit": (trace_text(header="deg,Pa"), {}, "line 16: a peak of .* is implausible"),
    "text for a pressure": (CLEAN.replace("\n1,", "\n1,n/a,"), {}, 'line 3: the pressure is "n/a"'),
    "text for an angle": (CLEAN.replace("\n90,", "\n9O,"), {}, 'line 92: the angle is "9O"'),
    "text for the first angle": (CLEAN.replace("\n0,", "\n#DIV/0!,"), {}, 'line 2: the angle is ".*DIV/0!"'),
    "decimal commas among commas": (CLEAN.replace(".", ","), {}, "more numbers than the header has names"),
    "short rows above a column without a name": (
        "deg,bar\n0,1,1\n1\n2\n3\n4\n" + "".join(f"{angle},1,1\n" for angle in range(5, 720)),
        {},
        'line 3: the pressure is ""',
    ),
    "angle out of order": (CLEAN.replace("\n150,", "\n15,"), {}, "line 152: the angle falls"),
    "thousands or decimals": (table(lambda a, p: f"{a};{p * 100:,.0f}", "deg;kPa\n"), {}, "line 2: .*two readings"),
    "cycles of two cylinders": (side_by_side("CA,p1 cycle 1 [bar],p2 cycle 2 [bar]\n", 1, 1), {}, "which column"),
    "cycles in two units": (side_by_side("CA,cycle 1 [bar],cycle 2 [psi]\n", 1, 14.5), {}, "which column"),
    "a dead cycle's column": (side_by_side("CA,cycle 1 [bar],cycle 2 [bar]\n", 1, 0), {}, "cycle 2 of 2 has no peak"),
    "which column": (WIDE, {}, 'line 1: .*pressure_column to one of: .*"p cyl 2'),
    "motored or fired": (
        table(lambda a, p: f"{a},{p / 3},{p}", "CA,Motored cylinder pressure [bar],Fired [bar]\n"),
        {},
        "which column",
    ),
    "motored or on a fuel": (
        table(lambda a, p: f"{a},{p / 3},{p}", "CA,Pressure motored [bar],Pressure diesel fuel [bar]\n"),
        {},
        "which column",
    ),
    "stock or boosted": (
        table(lambda a, p: f"{a},{p},{1.6 * p}", "CA,Pressure stock [bar],Pressure boosted [bar]\n"),
        {},
        "which column",
    ),
    "samples for angles": (table(lambda a, p: f"{a},{p}", "Sample,p [bar]\n"), {}, "which column holds the angle"),
    "half degrees counted as degrees": (
        trace_text(range(1440), lambda a: smooth_pressure(a / 2 - 180)),
        {"firing_tdc": "380 deg"},
        "cycle 2 of 2 has no peak",
    ),
    "speeds stacked": (
        table(lambda a, p: f"{2000 + a // 720 * 2000},{a % 720},{p}", "Speed [rpm],deg,bar\n", range(1440)),
        {},
        "line 722: .*changes from 2000 to 4000",
    ),
    "cylinders stacked": (
        trace_text(range(1440), lambda a: smooth_pressure(a - 240 * (a // 720))),
        {},
        "cycle 2 of 2 has no peak",
    ),
    "a two-stroke": (
        trace_text(pressure=lambda a: smooth_pressure(a) + smooth_pressure(a - 360)),
        {},
        "every turn.*strokes = 4",
    ),
    "a multiple of a unit": (trace_text(header="deg,p [100 kPa]"), {}, "line 1: .*not in a plain unit"),
    "a spike": (
        trace_text(pressure=lambda a: 250 if a == 20 else smooth_pressure(a)),
        {},
        "line 22: 250 bar is a lone spike",
    ),
    "another cylinder": (trace_text(pressure=lambda a: smooth_pressure(a - 240)), {}, 'firing_tdc = "240 deg"'),
    "which sheet": (workbook("a", "b"), {}, r"which sheet.*a, b\.$"),
    "formulas never worked out": (workbook("a", cell="={}".format), {}, "formula in a!C5 has no saved value"),
    "empty": ("", {}, "no table"),
    "damaged workbook": (workbook("a")[:900], {}, "not a sound xlsx"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_ambiguous_or_implausible_is_refused_with_line_and_cause(name):
    data, keys, words = REFUSED[name]
    with pytest.raises(CranktrainError, match=rf"gas\[1\]\.file p\.csv.*{words}"):
        torque(data, **keys)


def test_a_trace_past_the_row_limit_is_refused_at_once():
    with pytest.raises(CranktrainError, match="limit of 5,000,000 rows"):
        torque(b"1,1\n" * (rows.MAX_ROWS + 5000))


def test_a_damaged_trace_is_read_or_refused_in_our_own_words():
    rng = random.Random(2)
    seeds = [trace_text(range(0, 720, 10)).encode(), GERMAN[:900].encode(), workbook()]
    junk = [
        b"",
        b"\0",
        b'"',
        b",",
        b";",
        b"\n",
        b"-",
        b"e",
        b"e400",
        b"nan",
        b"9" * 30,
        b"\xff\xfe",
        b" ",
        b".",
        b"[",
        b"-720",
    ]
    outcomes = set()
    for _ in range(600):
        data = bytearray(rng.choices(seeds, [8, 1, 1])[0])
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 9, 900])] = rng.choice(junk)
        try:
            outcomes.add(bool(np.isfinite(torque(bytes(data))).all()))
        except CranktrainError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def stacked(header, runs, shares=(0.5, 1)):
    """Each run has its title, and a last cell for each row."""
    rows = (
        title + table(lambda a, p, share=share, last=last: f"{a},{share * p}{last.format(a=a, p=share * p)}", "")
        for (title, last), share in zip(runs, shares, strict=True)
    )
    return header + "".join(rows)


@pytest.mark.parametrize(
    ("header", "runs", "cause"),
    [
        ("", [("2000 rpm\ndeg,bar\n", ""), ("4000 rpm\ndeg,bar\n", "")], "line 723: the speed .* from 2000 to 4000"),
        ("deg,bar\n", [("Load 50 %\n", ""), ("100% load\n", "")], "the load .* from 50 to 100"),
        ("", [("Part load\ndeg,bar\n", ""), ("Full load\ndeg,bar\n", "")], 'from "part load" to "full load"'),
        ("deg,bar\n", [("Cylinder 1\n", ""), ("Cylinder 2\n", "")], "the cylinder .* from 1 to 2"),
        ("deg,bar,Load [%]\n", [("", ",50"), ("", ",100")], "line 722: .*from 50 to 100"),
        ("deg,bar,n\n", [("", ",2000"), ("", ",2500")], "from 2000 to 2500"),
        ("deg,bar,Speed\n", [("", ",2000 rpm"), ("", ",4000 rpm")], "from 2000 to 4000"),
        ("deg,bar,Case\n", [("", ",idle"), ("", ",WOT")], 'from "idle" to "wot"'),
    ],
)
def test_runs_at_other_operating_points_are_not_averaged(header, runs, cause):
    with pytest.raises(CranktrainError, match=cause):
        torque(stacked(header, runs))


@pytest.mark.parametrize(
    ("header", "runs"),
    [
        ("Rated 6000 rpm\n", [("Cycle 1 at 2003 rpm\ndeg,bar\n", ""), ("Cycle 2 at 1996 rpm\ndeg,bar\n", "")]),
        ("deg,bar,Load [%]\n", [("", ",49"), ("", ",51")]),
        ("", [("Full load, cycle 1\ndeg,bar\n", ""), ("Full load, cycle 2\ndeg,bar\n", "")]),
        ("deg,bar,n\n", [("", ",1"), ("", ",2")]),
        ("deg,bar,Piston load [kN]\n", [("", ",{p}"), ("", ",{p}")]),
        ("deg,bar,Time\n", [("", ",10:15:01"), ("", ",10:15:02")]),
    ],
)
def test_the_cycles_of_one_run_are_averaged_whatever_stands_beside_them(header, runs):
    assert torque(stacked(header, runs, (0.8, 1.2))) == approx(torque(CLEAN), abs=2e-4)


@pytest.mark.parametrize(("shares", "is_noted"), [((0.9, 1.1), False), ((0.5, 1.5), True)])
def test_a_cycle_far_above_the_average_gets_a_note(shares, is_noted):
    file = Attachment("p.csv", stacked("deg,bar\n", [("", "")] * 2, shares).encode())
    (note,) = analyse(SINGLE.replace(gas=[{"file": file}])).notes
    highest = shares[1] * smooth_pressure(np.arange(720)).max()
    assert (f"One of the cycles peaks at {highest:.4g} bar" in note) == is_noted


@pytest.mark.parametrize("written", [lambda a: a, lambda a: a % 720])
@pytest.mark.parametrize("faster", [0, 1000])
def test_a_speed_that_changes_is_seen_where_no_angle_comes_twice(written, faster):
    """Within each cycle the speed swings by more than cycles may differ."""

    def row(a, p):
        return f"{written(a):.3f},{p},{2000 + 200 * np.sin(np.radians(a)) + faster * (a // 720):.0f}"

    text = table(row, "deg,bar,Speed [rpm]\n", np.arange(0, 2160, 0.137))
    if faster:
        with pytest.raises(CranktrainError, match="changes from 2000 to 3000"):
            torque(text)
    else:
        assert torque(text) == approx(torque(CLEAN), abs=0.05)


@pytest.mark.parametrize(("title", "is_named"), [("1500 rpm", True), ("4000 rpm", False), ("Run 1500", False)])
def test_a_sheet_named_for_another_speed_is_noted(title, is_named):
    gas = {"file": Attachment("p.xlsx", workbook(title)), "sheet": title, "speed": "4000 rpm"}
    assert ("names 1500 rpm" in " ".join(analyse(load("single").replace(gas=[gas])).notes)) == is_named
