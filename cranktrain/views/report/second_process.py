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
from importlib import import_module
from typing import IO, NamedTuple, Self, TypeVar, cast

_Result = TypeVar("_Result")


class Unanswered(Exception):
    """The job could not be sent, or its process has ended."""


class Line(NamedTuple):
    """To one process, and for one thread at a time."""

    orders: IO[bytes]
    answers: IO[bytes]

    def call(self, job: Callable[[], _Result]) -> _Result:
        try:
            self.orders.write(pickle.dumps(job))
            self.orders.flush()
            return cast(_Result, pickle.load(self.answers))
        except Exception as error:  # What a dying process leaves of a pickle can raise anything.
            raise Unanswered from error


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


class SecondProcess:
    """While its block runs, a process that first calls the function `loader`, given as "module:name".

    On Linux it then forks into up to `copies`, one a core, which share what it loaded. Each has one of `lines`.
    """

    def __init__(self, loader: str, copies: int) -> None:
        self.lines: list[Line] = []
        self._loader = loader
        self._forks = min(copies, cores()) - 1 if sys.platform == "linux" else 0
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
                [sys.executable, "-P", "-m", __name__, " ".join(map(str, far_ends)), self._loader],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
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


def _serve(far_ends: Sequence[int], loader: str) -> None:
    """Ends with the line, or at any fault. The caller then meets that fault itself."""
    ends = [0, os.dup(1), *far_ends]
    os.dup2(2, 1)
    gc.disable()  # It lives for seconds, and a sixth of them would go on looking for garbage.
    module, name = loader.split(":")
    getattr(import_module(module), name)()
    own = next((first for first in range(2, len(ends), 2) if not os.fork()), 0)
    for end in ends[:own] + ends[own + 2 :]:
        os.close(end)
    with open(ends[own], "rb") as orders, open(ends[own + 1], "wb") as answers:
        while True:
            answers.write(pickle.dumps(pickle.load(orders)()))
            answers.flush()


if __name__ == "__main__":
    try:
        _serve([int(end) for end in sys.argv[1].split()], sys.argv[2])
    finally:
        os._exit(0)
