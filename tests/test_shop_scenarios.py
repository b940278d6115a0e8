import re
import runpy
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        # 0.24 m · |8∠170° − 5∠15°| oz·in · ω² is 868 N·m.
        ("v8_shop.py", r"(?s)falls from 86[789] to 0 N.*agrees.*need a slug"),
        # (188 + 170) / 650; then (0.62·650 − 358) g and 0.551·40 g, each at 45 mm and on two flywheels.
        ("knife_edges.py", r"(?s)factor of 0\.551.*take 101[23] g.* at 0 deg.*agrees.*take 496 g.*agrees"),
    ],
)
def test_a_shops_scenario_answers_its_question(name, pattern, capsys):
    runpy.run_path(str(Path(__file__).parent.parent / "scenarios" / name), run_name="__main__")
    assert re.search(pattern, capsys.readouterr().out)
