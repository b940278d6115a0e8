"""Many validations: in parallel, resumable, and on a real Dask cluster."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from engines import TWIN, trace_text

from cranktrain import CranktrainError
from cranktrain.studies.workers import Crash, Workers


def folder(count, text=TWIN):
    Path("designs").mkdir()
    for index in range(count):
        Path(f"designs/{index:02d}.toml").write_text(text.replace("4000 rpm", f"{4000 + index} rpm"))


def test_a_broken_file_costs_only_its_own_row(cli):
    folder(4)
    Path("designs/01.toml").write_text(TWIN.replace("136 mm", "1 mm"))
    Path("designs/02.toml").write_text(TWIN + '[limits]\nforce = "1 N"')
    outcome = cli("validate", "designs", "single", "--json")
    assert [(r["ok"], r["exit_code"]) for r in outcome.records] == [
        (True, 0),
        (False, 2),
        (False, 1),
        (True, 0),
        (True, 0),
    ]
    assert (outcome.code, "rod.length" in outcome.records[1]["error"], "[5/5]" in outcome.err) == (2, True, True)
    table = cli("validate", "designs/02.toml", "designs/00.toml")
    assert (table.code, [line.split()[1] for line in table.out.splitlines()[1:3]]) == (1, ["FAIL:", "PASS"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_process_that_dies_costs_only_its_own_job(jobs):
    results = dict(Workers(jobs).run(lambda number: os._exit(1) if number in (2, 9) else -number, range(12)))
    assert results == {number: Crash() if number in (2, 9) else -number for number in range(12)}


def lines(path):
    return Path(path).read_text().splitlines() if Path(path).exists() else []


@pytest.mark.skipif(sys.platform == "win32", reason="Sends a POSIX signal.")
def test_ctrl_c_keeps_what_has_finished_and_a_rerun_goes_on(cli):
    folder(40)
    command = [sys.executable, "-m", "cranktrain", "validate", "designs", "--results", "all.jsonl"]
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as batch:
        while len(lines("all.jsonl")) < 3 and batch.poll() is None:
            time.sleep(0.02)
        os.killpg(batch.pid, signal.SIGINT)
        out, err = batch.communicate(timeout=60)
    kept = [json.loads(line) | {"earlier": True} for line in lines("all.jsonl")]
    assert (batch.returncode, "Traceback" in err, "PASS" in out, 2 <= len(kept) < 40) == (130, False, True, True), err

    Path("all.jsonl").write_text("".join(json.dumps(entry) + "\n" for entry in kept) + '{"format": 1, "na')
    Path(kept[0]["source"]).write_text(TWIN.replace("4000 rpm", "999 rpm"))
    rerun = cli("validate", "designs", "--results", "all.jsonl", "--json")
    assert rerun.code == 0
    assert [r["source"] for r in rerun.records if "earlier" in r] == [entry["source"] for entry in kept[1:]]
    assert [json.loads(line)["source"] for line in lines("all.jsonl")] == sorted(map(str, Path("designs").iterdir()))


def test_an_interrupted_rerun_leaves_no_verdict_on_a_changed_design(cli, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    folder(2)
    assert cli("validate", "designs", "--results", "all.jsonl", "--jobs", 1).code == 0
    Path("designs/01.toml").write_text(TWIN + '[limits]\nforce = "1 N"')
    monkeypatch.setattr(Workers, "run", interrupted)
    assert cli("validate", "designs", "--results", "all.jsonl").code == 130
    assert [Path(json.loads(line)["source"]).name for line in lines("all.jsonl")] == ["00.toml"]


def test_a_file_that_holds_no_results_is_left_alone(cli):
    Path("notes.txt").write_text("mine\n")
    assert (cli("validate", "single", "--results", "notes.txt").code, lines("notes.txt")) == (2, ["mine"])


@pytest.fixture
def cluster(monkeypatch, tmp_path):
    from distributed import LocalCluster

    (tmp_path / "far").mkdir()
    monkeypatch.chdir(tmp_path / "far")
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as made:
        yield made


def test_a_dask_cluster_that_loses_a_worker_gives_the_same_results(cluster, cli):
    folder(14, TWIN + '[[gas]]\nfile = "p.csv"')
    Path("designs/p.csv").write_text(trace_text())
    remote = ["--scheduler", cluster.scheduler_address]
    command = [sys.executable, "-m", "cranktrain", "validate", "designs", "--results", "far.jsonl", *remote]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as batch:
        while len(lines("far.jsonl")) < 2 and batch.poll() is None:
            time.sleep(0.02)
        Path("designs/p.csv").rename("gone.csv")  # The workers must not need it.
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert len(lines("far.jsonl")) < 14
        assert batch.wait(300) == 0
    Path("gone.csv").rename("designs/p.csv")
    local = cli("validate", "designs", "--json").records
    assert [json.loads(line)["simulated"] for line in lines("far.jsonl")] == [record["simulated"] for record in local]

    for study in (["sweep", "single", "--vary", "rod.length=-5%..+5%"], ["tolerance", "single", "--samples", 600]):
        assert cli(*study, "--json", *remote).record == cli(*study, "--json").record


def test_a_scheduler_without_workers_is_named_and_given_up(cluster, cli, monkeypatch):
    monkeypatch.setenv("CRANKTRAIN_WORKER_WAIT", "1")
    results = Workers(scheduler=cluster.scheduler_address).run(time.sleep, [0.2] * 200)
    next(results)
    cluster.scale(0)
    with pytest.raises(CranktrainError, match="no workers for 1 s"):
        list(results)
    outcome = cli("validate", "single", "--scheduler", cluster.scheduler_address)
    assert (outcome.code, "Waiting up to 1 s" in outcome.err, "dask worker" in outcome.err) == (2, True, True)


def test_a_cluster_that_starts_its_workers_on_demand_is_waited_for(cluster, monkeypatch):
    monkeypatch.setenv("CRANKTRAIN_WORKER_WAIT", "300")
    cluster.scale(0)
    while cluster.scheduler.workers:
        time.sleep(0.02)
    cluster.adapt(minimum=0, maximum=1)
    assert dict(Workers(scheduler=cluster.scheduler_address).run(abs, [-1, -2])) == {0: 1, 1: 2}


def test_a_scheduler_that_goes_away_is_named(cluster):
    results = Workers(scheduler=cluster.scheduler_address).run(time.sleep, [0.2] * 200)
    next(results)
    cluster.close()
    with pytest.raises(CranktrainError, match="went away"):
        list(results)
