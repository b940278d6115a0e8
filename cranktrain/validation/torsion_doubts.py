"""What a torsional verdict leaves out, and input that it must take at its word though it looks like a slip."""

import math
from collections.abc import Iterator

from cranktrain import signals
from cranktrain.analytic.constant_speed import intended
from cranktrain.analytic.inertia import shaft_inertias
from cranktrain.analytic.torsion import TwistingCrank
from cranktrain.design.chain import Chain
from cranktrain.design.drawn_wheels import MEND_TORSION, rigid_wheel
from cranktrain.design.quantities import roughly
from cranktrain.design.throw_stiffness import STEEL
from cranktrain.design.train import Train
from cranktrain.design.units import TORSIONAL_STIFFNESS
from cranktrain.results.twist import Twist
from cranktrain.results.verdict import State, Verdict
from cranktrain.wording import capitalised

_SLIGHT = 0.1
"""Of the rods' mass on the crank pins: weights with less unbalance do not matter."""
_MOST_TWIST = math.radians(3)
"""Between two throws. A steel crank breaks well before that."""
_MOST_DAMPING = 0.15
"""Of critical. A crank without a damper has a few per cent."""
_CHECK = "Check the stiffness, its unit, and the damping."


def omissions(train: Train) -> tuple[Verdict, ...]:
    """What `limits.vibratory_torque` is not held against, where the design states it."""
    if train.design.value_at("limits.vibratory_torque") is None:
        return ()
    found = []
    if not train.design.value_at("flywheel.stiffness"):
        sentence = "the torque from the last throw to the flywheel, often the highest, needs flywheel.stiffness"
        found.append(Verdict("Torsion", State.NOT_JUDGED, sentence, omits="the torque into the flywheel"))
    if parts := _without_inertia(train):
        sentence = f"no inertia is known for {parts}, so the critical speeds lie too high"
        found.append(Verdict("Torsion", State.NOT_JUDGED, sentence, omits=f"torsion with the inertia of {parts}"))
    return tuple(found)


def doubts(train: Train) -> Iterator[str]:
    """Notes that hold at every speed."""
    design = train.design
    if not train.gas:
        yield "Without gas pressure, only inertia twists the crank. Gas usually twists it far more: add [[gas]]."
    if not design.value_at("flywheel.stiffness"):
        yield "Without flywheel.stiffness, the torque into the flywheel, often the highest, is in no shaft."
    if parts := _without_inertia(train):
        yield (
            f"Torsion knows no inertia for {parts}, so its critical speeds lie too high. "
            "Give the weights a section, or type the inertia of each throw or shaft with its weights."
        )
    if sentence := rigid_wheel(train):
        yield f"{capitalised(sentence)}. The modes may be far off. {MEND_TORSION}"
    positions = [throw.position for throw in train.throws]
    if positions != sorted(positions):
        listed = ", ".join(f"throws[{positions.index(z) + 1}]" for z in sorted(positions))
        yield f"[torsion] counts the throws from -z, as {listed}. The flywheel lies behind the last of those."


def doubts_on_damping(crank: TwistingCrank) -> Iterator[str]:
    """Too much of it hides every resonance."""
    bare = crank.with_chain(crank.chain.without_ring()) if crank.chain.nose else crank
    chain = bare.chain
    own = chain.shaft_names[min(chain.throws.values()) : chain.flywheel]
    ratios = zip(bare.linear.modes, bare.linear.ratios_to_block.tolist(), strict=True)
    ratio = next((max(mode.damping_ratio, to_block) for mode, to_block in ratios if mode.strained in own), 0)
    if ratio > _MOST_DAMPING:
        yield (
            f"Without any damper the crank has {ratio:.0%} of critical damping, where a few per cent are usual. "
            "That hides its resonances. Check torsion.throw_damping, its unit, and torsion.loss_factor."
        )


def doubts_on(twist: Twist) -> Iterator[str]:
    """Notes on one steady cycle."""
    if sentence := twisted_too_far(twist):
        yield f"{capitalised(sentence)}. {_CHECK}"
    if sentence := _too_stiff(twist):
        yield f"{capitalised(sentence)}. Check torsion.stiffness or first_frequency, and the unit."
    chain = twist.chain
    for station, name in enumerate(chain.shaft_names[: chain.flywheel - chain.nose], chain.nose):
        if station not in _in_crank(chain) and (angle := _twist_behind(twist, station)) > _MOST_TWIST:
            yield (
                f"The shaft from {name} twists by {math.degrees(angle):.3g} deg, as only a soft coupling can. "
                "If it is none, check its stiffness and the unit."
            )
    if ripple := _excess_ripple(twist):
        yield (
            f"With the twist and the discs of [torsion], the flywheel's speed varies by {ripple:.2%}. That is more "
            "than limits.irregularity, which is judged for a rigid crank without those discs."
        )


def verdicts_on(twist: Twist) -> Iterator[Verdict]:
    """On the stated limits that this cycle puts in doubt."""
    if twist.train.design.value_at("limits.vibratory_torque") is not None:
        for cause, mend in ((twisted_too_far(twist), _CHECK), (rigid_wheel(twist.train), MEND_TORSION)):
            if cause:
                yield Verdict("Torsion", State.UNDECIDED, f"limits.vibratory_torque cannot pass, since {cause}", mend)
        if sentence := _too_stiff(twist):
            yield Verdict("Torsion", State.NOT_JUDGED, sentence, omits="the resonances of a real crank")
    if ripple := _excess_ripple(twist):
        sentence = f"with the twist the flywheel's speed varies by {ripple:.2%}, more than limits.irregularity"
        yield Verdict("Torsion", State.NOT_JUDGED, sentence, omits="irregularity with the twist")


def twisted_too_far(twist: Twist) -> str:
    """Says so, if it is. A crank that is far too soft passes on little torque, which must not meet a limit."""
    widest = max((_twist_behind(twist, station) for station in _in_crank(twist.chain)), default=0)
    sentence = f"one throw twists by {math.degrees(widest):.3g} deg against the next, which no crank survives"
    return sentence if widest > _MOST_TWIST else ""


def _too_stiff(twist: Twist) -> str:
    """Says so, if it is stiffer than a solid bar of steel as thick as the bore or stroke, and half the pitch long."""
    train, stiffest = twist.train, max(twist.chain.between_throws, default=0)
    bar = STEEL * math.pi * max(train.bore, train.stroke) ** 4 / 32 / (train.pitch / 2)
    sentence = (
        f"at {roughly(stiffest, TORSIONAL_STIFFNESS)} between two throws, the crank is stiffer than a "
        "solid bar as thick as the bore, which hides its resonances"
    )
    return sentence if stiffest > bar else ""


def _in_crank(chain: Chain) -> list[int]:
    """The stations that have a throw behind them."""
    return list(chain.throws.values())[:-1]


def _twist_behind(twist: Twist, station: int) -> float:
    return float(abs(twist.lead[:, station] - twist.lead[:, station + 1]).max())


def _excess_ripple(twist: Twist) -> float | None:
    """The flywheel's irregularity, if that is over its limit."""
    if (limit := twist.train.design.value_at("limits.irregularity")) is None:
        return None
    slope = signals.derivative(twist.lead[:, [twist.chain.flywheel]], 2 * math.pi * twist.train.turns)
    ripple = float(signals.swing(slope)[0])
    return ripple if ripple > limit else None


def _without_inertia(train: Train) -> str:
    """The parts that surely have some, and are given none. A typed inertia may hold a throw's weights."""
    design = train.design
    is_typed = any(throw.inertia for throw in design.throws) or design.value_at("layout.throw_inertia")
    weights = [item for item in train.weights() if item.shaft is None]
    undrawn = sum(intended(i.weight, i.key) for i in weights if not (i.weight.section or i.weight.mesh))
    is_implied = design.is_built and not (train.crank or weights)
    matter = undrawn > _SLIGHT * sum(c.rod_mass * c.crank_radius for c in train.cylinders)
    parts = ["the counterweights"] * bool((matter or is_implied) and not is_typed)
    return " and ".join(parts + ["the balance shafts"] * (not all(shaft_inertias(train))))
