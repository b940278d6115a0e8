"""Constant inertias on torsional springs: their modes, and their answer to harmonic torques."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from cranktrain.design.chain import Chain, Dashpot
from cranktrain.design.quantities import brief
from cranktrain.design.units import FREQUENCY
from cranktrain.errors import DesignError
from cranktrain.results.twist import TorsionalMode
from cranktrain.signals import Array, Phasors

_WIDEST_SCALE = 1e4
_SLIGHT = 1e-4
"""Of the strongest dashpot that stands for a loss factor: a weaker one is left out."""


class LinearChain:
    def __init__(self, chain: Chain, inertias: Array) -> None:
        self.chain, self.inertias, count = chain, inertias, len(inertias)
        self.twists = np.eye(count - 1, count) - np.eye(count - 1, count, 1)
        """From the stations' angles to the springs' twists."""
        self.rates = np.array([spring.stiffness for spring in chain.springs])
        self.lossy = self.rates * chain.loss_factor * (np.arange(count - 1) >= chain.nose)
        self.grounded = np.array([chain.throw_damping * (each.throw is not None) for each in chain.stations])
        self.carried = np.array([[spring.damping] for spring in chain.springs]) * self.twists
        """From the stations' speeds to the viscous torque that passes each spring's place."""
        for dashpot in chain.dashpots:
            self.carried[dashpot.front : dashpot.rear, [dashpot.front, dashpot.rear]] += (
                np.array([1, -1]) * dashpot.damping
            )
        self.stiffness = self.twists.T @ (self.rates[:, None] * self.twists)
        self.damping = self.twists.T @ self.carried + np.diag(self.grounded)

    @cached_property
    def undamped(self) -> tuple[Array, Array]:
        """Rising frequencies in rad/s, and (station, mode) of shapes with a modal inertia of one."""
        first, roots = int(not self.rates[0]), np.sqrt(self.inertias)
        strain = (np.sqrt(self.rates)[:, None] * self.twists / roots)[first:, first:]
        _, frequencies, shapes = np.linalg.svd(strain, full_matrices=False)
        return frequencies[::-1], np.pad(shapes[::-1], ((0, 0), (first, 0))).T / roots[:, None]

    @cached_property
    def viscous(self) -> Chain:
        """The chain with dashpots in place of its loss factor. They damp each mode as much at its own frequency."""
        if not self.chain.loss_factor:
            return self.chain
        frequencies, shapes = self.undamped
        twists, momenta = self.twists @ shapes / np.sqrt(frequencies), self.inertias[:, None] * shapes
        between = -np.triu(momenta @ (twists.T @ (self.lossy[:, None] * twists)) @ momenta.T, 1)
        pairs = np.argwhere(abs(between) > _SLIGHT * abs(between).max()).tolist()
        return replace(
            self.chain, loss_factor=0.0, dashpots=tuple(Dashpot(i, j, float(between[i, j])) for i, j in pairs)
        )

    @cached_property
    def poles(self) -> Phasors:
        """The damped modes that swing, each as exp(pole·t)."""
        frequencies, _ = self.undamped
        damping, zeros = LinearChain(self.viscous, self.inertias).damping, np.zeros_like(self.stiffness)
        forces = -np.hstack([self.stiffness, damping]) / self.inertias[:, None]
        roots = np.linalg.eigvals(np.vstack([np.hstack([zeros, np.eye(len(zeros))]), forces])).astype(complex)
        return np.asarray(roots[roots.imag > 0.05 * frequencies[0]])

    @property
    def ratios_to_block(self) -> Array:
        """Each undamped mode's damping ratio from the throws alone. It also holds for one too damped to have a pole."""
        frequencies, shapes = self.undamped
        return np.asarray(self.grounded @ shapes**2 / (2 * frequencies))

    @cached_property
    def modes(self) -> tuple[TorsionalMode, ...]:
        names, found = ["the damper"] * self.chain.nose + self.chain.shaft_names, []
        for frequency, shape in zip(self.undamped[0].tolist(), self.undamped[1].T, strict=True):
            pole = min(self.poles.tolist(), key=lambda pole: abs(abs(pole) - frequency), default=-1.0)
            strained = names[(self.rates * (self.twists @ shape) ** 2).argmax()]
            ratio = max(-pole.real / abs(pole), 0.0)
            largest = shape[np.round(abs(shape) / abs(shape).max(), 9).argmax()]
            found.append(TorsionalMode(frequency / (2 * math.pi), shape / largest + 0.0, ratio, strained))
        return tuple(found)

    def response(self, frequencies: Array, torques: Phasors) -> tuple[Phasors, Phasors]:
        """Each station's angle and each spring's torque, along the first axis, for `torques` on the throws.

        It is Holzer's table with damping: all that lies in front of a spring acts as one body, with one torque on it.
        """
        assert not self.chain.dashpots
        squares, on = frequencies**2, dict(zip(self.chain.throws.values(), torques, strict=True))
        resists: Phasors = np.zeros(frequencies.shape, complex)
        pushes, steps = resists, []
        for index, inertia in enumerate(self.inertias):
            resists = resists - inertia * squares
            if index in on:
                resists.imag += self.grounded[index] * frequencies
                pushes = pushes + on[index]
            if index < len(self.rates):
                damping = self.chain.springs[index].damping
                rate = self.rates[index] + 1j * (self.lossy[index] + (damping * frequencies if damping else 0))
                passed = rate / (rate + resists)
                resists, pushes = resists * passed, pushes * passed
                steps.append((rate, resists, pushes))
        angles, carried = np.empty((2, len(self.inertias), *frequencies.shape), complex)
        angles[-1] = pushes / resists
        for index, (rate, resists, pushes) in reversed(list(enumerate(steps))):
            carried[index] = pushes - resists * angles[index + 1]
            angles[index] = angles[index + 1] + carried[index] * (1 / rate)
        return angles, carried[:-1]

    def receptance(self, frequencies: Array) -> tuple[Phasors, Phasors]:
        """(frequency, station, throw) and (frequency, spring, throw): angles and torques for a unit torque."""
        rates = 1j * frequencies[:, None, None]
        carried = (self.rates + 1j * self.lossy)[:, None] * self.twists + rates * self.carried
        whole = self.twists.T @ carried + rates * np.diag(self.grounded) + rates**2 * np.diag(self.inertias)
        angles = np.linalg.solve(whole, np.eye(len(self.inertias))[None, :, list(self.chain.throws.values())])
        return angles, carried @ angles


def scaled_to(frequency: float, chain: Chain, inertias: Array) -> Chain:
    """With the stiffness between the throws, or behind the only one, scaled to give a first mode of `frequency` Hz.

    The modes of soft couplings, which even a rigid crank would leave below half of that, are passed over.
    """
    from scipy.optimize import brentq

    first, last = min(chain.throws.values()), max(chain.throws.values())
    scaled = range(first, max(last, first + 1))

    def with_scale(log: float) -> Chain:
        springs = (
            replace(s, stiffness=s.stiffness * math.exp(log * (i in scaled))) for i, s in enumerate(chain.springs)
        )
        return replace(chain, springs=tuple(springs))

    def frequencies(log: float) -> Array:
        return LinearChain(with_scale(log), inertias).undamped[0] / (2 * math.pi)

    reach = math.log(_WIDEST_SCALE)
    lowest, highest = frequencies(-reach), frequencies(reach)
    rigid = LinearChain(with_scale(reach), inertias)
    strained = (rigid.rates[:, None] * (rigid.twists @ rigid.undamped[1]) ** 2).argmax(axis=0)
    of_coupling = (strained >= chain.flywheel) | ((chain.nose <= strained) & (strained < first))
    mode = int((~of_coupling | (highest > frequency / 2)).argmax())
    if not lowest[mode] < frequency < highest[mode]:
        span = " to ".join(f"{ends[mode]:.4g}" for ends in (lowest, highest))
        raise DesignError(
            "torsion.first_frequency",
            f"is {brief(frequency, FREQUENCY)}, but the throws' stiffness can move that mode only from {span} Hz. "
            "Check it, the inertias, and the stiffness of the flywheel's shaft and of any damper.",
        )
    log = brentq(lambda log: frequencies(log)[mode] - frequency, -reach, reach, xtol=1e-13)
    times = "" if chain.is_placeholder else f" by {math.exp(log):.3g}"
    note = (
        f"The crank's stiffness is scaled{times}, to put torsional mode {mode + 1} at {brief(frequency, FREQUENCY)}. "
        "To try other inertias or a damper, type the stiffness found in place of first_frequency."
    )
    return replace(with_scale(log), notes=(*chain.notes, note))
