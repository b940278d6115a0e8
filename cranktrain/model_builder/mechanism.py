"""Bodies, joints, drives and forces, in SI and in the block's frame at θ = 0."""

from collections.abc import Callable
from dataclasses import dataclass

from cranktrain.signals import Array

BLOCK = -1
"""The body index of the fixed block."""

Holds = tuple[bool, bool, bool, bool, bool, bool]
"""Whether a joint holds x, y, z and the rotations about them, in its own frame."""

LOCATING_BEARING: Holds = (True, True, True, False, False, False)
PLAIN_BEARING: Holds = (True, True, False, False, False, False)
HINGE: Holds = (True, True, True, True, True, False)
SLIDE: Holds = (False, True, True, True, True, True)


@dataclass(frozen=True, eq=False)
class Body:
    """Its frame lies at `centre`, the centre of mass, and starts parallel to the block's."""

    name: str
    mass: float
    centre: Array
    inertia: Array
    velocity: Array
    spin: float
    """The starting angular velocity about z."""


@dataclass(frozen=True, eq=False)
class Joint:
    """Its frame is fixed to `parent`, at `point` and turned by `angle` about z."""

    name: str
    parent: int
    child: int
    point: Array
    holds: Holds
    angle: float = 0.0


@dataclass(frozen=True, eq=False)
class Drive:
    """Turns `body` at a constant `speed` about z, and holds nothing else. `point` lies on its axis."""

    name: str
    body: int
    point: Array
    speed: float


@dataclass(frozen=True, eq=False)
class GasForce:
    """Pushes `piston` against `direction` and the head along it, on the line through the piston's centre."""

    piston: int
    direction: Array
    size: Callable[[Array], Array]
    """Newtons at each time."""


@dataclass(frozen=True)
class CylinderParts:
    """Indices of a cylinder's bodies and joints."""

    rod: int
    piston: int
    crank_pin: int
    wrist_pin: int
    wall: int


@dataclass(frozen=True, eq=False)
class Mechanism:
    speed: float
    turns: int
    bodies: tuple[Body, ...]
    joints: tuple[Joint, ...]
    drives: tuple[Drive, ...]
    """First those of the crank's spans, then those of the shafts."""
    forces: tuple[GasForce, ...]
    spans: int
    main_bearings: tuple[tuple[int, ...], ...]
    """The joints that make up each main bearing."""
    cylinders: tuple[CylinderParts, ...]
