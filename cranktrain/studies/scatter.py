"""A seeded Monte Carlo study of what manufacturing scatter does to the loads."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.held_stiffness import with_stiffness_typed
from cranktrain.design.design import Design
from cranktrain.design.requests import Tolerances
from cranktrain.errors import CranktrainError, DesignError
from cranktrain.notebook import Tabular
from cranktrain.progress import Progress
from cranktrain.signals import Array
from cranktrain.studies.candidate import LIMITED, allowed_peaks, load_unit
from cranktrain.studies.deviations import KINDS, Deviations, sampled_design, with_readings
from cranktrain.studies.residual_scatter import ResidualScatter
from cranktrain.studies.running_scatter import RunningScatter
from cranktrain.studies.scatter_model import ScatterModel
from cranktrain.studies.workers import Workers
from cranktrain.validation.analyses import analyse_plan, partly_judged
from cranktrain.validation.validate import Validation, validate_design

MOST_SAMPLES = 10_000_000
PERCENTILES = (5, 50, 95, 99, 100)
_CHUNK = 250
"""Each chunk has a seed of its own, so that no result depends on who computes it."""
_CHUNKS_PER_JOB = 200
_WORST_ALONE = "This study does not judge the parts or clearance of its samples, but for the worst one."


@dataclass(frozen=True, eq=False)
class Scatter(Tabular):
    """Each dictionary is keyed by load: force, couple, roll and bearing, the `FIGURES` that apply, and unbalance.

    The last is the residual, where that has a limit.
    """

    design: Design
    tolerances: Tolerances
    seed: int
    nominal: dict[str, float]
    peaks: dict[str, Array]
    """One for each sample."""
    percentiles: dict[str, dict[int, float]]
    share_within_limits: float | None
    influence: dict[str, dict[str, float]]
    """For each tolerance by itself, the most important first: how far it raises the 95th percentile."""
    worst: Validation
    notes: tuple[str, ...]

    @property
    def ok(self) -> bool:
        """Whether every sample meets the limits, and the worst one passes `validate`."""
        return self.worst.ok and self.share_within_limits in (None, 1)


def scatter_study(design: Design, samples: int, seed: int, solver: str, workers: Workers) -> Scatter:
    if not 1 <= samples <= MOST_SAMPLES or seed < 0:
        raise CranktrainError(f"samples must be from 1 to {MOST_SAMPLES:,}, and seed 0 or more.")
    planned = plan(design)
    train = planned.train
    if not train.cylinders:
        raise DesignError("crank", "runs by itself, so nothing scatters. Give [piston] and [rod], and remove carries.")
    analysed = analyse_plan(design, planned)
    tolerances, notes = design.tolerances or Tolerances(), (*analysed.notes, *partly_judged(design), _WORST_ALONE)
    undecided = [f"limits.{key}" for finding in analysed.findings.values() for key in finding.undecided]
    if undecided:
        notes += (f"No sample counts as within the limits, since {' and '.join(undecided)} cannot pass.",)
    if not tolerances.states_bounds:
        tolerances = train.typical_tolerances.replace(distribution=tolerances.distribution)
        notes += ("The design states no [tolerances], so typical ones are used.",)
    if train.crank:
        notes += ("The drawn crank's own unbalance does not scatter.",)
    if design.value_at("limits.clearance") is not None:
        notes += ("limits.clearance is judged for the worst sample alone.",)
    if design.in_shop:
        notes += ("The crank's readings and corrections do not scatter, and its holes are judged only by `validate`.",)
    model, nominal_design = ScatterModel(train, tolerances), with_stiffness_typed(planned.design)
    if nominal_design is not planned.design:
        notes += ("Every sample has the stiffness that torsion.first_frequency gives the design itself.",)
    peaks = sample_peaks(model, seed, samples, workers)
    with Progress("Running each sample") as progress:
        running = RunningScatter(nominal_design, train, tolerances, workers)
        if running.names:
            peaks = np.hstack([peaks, _running_figures(running, model, seed, samples, progress)])
    residual = ResidualScatter(planned)
    if residual.names:
        left = [residual.figures(model.draw((seed, chunk), _CHUNK)) for chunk in range(math.ceil(samples / _CHUNK))]
        peaks = np.hstack([peaks, np.concatenate(left)[:samples]])
    names, stalls = (*LIMITED, *running.names, *residual.names), np.isnan(peaks).any(axis=1)
    if stalls.any():
        lacking = [
            name.replace("_", " ") for name, column in zip(names, peaks.T, strict=True) if np.isnan(column).any()
        ]
        what = "stalls" if "irregularity" in lacking else "has no steady cycle"
        notes += (f"The engine {what} in {stalls.sum():,} of the samples. Those have no {' or '.join(lacking)}.",)

    drawn = model.draw((seed, 0), 4 * _CHUNK)
    nominal = np.array(
        [getattr(analysed.analytic.peaks, name) for name in LIMITED] + running.nominal.tolist() + residual.nominal
    )
    units = np.array([load_unit(train, name) for name in LIMITED])
    limits = np.array([*allowed_peaks(train), *running.limits, *residual.limits])
    limited = bool(np.isfinite(limits).any())

    def severity(found: Array) -> Array:
        """The highest share of a limit or, without limits, the largest rise of the free force or couple."""
        shares = found / np.maximum(limits, 1e-100) if limited else (found - nominal)[..., :2] / units[:2]
        return np.asarray(np.where(np.isnan(found).any(axis=-1), np.inf, shares.max(axis=-1)))

    def figures(deviations: Deviations) -> Array:
        return np.hstack([model.peaks(deviations), running.estimated(deviations), residual.figures(deviations)])

    alone = {
        kind: np.percentile(figures({other: values * (other == kind) for other, values in drawn.items()}), 95, axis=0)
        for kind in KINDS
        if drawn[kind].any()
    }
    chunk, sample = divmod(int(severity(peaks).argmax()), _CHUNK)
    worst = sampled_design(nominal_design, model.draw((seed, chunk), _CHUNK), sample)
    if design.measured and residual.residual:
        worst = with_readings(worst, [plane.position for plane in residual.residual.planes])
    return Scatter(
        design=design,
        tolerances=tolerances,
        seed=seed,
        nominal=dict(zip(names, nominal.tolist(), strict=True)),
        peaks=dict(zip(names, peaks.T, strict=True)),
        percentiles={
            name: dict(zip(PERCENTILES, _percentiles(column), strict=True))
            for name, column in zip(names, peaks.T, strict=True)
        },
        share_within_limits=float((peaks <= limits).all(axis=1).mean()) * (not undecided) if limited else None,
        influence={
            kind: dict(zip(names, (alone[kind] - nominal).tolist(), strict=True))
            for kind in sorted(alone, key=lambda kind: -float(severity(alone[kind])))
        },
        worst=validate_design(worst, solver, lacking=planned.lacking, drawn_as=planned.train),
        notes=notes,
    )


def _percentiles(column: Array) -> list[float]:
    """Of the samples that do not stall."""
    known = column[~np.isnan(column)]
    return list(map(float, np.percentile(known, PERCENTILES))) if len(known) else [math.nan] * len(PERCENTILES)


def _running_figures(
    running: RunningScatter, model: ScatterModel, seed: int, samples: int, progress: Progress
) -> Array:
    found = []
    for first in range(0, samples, _CHUNK * _CHUNKS_PER_JOB):
        progress.say(f"{first:,} of {samples:,} done")
        count = min(samples - first, _CHUNK * _CHUNKS_PER_JOB)
        chunks = [model.draw((seed, start // _CHUNK), _CHUNK) for start in range(first, first + count, _CHUNK)]
        found.append(running.figures({kind: np.concatenate([each[kind] for each in chunks])[:count] for kind in KINDS}))
    return np.concatenate(found)


def sample_peaks(model: ScatterModel, seed: int, samples: int, workers: Workers) -> Array:
    chunks = range(math.ceil(samples / _CHUNK))
    return np.concatenate(workers.map(partial(_chunk_peaks, model, seed), chunks, _CHUNKS_PER_JOB))[:samples]


def _chunk_peaks(model: ScatterModel, seed: int, chunk: int) -> Array:
    return model.peaks(model.draw((seed, chunk), _CHUNK))
