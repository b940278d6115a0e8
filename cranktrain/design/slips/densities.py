"""Notes on a density that no solid has."""

from collections.abc import Iterable, Iterator

from cranktrain.design.design import Design
from cranktrain.design.quantities import brief
from cranktrain.design.train import Carried
from cranktrain.design.units import DENSITY

_SOLIDS = 800, 23_000
"""In kg/m^3: from plastics to osmium."""
_SOLID_TABLES = (
    "crank",
    "crank_sizes",
    "rod",
    "piston",
    "sizing",
    "sizing.shafts",
    "balance.section",
    "balance.shaft_section",
)


def odd_densities(design: Design, weights: Iterable[Carried] = ()) -> Iterator[str]:
    found = {f"{table}.density": design.value_at(f"{table}.density") for table in _SOLID_TABLES}
    for item in weights:
        if solid := item.weight.section or item.weight.mesh:
            found[f"{item.key}.{'section' if item.weight.section else 'mesh'}.density"] = solid.density
    for table in ("sites", "corrections"):
        for number, work in enumerate(getattr(design, table), 1):
            found |= {f"{table}[{number}].{key}": getattr(work, key) for key in ("density", "slug_density")}
    for key, density in found.items():
        if density and not _SOLIDS[0] <= density <= _SOLIDS[1]:
            yield f'{key} is {brief(density, DENSITY)}, which no metal has. Check the unit, or name one, like "steel".'
