"""The design being edited, without a browser."""

from engines import CASES

from cranktrain.workbench.document import Document


def test_two_files_of_one_name_are_not_mixed_up():
    document = Document()
    document.attach("trace.csv", (CASES / "trace-clean.csv").read_bytes())
    document.open((CASES / "trace-clean.toml").read_text(), "e")
    document.force({"gas": [{"file": "a/trace.csv", "speed": f"{speed} rpm"} for speed in (1000, 9000)]})
    assert document.reading
    document.force({"gas[2].file": "b/trace.csv"})
    assert "cannot be told apart" in str(document.fault)
