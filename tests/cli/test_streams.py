"""Streams that are full, closed or written to by a library, read-only outputs, and patterns that no shell expanded."""

import errno
import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from engines import TWIN

from cranktrain import CranktrainError, load, save

LINUX = pytest.mark.skipif(sys.platform != "linux", reason="Needs /dev/full and a POSIX shell.")


def shell(folder, line):
    command = f'"{sys.executable}" -m cranktrain {line}'
    env = os.environ | {"PYTHONUNBUFFERED": ""}
    return subprocess.run(command, shell=True, cwd=folder, env=env, capture_output=True, text=True, check=False)


@LINUX
@pytest.mark.parametrize("stderr", ["2>/dev/full", "2>&-"])
@pytest.mark.parametrize(
    ("line", "code", "lines"),
    [
        ("balance single --json -o out.toml", 0, 1),
        ("validate single twin-180 --json --solver exudyn", 0, 2),
        ("analyse single --fired --json --set limits.force=1N", 1, 1),
        ("analyse nothing.toml", 2, 0),
        ("analyse --nonsense", 2, 0),
    ],
)
def test_a_lost_stderr_changes_neither_the_exit_code_nor_stdout(tmp_path, monkeypatch, stderr, line, code, lines):
    monkeypatch.setenv("EXUDYN_OUTPUTDIRECTORY", str(tmp_path))  # So that Exudyn prints too.
    done = shell(tmp_path, f"{line} {stderr}")
    assert (done.returncode, len(done.stdout.splitlines())) == (code, lines)


@LINUX
@pytest.mark.parametrize("line", ["balance single -o out.toml", "--help"])
def test_a_full_stdout_is_an_error_that_costs_no_file(tmp_path, line):
    done = shell(tmp_path, f"{line} >/dev/full")
    assert (done.returncode, done.stderr.count("cannot be written to stdout: No space")) == (2, 1)
    assert ("Exception" in done.stderr, (tmp_path / "out.toml").exists()) == (False, "-o" in line)


def test_a_pipe_closed_as_on_windows_is_no_fault(cli, monkeypatch):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    assert (cli("balance", "single", "-o", "out.toml").code, Path("out.toml").exists()) == (0, True)


@LINUX
def test_every_way_of_printing_is_kept_out_of_stdout():
    program = """
import ctypes, os, sys
from cranktrain.streams import stdout_to_stderr
print("before")
first, second = stdout_to_stderr(), stdout_to_stderr()
first.__enter__(), second.__enter__(), first.__exit__(None, None, None)  # As two threads may.
print("a"), sys.__stdout__.write("b "), os.write(1, b"c "), ctypes.CDLL(None).printf(b"d ")
second.__exit__(None, None, None)
print("after")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert (done.stdout, sorted(done.stderr.split())) == ("before\nafter\n", ["a", "b", "c", "d"])


@pytest.mark.parametrize(
    ("line", "name"),
    [
        ("new --force {}", "a.toml"),
        ("balance single -o {}", "a.toml"),
        ("validate single --csv {}", "a.csv"),
        ("validate single --plot {}", "a.png"),
        ("validate single --report {}", "a.html"),
        ("validate single --results {}", "a.jsonl"),
        ("view single -o {}", "a.gif"),
        ("export single -o w.stl", "w-counterweight-2.stl"),
        ("export single -o .", "motion.pvd"),
    ],
)
def test_a_read_only_output_is_refused_before_anything_is_written(cli, line, name):
    Path(name).write_text("mine")
    Path(name).chmod(0o444)
    outcome = cli(*line.format(name).split())
    assert (outcome.code, outcome.out, f"{name} is read-only" in outcome.err) == (2, "", True)
    assert [(file.name, file.read_text()) for file in Path().iterdir()] == [(name, "mine")]
    with pytest.raises(CranktrainError, match="read-only"):
        save(load("single"), name)


def test_a_pattern_means_what_a_shell_would_make_of_it(cli):
    Path("runs[1]").mkdir()
    for name in ("b.toml", "a.toml", "c[1].toml", "c1.toml", "runs[1]/d.toml"):
        Path(name).write_text(TWIN)
    for pattern, names in {
        "?.toml": ["a.toml", "b.toml"],
        "[ab].toml": ["a.toml", "b.toml"],
        "c[1].toml": ["c[1].toml"],
        "runs[1]/*.toml": [str(Path("runs[1]/d.toml"))],
    }.items():
        assert [record["source"] for record in cli("analyse", pattern, "--json").records] == names
    assert (cli("analyse", "a*.toml", "--plot", "a.svg").code, cli("balance", "a*.toml").code) == (0, 0)
    for line, words in (("analyse x*.toml", "No file matches x*.toml"), ("balance *.toml", "matches 4 files")):
        outcome = cli(*line.split())
        assert (outcome.code, words in outcome.err) == (2, True)
