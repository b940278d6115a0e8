"""The angle and pressure columns of a trace, found under whatever stands above them."""

import io
import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from cranktrain.design.gas import header
from cranktrain.design.gas.rows import (
    MAX_ROWS,
    SAMPLE_ROWS,
    Row,
    TraceFault,
    check_row_count,
    is_number,
    numbers,
    rows_of,
)
from cranktrain.design.requests import Gas
from cranktrain.signals import Array

ATMOSPHERE = 101325.0


@dataclass(frozen=True)
class Columns:
    lines: Sequence[int]
    angle: Array
    """In degrees, as the file has them."""
    pressure: Array
    """In Pa above the atmosphere."""
    sense: int
    """-1 where the file counts degrees before TDC."""
    reading: str
    """Which column was taken, and as what."""


def read_columns(data: bytes, gas: Gas) -> Columns:
    rows = rows_of(data, gas.sheet)
    head = list(islice(rows, SAMPLE_ROWS))
    start, numeric = _first_data(head)
    header_line = head[max(start - 1, 0)][0]
    labels = header.labels_of(head[:start], numeric)
    angle, cycles = header.choose_columns(labels, gas, header_line)
    pressure = cycles[0]
    _check_cut_decimals(head[start + 3], labels, pressure)
    body: Iterable[Row] = chain(head[start:], rows)
    for column in header.operating_point_columns(labels):
        body = _at_one_point(body, angle, column, labels[column])
    lines, angles, pressures = _collect(body, angle, pressure) if len(cycles) == 1 else _in_turn(body, angle, cycles)
    factor, absolute = header.pressure_unit(labels[pressure], gas, header_line)
    name = f'"{labels[pressure][:60]}"' if labels[pressure] else f"column {pressure + 1}"
    name += f' to "{labels[cycles[-1]][:60]}"' * (len(cycles) > 1)
    return Columns(
        lines,
        np.degrees(angles) if header.RADIANS.search(labels[angle]) else angles,
        pressures * factor - ATMOSPHERE * absolute,
        -1 if header.BEFORE_TDC.search(labels[angle]) else 1,
        f"{name} as {'absolute' if absolute else 'gauge'} pressure",
    )


def _first_data(rows: Sequence[Row]) -> tuple[int, list[int]]:
    """The index of the first row of numbers, and the columns that hold them."""
    filled = [{index for index, cell in enumerate(cells) if is_number(cell)} for _, cells in rows]
    body = next(
        (filled[i] for i in range(len(rows) - 3) if len(filled[i]) > 1 and filled[i : i + 4] == [filled[i]] * 4), None
    )
    if body is None:
        raise TraceFault(
            0, "it holds no table with two columns of numbers. It needs one of crank angles and one of pressures."
        )
    start = next(i for i in range(len(rows)) if filled[i : i + 4] == [body] * 4)
    # A damaged row near the top is still data, and must be reported as such.
    while start and (min(body) in filled[start - 1] or _lacks_only_its_angle(rows[start - 1][1], body)):
        start -= 1
    return start, sorted(body)


def _lacks_only_its_angle(cells: list[str], numeric: set[int]) -> bool:
    first, *others = sorted(numeric)
    return all(i < len(cells) and is_number(cells[i]) for i in others) and not header.ANGLE.search(cells[first])


def _check_cut_decimals(row: Row, labels: header.Labels, pressure: int) -> None:
    """Decimal commas among separating commas look like whole numbers in columns that the header does not name."""
    line, cells = row
    if labels[pressure] and not labels[max(labels)] and all(cells[i].lstrip("+-").isdigit() for i in labels):
        raise TraceFault(
            line,
            "this row has more numbers than the header has names. "
            "Name every column or, if these are decimal commas, separate the columns with semicolons.",
        )


def _at_one_point(rows: Iterable[Row], angle: int, column: int, label: str) -> Iterator[Row]:
    """`rows`, as long as `column` has about the same value whenever the first angle comes round again."""
    first: tuple[str, float] | None = None
    for line, cells in rows:
        if max(angle, column) < len(cells) and (first is None or cells[angle] == first[0]) and is_number(cells[column]):
            value = float(numbers(cells[column] + "\n", [line])[0])
            first = first or (cells[angle], value)
            if not math.isclose(value, first[1], rel_tol=0.05):
                raise TraceFault(
                    line,
                    f'"{label[:40]}" changes from {first[1]:g} to {value:g}, but all cycles are averaged. '
                    "Keep one speed and one cylinder to a file.",
                )
        yield line, cells


def _in_turn(rows: Iterable[Row], angle: int, cycles: Sequence[int]) -> tuple[Sequence[int], Array, Array]:
    """Cycles that stand side by side, as if they stood one below the other."""
    table = list(islice(rows, MAX_ROWS // len(cycles) + 1))
    check_row_count(len(table) * len(cycles))
    lines, angles, pressures = zip(*(_collect(table, angle, column) for column in cycles), strict=True)
    return array("l", chain(*lines)), np.concatenate(angles), np.concatenate(pressures)


def _collect(rows: Iterable[Row], *columns: int) -> tuple[Sequence[int], Array, Array]:
    lines, angles, pressures = array("l"), io.StringIO(), io.StringIO()
    stray: TraceFault | None = None
    for line, cells in rows:
        angle, pressure = (cells[column] if column < len(cells) else "" for column in columns)
        if is_number(angle):
            if stray:
                raise stray
            if not is_number(pressure):
                raise TraceFault(
                    line, f'the pressure is "{pressure[:40]}", not a number. Correct it or remove the line.'
                )
            lines.append(line)
            angles.write(angle + "\n")
            pressures.write(pressure + "\n")
        elif is_number(pressure) and not stray:  # Harmless only as a summary below the table.
            stray = TraceFault(line, f'the angle is "{angle[:40]}", not a number. Correct it or remove the line.')
    check_row_count(len(lines))
    return lines, numbers(angles.getvalue(), lines), numbers(pressures.getvalue(), lines)
