"""The items of a bobweight card that a piston or a rod has among its bodies, told by their size and place."""

from collections.abc import Sequence

import numpy as np

from cranktrain.geometry.cad.piston_finder import FoundPiston
from cranktrain.geometry.cad.recognition import Part
from cranktrain.geometry.cad.rod_finder import FoundRod
from cranktrain.signals import as_complex


def items_on_piston(bodies: Sequence[Part], piston: FoundPiston) -> frozenset[str]:
    """A ring is flat and as wide as the piston. A clip is flat across the wrist pin's axis, and small."""
    found = set()
    for part in bodies:
        points = piston.frame.local(part.body.vertices) / piston.diameter
        height, width, length = np.ptp(points, axis=0)
        if height < 0.1 and min(width, length) > 0.9 and np.hypot(*points[:, 1:].T).min() > 0.3:
            found.add("rings")
        if length < 0.05 and abs(as_complex(points)).max() < 0.3:
            found.add("clips")
    return frozenset(found)


def items_on_rod(bodies: Sequence[Part], rod: FoundRod) -> frozenset[str]:
    """A shell keeps close to the big end's bore. A cap is thicker."""
    radii = (abs(as_complex(rod.frame.local(part.body.vertices))) / rod.big_end.radius for part in bodies)
    return frozenset("shells" for each in radii if each.min() > 0.6 and each.max() < 1.17)
