"""A process that loads slow libraries on a spare core, and then does jobs with them.

It only saves time. Where it is absent or fails, its caller does the job. This module loads no numeric library.
"""

import gc
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import IO, Self, TypeVar, cast

from cranktrain.errors import CranktrainError

_Result = TypeVar("_Result")


class Unanswered(Exception):
    """The job could not be sent, or its process has ended."""


@dataclass(frozen=True)
class Line:
    """To one process, and for one thread at a time."""

    orders: IO[bytes]
    answers: IO[bytes]

    def call(self, job: Callable[[], _Result]) -> _Result:
        try:
            self.orders.write(pickle.dumps(job))
            self.orders.flush()
            answer = pickle.load(self.answers)
        except Exception as error:  # What a dying process leaves of a pickle can raise anything.
            raise Unanswered from error
        if isinstance(answer, CranktrainError):
            raise answer
        return cast(_Result, answer[0])


solver_line: ContextVar[Line | None] = ContextVar("solver_line", default=None)
"""Where there is one, the solvers run at its other end."""


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class SecondProcess:
    """While its block runs, a process that first calls the function `loader`, as "module:name", with `arguments`.

    On Linux it then forks into `copies`, which share what it has loaded. Each has one of `lines`.
    """

    def __init__(self, loader: str, *arguments: str, copies: int = 1, quiet: bool = False) -> None:
        self.lines: list[Line] = []
        self._call, self._quiet = (loader, *arguments), quiet
        self._forks = copies - 1 if sys.platform == "linux" else 0
        self._undo = ExitStack()

    def __enter__(self) -> Self:
        # In a program that embeds Python, the executable is that program.
        if cores() > 1 and os.path.basename(sys.executable or "").lower().startswith("python"):
            with suppress(OSError):
                self.lines = self._started()
        return self

    def __exit__(self, *fault: object) -> None:
        with suppress(OSError):
            self._undo.close()

    def _started(self) -> list[Line]:
        lines, far_ends = [], []
        with ExitStack() as passing:
            for _ in range(self._forks):
                (their_orders, orders), (answers, their_answers) = os.pipe(), os.pipe()
                for end in (their_orders, their_answers):
                    passing.callback(os.close, end)
                    far_ends.append(end)
                lines.append(
                    Line(*(self._undo.enter_context(open(*each)) for each in ((orders, "wb"), (answers, "rb"))))
                )
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, " ".join(map(str, far_ends)), *self._call],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL if self._quiet else None,
                pass_fds=far_ends,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
                process_group=0 if self._forks else None,
            )
        self._undo.enter_context(child)
        if self._forks:
            self._undo.callback(os.killpg, child.pid, signal.SIGKILL)
        else:
            self._undo.callback(child.kill)
        assert child.stdin and child.stdout
        return [Line(child.stdin, child.stdout), *lines]


def _serve(far_ends: Sequence[int], loader: str, arguments: Sequence[str]) -> None:
    """Ends with the line, or at any fault but the user's. The caller then meets that fault itself."""
    ends = [0, os.dup(1), *far_ends]
    os.dup2(2, 1)
    gc.set_threshold(300_000)  # It would spend a sixth of its time looking for garbage among the modules.
    with suppress(CranktrainError):
        resolve_name(loader)(*arguments)
    own = next((first for first in range(2, len(ends), 2) if not os.fork()), 0)
    for end in ends[:own] + ends[own + 2 :]:
        os.close(end)
    with open(ends[own], "rb") as orders, open(ends[own + 1], "wb") as answers:
        while True:
            job = pickle.load(orders)
            try:
                answer: object = (job(),)
            except CranktrainError as error:
                answer = error
            answers.write(pickle.dumps(answer))
            answers.flush()


if __name__ == "__main__":
    try:
        _serve([int(end) for end in sys.argv[1].split()], sys.argv[2], sys.argv[3:])
    finally:
        os._exit(0)
