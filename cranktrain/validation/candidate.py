"""The few figures by which a study tells designs apart."""

from dataclasses import dataclass

from cranktrain.analytic.balancing import plan
from cranktrain.analytic.engine import intended
from cranktrain.design.design import Design
from cranktrain.loads import Peaks
from cranktrain.validation.verdicts import check_limits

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


def candidate(design: Design, name: str) -> Candidate:
    planned = plan(design)
    loads = planned.loads()
    return Candidate(
        name=name,
        peaks=loads.peaks,
        factor=planned.factor,
        shafts=len(planned.train.shafts),
        unbalance=sum(intended(item.weight, item.key) for item in planned.train.weights()),
        fired=loads.fired,
        gas_estimated=loads.gas_estimated,
        notes=loads.notes,
        mean_torque=loads.mean_torque,
        indicated_power=loads.indicated_power,
        energy_swing=loads.energy_swing,
        mount=max((mount.peak for mount in loads.mounts), default=None),
        ok=all(check.ok for check in check_limits(design.limits, planned.train, [loads])),
    )
