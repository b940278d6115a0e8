"""How the crank train twists: the result of both calculations, in SI."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cranktrain import signals
from cranktrain.design import units
from cranktrain.design.chain import Chain
from cranktrain.design.train import Train
from cranktrain.results.channel import Channel, Chart, Line, Listing, Plate, Reading
from cranktrain.results.roster import Column, Roster
from cranktrain.results.side import SAMPLES_PER_TURN, SolverInfo
from cranktrain.signals import Array

HIGHEST_LISTED = 24
"""The highest order in a list of orders or of critical speeds."""
_CAPTION = (
    "The torque in each shaft, and the twist of the nose against the flywheel. With a loss factor, the differences "
    "include what the simulation's dashpots change."
)
TORQUES = Plate("torsion", "Torsion", _CAPTION, 3, True)
_LISTING = Listing("torsion")
_MEND = "`cranktrain damper` proposes a damper. A stiffer crank or another order of the cylinders may also help."
_SHARE_OF_LARGEST = 0.1
"""A quiet shaft is measured against this share of the liveliest."""
_FAINT = 1e-3
"""Of one cylinder's inertia torque: the least that anything is measured against."""
_ROWS = 6
"""Of a long list, a table shows this many."""


@dataclass(frozen=True, eq=False)
class TorsionalMode:
    """Undamped, with the sliders' mean inertia. A rubber damper's ring takes part, and a viscous one's does not."""

    frequency: float
    """In Hz."""
    shape: Array
    """The angle of each station. The largest is 1, and a viscous ring has 0."""
    damping_ratio: float
    strained: str
    """The spring that holds most of its energy."""


@dataclass(frozen=True)
class Critical:
    """A speed at which an order meets a mode."""

    speed: float
    order: float
    mode: int
    """Counted from 1."""
    vector_sum: float
    """Of the mode's shape at the cylinders, each turned by `order` times its firing angle."""
    excitation: float
    """That sum over its largest possible value. It is 1 where all cylinders push the mode together."""
    torque: float | None
    """Of this order, in the shaft where it is highest. None without damping, or beyond the speeds of `[[gas]]`."""


def mode_roster(modes: Sequence[TorsionalMode], chain: Chain) -> Roster:
    first = chain.nose * (not chain.springs[0].stiffness)
    columns = (
        Column("frequency", [m.frequency for m in modes], units.FREQUENCY, "frequency", 1000, also_as="modes"),
        Column("damping ratio", [m.damping_ratio for m in modes], units.SHARE, "damping", 1),
        Column("strained", [m.strained for m in modes], heading="most strained"),
        Column("shape", [m.shape.tolist() for m in modes]),
    )
    labels = [str(number) * (number <= _ROWS // 2) for number in range(1, len(modes) + 1)]
    shape = ", ".join(f"{round(value, 2) + 0.0:g}" for value in modes[0].shape[first:])
    footnote = f"Mode 1, from {chain.stations[first].name} to {chain.stations[-1].name}: {shape}."
    return Roster("modes", "torsional mode", labels, columns, footnote)


def station_roster(chain: Chain, inertias: Array) -> Roster:
    columns = Column("name", [s.name for s in chain.stations]), Column("inertia", inertias.tolist(), units.INERTIA)
    return Roster("stations", "station", [""] * len(inertias), columns)


def critical_roster(found: Sequence[Critical]) -> Roster:
    strongest = sorted(found, key=lambda each: (-(each.torque or 0), -each.vector_sum / each.order**2))[:_ROWS]
    typical = 10 * max((each.torque or 0 for each in found), default=0)
    columns = (
        Column("speed", [each.speed for each in found], units.SPEED),
        Column("order", [each.order for each in found], heading="order"),
        Column("mode", [each.mode for each in found], heading="mode"),
        Column("vector sum", [each.vector_sum for each in found], units.NUMBER, "vector sum", 100),
        Column("excitation", [each.excitation for each in found], units.SHARE, "excitation", 100),
        Column("torque", [each.torque for each in found], units.MOMENT, "torque", typical),
    )
    labels = [f"{each.speed / units.SPEED.factor:.0f} rpm" * (each in strongest) for each in found]
    footnote = (
        f"The strongest of {len(found)} within speed_range. " * (len(found) > _ROWS)
        + "At an excitation of 100 % all cylinders push the mode together. The torque is that order's alone."
    )
    return Roster("critical_speeds", "critical speed", labels, columns, footnote)


@dataclass(frozen=True, eq=False)
class Twist:
    """One steady period in even steps of time. A crank at the mean speed turns one degree in each.

    Time counts from when the flywheel, without its ripple, passes θ = 0.
    """

    train: Train
    chain: Chain
    lead: Array
    """(angle, station): how far each is ahead of that steady crank."""
    torque: Array
    """(angle, shaft): what the front passes to the rear, with its mean."""
    solver: SolverInfo | None = None
    notes: tuple[str, ...] = ()

    @property
    def angle(self) -> Array:
        return np.asarray(np.radians(np.arange(len(self.lead), dtype=float)))

    @property
    def nose_twist(self) -> Array:
        return np.asarray(self.lead[:, self.chain.nose] - self.lead[:, self.chain.flywheel])

    @cached_property
    def vibratory_torques(self) -> Array:
        """Half the range of each shaft's torque."""
        return signals.swing(self.torque) / 2

    @property
    def vibratory_torque(self) -> float:
        return float(self.vibratory_torques.max())

    @property
    def heat(self) -> float:
        """The mean power that the damper takes."""
        slip = signals.derivative(
            self.lead[:, :1] - self.lead[:, 1:2], 2 * math.pi * self.train.turns / self.train.speed
        )
        return self.chain.nose * self.chain.springs[0].damping * float((slip**2).mean())

    @cached_property
    def scales(self) -> tuple[Array, float]:
        """What a difference is measured against: in each shaft's torque, and in the nose's twist."""
        least = max(_SHARE_OF_LARGEST * self.vibratory_torque, _FAINT * self.train.inertia_force * self.train.stroke)
        stiffest = max(shaft.stiffness for shaft in self.chain.shafts)
        return np.maximum(self.vibratory_torques, least), max(float(np.ptp(self.nose_twist)) / 2, least / stiffest)

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        torques, twist = self.scales
        shafts = (
            Channel(f"shaft {number} torque", samples, units.MOMENT, scale, scale, (Line(Chart(TORQUES, name)),))
            for number, (name, samples, scale) in enumerate(
                zip(self.chain.shaft_names, self.torque.T, torques.tolist(), strict=True), 1
            )
        )
        lines = (Line(Chart(TORQUES, "twist at the nose")),)
        return (*shafts, Channel("nose twist", self.nose_twist, units.ANGLE, twist, twist, lines))

    @cached_property
    def stresses(self) -> dict[str, list[float | None]]:
        """The nominal shear stress of each shaft's vibratory torque, in a journal and in a pin."""
        return {
            part: [
                torque / modulus if (modulus := getattr(shaft, f"{part}_modulus")) else None
                for shaft, torque in zip(self.chain.shafts, self.vibratory_torques.tolist(), strict=True)
            ]
            for part in ("journal", "pin")
        }

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        trace = 1e-7 * self.train.inertia_force * self.train.stroke
        stress = max((each for part in self.stresses.values() for each in part if each is not None), default=None)
        return (
            Reading("vibratory_torque", self.vibratory_torque, units.MOMENT, trace=trace, mend=_MEND),
            Reading("vibratory nose twist", float(signals.swing(self.nose_twist)) / 2, units.ANGLE, _LISTING),
            *([] if stress is None else [Reading("shear stress", stress, units.STRESS, _LISTING)]),
            *[Reading("damper heat", self.heat, units.HEAT, _LISTING)] * self.chain.nose,
        )

    @cached_property
    def rosters(self) -> tuple[Roster, ...]:
        names, typical = self.chain.shaft_names, 10 * float(self.scales[0].max())
        stresses = (
            Column(f"{part} stress", values, units.STRESS, part, 1e9)
            for part, values in self.stresses.items()
            if values.count(None) < len(values)
        )
        columns = (
            Column("name", names),
            Column(
                "stiffness", [shaft.stiffness for shaft in self.chain.shafts], units.TORSIONAL_STIFFNESS, "stiffness"
            ),
            Column("mean torque", self.torque.mean(axis=0).tolist(), units.MOMENT, "mean", typical),
            Column("vibratory torque", self.vibratory_torques.tolist(), units.MOMENT, "vibratory", typical),
            *stresses,
        )
        footnote = "Vibratory figures are half the range, of all orders summed with their phases."
        return Roster("shafts", "shaft", names, columns, footnote), self._order_roster(typical)

    def _order_roster(self, typical: float) -> Roster:
        count = HIGHEST_LISTED * len(self.lead) // SAMPLES_PER_TURN
        orders = (np.arange(1, count + 1) * HIGHEST_LISTED / count).tolist()
        torques, twists = (2 * np.abs(signals.harmonics(e)[1 : count + 1]) for e in (self.torque, self.nose_twist))
        highest = torques.max(axis=1)
        shown = [index for index in np.argsort(-highest)[: _ROWS - 2] if highest[index] > 1e-4 * typical]
        columns = (
            Column("order", orders),
            Column("torques", torques.tolist(), units.MOMENT),
            Column("highest torque", highest.tolist(), units.MOMENT, "highest torque", typical),
            Column("nose twist", twists.tolist(), units.ANGLE, "nose twist", 100 * self.scales[1]),
        )
        return Roster(
            "orders", "torsion by order", [f"order {o:g}" * (i in shown) for i, o in enumerate(orders)], columns
        )


@dataclass(frozen=True, eq=False)
class NoCycle:
    """A crank train for which no steady cycle was found, and which so has no curves."""

    turns: int
    channels: tuple[Channel, ...] = ()
    readings: tuple[Reading, ...] = ()
    solver: SolverInfo | None = None
    notes: tuple[str, ...] = ()

    @property
    def angle(self) -> Array:
        return np.asarray(np.radians(np.arange(SAMPLES_PER_TURN * self.turns, dtype=float)))
