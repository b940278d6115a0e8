"""What the child of `exact_process` runs: it answers calls until its input ends."""

import faulthandler
import os
import pickle
import sys
from importlib import import_module
from typing import Any

from cranktrain.geometry.cad.exact_process import INSTALL, READY
from cranktrain.geometry.cad.mesh_limits import Unusable


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    answers.write(READY)
    answers.flush()
    while True:
        try:
            seconds, request = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        # This ends a hang even if the parent has gone.
        faulthandler.dump_traceback_later(seconds + 10, exit=True)
        answer = _answer(*request)
        faulthandler.cancel_dump_traceback_later()
        pickle.dump(answer, answers)
        answers.flush()


def _answer(module: str, function: str, arguments: tuple[Any, ...]) -> tuple[str, Any]:
    """A fault, or else the result."""
    try:
        # OpenCascade's wheel loads the system's libexpat, after which conda's pyexpat does not import.
        import_module("pyexpat")
        work = getattr(import_module(f"{__package__}.{module}"), function)
    except ImportError as error:
        return f"needs OpenCascade, which does not load ({str(error)[:200]}). Install it again: {INSTALL}", None
    try:
        return "", work(*arguments)
    except Unusable as fault:
        return str(fault), None
    except Exception as error:  # OpenCascade has an exception class for each of its failures.
        cause = f"{type(error).__name__}: {str(error)[:100]}"
        return f"is more than OpenCascade can handle ({cause}). Repair the solid in CAD, and export it again.", None


if __name__ == "__main__":
    serve()
