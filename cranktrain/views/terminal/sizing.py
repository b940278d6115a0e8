"""What `optimise` shows in a terminal."""

import math

from cranktrain.analytic.sizing.weights import SizedWeight
from cranktrain.validation.sized import Optimisation
from cranktrain.views.tables.grid import Grid, paragraphs
from cranktrain.views.tables.weights import ShopUnits
from cranktrain.views.terminal.screens import analysis_screen, verdict_block


def sizing_screen(result: Optimisation, units: ShopUnits, with_loads: bool) -> str:
    blocks = [_weight_block(weight, units) for weight in result.weights]
    if result.sized and not result.design.sizing_only and result.design.counterweights:
        for name, share in (("force", result.force_balance), ("couple", result.couple_balance)):
            if share is not None:
                blocks.append(f"Together the counterweights give {share:.2%} of their intended {name}.")
    return paragraphs(
        *blocks, result.validation and (analysis_screen if with_loads else verdict_block)(result.validation)
    )


def _weight_block(weight: SizedWeight, units: ShopUnits) -> str:
    def length(value: float) -> str:
        return f"{units.of_length(value)} {units.length}"

    def unbalance(value: float) -> str:
        return f"{units.of_mass(value / units.metres)} {units.mass}*{units.length}"

    outcome = f"NOT FEASIBLE. {weight.obstacle}"
    if best := weight.lightest:
        outcome = (
            f"Lightest: {units.of_mass(best.mass)} {units.mass} at an outer radius of {length(best.outer_radius)}, "
            f"with {unbalance(best.unbalance)} ({best.balance:.2%}); "
            f"web_radius {length(best.section.web_radius)}, density {best.section.density:.6g} kg/m^3."
        )
    return paragraphs(
        f"{', '.join(weight.keys)}: {unbalance(weight.unbalance)} within {length(weight.max_outer_radius)}",
        weight.front and _front_table(weight, units),
        outcome,
    )


def _front_table(weight: SizedWeight, units: ShopUnits) -> Grid:
    rows = []
    for sized in weight.front:
        s = sized.section
        too_large = sized.outer_radius > weight.max_outer_radius
        rows.append(
            [
                "lightest" if sized == weight.lightest else "too large" * too_large,
                units.of_mass(sized.mass),
                *(f"{value / units.metres:.3f}" for value in (sized.outer_radius, s.radius, s.height, s.thickness)),
                *(f"{math.degrees(angle):.2f}" for angle in (s.arc, s.flare)),
                f"{sized.balance:.2%}",
            ]
        )
    header = ["mass", "outer radius", "radius", "height", "thickness", "arc", "flare", "balance"]
    return Grid([f"[{units.mass}, {units.length}, deg]", *header], rows)
