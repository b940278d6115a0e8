"""The mechanism on Exudyn, with the generalised-α integrator."""

import contextlib
import io
from collections.abc import Sequence
from typing import Any

import numpy as np

from cranktrain.errors import SolverError
from cranktrain.model_builder.masses import rotation
from cranktrain.model_builder.mechanism import BLOCK, Body, Joint, Mechanism
from cranktrain.multibody.solver import Record
from cranktrain.multibody.trial_import import crash_on_import
from cranktrain.signals import Array
from cranktrain.streams import stdout_to_stderr

NAME = "exudyn"
_INSTALL = "pip install --force-reinstall exudyn"
_SPECTRAL_RADIUS = 0.5


def _library() -> Any:
    if cause := crash_on_import("exudyn"):
        raise SolverError(f"Exudyn crashes on import ({cause}). Run: {_INSTALL}")
    try:
        with stdout_to_stderr():
            import exudyn
    except Exception as error:  # A binary that does not fit can fail in any way.
        raise SolverError(f"Exudyn does not import ({error}). Run: {_INSTALL}") from None
    return exudyn


def version() -> str:
    return str(_library().__version__)


def run(mechanism: Mechanism, step: float, skip: int, count: int, watch: Sequence[int]) -> Record:
    exu, steps = _library(), skip + count - 1
    model = _Model(exu, mechanism, step, steps)
    output = exu.OutputVariableType
    forces = [model.sensor(joint, output.ForceLocal) for joint in model.joints]
    torques = {
        i: model.sensor(model.joints[i], output.TorqueLocal)
        for i, joint in enumerate(mechanism.joints)
        if all(joint.holds[3:])
    }
    drives = [model.sensor(drive, output.Force) for drive in model.drives]
    motions = [model.motion_sensor(body) for body in watch]
    model.solve()

    def read(sensor: Any) -> Array:
        return np.asarray(model.system.GetSensorStoredData(sensor)[skip : skip + count, 1:])

    poses = np.stack([read(sensor)[:, [0, 1, 5]] for sensor in motions], axis=1)
    reactions = np.zeros((count, len(forces), 6))
    reactions[:, :, :3] = np.stack([read(sensor) for sensor in forces], axis=1)
    for index, sensor in torques.items():
        joint = mechanism.joints[index]
        # Exudyn gives this torque the opposite sign to the force, and takes it about the sliding marker.
        slid = np.pad(poses[:, watch.index(joint.child), :2], ((0, 0), (0, 1))) @ rotation(joint.angle)
        reactions[:, index, 3:] = np.cross(slid, reactions[:, index, :3]) - read(sensor)
    poses[:, :, :2] += [mechanism.bodies[body].centre[:2] for body in watch]
    return Record(reactions, np.column_stack([read(sensor) for sensor in drives]), poses)


class _Model:
    def __init__(self, exu: Any, mechanism: Mechanism, step: float, steps: int) -> None:
        self.exu, self.items, self.mechanism, self.step, self.steps = exu, exu.itemInterface, mechanism, step, steps
        self.container = exu.SystemContainer()
        self.system = self.container.AddSystem()
        self.nodes: list[Any] = []
        self.bodies = [*map(self._body, mechanism.bodies), self.system.AddObject(self.items.ObjectGround())]
        self.joints = list(map(self._joint, mechanism.joints))
        still = self._coordinate(self.system.AddNode(self.items.NodePointGround()), 0)
        self.drives = [
            self.system.AddObject(
                self.items.ObjectConnectorCoordinate(
                    markerNumbers=[still, self._coordinate(self.nodes[drive.body], 5)],
                    offset=drive.speed,
                    velocityLevel=True,
                )
            )
            for drive in mechanism.drives
        ]
        for force in mechanism.forces:
            table = np.outer(force.size(step * np.arange(steps + 1)), -force.direction).tolist()
            self.system.AddLoad(
                self.items.LoadForceVector(
                    markerNumber=self.system.AddMarker(
                        self.items.MarkerBodyPosition(bodyNumber=self.bodies[force.piston])
                    ),
                    loadVectorUserFunction=lambda _, time, __, table=table: table[round(time / step)],
                )
            )

    def _body(self, body: Body) -> Any:
        node = self.items.NodeRigidBodyRxyz(
            referenceCoordinates=[*body.centre, 0, 0, 0], initialVelocities=[*body.velocity, 0, 0, body.spin]
        )
        self.nodes.append(self.system.AddNode(node))
        inertia = body.inertia[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]].tolist()
        return self.system.AddObject(
            self.items.ObjectRigidBody(mass=body.mass, inertia=inertia, nodeNumber=self.nodes[-1])
        )

    def _joint(self, joint: Joint) -> Any:
        markers = []
        for body in (joint.parent, joint.child):
            local = joint.point if body == BLOCK else joint.point - self.mechanism.bodies[body].centre
            frame = self.exu.HT(rotation=rotation(joint.angle), translation=local)
            markers.append(
                self.system.AddMarker(self.items.MarkerBodyRigid(bodyNumber=self.bodies[body], localHT=frame))
            )
        return self.system.AddObject(
            self.items.ObjectJointGeneric(markerNumbers=markers, constrainedAxes=list(map(int, joint.holds)))
        )

    def _coordinate(self, node: Any, index: int) -> Any:
        return self.system.AddMarker(self.items.MarkerNodeCoordinate(nodeNumber=node, coordinate=index))

    def sensor(self, item: Any, output: Any) -> Any:
        return self.system.AddSensor(
            self.items.SensorObject(objectNumber=item, outputVariableType=output, storeInternal=True, writeToFile=False)
        )

    def motion_sensor(self, body: int) -> Any:
        output = self.exu.OutputVariableType.Coordinates
        return self.system.AddSensor(
            self.items.SensorNode(
                nodeNumber=self.nodes[body], outputVariableType=output, storeInternal=True, writeToFile=False
            )
        )

    def solve(self) -> None:
        settings = self.exu.SimulationSettings()
        settings.linearSolver.solverType = self.exu.LinearSolverType.EigenSparse
        settings.linearSolver.reuseAnalyzedPattern = True
        settings.solution.file.write = False
        settings.solution.sensors.writePeriod = 0
        time = settings.timeIntegration
        time.numberOfSteps, time.endTime = self.steps, self.steps * self.step
        time.adaptiveStep = time.automaticStepSize = False
        time.minimumStepSize = self.step / 2
        time.generalizedAlpha.spectralRadius = _SPECTRAL_RADIUS
        # Judged by its increment, Newton's method converges alike at any size and speed.
        time.newton.residualMode, time.newton.relativeTolerance = 1, 1e-7
        time.newton.modifiedNewtonJacUpdatePerStep = True
        said = io.StringIO()
        try:
            with contextlib.redirect_stdout(said):
                self.system.Assemble()
                done = self.exu.MainSolverImplicitSecondOrder().SolveSystem(self.system, settings)
        except self.exu.ExudynError as error:
            raise SolverError(f"Exudyn stopped: {' '.join(str(error).split())[:300]}") from None
        if not done:
            raise SolverError(f"Exudyn did not converge: {' '.join(said.getvalue().split())[:300]}")
