"""The few figures by which a study tells designs apart."""

import math
from dataclasses import dataclass

from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.constant_speed import intended
from cranktrain.design import units
from cranktrain.design.design import Design, train_of
from cranktrain.design.drawn_wheels import limits_in_doubt
from cranktrain.design.train import Train
from cranktrain.results.free_running import Stalled
from cranktrain.results.load_channels import ROUNDING
from cranktrain.results.loads import Peaks
from cranktrain.validation.analyses import ANALYSES, RESIDUAL_LIMITS, Analysis, analyse_plan

LIMITED = ("force", "couple", "roll", "bearing")
"""The peaks that studies rank by."""
RUNNING = {"irregularity": units.SHARE, "mount_dynamic": units.FORCE, "vibratory_torque": units.MOMENT}
"""The figures of a running engine, by their names in a `Candidate`."""
LOADS_ALONE = "This study judges the loads alone. It does not judge parts or clearance: `validate` does."


@dataclass(frozen=True)
class Candidate:
    """`unbalance` is the sum of all weights' sizes, `mount` the highest peak on any; `ok` goes by the limits."""

    name: str
    shafts: int
    fired: bool
    gas_estimated: bool
    notes: tuple[str, ...]
    peaks: Peaks
    factor: float | None
    unbalance: float
    mean_torque: float
    indicated_power: float
    energy_swing: float
    mount: float | None
    ok: bool
    irregularity: float | None = None
    mount_dynamic: float | None = None
    """These two are None where their analysis does not run, or the engine stalls."""
    stalls: bool = False
    vibratory_torque: float | None = None
    """The highest in any shaft. None without `[torsion]`, or without a steady cycle."""
    compressor: bool = False
    undecided: bool = False
    """Whether it is not `ok`, though nothing fails."""

    @property
    def fault(self) -> str:
        """Why it is not `ok`, as a table says it. Empty if it is."""
        return "" if self.ok else "stalls" if self.stalls else "undecided" if self.undecided else "over a limit"

    @property
    def drive_torque(self) -> float:
        return -self.mean_torque

    @property
    def absorbed_power(self) -> float:
        return -self.indicated_power


def load_unit(train: Train, name: str) -> float:
    """The natural size of one of `LIMITED` in this engine."""
    return train.inertia_force * (train.stroke if name in ("couple", "roll") else 1)


def allowed_peaks(train: Train) -> list[float]:
    """For each of `LIMITED`, the highest analytic peak that passes."""
    given = {name: getattr(train.design.limits, name, None) for name in LIMITED}
    return [
        math.inf if limit is None else max(limit, ROUNDING * load_unit(train, name)) for name, limit in given.items()
    ]


def has_other_verdicts(design: Design) -> bool:
    """Whether the peaks of `LIMITED` alone cannot tell if `design` is ok."""
    others = (limit for name, limit in design.limits or () if name not in (*LIMITED, "clearance"))
    return (
        any(limit is not None for limit in others)
        or bool(design.crank)
        or design.is_built
        or sum(each.applies(design) for each in ANALYSES) > 1
    )


def on_ideal_crank(design: Design) -> list[str]:
    """A note on the limit that is lost, where a study puts an ideal crank in place of a drawn or built one."""
    stated = [key for key in RESIDUAL_LIMITS if design.value_at(f"limits.{key}") is not None]
    stated += limits_in_doubt(train_of(design)) if design.crank else []
    return [f"This study therefore does not judge limits.{key}." for key in stated if design.crank or design.is_built]


def _reading(found: Analysis, analysis: str, name: str) -> float | None:
    readings = found.findings[analysis].analytic.readings if analysis in found.findings else ()
    return next((each.value for each in readings if each.name == name), None)


def candidate(design: Design, name: str) -> Candidate:
    planned = plan(design)
    found = analyse_plan(design, planned)
    loads = found.analytic
    return Candidate(
        name=name,
        peaks=loads.peaks,
        factor=planned.factor,
        shafts=len(planned.train.shafts),
        unbalance=sum(intended(item.weight, item.key) for item in planned.train.weights()),
        fired=loads.fired,
        compressor=loads.compressor,
        gas_estimated=loads.gas_estimated,
        notes=found.notes,
        mean_torque=loads.mean_torque,
        indicated_power=loads.indicated_power,
        energy_swing=loads.energy_swing,
        mount=max((mount.peak for mount in loads.mounts), default=None),
        ok=found.ok,
        undecided=found.exit_code == 2,
        irregularity=_reading(found, "free_running", "irregularity"),
        mount_dynamic=_reading(found, "on_mounts", "mount"),
        vibratory_torque=_reading(found, "torsion", "vibratory_torque"),
        stalls=any(isinstance(each.analytic, Stalled) for each in found.findings.values()),
    )
