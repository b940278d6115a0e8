"""What one body, or several taken as one, is: a crank, a rod, a piston or something else."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from cranktrain.geometry.cad.body import CadBody
from cranktrain.geometry.cad.crank_finder import FoundCrank, find_crank
from cranktrain.geometry.cad.crank_seats import OpenStroke
from cranktrain.geometry.cad.piston_finder import FoundPiston, find_piston
from cranktrain.geometry.cad.rod_finder import FoundRod, find_rod
from cranktrain.geometry.cad.rounds import Round, round_directions, rounds_along
from cranktrain.geometry.cad.surface import Surface
from cranktrain.geometry.cad.uniting import united
from cranktrain.signals import Array

Kind = Literal["crank", "rod", "piston", "other"]


@dataclass(frozen=True, eq=False)
class Part:
    """Each finder runs when it is first asked for."""

    body: CadBody
    numbers: tuple[int, ...]
    """Of its bodies in the file, from 1."""
    members: tuple["Part", ...] = ()
    """If it has several bodies: each of them, the largest first."""

    @classmethod
    def of(cls, parts: "list[Part]") -> "Part":
        if len(parts) == 1:
            return parts[0]
        members = tuple(sorted(parts, key=lambda part: -part.body.bulk.volume))
        numbers = tuple(sorted(number for part in parts for number in part.numbers))
        return cls(united([part.body for part in members], members[0].body.name), numbers, members)

    @cached_property
    def size(self) -> float:
        return self._surface.size

    @cached_property
    def directions(self) -> list[Array]:
        return round_directions(self._surface)

    @cached_property
    def rounds(self) -> list[Round]:
        return [one for direction in self.directions for one in rounds_along(self._surface, direction)]

    @cached_property
    def crank(self) -> FoundCrank | OpenStroke | None:
        try:
            return find_crank(self.body, self.directions)
        except OpenStroke as unsure:
            return unsure.with_traceback(None)

    @cached_property
    def rod(self) -> FoundRod | None:
        return find_rod(self.body, self.rounds) or next((part.rod for part in self.members[:3] if part.rod), None)

    @cached_property
    def piston(self) -> FoundPiston | None:
        # A wrist pin may be the largest body, and hides the bore that it fills.
        bare = next((part.piston for part in self.members[:3] if part.piston), None)
        return bare or find_piston(self.body, self.rounds)

    @property
    def is_whole_crank(self) -> bool:
        return isinstance(self.crank, FoundCrank) and self.crank.is_whole

    @cached_property
    def kind(self) -> Kind:
        if self.is_whole_crank:
            return "crank"
        return "piston" if self.piston else "rod" if self.rod else "crank" if self.crank else "other"

    @cached_property
    def _surface(self) -> Surface:
        return Surface(self.body.vertices, self.body.faces)
