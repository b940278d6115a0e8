"""What `correct` shows."""

import textwrap

from cranktrain.validation.correction import Corrected
from cranktrain.views.tables import shop, weights
from cranktrain.views.tables.bench_units import BenchUnits
from cranktrain.views.tables.grid import paragraphs, printable


def correction_screen(result: Corrected, units: BenchUnits) -> str:
    return paragraphs(
        f"{printable(result.design.name)}\n{shop.factor_line(result)}".strip(),
        weights.bobweight_table(result.plan, units.parts),
        weights.matching_table(result.plan, units.parts),
        shop.correction_table(result, units) or "No correction is made.",
        shop.residual_table(result, units),
        "\n".join(textwrap.fill(line, 100, subsequent_indent="  ") for line in shop.outcome_lines(result, units)),
    )
