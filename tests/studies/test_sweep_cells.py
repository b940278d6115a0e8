"""Sweeps along angles and positions give what each design gives by itself, also where one value alone is special."""

from dataclasses import astuple

import numpy as np
import pytest
from engines import ESTIMATE, laid_out
from pytest import approx

from cranktrain import balance, load, sweep
from cranktrain.errors import DesignError
from cranktrain.studies import sweeps
from cranktrain.studies.candidate import candidate
from cranktrain.studies.sweep_notes import quoted_keys
from cranktrain.studies.sweep_series import Span, Turn, series_through

FLAT = {"layout.throw_angles": ["0 deg", "180 deg", "180 deg", "0 deg"], "layout.firing_order": None}
CASES = {
    "a shaft's phase": (
        lambda: balance("twin-360", first_order_shafts=2).replace({"limits.force": "9 kN"}),
        {"shafts[1].weights[1].angle": (0, 360, 721)},
    ),
    "weights that finish the crank in a narrow window": (
        lambda: balance("single").replace({"counterweights[1].section": None}, balance={}),
        {"counterweights[1].angle": (100, 300, 801)},
    ),
    "a weight that passes bearings and throws": (
        lambda: balance("twin-180").replace(gas=ESTIMATE),
        {"counterweights[1].position": (-100, 0, 101)},
    ),
    "banks that line up, and bores that pass over a shaft": (
        lambda: load("v2-90").replace({"balance.first_order_shafts": 2}),
        {"layout.bank_angle": (100, 180, 321)},
    ),
    "a split that fires evenly at one value": (lambda: load("v6-90"), {"layout.split": (-35, -25, 201)}),
    "a crank that balances itself at one angle": (
        lambda: laid_out("inline", 4).replace(FLAT, balance={"webs": "10011001"}),
        {"layout.throw_angles[2]": (150, 210, 601)},
    ),
    "two throws at once": (
        lambda: balance("twin-270").replace({f"throws[{n}].cylinders[1].fires": None for n in (1, 2)}),
        {"throws[1].angle": (0, 10, 21), "throws[2].angle": (80, 100, 21)},
    ),
    "two throws' whole turns, under weights that amount to a factor at one place": (
        lambda: balance("inline3").replace({f"throws[{n}].cylinders[1].fires": None for n in (1, 2, 3)}),
        {"throws[2].angle": (0, 360, 51), "throws[3].angle": (0, 360, 51)},
    ),
    "a throw's whole turn": (lambda: load("twin-270"), {"layout.throw_angles[2]": (0, 360, 721)}),
    "two weights that amount to a factor on an island": (
        lambda: balance("single"),
        {"counterweights[1].angle": (170, 190, 41), "counterweights[2].angle": (170, 190, 41)},
    ),
    "the same weights, where more are added off that island": (
        lambda: balance("single").replace(balance={}),
        {"counterweights[1].angle": (170, 190, 41), "counterweights[2].angle": (170, 190, 41)},
    ),
    "even firing along a slant, and a note that quotes the split for it": (
        lambda: load("v2-90"),
        {"layout.bank_angle": (80, 100, 21), "layout.split": (-100, -80, 41)},
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_a_sweep_along_angles_and_positions_is_exact(name, monkeypatch):
    make, spans = CASES[name]
    scale = {key: 1e-3 if key.endswith("position") else np.pi / 180 for key in spans}
    singly, point_at = set(), sweeps._point

    def watched(design, values):
        singly.add(tuple(values.values()))
        return point_at(design, values)

    monkeypatch.setattr(sweeps, "_point", watched)
    study = sweep(make(), {key: np.linspace(*span) * scale[key] for key, span in spans.items()}, jobs=1)
    shortcut = [point for point in study.points if tuple(point.values.values()) not in singly]
    assert len(shortcut) > len(study.points) / 10
    # The round values are the special ones.
    is_round = [
        all(abs(v / scale[k] / 5 - round(v / scale[k] / 5)) < 1e-6 for k, v in p.values.items()) for p in shortcut
    ]
    for point in (p for index, p in enumerate(shortcut) if is_round[index] or index % 37 == 0):
        try:
            exact = candidate(study.design_at(point), study.design.name)
        except DesignError as error:
            pytest.fail(f"{point.values} is no engine: {error}")
        row = point.result
        assert astuple(row.peaks) == approx(astuple(exact.peaks), rel=1e-7, abs=1e-8 * exact.peaks.bearing)
        assert (row.factor, row.unbalance) == approx((exact.factor, exact.unbalance))
        assert (row.notes, row.shafts, row.ok) == (exact.notes, exact.shafts, exact.ok)


def test_a_note_is_shared_only_along_keys_that_its_figures_do_not_follow():
    places = [{"a": a, "b": b} for a in (1, 2, 3) for b in (10, 20, 30)]

    def quoted(figure):
        return quoted_keys([["It adds 7 N.", f"It lies at {figure(**place)} mm."] for place in places], places)

    assert quoted(lambda a, b: a + b) is None
    by_b, steady = quoted(lambda a, b: b), quoted(lambda a, b: 5)
    assert (by_b.keys, steady.keys) == (("b",), ())
    assert by_b.covers(["It lies at 15 mm.", "It is lopsided."]) and not by_b.covers(["It turns by 4 deg."])
    assert steady.covers(["It lies at 5 mm."]) and not steady.covers(["It lies at 6 mm."])


@pytest.mark.parametrize(("coupling", "most_nodes"), [(np.negative, 200), (np.exp, 1500)])
def test_a_series_over_two_turns_is_exact_and_takes_few_nodes_where_they_add_up(coupling, most_nodes):
    def curve(a, b):
        return np.array([np.exp(np.cos(a)) + np.exp(np.sin(b)), coupling(np.cos(a - b))])

    asked = set()

    def exact(values):
        asked.add(tuple(values.values()))
        return {"curve": curve(**values)}

    series = series_through({"a": Turn(), "b": Turn()}, exact, lambda _: {"curve": 1e-10}, 5000)
    points = [{"a": a, "b": b} for a, b in np.random.default_rng(1).uniform(0, 7, (50, 2))]
    assert series.terms(points) @ series.coefficients["curve"].T == approx(
        np.array([curve(**p) for p in points]), abs=1e-9
    )
    assert len(asked) < most_nodes


def test_a_series_gives_the_same_row_by_row():
    def exact(values):
        return {"curve": np.array([np.exp(values["a"] * values["b"])])}

    series = series_through({"a": Span(1, 2), "b": Span(1, 2)}, exact, lambda _: {"curve": 1e-11}, 5000)
    points = [{"a": a, "b": b} for a in (1.1, 1.9, 2) for b in np.linspace(1, 2, 80)]
    rows = [terms @ own["curve"][0] for own, terms in series.by_rows(series.coefficients, points, series.terms(points))]
    assert np.array(rows) == approx(np.exp(np.outer((1.1, 1.9, 2), np.linspace(1, 2, 80))), rel=1e-9)
