"""Runs at other speeds or loads, or of other cylinders, that stand one below the other and must not be averaged."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from cranktrain.design.gas.rows import Block, Row, TraceFault, is_number, numbers, pairs_in
from cranktrain.design.gas.speeds import speeds_in

_FIGURE = r"[0-9]{1,6}(?:[.,][0-9]{1,6})?"
_LOAD = r"load|last|throttle|tps|pedal"
_IN_TITLES = {
    "cylinder": re.compile(r"(?<![a-z])(?:cyl(?:inder)?|zyl(?:inder)?)[ _.#:=-]*(?:n[or]\.? ?)?([0-9]{1,2})\b", re.I),
    "load": re.compile(rf"(?<![a-z])(?:load|throttle)[ _:=]*({_FIGURE})|({_FIGURE}) ?% ?(?:load|last|throttle)", re.I),
}
_STATE = re.compile(r"\b(?:(?:no|part|half|full)[ -]load|idle|wot|motored|fired|leerlauf|(?:teil|voll)last)\b", re.I)
SETTING = re.compile(rf"(?<![a-z])(?:{_LOAD}|torque|drehmoment|case|operating.point|betriebspunkt)(?![a-z])|^n$", re.I)
"""The name of a column that tells runs apart, unless its value moves within a cycle."""
_FACTOR = r"[0-9]*[.,]?[0-9]+(?:[eE][-+]?[0-9]+)?"
_SCALE = re.compile(
    r"(?<![a-z])(?<!full.)(?:(?:scal(?:e|ing)|calibration|conversion|multiplication)[ _-]?factor|scal(?:e|ing)|gain"
    r"|multipli(?:er|kator)|skalierung|(?:skalierungs|umrechnungs)faktor|verstärkung|^fa[ck]tor)"
    rf"(?: ?[\[(][^\])/\n]{{0,20}}[\])])?((?:[ :=x×*,;]{{1,9}}+(?>{_FACTOR}))++)(?! *[\[(]?[a-z]+/)",
    re.I | re.M,
)
"""A sensor's own figure, such as 10 bar/V, is no such factor."""
_SHIFT = re.compile(
    rf"(?<![a-z])(?:tdc|ot|angle|trigger)[ _-]?(?:offset|shift|correction|versatz|korrektur)"
    rf"(?: ?[\[(][^\])\n]{{0,20}}[\])])?[ :=,;]{{1,9}}+[-+−]?({_FACTOR})",
    re.I,
)
_APART = {"speed": 0.05, "cylinder": 0.0, "load": 0.2}
"""The share by which the cycles of one run may differ."""
_LEAST_RPM, _LEAST_ROWS = 300, 10
_RESTART, _NEAR = 170, 5
"""In degrees: less than the shortest part of a cycle that is read; how near the first angle a cycle begins."""


def _mixed(line: int, what: str, first: float | str, value: float | str) -> TraceFault:
    before, after = (f'"{each[:20]}"' if isinstance(each, str) else f"{each:g}" for each in (first, value))
    return TraceFault(
        line,
        f"{what} changes from {before} to {after}, but all cycles are averaged. "
        "Keep one speed, one load and one cylinder to a file.",
    )


def _is_near(kind: str, one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_APART[kind], abs_tol=0.5)


def at_one_point(
    rows: Iterable[Row | Block], angle: int, column: int, label: str, is_setting: bool
) -> Iterator[Row | Block]:
    """`rows`, as long as `column` has about the same value whenever the first angle comes round again."""
    first: float | str | None = None
    held, moves, starts = "", False, _Starts()
    for part in rows:
        for line, degrees, cell in pairs_in(part, angle, column):
            if moves or not cell:
                break
            begins = starts.at(degrees)
            if begins and cell != held:
                held, value = cell, _value(cell, line)
                first = value if first is None else first
                if _differ(first, value, label, is_setting):
                    raise _mixed(line, f'"{label[:40]}"', first, value)
            elif begins is False and cell != held:
                moves = is_setting
        yield part


class _Starts:
    """Finds the first row of each cycle, also where the angle counts on or is sampled anew in each."""

    def __init__(self) -> None:
        self.first: float | None = None
        self.phase, self.rows = 0.0, 0

    def at(self, cell: str) -> bool | None:
        """None for a row without an angle."""
        try:
            angle = float(cell.replace(",", ".").replace("−", "-").replace("–", "-"))
        except ValueError:
            return None
        self.first = angle if self.first is None else self.first
        last, self.phase = self.phase, (angle - self.first) % 720
        jumps = abs(self.phase - last) > _RESTART and self.rows > _LEAST_ROWS
        begins = self.phase == 0 or (jumps and min(self.phase, 720 - self.phase) < _NEAR)
        self.rows = 0 if begins else self.rows + 1
        return begins


def _value(cell: str, line: int) -> float | str:
    """A number, also where its unit or a word stands beside it."""
    if is_number(cell):
        return float(numbers(cell + "\n", [line])[0])
    figures = speeds_in(cell[:80]) or [float(each.replace(",", ".")) for each in re.findall(_FIGURE, cell[:80])]
    return figures[0] if len(figures) == 1 else cell.casefold()


def _differ(one: float | str, other: float | str, label: str, is_setting: bool) -> bool:
    if isinstance(one, str) or isinstance(other, str):
        return isinstance(one, str) and isinstance(other, str) and one != other
    if label.casefold() == "n":  # It may as well count the cycles.
        return min(one, other) >= _LEAST_RPM and not _is_near("speed", one, other)
    return not _is_near("load" if is_setting else "speed", one, other)


def check_titles(above: Sequence[Row], between: Sequence[Row]) -> None:
    """The rows of words `between` the cycles must name no other run than those `above` them."""
    known = _named(above) if between else {}
    states = _states(above) if between else []
    for row in between:
        own = _states([row])
        states = states or own
        if others := [each for each in own if each not in states]:
            raise _mixed(row[0], "the load in the titles", states[-1], others[0])
        for kind, values in _named([row]).items():
            first = known.setdefault(kind, values)
            for value in values:
                if not any(_is_near(kind, each, value) for each in first):
                    raise _mixed(row[0], f"the {kind} in the titles", first[-1], value)


def speed_notes(above: Sequence[Row], first: Iterable[tuple[str, str]], rpm: float) -> list[str]:
    """On a file whose titles, or the labelled cells of its `first` row, name other speeds than its entry does."""
    logged = (re.match(r"\s*([0-9]{3,5})([.,][0-9]*)?\s*$", cell) for label, cell in first if "rpm" in label.lower())
    named = [each for each in (*speeds_in(_text(above)), *(float(f[1]) for f in logged if f)) if each >= _LEAST_RPM]
    if not named or any(_is_near("speed", each, rpm) for each in named):
        return []
    return [f"The file names {named[0]:g} rpm, but its entry {rpm:g} rpm. Check that it is the right file."]


def scale_notes(above: Sequence[Row]) -> list[str]:
    """On titles that give a factor. They do not say whether the values already hold it."""
    for found in _SCALE.finditer(_text(above)):
        if any(float(each.replace(",", ".")) != 1 for each in re.findall(_FACTOR, found[1])):
            return [
                f'Its titles say "{found[0].strip()[:60]}", but the values are not scaled by that. '
                "Multiply them if they need it, and remove that row."
            ]
    return []


def shift_notes(above: Sequence[Row]) -> list[str]:
    """Likewise, on titles that give an offset of the angle."""
    found = next((each for each in _SHIFT.finditer(_text(above)) if float(each[1].replace(",", "."))), None)
    if not found:
        return []
    return [
        f'Its titles say "{found[0][:60]}". If the angles do not hold that yet, set firing_tdc. Then remove that row.'
    ]


def _text(rows: Sequence[Row]) -> str:
    return "\n".join(" ".join(cells[:40])[:400] for _, cells in rows)


def _states(rows: Sequence[Row]) -> list[str]:
    """The loads that these rows name in words."""
    return [each.casefold().replace("-", " ") for each in _STATE.findall(_text(rows))]


def _named(rows: Sequence[Row]) -> dict[str, list[float]]:
    """The speeds, cylinders and loads that these rows name."""
    text = _text(rows)
    found = {
        kind: [float(each[each.lastindex or 0].replace(",", ".")) for each in pattern.finditer(text)]
        for kind, pattern in _IN_TITLES.items()
    }
    return {kind: values for kind, values in {"speed": speeds_in(text), **found}.items() if values}
