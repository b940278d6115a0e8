"""The path of a force's tip in the x-y plane, seen from -z: x is up, and the crank turns clockwise."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cranktrain.loads import Loads
from cranktrain.signals import Array
from cranktrain.views import palette
from cranktrain.views.figures.style import sheet

_COLUMNS = 4


def _path(axes: Axes, force: Array, before: bool) -> None:
    closed = np.vstack([force, force[:1]])
    axes.plot(
        closed[:, 1], closed[:, 0], color=palette.GREY if before else palette.BLUE, linestyle="--" if before else "-"
    )
    if not before:
        axes.plot(force[0, 1], force[0, 0], "o", color=palette.BLUE, markersize=4)


def _panels(title: str, estimated: bool, panels: Sequence[tuple[str, str, Array, Array | None, float]]) -> Figure:
    """Each panel: its name, its axes' letter, the path, the path before balancing, and the half-width."""
    columns = min(len(panels), _COLUMNS if len(panels) not in (5, 6) else 3)
    rows = math.ceil(len(panels) / columns)
    figure = sheet(title, 0.8 + rows * min(9 / columns, 3), estimated)
    for index, (name, letter, path, before, reach) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        unit, factor = ("N·m" if letter == "M" else "N", 1.0)
        if reach > 2000:
            unit, factor = f"k{unit}", 1e-3
        for line in (axes.axhline, axes.axvline):
            line(0, color=palette.INK, linewidth=0.5)
        if before is not None:
            _path(axes, before * factor, before=True)
        _path(axes, path * factor, before=False)
        ends = (-1.08 * reach * factor, 1.08 * reach * factor)
        axes.set(
            title=name, xlabel=f"{letter}y [{unit}]", ylabel=f"{letter}x [{unit}]", xlim=ends, ylim=ends, aspect="equal"
        )
        axes.locator_params(nbins=4)
    keys = [Line2D([], [], color=palette.BLUE, marker="o", markersize=4, label="as designed, with a dot at θ = 0")]
    if panels[0][3] is not None:
        keys.append(Line2D([], [], color=palette.GREY, linestyle="--", label="without weights and shafts"))
    figure.legend(handles=keys, loc="outside lower center", ncols=2)
    return figure


def _reach(*paths: Array | None) -> float:
    return max(float(abs(path).max()) for path in paths if path is not None)


def bearings(title: str, loads: Loads, before: Loads | None) -> Figure:
    force, couple, on_bearings = (
        (None, None, None) if before is None else (before.force, before.moment[:, :2], before.bearing_force)
    )
    reach = max(_reach(loads.bearing_force, on_bearings), 1e-9)
    panels = [
        ("free force", "F", loads.force, force, max(_reach(loads.force, force), reach / 20)),
        (
            "couple",
            "M",
            loads.moment[:, :2],
            couple,
            max(_reach(loads.moment[:, :2], couple), loads.peaks.Mz / 20, 1e-6),
        ),
    ]
    for index, bearing in enumerate(loads.main_bearings):
        earlier = None if on_bearings is None else on_bearings[:, index]
        panels.append((f"bearing {index + 1}, z = {bearing.position * 1e3:g} mm", "F", bearing.force, earlier, reach))
    return _panels(title, loads.gas_estimated, panels)


def pins(title: str, loads: Loads) -> Figure:
    reach = _reach(loads.crank_pin_force, loads.wrist_pin_force)
    panels = [
        (f"{pin} pin {c.number}", "F", getattr(c, f"{pin}_pin_force"), None, reach)
        for c in loads.cylinders
        for pin in ("crank", "wrist")
    ]
    return _panels(title, loads.gas_estimated, panels)
