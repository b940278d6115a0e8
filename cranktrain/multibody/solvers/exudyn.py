"""The mechanism on Exudyn, with the generalised-α integrator."""

import contextlib
import io
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from cranktrain.errors import SolverError
from cranktrain.model_builder import mechanism as m
from cranktrain.model_builder.masses import attitude, rotation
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


def run(mechanism: m.Mechanism, step: float, skip: int, count: int, watch: Sequence[int]) -> Record:
    model = _Model(_library(), mechanism, step, skip + count - 1)

    def sensed(items: Sequence[Any], output: str, width: int, of_nodes: bool = False) -> Callable[[], Array]:
        """Adds sensors now, and returns what reads them after the run. An item that is None reads zero."""
        sensors = {index: model.sensor(item, output, of_nodes) for index, item in enumerate(items) if item is not None}

        def read() -> Array:
            rows = np.zeros((count, len(items), width))
            for index, sensor in sensors.items():
                rows[:, index] = model.system.GetSensorStoredData(sensor)[skip : skip + count, 1:]
            return rows

        return read

    rigid = [made if all(joint.holds[3:]) else None for made, joint in zip(model.joints, mechanism.joints, strict=True)]
    nodes = [None if mechanism.bodies[body].fixed else model.nodes[body] for body in watch]
    readers = [
        sensed(model.joints, "ForceLocal", 3),
        sensed(rigid, "TorqueLocal", 3),
        sensed(rigid, "DisplacementLocal", 3),
        sensed(model.drives, "Force", 1),
        sensed(model.gears, "Force", 1),
        sensed(model.springs, "ForceLocal", 3),
        sensed(model.torsion_springs, "Force", 1),
        sensed(nodes, "Coordinates", 6, True),
        sensed(nodes, "Velocity", 3, True),
        sensed(nodes, "AngularVelocity", 3, True),
    ]
    model.solve()
    forces, torques, slid, driving, gearing, springs, twisting, *states = (read() for read in readers)
    # Exudyn gives a joint's torque the opposite sign to its force, and takes it about the sliding marker.
    reactions = np.dstack([forces, np.cross(slid, forces) - torques])
    return Record(reactions, driving[..., 0], -gearing[..., 0], springs, twisting[..., 0], np.dstack(states))


class _Model:
    """A node's coordinates are a body's shift and angles. Where z axes are parallel, their `TURN`s simply subtract."""

    def __init__(self, exu: Any, mechanism: m.Mechanism, step: float, steps: int) -> None:
        self.exu, self.items, self.mechanism, self.step, self.steps = exu, exu.itemInterface, mechanism, step, steps
        self.container = exu.SystemContainer()
        self.system = self.container.AddSystem()
        self.still = self.system.AddNode(self.items.NodePointGround())
        self.nodes: list[Any] = []
        self.bodies = list(map(self._body, mechanism.bodies))
        self.joints = list(map(self._joint, mechanism.joints))
        self.drives = [self._drive(drive) if drive.engaged else None for drive in mechanism.drives]
        self.gears = list(map(self._gear, mechanism.gears))
        self.springs = list(map(self._spring, mechanism.springs))
        self.torsion_springs = list(map(self._torsion_spring, mechanism.torsion_springs))
        for torque in mechanism.torques:
            marker = self._marker(torque.body, mechanism.bodies[torque.body].centre, np.eye(3))
            self.system.AddLoad(self.items.LoadTorqueVector(markerNumber=marker, loadVector=[0, 0, torque.size]))
        for thrust in mechanism.thrusts:
            self._thrust(thrust)

    def _object(self, kind: str, **values: Any) -> Any:
        return self.system.AddObject(getattr(self.items, f"Object{kind}")(**values))

    def _marker(self, body: int, point: Array, axes: Array) -> Any:
        frame = self.exu.HT(rotation=axes, translation=point - self.mechanism.bodies[body].centre)
        return self.system.AddMarker(self.items.MarkerBodyRigid(bodyNumber=self.bodies[body], localHT=frame))

    def _turn(self, body: int) -> Any:
        index = 0 if self.mechanism.bodies[body].fixed else m.TURN
        return self.system.AddMarker(self.items.MarkerNodeCoordinate(nodeNumber=self.nodes[body], coordinate=index))

    def _body(self, body: m.Body) -> Any:
        if body.fixed:
            self.nodes.append(self.still)
            return self._object("Ground", referencePosition=list(body.centre))
        axes = [attitude(body.start[m.ANGLES] * (np.arange(3) < axis))[:, axis] for axis in range(3)]
        node = self.items.NodeRigidBodyRxyz(
            referenceCoordinates=[*body.centre, 0, 0, 0],
            initialCoordinates=[*body.start[m.SHIFT], *body.start[m.ANGLES]],
            initialVelocities=[*body.start[m.VELOCITY], *np.linalg.solve(np.transpose(axes), body.start[m.SPIN])],
        )
        self.nodes.append(self.system.AddNode(node))
        inertia = body.inertia[[0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]].tolist()
        made = self._object("RigidBody", mass=body.mass, inertia=inertia, nodeNumber=self.nodes[-1])
        if self.mechanism.gravity.any():
            mass = self.system.AddMarker(self.items.MarkerBodyMass(bodyNumber=made))
            gravity = self.mechanism.gravity.tolist()
            self.system.AddLoad(self.items.LoadMassProportional(markerNumber=mass, loadVector=gravity))
        return made

    def _joint(self, joint: m.Joint) -> Any:
        markers = [self._marker(body, joint.point, rotation(joint.angle)) for body in (joint.parent, joint.child)]
        return self._object("JointGeneric", markerNumbers=markers, constrainedAxes=list(map(int, joint.holds)))

    def _drive(self, drive: m.Drive) -> Any:
        markers = [self._turn(drive.parent), self._turn(drive.body)]
        return self._object("ConnectorCoordinate", markerNumbers=markers, offset=drive.speed, velocityLevel=True)

    def _gear(self, gear: m.Gear) -> Any:
        terms = (gear.follower, 1), (gear.leader, -gear.ratio), (gear.carrier, gear.ratio - 1)
        moving = [(self.nodes[body], share) for body, share in terms if share and not self.mechanism.bodies[body].fixed]
        row = np.zeros((1, 6 * len(moving)))
        row[0, m.TURN :: 6] = [share for _, share in moving]
        # A constraint has only two markers, so an object without mass gathers the nodes.
        group = self._object("GenericODE2", nodeNumbers=[node for node, _ in moving], massMatrix=0 * row.T @ row)
        ends = (
            self.items.MarkerNodeCoordinates(nodeNumber=self.still),
            self.items.MarkerObjectODE2Coordinates(objectNumber=group),
        )
        markers = list(map(self.system.AddMarker, ends))
        return self._object("ConnectorCoordinateVector", markerNumbers=markers, scalingMarker1=row, offset=[0])

    def _spring(self, spring: m.Spring) -> Any:
        markers = [self._marker(body, spring.point, spring.axes) for body in (spring.parent, spring.child)]
        k, c = (np.diag([*rates, 0.0, 0.0, 0.0]) for rates in (spring.stiffness, spring.damping))
        return self._object("ConnectorRigidBodySpringDamper", markerNumbers=markers, stiffness=k, damping=c)

    def _torsion_spring(self, spring: m.TorsionSpring) -> Any:
        markers, k, c = [self._turn(spring.parent), self._turn(spring.child)], spring.stiffness, spring.damping
        return self._object("ConnectorCoordinateSpringDamper", markerNumbers=markers, stiffness=k, damping=c)

    def _thrust(self, thrust: m.Thrust) -> None:
        joint, step, bodies = self.mechanism.joints[thrust.joint], self.step, self.mechanism.bodies
        sizes = self.mechanism.foreseen(thrust, step * np.arange(self.steps + 1))
        table = None if sizes is None else sizes.tolist()
        output = self.exu.OutputVariableType.Coordinates
        ends = ((thrust.follows, 1), (joint.parent, -1))
        turning = [(self.nodes[body], sign) for body, sign in ends if not bodies[body].fixed]

        def load(system: Any, time: float, direction: Sequence[float]) -> list[float]:
            if table:
                size = table[round(time / step)]
            else:
                size = thrust.at_one(sum(sign * system.GetNodeOutput(node, output)[m.TURN] for node, sign in turning))
            return [size * direction[0], size * direction[1], 0]

        for body, sign in ((joint.child, 1), (joint.parent, -1)):
            if not bodies[body].fixed:
                force = self.items.LoadForceVector(
                    markerNumber=self._marker(body, joint.point, np.eye(3)),
                    loadVector=list(sign * rotation(joint.angle)[:, 0]),
                    bodyFixed=True,
                    loadVectorUserFunction=load,
                )
                self.system.AddLoad(force)

    def sensor(self, item: Any, output: str, of_node: bool) -> Any:
        sensor = self.items.SensorNode(nodeNumber=item) if of_node else self.items.SensorObject(objectNumber=item)
        sensor.outputVariableType = getattr(self.exu.OutputVariableType, output)
        sensor.storeInternal, sensor.writeToFile = True, False
        return self.system.AddSensor(sensor)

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
