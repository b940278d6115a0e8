import os
import shutil
import subprocess
import sys
import time
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import imageio_ffmpeg
import matplotlib
import numpy as np
import pytest
from engines import ESTIMATE, lopsided
from PIL import Image, ImageGrab
from pytest import approx
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

import cranktrain as ct
from cranktrain.views.assembly.animation import animate
from cranktrain.views.assembly.still import Still, still_of
from cranktrain.views.vtk import display

NAME = '=<script>x</script> $\\bad{ & "q"$'


@pytest.fixture
def renders():
    try:
        return display.hidden_window()
    except display.CannotRender as error:
        pytest.skip(str(error))


def share_of(image, colour):
    """Of the pixels, those that have about this hue."""
    pixels = np.asarray(image.convert("RGB"), float)
    return (
        np.linalg.norm(pixels / (pixels.max(axis=2, keepdims=True) + 1) - np.array(colour) / max(colour), axis=2) < 0.2
    ).mean()


WEIGHTS, RODS = (230, 159, 0), (0, 114, 178)


def test_a_picture_is_written_with_no_display_and_no_noise(renders, tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
    command = [
        sys.executable,
        "-m",
        "cranktrain",
        "view",
        "twin-180",
        "--set",
        f"name={NAME}",
        "-o",
        "a.png",
        "--size",
        "640x360",
    ]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("", "Wrote a.png.\n")
    image = Image.open(tmp_path / "a.png")
    assert image.size == (640, 360)
    assert min(share_of(image, WEIGHTS), share_of(image, RODS)) > 0.005


def test_films_have_their_frames(renders, cli):
    for name in ("a.gif", "a.mp4"):
        assert cli("view", "single", "-o", name, "--frames", 6, "--size", "400x300").code == 0
    assert Image.open("a.gif").n_frames == imageio_ffmpeg.count_frames_and_secs("a.mp4")[0] == 6


def test_a_frame_only_moves_the_parts_and_they_stay_joined(renders):
    from cranktrain.views.vtk.scene import Scene

    animation = animate(lopsided(5))
    scene = Scene(animation, renders, (400, 300))
    built = [actor.GetMapper().GetInput().GetMTime() for actor in scene.parts]
    scene.show(137)
    assert built == [actor.GetMapper().GetInput().GetMTime() for actor in scene.parts]
    matrix = {part.body: actor.GetUserMatrix() for part, actor in zip(animation.parts, scene.parts, strict=True)}
    mechanism = animation.motion.mechanism
    for joint in (mechanism.joints[index] for c in mechanism.cylinders for index in (c.crank_pin, c.wrist_pin)):
        on_parent, on_child = (
            matrix[body].MultiplyDoublePoint([*joint.point, 1]) for body in (joint.parent, joint.child)
        )
        assert on_parent == approx(on_child, abs=1e-9)
        assert on_parent[:3] != approx(joint.point, abs=1e-4)
    tip = scene.arrows[-1].GetUserMatrix().MultiplyDoublePoint([1, 0, 0, 1])
    assert np.array(tip[:2]) * animation.newtons_per_metre == approx(ct.analyse(lopsided(5)).force[137], rel=1e-4)


def test_the_axes_have_their_names_and_every_shaft_its_bearings(renders):
    from cranktrain.views.vtk.scene import Scene

    animation = animate(ct.balance("single", first_order_shafts=2))
    scene = Scene(animation, renders, (400, 300))
    labels = {
        p.GetInput(): p.GetPositionCoordinate().GetValue()
        for p in scene.overlay.GetViewProps()
        if p.IsA("vtkTextActor")
    }
    for name, way, actor in zip("xyz", np.eye(3), scene.actors["axes"], strict=True):
        foot, tip = (np.array(actor.GetUserMatrix().MultiplyDoublePoint([x, 0, 0, 1])[:3]) for x in (0, 1))
        for end in (tip, labels[name]):
            assert (end - foot) / np.linalg.norm(end - foot) == approx(way)
    bearings = [part.mesh.vertices for part in animation.parts if part.group == "bearings"]
    for shaft, part in zip(animation.train.shafts, (p for p in animation.parts if p.group == "shafts"), strict=True):
        radius = np.hypot(*(part.mesh.vertices[:, :2] - [shaft.x, shaft.y]).T).min()
        assert [np.hypot(*(each[:, :2] - [shaft.x, shaft.y]).T).min() for each in bearings] == approx([radius] * 2)


def test_a_still_has_the_pose_of_the_film(validation):
    still, film = still_of(validation, 30).pose, animate(validation).motion
    for body in range(len(still.mechanism.bodies)):
        assert still.transform(body, 30) == approx(film.transform(body, 30), abs=1e-5)


def test_where_nothing_renders_the_numbers_survive(cli, monkeypatch):
    monkeypatch.setattr(display, "_renders", lambda kind: False)
    monkeypatch.setattr(
        "cranktrain.views.report.second_process.cores", lambda: 1
    )  # A second process would not know of that.
    assert ("-o engine.gif" in (window := cli("view", "single")).err, window.code) == (True, 2)
    assert ("apt install" in (picture := cli("view", "single", "-o", "a.png")).err, picture.code) == (True, 2)
    report = cli("validate", "single", "--report", "r.html")
    assert (report.code, "Verdict    PASS" in report.out, "apt install" in report.err) == (0, True, True)
    assert [file.name for file in Path().iterdir()] == ["r.html"]


@pytest.fixture
def screen():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("Xvfb and xdotool are not installed.")
    # Without -noreset the server restarts after each screenshot, and turns away a client that comes just then.
    with subprocess.Popen(
        ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "900x600x24"], stdout=subprocess.PIPE, text=True
    ) as server:
        yield ":" + server.stdout.readline().strip()
        server.terminate()


def test_the_real_window_and_its_keys(screen):
    environment = os.environ | {"DISPLAY": screen}

    def x(*arguments):
        return subprocess.run(
            ["xdotool", *map(str, arguments)], env=environment, capture_output=True, text=True, check=False
        ).stdout.strip()

    def title():
        return x("search", "--name", "^Cranktrain", "getwindowname")

    def picture():
        return ImageGrab.grab((0, 80, 580, 450), xdisplay=screen)

    def until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, title()
            time.sleep(0.1)

    window = subprocess.Popen(
        [sys.executable, "-m", "cranktrain", "view", "single", "--size", "900x600"], env=environment
    )
    try:
        until(lambda: share_of(picture(), WEIGHTS) > 0.005)
        playing = picture()
        until(lambda: picture() != playing)
        x("mousemove", 300, 200, "key", "space")
        until(lambda: "paused" in title())
        paused = int(title().split()[-2])
        x("key", "Up", "Left")
        until(lambda: title().endswith(f" {(paused + 9) % 360} deg"))
        x("mousemove", 290, 546, "click", 1)
        until(lambda: abs(int(title().split()[-2]) - 179) < 6)
        x("key", 2)
        until(lambda: share_of(picture(), WEIGHTS) < 0.0005 < share_of(picture(), RODS))
        still = picture()
        x("mousemove", 300, 200, "mousedown", 1, "mousemove", 380, 230, "mouseup", 1)
        until(lambda: picture() != still)
        x("key", "q")
        assert window.wait(30) == 0
    finally:
        window.kill()


def test_the_time_series_reads_back_with_its_loads(tmp_path):
    ct.export("twin-180", tmp_path / "run.pvd")
    steps = ElementTree.parse(tmp_path / "run.pvd").findall("Collection/DataSet")
    assert (len(steps), float(steps[36].get("timestep"))) == (72, approx(0.0075))
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(tmp_path / steps[9].get("file")))
    reader.Update()
    data, loads = reader.GetOutput(), ct.analyse("twin-180")
    assert data.GetNumberOfPolys() > 1000
    assert vtk_to_numpy(data.GetPointData().GetArray("force_N"))[:4, :2] == approx(
        np.vstack([loads.bearing_force[45], loads.force[45]]), abs=0.01
    )
    assert vtk_to_numpy(data.GetFieldData().GetArray("moment_Nm"))[0] == approx(loads.moment[45], abs=0.001)


@pytest.fixture(scope="module")
def validation():
    return ct.validate(
        ct.load("twin-180").replace({"balance.first_order_shafts": 1, "limits.force": "1 kN"}, name=NAME, gas=ESTIMATE)
    )


def test_a_second_process_draws_its_share_of_the_report(validation, renders, monkeypatch):
    from cranktrain.views.report import page

    monkeypatch.setattr(os, "cpu_count", lambda: 2)
    monkeypatch.setattr(Still, "animation", None)  # So this process cannot draw the assembly.
    text, missing = page.report_page(validation)
    assert missing is None and "data:image/png" in text


def test_the_report_is_one_offline_file_with_the_verdict_first(validation, tmp_path):
    tags, texts = [], []

    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.append((tag, dict(attributes)))

        def handle_data(self, data):
            texts.append(data.strip())

    ct.report(validation, tmp_path / "r.html")
    Page().feed((tmp_path / "r.html").read_text(encoding="utf-8"))
    sources = [value for _, attributes in tags for key, value in attributes.items() if key in ("src", "href")]
    assert len(sources) >= 8
    assert all(source.startswith("data:") for source in sources)
    assert "script" not in dict(tags)
    assert f"{NAME}: balancing report" in texts
    opening = texts[texts.index("Verdict: FAIL") : texts.index("What was checked")]
    assert [text for text in opening if text][2:6] == [
        "peak free force",
        f"{validation.analytic.peaks.F:.0f}",
        "N",
        "over 1000",
    ]
    assert opening[opening.index("What to do next") + 3] == "Bring the peak free force down to limits.force."
    assert texts.index("Verdict: FAIL") < texts.index("The engine") < texts.index("With gas pressure")
    (tmp_path / "again.toml").write_text([text for text in texts if text][-1], encoding="utf-8")
    assert ct.load(tmp_path / "again.toml") == validation.design


@pytest.mark.parametrize("kind", ["curves", "orders", "polar", "pins", "bearings", "torque", "crank", "sections"])
def test_every_figure_draws_with_units_and_leaves_matplotlib_alone(validation, kind):
    before = dict(matplotlib.rcParams)
    figure = ct.figure(validation, kind)
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert NAME in figure.get_suptitle()
    assert all("[" in axes.get_ylabel() for axes in figure.axes if axes.axison and axes.name != "polar")
    assert dict(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    ("arguments", "name", "start"),
    [
        (["validate"], "a.png", b"\x89PNG"),
        (["analyse"], "a.pdf", b"%PDF"),
        (["optimise"], "a.svg", b"<?xml"),
        (["compare"], "a.png", b"\x89PNG"),
        (["sweep", "--vary", "rod.length=-5%..+5%:8", "--vary", "piston.mass=-5%..+5%:2"], "a.png", b"\x89PNG"),
        (["tolerance", "--samples", 100], "a.png", b"\x89PNG"),
    ],
)
def test_plot_saves_the_main_figure(cli, arguments, name, start):
    assert cli(*arguments, "single", "--set", f"name={NAME}", "--plot", name).code == 0
    assert Path(name).read_bytes().startswith(start)
