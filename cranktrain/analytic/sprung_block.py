"""The engine as one rigid body on linear springs and dampers.

Its six coordinates are the shift of its centre of mass, and its small rotations about x, y and z.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cranktrain.design.mounting import Block, Mount, Spot
from cranktrain.results.ride import Mode
from cranktrain.signals import Array


@dataclass(frozen=True, eq=False)
class SprungBlock:
    mass: Array
    """(6, 6), with the crank locked."""
    levers: Array
    """(place, xyz, 6): from the coordinates to the shift of each mount, and then of each point."""
    springs: Array
    dampers: Array
    """(mount, xyz, 6): from the coordinates, and from their rates, to the force on each mount."""

    @classmethod
    def of(cls, block: Block, mounts: Sequence[Mount], points: Sequence[Spot] = ()) -> "SprungBlock":
        mass = block.mass * np.eye(6)
        mass[3:, 3:] = block.inertia.matrix
        arms = np.array([each.place for each in (*mounts, *points)]) - block.centre.place
        levers = np.array([np.hstack([np.eye(3), np.cross(arm, np.eye(3))]) for arm in arms])
        springs, dampers = (
            np.array([m.axes @ np.diag(getattr(m, key) or (0, 0, 0)) @ m.axes.T for m in mounts])
            @ levers[: len(mounts)]
            for key in ("stiffness", "damping")
        )
        return cls(mass, levers, springs, dampers)

    @property
    def stiffness(self) -> Array:
        return np.asarray(np.einsum("mia,mib->ab", self.levers[: len(self.springs)], self.springs))

    @property
    def damping(self) -> Array:
        return np.asarray(np.einsum("mia,mib->ab", self.levers[: len(self.dampers)], self.dampers))

    def modes(self) -> tuple[Mode, ...]:
        """By rising frequency."""
        from scipy.linalg import eigh

        # Modes of one frequency could mix in any way. A trace of stiffness parts them along the axes.
        stiffness = self.stiffness * (1 + 1e-12 * np.diag(np.arange(6)))
        squares, shapes = eigh(stiffness, self.mass)
        modes = []
        for rate, shape in zip(np.sqrt(squares), shapes.T, strict=True):
            shares = shape * (self.mass @ shape)
            ratio = float(shape @ self.damping @ shape / (2 * rate))
            modes.append(Mode(float(rate) / (2 * math.pi), shape * np.sign(shape[shares.argmax()]), shares, ratio))
        return tuple(modes)
