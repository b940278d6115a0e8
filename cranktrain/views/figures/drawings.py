"""The crank star, dimensioned sections, and the front with its sections."""

import cmath
import math
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from cranktrain.analytic.section import properties
from cranktrain.design.display import shown
from cranktrain.design.parts import Section
from cranktrain.design.train import Train
from cranktrain.design.units import LENGTH, MASS
from cranktrain.errors import CranktrainError
from cranktrain.geometry.outline import loops, polygon
from cranktrain.validation.sized import Optimisation
from cranktrain.views import palette
from cranktrain.views.figures.style import ruled_sheet, sheet
from cranktrain.views.tables import cells
from cranktrain.views.tables.cells import heading

_DRAWN_ALONG_FRONT = 6


def crank_star(title: str, train: Train) -> Figure:
    figure = ruled_sheet(title, 3.9, (0.5, 0.6, 0.5, 0.8))
    for order, axes in enumerate(figure.subplots(1, 2, subplot_kw={"projection": "polar"}), 1):
        axes.set_theta_zero_location("N")
        axes.set_theta_direction(-1)
        axes.set(
            ylim=(0, 1.45),
            yticks=[],
            title="pins and weights at θ = 0, seen from −z"
            if order == 1
            else "second order: twice each pin's angle from its cylinder",
        )
        axes.set_title(axes.get_title(), y=1.1)
        pins = defaultdict(list)
        for c in train.cylinders:
            pins[round(math.degrees(c.pin_angle if order == 1 else 2 * (c.pin_angle - c.bank)), 1) % 360].append(
                str(c.number)
            )
        for angle, numbers in pins.items():
            axes.plot(
                [math.radians(angle)] * 2,
                [0, 0.85],
                color=palette.BLUE,
                linewidth=2.5,
                marker="o",
                markevery=[1],
                markersize=8,
            )
            rows = (", ".join(numbers[start : start + 3]) for start in range(0, len(numbers), 3))
            axes.text(
                math.radians(angle), 1.17, "\n".join(rows), ha="center", va="center", bbox={"color": "white", "pad": 1}
            )
        for bank in {c.bank for c in train.cylinders} if order == 1 else ():
            axes.plot([bank] * 2, [0, 1.45], color=palette.INK, linestyle="-.", linewidth=0.8, zorder=1)
        for weight in train.counterweights if order == 1 else ():
            axes.plot([weight.angle] * 2, [0, 0.55], color=palette.ORANGE, marker="s", markevery=[1], markersize=8)
    keys = [
        Line2D([], [], color=palette.BLUE, marker="o", label="crank pin, with its cylinders"),
        Line2D([], [], color=palette.ORANGE, marker="s", label="counterweight"),
        Line2D([], [], color=palette.INK, linestyle="-.", linewidth=0.8, label="cylinder axis"),
    ]
    figure.legend(handles=keys, loc="lower center", ncols=3)
    return figure


def _draw(axes: Axes, section: Section, colour: str) -> None:
    """In the unit shown, hanging from its axis."""
    scale = 1 / shown(LENGTH).factor
    axes.add_patch(
        Circle((0, 0), section.web_radius * scale, facecolor="#EEF0F2", edgecolor=palette.GREY, linewidth=0.7)
    )
    for loop in loops(section):
        corners = polygon(loop, 48) * scale
        axes.fill(corners.imag, -corners.real, facecolor=colour, edgecolor=palette.INK, linewidth=0.8)
    axes.plot(0, 0, "+", color=palette.INK)
    axes.set_aspect("equal")


def _dimension(axes: Axes, start: complex, end: complex, label: str, at: float = 0.5) -> None:
    axes.annotate(
        "",
        (end.real, end.imag),
        (start.real, start.imag),
        arrowprops={"arrowstyle": "<->", "linewidth": 0.7, "shrinkA": 0, "shrinkB": 0},
    )
    place = start + at * (end - start)
    axes.text(place.real, place.imag, label, ha="center", va="center", fontsize=8, bbox={"color": "white", "pad": 1})


def sections(title: str, train: Train) -> Figure:
    users = defaultdict(list)
    for item in train.weights():
        if item.weight.section:
            users[item.weight.section].append(item.key)
    if not users:
        raise CranktrainError("No weight has a section to draw. Give [balance] a section, or run `optimise`.")
    length = shown(LENGTH)
    scale, places = 1 / length.factor, 2 if length is LENGTH else 3
    figure = ruled_sheet(title, 0.4 + 3.1 * len(users), (0.8, 0.5, 0.1, 0.4))
    spaces = {"hspace": 0.22, "wspace": 0.05}
    grid = figure.subplots(len(users), 2, squeeze=False, width_ratios=[4, 3], gridspec_kw=spaces)
    for (axes, beside), (s, keys) in zip(grid, users.items(), strict=True):
        _draw(axes, s, "#F6D9A0")
        found, web, height = properties(s), s.web_radius * scale, s.height * scale
        outer, width = found.outer_radius * scale, s.radius * math.sin(s.arc / 2) * scale
        side, base = max(width, web) + 0.22 * outer, height + abs(width - web) * math.tan(s.flare)
        tip = base + s.radius * (1 - math.cos(s.arc / 2)) * scale
        below = -1j * (tip + 0.14 * outer)
        _dimension(axes, below - width, below + width, f"{2 * width:.{places}f}")
        _dimension(axes, side, side - 1j * tip, f"{tip:.{places}f}")
        if height > 0.2 * outer:
            _dimension(axes, -side, -side - 1j * height, f"{height:.{places}f}")
        _dimension(axes, 0, cmath.rect(web, 0.7), "")
        axes.text(0.8 * web, 0.75 * web, f"R{cells.of_length(s.web_radius)}", fontsize=8)
        guides = [(0, side), (-1j * tip, side - 1j * tip), *((x - 1j * base, x + below) for x in (-width, width))]
        guides += [(0, -side), (-web - 1j * height, -side - 1j * height)] * (height > 0.2 * outer)
        for start, end in guides:
            axes.plot([start.real, end.real], [start.imag, end.imag], color=palette.GREY, linewidth=0.5)
        axes.set(
            xlim=(-side - 0.2 * outer, side + 0.2 * outer),
            ylim=(below.imag - 0.1 * outer, 1.15 * web),
            xlabel=heading("across", LENGTH),
            ylabel=heading("along", LENGTH),
        )
        axes.grid(visible=False)
        names = keys if len(keys) <= 2 else [keys[0], f"and {len(keys) - 1} more"]
        facts = [f"{name} {getattr(s, name) * scale:.3f} {length.unit}" for name in ("radius", "height", "thickness")]
        facts += [f"{name} {math.degrees(getattr(s, name)):.2f} deg" for name in ("arc", "flare")]
        facts += [
            f"outer radius {outer:.{places}f} {length.unit}",
            f"density {s.density:g} kg/m³",
            f"mass {cells.mass(found.mass)}",
            f"unbalance {cells.unbalance(found.unbalance)}".replace("*", "·"),
        ]
        beside.text(
            0,
            0.5,
            "\n".join([" ".join(names) if len(keys) > 2 else ", ".join(names), "", *facts]),
            va="center",
            linespacing=1.45,
        )
        beside.set_axis_off()
    return figure


def front(title: str, result: Optimisation) -> Figure:
    weights = [weight for weight in result.weights if weight.front]
    figure = sheet(title, 0.4 + 5 * max(len(weights), 1))
    if not weights:
        figure.text(0.5, 0.5, "No section within these ranges has the unbalance.", ha="center")
        return figure
    scale, per_kg = 1 / shown(LENGTH).factor, 1 / shown(MASS).factor
    for part, weight in zip(figure.subfigures(len(weights), squeeze=False).flat, weights, strict=True):
        grid = part.add_gridspec(2, _DRAWN_ALONG_FRONT, height_ratios=[2.3, 1])
        axes = part.add_subplot(grid[0, :])
        radius, mass = np.array([(sized.outer_radius * scale, sized.mass * per_kg) for sized in weight.front]).T
        axes.plot(radius, mass, marker="o", markersize=3, label="lightest at each radius")
        axes.axvline(weight.max_outer_radius * scale, color=palette.RED, linestyle="--", label="largest radius allowed")
        if best := weight.lightest:
            axes.plot(
                best.outer_radius * scale,
                best.mass * per_kg,
                "*",
                color=palette.ORANGE,
                markersize=14,
                markeredgecolor=palette.INK,
                label=f"lightest allowed, {cells.mass(best.mass)}",
            )
        more = f" and {len(weight.keys) - 1} more" * (len(weight.keys) > 1)
        axes.set(
            xlabel=heading("outer radius", LENGTH),
            ylabel=heading("mass", MASS),
            title=f"{weight.keys[0]}{more}: {weight.unbalance * 1e6:.0f} g·mm",
        )
        axes.margins(y=0.12)
        axes.legend()
        picks = {
            int(abs(radius - target).argmin()) for target in np.linspace(radius[0], radius[-1], _DRAWN_ALONG_FRONT)
        }
        for column, index in enumerate(sorted(picks)):
            letter, section = "ABCDEF"[column], weight.front[index].section
            axes.annotate(
                letter, (radius[index], mass[index]), xytext=(4, 6), textcoords="offset points", weight="bold"
            )
            small = part.add_subplot(grid[1, column])
            _draw(small, section, palette.SKY if radius[index] <= weight.max_outer_radius * scale else "#D5D8DC")
            small.set(xlim=(-radius[-1], radius[-1]), ylim=(-1.02 * radius[-1], 1.1 * scale * section.web_radius))
            thickness = f"{section.thickness * scale:.{1 if shown(LENGTH) is LENGTH else 3}f} {shown(LENGTH).unit}"
            small.set_title(f"{letter}: {thickness} thick", fontsize=8)
            small.set_axis_off()
    return figure
