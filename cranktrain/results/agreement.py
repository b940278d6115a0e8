"""How far a simulation lies from the analytic side."""

import math
from dataclasses import dataclass

from cranktrain.results.side import SolverInfo
from cranktrain.results.verdict import State, Verdict


@dataclass(frozen=True)
class Mismatch:
    """The strongest order of the worst channel's simulated minus analytic curve: `size`·cos(order·θ + `phase`)."""

    channel: str
    order: float
    size: float
    unit: str
    phase: float
    likely_part: str | None = None
    explanation: str = ""

    def __str__(self) -> str:
        return (
            f"{self.channel} differs most, at order {self.order:g}, by {self.size:.4g} {self.unit} "
            f"at a phase of {round(math.degrees(self.phase), 1) % 360:.1f} deg. {self.explanation}"
        ).strip()


@dataclass(frozen=True)
class Agreement:
    """The largest scaled difference between the two sides, and the channel that has it."""

    error: float
    tolerance: float
    solver: SolverInfo
    channel: str
    mismatch: Mismatch | None = None
    doubt: str = ""
    """Why the comparison decides nothing, whatever its error, and what to do about that."""

    @property
    def error_estimate(self) -> float:
        return self.solver.error_estimate

    @property
    def ok(self) -> bool:
        return not self.doubt and self.error + self.error_estimate <= self.tolerance

    @property
    def decided(self) -> bool:
        """False if the solver's own error could put the difference on either side of the tolerance."""
        return self.ok or (not self.doubt and self.error - self.error_estimate > self.tolerance)

    def verdict(self, title: str) -> Verdict:
        sentence = (
            f"{title}{': ' * bool(title)}error {self.error:.1e}, tolerance {self.tolerance:g} "
            f"({self.solver.name} {self.solver.version}, own error below {self.error_estimate:.1e})"
        )
        if not self.decided:
            mend = self.doubt or "The solver cannot be made exact enough to tell; raise the tolerance."
            return Verdict("Agreement", State.UNDECIDED, sentence, mend)
        return Verdict("Agreement", State.of(self.ok), sentence, str(self.mismatch or ""))
