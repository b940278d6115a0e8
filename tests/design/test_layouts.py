import math

import numpy as np
import pytest
from engines import laid_out
from pytest import approx

from cranktrain import CranktrainError, balance
from cranktrain.design.design import train_of

V90 = {"bank_angle": "90 deg"}


@pytest.mark.parametrize(
    ("design", "throws", "intervals"),
    [
        (laid_out("inline", 4), [0, 180, 180, 0], [180] * 4),
        (laid_out("inline", 3, firing_order=[1, 2, 3]), [0, 120, 240], [240] * 3),
        (laid_out("inline", 3, firing_order=[3, 2, 1]), [0, 240, 120], [240] * 3),
        (laid_out("inline", 2, strokes=2), [0, 180], [180] * 2),
        (laid_out("inline", 3, strokes=2, firing_order=[1, 2, 3]), [0, 240, 120], [120] * 3),
        (laid_out("inline", 2, throw_angles=["0 deg", "-277 deg"]), [0, 83], [277, 443]),
        (
            laid_out("inline", 4, throw_angles=np.radians([0, 90, 270, 180]).tolist(), firing_order=[1, 3, 2, 4]),
            [0, 90, 270, 180],
            [90, 180, 270, 180],
        ),
        (laid_out("boxer", 4), [0, 180, 180, 0], [180] * 4),
        (laid_out("boxer", 2, strokes=2), [0, 180], [0, 360]),
        (laid_out("v", 6, **V90), [0, 120, 240], [90, 150] * 3),
        (laid_out("v", 6, **V90, split="-30 deg"), [0, 120, 240], [120] * 6),
        (laid_out("v", 8, **V90), [0, 90, 270, 180], [90] * 8),
        (
            laid_out("v", 8, **V90, numbering="by-bank", firing_order=[1, 5, 4, 2, 6, 3, 7, 8]),
            [0, 90, 270, 180],
            [90] * 8,
        ),
        (
            laid_out("v", 10, bank_angle="72 deg", firing_order="1-2-3-4-7-8-9-10-5-6"),
            [0, 216, 144, 72, 288],
            [72] * 10,
        ),
        # One bank of the usual order fires its throws as 1-5-2-3-4, each 144 deg after the last.
        (laid_out("v", 10, **V90), [0, 72, 288, 144, 216], [54, 90] * 5),
    ],
)
def test_cranks_and_firing_intervals_of_known_engines(design, throws, intervals):
    assert [math.degrees(throw.angle) % 360 for throw in balance(design).throws] == approx(throws)
    assert np.degrees(design.firing_intervals) == approx(intervals)


@pytest.mark.parametrize(
    "layout",
    [
        {"kind": "inline", "cylinders": 4, "throw_angles": [0, math.pi, math.pi, 0], "firing_order": [1, 2, 3, 4]},
        {
            "kind": "inline",
            "cylinders": 3,
            "strokes": 2,
            "throw_angles": np.radians([0, 120, 240]).tolist(),
            "firing_order": [1, 2, 3],
        },
        {"kind": "v", "cylinders": 8, **V90, "firing_order": [1, 3, 2, 4, 5, 7, 6, 8]},
        {"kind": "boxer", "cylinders": 4, "firing_order": [1, 2, 3, 4]},
    ],
)
def test_a_firing_order_that_the_crank_cannot_give_is_refused(layout):
    with pytest.raises(CranktrainError, match=r"layout\.firing_order cannot be given.*reach TDC"):
        laid_out(**layout)


def test_cylinders_can_be_numbered_from_the_other_end():
    design = balance(laid_out("inline", 3, numbering=[3, 2, 1], firing_order=[1, 2, 3]))
    assert [throw.cylinders[0].number for throw in design.throws] == [3, 2, 1]
    assert design.firing_order == (1, 2, 3)


def test_rods_side_by_side_straddle_their_throw():
    throw = balance(laid_out("v", 2, **V90, rod_spacing="20 mm")).throws[0]
    assert [(c.position, math.degrees(c.bank)) for c in throw.cylinders] == [(-0.01, approx(-45)), (0.01, approx(45))]


@pytest.mark.parametrize("strokes", [2, 4])
@pytest.mark.parametrize("count", [2, 4, 6, 8, 10, 12, 16, 64])
def test_usual_orders_fire_evenly_where_the_layout_allows(count, strokes):
    even = 180 * strokes / count
    designs = [laid_out("inline", count, strokes), laid_out("inline", count - 1, strokes)]
    designs += [laid_out("v", count, strokes, bank_angle="50 deg", split="even")] * (count != 4 or strokes == 2)
    designs += [laid_out("v", count, strokes, bank_angle=f"{even} deg")] if even < 180 else []
    designs += [laid_out("boxer", count)]
    for design in designs:
        assert np.ptp(design.firing_intervals) < 1e-6, design.layout


@pytest.mark.parametrize("count", [3, 4, 5, 6, 8])
def test_explicit_throws_without_fires_are_fired_evenly(count):
    design = balance(laid_out("inline", count))
    unfired = design.replace({f"throws[{index + 1}].cylinders[1].fires": None for index in range(count)})
    assert np.degrees(unfired.firing_intervals) == approx([720 / count] * count)


def test_a_firing_angle_away_from_tdc_is_refused():
    with pytest.raises(CranktrainError, match=r"throws\[2\].cylinders\[1\].fires.*180 or 540"):
        balance("twin-180").replace({"throws[2].cylinders[1].fires": "360 deg"})


@pytest.mark.parametrize(
    ("cylinders", "bank", "order", "split"), [(6, 90, "1-6-5-4-3-2", 30), (6, 60, "1-6-5-4-3-2", 60), (8, 60, None, 30)]
)
def test_even_firing_takes_the_smaller_split(cylinders, bank, order, split):
    """The split is the difference between the even interval and the bank angle, whichever bank leads."""
    design = laid_out("v", cylinders, bank_angle=f"{bank} deg", firing_order=order, split="even")
    assert max(abs(c.split) for throw in train_of(design).throws for c in throw.cylinders) == approx(
        math.radians(split)
    )
    assert design.firing_intervals == approx([4 * math.pi / cylinders] * cylinders)
