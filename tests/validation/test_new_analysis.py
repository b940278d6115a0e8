"""An analysis that no view has heard of shows in all of them, and is judged."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from engines import RADIUS
from pytest import approx

import cranktrain as ct
from cranktrain.design import units
from cranktrain.model_builder.builder import build
from cranktrain.multibody.motion import motion_of
from cranktrain.results.channel import Channel, Chart, Line, Listing, Plate, Reading
from cranktrain.results.finding import Finding
from cranktrain.results.side import SolverInfo
from cranktrain.results.verdict import State, Verdict
from cranktrain.validation import analyses
from cranktrain.validation.pairing import paired
from cranktrain.views import payloads

ANGLE = np.radians(np.arange(360))


@dataclass(frozen=True)
class Travel:
    height: np.ndarray
    solver: SolverInfo | None = None
    angle = ANGLE
    notes = ("Only piston 1 is followed.",)

    @property
    def channels(self):
        line = Line(Chart(Plate("travel", "Piston travel", "How high piston 1 stands.", residuals=True), "height"))
        return [Channel("height", self.height, units.LENGTH, scale=0.1, typical=0.1, lines=(line,))]

    @property
    def readings(self):
        return [Reading("travel", float(np.ptp(self.height)), units.LENGTH, Listing("piston 1"))]


@pytest.fixture(autouse=True)
def piston_travel():
    def analyse(plan):
        radius, rod = plan.train.crank_radius, plan.train.cylinders[0].rod_length
        side = Travel(radius * np.cos(ANGLE) + np.sqrt(rod**2 - (radius * np.sin(ANGLE)) ** 2))
        verdict = Verdict("Height", State.of(side.height.max() < 0.2), "the deck is 200 mm high", "Shorten the rod.")
        return Finding("travel", "piston travel", plan.design.limits, side, own_verdicts=(verdict,))

    def validate(plan, finding, bench):
        def simulate(solver, accuracy):
            mechanism = build(plan.train, bench.solids)
            motion, piston = motion_of(mechanism, solver), mechanism.cylinders[0].piston
            start = [*mechanism.bodies[piston].centre, 1]
            heights = np.array([(motion.transform(piston, degree) @ start)[0] for degree in range(360)])
            return Travel(heights, SolverInfo(solver.NAME, solver.version(), 1e-9, math.radians(1)))

        return paired(finding, bench, simulate)

    analyses.ANALYSES.append(SimpleNamespace(NAME="travel", applies=lambda _: True, analyse=analyse, validate=validate))
    yield
    analyses.ANALYSES.pop()


def test_it_shows_in_the_terminal_json_csv_and_report(cli):
    outcome = cli("validate", "single", "--csv", "a.csv", "--report", "a.html")
    assert ["travel", "86.4", "86.4"] in [line.split() for line in outcome.out.splitlines()]
    assert ("Agreement  PASS  piston travel: error" in outcome.out, "Only piston 1" in outcome.err) == (True, True)
    record = cli("validate", "single", "--json").record["travel"]
    assert (record["agreement"]["ok"], record["simulated"]["travel_m"]) == (True, approx(2 * RADIUS))
    with open("a.csv", encoding="utf-8") as stream:
        assert float(next(csv.DictReader(stream))["travel_simulated_height_m"]) == approx(0.136 + RADIUS)
    assert "How high piston 1 stands." in Path("a.html").read_text(encoding="utf-8")


def test_it_shows_in_figures_and_the_workbench():
    result = ct.validate("single")
    assert ct.figure(result, "travel").axes[0].lines[0].get_ydata()[180] == approx(136 - 43.2)
    shown = payloads.outcome(result)
    assert (shown["tables"][-1]["header"][0], shown["plates"][-1]["caption"]) == (
        "piston 1 [mm]",
        "How high piston 1 stands.",
    )


def test_its_verdict_counts_everywhere(cli):
    long = ["--set", "rod.length=160 mm"]
    assert cli("validate", "single", *long, "--json").record["failed"] == ["height"]
    assert (cli("analyse", "single", *long).code, "Shorten the rod." in cli("analyse", "single", *long).out) == (
        1,
        True,
    )
    points = ct.sweep("single", {"rod.length": "140mm..170mm:31"}).points
    assert [point.result.ok for point in points] == [length < 200 - 43.2 for length in range(140, 171)]
