"""A table of text, which the terminal, the report and the workbench each lay out in their own way."""

import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Grid:
    """The first `labels` columns hold words; the others hold numbers."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1

    def __str__(self) -> str:
        lines = [[printable(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]

        def laid_out(row: list[str]) -> str:
            return "  ".join((c.ljust if i < self.labels else c.rjust)(widths[i]) for i, c in enumerate(row)).rstrip()

        return "\n".join(map(laid_out, lines))


def printable(text: str) -> str:
    """`text` without the characters that would steer a terminal or break a line."""
    return "".join(" " if unicodedata.category(char) in ("Cc", "Cs") else char for char in text)


def fixed(value: float, scale: float) -> str:
    """`value` to the decimal place that gives `scale` five digits."""
    places = min(max(4 - math.floor(math.log10(scale)), 0), 9) if scale > 0 else 1
    return f"{round(value, places) + 0.0:.{places}f}"


def round_above(value: float) -> float:
    """The next round number, for a scale."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(step * decade for step in (1, 1.5, 2, 3, 4, 5, 8, 10) if step * decade >= value)


def degrees(angle: float) -> str:
    return f"{round(math.degrees(angle), 2) % 360:g}"


def rpm(speed: float) -> float:
    return float(f"{speed * 30 / math.pi:.12g}")


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def paragraphs(*blocks: object) -> str:
    return "\n\n".join(str(block) for block in blocks if block)
