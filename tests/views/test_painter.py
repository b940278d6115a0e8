"""A report's other processes only save time: with them or without, the results are the same."""

import os
import select
import subprocess
import sys
from functools import partial

import pytest

from cranktrain.views.report import painter, second_process
from cranktrain.views.report.second_process import SecondProcess, Unanswered

FATAL = partial(eval, f"__import__('os').getpid() == {os.getpid()} or __import__('os')._exit(1)")
"""Ends any process but this one."""


@pytest.fixture
def cores(request, monkeypatch):
    count = getattr(request, "param", 2)
    monkeypatch.setattr(second_process, "cores", lambda: count)
    return count


@pytest.mark.parametrize("cores", [1, 2], indirect=True)
@pytest.mark.parametrize("platform", [sys.platform, "win32"])
def test_shared_jobs_come_back_in_order_from_whoever_did_them(cores, platform, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", platform)
        unstarted = painter.Painter()
    with unstarted as started:
        first, *numbers, last = started.share([os.getpid, *(partial(abs, -n) for n in range(5)), os.getpid])
    assert numbers == [0, 1, 2, 3, 4]
    assert (first == os.getpid(), last == os.getpid()) == (cores == 1 or platform != "linux", cores == 1)


def test_a_job_that_kills_the_other_processes_is_done_by_the_first(cores):
    with painter.Painter() as started:
        assert list(started.share([FATAL] * 3)) == [True] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="It forks only on Linux.")
@pytest.mark.parametrize("cores", [3], indirect=True)
def test_each_copy_has_its_own_line_and_none_outlives_the_block(cores):
    with SecondProcess("os:getpid", copies=5) as second:
        pids = {line.call(os.getpid) for line in second.lines}
        handles = list(map(os.pidfd_open, pids)) if hasattr(os, "pidfd_open") else []
    assert len(pids - {os.getpid()}) == 3
    for line in second.lines:
        with pytest.raises(Unanswered):
            line.call(os.getpid)
    for handle in handles:
        assert select.select([handle], [], [], 20)[0]
        os.close(handle)


def loaded_by(*arguments):
    """What the command's own process has imported when it ends."""
    script = "import sys; from cranktrain.cli.main import main; code = main(); print(*sys.modules); sys.exit(code)"
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, check=True)
    return set(done.stdout.splitlines()[-1].split())


@pytest.mark.skipif(second_process.cores() < 2 or sys.platform != "linux", reason="It needs two cores, and to fork.")
def test_the_command_leaves_a_reports_charts_to_the_painter(tmp_path):
    loaded = loaded_by("validate", "single", "--fired", "--report", str(page := tmp_path / "report.html"))
    text = page.read_text(encoding="utf-8")
    if "data:image/png" not in text:
        pytest.skip("Nothing here can render, which ends the painter.")
    assert text.count("data:image/svg") > 8 and "matplotlib" not in loaded
