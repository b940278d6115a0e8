"""The one style of every figure. It applies only while a figure is made or saved."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from cranktrain import files
from cranktrain.views import palette
from cranktrain.views.tables.grid import printable

SUFFIXES = (".png", ".svg", ".pdf")
WIDTH = 9.0
ESTIMATED = " (estimated gas pressure)"
_STYLE: Any = {
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "axes.prop_cycle": cycler(color=palette.SERIES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-3, 7),
    "grid.color": "#E4E6E9",
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "text.parse_math": False,  # A design's name stays text, whatever signs it holds.
    "text.usetex": False,
    "svg.hashsalt": "cranktrain",
    "savefig.dpi": 150,
}


class Sheet(Figure):
    """A figure that a notebook shows by itself, without pyplot."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png")


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def sheet(title: str, height: float, estimated: bool = False) -> Figure:
    figure = Sheet(figsize=(WIDTH, height), layout="constrained")
    figure.suptitle(title + ESTIMATED * estimated, fontsize=11)
    return figure


def ruled_sheet(title: str, height: float, margins: tuple[float, float, float, float]) -> Figure:
    """With `margins` in inches, from the left anticlockwise. `sheet` measures its labels, which is slower."""
    rule(figure := Sheet(), title, height, margins)
    return figure


def rule(figure: Figure, title: str, height: float, margins: tuple[float, float, float, float]) -> None:
    figure.set_size_inches(WIDTH, height)
    figure.suptitle(title, fontsize=11, y=1 - 0.06 / height)
    left, bottom, right, top = margins
    figure.subplots_adjust(left / WIDTH, bottom / height, 1 - right / WIDTH, 1 - top / height)


def short(name: str) -> str:
    return printable(name if len(name) <= 44 else name[:43] + "…")


def rendered(figure: Figure, kind: str, for_browser: bool = False) -> bytes:
    """For a browser, an SVG keeps its text as text. That is quicker and smaller than the outline of each letter."""
    with styled(), matplotlib.rc_context({"svg.fonttype": "none" if for_browser else "path"}):
        figure.savefig(stream := io.BytesIO(), format=kind)
    return stream.getvalue()


def save_figure(figure: Figure, path: files.PathLike) -> None:
    files.write(path, rendered(figure, files.suffix_among(path, SUFFIXES)[1:]))
