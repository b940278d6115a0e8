"""The mechanism on Project Chrono, with the HHT integrator."""

import re
import weakref
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from cranktrain.errors import SolverError
from cranktrain.model_builder import mechanism as m
from cranktrain.model_builder.masses import attitude, rotation
from cranktrain.multibody.solver import NotInstalled, Record
from cranktrain.multibody.trial_import import crash_on_import
from cranktrain.signals import Array
from cranktrain.streams import stdout_to_stderr

NAME = "chrono"
_INSTALL = "conda install -c conda-forge pychrono"
_LAST_CORRECTION = 1e-6
"""Newton stops after a relative correction this small, which leaves an error some hundred times smaller."""
_TRACE = 1e-12
"""Of a body's inertia: what its `ChShaft` gets, since that needs some."""
_REHEARSALS = 6
"""Each leaves an eighth of the error in the starting accelerations."""


@cache
def _library() -> Any:
    if cause := crash_on_import("pychrono"):
        raise SolverError(
            f"PyChrono is installed but crashes on import ({cause}). Install a build for this machine: `{_INSTALL}`."
        )
    try:
        with stdout_to_stderr():
            import pychrono
    except Exception as error:  # A binary that does not fit can fail in any way.
        if isinstance(error, ModuleNotFoundError) and error.name == "pychrono":
            raise NotInstalled(
                f"PyChrono is not installed. Get it with `{_INSTALL}` (not from PyPI), or use the solver exudyn."
            ) from None
        raise SolverError(
            f"PyChrono is installed but broken ({type(error).__name__}: {error}). Reinstall it: `{_INSTALL}`."
        ) from None
    if not hasattr(pychrono, "ChSystem") and not hasattr(pychrono, "ChSystemNSC"):
        raise SolverError(
            "The installed `pychrono` is not Project Chrono, but the unrelated PyPI package of that name. "
            f"Run `pip uninstall pychrono`, then `{_INSTALL}`."
        )
    if not hasattr(getattr(pychrono, "ChTimestepperImplicit", None), "SetJacobianUpdateMethod"):
        raise SolverError(f"PyChrono is too old: version 10 or later is needed. Update it: `{_INSTALL}`.")
    return pychrono


@cache
def version() -> str:
    """PyChrono does not state its version, so it is read from conda's record or from the build's header."""
    for folder in Path(_library().__file__).parents:
        for record in folder.glob("conda-meta/pychrono-*.json"):
            return record.name.split("-")[1]
        for header in (folder / "chrono/ChVersion.h", folder / "include/chrono/ChVersion.h"):
            if header.is_file() and (found := re.search(rb'CHRONO_VERSION "(.+)"', header.read_bytes())):
                return found[1].decode()
    return "10 or later"


@dataclass(frozen=True, eq=False)
class ChronoModel:
    """An assembled `ChSystem`, with its bodies and links by name. Advance it by `step` seconds at a time."""

    system: Any
    bodies: dict[str, Any]
    links: dict[str, Any]
    step: float
    elements: dict[str, Any]
    """Gears, springs and forces, and the `ChShaft` that counts a body's angle."""


def assemble(mechanism: m.Mechanism, step: float) -> ChronoModel:
    """Its forces read the state, so that they stay right if a drive is changed or taken out."""
    return _Assembly(mechanism, step, None).model


def run(mechanism: m.Mechanism, step: float, skip: int, count: int, watch: Sequence[int]) -> Record:
    assembly = _Assembly(mechanism, step, step * np.arange(skip + count + 1))
    model = assembly.model
    joints: list[tuple[Any, Any]] = [(model.links[joint.name], all(joint.holds[3:])) for joint in mechanism.joints]
    motors = [model.links[drive.name] for drive in mechanism.drives]
    gears, springs, torsion_springs = (
        [model.elements[element.name] for element in kind]
        for kind in (mechanism.gears, mechanism.springs, mechanism.torsion_springs)
    )
    watched = [assembly.bodies[body] for body in watch]
    carried: list[float] = []
    states: list[float] = []
    try:
        # HHT starts from no acceleration, which would cost a free motion its second order.
        for _ in range(_REHEARSALS if mechanism.freedoms else 0):
            model.system.DoStepDynamics(step)
            assembly.start()
        for done in range(skip + count):
            if done:
                model.system.DoStepDynamics(step)
            for body in watched:
                p, q, v, w = body.GetPos(), body.GetRot(), body.GetPosDt(), body.GetAngVelParent()
                states += (q.e0, q.e1, q.e2, q.e3, p.x, p.y, p.z, v.x, v.y, v.z, w.x, w.y, w.z)
            if done < skip:
                continue
            for link, turns in joints:
                wrench = link.GetReaction2()
                force, torque = wrench.force, turns and wrench.torque
                carried += (force.x, force.y, force.z)
                carried += (torque.x, torque.y, torque.z) if turns else (0, 0, 0)
            carried += [-motor.GetMotorTorque() for motor in motors]
            carried += [gear.GetTorqueReactionOn3() for gear in gears]
            for spring in springs:
                force = spring.GetForce()
                carried += (force.x, force.y, force.z)
            carried += [-spring.GetTorque() for spring in torsion_springs]
    except RuntimeError as error:
        raise SolverError(f"PyChrono stopped: {error}") from None
    ends = np.cumsum([6 * len(joints), len(motors), len(gears), 3 * len(springs)])
    reactions, driving, gearing, forces, twisting = np.split(np.reshape(carried, (count, -1)), ends, axis=1)
    moved = _states(np.reshape(states, (skip + count, -1, 13)), [mechanism.bodies[body] for body in watch])
    return Record(
        reactions.reshape(count, -1, 6), driving, gearing, forces.reshape(count, -1, 3), twisting, moved[skip:]
    )


def _states(rows: Array, bodies: Sequence[m.Body]) -> Array:
    """States from rows of quaternion, position, velocity and angular velocity, the first of which is the start."""
    w, x, y, z = np.moveaxis(rows[..., :4], 2, 0)
    about_x = np.arctan2(w * x - y * z, 0.5 - x * x - y * y)
    about_z = np.unwrap(np.arctan2(w * z - x * y, 0.5 - y * y - z * z), axis=0)
    about_z += np.array([body.start[m.TURN] for body in bodies]) - about_z[0]
    shifts = rows[..., 4:7] - np.reshape([body.centre for body in bodies], (-1, 3))
    return np.dstack([shifts, about_x, np.arcsin(np.clip(2 * (w * y + x * z), -1, 1)), about_z, rows[..., 7:]])


def _vector(values: Array) -> Any:
    return _library().ChVector3d(*map(float, values))


def _quaternion(axes: Array) -> Any:
    matrix = _library().ChMatrix33d()
    matrix.SetFromDirectionAxes(*map(_vector, axes.T))
    return matrix.GetQuaternion()


def _function(value: Callable[[], float]) -> Any:
    """A `ChFunction` that ignores the time."""
    return type("Follower", (_library().ChFunction,), {"GetVal": lambda _, time: value()})()


def _set_disabled(motor: Any, disabled: bool) -> None:
    """Chrono's own method leaves a system that has begun to step with its old equations."""
    _library().ChLinkMotorRotationAngle.SetDisabled(motor, disabled)
    if system := motor.owner():
        system.ForceUpdate()


class _Assembly:
    """Joins the bodies in the reference pose, then moves them to their start. `times` are the steps, if known."""

    def __init__(self, mechanism: m.Mechanism, step: float, times: Array | None) -> None:
        self.chrono, self.mechanism, self.times = _library(), mechanism, times
        self.system = self.chrono.ChSystemNSC()
        self.system.SetGravitationalAcceleration(_vector(mechanism.gravity))
        self.system.SetNumThreads(1)
        self.system.callbacks = []  # Chrono does not keep a Python object alive.
        self.shafts: dict[m.Body, Any] = {}
        self.bodies = list(map(self._body, mechanism.bodies))
        bodies = self._add(mechanism.bodies, self.bodies)
        links = self._add(mechanism.joints, map(self._joint, mechanism.joints))
        links |= self._add(mechanism.drives, map(self._motor, mechanism.drives))
        elements = self._add(mechanism.gears, map(self._gear, mechanism.gears))
        elements |= self._add(mechanism.thrusts, map(self._thrust, mechanism.thrusts))
        loads = {spring.name: self._spring(spring) for spring in mechanism.springs}
        loads |= {spring.name: self._torsion_spring(spring) for spring in mechanism.torsion_springs}
        loads |= {torque.name: self._torque(torque) for torque in mechanism.torques}
        container = self.chrono.ChLoadContainer()
        for load in loads.values():
            container.Add(load)
        self.system.Add(container)
        elements |= loads | {f"{body.name} angle": shaft for body, shaft in self.shafts.items()}
        self._configure()
        self.start()
        self.model = ChronoModel(self.system, bodies, links, step, elements)

    def start(self) -> None:
        """Put time and every body at the start, and leave accelerations and reactions as they are."""
        self.system.SetChTime(0)
        for body, made in zip(self.mechanism.bodies, self.bodies, strict=True):
            axes, acceleration = attitude(body.start[m.ANGLES]), made.GetAngAccLocal()
            made.SetPos(_vector(body.centre + body.start[m.SHIFT]))
            made.SetRot(_quaternion(axes))
            made.SetPosDt(_vector(body.start[m.VELOCITY]))
            made.SetAngVelParent(_vector(body.start[m.SPIN]))
            made.SetAngAccLocal(acceleration)
            if body in self.shafts:
                self.shafts[body].SetPos(float(body.start[m.TURN]))
                self.shafts[body].SetPosDt(float(body.start[m.SPIN] @ axes[:, 2]))
        self.system.ForceUpdate()

    def _add(self, elements: Sequence[Any], items: Iterable[Any]) -> dict[str, Any]:
        named = {element.name: item for element, item in zip(elements, items, strict=True)}
        for name, item in named.items():
            item.SetName(name)
            self.system.Add(item)
        return named

    def _frame(self, point: Array, axes: Array) -> Any:
        return self.chrono.ChFramed(_vector(point), _quaternion(axes))

    def _body(self, body: m.Body) -> Any:
        made = self.chrono.ChBody()
        made.SetFixed(body.fixed)
        made.SetMass(float(body.mass))
        made.SetInertiaXX(_vector(body.inertia.diagonal()))
        made.SetInertiaXY(_vector(body.inertia[[0, 0, 1], [1, 2, 2]]))
        made.SetPos(_vector(body.centre))
        return made

    def _shaft(self, index: int) -> Any:
        """The `ChShaft` that turns with a body about its z, and counts whole turns."""
        body = self.mechanism.bodies[index]
        if body not in self.shafts:
            shaft = self.shafts[body] = self.chrono.ChShaft()
            shaft.SetInertia(_TRACE * float(abs(body.inertia.diagonal()).max()))
            tie = self.chrono.ChShaftBodyRotation()
            tie.Initialize(shaft, self.bodies[index], self.chrono.ChVector3d(0, 0, 1))
            self.system.Add(shaft)
            self.system.Add(tie)
        return self.shafts[body]

    def _joint(self, joint: m.Joint) -> Any:
        link = self.chrono.ChLinkMateGeneric(*joint.holds)
        frame = self._frame(joint.point, rotation(joint.angle))
        link.Initialize(self.bodies[joint.child], self.bodies[joint.parent], frame)
        return link

    def _motor(self, drive: m.Drive) -> Any:
        # The angle motor keeps second order, where the speed motor falls to first.
        motor = type("Motor", (self.chrono.ChLinkMotorRotationAngle,), {"SetDisabled": _set_disabled})()
        motor.SetSpindleConstraint(self.chrono.ChLinkMotorRotation.SpindleConstraint_FREE)
        motor.Initialize(self.bodies[drive.body], self.bodies[drive.parent], self._frame(drive.point, np.eye(3)))
        angle = self.mechanism.starting_angle(drive.body, drive.parent)
        motor.SetAngleFunction(self.chrono.ChFunctionRamp(angle, drive.speed))
        motor.owner = weakref.ref(self.system)
        motor.SetDisabled(not drive.engaged)
        return motor

    def _gear(self, gear: m.Gear) -> Any:
        made = self.chrono.ChShaftsPlanetary()
        made.Initialize(*map(self._shaft, (gear.carrier, gear.leader, gear.follower)))
        made.SetTransmissionRatios(gear.ratio - 1, -gear.ratio, 1)
        return made

    def _spring(self, spring: m.Spring) -> Any:
        ends, frame = (self.bodies[spring.child], self.bodies[spring.parent]), self._frame(spring.point, spring.axes)
        rates = _vector(spring.stiffness), _vector(spring.damping)
        return self.chrono.ChLoadBodyBodyBushingSpherical(*ends, frame, *rates)

    def _torsion_spring(self, spring: m.TorsionSpring) -> Any:
        ends = self._shaft(spring.child), self._shaft(spring.parent)
        return self.chrono.ChShaftsTorsionSpringDamper(*ends, float(spring.stiffness), float(spring.damping))

    def _torque(self, torque: m.Torque) -> Any:
        return self.chrono.ChLoadBodyTorque(self.bodies[torque.body], self.chrono.ChVector3d(0, 0, torque.size), False)

    def _thrust(self, thrust: m.Thrust) -> Any:
        joint, times = self.mechanism.joints[thrust.joint], self.times
        if times is not None and (sizes := self.mechanism.foreseen(thrust, times)) is not None:
            size = self.chrono.ChFunctionInterp()
            for time, value in zip(times.tolist(), sizes.tolist(), strict=True):
                size.AddPoint(time, value)
        else:
            follows, parent = self._shaft(thrust.follows), self._shaft(joint.parent)
            size = _function(lambda: thrust.at_one(follows.GetPos() - parent.GetPos()))
            self.system.callbacks.append(size)
        motor = self.chrono.ChLinkMotorLinearForce()
        motor.SetGuideConstraint(self.chrono.ChLinkMotorLinear.GuideConstraint_FREE)
        frame = self._frame(joint.point, rotation(joint.angle)[:, [1, 2, 0]])  # The motor pushes along its z.
        motor.Initialize(self.bodies[joint.child], self.bodies[joint.parent], frame)
        motor.SetForceFunction(size)
        return motor

    def _configure(self) -> None:
        solver = self.chrono.ChSolverSparseLU()
        solver.LockSparsityPattern(True)
        self.system.SetSolver(solver)
        stepper = self.chrono.ChTimestepperHHT(self.system)
        stepper.SetAlpha(-1 / 3)
        stepper.SetStepControl(False)
        stepper.SetMaxIters(30)
        stepper.AcceptTerminatedStep(False)
        stepper.SetRelTolerance(_LAST_CORRECTION)
        typical = self.mechanism.typical_acceleration, self.mechanism.typical_force
        stepper.SetAbsTolerances(*(_LAST_CORRECTION * size for size in typical))
        self.system.SetTimestepper(stepper)
