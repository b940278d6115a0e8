"""The angle and pressure columns of a trace, found under whatever stands above them."""

import io
import math
import re
from array import array
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from cranktrain.design.gas import header, runs
from cranktrain.design.gas.rows import (
    SAMPLE_ROWS,
    Block,
    Grid,
    Row,
    TraceFault,
    check_row_count,
    is_number,
    numbers,
    pairs_in,
)
from cranktrain.design.gas.sense import sense_of
from cranktrain.design.gas.table import Gas
from cranktrain.design.gas.text import text_grid
from cranktrain.design.gas.workbook import XLSX, workbook_grid
from cranktrain.design.units import ATMOSPHERE, SPEED
from cranktrain.signals import Array

_NUMBER_STARTS = frozenset("0123456789+-−–.,")
_SUMMARY = re.compile(
    r"(?:m(?:ax|in)(?:imum)?|mean|average|avg|median|mittel(?:wert)?|sum(?:me)?|total|std[a-z]*)\W*", re.I
)
_MOST_SUMMARIES = 8


@dataclass(frozen=True)
class Columns:
    lines: Sequence[int]
    angle: Array
    """In degrees, as the file has them."""
    pressure: Array
    """In Pa, with the atmosphere taken off where `absolute` is true."""
    absolute: bool | None
    """What the header or a key says."""
    sense: int
    """-1 where the file counts degrees before TDC."""
    name: str
    speed: float | None
    """In rad/s, where the file has a column for each speed."""
    doubtful: bool
    """Whether the name may be that of another pressure, so that the shape must show it to be the cylinder's."""
    angle_name: str
    among_others: bool
    """Whether the pressure was chosen by its name alone, and other columns were passed over."""
    notes: tuple[str, ...]


def read_columns(data: bytes, gas: Gas) -> list[Columns]:
    """One for each speed that the file names, or else just one."""
    grid = _grid(data, gas)
    head = grid.head
    start, numeric = _first_data(head)
    count = grid.count_below(head[:start])
    check_row_count(count)
    header_line = head[max(start - 1, 0)][0]
    labels = header.labels_of(head[:start], numeric, gas)
    labels = _with_late_columns(labels, head, start, gas)
    angle, pressures = header.choose_columns(labels, gas, header_line)
    groups = _by_speed(labels, pressures, gas, header_line)
    taken = list(chain(*groups.values()))
    check_row_count(count, len(taken))
    _check_cut_decimals(head[start + 3], labels, taken[0])
    watched = _watched(head[:start], head[start][1], labels, gas)
    points = header.operating_point_columns(watched)
    pairs = header.paired(labels) if len(pressures) > 1 or not gas.angle_column else {}
    width = max(angle, *taken, *watched) + 1
    body: Iterable[Row | Block] = _under_one_header(
        _without_summary(grid.rows(head[start][0], width)), labels, angle, taken, gas
    )
    for column in sorted(set(watched) - {angle, *pressures}):
        body = runs.at_one_point(body, angle, column, watched[column], is_setting=column not in points)
    if len(taken) > 1:
        body = [part.cut(width) if isinstance(part, Block) else (part[0], part[1][:width]) for part in body]
    found = []
    for speed, cycles in groups.items():
        own = {column: pairs.get(column, angle) for column in cycles}
        lines, angles, values = _in_turn(head[:start], body, own)
        if len(cycles) > 1 and header.is_nameless(labels):
            _check_alike(values, cycles, header_line)
        label = labels[cycles[0]]
        factor, absolute, guess = header.pressure_unit(label, gas, header_line)
        notes = header.signal_notes(label, gas) + header.derived_notes(label) + runs.scale_notes(head[:start])
        notes += [] if gas.firing_tdc % math.pi > 1e-9 else runs.shift_notes(head[:start])
        if gas.speed and not speed:
            logged = [(watched[at], cell) for at, cell in enumerate(head[start][1]) if at in points]
            notes += runs.speed_notes([(0, [grid.title]), *head[:start]], logged, gas.speed / SPEED.factor)
        notes += [f"It is read in {guess}, which is a guess: set unit if it is another."] * bool(guess)
        ends = dict.fromkeys((cycles[0], cycles[-1]))
        name = " to ".join(f'"{labels[end][:60]}"' if labels[end] else f"column {end + 1}" for end in ends)
        found.append(
            Columns(
                lines,
                np.degrees(angles) if header.RADIANS.search(labels[angle]) else angles,
                values * factor - ATMOSPHERE * bool(absolute),
                absolute,
                sense_of(labels[angle], header_line),
                name,
                speed,
                header.is_doubtful(label, gas),
                labels[angle],
                len(labels) > len(pressures) + 1 and not gas.pressure_column,
                tuple(notes),
            )
        )
    return found


def _grid(data: bytes, gas: Gas) -> Grid:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TraceFault(0, "this is an old Excel workbook. Save it as xlsx or CSV.")
    return workbook_grid(data, gas.sheet) if data.startswith(XLSX) else text_grid(data)


def _by_speed(labels: header.Labels, columns: list[int], gas: Gas, line: int) -> dict[float | None, list[int]]:
    """The columns of each speed in rad/s. An entry with a speed of its own takes only those of that speed."""
    named = header.speeds_of(labels, columns)
    if not named:
        return {None: columns}
    groups: dict[float | None, list[int]] = {}
    for rpm, column in sorted(zip(named, columns, strict=True)):
        if gas.speed is None or math.isclose(rpm * SPEED.factor, gas.speed, rel_tol=1e-4):
            groups.setdefault(gas.speed or rpm * SPEED.factor, []).append(column)
    if not groups:
        speeds = ", ".join(f"{rpm:g}" for rpm in sorted(set(named))[:20])
        raise TraceFault(
            line,
            f"its columns are for {speeds} rpm, and none for this entry's speed. "
            "Leave out the entry's speed to use them all, or set pressure_column.",
        )
    return groups


def _check_alike(values: Array, cycles: Sequence[int], line: int) -> None:
    """Columns without names count as cycles only if they share their level and their compression."""
    if len(values) % len(cycles) == 0:
        table = values.reshape(len(cycles), -1)
        usual = np.median(table, axis=0)
        low, rise = np.quantile(usual, 0.2), np.ptp(usual)
        # Cycles part in the burn, so they are compared well before it.
        before = np.roll(np.arange(len(usual)), -int(usual.argmax()))[len(usual) // 2 :]
        before = before[usual[before] < low + 0.15 * rise]
        apart = abs(table - usual)[:, before].sum(axis=1)
        # Each cycle has its own noise, and its zero is often set from a single noisy sample.
        noise = np.median(abs(np.diff(table - usual)))
        allowed = (0.08 * abs(usual[before] - low) + 0.005 * rise + 4 * noise).sum()
        # Among many cycles one may misfire. Of a few, such a one is more likely a motored trace.
        scatter = abs(np.ptp(table, axis=1) - rise).max() <= (0.2 if len(cycles) < 4 else 0.75) * rise
        if len(before) and (apart <= allowed).all() and scatter:
            return
    raise TraceFault(
        line,
        "it is not clear which column holds the pressure, since they are too unlike to be cycles of one run. "
        f"{header.by_number('pressure_column', cycles)} The first is the angle, unless angle_column gives another.",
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
        if _heads_the_table(rows, start - 1):
            break
        start -= 1
    return start, sorted(body)


def _heads_the_table(rows: Sequence[Row], index: int) -> bool:
    """Whether that row holds plain speeds, and no row above it has told the columns apart."""
    cells = rows[index][1]
    above = (row[1 : len(cells)] for _, row in rows[max(index - header.MOST_ROWS, 0) : index])
    return header.are_speeds(cells) and not any(len(set(filter(None, row))) > 1 for row in above)


def _with_late_columns(labels: header.Labels, head: Sequence[Row], start: int, gas: Gas) -> header.Labels:
    """With the named columns whose numbers begin further down, as behind a filter."""
    sample = head[start :: max((len(head) - start) // 20, 1)]
    counts = Counter(i for _, cells in sample for i, cell in enumerate(cells) if i not in labels and is_number(cell))
    late = [index for index, count in counts.items() if 2 * count > len(sample)]
    if not late or header.is_nameless(labels):
        return labels
    named = header.labels_of(head[:start], sorted([*labels, *late]), gas)
    return dict(
        sorted(({index: named[index] for index in late if header.names_a_pressure(named[index])} | labels).items())
    )


def _lacks_only_its_angle(cells: list[str], numeric: set[int]) -> bool:
    first, *others = sorted(numeric)
    return all(i < len(cells) and is_number(cells[i]) for i in others) and not header.ANGLE.search(cells[first])


def _check_cut_decimals(row: Row, labels: header.Labels, pressure: int) -> None:
    """Decimal commas among separating commas look like whole numbers in columns that the header does not name."""
    line, cells = row
    are_whole = max(labels) < len(cells) and all(cells[i].lstrip("+-").isdigit() for i in labels)
    if labels[pressure] and not labels[max(labels)] and are_whole:
        raise TraceFault(
            line,
            "this row has more numbers than the header has names. "
            "Name every column or, if these are decimal commas, separate the columns with semicolons.",
        )


def _watched(above: Sequence[Row], first: list[str], labels: header.Labels, gas: Gas) -> header.Labels:
    """The columns that could tell one run from another, among them those that hold words in the `first` row."""
    worded = [index for index, cell in enumerate(first) if cell and index not in labels]
    # Where blanks part the cells, a word may be a unit that the header has no name for.
    if worded and above and len(above[-1][1]) >= len(first):
        labels = header.labels_of(above, sorted([*labels, *worded]), gas) | labels
    points = header.operating_point_columns(labels)
    return {index: label for index, label in labels.items() if index in points or runs.SETTING.search(label)}


def _without_summary(rows: Iterable[Row | Block]) -> Iterator[Row | Block]:
    """Without the last few rows, if these begin with a word like "Max"."""
    held: list[Row] = []
    is_data = False
    for row in rows:
        if not isinstance(row, Block) and _SUMMARY.fullmatch(row[1][0]) and not is_data:
            held.append(row)
            is_data = len(held) > _MOST_SUMMARIES
        else:
            yield from held
            held.clear()
            yield row
    yield from held if is_data else ()


def _under_one_header(
    rows: Iterable[Row | Block], labels: header.Labels, angle: int, pressures: Sequence[int], gas: Gas
) -> Iterator[Row | Block]:
    """`rows`, as long as no header between them says something else of the pressures."""
    words: deque[Row] = deque(maxlen=header.MOST_ROWS)
    for row in rows:
        if not isinstance(row, Block) and (angle >= len(row[1]) or row[1][angle][:1] not in _NUMBER_STARTS):
            words.append(row)
        elif words:
            header.check_repeated(labels, list(words), angle, pressures, gas)
            words.clear()
        yield row


def _in_turn(
    above: Sequence[Row], rows: Iterable[Row | Block], cycles: Mapping[int, int]
) -> tuple[Sequence[int], Array, Array]:
    """Cycles that stand side by side, as if they stood one below the other. Each column comes with its angle's."""
    if len(cycles) == 1:
        ((column, angle),) = cycles.items()
        return _collect(above, rows, angle, column)
    table = list(rows)
    check_row_count(sum(len(part.lines) if isinstance(part, Block) else 1 for part in table), len(cycles))
    lines, angles, pressures = zip(
        *(_collect(above, table, angle, column) for column, angle in cycles.items()), strict=True
    )
    return array("l", chain(*lines)), np.concatenate(angles), np.concatenate(pressures)


def _collect(
    above: Sequence[Row], rows: Iterable[Row | Block], angle: int, pressure: int
) -> tuple[Sequence[int], Array, Array]:
    lines, angles, pressures = array("l"), io.StringIO(), io.StringIO()
    stray: TraceFault | None = None
    titles: list[Row] = []
    for part in rows:
        if isinstance(part, Block) and max(angle, pressure) < part.width and not stray:
            lines.extend(part.lines)
            angles.write("\n".join(part.column(angle)) + "\n")
            pressures.write("\n".join(part.column(pressure)) + "\n")
            continue
        for line, degrees, value in pairs_in(part, angle, pressure):
            if is_number(degrees):
                if stray:
                    raise stray
                if not is_number(value):
                    raise TraceFault(
                        line, f'the pressure is "{value[:40]}", not a number. Correct it or remove the line.'
                    )
                lines.append(line)
                angles.write(degrees + "\n")
                pressures.write(value + "\n")
            elif is_number(value) and not stray:  # Harmless only as a summary below the table.
                stray = TraceFault(line, f'the angle is "{degrees[:40]}", not a number. Correct it or remove the line.')
            elif len(titles) < SAMPLE_ROWS and not isinstance(part, Block):
                titles.append(part)
    check_row_count(len(lines))
    runs.check_titles(above, [row for row in titles if lines and row[0] < lines[-1]])
    return lines, numbers(angles.getvalue(), lines), numbers(pressures.getvalue(), lines)
