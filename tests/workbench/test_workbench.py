"""The workbench, driven in real headless Chromium and over plain HTTP."""

import json
import os
import shutil
import socket
import subprocess
import sys
import urllib.error
import urllib.parse
import urllib.request
import zipfile

import pytest
from engines import TWIN, trace_text
from playwright.sync_api import expect, sync_playwright

from cranktrain import analyse, load

expect.set_options(timeout=30_000)


@pytest.fixture
def address(tmp_path):
    command = [sys.executable, "-m", "cranktrain", "workbench", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, cwd=tmp_path) as server:
        yield server.stdout.readline().strip()
        server.terminate()
        assert "Traceback" not in server.communicate(timeout=30)[1]


@pytest.fixture
def page(address):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not installed.")
    quiet = ["--disable-background-networking", "--disable-component-update", "--enable-unsafe-swiftshader"]
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium, args=quiet) as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        faults, requested = [], []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("request", lambda request: requested.append(request.url))
        page.goto(address)
        yield page
        assert faults == []
        assert [url for url in requested if not url.startswith((address.split("?")[0], "data:", "blob:"))] == []


def enter(page, key, text):
    page.locator(f'[name="{key}"]').fill(text)
    page.locator(f'[name="{key}"]').press("Enter")


def click(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def downloaded(page, name, path):
    with page.expect_download(timeout=120_000) as download:
        click(page, name)
    download.value.save_as(path)
    return path


def shot(page, name):
    if folder := os.environ.get("CRANKTRAIN_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png", full_page=True)


def test_from_a_preset_to_a_validated_design(page, tmp_path, cli):
    page.select_option("#preset", "twin-270")
    expect(page.locator(".headline")).to_contain_text("270, 450")
    enter(page, "piston.mass", "15 oz")
    enter(page, "engine.stroke", "3.1 in")
    shot(page, "engine")

    click(page, "2 Balance")
    click(page, "Pin this design")
    page.locator("#factor").fill("0.62")
    expect(page.locator("#factor-value")).to_have_text("0.620")
    click(page, "web 2")
    expect(page.locator("#weights tbody tr")).to_have_count(3)
    click(page, "web 2")
    page.select_option('[name="balance.first_order_shafts"]', "1")
    expect(page.locator("#weights tbody tr")).to_have_count(6)
    expect(page.locator(".line.pinned")).to_have_count(2)
    shown = page.locator("#peaks tbody tr").first.locator("td").all_inner_texts()
    shot(page, "balance")

    click(page, "3 Counterweight")
    enter(page, "sizing.max_outer_radius", "70 mm")
    click(page, "Find the sections")
    expect(page.locator("#sized")).to_contain_text("not checked: clearance to pistons")
    expect(page.locator("main")).to_contain_text("pins and webs count as massless")
    page.locator(".point.lightest").first.click()
    expect(page.locator(".choice").first).to_contain_text("Adopted")
    shot(page, "section")

    click(page, "4 Validate")
    click(page, "Run the validation")
    expect(page.get_by_role("status")).to_be_visible()
    expect(page.locator("#verdict")).to_contain_text("Verdict: PASS")
    page.wait_for_timeout(1500)
    pictures = []
    for frame in ("10", "70"):
        page.get_by_label("Crank angle", exact=True).fill(frame)
        page.wait_for_timeout(700)
        pictures.append(page.locator(".stage").screenshot())
    assert pictures[0] != pictures[1]
    shot(page, "validate")

    design = load(downloaded(page, "design", tmp_path / "twin.toml"))
    assert f"{analyse(design).peaks.F:.1f}" == shown[1] != shown[2]
    assert design.balance.section.radius != load("twin-270").balance.section.radius
    assert cli("validate", "twin.toml").code == 0
    assert "Verdict: PASS" in downloaded(page, "report", tmp_path / "report.html").read_text(encoding="utf-8")
    assert {"counterweight-4.dxf", "assembly.glb"} < set(
        zipfile.ZipFile(downloaded(page, "CAD files", tmp_path / "cad.zip")).namelist()
    )

    page.reload()
    expect(page.locator("#verdict")).to_contain_text("Verdict: PASS")
    enter(page, "limits.force", "1 kN")
    expect(page.locator("#verdict")).to_contain_text("Stale")
    expect(page.get_by_role("button", name="report")).to_be_disabled()
    click(page, "Run the validation")
    expect(page.locator("#verdict")).to_contain_text("Verdict: FAIL")


def test_sizing_gives_the_verdict_of_the_command_line(page, tmp_path, cli):
    (tmp_path / "twin.toml").write_text(TWIN.replace("88 mm", "70 mm").replace("0.043 kg", "0.008 kg"))
    page.set_input_files("#open", tmp_path / "twin.toml")
    expect(page.locator(".headline")).to_contain_text("Diesel twin")
    click(page, "3 Counterweight")
    click(page, "Find the sections")
    expect(page.locator("#sized")).to_contain_text("Verdict: FAIL failed: clearance")
    assert "Verdict    FAIL  failed: clearance" in cli("optimise", "twin.toml").out


def test_a_bad_value_is_marked_at_its_field_and_loses_nothing_else(page):
    enter(page, "rod.length", "40 mm")
    enter(page, "piston.mass", "700")
    enter(page, "speed", "5000 rpm")
    page.wait_for_timeout(300)
    page.reload()
    expect(page.locator(".field.bad")).to_contain_text(["cannot turn unless it exceeds 43.2 mm", "without a unit"])
    expect(page.locator(".headline")).to_contain_text("5000 rpm")
    expect(page.locator('[name="rod.length"]')).to_have_value("40 mm")
    shot(page, "bad")
    enter(page, "engine.stroke", "30 mm")
    expect(page.locator(".field.bad")).to_have_count(1)


def test_the_layout_can_be_changed_freely(page):
    enter(page, "layout.cylinders", "5")
    expect(page.locator(".headline")).to_contain_text("1-2-4-5-3")
    page.select_option('[name="layout.kind"]', "v")
    enter(page, "layout.split", "even")
    expect(page.locator(".headline")).to_contain_text("1-2-3-4-5-6 every 120")
    page.select_option('[name="layout.kind"]', "boxer")
    expect(page.locator(".headline")).to_contain_text("1-6-3-2-5-4")


def test_an_opened_file_keeps_everything_and_its_name_stays_text(page, tmp_path):
    text = "# My notes\n" + TWIN.replace("Diesel twin", "<img src=x onerror=alert(1)> {{ 6 * 7 }}")
    text += '\n[[mounts]]\nposition = "0.1 m"  # kept\n\n[[gas]]\nfile = "runs/p.csv"\n'
    (tmp_path / "mine.toml").write_text(text, encoding="utf-16")
    (tmp_path / "p.csv").write_text(trace_text())
    page.set_input_files("#open", [tmp_path / "mine.toml", tmp_path / "p.csv"])
    expect(page.locator(".headline")).to_contain_text("<img src=x onerror=alert(1)> {{ 6 * 7 }}")
    enter(page, "speed", "3000 rpm")
    assert downloaded(page, "design", tmp_path / "out.toml").read_text(encoding="utf-8") == text.replace(
        "4000 rpm", "3000 rpm"
    )


def test_a_trace_without_a_unit_is_mended_in_the_page(page, tmp_path):
    (tmp_path / "p.csv").write_text(trace_text(header="angle,p"))
    page.set_input_files("#trace", tmp_path / "p.csv")
    expect(page.get_by_role("alert")).to_contain_text("the pressure has no unit")
    enter(page, "gas[1].unit", "bar")
    expect(page.get_by_role("alert")).to_have_count(0)


def call(address, path, data=None, **query):
    base, _, own = address.partition("?")
    url = f"{base}{path}?{urllib.parse.urlencode(dict(urllib.parse.parse_qsl(own)) | query)}"
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, data) as response:
            return response.status, response.read().decode()
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()


def test_nothing_works_without_the_secret(address):
    assert urllib.parse.urlsplit(address).hostname == "127.0.0.1"
    for secret in ("", "wrong", "é"):
        for path, data in (
            ("", None),
            ("state", None),
            ("result", None),
            ("download/toml", None),
            ("act", b'["unfix"]'),
            ("upload", b"x"),
        ):
            assert call(address, path, data, secret=secret)[0] == 403
    assert call(address, "state")[0] == 200


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux answers on all of 127.0.0.0/8.")
def test_it_listens_on_one_loopback_address_only(address):
    with pytest.raises(ConnectionRefusedError):
        socket.create_connection(("127.0.0.2", urllib.parse.urlsplit(address).port), timeout=5)


def test_a_design_cannot_make_it_read_a_file(address, tmp_path):
    (tmp_path / "private.csv").write_text(trace_text())
    for name in ("private.csv", (tmp_path / "private.csv").as_posix(), f"../{tmp_path.name}/private.csv"):
        state = json.loads(call(address, "upload", f'{TWIN}[[gas]]\nfile = "{name}"'.encode(), role="design")[1])
        assert "has not been uploaded" in state["errors"]["gas[1].file"]
    assert call(address, "act", b'["preset", "../presets/single"]')[0] == 400


def test_a_design_past_the_size_limit_is_refused(address):
    code, body = call(address, "upload", (TWIN + "#" * 1_000_000).encode(), role="design")
    assert (code, "limit of 1 MB" in body) == (400, True)


def test_without_the_extra_the_command_says_how_to_install_it():
    program = (
        "import sys; sys.modules['aiohttp'] = None; from cranktrain.cli.main import main; sys.exit(main(['workbench']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=False)
    assert (done.returncode, 'pip install ".[web]"' in done.stderr) == (2, True)


def test_a_drawn_crank_is_judged_and_shown(page, tmp_path, cli):
    cli("new", "crank.stl")
    cli("inspect", "crank.stl", "--unit", "mm", "-o", "single.toml")
    page.set_input_files("#open", [tmp_path / "single.toml", tmp_path / "crank.stl"])
    expect(page.locator(".headline")).to_contain_text("crank")
    click(page, "4 Validate")
    click(page, "Run the validation")
    expect(page.locator("#verdict")).to_contain_text("failed: residual", timeout=90_000)
    expect(page.locator("main")).to_contain_text("2355.3 g*mm")
    page.wait_for_timeout(1500)
    shot(page, "drawn")


def test_a_mounted_engine_has_its_curves_and_modes(page):
    page.select_option("#preset", "twin-mounted")
    expect(page.locator(".headline")).to_contain_text("Twin on mounts")
    click(page, "4 Validate")
    click(page, "Run the validation")
    expect(page.locator("#verdict")).to_contain_text("Verdict: PASS", timeout=120_000)
    expect(page.locator("main")).to_contain_text("handlebar")
    page.wait_for_timeout(1500)
    shot(page, "mounted")
