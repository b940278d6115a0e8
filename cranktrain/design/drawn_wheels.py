"""A flywheel or pulley that is drawn as a part of the crank, beside the `[flywheel]` that is typed."""

from collections.abc import Iterator
from dataclasses import dataclass

from cranktrain.design.quantities import roughly
from cranktrain.design.train import Train
from cranktrain.design.units import INERTIA

_LEAST = 0.5
"""Of a throw's inertia. A nose or a flange has less."""
_ALIKE = 0.5, 3.0
"""A typed flywheel of so many times a drawn wheel's inertia may be that wheel, with its clutch."""
MEND_TORSION = (
    "Take it out of the drawing or of crank.body, and type it as [flywheel] or in torsion.front. "
    "Then check which end is the front."
)


@dataclass(frozen=True)
class Wheel:
    end: str
    inertia: float

    def __str__(self) -> str:
        return f"a wheel of {roughly(self.inertia, INERTIA)} on its {self.end} end"


def wheels_of(train: Train) -> list[Wheel]:
    if train.crank is None:
        return []
    drawing = train.crank.drawing
    throw = (drawing.bulk.polar - sum(drawing.ends)) / len(drawing.throws)
    ends = zip(("front", "rear"), drawing.ends, strict=True)
    return [Wheel(end, train.crank.density * polar) for end, polar in ends if polar > _LEAST * throw]


def typed_again(train: Train) -> Wheel | None:
    """The heaviest wheel that `flywheel.inertia` may hold as well."""
    typed = train.design.flywheel.inertia if train.design.flywheel else 0.0
    alike = [wheel for wheel in wheels_of(train) if _ALIKE[0] <= typed / wheel.inertia <= _ALIKE[1]]
    return max(alike, key=lambda wheel: wheel.inertia, default=None)


def rigid_wheel(train: Train) -> str:
    """Says so, if torsion has a wheel without its shaft. The flywheel itself may be typed as rigid."""
    flywheel = train.design.flywheel
    assert flywheel
    for wheel in wheels_of(train):
        if flywheel.stiffness or wheel.end == "front" or _ALIKE[0] * flywheel.inertia > wheel.inertia:
            throw = "first" if wheel.end == "front" else "last"
            return f"the drawn crank has {wheel}, which torsion takes as rigid with the {throw} throw"
    return ""


def limits_in_doubt(train: Train) -> list[str]:
    """The stated keys of `[limits]` that a wheel can keep from passing."""
    design = train.design
    doubts = {"irregularity": typed_again(train), "vibratory_torque": design.flywheel and rigid_wheel(train)}
    return [key for key, doubt in doubts.items() if doubt and design.value_at(f"limits.{key}") is not None]


def throw_inertias(train: Train) -> list[float]:
    """The drawn crank's, in equal shares. Each wheel stays with its end throw."""
    assert train.crank
    wheels, places = wheels_of(train), [throw.position for throw in train.throws]
    found = [(train.crank.inertia - sum(wheel.inertia for wheel in wheels)) / len(places)] * len(places)
    for wheel in wheels:
        found[places.index(min(places) if wheel.end == "front" else max(places))] += wheel.inertia
    return found


def wheel_notes(train: Train) -> Iterator[str]:
    if train.design.flywheel and (wheels := wheels_of(train)):
        yield (
            f"The drawn crank has {' and '.join(map(str, wheels))}. flywheel.inertia counts on top of that, so "
            "type only what is not drawn."
        )
