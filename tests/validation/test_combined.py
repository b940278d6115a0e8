"""A crank from sizes, from CAD or from readings, in an engine that runs free or on its mounts."""

import math

import pytest
from engines import ESTIMATE, laid_out
from pytest import approx

import cranktrain as ct
from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.inertia import crank_inertia
from cranktrain.design.attachment import Attachment
from cranktrain.design.design import train_of
from cranktrain.design.template import sample_crank

RUNNING = laid_out("inline", 1).replace(gas=ESTIMATE, flywheel={"inertia": 0.3})


def test_a_plain_crank_brings_the_inertia_of_all_its_metal():
    """The webs are plain discs of 70 mm radius, which hide their arms.

    They end 17 mm from the bearings at ±44 mm, so each journal is 34 mm long. The nose is 50 mm long and 30 across.
    """
    sizes = {"journal_diameter": 0.05, "pin_diameter": 0.04, "pin_length": 0.024, "web_thickness": 0.015}
    design = RUNNING.replace(crank_sizes=sizes | {"web_radius": 0.07})
    pin = math.pi * 0.02**2 * 0.024 * (0.02**2 / 2 + 0.0432**2)
    round_parts = math.pi / 2 * (2 * 0.015 * 0.07**4 + 2 * 0.034 * 0.025**4 + 0.05 * 0.015**4)
    assert crank_inertia(train_of(design)) == approx(7850 * (round_parts + pin))
    assert crank_inertia(train_of(ct.balance(design))) == approx(crank_inertia(train_of(design)))


@pytest.mark.parametrize("carries", ["engine", "bobweights", "nothing"])
def test_a_drawn_crank_agrees_on_its_mounts(carries):
    crank = {"file": Attachment("c.stl", sample_crank("crank.stl")), "density": "steel", "unit": "mm"}
    drawn = ct.load("single-mounted").replace(
        {"engine.stroke": None, "engine.main_bearings": None, "limits": {"grade": 4000}},
        layout=None,
        balance=None,
        crank=crank | {"carries": carries},
    )
    result = ct.validate(drawn)
    assert (result.ok, len(result.findings)) == (True, 3 if carries == "engine" else 1)


def test_a_corrected_crank_agrees_on_its_mounts():
    readings = [{"position": z, "unbalance": "900 g*mm", "angle": "40 deg"} for z in (-0.03, 0.03)]
    corrected = ct.correct(ct.load("single-mounted").replace(measured=readings, limits={"unbalance": "20 g*mm"}))
    result = ct.validate(corrected.design)
    assert (result.ok, len(result.findings)) == (True, 3)


@pytest.mark.parametrize("offset", [0, 0.003])
def test_a_residual_says_what_link_rods_put_across_their_pin(offset):
    design = ct.load("radial5").replace({"layout.offset": offset, "limits.unbalance": "10 g*mm"})
    residual = plan(design).residual
    assert (residual.ok, "across a pin" in residual.verdict.mend) == (not offset, bool(offset))
