"""The mechanism on Project Chrono, with the HHT integrator."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from cranktrain.errors import SolverError
from cranktrain.model_builder.mechanism import BLOCK, Body, Drive, GasForce, Joint, Mechanism
from cranktrain.multibody.solver import NotInstalled, Record
from cranktrain.multibody.trial_import import crash_on_import
from cranktrain.signals import Array
from cranktrain.streams import stdout_to_stderr

NAME = "chrono"
_INSTALL = "conda install -c conda-forge pychrono"
_LAST_CORRECTION = 1e-6
"""Newton stops after a relative correction this small, which leaves an error some hundred times smaller."""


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


def assemble(mechanism: Mechanism, step: float) -> ChronoModel:
    chrono = _library()
    system = chrono.ChSystemNSC()
    system.SetGravitationalAcceleration(chrono.ChVector3d(0, 0, 0))
    system.SetNumThreads(1)
    block = chrono.ChBody()
    block.SetName("block")
    block.SetFixed(True)
    bodies = [*(_body(chrono, body) for body in mechanism.bodies), block]
    links = [_joint(chrono, joint, bodies) for joint in mechanism.joints]
    links += [_motor(chrono, drive, bodies) for drive in mechanism.drives]
    for item in (*bodies, *links):
        system.Add(item)
    for force in mechanism.forces:
        _add_gas(chrono, force, bodies, 2 * np.pi * mechanism.turns / mechanism.speed, step)
    _configure(chrono, system, mechanism)
    return ChronoModel(
        system, {body.GetName(): body for body in bodies}, {link.GetName(): link for link in links}, step
    )


def run(mechanism: Mechanism, step: float, skip: int, count: int, watch: Sequence[int]) -> Record:
    model = assemble(mechanism, step)
    joints: list[tuple[Any, Any]] = [(model.links[joint.name], all(joint.holds[3:])) for joint in mechanism.joints]
    motors = [model.links[drive.name] for drive in mechanism.drives]
    watched = [model.bodies[mechanism.bodies[body].name] for body in watch]
    reactions: list[float] = []
    torques: list[float] = []
    poses: list[float] = []
    try:
        for done in range(1, skip + count):
            model.system.DoStepDynamics(step)
            if done < skip:
                continue
            for link, turns in joints:
                wrench = link.GetReaction2()
                force, torque = wrench.force, turns and wrench.torque
                reactions += (force.x, force.y, force.z)
                reactions += (torque.x, torque.y, torque.z) if turns else (0, 0, 0)
            torques += [-motor.GetMotorTorque() for motor in motors]
            for body in watched:
                centre, turn = body.GetPos(), body.GetRot()
                poses += (centre.x, centre.y, turn.e0, turn.e3)
    except RuntimeError as error:
        raise SolverError(f"PyChrono stopped: {error}") from None
    x, y, cosine, sine = np.reshape(poses, (count, -1, 4)).transpose(2, 0, 1)
    return Record(
        np.reshape(reactions, (count, -1, 6)),
        np.reshape(torques, (count, -1)),
        np.stack([x, y, 2 * np.arctan2(sine, cosine)], axis=2),
    )


def _vector(chrono: Any, values: Array) -> Any:
    return chrono.ChVector3d(*values.tolist())


def _body(chrono: Any, body: Body) -> Any:
    made = chrono.ChBody()
    made.SetName(body.name)
    made.SetMass(float(body.mass))
    made.SetInertiaXX(_vector(chrono, body.inertia.diagonal()))
    made.SetInertiaXY(_vector(chrono, body.inertia[[0, 0, 1], [1, 2, 2]]))
    made.SetPos(_vector(chrono, body.centre))
    made.SetPosDt(_vector(chrono, body.velocity))
    made.SetAngVelParent(chrono.ChVector3d(0, 0, float(body.spin)))
    return made


def _joint(chrono: Any, joint: Joint, bodies: Sequence[Any]) -> Any:
    link = chrono.ChLinkMateGeneric(*joint.holds)
    link.SetName(joint.name)
    frame = chrono.ChFramed(_vector(chrono, joint.point), chrono.QuatFromAngleZ(joint.angle))
    link.Initialize(bodies[joint.child], bodies[joint.parent], frame)
    return link


def _motor(chrono: Any, drive: Drive, bodies: Sequence[Any]) -> Any:
    # The angle motor keeps second order, where the speed motor falls to first.
    motor = chrono.ChLinkMotorRotationAngle()
    motor.SetName(drive.name)
    motor.SetSpindleConstraint(chrono.ChLinkMotorRotation.SpindleConstraint_FREE)
    motor.Initialize(bodies[drive.body], bodies[BLOCK], chrono.ChFramed(_vector(chrono, drive.point)))
    motor.SetAngleFunction(chrono.ChFunctionRamp(0, drive.speed))
    return motor


def _add_gas(chrono: Any, gas: GasForce, bodies: Sequence[Any], period: float, step: float) -> None:
    table = chrono.ChFunctionInterp()
    times = step * np.arange(round(period / step) + 1)
    for time, size in zip(times.tolist(), gas.size(times).tolist(), strict=True):
        table.AddPoint(time, size)
    repeated = chrono.ChFunctionRepeat(table, 0, period, 0)
    for body, sign in ((bodies[gas.piston], -1), (bodies[BLOCK], 1)):
        force = chrono.ChForce()
        body.AddForce(force)
        force.SetName(f"gas, {bodies[gas.piston].GetName()}")
        force.SetAlign(chrono.ChForce.WORLD_DIR)
        force.SetVpoint(bodies[gas.piston].GetPos())
        force.SetDir(_vector(chrono, sign * gas.direction))
        force.SetMforce(1)
        force.SetModulation(repeated)


def _configure(chrono: Any, system: Any, mechanism: Mechanism) -> None:
    solver = chrono.ChSolverSparseLU()
    solver.LockSparsityPattern(True)
    system.SetSolver(solver)
    stepper = chrono.ChTimestepperHHT(system)
    stepper.SetAlpha(-1 / 3)
    stepper.SetStepControl(False)
    stepper.SetMaxIters(30)
    stepper.AcceptTerminatedStep(False)
    acceleration = mechanism.speed * max(float(np.linalg.norm(body.velocity)) for body in mechanism.bodies)
    force = acceleration * max(mechanism.bodies[parts.piston].mass for parts in mechanism.cylinders)
    stepper.SetRelTolerance(_LAST_CORRECTION)
    stepper.SetAbsTolerances(_LAST_CORRECTION * acceleration, _LAST_CORRECTION * force)
    system.SetTimestepper(stepper)
