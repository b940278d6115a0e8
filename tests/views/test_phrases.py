"""No flag or command is named to someone who has no command line."""

import ast
import re
from pathlib import Path

import cranktrain as ct
from cranktrain.views.payloads import results
from cranktrain.views.phrases import for_python, for_workbench
from cranktrain.views.terminal.dampers import dampers_screen

PACKAGE = Path(ct.__file__).parent
COMMAND_LINE = re.compile(rf"(?<![\w-])--[a-z]|`cranktrain|`({'|'.join(ct.__all__)})`")
ELSEWHERE = ("cli/", "multibody/solvers/", "workbench/server.py", "views/phrases.py", "views/tables/summary.py")
"""What these say is for a terminal, or for the report."""


def sentences():
    for path in PACKAGE.rglob("*.py"):
        if not path.relative_to(PACKAGE).as_posix().startswith(ELSEWHERE):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = (node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings)
            yield from (text for text in texts if isinstance(text, str) and not text.startswith("#"))


def test_every_sentence_of_the_library_has_words_for_the_workbench_and_for_python():
    named = [text for text in sentences() if COMMAND_LINE.search(text)]
    assert len(named) > 10
    assert [text for text in named if COMMAND_LINE.search(for_workbench(text) + for_python(text))] == []
    told = for_workbench("Too high. `cranktrain damper` proposes one; `validate` judges it.")
    assert told == "Too high. The Damper study proposes one; the Validate step judges it."


def test_a_dampers_notes_are_in_the_words_of_each_front_end():
    found = ct.damper(ct.load("inline6-diesel").replace(speed_range=["2100 rpm", "2200 rpm"]), kind="viscous")
    assert "--inertia sets it" in " ".join(found.notes)
    assert "“Ring's inertia” sets it" in " ".join(results.study(dampers_screen(found), found)["notes"])
    assert "inertia= sets it" in found._repr_html_()


def test_a_note_that_several_options_share_stands_once():
    said = [note.partition(": ")[2] or note for note in ct.compare("radial5").notes]
    assert len(said) == len(set(said))


def test_the_report_sets_a_command_as_code(tmp_path):
    ct.report(ct.validate("v2-compressor", only="constant_speed"), tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "`" not in page and "<code>cranktrain vibration</code> judges" in page


def test_a_name_that_quotes_a_command_stays_as_it_is():
    design = ct.load("single").replace(name="Tom's `validate` run, --fired")
    for result in (design, ct.compare([design, "twin-180"])):
        assert "`validate` run, --fired" in result._repr_html_()
    assert "ct.validate() does" in result._repr_html_()
