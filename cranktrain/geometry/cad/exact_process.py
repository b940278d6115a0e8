"""The process in which OpenCascade runs, since it prints, and may crash or hang on a damaged file.

One child serves all calls, and keeps nothing between them. It ends with this process, or after a while without work.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from cranktrain.geometry.cad import exact_limits
from cranktrain.geometry.cad.mesh_limits import Unusable

INSTALL = 'pip install ".[cad]"'
READY = b"cranktrain: ready\n"
_IDLE_SECONDS = 30


def is_installed() -> bool:
    try:
        return find_spec("OCP") is not None
    except (ImportError, ValueError):
        return False


def call(module: str, function: str, *arguments: object) -> Any:
    """The result of a function of a module in this folder. `Unusable` says why there is none."""
    if not is_installed():
        raise Unusable(f"needs the extra for STEP and IGES. Install it in Cranktrain's folder: {INSTALL}")
    fault, result = _children.setdefault(os.getpid(), _Child()).ask((module, function, arguments))
    if fault:
        raise Unusable(fault)
    return result


class _Child:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        self._idle: threading.Timer | None = None

    def ask(self, request: object) -> Any:
        with self._lock:
            if self._idle:
                self._idle.cancel()
            if self._process and self._process.poll() is not None:
                self.stop()
            is_new = self._process is None
            process = self._process = self._process or _started()
            assert process.stdin and process.stdout
            seconds, late = exact_limits.MAX_SECONDS, threading.Event()

            def give_up() -> None:
                late.set()
                process.kill()

            watch = _timer(seconds, give_up)
            try:
                # Whatever Python prints as it starts comes before this line.
                if is_new and not any(line.endswith(READY) for line in process.stdout):
                    raise EOFError
                pickle.dump((seconds, request), process.stdin)
                process.stdin.flush()
                answer = pickle.load(process.stdout)
            except (EOFError, OSError, pickle.UnpicklingError):
                self.stop()
                if late.is_set():
                    return f"takes longer than the limit of {seconds:g} s. {exact_limits.ALONE}", None
                return "makes OpenCascade crash. Repair the solid in CAD and export it again, or use STL.", None
            except BaseException:
                self.stop()
                raise
            finally:
                watch.cancel()
            self._idle = _timer(_IDLE_SECONDS, self._rest)
            return answer

    def _rest(self) -> None:
        with self._lock:
            self.stop()

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # Leaving the block closes the pipes, and waits.
                pass


def _timer(seconds: float, action: Any) -> threading.Timer:
    timer = threading.Timer(seconds, action)
    timer.daemon = True
    timer.start()
    return timer


def _started() -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.exact_child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in sys.path)},
        )
    except OSError as error:
        raise Unusable(f"needs a second Python process, which does not start ({error}). Use STL.") from None


_children: dict[int, _Child] = {}
"""By process id, so that a fork does not talk to its parent's child."""


@atexit.register
def _stop() -> None:
    if child := _children.get(os.getpid()):
        child.stop()
