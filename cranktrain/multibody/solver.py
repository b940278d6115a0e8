"""What a solver's module provides, and which one to use."""

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Protocol, cast

from cranktrain.errors import SolverError
from cranktrain.model_builder.mechanism import Mechanism
from cranktrain.signals import Array
from cranktrain.streams import stdout_to_stderr

SOLVERS = ("chrono", "exudyn")
"""In order of preference. Each has a module of its name in `solvers`."""


class NotInstalled(SolverError):
    """The solver is absent, rather than present and unusable."""


@dataclass(frozen=True, eq=False)
class Record:
    """One row for each step."""

    reactions: Array
    """(step, joint, 6): force and torque on the parent, in the joint's frame and about its origin.

    The torque is recorded only for a joint that holds all three rotations.
    """
    drive_torques: Array
    """(step, drive): the torque that the body delivers to its drive."""
    gear_torques: Array
    """(step, gear): the torque that the gear puts on its follower."""
    spring_forces: Array
    """(step, spring, 3): the force on the parent, along the spring's axes."""
    torsion_torques: Array
    """(step, torsion spring): the torque on the parent."""
    states: Array
    """(step, watched body, 12): as `Body.start` has them."""


class Solver(Protocol):
    NAME: str

    def version(self) -> str:
        """Raises `SolverError`, with the mend, if the solver cannot be used."""

    def run(self, mechanism: Mechanism, step: float, skip: int, count: int, watch: Sequence[int]) -> Record:
        """Integrate in fixed steps of `step` seconds, and record after steps `skip` to `skip + count - 1`.

        Step 0 is the start, where only the states are sure.
        """


def choose(name: str) -> tuple[Solver, tuple[str, ...]]:
    """The usable solver of that name or, for "auto", the first one, with a note on each broken one passed over."""
    if name != "auto" and name not in SOLVERS:
        raise SolverError(f'There is no solver "{name}". Choose from: auto, {", ".join(SOLVERS)}.')
    faults: list[SolverError] = []
    for candidate in SOLVERS if name == "auto" else (name,):
        solver = cast(Solver, import_module(f"cranktrain.multibody.solvers.{candidate}"))
        try:
            with stdout_to_stderr():
                solver.version()
        except SolverError as fault:
            faults.append(fault)
        else:
            return solver, tuple(
                f"{fault} Using {candidate} instead." for fault in faults if type(fault) is not NotInstalled
            )
    raise faults[0] if len(faults) == 1 else SolverError(" ".join(map(str, faults)))
