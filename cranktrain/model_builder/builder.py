"""Places an engine's parts at θ = 0, moving as they do there, and joins them without redundancy."""

import cmath
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from cranktrain.design.gas.pressure import pressure_of
from cranktrain.design.train import Slider, Train
from cranktrain.geometry.solids import Solid
from cranktrain.model_builder import mechanism as m
from cranktrain.model_builder.masses import Lump, ball, eccentric, joined, placed, point

_TRACE = 1e-12
"""Of the piston's mass: what a massless rod gets, since no solver takes a body without mass."""


def build(train: Train, solids: Mapping[str, Solid]) -> m.Mechanism:
    """A weight with a solid in `solids` has that solid's mass properties; any other has its `unbalance`."""
    return _Builder(train, solids).mechanism()


def span_at(train: Train, z: float) -> int:
    """The index of the crank's span, and of its body, that carries what lies at `z`."""
    return sum(z > bearing for bearing in train.main_bearings[1:-1])


class _Builder:
    def __init__(self, train: Train, solids: Mapping[str, Solid]) -> None:
        self.train, self.solids = train, solids
        self.bodies: list[m.Body] = []
        self.joints: list[m.Joint] = []
        self.drives: list[m.Drive] = []

    def mechanism(self) -> m.Mechanism:
        train = self.train
        spans = list(pairwise(train.main_bearings))
        on_crank = self._weights(None) + [
            (
                throw.position,
                placed(eccentric(throw.unbalance, train.crank_radius), throw.angle, point(0j, throw.position)),
            )
            for throw in train.throws
        ]
        bearings: list[list[int]] = [[] for _ in train.main_bearings]
        for index, ends in enumerate(spans):
            lumps = [lump for z, lump in on_crank if span_at(self.train, z) == index]
            for side, joint in enumerate(self._rotor(f"crank span {index + 1}", lumps, 0j, ends, 1)):
                bearings[index + side].append(joint)
        for index, shaft in enumerate(train.shafts):
            lumps = [lump for _, lump in self._weights(index)]
            ends = (train.main_bearings[0], train.main_bearings[-1])
            self._rotor(f"shaft {index + 1}", lumps, complex(shaft.x, shaft.y), ends, shaft.ratio)
        cylinders = tuple(map(self._cylinder, train.cylinders))
        forces = map(self._gas, train.cylinders, cylinders) if train.gas else ()
        return m.Mechanism(
            speed=train.speed,
            turns=train.turns,
            bodies=tuple(self.bodies),
            joints=tuple(self.joints),
            drives=tuple(self.drives),
            forces=tuple(forces),
            spans=len(spans),
            main_bearings=tuple(map(tuple, bearings)),
            cylinders=cylinders,
        )

    def _weights(self, shaft: int | None) -> list[tuple[float, Lump]]:
        result = []
        for item in self.train.weights():
            if item.shaft == shaft:
                weight = item.weight
                part = self.solids.get(item.key) or eccentric(weight.unbalance or 0, self.train.crank_radius)
                result.append((weight.position, placed(part, weight.angle, point(item.axis, weight.position))))
        return result

    def _body(self, name: str, lump: Lump, velocity: complex, spin: float) -> int:
        self.bodies.append(m.Body(name, lump.mass, lump.centre, lump.inertia, point(velocity, 0), spin))
        return len(self.bodies) - 1

    def _join(self, joint: m.Joint) -> int:
        self.joints.append(joint)
        return len(self.joints) - 1

    def _rotor(
        self, name: str, lumps: Sequence[Lump], axis: complex, ends: tuple[float, float], ratio: int
    ) -> tuple[int, int]:
        """Add a driven body on two bearings, and return those."""
        middle, speed = point(axis, sum(ends) / 2), ratio * self.train.speed
        # The journal is balanced and so adds no load; it keeps a bare rotor from having no mass.
        journal = ball(self.train.cylinders[0].piston_mass, self.train.crank_radius, middle)
        whole = joined([journal, *lumps])
        body = self._body(name, whole, 1j * speed * (complex(*whole.centre[:2]) - axis), speed)
        self.drives.append(m.Drive(f"{name} drive", body, middle, speed))
        return (
            self._join(m.Joint(f"{name} front bearing", m.BLOCK, body, point(axis, ends[0]), m.LOCATING_BEARING)),
            self._join(m.Joint(f"{name} rear bearing", m.BLOCK, body, point(axis, ends[1]), m.PLAIN_BEARING)),
        )

    def _cylinder(self, slider: Slider) -> m.CylinderParts:
        z, number, axis = slider.position, slider.number, cmath.exp(1j * slider.bank)
        pin = cmath.rect(self.train.crank_radius, slider.pin_angle)
        lean = math.asin((slider.offset + slider.pin_offset - (pin / axis).imag) / slider.rod_length)
        reach = cmath.rect(slider.rod_length, slider.bank + lean)
        wrist = pin + reach
        pin_velocity = 1j * self.train.speed * pin
        spin = -(pin_velocity / axis).imag / (reach / axis).real  # The wrist pin does not move sideways.

        share = slider.small_end_mass / slider.rod_mass if slider.rod_mass else 0.5
        least = _TRACE * slider.piston_mass
        inertia = max(slider.rod_inertia, least * slider.rod_length**2) * np.diag([0.1, 0.95, 1])
        rod_lump = placed(
            Lump(max(slider.rod_mass, least), np.zeros(3), inertia), slider.bank + lean, point(pin + share * reach, z)
        )
        rod = self._body(f"rod {number}", rod_lump, pin_velocity + 1j * spin * share * reach, spin)
        centre = point(wrist - 1j * axis * slider.pin_offset, z)
        piston_lump = ball(slider.piston_mass, self.train.bore / 2, centre)
        piston = self._body(f"piston {number}", piston_lump, pin_velocity + 1j * spin * reach, 0)
        return m.CylinderParts(
            rod=rod,
            piston=piston,
            crank_pin=self._join(m.Joint(f"crank pin {number}", span_at(self.train, z), rod, point(pin, z), m.HINGE)),
            wrist_pin=self._join(m.Joint(f"wrist pin {number}", piston, rod, point(wrist, z), m.PLAIN_BEARING)),
            wall=self._join(m.Joint(f"cylinder wall {number}", m.BLOCK, piston, centre, m.SLIDE, slider.bank)),
        )

    def _gas(self, slider: Slider, parts: m.CylinderParts) -> m.GasForce:
        train, pressure = self.train, pressure_of(self.train)
        direction = point(cmath.exp(1j * slider.bank), 0)
        return m.GasForce(
            parts.piston, direction, lambda time: train.piston_area * pressure(train.speed * time - slider.fires)
        )
