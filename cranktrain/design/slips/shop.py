"""Notes on readings and sites that do not fit the crank, though the holes for them leave no residual."""

from collections.abc import Iterator

from cranktrain.design.design import Design
from cranktrain.design.quantities import brief
from cranktrain.design.shop import Work
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH, MASS

_LEAST_HUNG = 0.003
"""Of the piston's mass. Knife edges do not feel less."""
_FURTHEST = 5
"""In bores or strokes: no crank reaches further beyond its end bearing, unless it is longer than that itself."""
_UNLIKE_SPANS = 8


def shop_slips(design: Design, train: Train) -> Iterator[str]:
    works = {f"{key}[{n}]": work for key in ("sites", "corrections") for n, work in enumerate(getattr(design, key), 1)}
    if design.knife_edge and 0 < design.knife_edge.mass < _LEAST_HUNG * train.cylinders[0].piston_mass:
        yield f"knife_edge.mass is {brief(design.knife_edge.mass, MASS)}, too little to be felt. Check the unit."
    places = {f"measured[{n}]": each.position for n, each in enumerate(design.measured, 1)}
    yield from _off_the_crank(train, places | {key: work.position for key, work in works.items()})
    yield from _to_one_side(train, sorted(places.values()))
    if not train.crank:  # A drawn one has each hole cut from it.
        for key, work in works.items():
            yield from _in_a_piston(train, key, work)


def _off_the_crank(train: Train, places: dict[str, float]) -> Iterator[str]:
    front, rear = train.main_bearings[0], train.main_bearings[-1]
    reach = max(rear - front, _FURTHEST * max(train.bore, train.stroke))
    for key, z in places.items():
        if not front - reach <= z <= rear + reach:
            yield (
                f"{key}.position is {brief(z, LENGTH)}, far beyond the end bearings at {brief(front, LENGTH)} and "
                f"{brief(rear, LENGTH)}. Check the unit."
            )


def _to_one_side(train: Train, planes: list[float]) -> Iterator[str]:
    """A machine reads near the two ends of a crank, and counts its own distances from one of its supports."""
    first, last = min(c.position for c in train.cylinders), max(c.position for c in train.cylinders)
    middle, least = (first + last) / 2, max((last - first) / 8, train.stroke / 20)
    if len(planes) == 2 and not (planes[0] <= middle - least and planes[1] >= middle + least):
        yield (
            f"The readings at {brief(planes[0], LENGTH)} and {brief(planes[1], LENGTH)} do not lie toward the two ends "
            f"of the crank, whose middle is at {brief(round(middle, 9), LENGTH)}. The holes depend on those planes, "
            "so check each position under [[measured]], its sign and its unit."
        )


def _in_a_piston(train: Train, key: str, work: Work) -> Iterator[str]:
    """At bottom dead centre a wrist pin is the rod's length, less the crank's radius, from the axis."""
    over = [c for c in train.cylinders if not c.link and abs(c.position - work.position) < c.bore / 2]
    if over and work.radius > (room := min(c.rod_length - c.crank_radius for c in over)):
        yield (
            f"{key}.radius is {brief(work.radius, LENGTH)}, but in that plane a wrist pin comes within "
            f"{brief(room, LENGTH)} of the axis. If it is a diameter, halve it: the correction is otherwise too small."
        )


def unlike_spans(design: Design) -> Iterator[str]:
    """A rotor by itself has no size but these. The couple of its readings goes by their distance."""
    planes = ({each.position for each in listed} for listed in (design.measured, (*design.sites, *design.corrections)))
    read, worked = (max(each) - min(each) if each else 0.0 for each in planes)
    if read and worked and not 1 / _UNLIKE_SPANS <= read / worked <= _UNLIKE_SPANS:
        yield (
            f"The readings lie {brief(read, LENGTH)} apart, and the corrections {brief(worked, LENGTH)}. "
            "Check each position, and its unit."
        )
