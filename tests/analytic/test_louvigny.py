"""The 45 cases of Louvigny 2008: typed in as printed, and designed from a request."""

import math

import pytest
from engines import RADIUS, RECIPROCATING, THESIS, reference
from pytest import approx

from cranktrain import Design, analyse, balance, simulate

CASES = reference("louvigny-2008.json")["cases"]
every_case = pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['layout']}-{case['case']}")

# (z, throw angle, bank), in m and degrees
LAYOUTS = {
    "single": [(0, 0, 0)],
    "twin-360": [(-0.044, 0, 0), (0.044, 0, 0)],
    "twin-180": [(-0.044, 0, 0), (0.044, 180, 0)],
    "opposed-shared-pin": [(-0.044, 0, 0), (0.044, 0, 180)],
    "boxer": [(-0.044, 0, 0), (0.044, 180, 180)],
}
SHAFTS = {1: (0, 0), 2: (0, 0), 3: (2, 0), 4: (1, 0), 5: (0, 2), 6: (1, 1), 7: (1, 2), 8: (2, 1), 9: (2, 2)}


# The thesis prints its second-order weight as 0.00168 kg·m. That rounding alone is worth 3 N on a twin,
# so the weight is taken from the series that it was rounded from.
LAMBDA = RADIUS / 0.136
SECOND_ORDER = RECIPROCATING * RADIUS * (LAMBDA + LAMBDA**3 / 4 + 15 * LAMBDA**5 / 128) / 8


def bare(case):
    throws = [
        {"position": z, "angle": f"{angle} deg", "cylinders": [{"bank": f"{bank} deg"}]}
        for z, angle, bank in LAYOUTS[case["layout"]]
    ]
    return Design(**THESIS, throws=throws)


def as_printed(case):
    cylinders, (first, second) = LAYOUTS[case["layout"]], SHAFTS[case["case"]]
    shafts = [
        {
            "ratio": ratio,
            "x": 0.1 if order == 2 and count == 2 and first else 0,
            "y": -0.1 * math.copysign(1, ratio),
            # Each weight points away from its piston when that is at TDC, at θ = bank - angle.
            "weights": [
                {"position": z, "angle": f"{bank + 180 - ratio * (bank - angle)} deg", "unbalance": unbalance}
                for z, angle, bank in cylinders
            ],
        }
        for order, count, unbalance in ((1, first, 0.020625), (2, second, SECOND_ORDER))
        for ratio in (-order, order)[:count]
    ]
    weights = [
        {"position": z, "angle": f"{a + 180} deg", "unbalance": case["counterweight_kg_m"]} for z, a, _ in cylinders
    ]
    return bare(case).replace(counterweights=weights, shafts=shafts)


def assert_printed_peaks(peaks, case, names=("Fx_N", "Fy_N", "F_N", "Mx_Nm", "My_Nm", "Mz_free_Nm")):
    for key in names:
        name, unit = key.rsplit("_", 1)
        assert getattr(peaks, name) == approx(case[key], abs=6 if unit == "N" else 1), key


@every_case
def test_analytic_peaks_are_the_printed_ones(case):
    assert_printed_peaks(analyse(as_printed(case)).peaks, case)


@every_case
def test_simulated_peaks_are_the_printed_ones(case, solver):
    assert_printed_peaks(simulate(as_printed(case), solver=solver).peaks, case)


@every_case
def test_designed_weights_do_as_well_as_the_printed_ones(case):
    first, second = SHAFTS[case["case"]]
    optimal = case["case"] in (2, 5)
    places = [{"y": "100 mm"}, {"y": "-100 mm"}]
    request = {"first_order_places": places, "second_order_places": places}
    factor = "optimal" if optimal else 0 if case["case"] == 1 else None
    design = balance(
        bare(case).replace(balance=request), factor=factor, first_order_shafts=first, second_order_shafts=second
    )
    peaks = analyse(design).peaks
    if optimal:
        assert case["F_N"] + 6 >= peaks.F
        assert peaks.couple <= analyse(as_printed(case)).peaks.couple + 1
    else:
        assert_printed_peaks(peaks, case)
        on_each_throw = sum(weight.unbalance for weight in design.counterweights) / len(design.throws)
        assert on_each_throw == approx(case["counterweight_kg_m"], abs=1e-5)


def test_the_second_order_weight_rounds_to_the_printed_one():
    assert round(SECOND_ORDER, 5) == 0.00168


def test_the_optimal_single_is_the_printed_one():
    design = balance("single", factor="optimal")
    assert sum(weight.unbalance for weight in design.counterweights) == approx(0.04561, abs=3e-5)  # Table 10
    assert approx(5136, abs=6) == analyse(design).peaks.F


def test_designed_shafts_carry_the_printed_unbalances():
    shafts = balance("single", first_order_shafts=2, second_order_shafts=2).shafts
    assert [shaft.ratio for shaft in shafts] == [-1, 1, -2, 2]
    assert [w.unbalance for s in shafts for w in s.weights] == approx([0.020625, 0.020625, 0.00168, 0.00168], abs=2e-6)
