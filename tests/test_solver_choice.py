"""Each way in which PyChrono can be unusable. The packages made here solve nothing: they are only imported."""

import json
import subprocess
import sys

import pytest

REAL = "from .core import *"


def run(tmp_path, files, *arguments):
    for name, text in files.items():
        (tmp_path / "pychrono").mkdir(exist_ok=True)
        (tmp_path / "pychrono" / name).write_text(text)
    hide = "" if files else "sys.modules['pychrono'] = None; "
    program = f"import sys; sys.path.insert(0, '.'); {hide}from cranktrain.cli.main import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "validate", "single", "--set", "balance=", *arguments]
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({}, "not installed"),
        ({"__init__.py": "class Timer: pass"}, "unrelated PyPI package"),
        ({"__init__.py": REAL, "core.py": "class ChSystem: pass"}, "too old"),
        (
            {"__init__.py": REAL, "core.py": "raise OSError('libChrono.so: no such file')  # ChSystem"},
            "libChrono.so: no such file",
        ),
        ({"__init__.py": "raise ImportError('_core: undefined symbol')"}, "_core: undefined symbol"),
    ],
)
def test_an_unusable_pychrono_is_named_and_passed_over(tmp_path, files, cause):
    asked = run(tmp_path, files, "--solver", "chrono")
    assert (asked.returncode, asked.stdout) == (2, "")
    assert cause in asked.stderr
    assert "conda install projectchrono::pychrono" in asked.stderr
    auto = run(tmp_path, files, "--json")
    assert auto.returncode == 0
    assert json.loads(auto.stdout)["solver"]["name"] == "exudyn"
    assert (cause in auto.stderr) == bool(files)
