"""Each analysis in closed form over many speeds at once. An analysis joins `vibration` with an entry in `SCANS`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cranktrain import signals
from cranktrain.analytic.constant_speed import analyse_train
from cranktrain.analytic.free_running import EnergyBalance, energy_balance
from cranktrain.analytic.on_mounts import MountedEngine
from cranktrain.analytic.torsion import TwistingCrank
from cranktrain.analytic.worst_twist import worst
from cranktrain.design import units
from cranktrain.design.gas.pressure import gas_speeds
from cranktrain.design.requests import Limits
from cranktrain.design.train import Train
from cranktrain.results.side import SAMPLES_PER_TURN
from cranktrain.signals import Array

_WORTH_NAMING = 0.1
"""Of the strongest critical speed's torque."""
_MOST_NAMED = 6


@dataclass(frozen=True)
class Quantity:
    """One curve against speed. Those of one `chart` share a panel."""

    name: str
    kind: units.Kind
    chart: str
    label: str = ""
    bounded_by: str | None = None
    """The key of `[limits]` for it. The speed at which these curves are highest is the worst."""


@dataclass(frozen=True)
class Natural:
    """A natural frequency in Hz at one speed, with words for its mode."""

    frequency: float
    shape: str
    damped: float
    """Near this frequency a lightly damped mode peaks."""


@dataclass(frozen=True)
class Scan:
    quantities: Sequence[Quantity]
    values: Callable[[Array], Array]
    """From speeds to (speed, quantity). NaN stands for a stall."""
    modes: Callable[[float], Sequence[Natural]] = lambda speed: ()
    """By rising frequency."""
    most_speeds: int | None = None
    """For curves that are costly, and have no resonance."""
    simulated: bool = True
    orders: Sequence[float] | None = None
    """Those worth naming, where they are not the ones that shake the block."""
    suspects: Sequence[float] = ()
    """With `orders`: every speed near which a curve could have a peak."""
    worst: Callable[[], float] | None = None
    """Finds the worst speed, where the curves are too rough for a verdict."""
    notes: tuple[str, ...] = ()


def _constant_speed(train: Train) -> Scan | None:
    """Only the loads that have a limit. One that cancels is zero, since its rounding has summits without end."""
    limits = train.design.limits
    stated = [name for name in Limits.model_fields if getattr(limits, name, None) is not None]
    limited = [each for each in analyse_train(train).readings if each.name in stated] if stated else []

    def values(speeds: Array) -> Array:
        sides = (analyse_train(replace(train, speed=speed)) for speed in speeds.tolist())
        found = ({each.name: each.value * (each.value > each.trace) for each in side.readings} for side in sides)
        return np.array([[row[each.name] for each in limited] for row in found])

    quantities = [Quantity(f"peak {r.name}", r.kind, f"peak {r.name}", bounded_by=r.name) for r in limited]
    return Scan(quantities, values, most_speeds=17, simulated=False) if limited else None


def _free_running(train: Train) -> Scan:
    assert train.design.flywheel
    flywheel, known = train.design.flywheel.inertia, gas_speeds(train) or [train.speed]
    found: dict[int, EnergyBalance] = {}

    def at_known(index: int) -> EnergyBalance:
        if index not in found:
            whole = energy_balance(replace(train, speed=known[index]))
            # The speed is the integral of the torque, and so smooth enough for fewer samples.
            stride = len(whole.work) // (SAMPLES_PER_TURN * train.turns) if train.gas else 1
            found[index] = EnergyBalance(*(curve[:: min(stride, 5)].copy() for curve in vars(whole).values()))
        return found[index]

    def ripple(speed: float) -> Array:
        # The pressure, and so its work, runs in a straight line from one known speed to the next.
        share, whole = math.modf(np.interp(speed, known, np.arange(len(known))))
        balance = at_known(int(whole))
        if share:
            balance = replace(balance, work=(1 - share) * balance.work + share * at_known(int(whole) + 1).work)
        speeds = balance.speeds(flywheel, speed)
        return balance.work * np.nan if speeds is None else speeds / speed

    def values(speeds: Array) -> Array:
        return signals.swing(np.column_stack([ripple(speed) for speed in speeds.tolist()]))[:, None]

    quantity = Quantity("irregularity", units.SHARE, "irregularity", bounded_by="irregularity")
    return Scan([quantity], values)


def _on_mounts(train: Train) -> Scan:
    engine, design = MountedEngine(train), train.design
    mounts = [f"mount {number}" for number in range(1, len(design.mounts) + 1)]
    quantities = [
        *(Quantity(f"{m} force peak", units.FORCE, "dynamic mount force", m, "mount") for m in mounts),
        *(Quantity(f"{m} travel peak", units.LENGTH, "dynamic mount travel", m) for m in mounts),
        *(Quantity(f"{m} velocity rms", units.VELOCITY, "rms velocity at mounts", m) for m in mounts),
        *(
            Quantity(f"point {number} velocity rms", units.VELOCITY, "rms velocity at points", point.name)
            for number, point in enumerate(design.points, 1)
        ),
    ]

    def values(speeds: Array) -> Array:
        found = engine.figures(speeds)
        return np.hstack([found.force_peak, found.travel_peak, found.velocity_rms, found.point_velocity_rms])

    return Scan(quantities, values, lambda speed: [Natural(*mode) for mode in engine.running_modes(speed)])


def _torsion(train: Train) -> Scan:
    crank, ends = TwistingCrank(train), train.design.speed_range
    assert ends
    crank.check_damped(*ends)
    chain, criticals = crank.chain, crank.criticals(*ends)
    quantities = [
        *(
            Quantity(f"shaft {number} vibratory torque", units.MOMENT, "vibratory torque", name, "vibratory_torque")
            for number, name in enumerate(chain.shaft_names, 1)
        ),
        Quantity("vibratory nose twist", units.ANGLE, "twist at the nose"),
        *[Quantity("damper heat", units.HEAT, "damper heat")] * chain.nose,
    ]

    def values(speeds: Array) -> Array:
        found = crank.figures(speeds)
        return np.column_stack([found.torque, found.nose_twist, *[found.heat] * chain.nose])

    every = [Natural(mode.frequency, f"twisting {mode.strained}", mode.frequency) for mode in crank.linear.modes]
    strongest = max((each.torque or 0 for each in criticals), default=0)
    named = [each for each in criticals if (each.torque or 0) > _WORTH_NAMING * strongest]
    named = sorted(named, key=lambda each: -(each.torque or 0))[:_MOST_NAMED]
    modes = every[: max((each.mode for each in named), default=1)]
    firing = len(train.cylinders) / train.turns
    orders = {each.order for each in named} | {firing}
    note = (
        "The torsional curves are those of the linear model. The worst speed and its verdict also have the sliders' "
        "varying inertia, so they differ a little."
    )
    return Scan(
        quantities,
        values,
        lambda speed: modes,
        orders=sorted(orders),
        suspects=crank.suspects(*ends).tolist(),
        worst=lambda: worst(crank, *ends, train.design.value_at("limits.vibratory_torque"))[0],
        notes=(note,),
    )


SCANS: dict[str, Callable[[Train], Scan | None]] = {
    "constant_speed": _constant_speed,
    "free_running": _free_running,
    "on_mounts": _on_mounts,
    "torsion": _torsion,
}
