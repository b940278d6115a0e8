"""The cylinder's volume."""

import numpy as np

from cranktrain.signals import Array


def swept_share(after_tdc: Array, rod_ratio: float) -> Array:
    """The share of the stroke that the piston has gone down at these degrees. `rod_ratio` is l/r."""
    turned = np.radians(after_tdc)
    return np.asarray((1 - np.cos(turned) + rod_ratio - np.sqrt(rod_ratio**2 - np.sin(turned) ** 2)) / 2)
