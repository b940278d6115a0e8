"""The bounds on each typed size, place and stiffness that the engine's bore and stroke alone set."""

from collections.abc import Iterator

from cranktrain.design.design import Design
from cranktrain.design.quantities import brief
from cranktrain.design.table import Steps, Table, key_of, measure_of
from cranktrain.design.throw_stiffness import STEEL
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH, TORSIONAL_STIFFNESS

_OF_A_THROW = {
    "journal_diameter": (0.1, 3),
    "pin_diameter": (0.1, 3),
    "journal_length": (0.05, 3),
    "pin_length": (0.05, 3),
    "web_thickness": (0.04, 2),
    "web_width": (0.1, 4),
    "web_radius": (0.1, 4),
}
SIZES = {
    **{f"{table}.{key}": bounds for table in ("crank_sizes", "torsion") for key, bounds in _OF_A_THROW.items()},
    **{f"{table}.{key}": (0, 10) for table in ("section", "shaft_section") for key in ("height", "thickness")},
    **{f"{table}.radius": (0.05, 10) for table in ("section", "shaft_section", "sites", "corrections")},
    **{f"{table}.diameter": (0.01, 2) for table in ("sites", "corrections")},
    "balance.web_offset": (0.02, 6),
    "layout.rod_spacing": (0.04, 3),
    "layout.knuckle_radius": (0.1, 3),
    "link.radius": (0.1, 3),
    "shafts.x": (0, 12),
    "shafts.y": (0, 12),
    "mounts.x": (0, 30),
    "mounts.y": (0, 30),
    "points.x": (0, 60),
    "points.y": (0, 60),
    "torsion.stiffness": (1e-4, float("inf")),
    **{f"{table}.stiffness": (0, 1) for table in ("flywheel", "front", "rear", "damper")},
}
"""By a key's last two names: its least in the smaller of bore and stroke, and its most in the larger.

A stiffness counts in that of a steel cube of that size, of which a throw has about 0.005. Zero is taken as meant.
"""
PLACES = {
    "engine.main_bearings": 12,
    "cylinders.position": 3,
    "counterweights.position": 12,
    "weights.position": 12,
    "mounts.position": 30,
    "points.position": 60,
}
"""Likewise: how far it may lie beyond the end throws. That is never less than the distance between those."""


def out_of_proportion(design: Design, train: Train) -> Iterator[str]:
    bores = [c.bore for c in train.cylinders]
    small, large = min(*bores, train.stroke), max(*bores, train.stroke)
    front, rear = min(t.position for t in train.throws), max(t.position for t in train.throws)
    for table, outer, steps in _tables_in(design, "", ()):
        if outer == "mounts" and design.block:  # Its inertia is the better measure.
            continue
        for name in sorted(table.model_fields_set):
            if (key := f"{outer}.{name}") not in SIZES and key not in PLACES:
                continue
            measure, given = measure_of(type(table), name), getattr(table, name)
            assert measure
            for value in filter(None, given if isinstance(given, tuple) else [given]):
                if key in PLACES:
                    is_odd = max(front - value, value - rear) > max(PLACES[key] * large, rear - front)
                else:
                    low, high = (STEEL * s**3 if measure.kind is TORSIONAL_STIFFNESS else s for s in (small, large))
                    is_odd = not SIZES[key][0] * low <= abs(value) <= SIZES[key][1] * high
                if is_odd:
                    yield (
                        f"{key_of([*steps, name])} is {brief(value, measure.kind)}, out of proportion to a bore of "
                        f"{brief(max(bores), LENGTH)} and a stroke of {brief(train.stroke, LENGTH)}. Check the unit."
                    )


def _tables_in(table: Table, name: str, steps: Steps) -> Iterator[tuple[Table, str, Steps]]:
    """Each with its own name and the way to it."""
    yield table, name, steps
    for key, value in vars(table).items():
        if isinstance(value, Table):
            yield from _tables_in(value, key, (*steps, key))
        elif isinstance(value, tuple) and value and isinstance(value[0], Table):
            for index, entry in enumerate(value):
                yield from _tables_in(entry, key, (*steps, key, index))
