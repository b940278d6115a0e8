"""The validator can fail, and says why."""

import math
from dataclasses import replace
from unittest.mock import patch

import pytest
from engines import ESTIMATE, OMEGA, RECIPROCATING, SECTION, laid_out
from pytest import approx

from cranktrain import balance, load, save, validate
from cranktrain.design.design import train_of
from cranktrain.geometry.solids import solids_of
from cranktrain.model_builder.builder import build


def thicker(design, key, share):
    return design.replace({f"{key}.section.thickness": design.value_at(f"{key}.section.thickness") * (1 + share)})


def test_a_section_one_per_cent_too_thick_exits_1(cli, solver):
    design = balance("inline4")
    save(thicker(design, "counterweights[3]", 0.01), "thick.toml")
    outcome = cli("validate", "thick.toml", "--solver", solver, "--json")
    record = outcome.record
    assert (outcome.code, record["ok"], record["agreement"]["ok"]) == (1, False, False)
    assert record["agreement"]["mismatch"]["likely_part"] == "counterweights[3]"
    assert "+1.00%" in outcome.err


def built_from(intent, made, solver):
    """`intent`, validated against a mechanism that is built from `made`."""
    train = train_of(made)
    with patch("cranktrain.validation.constant_speed.build", lambda *_: build(train, solids_of(train))):
        return validate(intent, solver=solver)


TWIN = balance("twin-180", first_order_shafts=1)


@pytest.mark.parametrize(
    ("changes", "part", "words"),
    [
        ({"counterweights[2].angle": "181 deg"}, "counterweights[2]", "turned by +1.00 deg"),
        ({"shafts[1].ratio": 1}, "shafts[1]", "turns the wrong way"),
        (
            {"shafts[1].weights[2].unbalance": TWIN.shafts[0].weights[1].unbalance * 1.02},
            "shafts[1].weights[2]",
            "+2.00%",
        ),
        ({"throws[2].cylinders[1].piston.mass": 0.7172 * 1.01}, "piston 2", "+1.00%"),
    ],
)
def test_a_wrong_mechanism_fails_and_the_part_is_named(changes, part, words, solver):
    result = built_from(TWIN, TWIN.replace(changes), solver)
    assert result.failed == ("agreement",)
    assert result.agreement.mismatch.likely_part == part
    assert words in str(result.agreement.mismatch)


def test_a_mismatch_has_its_order_size_and_phase(solver):
    shaft = {"ratio": 2, "weights": [{"position": 0, "angle": "40 deg", "unbalance": 0.001}]}
    intent = laid_out("inline", 1).replace(shafts=[shaft])
    found = built_from(intent, intent.replace({"shafts[1].weights[1].unbalance": 0.0011}), solver).agreement.mismatch
    assert (found.order, found.unit, found.size) == (2, "N", approx(0.0001 * (2 * OMEGA) ** 2, rel=1e-4))
    assert math.degrees(found.phase) == approx({"Fx": 40, "Fy": -50}[found.channel], abs=0.01)


def test_the_error_is_on_the_scale_of_one_cylinder(solver):
    intent = laid_out("inline", 1).replace(counterweights=[{"position": 0, "angle": 0, "unbalance": 0.01}])
    result = built_from(intent, intent.replace({"counterweights[1].unbalance": 0.011}), solver)
    assert result.agreement.error == approx(0.001 / (RECIPROCATING * 0.0432), rel=1e-4)


def test_a_result_that_is_not_a_number_never_passes(solver):
    from cranktrain.results.side import differences

    result = validate("single", solver=solver)
    broken = replace(result.simulated, torque=result.simulated.torque * math.nan)
    assert max(size for _, size in differences(result.analytic, broken)) == math.inf


def test_gas_force_does_not_hide_a_wrong_weight(solver):
    design = balance("single").replace(speed="1000 rpm", gas=ESTIMATE)
    result = validate(thicker(design, "counterweights[2]", 0.01), solver=solver)
    assert result.agreement.ok
    assert result.failed == ("parts",)
    assert [part.key for part in result.parts if not part.ok] == ["counterweights[2]"]


def test_a_weight_given_by_its_section_alone_agrees(solver):
    design = laid_out("inline", 1).replace(counterweights=[{"position": 0.02, "angle": 3, "section": SECTION}])
    assert validate(design, solver=solver).agreement.error < 1e-6


@pytest.mark.parametrize(
    ("key", "below", "above"),  # Louvigny 2008, Table 21, prints 4845 N and 319 N*m.
    [
        ("force", "4.8 kN", "4.9 kN"),
        ("couple", "315 N*m", "322 N*m"),
        ("roll", "10 N*m", "1 kN*m"),
        ("bearing", "1 kN", "9 kN"),
    ],
)
def test_limits_are_judged_apart_from_agreement(cli, key, below, above):
    over = cli("validate", "twin-180", "--set", f"limits.{key}={below}", "--json")
    assert (over.code, over.record["agreement"]["ok"], over.record["failed"]) == (1, True, ["limits"])
    assert cli("analyse", "twin-180", "--set", f"limits.{key}={below}").code == 1
    assert cli("validate", "twin-180", "--set", f"limits.{key}={above}").code == 0


def test_a_load_that_cancels_meets_a_limit_of_zero(solver):
    assert validate(load("boxer2").replace({"limits.force": 0}), solver=solver).ok
    assert validate(load("boxer2").replace({"limits.couple": 0}), solver=solver).failed == ("limits",)
