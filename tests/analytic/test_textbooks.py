"""Published worked examples. docs/evidence.md gives each source in full."""

import cmath
import math

import numpy as np
import pytest
from engines import RADIUS, UNIT, laid_out
from pytest import approx

from cranktrain import Design, Rotor, Weight, analyse, balance, sweep

POUND = 0.45359237


def test_sarkar_12_1_single_with_two_thirds_balanced():
    engine = Design(
        speed="250 rpm",
        engine={"bore": "200 mm", "stroke": "180 mm"},
        piston={"mass": "120 kg"},
        rod={"length": "450 mm", "mass": "70 kg", "small_end_mass": "0 kg"},
        layout={"cylinders": 1},
    )
    design = balance(engine, factor=2 / 3)
    assert sum(weight.mass_at("150 mm") for weight in design.counterweights) == approx(90.0)
    first, turn = analyse(design).order(1).force, cmath.exp(1j * math.radians(30))
    assert abs(first.forward * turn + first.backward / turn) == approx(3264, abs=1)


def test_sarkar_8_1_four_masses_in_one_plane():
    masses = zip((12, 10, 18, 15), (40, 50, 60, 30), (0, 60, 130, 270), strict=True)
    weight = Rotor(
        Weight(position=0, angle=f"{a} deg", unbalance=f"{m * r} kg*mm") for m, r, a in masses
    ).static_weight()
    assert weight.mass_at("100 mm") == approx(8.1, abs=0.05)
    assert math.degrees(weight.angle) == approx(267.5, abs=0.05)


@pytest.mark.parametrize(
    ("position", "pounds", "angles"), [("-10 in", (144, 24), (180, 0)), ("10 in", (96, 24), (180, 180))]
)
def test_bevan_14_1_two_planes(position, pounds, angles):
    weights = Rotor([Weight(position=position, angle=0, unbalance="1800 lb*in")]).two_plane_weights("0 in", "50 in")
    assert [weight.mass_at("15 in") / POUND for weight in weights] == approx(pounds)
    assert [math.degrees(weight.angle) for weight in weights] == approx(angles)


def dagna(layout, rotating, **request):
    return balance(
        Design(
            speed="3000 rpm",
            engine={"bore": "80 mm", "stroke": "80 mm"},
            piston={"mass": "0.94 kg"},
            rod={"length": "135 mm", "mass": 0},
            layout={"pitch": "90 mm", "throw_unbalance": rotating * 0.04, **layout},
            balance={"factor": 0, **request},
        )
    )


def test_dagna_table_2_inline_three():
    planes = ["-100 mm", "100 mm"]
    shafts = {
        "first_order_shafts": 2,
        "second_order_shafts": 2,
        "first_order_planes": planes,
        "second_order_planes": planes,
    }
    design = dagna({"cylinders": 3, "firing_order": [1, 3, 2]}, 2.15, webs="110011", **shafts)
    assert [weight.mass_at(0.03) for weight in design.counterweights] == approx([1.2413] * 4, abs=5e-5)
    pins = [design.throws[index].angle for index in (0, 0, 2, 2)]
    turned = [abs(math.degrees(w.angle - pin) % 360 - 180) for w, pin in zip(design.counterweights, pins, strict=True)]
    assert turned == approx([30] * 4)
    first, second = ([w.mass_at(0.03) for s in design.shafts if abs(s.ratio) == n for w in s.weights] for n in (1, 2))
    assert first == approx([0.4884] * 4, abs=5e-5)
    ratio = 40 / 135  # The paper takes the second-order coefficient as λ alone.
    assert second == approx([0.0362 * (1 + ratio**2 / 4 + 15 * ratio**4 / 128)] * 4, abs=5e-5)


def test_dagna_table_5_v4():
    design = dagna({"kind": "v", "cylinders": 4, "bank_angle": "90 deg", "throw_angles": [0, math.pi]}, 2.55)
    assert [weight.mass_at(0.03) for weight in design.counterweights] == approx([1.7] * 4)


def long_stroke_twin(kind="inline", **layout):
    parts = {"engine.stroke": "95.5 mm", "rod.length": "144 mm", "piston.mass": 0.7754, "rod.mass": 0.6287}
    return laid_out(kind, 2, **layout).replace(parts, balance={"factor": 0})


def test_louvigny_table_41_piston_mass():
    points = sweep(long_stroke_twin(throw_angles=[0, math.pi]), {"piston.mass": "-20%..+20%:5"}).points
    assert [point.result.peaks.F for point in points] == approx([4882, 5338, 5794, 6250, 6706], rel=0.004)
    assert [point.result.peaks.couple for point in points] == approx([612, 669, 726, 783, 841], abs=1)


def test_louvigny_table_49_rod_length():
    points = sweep(long_stroke_twin(throw_angles=[0, math.pi]), {"rod.length": "-20%..+20%:5"}).points
    assert [point.result.peaks.F for point in points] == approx([7490, 6528, 5794, 5214, 4743], rel=0.004)


@pytest.mark.parametrize(("kind", "printed"), [("inline", 8253), ("boxer", 4126)])
def test_louvigny_6_1_1_first_order_on_two_mounts(kind, printed):
    loads = analyse(long_stroke_twin(kind).replace(mounts=[{"position": "-88 mm"}, {"position": "88 mm"}]))
    assert [abs(np.fft.rfft(mount.force[:, 0])[1]) / 180 for mount in loads.mounts] == approx([printed] * 2, abs=1)


V90, V60 = {"bank_angle": "90 deg"}, {"bank_angle": "60 deg"}


@pytest.mark.parametrize(
    ("design", "parts"),
    [  # Forward and backward: force 1, force 2, couple 1, couple 2; by hand, as sums of unit vectors.
        (laid_out("inline", 2, throw_angles=[0, math.pi]), [0, 0, 1, 1, 0.5, 0.5, 0, 0]),
        (laid_out("v", 2, **V90), [1, 0, 0.7071, 0.7071, 0, 0, 0, 0]),
        (laid_out("inline", 3), [0, 0, 0, 0, 0.8660, 0.8660, 0.8660, 0.8660]),
        (laid_out("inline", 4), [0, 0, 2, 2, 0, 0, 0, 0]),
        (laid_out("v", 6, **V90), [0, 0, 0, 0, 1.7321, 0, 1.2247, 1.2247]),
        (laid_out("v", 6, **V90, split="even"), [0, 0, 0, 0, 1.6730, 0.4483, 0.4483, 1.6730]),
        (laid_out("v", 6, **V60, split="even"), [0, 0, 0, 0, 1.5, 0, 0, 1.5]),
        (laid_out("v", 8, **V90), [0, 0, 0, 0, 3.1623, 0, 0, 0]),
        (laid_out("v", 8, **V90, firing_order="1-2-5-6-7-8-3-4"), [0, 0, 2.8284, 2.8284, 0, 0, 0, 0]),
    ],
)
def test_free_forces_and_couples_by_layout(design, parts):
    loads = analyse(design.replace({"rod.mass": 0, "piston.mass": 0.7172 + 0.7131 / 3}))
    ratio = RADIUS / 0.136
    second = ratio + ratio**3 / 4 + 15 * ratio**5 / 128 + 35 * ratio**7 / 512
    found = [
        abs(way) / (UNIT * coefficient * lever)
        for name, lever in (("force", 1), ("couple", 0.088))
        for order, coefficient in ((1, 1), (2, second))
        for way in vars(getattr(loads.order(order), name)).values()
    ]
    assert found == approx(parts, abs=1e-4)
