"""A body of a CAD file, whatever its format: in metres, and where the file has it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cranktrain.design.drawing import Bulk
from cranktrain.signals import Array


@dataclass(frozen=True, eq=False)
class CylindricalFace:
    """A face that the file states to be a cylinder. It reaches from `start` to `end`, which lie on its axis."""

    start: Array
    end: Array
    radius: float
    area: float
    is_bore: bool


@dataclass(frozen=True, eq=False)
class CadBody:
    name: str
    vertices: Array
    faces: NDArray[np.int64]
    """A closed surface, with its normals outward."""
    bulk: Bulk
    """Exact where the file is, and otherwise that of the facets."""
    cylinders: tuple[CylindricalFace, ...] = ()
    cut: Callable[[Array, Array, Sequence[float]], Sequence[Bulk] | None] | None = None
    """Where the file is exact: `cut(origin, direction, stations)` gives the pieces between planes across that line.

    There is one more piece than there are rising `stations`. It gives None if the solid cannot be cut.
    """
