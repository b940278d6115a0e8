"""A viscous and a rubber damper for a ring of given inertia, beside the crank without one."""

import math
from dataclasses import dataclass

import numpy as np

from cranktrain.analytic.balancing.plan import plan
from cranktrain.analytic.damper import best_damper, usual_ring, with_damper
from cranktrain.analytic.held_stiffness import with_stiffness_typed
from cranktrain.analytic.torsion import TwistingCrank
from cranktrain.analytic.worst_twist import highest, worst
from cranktrain.design.design import Design
from cranktrain.design.slips.crank import heavy_ring
from cranktrain.design.table import suggestion
from cranktrain.design.torsion import Damper
from cranktrain.errors import CranktrainError, DesignError, check_share
from cranktrain.notebook import Tabular
from cranktrain.progress import Progress
from cranktrain.results.limits import stated_limits
from cranktrain.signals import Array
from cranktrain.studies.vibration import outside_range, range_of
from cranktrain.validation import torsion
from cranktrain.validation.analyses import picked
from cranktrain.validation.torsion_doubts import doubts, doubts_on, doubts_on_damping, verdicts_on

KINDS = ("viscous", "rubber")
_CURVE_SPEEDS = 200
_LOSSIEST_RUBBER = 0.3


@dataclass(frozen=True, eq=False)
class Damped:
    """The crank with one damper, or with none. `torque` is what `vibration` judges, and None where it has no bound."""

    name: str
    ring: Damper | None
    torque: float | None
    speed: float | None
    heat: float | None
    heat_speed: float | None
    """The most heat within the range, and where."""
    speeds: Array
    curve: Array
    """The linear model's highest vibratory torque at `speeds`."""
    ok: bool

    @property
    def frequency(self) -> float | None:
        """In Hz: that of a rubber damper's ring on a hub that is held."""
        ring = self.ring
        return math.sqrt(ring.stiffness / ring.inertia) / (2 * math.pi) if ring and ring.stiffness else None

    @property
    def loss_factor(self) -> float | None:
        """Of the rubber, at that frequency."""
        ring = self.ring
        return (ring.damping or 0) / math.sqrt(ring.stiffness * ring.inertia) if ring and ring.stiffness else None


@dataclass(frozen=True, eq=False)
class Dampers(Tabular):
    """`rows` has "none", any "present" damper, and the proposals. `design` has the `chosen` one, the better of them."""

    design: Design
    rows: dict[str, Damped]
    chosen: Damped
    gas_estimated: bool
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return f"Dampers(name={self.design.name!r}, chosen={self.chosen.name!r}, ok={self.ok})"

    @property
    def ok(self) -> bool:
        """Whether the chosen damper gives a steady cycle at every speed, within any limit."""
        return self.chosen.ok


def damper_study(design: Design, inertia: float | None, kind: str | None, loss: float | None) -> Dampers:
    if loss is not None:
        check_share(loss, "rubber's loss factor", like=0.2)
    if kind not in (None, *KINDS):
        raise CranktrainError(f'There is no damper "{kind}". {suggestion(str(kind), KINDS)}')
    picked(design, torsion.NAME)
    assert design.torsion
    present = design.torsion.damper
    planned = plan(design)
    ends, crank = range_of(planned.train), TwistingCrank(planned.train)
    is_guessed = not (inertia or present)
    inertia = inertia or (present.inertia if present else usual_ring(crank))
    rings: dict[str, Damper | None] = {"none": None, **({"present": present} if present else {})}
    rows, kinds = {}, [kind] if kind else KINDS
    with Progress("Tuning the damper") as progress:
        for name in (*rings, *kinds):
            progress.say(name)
            if name in kinds:
                rings[name] = best_damper(
                    crank, inertia, *ends, rubber=name == "rubber", loss=loss if name == "rubber" else None
                )
            rows[name] = _damped(name, crank, rings[name], ends)
    chosen = min((rows[name] for name in kinds), key=lambda row: math.inf if row.torque is None else row.torque)
    loads = planned.loads()
    notes = [*loads.notes, *crank.chain.notes, *doubts(planned.train), *doubts_on_damping(crank)]
    notes += [note for note in heavy_ring(planned.train, inertia) if note not in notes]
    if chosen.ring and chosen.torque is not None:
        notes += doubts_on(with_damper(crank, chosen.ring).twist(chosen.speed))
    notes += [f"This study leaves out {speed}." for speed in outside_range(planned.train)]
    if others := ", ".join(stated_limits(design.limits, but={"vibratory_torque"})):
        notes.append(f"This study does not judge {others}: `vibration` and `validate` do.")
    if is_guessed:
        notes.append("The ring has a quarter of the inertia that the crank's mode has at the nose. --inertia sets it.")
    if loss and kind == "viscous":
        notes.append("The loss factor has no effect, since it is that of a rubber damper.")
    if not loss and "rubber" in rows and (needed := rows["rubber"].loss_factor or 0) > _LOSSIEST_RUBBER:
        notes.append(
            f"The rubber damper needs a loss factor of {needed:.2g}. If its compound has less, give --loss-factor."
        )
    if rows["none"].torque and chosen.torque and chosen.torque > 0.95 * rows["none"].torque:
        notes.append("This ring does little good: it is too light, or the highest torque comes from no resonance.")
    fitted = with_stiffness_typed(design).replace({"torsion.damper": chosen.ring})
    return Dampers(fitted, rows, chosen, loads.gas_estimated, tuple(notes))


def _damped(name: str, crank: TwistingCrank, ring: Damper | None, ends: tuple[float, float]) -> Damped:
    crank = with_damper(crank, ring) if ring else crank.with_chain(crank.chain.without_ring())
    try:
        speed, torque = worst(crank, *ends)
    except DesignError as error:
        if error.key != "torsion":
            raise
        return Damped(name, ring, None, None, None, None, np.zeros(0), np.zeros(0), False)
    places = crank.places(*ends)
    speeds = np.union1d(places, np.linspace(*ends, _CURVE_SPEEDS))
    curve = crank.figures(speeds).torque.max(axis=1)
    if math.isinf(torque):
        return Damped(name, ring, None, speed, None, None, speeds, curve, False)
    hottest = highest(lambda at: crank.figures(at).heat, places)[0] if ring else None
    limit = crank.train.design.value_at("limits.vibratory_torque")
    heat = crank.twist(hottest).heat if ring else None
    holds = limit is None or (torque <= limit and all(each.ok for each in verdicts_on(crank.twist(speed))))
    return Damped(name, ring, torque, speed, heat, hottest, speeds, curve, holds)
