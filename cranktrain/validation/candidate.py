"""The few figures by which a study tells designs apart."""

from dataclasses import dataclass

from cranktrain.analytic.balancing import plan
from cranktrain.analytic.engine import intended
from cranktrain.design.design import Design
from cranktrain.design.train import Train
from cranktrain.loads import Peaks
from cranktrain.validation.verdicts import check_limits, unjudged


@dataclass(frozen=True)
class Candidate:
    """`unbalance` is the sum of all weights' sizes, `mount` the highest peak on any; `ok` goes by the limits."""

    name: str
    shafts: int
    fired: bool
    gas_estimated: bool
    peaks: Peaks
    factor: float | None
    unbalance: float
    mean_torque: float
    indicated_power: float
    energy_swing: float
    mount: float | None
    ok: bool


def total_unbalance(train: Train) -> float:
    return sum(intended(item.weight, item.key) for item in train.weights())


def notes_on(design: Design) -> tuple[str, ...]:
    """What `analyse` would say of `design`, for which a table of candidates has no room."""
    return plan(design).loads().notes + unjudged(design.limits)


def candidate(design: Design, name: str) -> Candidate:
    planned = plan(design)
    loads = planned.loads()
    return Candidate(
        name=name,
        peaks=loads.peaks,
        factor=planned.factor,
        shafts=len(planned.train.shafts),
        unbalance=total_unbalance(planned.train),
        fired=loads.fired,
        gas_estimated=loads.gas_estimated,
        mean_torque=loads.mean_torque,
        indicated_power=loads.indicated_power,
        energy_swing=loads.energy_swing,
        mount=max((mount.peak for mount in loads.mounts), default=None),
        ok=all(check.ok for check in check_limits(design.limits, planned.train, [loads])),
    )
