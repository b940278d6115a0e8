"""Long work: that it can be stopped, that its result goes stale, and what the design takes from it."""

import asyncio
import io
import os
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from cranks import joined, piston_and_pin, rod_and_cap, stl
from engines import TWIN
from pytest import approx
from twisted import crank_of, twin

from cranktrain import CranktrainError, load, save
from cranktrain.design.template import sample_crank
from cranktrain.workbench.worker import Cancelled, Worker

DRAWN = 'format = 1\nspeed = "3000 rpm"\n[crank]\nfile = "crank.stl"\ndensity = "steel"\nunit = "mm"\n'


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True, check=False).stdout
    return state.strip()[:1] not in ("", "Z")


def endless(say):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(120)"])
    say(0.5, f"{os.getpid()} {child.pid}")
    child.wait()


def crash(say):
    os._exit(1)


@pytest.mark.skipif(sys.platform != "linux", reason="It looks for the processes as Linux lists them.")
def test_cancelling_ends_the_work_and_what_it_started_and_a_crash_costs_only_its_job():
    worker, pids = Worker(), []

    def told(progress):
        pids.extend(map(int, progress["text"].split()))
        assert all(map(is_running, pids))
        worker.stop()

    async def work():
        with pytest.raises(Cancelled):
            await worker.run(told, endless)
        with pytest.raises(CranktrainError, match="crashed"):
            await worker.run(told, crash)

    asyncio.run(work())
    assert len(pids) == 2
    assert not any(map(is_running, pids))


def test_sizing_gives_the_verdict_of_the_command_line(client, cli):
    text = TWIN.replace("88 mm", "70 mm").replace("0.043 kg", "0.008 kg")
    client.upload("design", "twin.toml", text)
    assert client.run("optimise")["sized"]["overall"]["text"].startswith("failed: clearance")
    with open("twin.toml", "w", encoding="utf-8") as stream:
        stream.write(text)
    assert "Verdict    FAIL  failed: clearance" in cli("optimise", "twin.toml").out


def test_the_design_has_the_section_that_is_picked_and_undo_goes_back_along_the_picks(client):
    def in_design(state):
        return state["analysis"]["sections"][0]["mass"], state["adopted"].get("0"), state["stale"]["fronts"]

    preset = client.json("state")["analysis"]["sections"][0]["mass"]
    (front,) = client.run("optimise")["fronts"]
    lightest = (approx(front["points"][front["lightest"]]["mass"]), front["lightest"], False)
    assert in_design(client.json("state")) == lightest
    assert in_design(client.act("adopt", 0, 0)) == (approx(front["points"][0]["mass"]), 0, False)
    assert in_design(client.act("undo")) == lightest
    assert in_design(client.act("undo")) == (preset, None, False)


def test_a_plain_cranks_webs_do_not_move_the_weights_off_the_section_that_was_picked(client):
    sizes = '[crank_sizes]\njournal_diameter = "50 mm"\npin_diameter = "44 mm"\n[sizing]\nweb_radius = "36 mm"\n'
    client.act("text", client.act("preset", "single")["text"] + sizes)
    (front,) = client.run("optimise")["fronts"]
    (section,) = client.json("state")["analysis"]["sections"]
    assert section["mass"] == approx(front["points"][front["lightest"]]["mass"])


def test_a_result_is_stale_and_is_not_taken_if_the_design_changed_while_it_ran(client):
    client.act("run", "optimise", {})
    text = client.act("edit", "piston.mass", "600 g")["text"]
    state = client.waited()
    assert (state["text"], state["results"]["optimise"]["stale"]) == (text, True)
    assert "Run it again" in client.json("download/optimise.json")["error"]
    assert not client.act("undo")["results"]["optimise"]["stale"]
    for change in (("edit", "speed", "fast"), ("units", "imperial")):
        assert client.act(*change)["results"]["optimise"]["stale"]
        client.act("undo")


def test_a_weights_mesh_is_shown_as_read_and_then_draws_the_weights(client):
    shown = client.json("state")["analysis"]["sections"][0]
    client.upload("drop", "weight.stl", zipfile.ZipFile(io.BytesIO(client.file("zip"))).read("counterweight-1.stl"))
    look = client.run("look", file="weight.stl")
    table, *_, extent = (block["grid"] for block in look["blocks"] if "grid" in block)
    assert (look["kinds"], len(look["scene"]["actors"])) == ([], 1)
    assert [float(table["rows"][0][3]), float(extent["rows"][0][3])] == approx(
        [shown["mass"], shown["thickness"]], 1e-3
    )

    state = client.act("use", "counterweights")
    assert (state["errors"], len(state["uploads"][0]["keys"]), state["analysis"]["sections"]) == ({}, 4, [])
    client.act("edit", "counterweights[2].mesh.density", "aluminium")
    assert "parts" in client.run("validate")["overall"]["text"].partition(";")[0]


def test_a_crank_dropped_on_the_users_own_design_waits_to_be_taken(client):
    client.act("preset", "single")
    text = client.act("type", "piston.mass", "500 g")["text"]
    client.upload("drop", "crank.stl", sample_crank("crank.stl"))
    assert client.run("look", file="crank.stl")["kinds"] == ["crank"]
    assert client.json("state")["text"] == text
    state = client.act("use", "crank")
    assert (state["errors"], state["values"]["piston.mass"]) == ({}, "500 g")
    assert "a drawn crank" in state["analysis"]["headline"][1]
    assert not state["results"]["look"]["stale"]
    assert client.act("edit", "crank.density", "cast iron")["results"]["look"]["stale"]


@pytest.mark.parametrize(
    ("role", "bodies", "lost"),
    [
        ("piston", piston_and_pin(79.5)[:1], ()),
        ("piston", piston_and_pin(79.5), ("piston.pin_mass",)),
        ("rod", [joined(rod_and_cap())], ()),
    ],
    ids=["bare piston", "piston with its pin", "rod"],
)
def test_a_drawn_part_keeps_the_typed_masses_that_it_does_not_hold(client, role, bodies, lost):
    typed = {
        "piston.pin_mass": "90 g",
        "piston.rings_mass": "40 g",
        "piston.clips_mass": "3 g",
        "rod.shells_mass": "35 g",
    }
    client.act("preset", "single")
    for key, mass in typed.items():
        client.act("type", key, mass)
    client.upload("drop", "part.stl", stl(*bodies).data)
    client.run("look", file="part.stl")
    state = client.act("use", role)
    assert (state["errors"], state["values"][f"{role}.file"]) == ({}, "part.stl")
    assert {key: state["values"].get(key) for key in typed} == typed | dict.fromkeys(lost)


def test_the_server_answers_while_a_designs_cad_file_is_read_and_that_can_be_cancelled(client, worker):
    worker.stop()  # A new one takes a while to start, and so the reading lasts.
    client.upload("file", "crank.stl", sample_crank("crank.stl"))
    with ThreadPoolExecutor(1) as apart:
        opening = apart.submit(client.upload, "design", "d.toml", DRAWN)
        while not client.json("state")["progress"]:
            assert not opening.done()
        client.act("cancel")
    assert "was cancelled" in opening.result()["errors"][""]
    assert "a drawn crank" in client.act("type", "crank.flip", "true")["analysis"]["headline"][1]


def test_a_file_that_cannot_be_read_says_why(client):
    assert "of no kind that can be opened" in client.upload("drop", "crank.sldprt", b"x")["error"]
    client.upload("drop", "crank.stl", b"solid nothing\nendsolid\n")
    client.act("run", "look", {"file": "crank.stl"})
    assert "crank.stl" in client.waited()["failure"]
    assert "crank.stl" in client.upload("design", "d.toml", DRAWN)["errors"]["crank.file"]


def test_sections_that_are_taken_leave_a_measured_crank_its_stiffness(client, tmp_path):
    wide = {"radius": "75 mm", "height": "43 mm", "arc": "110 deg", "web_radius": "32 mm", "density": "steel"}
    compact = {"density": "tungsten alloy", "max_outer_radius": "55 mm"}
    design = twin(first_frequency="320 Hz").replace(balance={"section": wide}, sizing=compact)
    save(design, path := tmp_path / "twin.toml")
    client.upload("design", "twin.toml", path.read_text())
    client.run("optimise", solver="exudyn")
    path.write_text(client.json("state")["text"])
    assert crank_of(load(path)).linear.modes[0].frequency > 322
    assert crank_of(load(path).replace(balance=design.balance)).linear.modes[0].frequency == approx(320)
