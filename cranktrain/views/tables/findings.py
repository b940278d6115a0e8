"""A finding as tables: the analytic side, and beside it any that were simulated."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cranktrain.design.display import shown
from cranktrain.design.units import LENGTH, POWER
from cranktrain.results.channel import Listing, Reading
from cranktrain.results.finding import Finding
from cranktrain.results.roster import rosters_of
from cranktrain.results.side import Side, name_of, orders_of
from cranktrain.views.tables.cells import heading, of_length
from cranktrain.views.tables.grid import Grid, labelled
from cranktrain.views.tables.rosters import roster_table
from cranktrain.wording import fixed

_ORDERS_SHOWN = 3


def tables_of(finding: Finding[Any]) -> list[Grid]:
    readings = (table for _, table in _reading_tables(finding.sides))
    return [*_order_table(finding), *readings, *_roster_tables(finding)]


def work_tables(finding: Finding[Any]) -> list[Grid]:
    """The table with the power, where there is a gas pressure."""
    with_power = {reading.listing for reading in finding.analytic.readings if reading.kind is POWER}
    return [table for listing, table in _reading_tables(finding.sides) if listing in with_power]


def _roster_tables(finding: Finding[Any]) -> Iterator[Grid]:
    for roster in finding.rosters:
        yield from roster_table([roster])
    for same in zip(*map(rosters_of, finding.sides), strict=True):
        yield from roster_table(same, list(map(name_of, finding.sides)))


def _order_table(finding: Finding[Any]) -> Iterator[Grid]:
    """Each listed channel's peak and strongest orders, with the analytic forward and backward parts of a vector."""
    rows, orders = [], orders_of(finding.analytic)
    for same in zip(*([c for c in side.channels if c.listed_as] for side in finding.sides), strict=True):
        first, kind = same[0], shown(same[0].kind)

        def cells(values: Any, factor: float = kind.factor, typical: float = first.typical) -> list[str]:
            return [fixed(value / factor, typical / factor) for value in values]

        rows.append([labelled(first.listed_as, kind), "peak", *cells(c.peak for c in same), "", ""])
        if first.samples.shape[1:] in ((), (2,)):
            parts = np.array([channel.amplitudes(len(orders)) for channel in same])
            strength = parts.sum(axis=2).max(axis=0)
            for index in sorted(np.argsort(-strength, kind="stable")[:_ORDERS_SHOWN]):
                if strength[index] > 5e-4 * first.typical:
                    ways = cells(parts[0, index]) if parts.shape[2] == 2 else ["", ""]
                    rows.append(["", f"order {orders[index]:g}", *cells(parts[:, index].sum(axis=1)), *ways])
    if rows:
        yield Grid([finding.title or "on the block", "", *map(name_of, finding.sides), "forward", "backward"], rows, 2)


def _reading_tables(sides: Sequence[Side]) -> Iterator[tuple[Listing, Grid]]:
    by_name = [{reading.name: reading for reading in side.readings} for side in sides]
    listings: dict[Listing, list[Reading]] = {}
    for reading in sides[0].readings:
        if reading.listing:
            listings.setdefault(reading.listing, []).append(reading)
    for listing, readings in listings.items():
        one_unit = len({reading.kind for reading in readings}) == 1
        placed = any(reading.position is not None for reading in readings)
        rows = [
            [
                reading.name if one_unit else heading(reading.name, reading.kind),
                *["" if reading.position is None else of_length(reading.position)] * placed,
                *(_number(side.get(reading.name)) for side in by_name),
            ]
            for reading in readings
        ]
        title = heading(listing.title, readings[0].kind) if one_unit else listing.title
        header = [title, *[heading("z", LENGTH)] * placed, *map(name_of, sides)]
        yield listing, Grid(header, rows, footnote=listing.footnote)


def _number(reading: Reading | None) -> str:
    if reading is None:
        return ""
    factor = shown(reading.kind).factor
    value = reading.value / factor
    return fixed(value, reading.typical / factor) if reading.typical else f"{value:.5g}"
