"""Each way in which PyChrono can be unusable. The packages made here solve nothing: they are only imported."""

import json
import os
import subprocess
import sys

import pytest

REAL = "from .core import *"
POSIX = pytest.mark.skipif(sys.platform == "win32", reason="Needs POSIX signals.")
KILL = "import os, signal; os.kill(os.getpid(), signal.{})"


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def python(tmp_path, program):
    return subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True, text=True, check=False)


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
        pytest.param({"__init__.py": KILL.format("SIGILL")}, "illegal instruction", marks=POSIX),
        pytest.param({"__init__.py": "import ctypes; ctypes.string_at(0)"}, "SIGSEGV", marks=POSIX),
        pytest.param({"__init__.py": "import os; os.abort()"}, "SIGABRT", marks=POSIX),
        ({"__init__.py": "import os; os._exit(0)"}, "crashes on import (exit code 0)"),
        ({"__init__.py": "import os; print('hello'); os.write(1, b'hello')"}, "unrelated PyPI package"),
    ],
)
def test_an_unusable_pychrono_is_named_and_passed_over(tmp_path, files, cause):
    asked = run(tmp_path, files, "--solver", "chrono")
    assert (asked.returncode, asked.stdout) == (2, "")
    assert cause in asked.stderr
    assert "conda install -c conda-forge pychrono" in asked.stderr
    auto = run(tmp_path, files, "--json")
    assert auto.returncode == 0
    assert json.loads(auto.stdout)["solver"]["name"] == "exudyn"
    assert (cause in auto.stderr) == bool(files)


@POSIX
def test_a_crash_on_import_costs_neither_a_batch_nor_a_script(tmp_path):
    (tmp_path / "pychrono.py").write_text(KILL.format("SIGILL"))
    batch = python(
        tmp_path,
        "from cranktrain.cli.main import main\nraise SystemExit(main(['validate', 'single', 'twin-180', '--json']))",
    )
    assert (batch.returncode, "SIGILL" in batch.stderr) == (0, True)
    assert [json.loads(line)["solver"]["name"] for line in batch.stdout.splitlines()] == ["exudyn"] * 2
    script = python(
        tmp_path,
        "import cranktrain as ct\nprint(ct.simulate('single').solver.name)\n"
        "try: ct.chrono_model('single')\nexcept ct.CranktrainError as error: print(error)",
    )
    assert script.stdout.startswith("exudyn\nPyChrono is installed but crashes on import (SIGILL")


@pytest.mark.skipif(sys.platform != "linux", reason="Moves the cache with XDG_CACHE_HOME.")
def test_a_sound_installation_is_tried_once_until_it_changes(tmp_path, monkeypatch):
    def trials(first=""):
        program = f"{first}from cranktrain.multibody.trial_import import crash_on_import as c; print(c('counted'))"
        assert python(tmp_path, program).stdout == "None\n"
        return len((tmp_path / "imports").read_text())

    (tmp_path / "counted").mkdir()
    (tmp_path / "counted/__init__.py").write_text("with open('imports', 'a') as file: file.write('x')")
    assert (trials(), trials()) == (1, 1)
    (tmp_path / "counted/_core.so").write_text("another build")
    assert (trials(), trials()) == (2, 2)
    monkeypatch.setenv("XDG_CACHE_HOME", os.devnull)
    assert (trials(), trials(), trials("import sys; sys.modules['counted'] = sys; ")) == (3, 4, 4)


@pytest.mark.parametrize("designs", [["single"], ["single", "twin-180"]])
def test_exudyns_note_stays_out_of_the_json(tmp_path, monkeypatch, designs):
    monkeypatch.setenv("EXUDYN_OUTPUTDIRECTORY", str(tmp_path))  # Exudyn then prints a NOTE on import.
    command = [sys.executable, "-m", "cranktrain", "validate", *designs, "--json", "--solver", "exudyn"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert [json.loads(line)["source"] for line in done.stdout.splitlines()] == designs
    assert "NOTE" in done.stderr
