"""Bodies and what acts between them, as plain data in SI. Elements name bodies and joints by index.

Points and axes are those of the reference pose, in which every body's frame is parallel to the world's and no spring
is strained. A body may start elsewhere. Drives, gears and torsion springs join bodies whose z axes stay parallel.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from cranktrain.signals import Array

SHIFT, ANGLES, VELOCITY, SPIN = (slice(first, first + 3) for first in (0, 3, 6, 9))
"""The parts of a body's state: its centre's shift from the reference pose, its angles as `masses.attitude` takes them,
and its centre's velocity and its angular velocity in the world's axes."""
TURN = 5
"""The place in a state of the angle about z, which counts whole turns."""

Holds = tuple[bool, bool, bool, bool, bool, bool]
"""Whether a joint holds x, y, z and the rotations about them, in its own frame."""

LOCATING_BEARING: Holds = (True, True, True, False, False, False)
PLAIN_BEARING: Holds = (True, True, False, False, False, False)
HINGE: Holds = (True, True, True, True, True, False)
SLIDE: Holds = (False, True, True, True, True, True)


@dataclass(frozen=True, eq=False)
class Body:
    """Its frame lies at `centre`, the centre of mass. A fixed body rests in the reference pose."""

    name: str
    mass: float
    centre: Array
    inertia: Array
    start: Array = field(default_factory=lambda: np.zeros(12))
    """Its state at time zero."""
    fixed: bool = False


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
    """Turns `body` against `parent` at a constant `speed` about z, and holds nothing else. `point` lies on its axis."""

    name: str
    parent: int
    body: int
    point: Array
    speed: float
    engaged: bool = True


@dataclass(frozen=True)
class Gear:
    """Seen from `carrier`, `follower` turns `ratio` times as far about z as `leader`. It passes torques, no forces."""

    name: str
    leader: int
    follower: int
    carrier: int
    ratio: float


@dataclass(frozen=True, eq=False)
class Spring:
    """A spring and a damper at `point` along each column of `axes`, a rotation that is fixed to `parent`."""

    name: str
    parent: int
    child: int
    point: Array
    axes: Array
    stiffness: Array
    damping: Array


@dataclass(frozen=True)
class TorsionSpring:
    """A spring and a damper about z, which count whole turns."""

    name: str
    parent: int
    child: int
    stiffness: float
    damping: float


@dataclass(frozen=True)
class Torque:
    """A constant torque on `body` from outside, about the world's z."""

    name: str
    body: int
    size: float


@dataclass(frozen=True, eq=False)
class Thrust:
    """Pushes the child of the slide `joint` along the joint's x, and the parent back.

    Its size follows the angle by which the body `follows` has turned against that parent.
    """

    name: str
    joint: int
    follows: int
    period: float
    sizes: Array
    """Newtons at even steps of that angle from zero to `period`, both included. Straight lines join them."""

    def at(self, angles: Array) -> Array:
        places = angles % self.period * ((len(self.sizes) - 1) / self.period)
        return np.asarray(np.interp(places, np.arange(len(self.sizes)), self.sizes))

    def at_one(self, angle: float) -> float:
        """As `at`, and quick enough for every iteration of a solver."""
        if not math.isfinite(angle):
            return math.nan
        share, whole = math.modf(angle % self.period * ((len(self.sizes) - 1) / self.period))
        index = int(whole) % (len(self.sizes) - 1)
        return float((1 - share) * self.sizes[index] + share * self.sizes[index + 1])


@dataclass(frozen=True, eq=False, kw_only=True)
class Mechanism:
    """No constraint may be redundant, every name is unique, and the bodies' starts obey the constraints."""

    bodies: tuple[Body, ...]
    joints: tuple[Joint, ...] = ()
    drives: tuple[Drive, ...] = ()
    gears: tuple[Gear, ...] = ()
    springs: tuple[Spring, ...] = ()
    torsion_springs: tuple[TorsionSpring, ...] = ()
    torques: tuple[Torque, ...] = ()
    thrusts: tuple[Thrust, ...] = ()
    gravity: Array = field(default_factory=lambda: np.zeros(3))
    typical_acceleration: float = 1.0
    typical_force: float = 1.0
    """A solver may judge its iterations against these two."""

    @property
    def freedoms(self) -> int:
        held = sum(sum(joint.holds) for joint in self.joints) + sum(drive.engaged for drive in self.drives)
        return 6 * sum(not body.fixed for body in self.bodies) - held - len(self.gears)

    def starting_from(self, states: Array) -> Self:
        """The same mechanism with a new start: a row for each body, as a record has them."""
        return replace(self, bodies=tuple(replace(b, start=s) for b, s in zip(self.bodies, states, strict=True)))

    def starting_angle(self, body: int, parent: int) -> float:
        return float(self.bodies[body].start[TURN] - self.bodies[parent].start[TURN])

    def foreseen(self, thrust: Thrust, times: Array) -> Array | None:
        """Its size at `times`, or None unless a drive imposes the angle that it follows."""
        pair = (thrust.follows, self.joints[thrust.joint].parent)
        for drive in self.drives:
            if drive.engaged and (drive.body, drive.parent) == pair:
                return thrust.at(self.starting_angle(*pair) + drive.speed * times)
        return None
