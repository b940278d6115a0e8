"""Whether importing a compiled library would kill this process, found by importing it in another."""

import hashlib
import os
import platform
import signal
import subprocess
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_PATIENCE = 120
"""In seconds."""
_IMPORTED, _RAISED = 71, 72
_TRIAL = f"""
import sys
name, sys.path[:] = sys.argv[1], sys.argv[2:]
import os
os.write(1, b"started")
if os.name == "posix":
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
try:
    import numpy
    __import__(name)
except Exception:
    os._exit({_RAISED})
os._exit({_IMPORTED})
"""
_LOADER_SETTINGS = ("LD_LIBRARY_PATH", "LD_PRELOAD", "DYLD_LIBRARY_PATH", "CONDA_PREFIX")
_WINDOWS_FAULTS = {0xC000001D: "illegal instruction", 0xC0000005: "access violation", 0xC0000409: "aborted"}


def crash_on_import(name: str) -> str | None:
    """How importing the module `name` ends a process, or None if the process lives. An exception is no crash."""
    spec = None if name in sys.modules else find_spec(name)
    return _crash(name, Path(spec.origin)) if spec and spec.origin else None


@cache
def _crash(name: str, origin: Path) -> str | None:
    mark = _mark(name, origin)
    if mark and os.path.exists(mark):
        return None
    # In a program that embeds Python, the executable is that program.
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        trial = subprocess.run(
            [sys.executable, "-c", _TRIAL, name, *map(str, sys.path)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            timeout=_PATIENCE,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return f"no answer after {_PATIENCE} s"
    except OSError:
        return None
    if trial.returncode == _IMPORTED and mark:
        with suppress(OSError):
            mark.parent.mkdir(parents=True, exist_ok=True)
            mark.touch()
    lived = trial.returncode in (_IMPORTED, _RAISED)
    return None if lived or b"started" not in trial.stdout else _cause(trial.returncode)


def _cause(code: int) -> str:
    if code < 0:
        with suppress(ValueError):
            return f"{signal.Signals(-code).name}: {(signal.strsignal(-code) or 'killed').lower()}"
    return _WINDOWS_FAULTS.get(code, f"exit code {code}")


def _mark(name: str, origin: Path) -> Path | None:
    """The file that says that this installation has been imported on this machine."""
    import platformdirs

    try:
        # conda keeps the shared libraries outside the package, and logs each change in its history.
        watched = [*origin.parent.iterdir(), Path(sys.prefix, "conda-meta", "history")]
        states = sorted((str(file), file.stat().st_size, file.stat().st_mtime_ns) for file in watched if file.is_file())
        machine = (platform.node(), platform.machine(), platform.release(), _instruction_sets())
        facts = (sys.executable, sys.version, states, machine, [os.environ.get(key) for key in _LOADER_SETTINGS])
        digest = hashlib.sha256(ascii(facts).encode()).hexdigest()[:32]
        folder = platformdirs.user_cache_path("cranktrain", appauthor=False)
    except (OSError, RuntimeError):
        return None
    return folder / f"{name}-imports-{digest}" if folder.is_absolute() else None


def _instruction_sets() -> str:
    """A virtual machine or a container keeps its name when it moves to another processor."""
    with suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return os.environ.get("PROCESSOR_IDENTIFIER", "")
