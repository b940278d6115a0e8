"""Rigid masses, and how they add."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cranktrain.geometry.solids import Solid
from cranktrain.signals import Array


@dataclass(frozen=True, eq=False)
class Lump:
    mass: float
    centre: Array
    inertia: Array
    """The tensor about `centre`."""

    @property
    def about_z(self) -> float:
        """Its inertia about the z axis."""
        return float(self.inertia[2, 2] + self.mass * self.centre[:2] @ self.centre[:2])


def point(planar: complex, z: float) -> Array:
    return np.array([planar.real, planar.imag, z])


def rotation(angle: float) -> Array:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def attitude(angles: Array) -> Array:
    """The rotation by `angles` about x, then about the y that results, then about the z that results."""
    if not any(angles):
        return np.eye(3)
    x, y, z = (np.roll(rotation(angle), axis + 1, axis=(0, 1)) for axis, angle in enumerate(angles))
    return np.asarray(x @ y @ z)


def placed(solid: Solid | Lump, angle: float, origin: Array) -> Lump:
    """`solid`, turned by `angle` about z and then moved to `origin`."""
    turn = rotation(angle)
    return Lump(solid.mass, origin + turn @ solid.centre, turn @ solid.inertia @ turn.T)


def eccentric(unbalance: float, radius: float) -> Lump:
    """A point mass on the x axis with that unbalance."""
    return Lump(unbalance / radius, np.array([radius, 0, 0]), np.zeros((3, 3)))


def ball(mass: float, radius: float, centre: Array) -> Lump:
    return Lump(mass, centre, 0.4 * mass * radius**2 * np.eye(3))


def joined(lumps: Sequence[Lump]) -> Lump:
    mass = sum(lump.mass for lump in lumps)
    centre = np.sum([lump.mass * lump.centre for lump in lumps], axis=0) / mass
    inertia = np.zeros((3, 3))
    for lump in lumps:
        arm = lump.centre - centre
        inertia += lump.inertia + lump.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    return Lump(mass, centre, inertia)
