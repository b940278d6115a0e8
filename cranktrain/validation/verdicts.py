"""The separate judgements of a validation."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cranktrain.analytic.engine import intended
from cranktrain.design.requests import Limits
from cranktrain.design.train import Train
from cranktrain.geometry.solids import Solid
from cranktrain.loads import Loads

LIMITED = ("force", "couple", "roll", "bearing")
"""The peaks that `[limits]` can bound."""
_ROUNDING = 1e-9
PART_TOLERANCES = 5
"""However small a weight, it may differ from its intent by at most this many tolerances of its own unbalance."""


@dataclass(frozen=True)
class Mismatch:
    """The strongest order of the worst channel's simulated minus analytic curve: `size`·cos(order·θ + `phase`)."""

    channel: str
    order: float
    size: float
    unit: str
    phase: float
    likely_part: str | None
    explanation: str

    def __str__(self) -> str:
        return (
            f"{self.channel} differs most, at order {self.order:g}, by {self.size:.4g} {self.unit} "
            f"at a phase of {round(math.degrees(self.phase), 1) % 360:.1f} deg. {self.explanation}"
        )


@dataclass(frozen=True)
class Agreement:
    """The largest scaled difference between the two sides, and the channel that has it."""

    error: float
    tolerance: float
    error_estimate: float
    channel: str
    mismatch: Mismatch | None = None

    @property
    def ok(self) -> bool:
        return self.error + self.error_estimate <= self.tolerance

    @property
    def decided(self) -> bool:
        """False if the solver's own error could put the difference on either side of the tolerance."""
        return self.ok or self.error - self.error_estimate > self.tolerance


@dataclass(frozen=True)
class LimitCheck:
    name: str
    limit: float
    peak: float
    ok: bool


@dataclass(frozen=True)
class PartCheck:
    """A drawn weight against its intent.

    `turned` is the angle from where it should point, and `couple` is Σz·u about the middle of its thickness.
    """

    key: str
    position: float
    intended: float
    drawn: float
    turned: float
    couple: float
    mass: float
    faults: tuple[str, ...]
    mend: str = ""

    @property
    def ok(self) -> bool:
        return not self.faults

    def __str__(self) -> str:
        return f"{self.key} at {self.position * 1e3:g} mm {'; it '.join(self.faults) or 'is as intended'}"


def deviation(meant: float, found: complex) -> str:
    """How an unbalance differs from one of size `meant` along the real axis."""
    share = f" ({abs(found) / meant - 1:+.2%})" if meant else ""
    turn = math.degrees(cmath.phase(found))
    turned = f", and is turned by {turn:+.2f} deg" if abs(turn) >= 0.005 else ""
    return f"has {abs(found) * 1e6:.1f} g*mm for an intended {meant * 1e6:.1f}{share}{turned}"


def load_unit(train: Train, name: str) -> float:
    """The natural size of one of `LIMITED` in this engine."""
    return train.inertia_force * (train.stroke if name in ("couple", "roll") else 1)


def allowed_peaks(limits: Limits | None, train: Train) -> list[float]:
    """For each of `LIMITED`, the highest analytic peak that passes."""
    given = {name: getattr(limits, name, None) for name in LIMITED}
    return [
        math.inf if limit is None else max(limit, _ROUNDING * load_unit(train, name)) for name, limit in given.items()
    ]


def check_limits(limits: Limits | None, train: Train, results: Sequence[Loads]) -> tuple[LimitCheck, ...]:
    """Each stated limit against the highest peak among `results`."""
    checks = []
    for name in LIMITED:
        limit = getattr(limits, name, None)
        if limit is not None:
            peak = max(getattr(loads.peaks, name) for loads in results)
            # A load that cancels exactly meets a limit of zero, though each side leaves a trace of it.
            unit = load_unit(train, name)
            traces = (
                getattr(r.peaks, name) <= unit * (2 * r.solver.error_estimate if r.solver else _ROUNDING)
                for r in results
            )
            checks.append(LimitCheck(name, limit, peak, peak <= limit or all(traces)))
    return tuple(checks)


def unjudged(limits: Limits | None) -> tuple[str, ...]:
    """A note on the limit that `check_limits` leaves out, if it is stated."""
    stated = limits is not None and limits.clearance is not None
    return ("limits.clearance is judged only by `validate` and `optimise`.",) * stated


def check_parts(
    train: Train, solids: Mapping[str, Solid], tolerance: float, lacking: Sequence[str]
) -> tuple[PartCheck, ...]:
    """Each drawn weight by itself, since gas force can dwarf a wrong one, and two can hide each other.

    A weight of `lacking` fails if it has no solid, unless it is within what a drawn weight may be off by.
    """
    checks = []
    for item in train.weights():
        meant = intended(item.weight, item.key)
        if solid := solids.get(item.key):
            allowed = tolerance * min(
                train.inertia_force / (item.ratio * train.speed) ** 2, PART_TOLERANCES * meant or math.inf
            )
            faults = []
            if abs(solid.unbalance - meant) > max(allowed, 1e-7 * meant):
                faults.append(_wrong_unbalance(meant, solid.unbalance, item.weight.angle))
            if abs(solid.couple) > max(allowed, 1e-7 * meant) * train.stroke:
                faults.append(f"is tilted or stepped, which adds a couple of {abs(solid.couple) * 1e9:.0f} g*mm^2")
            drawn, turned = cmath.polar(solid.unbalance)
            checks.append(
                PartCheck(
                    item.key, item.weight.position, meant, drawn, turned, abs(solid.couple), solid.mass, tuple(faults)
                )
            )
        elif item.key in lacking and meant > tolerance * train.inertia_force / train.speed**2:
            fault = f"is not drawn: the drawn crank lacks its {meant * 1e6:.1f} g*mm for the factor asked"
            mend = "Draw it, or leave the factor out to have the crank judged as it is."
            checks.append(PartCheck(item.key, item.weight.position, meant, 0.0, 0.0, 0.0, 0.0, (fault,), mend))
    return tuple(checks)


def _wrong_unbalance(meant: float, found: complex, angle: float) -> str:
    if abs(found) < 0.02 * meant:
        return "has next to no unbalance: draw it about the z axis, with the origin on that axis"
    turned = abs(cmath.phase(found)) > 0.05
    assembled = turned and abs(cmath.phase(found * cmath.exp(-1j * angle))) < 0.02
    return deviation(meant, found) + ": it seems saved as assembled, but must point toward +x" * assembled
