"""A finding's plates: its charts, laid out on a sheet."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cranktrain.results.channel import Channel, Chart, Plate
from cranktrain.results.charts import charts_of
from cranktrain.results.finding import Finding
from cranktrain.results.side import name_of
from cranktrain.views import palette
from cranktrain.views.figures import charts
from cranktrain.views.figures.style import WIDTH, sheet

_MOST_KEYS = 16
_ABOVE: Any = {
    "loc": "lower center",
    "bbox_to_anchor": (0.5, 1),
    "borderaxespad": 0,
    "columnspacing": 1,
    "handlelength": 1.2,
}


def plates_of(finding: Finding[Any]) -> list[Plate]:
    return list(dict.fromkeys(line.chart.plate for channel in finding.analytic.channels for line in channel.lines))


def draw_plate(title: str, finding: Finding[Any], plate: Plate) -> Figure:
    own = {chart: drawn for chart, drawn in charts_of(finding.sides).items() if chart.plate == plate}
    columns = min(len(own), plate.columns, 3 if len(own) in (5, 6) else 4)
    rows, residuals = math.ceil(len(own) / columns), plate.residuals and bool(finding.simulations)
    figure = sheet(title, 0.8 + rows * (min(WIDTH / columns, 2.7) + 1.8 * residuals))
    heights = [2.4, 1][: 1 + residuals]
    grid = figure.add_gridspec(rows * len(heights), columns, height_ratios=heights * rows)
    paths = {chart: drawn[0].channels[0] for chart, drawn in own.items() if chart.kind == "path"}
    before = {channel.name: channel for channel in finding.before().channels} if paths and finding.before else {}
    panels = []
    for index, (chart, drawn) in enumerate(own.items()):
        row, column = divmod(index, columns)
        across = slice(column, None) if index == len(own) - 1 and not paths else column  # The last fills its row.
        axes, *below = (figure.add_subplot(grid[row * len(heights) + k, across]) for k in range(len(heights)))
        if chart.kind == "curves":
            charts.draw_curves(axes, next(iter(below), None), chart, drawn)
        elif chart.kind == "orders":
            charts.draw_orders(axes, chart, drawn, finding.sides)
        else:
            earlier = before.get(paths[chart].name)
            charts.draw_path(axes, chart, paths[chart], earlier, _reach(chart, paths, before))
        panels.append(axes)
    _add_keys(figure, panels, [name_of(side) for side in finding.sides] if residuals else [])
    figure.align_ylabels()
    return figure


def _reach(chart: Chart, paths: dict[Chart, Channel], before: dict[str, Channel]) -> float:
    """A vector with names for its components has a scale of its own. The others share one."""
    own = paths[chart]
    alike = [own] if own.components else [channel for channel in paths.values() if not channel.components]
    largest = max(float(abs(each.values).max()) for c in alike for each in (c, before.get(c.name, c)))
    return max(largest, own.typical / 20)


def _add_keys(figure: Figure, panels: Sequence[Axes], sides: Sequence[str]) -> None:
    """One legend for the sheet if the first panel's serves all, and else one above each panel."""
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
                axes.legend(ncols=min(len(labels), 8), **_ABOVE)
    if handles:
        figure.legend(handles=handles, loc="outside lower center", ncols=min(len(handles), 4))
