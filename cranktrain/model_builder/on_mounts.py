"""The whole engine on its springs, under gravity, with its speed free."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from cranktrain.design.mounting import Mount
from cranktrain.design.train import Train
from cranktrain.errors import DesignError
from cranktrain.geometry.solids import Solid
from cranktrain.model_builder import mechanism as m
from cranktrain.model_builder.builder import build
from cranktrain.model_builder.engine import BLOCK
from cranktrain.model_builder.free_running import FreeEngine, free_engine
from cranktrain.model_builder.masses import Lump, attitude, joined, point, rotation
from cranktrain.signals import Array

FRAME = -2
"""The index of the fixed body that the mounts stand on."""
_GRAVITY = np.array([-9.80665, 0, 0])
_POSES = 6
"""The crank angles over which the moving parts are averaged."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SprungEngine(FreeEngine):
    """Its springs are the mounts. In the reference pose they are not strained."""

    running: Array
    """(body, 6): each one's velocity and angular velocity against the block, at θ = 0 and for 1 rad/s."""

    def placed(self, block: Array, speed: float) -> Self:
        """Starting at θ = 0 from that state of the block, with the crank turning against it at `speed`."""
        turn = attitude(block[m.ANGLES])
        arms = np.array([body.centre for body in self.bodies]) - self.bodies[BLOCK].centre
        states = np.tile(block, (len(arms), 1))
        states[:, m.SHIFT] += arms @ turn.T - arms
        states[:, m.VELOCITY] += np.cross(block[m.SPIN], arms @ turn.T) + speed * self.running[:, :3] @ turn.T
        states[:, m.SPIN] += speed * self.running[:, 3:] @ turn.T
        states[FRAME] = 0
        return self.starting_from(states)


def sprung_engine(train: Train, solids: Mapping[str, Solid]) -> SprungEngine:
    """Its block is the whole engine less its moving parts. It starts at rest, on mounts that carry nothing yet."""
    engine = free_engine(train, solids)
    frame = replace(engine.bodies[BLOCK], name="frame")
    bodies = (*engine.bodies[:BLOCK], frame, _bare_block(train, solids, engine))
    springs = tuple(_spring(number, mount) for number, mount in enumerate(train.design.mounts, 1))
    running = np.array([body.start[6:] for body in bodies]) / train.speed
    return SprungEngine(**vars(replace(engine, bodies=bodies, springs=springs, gravity=_GRAVITY)), running=running)


def _spring(number: int, mount: Mount) -> m.Spring:
    x, y, z = mount.angles or (0, 0, 0)
    # Turning about fixed axes is undone by turning back about the moving ones.
    axes = attitude(-np.array([x, y, z])).T
    rates = np.array(mount.stiffness), np.array(mount.damping or (0.0, 0.0, 0.0))
    return m.Spring(f"mount {number}", FRAME, BLOCK, np.array(mount.place), axes, *rates)


def _bare_block(train: Train, solids: Mapping[str, Solid], engine: FreeEngine) -> m.Body:
    whole = train.design.block
    assert whole
    taken = [Lump(-p.mass / _POSES, p.centre, -p.inertia / _POSES) for p in _moving_parts(train, solids, engine)]
    moving = -sum(part.mass for part in taken)
    if whole.mass <= moving:
        raise DesignError(
            "block.mass",
            f"is {whole.mass:.6g} kg, but the simulated moving parts alone weigh {moving:.6g} kg. "
            "Give the mass of the whole engine, with those parts.",
        )
    rest = joined([Lump(whole.mass, np.array(whole.centre.place), whole.inertia.matrix), *taken])
    if np.linalg.eigvalsh(rest.inertia)[0] <= 0:
        raise DesignError(
            "block.inertia",
            "is less than the moving parts alone have about block.centre. "
            "Check both: they are those of the whole engine, with those parts.",
        )
    return m.Body("block", rest.mass, rest.centre, rest.inertia)


def _moving_parts(train: Train, solids: Mapping[str, Solid], engine: FreeEngine) -> Iterator[Lump]:
    """Each moving body at each of the poses."""
    axes = {body: point(complex(s.x, s.y), 0) for body, s in zip(engine.shafts, train.shafts, strict=True)}
    for angle in np.arange(_POSES) * (2 * math.pi / _POSES):
        turn = rotation(angle)
        for index in (*range(engine.spans), *engine.shafts, engine.flywheel):
            body, axis = engine.bodies[index], axes.get(index, np.zeros(3))
            yield Lump(body.mass, axis + turn @ (body.centre - axis), turn @ body.inertia @ turn.T)
        turned = tuple(replace(c, pin_angle=c.pin_angle + angle) for c in train.cylinders)
        posed = build(replace(train, cylinders=turned, gas=()), solids)
        for body in (posed.bodies[index] for parts in posed.cylinders for index in (parts.rod, parts.piston)):
            yield Lump(body.mass, body.centre, body.inertia)
