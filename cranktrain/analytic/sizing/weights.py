"""Sections for all of a design's weights."""

import cmath
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.constant_speed import intended
from cranktrain.analytic.held_stiffness import with_stiffness_held
from cranktrain.analytic.inertia import weight_inertia
from cranktrain.analytic.sizing.limits import Task, lone_task, task_for
from cranktrain.analytic.sizing.search import FRONT_POINTS, Search, Sized, non_dominated
from cranktrain.design.design import Design, train_of
from cranktrain.design.parts import Weight
from cranktrain.design.quantities import in_mm, roughly
from cranktrain.design.requests import Sizing
from cranktrain.design.slips.densities import odd_densities
from cranktrain.design.train import Slider, Train
from cranktrain.design.units import INERTIA
from cranktrain.errors import DesignError

_FREE_WEB = "A weight's mass leaves out the web's disc, which grows with web_radius and has no unbalance."
_HELD_WEB = "The weights sit on the webs of [crank_sizes], so its web_radius holds within sizing.web_radius."


@dataclass(frozen=True)
class SizedWeight:
    """One distinct weight. `front` heeds every limit but outer radius and mass; `lightest` heeds those too."""

    keys: tuple[str, ...]
    unbalance: float
    max_outer_radius: float
    front: tuple[Sized, ...]
    lightest: Sized | None
    obstacle: str | None
    """Which limit binds and what value would do, if nothing is feasible."""


@dataclass(frozen=True)
class Sections:
    """`design` has the sections found. The balances compare the counterweights' resultants with those intended."""

    design: Design
    weights: tuple[SizedWeight, ...]
    force_balance: float | None = None
    couple_balance: float | None = None
    notes: tuple[str, ...] = ()

    @property
    def sized(self) -> bool:
        return all(weight.lightest for weight in self.weights)


def _big_end_reach(c: Slider) -> float:
    """How far from the crank's axis a rod's big end sweeps."""
    if c.link:
        return c.crank_radius + c.link.radius + (c.big_end_radius or 0.3 * c.link.radius)
    return c.crank_radius + (c.big_end_radius or 0.7 * c.crank_radius)


def size_weights(design: Design) -> Sections:
    if design.sizing and design.sizing.unbalance == 0:
        raise DesignError("sizing.unbalance", "must be above zero.")
    if design.sizing and design.sizing_only:
        lone = _size(lone_task(design.sizing), ("counterweights[1]",))
        blank = design.replace(counterweights=[Weight(position=0, angle=math.pi, unbalance=lone.unbalance)])
        found = adopt(blank, {lone.keys[0]: lone.lightest}) if lone.lightest else design
        is_free = len(set(design.sizing.web_range or ())) > 1
        return Sections(found, (lone,), notes=(*odd_densities(design), *[_FREE_WEB] * is_free))

    planned = plan(design)
    train = planned.train
    items = [item for item in train.weights() if not item.weight.mesh and intended(item.weight, item.key) > 0]
    if not items and design.crank:
        raise DesignError("crank", "is drawn whole, so it has no weight to size. Ask for shafts, or remove [crank].")
    if not items:
        raise DesignError("balance", "gives no weight to size. Add [balance], or list weights by their unbalance.")
    if not train.cylinders and any(item.shaft is None for item in items):
        raise DesignError(
            "piston",
            "is missing or left off, so nothing bounds a weight's size. Give the whole engine, without carries.",
        )
    weights: list[SizedWeight] = []
    reach = max(
        (_big_end_reach(c) for c in train.cylinders),
        default=train.crank_radius,
    )
    if train.crank:
        reach = max([reach, *(float(abs(ring).max()) for web in train.crank.drawing.webs for ring in web.outlines)])
    for on_crank in (True, False):
        tasks: dict[Task, list[str]] = {}
        for item in items:
            if (item.shaft is None) == on_crank:
                unbalance = float(f"{intended(item.weight, item.key):.10g}")
                tasks.setdefault(task_for(design, train, item, unbalance, reach), []).append(item.key)
        weights += [_size(task, tuple(keys)) for task, keys in tasks.items()]
        reach = max([reach, *(weight.lightest.outer_radius for weight in weights if weight.lightest)])

    notes = (*planned.notes, *_assumptions(design, train), *planned.warnings)
    if not all(weight.lightest for weight in weights):
        return Sections(planned.design, tuple(weights), notes=notes)
    chosen = {key: weight.lightest for weight in weights for key in weight.keys if weight.lightest}
    sized = adopt(planned.design, chosen)
    meant = {item.key: intended(item.weight, item.key) for item in items}
    force, couple = _balances(sized, meant)
    return Sections(sized, tuple(weights), force, couple, (*notes, *_added_inertia(train, train_of(sized))))


def _assumptions(design: Design, train: Train) -> Iterator[str]:
    """The defaults and overrides that decide a counterweight's shape."""
    sizing = design.sizing or Sizing()
    if train.counterweights and not sizing.max_outer_radius and all(c.skirt_length is None for c in train.cylinders):
        yield "The outer radius is a guess. Give piston.skirt_length or sizing.max_outer_radius before making these."
    if sizing.web_range and len(set(sizing.web_range)) > 1 and train.counterweights:
        yield _HELD_WEB if train.plain_crank else _FREE_WEB
    if sizing.unbalance and any(abs((w.unbalance or 0) / sizing.unbalance - 1) > 1e-3 for w in train.counterweights):
        yield "sizing.unbalance replaces each counterweight's own unbalance, which changes the engine's balance."


def _added_inertia(before: Train, after: Train) -> Iterator[str]:
    """A typed inertia may hold the weights that had no drawing, which would now count twice."""
    design = before.design
    if not design.flywheel:
        return
    added = {"throw": 0.0, "shaft": 0.0}
    for was, now in zip(before.weights(), after.weights(), strict=True):
        owners = design.throws if was.shaft is None else [design.shafts[was.shaft]]
        if any(each.inertia for each in owners) and not (was.weight.section or was.weight.mesh):
            added["throw" if was.shaft is None else "shaft"] += weight_inertia(now)
    for owner, inertia in added.items():
        if inertia:
            yield (
                f"The new sections add {roughly(inertia, INERTIA, 4)} in all to the {owner}s' typed "
                "inertia. If that held their weights already, these count twice: take them out, and run this again."
            )


def adopt(design: Design, chosen: Mapping[str, Sized]) -> Design:
    """`design` with these sections and the unbalance that each achieves, by the weights' keys.

    The crank keeps the stiffness of a measured frequency. A weight without a drawing counts as measured in its new one.
    """
    sized = _with_sections(design, chosen)
    if not design.value_at("torsion.first_frequency"):
        return sized
    undrawn = {key: each for key, each in chosen.items() if not design.value_at(f"{key}.section")}
    return with_stiffness_held(_with_sections(design, undrawn), sized)


def _with_sections(design: Design, chosen: Mapping[str, Sized]) -> Design:
    changes: dict[str, object] = {}
    for key, sized in chosen.items():
        changes |= {f"{key}.section": sized.section, f"{key}.unbalance": sized.unbalance}
    # Kept, a share of 90 % would be taken of the achieved unbalance again at the next run.
    if design.sizing and design.sizing.unbalance is None:
        changes["sizing.balance"] = None
    if design.sizing and design.sizing.shafts:
        changes["sizing.shafts.balance"] = None
    return design.replace(changes)


def _balances(design: Design, meant: Mapping[str, float]) -> list[float | None]:
    """Achieved over intended Σu and Σz·u of the counterweights; None where the intended ones cancel."""
    train = train_of(design)
    crank = [item for item in train.weights() if item.shaft is None]
    achieved = np.array([cmath.rect(intended(item.weight, item.key), item.weight.angle) for item in crank])
    wanted = np.array(
        [cmath.rect(meant.get(item.key, abs(u)), item.weight.angle) for item, u in zip(crank, achieved, strict=True)]
    )
    levers = np.ones(len(crank)), np.array([item.weight.position for item in crank]) / train.pitch
    return [
        float((achieved @ lever / (wanted @ lever)).real) if abs(wanted @ lever) > 1e-6 * abs(wanted).sum() else None
        for lever in levers
    ]


def _size(task: Task, keys: tuple[str, ...]) -> SizedWeight:
    return SizedWeight(keys, task.problem.unbalance, task.outer_radius, *_solve(task))


@lru_cache(maxsize=32)
def _solve(task: Task) -> tuple[tuple[Sized, ...], Sized | None, str | None]:
    search = Search(task.problem)
    smallest = search.smallest()
    if smallest is None:
        return (), None, _out_of_reach(task, search)
    start = smallest.outer_radius
    end = (search.lightest(1.4 * max(start, task.outer_radius), [smallest]) or smallest).outer_radius
    # Mass falls most steeply near the smallest radius, so the points lie closer there.
    front = search.front(smallest, (start + (end - start) * np.linspace(0, 1, FRONT_POINTS)[1:] ** 1.5).tolist())
    if start > task.outer_radius:
        return tuple(front), None, _too_small(task, search, start)
    within = sum(sized.outer_radius <= task.outer_radius for sized in front)
    best = search.lightest(task.outer_radius, [smallest, *front[max(within - 1, 0) : within + 1]], starts=8) or smallest
    front = non_dominated([*front, best])
    if best.mass > task.max_mass:
        need = _up(best.mass * 1e3)
        return (
            tuple(front),
            None,
            f"{task.table}.max_mass is {task.max_mass * 1e3:g} g, but nothing lighter than {need} g fits.",
        )
    return tuple(front), best, None


def _too_small(task: Task, search: Search, needed: float) -> str:
    radius = f"{in_mm(task.outer_radius)} ({task.reason})"
    cause = f"The outer radius of {radius} is too small: {_up(needed * 1e3)} mm would do."
    most = (
        search.extreme_balance(1, task.outer_radius)
        if task.outer_radius > task.problem.range_of("web_radius")[0]
        else 0
    )
    if not 1e-3 < most < task.problem.balance[0]:
        return cause
    return f"{cause} So would {_thicker(task, most)}."


def _out_of_reach(task: Task, search: Search) -> str:
    low, high = task.problem.balance
    most = search.extreme_balance(1, math.inf)
    if most < 1e-3:
        return (
            f"The ranges in [{task.table}] leave next to nothing outside the web's disc. Raise radius, height or arc."
        )
    if most < low:
        within = search.extreme_balance(1, task.outer_radius)
        reached, also = (within, "") if within > 1e-3 else (most, "a larger outer radius, and ")
        return (
            f"The limits in [{task.table}] reach only {reached:.1%} of the unbalance. "
            f"It would take {also}{_thicker(task, reached)}."
        )
    least = search.extreme_balance(-1, math.inf)
    thinner = task.problem.range_of("thickness")[0] * high / max(least, high)
    return (
        f"The smallest section within [{task.table}] has {least:.1%} of the unbalance. "
        f"It would take {task.table}.thickness down to {math.floor(thinner * 1e5) / 100} mm."
    )


def _thicker(task: Task, reached: float) -> str:
    thickness = task.problem.range_of("thickness")[1] * task.problem.balance[0] / reached
    share = math.floor(reached * 1e3) / 10
    return f"{task.table}.thickness up to {_up(thickness * 1e3)} mm, or {task.table}.balance down to {share} %"


def _up(value: float) -> str:
    return f"{math.ceil(value * 100 + 1e-4) / 100:g}"
