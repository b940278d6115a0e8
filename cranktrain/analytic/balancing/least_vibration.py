"""The balance factor that leaves a named point the quietest."""

from collections.abc import Callable

import numpy as np

from cranktrain.analytic.on_mounts import MountedEngine
from cranktrain.design.train import Train


def quietest_factor(weighted: Callable[[float], Train], point: str) -> float | None:
    """From 0 to 1, for the least rms velocity at the engine's speed. None if the factor makes no difference there.

    `weighted` gives the engine with the weights and shafts of a factor.
    """

    def square(factor: float) -> float:
        train = weighted(factor)
        index = [each.name for each in train.design.points].index(point)
        return float(MountedEngine(train).figures([train.speed]).point_velocity_rms[0, index] ** 2)

    # The motion is linear in the factor, so its mean square is a parabola.
    none, half, full = map(square, (0.0, 0.5, 1.0))
    bend = 2 * (none + full) - 4 * half
    train = weighted(0.0)
    assert train.design.block
    shaking = train.typical_mass * train.crank_radius * train.speed / train.design.block.mass
    if bend <= (1e-4 * shaking) ** 2:
        return None
    return round(float(np.clip((bend + none - full) / (2 * bend), 0, 1)), 7)
