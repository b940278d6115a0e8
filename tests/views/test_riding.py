"""The block on its mounts, in pictures."""

import re

import numpy as np
import pytest
from mounted import MASS, RATE, square
from pytest import approx

import cranktrain as ct
from cranktrain.model_builder.engine import BLOCK
from cranktrain.model_builder.on_mounts import FRAME
from cranktrain.views.assembly.riding import animate_ride


def test_the_block_moves_as_much_more_than_the_real_one_as_its_label_says():
    animation = animate_ride(square(), "exudyn")
    gain = float(re.search(r"magnified ([\d.]+) times", animation.legend[0][0])[1])
    heights = [animation.motion.transform(BLOCK, degree)[0, 3] for degree in range(360)]
    loads = ct.analyse(square())
    first = loads.order(1).force.peak / (MASS * loads.speed**2 - 4 * RATE)
    assert 2 * abs(np.fft.rfft(heights)[1]) / 360 == approx(gain * first, rel=0.02)
    assert animation.motion.transform(FRAME, 40) == approx(np.eye(4))


def test_a_mode_is_shown_in_its_direction():
    animation = animate_ride(square(), "exudyn", 6)
    assert "mode 6: 23.2 Hz, 100% about x" in animation.status(0)  # √(8·k·arm²/1.5 kg·m²)/2π
    assert animation.motion.transform(BLOCK, 0)[0] == approx([1, 0, 0, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("name", "mode", "words"), [("single", 1, r"needs \[flywheel\]"), ("single-mounted", 7, "six")]
)
def test_a_mode_that_does_not_exist_is_refused(name, mode, words):
    with pytest.raises(ct.CranktrainError, match=words):
        animate_ride(ct.load(name), "exudyn", mode)
