"""The angle and pressure columns of a trace, found under whatever stands above them."""

import io
import re
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest

import numpy as np

from cranktrain.design import units
from cranktrain.design.gas.rows import SAMPLE_ROWS, Row, TraceFault, check_row_count, is_number, numbers, rows_of
from cranktrain.design.requests import Gas
from cranktrain.signals import Array

ATMOSPHERE = 101325.0


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.I)


_UNIT = _word(r"(m?bar|[hkm]?pa|psi|atm|n/mm?\^?[2²]|kgf/cm\^?[2²])([ag]?)")
_ABSOLUTE = re.compile(r"(?<![a-z])abs|\(a\)", re.I)
_GAUGE = re.compile(r"gau?ge|(?<![a-z])rel(?:ativ|(?![a-z]))|\(g\)", re.I)
_ANGLE = re.compile(
    r"angle|winkel|theta|[θφα]|°(?!\s*[cf](?![a-z]))|" + _word("deg(?:rees?)?(?![ _]?[cf]\\b)|cad?|kw|phi|rad").pattern,
    re.I,
)
_PRESSURE = re.compile(r"press|druck|" + _word("p|pcyl|pzyl").pattern, re.I)
_CYLINDER = re.compile("cyl|zyl", re.I)


@dataclass(frozen=True)
class Columns:
    lines: Sequence[int]
    angle: Array
    """In degrees, as the file has them."""
    pressure: Array
    """In Pa above the atmosphere."""


def read_columns(data: bytes, gas: Gas) -> Columns:
    rows = rows_of(data, gas.sheet)
    head = list(islice(rows, SAMPLE_ROWS))
    start, numeric = _first_data(head)
    header_line = head[max(start - 1, 0)][0]
    labels = _labels(head[:start], numeric)
    angle, pressure = _choose(labels, gas, header_line)
    lines, angles, pressures = _collect(chain(head[start:], rows), angle, pressure)
    factor, base = _pressure_unit(labels[pressure], gas, header_line)
    degrees = np.degrees(angles) if _word("rad(?:ians?)?").search(labels[angle]) else angles
    return Columns(lines, degrees, pressures * factor - base)


def _first_data(rows: Sequence[Row]) -> tuple[int, list[int]]:
    """The index of the first row of numbers, and the columns that hold them."""
    filled = [{index for index, cell in enumerate(cells) if is_number(cell)} for _, cells in rows]
    body = next(
        (filled[i] for i in range(len(rows) - 3) if len(filled[i]) > 1 and filled[i : i + 4] == [filled[i]] * 4), None
    )
    if body is None:
        raise TraceFault(0, "it holds no table of numbers. It needs a column of crank angles and one of pressures.")
    start = next(i for i in range(len(rows)) if filled[i : i + 4] == [body] * 4)
    # A damaged row near the top is still data, and must be reported as such.
    while start and min(body) in filled[start - 1]:
        start -= 1
    return start, sorted(body)


def _labels(above: Sequence[Row], numeric: Sequence[int]) -> dict[int, str]:
    """Each numeric column's name, with its unit if that has a row of its own."""
    rows = [cells for _, cells in above if any(re.search(r"[^\W\d_]|°", cell) for cell in cells)][-2:]
    if len(rows) == 2 and not all(map(_is_unit, rows[1])):
        rows = rows[1:]
    width = max(numeric) + 1
    cells = zip_longest(*(_regrouped(row, width) for row in rows), [""] * width, fillvalue="")
    return {index: " ".join(parts).strip() for index, parts in enumerate(cells) if index in numeric}


def _is_unit(cell: str) -> bool:
    bare = cell.strip("[]() ")
    return len(bare) < 4 or cell[0] in "[(" or bool(_UNIT.match(bare) or re.match("deg|°|grad", bare, re.I))


def _regrouped(cells: list[str], width: int) -> list[str]:
    """Names that blanks have split, put together again: each ends with its unit."""
    if len(cells) <= width or any(" " in cell or not cell for cell in cells):
        return cells
    named = re.findall(r"[^\[(]+[\[(][^\])]*[\])]", " ".join(cells)[:2000])
    if len(named) == width:
        return [name.strip() for name in named]
    cut = next((i for i, cell in enumerate(cells) if i and (_PRESSURE.search(cell) or _CYLINDER.search(cell))), 1)
    return [" ".join(cells[:cut]), " ".join(cells[cut:])] if width == 2 and not _UNIT.search(cells[1]) else cells


def _choose(labels: dict[int, str], gas: Gas, line: int) -> tuple[int, int]:
    def matching(pattern: re.Pattern[str], among: Iterable[int]) -> list[int]:
        return [index for index in among if pattern.search(labels[index])]

    def named(name: str) -> list[int]:
        wanted = name.strip().casefold()
        whole = [
            i for i, label in labels.items() if wanted in (label.casefold(), re.split(r"\s*[\[(]", label.casefold())[0])
        ]
        return whole or matching(re.compile(re.escape(name.strip()) + r"(?![0-9])", re.I), labels)

    def only(key: str, found: Sequence[int]) -> int:
        if len(found) != 1:
            names = ", ".join(f'"{label[:40]}"' for label in labels.values() if label)
            mend = f"Set {key} to one of: {names}." if names else "Add a header row, or keep only these two columns."
            raise TraceFault(line, f"it is not clear which column holds the {key.removesuffix('_column')}. {mend}")
        return found[0]

    unitless = [index for index in labels if not _UNIT.search(labels[index])]
    angles = matching(_ANGLE, unitless) or (unitless[:1] if len(labels) == 2 else [])
    angle = only("angle_column", named(gas.angle_column) if gas.angle_column else angles)
    rest = [index for index in labels if index != angle]
    pressures = sorted({*matching(_UNIT, rest), *matching(_PRESSURE, rest)}) or rest
    if gas.pressure_column:
        return angle, only("pressure_column", [index for index in named(gas.pressure_column) if index != angle])
    return angle, only("pressure_column", matching(_CYLINDER, pressures) or pressures)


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


def _pressure_unit(label: str, gas: Gas, line: int) -> tuple[float, float]:
    """Pascals to one unit of the column, and the pressure at which it has no effect on a piston."""
    factors, absolute = set(), set() if gas.absolute is None else {gas.absolute}
    for text in (label, gas.unit or ""):
        found = _UNIT.search(text)
        ratio = units.conversion(found[1] if found else text, units.PRESSURE) if found or text == gas.unit else None
        if ratio:
            factors.add(round(ratio * units.PRESSURE.factor, 6))
        elif text == gas.unit:
            raise TraceFault(0, f'unit = "{text[:40]}" is no unit of pressure. Use bar, kPa, MPa or psi.')
        suffix = found[2].lower() if found else ""
        if suffix == "a" or _ABSOLUTE.search(text):
            absolute.add(True)
        if suffix == "g" or _GAUGE.search(text):
            absolute.add(False)
    if not factors:
        raise TraceFault(
            line, 'the pressure has no unit. Name it in the header, or add it under [[gas]], like unit = "bar".'
        )
    for key, readings in (("unit", factors), ("absolute", absolute)):
        if len(readings) > 1:
            raise TraceFault(
                line, f'the header "{label[:60]}" contradicts the key {key}. Correct or remove one of the two.'
            )
    return factors.pop(), ATMOSPHERE * (True in absolute)
