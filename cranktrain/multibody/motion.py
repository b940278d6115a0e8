"""Where the solver puts every body over a period: what moves the pictures."""

from dataclasses import dataclass

import numpy as np

from cranktrain.model_builder.masses import rotation
from cranktrain.model_builder.mechanism import BLOCK, Mechanism
from cranktrain.multibody.reactions import one_period
from cranktrain.multibody.solver import Solver
from cranktrain.signals import Array


@dataclass(frozen=True, eq=False)
class Motion:
    mechanism: Mechanism
    poses: Array
    """(degree of crank angle, body, 3): x and y of the centre, and the rotation about z."""

    def transform(self, body: int, degree: int) -> Array:
        """The 4×4 matrix that takes a body from where it is at θ = 0 to where it is at `degree`."""
        matrix = np.eye(4)
        if body != BLOCK:
            x, y, turn = self.poses[degree % len(self.poses), body]
            centre = self.mechanism.bodies[body].centre
            matrix[:3, :3] = rotation(turn)
            matrix[:3, 3] = np.array([x, y, centre[2]]) - matrix[:3, :3] @ centre
        return matrix


def motion_of(mechanism: Mechanism, solver: Solver) -> Motion:
    record, _ = one_period(mechanism, solver, 360, list(range(len(mechanism.bodies))))
    return Motion(mechanism, record.poses)
