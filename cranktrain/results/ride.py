"""How the block rides on its mounts: the result of both calculations. Vectors are in the frame's axes, in SI."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from cranktrain import signals
from cranktrain.design import units
from cranktrain.design.mounting import DIRECTIONS
from cranktrain.design.train import Train
from cranktrain.results.channel import Channel, Chart, Line, Plate, Reading
from cranktrain.results.roster import Column, Roster
from cranktrain.results.side import SolverInfo, differences
from cranktrain.signals import Array, Phasors

_SECTION = "On its mounts"
FORCES = Plate("mount-forces", _SECTION, "The force on each mount, about its mean.", 3, True)
VELOCITIES = Plate("mount-velocities", _SECTION, "The block's velocity at each mount and named point.", 3, True)
FRAME = Plate("frame", _SECTION, "What reaches the frame through all mounts, by order, about the origin.", 3)
_MEND = "Soften the mounts, keep the orders away from the modes, or balance the engine further."
_FAINT = 0.01
"""Of one cylinder's inertia force: the shaking that this causes is the least that anything is measured against."""
_SHARE_OF_LARGEST = 0.25
"""A quiet mount or point is measured against this share of the liveliest mount."""
_SHIFT_OF_CURVES = 40
"""Speed ripple and tilt change a curve's shape by about their own size, and its peak and rms far less.

A curve's scale therefore grows by this many times their sum, which at a tolerance of 3 % allows for 1.2 times it.
"""


@dataclass(frozen=True, eq=False)
class Mode:
    """An undamped mode of the whole engine, with the crank locked."""

    frequency: float
    """In Hz."""
    shape: Array
    """The shift of the centre of mass and the rotation about it, for a modal mass of one."""
    shares: Array
    """Of its kinetic energy, in each of `DIRECTIONS`."""
    damping_ratio: float

    @property
    def direction(self) -> str:
        return DIRECTIONS[self.shares.argmax()]

    @property
    def purity(self) -> float:
        """Products of inertia can make a share exceed one by a little."""
        return min(float(self.shares.max()), 1.0)


def mode_roster(modes: Sequence[Mode]) -> Roster:
    columns = (
        Column("frequency", [m.frequency for m in modes], units.FREQUENCY, "frequency", 100, also_as="modes"),
        Column("direction", [m.direction for m in modes], heading="direction"),
        Column("purity", [m.purity for m in modes], units.SHARE, "purity", 10),
        Column("damping ratio", [m.damping_ratio for m in modes], units.SHARE, "damping", 10),
    )
    footnote = "Undamped, with the crank locked. Purity is the share of the kinetic energy in that direction."
    return Roster("modes", "mode", [str(number) for number in range(1, len(modes) + 1)], columns, footnote)


@dataclass(frozen=True, eq=False)
class RideFigures:
    """Means are over time. Peaks and rms values are lengths of vectors about those means.

    For many speeds, each array has one more axis in front.
    """

    mean_force: Array
    """(mount, xyz): what the block puts on the mount."""
    mean_travel: Array
    """(mount, xyz): from the unloaded mount."""
    force_peak: Array
    travel_peak: Array
    velocity_rms: Array
    """These three have a value for each mount."""
    point_velocity_rms: Array
    frame_force: Array
    frame_moment: Array
    """The peak length of each order up to 8, in steps of one over the turns of a period. About the origin."""

    def at(self, index: int) -> "RideFigures":
        """Those of one speed among many."""
        return RideFigures(*(getattr(self, field.name)[index] for field in fields(self)))


def longest(phasors: Phasors) -> Array:
    """The largest length of the real part of `phasors`·exp(i·t). The last axis is that of the vector."""
    return np.asarray(np.sqrt(((abs(phasors) ** 2).sum(axis=-1) + abs((phasors**2).sum(axis=-1))) / 2))


@dataclass(frozen=True, eq=False)
class Ride:
    """One steady period. Curves have a row for each degree that the crank has turned against the block."""

    train: Train
    figures: RideFigures
    force: Array
    travel: Array
    """(angle, mount, xyz), with their means."""
    velocity: Array
    """(angle, place, xyz): at the mounts, then at the named points."""
    pose: Array
    """(angle, 6): the shift of the block at `[block] centre`, and its rotation about x, y and z."""
    irregularity: float
    """Of the crank's speed. The analytic side has only an estimate."""
    solver: SolverInfo | None = None
    notes: tuple[str, ...] = ()
    settled: bool = True

    @property
    def angle(self) -> Array:
        return np.asarray(np.radians(np.arange(len(self.force), dtype=float)))

    @property
    def tilt(self) -> float:
        """The largest rotation of the block, from where it stands on unloaded mounts."""
        return float(np.linalg.norm(self.pose[:, 3:], axis=1).max())

    @cached_property
    def dynamic_force(self) -> Array:
        return np.asarray(self.force - self.figures.mean_force)

    @cached_property
    def _least(self) -> tuple[float, float, float]:
        """A faint travel, velocity and force."""
        train = self.train
        assert train.design.block
        travel = _FAINT * train.typical_mass * train.crank_radius / train.design.block.mass
        rate = max(
            math.hypot(max(m.stiffness or [0]), train.speed * max(m.damping or [0])) for m in train.design.mounts
        )
        held = min(travel, _FAINT * train.inertia_force / rate)
        return held, travel * train.speed, held * rate

    def scales(self) -> tuple[Array, Array]:
        """What a difference is measured against: in each mount's dynamic force, and in each place's velocity."""
        _, least_velocity, least_force = self._least
        forces, velocities = (np.linalg.norm(each, axis=2).max(axis=0) for each in (self.dynamic_force, self.velocity))
        return (
            np.maximum(forces, max(_SHARE_OF_LARGEST * forces.max(), least_force)),
            np.maximum(velocities, max(_SHARE_OF_LARGEST * velocities[: len(forces)].max(), least_velocity)),
        )

    @cached_property
    def channels(self) -> tuple[Channel, ...]:
        return (*self._mount_channels(), *self._frame_channels())

    def _mount_channels(self) -> Iterator[Channel]:
        def lines(plate: Plate, title: str) -> tuple[Line, ...]:
            return tuple(Line(Chart(plate, title), axis, component=index) for index, axis in enumerate("xyz"))

        forces, velocities = (each.tolist() for each in self.scales())
        wider = 1 + _SHIFT_OF_CURVES * (self.irregularity + self.tilt)
        mounts = [f"mount {number}" for number in range(1, len(forces) + 1)]
        for name, samples, scale in zip(mounts, self.dynamic_force.swapaxes(0, 1), forces, strict=True):
            yield Channel(f"{name} dynamic force", samples, units.FORCE, wider * scale, scale, lines(FORCES, name))
        points = [(f"point {n}", f"{n}: {p.name[:24]}") for n, p in enumerate(self.train.design.points, 1)]
        places = [(name, name) for name in mounts] + points
        for (name, title), samples, scale in zip(places, self.velocity.swapaxes(0, 1), velocities, strict=True):
            yield Channel(f"{name} velocity", samples, units.VELOCITY, wider * scale, scale, lines(VELOCITIES, title))
        for what, curves, kind in (("force", self.force, units.FORCE), ("travel", self.travel, units.LENGTH)):
            scale = float(np.linalg.norm(curves, axis=2).max())
            for name, samples in zip(mounts, curves.swapaxes(0, 1), strict=True):
                yield Channel(f"{name} {what}", samples, kind, wider * scale, scale)

    @cached_property
    def _typical_frame(self) -> tuple[float, float]:
        force = float(self.scales()[0].max())
        return force, force * float(np.linalg.norm(self.train.mount_points, axis=1).max())

    def _frame_channels(self) -> Iterator[Channel]:
        """These are sums of the mounts' forces, so they need no comparison of their own."""
        sums = self.force.sum(axis=1), np.cross(self.train.mount_points, self.force).sum(axis=1)
        for letter, kind, curves, typical in zip(
            "FM", (units.FORCE, units.MOMENT), sums, self._typical_frame, strict=True
        ):
            for axis, samples in zip("xyz", curves.T, strict=True):
                line = Line(Chart(FRAME, f"{letter}{axis}", "orders"))
                yield Channel(f"frame {letter}{axis}", samples, kind, None, typical, (line,))

    @property
    def readings(self) -> tuple[Reading, ...]:
        """A run that has not settled has none, so no limit fails on it."""
        peak, trace = float(self.figures.force_peak.max()), 1e-7 * self._least[2]
        return (Reading("mount", peak, units.FORCE, trace=trace, mend=_MEND),) * self.settled

    @cached_property
    def rosters(self) -> tuple[Roster, ...]:
        found, points = self.figures, self.train.design.points
        force, travel, velocity = 10 * self._typical_frame[0], 0.01, 1.0
        mounts = Roster(
            "mounts",
            "mount",
            [str(number) for number in range(1, len(found.force_peak) + 1)],
            (
                Column("position", [z for *_, z in self.train.mount_points], units.LENGTH),
                Column("force mean", found.mean_force.tolist(), units.FORCE, "mean force", force),
                Column("force peak", found.force_peak.tolist(), units.FORCE, "peak force", force),
                Column("travel mean", found.mean_travel.tolist(), units.LENGTH, "mean travel", travel),
                Column("travel peak", found.travel_peak.tolist(), units.LENGTH, "peak travel", travel),
                Column("velocity rms", found.velocity_rms.tolist(), units.VELOCITY, "rms", velocity),
            ),
            "Means hold the weight and the torque's reaction. Peaks and the rms velocity are about the mean.",
        )
        names = [point.name for point in points]
        at_points = Column("velocity rms", found.point_velocity_rms.tolist(), units.VELOCITY, "rms velocity", velocity)
        return mounts, Roster("points", "point", names, (Column("name", names), at_points)), self._frame_roster()

    def _frame_roster(self) -> Roster:
        found, (force, moment) = self.figures, self._typical_frame
        orders = (np.arange(1, len(found.frame_force) + 1) / self.train.turns).tolist()
        strength = np.maximum(found.frame_force / force, found.frame_moment / moment)
        shown = [index for index in np.argsort(-strength)[:4] if strength[index] > 1e-3]
        columns = (
            Column("order", orders),
            Column("force", found.frame_force.tolist(), units.FORCE, "force", 10 * force),
            Column("moment", found.frame_moment.tolist(), units.MOMENT, "moment", 10 * moment),
        )
        labels = [f"order {order:g}" * (index in shown) for index, order in enumerate(orders)]
        return Roster("frame_orders", "into the frame", labels, columns)


def largest_gap(first: Ride, second: Ride) -> tuple[float, str]:
    """The largest scaled difference in any figure of a mount or point, or in any curve, and its name."""
    one, other = first.figures, second.figures
    gaps = [(size, channel.name) for channel, size in differences(first, second)]
    travel, velocity, force = first._least
    for name, key, least in (
        ("the peak force on mount", "force_peak", force),
        ("the peak travel of mount", "travel_peak", travel),
        ("the rms velocity at mount", "velocity_rms", velocity),
        ("the rms velocity at point", "point_velocity_rms", max(velocity, _SHARE_OF_LARGEST * one.velocity_rms.max())),
        ("the mean force on mount", "mean_force", np.linalg.norm(first.force, axis=2).max()),
        ("the mean travel of mount", "mean_travel", np.linalg.norm(first.travel, axis=2).max()),
    ):
        own = getattr(one, key)
        sizes, off = (np.linalg.norm(v, axis=1) if v.ndim > 1 else abs(v) for v in (own, getattr(other, key) - own))
        shares = off / np.maximum(sizes, max(least, _SHARE_OF_LARGEST * sizes.max(initial=0)))
        gaps += [(share, f"{name} {n}") for n, share in enumerate(np.nan_to_num(shares, nan=np.inf).tolist(), 1)]
    return max(gaps)


def peak_lengths(curves: Array) -> Array:
    """The largest length of each vector. The first axis is time, and the last that of the vector."""
    return signals.peak_of_squares(np.einsum("...i,...i->...", curves, curves))
