"""How a sprung engine answers a small change in its start, roughly, from the mechanism's own masses and springs.

It steers the search for the steady cycle, and knows nothing of what shakes the engine. The cycle that is found does
not depend on it. A start is the block's state, then the crank's speed against the block, then the load.
"""

import math

import numpy as np

from cranktrain.model_builder.engine import BLOCK
from cranktrain.model_builder.on_mounts import SprungEngine
from cranktrain.signals import Array

_CRANK, _LOAD = 6, 14
_START = [*range(6), *range(7, 15)]
"""Where a start lies among the seven coordinates, their rates and the load. The crank always starts at zero."""
_LOOKS = 60
"""How many times in a period the effect of a change is looked at."""


def _lever(arm: Array) -> Array:
    return np.hstack([np.eye(3), np.cross(arm, np.eye(3)), np.zeros((3, 1))])


class RideGuess:
    def __init__(self, engine: SprungEngine, places: Array, steps: int, skipped: int) -> None:
        """For a period of `steps`, which is read from step `skipped` on. Velocities are read at `places`."""
        centre, step = engine.bodies[BLOCK].centre, 2 * math.pi * engine.turns / engine.speed / steps
        mass, damping, stiffness = np.zeros((3, 7, 7))
        weight, loaded = np.zeros(7), np.array([0, 0, 0, 0, 0, -1.0, -1.0])
        for body, running in zip(engine.bodies, engine.running, strict=True):
            if not body.fixed:
                moves, turns = _lever(body.centre - centre), np.eye(3, 7, 3)
                weight += body.mass * engine.gravity @ moves
                moves[:, _CRANK], turns[:, _CRANK] = running[:3], running[3:]
                mass += body.mass * moves.T @ moves + turns.T @ body.inertia @ turns
        damping[3, 4], damping[4, 3] = engine.speed * mass[5, _CRANK] * np.array([1, -1])
        forces = []
        for spring in engine.springs:
            stretch = spring.axes.T @ _lever(spring.point - centre)
            forces.append(np.hstack([spring.stiffness[:, None] * stretch, spring.damping[:, None] * stretch]))
            stiffness += stretch.T @ forces[-1][:, :7]
            damping += stretch.T @ forces[-1][:, 7:]
        sag = np.linalg.solve(stiffness[:6, :6], (weight + engine.load * loaded)[:6])
        self.at_rest = np.concatenate([sag, np.zeros(6), [engine.speed, engine.load]])
        """The start of a block that stands still under its weight and the load."""

        rates = np.zeros((15, 15))
        rates[:7, 7:14], rates[7:14] = np.eye(7), np.linalg.solve(mass, np.column_stack([-stiffness, -damping, loaded]))
        one = np.linalg.solve(np.eye(15) - step / 2 * rates, np.eye(15) + step / 2 * rates)
        # Both integrators damp what is too fast for their step, about this much.
        fade = np.linalg.inv(np.eye(7) + 0.01 * np.linalg.matrix_power(step**2 * rates[7:14, :7], 2))
        one[:14] = np.kron(np.eye(2), fade) @ one[:14]
        self._miss = (np.linalg.matrix_power(one, steps) - np.eye(15))[:_LOAD, _START]
        looks = np.unique(np.linspace(skipped, steps, _LOOKS).astype(int))
        later = np.array([np.linalg.matrix_power(one, look) for look in looks])[:, :_LOAD, _START]
        self._forces = np.array(forces) @ later[:, None]
        self._velocities = np.array([_lever(place - centre) for place in places]) @ later[:, None, 7:]

    def change(self, gained: Array, lead: float) -> Array:
        """What a start needs, if a period adds `gained` to its 13 states and leaves the crank `lead` ahead."""
        return np.asarray(-np.linalg.solve(self._miss, np.insert(gained, _CRANK, lead)))

    def effect(self, change: Array) -> tuple[Array, Array]:
        """The most that `change` adds to the force on each mount, and to the velocity at each place."""
        force, velocity = (np.linalg.norm(e @ change, axis=2).max(axis=0) for e in (self._forces, self._velocities))
        return force, velocity
