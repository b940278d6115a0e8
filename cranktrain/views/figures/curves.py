"""Loads against the crank angle, and by order. `sides` are the analytic loads, then any simulated ones."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cranktrain.loads import Loads
from cranktrain.signals import Array
from cranktrain.views import palette
from cranktrain.views.figures.style import sheet
from cranktrain.views.load_tables import amplitude, side_name

_MARKERS = "ox"
_ABOVE = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "ncols": 3, "borderaxespad": 0, "columnspacing": 1}


def _resultants(loads: Loads) -> list[tuple[str, dict[str, Array]]]:
    return [
        ("free force [N]", {"Fx": loads.force[:, 0], "Fy": loads.force[:, 1]}),
        ("couple [N·m]", {"Mx": loads.moment[:, 0], "My": loads.moment[:, 1]}),
        ("about z [N·m]", {"Mz": loads.moment[:, 2], "torque": loads.torque}),
    ]


def _floors(loads: Loads) -> tuple[float, float]:
    """The least half-heights of a force's and a moment's axis, so that a load that cancels looks like zero."""
    return 0.02 * max(c.wrist_pin_peak for c in loads.cylinders), 0.02 * max(loads.peaks.Mz, loads.peaks.couple, 1e-3)


def _along_angle(axes: Axes, loads: Loads, floor: float = 0) -> None:
    axes.set_xlim(0, 360 * loads.turns)
    axes.set_xticks(np.linspace(0, 360 * loads.turns, 5))
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, -floor), max(high, floor))


def curves(title: str, sides: Sequence[Loads]) -> Figure:
    first, simulated = sides[0], sides[1:]
    figure = sheet(title, 5.2 if simulated else 3.4, first.gas_estimated)
    grid = figure.subplots(
        1 + bool(simulated), 3, squeeze=False, sharex=True, height_ratios=[2.4, 1][: 1 + bool(simulated)]
    )
    degrees, every = np.degrees(first.angle), 12 * first.turns
    for column, (label, own) in enumerate(_resultants(first)):
        top = grid[0, column]
        for (name, curve), colour in zip(own.items(), palette.SERIES, strict=False):
            top.plot(degrees, curve, color=colour, label=name)
            for index, side in enumerate(simulated):
                other = _resultants(side)[column][1][name]
                pick = slice(index * every // 2, None, every)
                top.plot(
                    degrees[pick], other[pick], _MARKERS[index], color=colour, markersize=3.5, markerfacecolor="white"
                )
                grid[1, column].plot(degrees, other - curve, color=colour, linewidth=1, linestyle=("-", ":")[index])
        top.set_ylabel(label)
        top.legend(**_ABOVE)
        _along_angle(top, first, _floors(first)[column > 0])
        if simulated:
            grid[1, column].set_ylabel(f"simulated − analytic\n{label[label.index('[') :]}")
        grid[-1, column].set_xlabel("crank angle [deg]")
    keys = [Line2D([], [], color=palette.INK, label=side_name(first))]
    keys += [
        Line2D([], [], color=palette.INK, linestyle="", marker=m, markerfacecolor="white", label=side_name(s))
        for m, s in zip(_MARKERS, simulated, strict=False)
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=3)
    figure.align_ylabels()
    return figure


def orders(title: str, sides: Sequence[Loads]) -> Figure:
    first = sides[0]
    figure = sheet(title, 3.1, first.gas_estimated)
    numbers, width = np.array([order.order for order in first.orders]), 0.8 / first.turns / len(sides)
    panels = (("force", "free force [N]"), ("couple", "couple [N·m]"), ("Mz", "roll moment Mz [N·m]"))
    for axes, (name, label) in zip(figure.subplots(1, 3), panels, strict=True):
        for index, side in enumerate(sides):
            heights = [amplitude(order, name) for order in side.orders]
            axes.bar(numbers + (index - (len(sides) - 1) / 2) * width, heights, width, label=side_name(side))
        axes.set(xlabel="order [per crank turn]", ylabel=label, xticks=range(1, 9))
        axes.set_ylim(0, max(axes.get_ylim()[1], _floors(first)[name != "force"]))
        axes.grid(axis="x", visible=False)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def torque(title: str, sides: Sequence[Loads]) -> Figure:
    loads = sides[0]
    figure = sheet(title, 5.6, loads.gas_estimated)
    axes = figure.subplot_mosaic([["torque", "torque"], ["energy", "orders"]])
    degrees = np.degrees(loads.angle)
    numbers, width = np.array([order.order for order in loads.orders]), 0.27 / loads.turns
    parts = (
        ("gas", "gas_torque", palette.ORANGE),
        ("inertia", "inertia_torque", palette.GREEN),
        ("total", "torque", palette.BLUE),
    )
    for index, (label, name, colour) in enumerate(parts):
        axes["torque"].plot(
            degrees, getattr(loads, name), color=colour, label=label, linewidth=1.8 if label == "total" else 1
        )
        axes["orders"].bar(
            numbers + (index - 1) * width, [amplitude(order, name) for order in loads.orders], width, color=colour
        )
    axes["torque"].axhline(
        loads.mean_torque, color=palette.INK, linestyle="--", linewidth=1, label=f"mean, {loads.mean_torque:.1f} N·m"
    )
    axes["torque"].legend(**_ABOVE | {"ncols": 4})
    energy = np.cumsum(loads.torque - loads.mean_torque) * np.radians(1)
    axes["energy"].plot(degrees, energy - energy.min())
    axes["energy"].set_title(f"energy swing {loads.energy_swing:.4g} J")
    for name, label in (("torque", "torque [N·m]"), ("energy", "energy in the flywheel [J]")):
        axes[name].set(xlabel="crank angle [deg]", ylabel=label)
        _along_angle(axes[name], loads)
    axes["orders"].set(xlabel="order [per crank turn]", ylabel="torque amplitude [N·m]")
    return figure


def cylinder_curves(title: str, sides: Sequence[Loads]) -> Figure:
    loads = sides[0]
    figure = sheet(title, 6.2, loads.gas_estimated)
    panels = {
        "main bearing": np.linalg.norm(loads.bearing_force, axis=2),
        "crank pin": np.linalg.norm(loads.crank_pin_force, axis=2),
        "wrist pin": np.linalg.norm(loads.wrist_pin_force, axis=2),
        "piston side force": loads.side_force,
    }
    for axes, (label, columns) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        for index, curve in enumerate(columns.T):
            axes.plot(
                np.degrees(loads.angle),
                curve,
                label=str(index + 1),
                linewidth=1.1,
                linestyle=("-", "--", ":")[index // 7 % 3],
            )
        axes.set(xlabel="crank angle [deg]", ylabel=f"{label} [N]")
        if columns.shape[1] <= 16:
            axes.legend(**_ABOVE | {"ncols": 8, "handlelength": 1.2})
        _along_angle(axes, loads)
    return figure
