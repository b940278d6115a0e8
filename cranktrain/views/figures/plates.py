"""A finding's plates: its charts, laid out on a sheet."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import SubplotSpec
from matplotlib.lines import Line2D

from cranktrain.results.channel import Channel, Chart, Plate
from cranktrain.results.charts import charts_of
from cranktrain.results.finding import Finding
from cranktrain.results.side import name_of
from cranktrain.views import palette
from cranktrain.views.figures import charts
from cranktrain.views.figures.style import WIDTH, Sheet, rule

_MOST_KEYS = 16
_LEFT, _RIGHT, _TITLE, _UNDER, _ROW = 0.8, 0.2, 0.3, 0.45, 0.2
"""In inches: beside a panel and the sheet, for the title, under a panel, and for a row of a legend.

Matplotlib's own layout measures every label twice, which takes longer than all the drawing.
"""
_ABOVE: Any = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "borderaxespad": 0,
    "columnspacing": 1,
    "handlelength": 1.2,
}


def draw_plate(title: str, finding: Finding[Any], plate: Plate) -> Figure:
    own = {chart: drawn for chart, drawn in charts_of(finding.sides).items() if chart.plate == plate}
    columns = min(len(own), plate.columns, 3 if len(own) in (5, 6) else 4)
    rows, residuals = math.ceil(len(own) / columns), plate.residuals and bool(finding.simulations)
    figure = Sheet(figsize=(WIDTH, 1))
    grid = figure.add_gridspec(rows, columns)
    tolerance = min((each.tolerance for each in finding.agreements), default=1.0)
    compared = charts_of([finding.counterpart, *finding.simulations]) if finding.counterpart else own
    paths = {chart: drawn[0].channels[0] for chart, drawn in own.items() if chart.kind == "path"}
    before = {channel.name: channel for channel in finding.before().channels} if paths and finding.before else {}
    panels = []
    for index, (chart, drawn) in enumerate(own.items()):
        row, column = divmod(index, columns)
        across = slice(column, None) if index == len(own) - 1 and not paths else column  # The last fills its row.
        cell = grid[row, across]
        split = cell.subgridspec(2, 1, height_ratios=[2.2, 1], hspace=0.1)
        places = [split[0], split[1]] if residuals else [cell]
        axes, *below = (_panel(figure, place) for place in places)
        if chart.kind == "curves":
            charts.draw_curves(axes, chart, drawn, residuals)
            if residuals:
                charts.draw_differences(below[0], axes, compared[chart], tolerance)
        elif chart.kind == "orders":
            charts.draw_orders(axes, chart, drawn, finding.sides)
        else:
            earlier = before.get(paths[chart].name)
            charts.draw_path(axes, chart, paths[chart], earlier, _reach(chart, paths, before))
        panels.append(axes)
    above, beneath = _add_keys(figure, panels, [name_of(side) for side in finding.sides] if residuals else [])
    width = (WIDTH - _RIGHT) / columns - _LEFT
    tall = min(width, 2.2) if paths else 2.05 + 0.95 * residuals
    over = _ROW * max(above, 1.2 * bool(paths)) + 0.12
    height = _TITLE + rows * (over + tall + _UNDER) + _ROW * beneath + 0.15
    rule(figure, title, height, (_LEFT, _UNDER + _ROW * beneath + 0.15, _RIGHT, _TITLE + over))
    figure.subplots_adjust(wspace=_LEFT / width, hspace=(over + _UNDER) / tall)
    return figure


def _panel(figure: Figure, place: SubplotSpec) -> Axes:
    with rc_context({"xtick.bottom": False, "ytick.left": False}):  # The grid shows as much, and marks are slow.
        axes = figure.add_subplot(place)
    axes.locator_params(axis="y", nbins=5)
    return axes


def _reach(chart: Chart, paths: dict[Chart, Channel], before: dict[str, Channel]) -> float:
    """A vector with names for its components has a scale of its own. The others share one."""
    own = paths[chart]
    alike = [own] if own.components else [channel for channel in paths.values() if not channel.components]
    largest = max(float(abs(each.values).max()) for c in alike for each in (c, before.get(c.name, c)))
    return max(largest, own.typical / 20)


def _add_keys(figure: Figure, panels: Sequence[Axes], sides: Sequence[str]) -> tuple[int, int]:
    """One legend for the sheet if the first panel's serves all, and else one above each panel.

    Returns the rows that they take above a panel, and beneath the sheet.
    """
    above = 0
    keys = [axes.get_legend_handles_labels() for axes in panels]
    handles = [Line2D([], [], color=palette.INK, label=name) for name in sides[:1]]
    for marker, name in zip(charts.MARKERS, sides[1:], strict=False):
        handles.append(
            Line2D([], [], color=palette.INK, linestyle="", marker=marker, markerfacecolor="white", label=name)
        )
    if (
        not sides
        and all(labels and set(labels) <= set(keys[0][1]) for _, labels in keys)
        and len(keys[0][1]) <= _MOST_KEYS
    ):
        handles = keys[0][0]  # type: ignore[assignment]
    else:
        for axes, (_, labels) in zip(panels, keys, strict=True):
            if 0 < len(labels) <= _MOST_KEYS:
                across = _keys_across(labels, WIDTH * axes.get_position().width + 0.4)
                axes.legend(ncols=across, **_ABOVE)
                above = max(above, math.ceil(len(labels) / across))
    if not handles:
        return above, 0
    across = _keys_across([f"{handle.get_label()}    " for handle in handles], WIDTH)
    figure.legend(handles=handles, loc="lower center", ncols=across)
    return above, math.ceil(len(handles) / across)


def _keys_across(labels: Sequence[str], inches: float) -> int:
    """As many as fit in one row."""
    counts = range(len(labels), 0, -1)
    widths = (
        (n, sum(0.4 + 0.065 * max(map(len, part), default=0) for part in np.array_split(labels, n))) for n in counts
    )
    return next((count for count, width in widths if width <= inches), 1)
