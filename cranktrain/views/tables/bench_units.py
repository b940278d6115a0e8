"""The units that a shop works in. Many weigh in grams, and read their machine in ounce-inches."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from cranktrain.design.table import suggestion
from cranktrain.errors import CranktrainError
from cranktrain.views.tables.weights import SHOP_UNITS, ShopUnits

_OUNCES = re.compile(r"oz|ounce|lb|pound", re.I)
_INCHES = re.compile(r'in|"|”|thou|ft', re.I)


@dataclass(frozen=True)
class BenchUnits:
    """`parts` are those of masses and lengths, and `machine` those whose product is an unbalance."""

    parts: ShopUnits = SHOP_UNITS["metric"]
    machine: ShopUnits = SHOP_UNITS["metric"]

    @classmethod
    def named(cls, name: str) -> "BenchUnits":
        if name not in SHOP_UNITS:
            raise CranktrainError(f'There are no units "{name}". {suggestion(str(name), SHOP_UNITS)}')
        return cls(SHOP_UNITS[name], SHOP_UNITS[name])

    @classmethod
    def typed_in(cls, content: dict[str, Any]) -> "BenchUnits":
        """What most values of a design file are typed in."""
        typed = list(_typed(content, ""))
        masses = [text for key, text in typed if key.endswith(("mass", "pistons", "_ends"))]
        unbalances = [text for key, text in typed if key == "unbalance"]
        lengths = [text for key, text in typed if key in ("position", "radius", "diameter", "max_depth", "depth")]
        lengths = lengths or [text for key, text in typed if key in ("bore", "stroke", "length")]
        return cls(_most(masses or unbalances, lengths), _most(unbalances or masses, unbalances or lengths))

    @property
    def unbalance(self) -> str:
        return f"{self.machine.mass}*{self.machine.length}"

    def of_unbalance(self, value: float) -> str:
        places = 1 if self.unbalance == "g*mm" else 2 if self.machine.mass == "g" else 3
        return f"{value / self.machine.kilograms / self.machine.metres:.{places}f}"

    def of_size(self, value: float | None) -> str:
        """A length, as finely as a bench can measure it."""
        places = 2 if self.parts.length == "mm" else 3
        return "" if value is None else f"{round(value / self.parts.metres, places) + 0.0:g}"


def _typed(node: Any, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, str):
        yield key, node
    elif isinstance(node, dict | list):
        for name, child in node.items() if isinstance(node, dict) else ((key, each) for each in node):
            yield from _typed(child, name)


def _most(masses: list[str], lengths: list[str]) -> ShopUnits:
    mass, length = (
        SHOP_UNITS["imperial" if 2 * sum(bool(pattern.search(text)) for text in texts) > len(texts) else "metric"]
        for pattern, texts in ((_OUNCES, masses), (_INCHES, lengths))
    )
    return ShopUnits(length.length, length.metres, mass.mass, mass.kilograms)
