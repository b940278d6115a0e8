"""The sheet for the bench, and the files that `correct` writes."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest
from shops import reading, site, v8

import cranktrain as ct

READ = [reading(-240, 5000, 170), reading(240, 3000, 20)]


def test_it_is_in_the_units_that_were_typed_and_a_name_stays_text(cli):
    ct.save(v8(name="<b>$x$</b>", measured=READ, sites=[site(-200), site(200)]), "a.toml")
    assert cli("correct", "a.toml", "--sheet", "a.html", "--plot", "a.svg").code == 0
    page = Path("a.html").read_text(encoding="utf-8")
    assert "1763.0" in page and "5000.0" in page and "oz" not in re.sub('src=".*?"', "", page)
    assert "&lt;b&gt;$x$" in page and "<b>$x$" not in page
    Path("a.toml").write_text(re.sub(r'"(\d)000 g\*mm"', r'"\1 oz*in"', Path("a.toml").read_text()))
    assert re.search(r"before +-240 +5\.000", cli("correct", "a.toml").out)
    assert "62.188" in cli("correct", "a.toml", "--units", "imperial").out  # 1763 g in ounces


def test_only_the_design_that_is_written_may_replace_the_input(cli):
    ct.save(ct.Design(measured=READ), "a.html")
    assert "would replace an input" in cli("correct", "a.html", "--sheet", "a.html").err
    assert cli("correct", "a.html", "-o", "a.html").code == 0
    assert len(ct.load("a.html").corrections) == 2


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed.")
def test_a_crowded_sheet_prints_on_one_page(tmp_path):
    weighed = {"pistons": [0.48 + number / 1e3 for number in range(8)]}
    sites = [site(z, 100, 260) for z in (-200, -100, 100, 200)]
    result = ct.correct(v8(measured=[reading(-240, 9e4, 170), reading(240, 9e4, 200)], sites=sites, weighed=weighed))
    ct.sheet(result, tmp_path / "a.html")
    flags = ["--headless", "--no-sandbox", "--disable-background-networking", f"--user-data-dir={tmp_path}"]
    command = ["chromium", *flags, f"--print-to-pdf={tmp_path / 'a.pdf'}", str(tmp_path / "a.html")]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert len(re.findall(rb"/Type\s*/Page\b", (tmp_path / "a.pdf").read_bytes())) == 1
    assert len(result.corrections) > 20 and ct.figure(result).axes
