"""The loads on equally stiff mounts, under a rigid block that does not move."""

import numpy as np

from cranktrain.design.train import Train
from cranktrain.signals import Array


def mount_forces(train: Train, force: Array, moment: Array) -> Array:
    """(angle, mount, xyz). Each takes an equal share of the force, and of the moment as its arm demands."""
    if not train.mount_points:
        return np.zeros((len(force), 0, 3))
    points = np.array(train.mount_points)
    centre = points.mean(axis=0)
    arms, force = points - centre, np.pad(force, ((0, 0), (0, 1)))
    stiffness = np.sum(arms**2) * np.eye(3) - arms.T @ arms
    tilt = (moment - np.cross(centre, force)) @ np.linalg.pinv(stiffness, 1e-9)
    return np.asarray(force[:, None] / len(points) + np.cross(tilt[:, None], arms))
