"""What the rows above a trace's numbers say: which column is which, and in what unit."""

import re
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from cranktrain.design import units
from cranktrain.design.gas.rows import Row, TraceFault, is_number
from cranktrain.design.gas.sense import BEFORE_TDC
from cranktrain.design.gas.speeds import SPEED_NAME, speeds_named
from cranktrain.design.gas.table import Gas

Labels = dict[int, str]
"""Each numeric column's name and unit, by its index."""
MOST_ROWS = 12
"""Above the numbers, in which a header is sought."""


def _word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.I)


_UNIT = _word(r"(m?bar|[hkmg]?pa|psi|atm|(?:n/mm?|[km]n/m|(?:kgf?|kp|dan)/cm|lbf?/in)\^?[2²])(?:[ _]?([ag]))?")
_FORCE_OVER_AREA = {"kn/m": 1e3, "mn/m": 1e6, "kg/cm": 98066.5, "kp/cm": 98066.5, "dan/cm": 1e5, "lb/in": 6894.757293}
_RATE = re.compile(rf"{_UNIT.pattern}\s*/(?!\s*\d+ ?(?:rpm|1/min))", re.I)
_MULTIPLE = re.compile(rf"[\[(]\s*[x×*]?\s*\d[\d.,e^*x× +-]*{_UNIT.pattern}|{_UNIT.pattern}\s*[x×*]\s*\d", re.I)
_SCALED = re.compile(
    rf"(?:[a-z] ?[×*/]|(?<![a-z])x) ?(?:10{{1,6}}|0[.,]0*1)\s*[\[(]?{_UNIT.pattern}|10[⁻²³⁴⁵⁶¹]+ ?{_UNIT.pattern}", re.I
)
_SIGNAL = re.compile(r"[\[(] ?(m?v|volts?|pc|ma) ?[\])]|(?<![a-z])(volt)(?:s|age)?(?![a-z])", re.I)
_DERIVED = re.compile(
    r"(?:^|[\[(]) ?(?:log(?:10)?|ln|lg) ?[( _] ?(?:p|m?bar|[km]?pa|psi)|[-−–] ?p[ _]?(?:mot|schlepp)|Δ ?p|delta[ _]?p",
    re.I,
)
_BRACKETED = re.compile(rf"[\[(]\s*(?:in |abs\w*\W+|gauge\W+)?{_UNIT.pattern}", re.I)
_QUANTITY = re.compile(
    rf"(?<![\d.,])\d+(?:[.,]\d+)?[ _-]?{_UNIT.pattern}(?:[ _]?(?:abs[a-z]*|gauge|rel[a-z]*|\([ag]\)))?", re.I
)
_COUNTED = re.compile(
    r"(?:(?:cyl|zyl|cyc|zyk|arbeitsspiel|sensor|chan|kanal)[a-z]*|(?<![a-z])(?:p|ch|no|nr|run|test)|#)[ _.#-]*$"
    r"|(?<!mep)(?<!pm[ie])(?<!rail)(?<=[a-z])$",
    re.I,
)
"""What stands before the number of a cylinder, a cycle or a sensor."""
_LOAD = re.compile(r"[ _-]*(?:[a-z]mep|pm[ie]|load|last|boost|rail|inj)", re.I)
_NUMBERED = re.compile(
    rf"(?!.*(?:\bat\b|\bbei\b|@|mep|pm[ie]|load|last|boost|rail|inj))\D*\d+[ _]{_UNIT.pattern}", re.I
)
"""A name that ends in a number, and then its only unit: "Pressure 1 bar"."""
_ABSOLUTE = re.compile(r"(?<![a-z])p?abs|\(a\)", re.I)
_GAUGE = re.compile(r"gau?ge|(?<![a-z])p?rel(?:ativ|(?![a-z]))|\(g\)|[üÜ]berdruck|ueberdruck", re.I)
ANGLE = re.compile(
    r"angle|winkel|theta|[θφα]|°(?!\s*[cf](?![a-z]))|" + _word(r"deg(?:rees?)?(?![ _]?[cf]\b)|cad?|kw|phi|rad").pattern,
    re.I,
)
_PER_DEGREE = re.compile(
    r"^(?!(?:crank\W*|kurbel)?(?:angle|winkel|theta|phi|ca|[θφα])\s*/).*/\s*(?:deg|°|ca|kw|rad)", re.I
)
_NO_ANGLE = _word(
    "samples?|index|idx|no|nr|row|count|time(?:stamp)?|zeit|t|[mu]?s(?:e[ck]s?)?|[a-z]*se[ck][ou]nd[a-z]*"
)
_TIMING = re.compile(r"ignition|spark|injection|throttle|zünd|spritz|drossel", re.I)
_TIME = re.compile(r"[\[(] ?[muµμ]?s(?:ec)? ?[\])]", re.I)
CAM = re.compile(r"^(?!.*(?:crank|kurbel))(?:.*[^a-z])?(?:cam(?:shaft|angle)?(?![a-z])|nocken|nw(?![a-z]))", re.I)
OF_THE_CRANK = re.compile(r"crank|kurbel|tdc|grad", re.I)
_PRESSURE = re.compile(r"press|druck|" + _word("p|pcyl|pzyl|pabs").pattern, re.I)
_ELSEWHERE = re.compile(
    r"intake|inlet|exhaust|manifold|boost(?!ed)|crankcase|ambient|baro|saug|einlass|auslass|abgas|lade|"
    + _word("rail|fuel|oil|öl|map|suction|discharge|receiver|plenum").pattern,
    re.I,
)
_MOTORED = re.compile(r"motor(?:ed|ing)|schlepp|unfired", re.I)
_FIRED = _word("fired|firing|gefeuert|combustion")
_OTHER_QUANTITY = re.compile(
    r"heat|burn|temp|volum|torque|moment|lift|wärme|brenn(?!raum)|" + _word("rohr|hrr|mfb|rate").pattern, re.I
)
_CYLINDER = re.compile("cyl|zyl", re.I)
_OPERATING_POINT = re.compile(r"rpm|1/min|speed|drehzahl|^(?:cyl|zyl)[a-z]*\W*(?:no|nr|number)?\W*$", re.I)
_CYCLE_NUMBER = re.compile(r"(?<![a-z])(?:cyc(?:le)?|zyk(?:lus)?|arbeitsspiel)[ _.#-]*(?:n[or]\.? ?)?\d+", re.I)
_BARE_UNIT = re.compile(rf"\W*(?:{_UNIT.pattern}|deg\w*|°\w*|grad|rad\w*|cad?|kw)(?:\W+\w+){{0,2}}\W*", re.I)
_TITLE = re.compile(
    r"\W*(?:(?:measured|in-?) ?)*(?:cyl[a-z]*|zyl[a-z]*)?\W*(?:pressures?|druck)(?: trace|verlauf)?(?: in |\W+)[\[(]?"
    rf"(?P<unit>{_UNIT.pattern}(?:\W+(?:abs[a-z]*|gauge|[ag]\)))?)[\])]?\W*",
    re.I,
)
"""One that says nothing but the unit: "Cylinder pressure in bar"."""
RADIANS = _word("rad(?:ians?)?")


def labels_of(above: Sequence[Row], numeric: Sequence[int], gas: Gas) -> Labels:
    """A unit that has a row of its own is joined to its name."""
    worded = [cells for _, cells in above if _has_words(cells) or are_speeds(cells)][-MOST_ROWS:]
    end = len(worded)
    while end > 1 and _is_remark(worded[end - 1], worded[: end - 1], numeric, gas):
        end -= 1
    rows = worded[:end][-2:]
    if len(rows) == 2 and _is_title(rows[0], rows[1]):
        rows = rows[1:]
    if len(rows) == 2 and not all(map(_is_unit, rows[1])) and not any(map(_UNIT.fullmatch, rows[1])):
        rows = _around_units(worded[:end][-3:], numeric) or rows[1:]
    width = max(numeric) + 1
    cells = zip_longest(*(_regrouped(row, width) for row in rows), [""] * width, fillvalue="")
    names = [_with_unit(*parts[:-1]) for parts in cells]
    if (unit := _unit_in_title(worded[: end - 1], gas)) and not any(map(_UNIT.search, names)):
        names = [f"{name} [{unit}]" if _is_bare_pressure(name) else name for name in names]
    return {index: " ".join([names[index], *_zero_words(worded[end:], index)]).strip() for index in numeric}


def _unit_in_title(rows: Sequence[list[str]], gas: Gas) -> str:
    """With any word on its zero. A key that may say otherwise comes first."""
    titles = [found for row in rows if (found := _TITLE.fullmatch(" ".join(row).strip()[:200]))]
    if len(titles) != 1:
        return ""
    agrees = gas.unit is None or (gas.absolute is None and gas.unit.lower() == titles[0][2].lower())
    return titles[0]["unit"] if agrees else ""


def _is_title(cells: list[str], below: list[str]) -> bool:
    """Whether the row is about a pressure and not the first column, so that the short words `below` are the names."""
    text = " ".join(cells).strip()[:200]
    is_named = any(map(_is_bare_pressure, below)) and not any(map(_UNIT.search, below))
    is_lone = not any(cells[1:]) and _UNIT.search(text) and not any(e.search(text) for e in (BEFORE_TDC, RADIANS, CAM))
    return bool(is_named and cells[0] and (is_lone or _TITLE.fullmatch(text)))


def _is_bare_pressure(name: str) -> bool:
    return bool(_PRESSURE.search(name)) and not any(e.search(name) for e in (_ELSEWHERE, _OTHER_QUANTITY, _SIGNAL))


def _has_words(cells: list[str]) -> bool:
    return any(re.search(r"[^\W\d_]|°", cell) for cell in cells)


def are_speeds(cells: list[str]) -> bool:
    """Whether the row is like ",2000,3000": plain speeds beside a blank corner."""
    filled = [cell for cell in cells if cell]
    return not cells[0] and all(map(is_number, filled)) and bool(speeds_named(filled))


def _around_units(rows: Sequence[list[str]], numeric: Sequence[int]) -> list[list[str]]:
    """The names and the units, where the row before the last holds the units. Otherwise nothing."""
    *above, symbols, below = rows
    has_units = all(map(_is_unit, symbols)) and any(_UNIT.fullmatch(cell.strip("[]() ")) for cell in symbols)
    if not has_units or any(map(_UNIT.search, below)) or not _spans(symbols, numeric[1:]):
        return []
    parts = zip_longest(*(row for row in above if _spans(row, numeric[1:])), below, fillvalue="")
    return [[" ".join(each).strip() for each in parts], symbols]


def _with_unit(name: str = "", unit: str = "") -> str:
    """Brackets keep a number that ends the name from reading as so many of the unit."""
    return f"{name} [{unit}]" if name[-1:].isdigit() and _UNIT.match(unit) else f"{name} {unit}".strip()


def _is_remark(cells: list[str], earlier: Sequence[list[str]], numeric: Sequence[int], gas: Gas) -> bool:
    """Whether this row is mere words, such as "Values", below a row that names the columns."""
    filled = [cell for cell in cells if cell]
    typed = [name.strip().casefold() for name in (gas.angle_column, gas.pressure_column) if name]
    if any(_BARE_UNIT.fullmatch(cell) or cell.casefold() in typed for cell in filled) or are_speeds(cells):
        return False
    headers = [row for row in earlier if _spans(row, numeric)]
    if len(filled) == 1 and (cells[0] or len(numeric) > 2) and not _UNIT.search(filled[0]):
        return bool(headers)
    if any(_tells(cell) or _NO_ANGLE.fullmatch(cell) or any(n in cell.casefold() for n in typed) for cell in filled):
        return False
    return any(
        any(map(ANGLE.search, row)) and sum(map(_tells, row)) > 1 and not any(map(is_number, row)) for row in headers
    ) or (bool(headers) and not _spans(cells, numeric) and not all(map(_is_unit, cells)))


def _spans(cells: list[str], numeric: Sequence[int]) -> bool:
    return all(index < len(cells) and cells[index] for index in numeric)


def _tells(cell: str) -> bool:
    patterns = (ANGLE, _PRESSURE, _UNIT, _CYLINDER, _CYCLE_NUMBER, _OPERATING_POINT, BEFORE_TDC)
    return any(pattern.search(cell) for pattern in patterns)


def _zero_words(remarks: Sequence[list[str]], column: int) -> list[str]:
    """What rows of words say about a column being absolute or gauge. A lone word holds for all."""
    cells = [cell for row in remarks for cell in (row if sum(map(bool, row)) == 1 else row[column : column + 1])]
    return [cell for cell in cells if _ABSOLUTE.search(cell) or _GAUGE.search(cell)]


def _is_unit(cell: str) -> bool:
    bare = cell.strip("[]() ")
    return len(bare) < 4 or cell[0] in "[(" or bool(_UNIT.match(bare) or re.match("deg|°|grad", bare, re.I))


def _regrouped(cells: list[str], width: int) -> list[str]:
    """Names that blanks have split, put together again: each ends with its unit."""
    if len(cells) <= width or any(" " in cell or not cell for cell in cells):
        return cells
    speeds = [found[0] for found in SPEED_NAME.finditer(" ".join(cells))]
    if len(speeds) == width - 1 > 1 and " ".join(cells).endswith(rest := " " + " ".join(speeds)):
        return [" ".join(cells).removesuffix(rest), *speeds]
    named = re.findall(r"[^\[(]+[\[(][^\])]*[\])]", " ".join(cells)[:2000])
    if len(named) == width:
        return [name.strip() for name in named]
    cut = next((i for i, cell in enumerate(cells) if i and (_PRESSURE.search(cell) or _CYLINDER.search(cell))), 1)
    return [" ".join(cells[:cut]), " ".join(cells[cut:])] if width == 2 and not _UNIT.search(cells[1]) else cells


def choose_columns(labels: Labels, gas: Gas, line: int) -> tuple[int, list[int]]:
    """The angle's column, and the pressure's or one for each cycle or speed.

    Where two could be meant, neither is guessed. Columns without names are taken for cycles.
    """
    nameless = is_nameless(labels)

    def matching(pattern: re.Pattern[str], among: Iterable[int]) -> list[int]:
        return [index for index in among if pattern.search(labels[index])]

    def without(pattern: re.Pattern[str], among: Iterable[int]) -> list[int]:
        return [index for index in among if not pattern.search(labels[index])]

    def only(key: str, guessed: list[int], among: Sequence[int]) -> list[int]:
        if name := (getattr(gas, key) or "").strip().casefold():
            spellings = {i: (labels[i].casefold(), re.split(r"\s*[\[(]", labels[i].casefold())[0]) for i in among}
            partly = matching(re.compile(re.escape(name) + r"(?![0-9])", re.I), among)
            unbracketed = [index for index in among if name == re.sub(r"[\[\]]", "", labels[index].casefold())]
            guessed = [index for index in among if name in spellings[index]] or partly or unbracketed
            if number := re.fullmatch(r"(?:column ?)?([0-9]{1,6})", name):
                place = [index for index in among if index == int(number[1]) - 1]
                guessed = place if nameless else guessed or [index for index in place if not labels[index]]
        if len(guessed) != 1 and not (
            key == "pressure_column" and guessed and (nameless or _are_series(labels, guessed))
        ):
            named = [f'"{labels[index][:40]}"' for index in among if labels[index]]
            names = ", ".join(named if len(named) < 13 else [*named[:8], "...", *named[-3:]])
            mend = f"Set {key} to one of: {names}." if names and not nameless else by_number(key, among)
            raise TraceFault(line, f"it is not clear which column holds the {key.removesuffix('_column')}. {mend}")
        return guessed

    unitless = without(_PER_DEGREE, without(_UNIT, labels))
    pairs = paired(labels)
    first, *others = labels
    is_first = len(labels) == 2 or nameless or (not labels[first] and speeds_of(labels, others))
    angles = without(_TIME, matching(ANGLE, unitless)) or (without(_NO_ANGLE, unitless[:1]) if is_first else [])
    if matching(re.compile(rf"{OF_THE_CRANK.pattern}|\bcad?\b", re.I), without(_TIMING, angles)):
        angles = without(_TIMING, angles)
    (angle,) = only("angle_column", angles[:1] if pairs else angles, list(labels))
    rest = [index for index in labels if index != angle and index not in pairs.values()]
    pressures = sorted({*matching(_UNIT, rest), *matching(_PRESSURE, rest)}) or rest
    pressures = without(_RATE, pressures)
    if not without(_MOTORED, pressures):
        pressures = sorted({*pressures, *without(_OTHER_QUANTITY, matching(_FIRED, rest))})
    own = without(_ELSEWHERE, pressures)
    # Beside a motored trace, a word such as "fuel" may as well describe the fired one.
    return angle, only("pressure_column", own if without(_MOTORED, own) else pressures, rest)


def paired(labels: Labels) -> dict[int, int]:
    """Where each curve has its own angle to its left, as simulation codes write: that column, by the curve's."""
    angles = [
        i
        for i, label in labels.items()
        if ANGLE.search(label) and not (_UNIT.search(label) or _PER_DEGREE.search(label))
    ]
    are_alike = len({re.sub(r"[\d\W_]", "", labels[index]) for index in angles}) == 1
    if len(angles) < 2 or not are_alike or any(index + 1 in angles for index in angles):
        return {}
    own, pairs = angles[0], {}
    for index in sorted(labels):
        if index in angles:
            own = index
        elif index > own:
            pairs[index] = own
    return pairs if len(set(pairs.values())) == len(angles) else {}


def signal_notes(label: str, gas: Gas) -> list[str]:
    """On a column in a sensor's own unit, which the key `unit` declares a pressure."""
    found = None if _UNIT.search(label) or not gas.unit else _SIGNAL.search(label)
    if not found:
        return []
    return [f"It takes 1 {found[1] or found[2]} as 1 {gas.unit}. If the sensor has another scale, convert the column."]


def derived_notes(label: str) -> list[str]:
    """On a column that is worked out from the pressure, and keeps its unit."""
    if scaled := re.search(r"[\])] ?([x×*/] ?10+)\b(?![.,^e]|\*\*)", label):
        return [f'Its name says "{scaled[1]}", but the values are not scaled by that. Convert them if they need it.']
    if not _DERIVED.search(label):
        return []
    return ["Its name is that of a logarithm or a difference, but it is taken as the whole pressure. Check the column."]


def is_doubtful(label: str, gas: Gas) -> bool:
    """Whether a word such as "fuel" may name another pressure than the cylinder's, rather than describe the run."""
    return not (gas.pressure_column or "").strip() and bool(_ELSEWHERE.search(label))


def names_a_pressure(label: str) -> bool:
    """Whether it could be the cylinder's."""
    return bool(_UNIT.search(label) or _PRESSURE.search(label)) and not (
        _RATE.search(label) or _ELSEWHERE.search(label)
    )


def is_nameless(labels: Labels) -> bool:
    """Whether no row names the columns. A title stands over the first alone."""
    return not any(list(labels.values())[1:])


def by_number(key: str, among: Sequence[int]) -> str:
    return f'Add a header row, or give the column\'s number, like {key} = "{among[0] + 1}".'


def _are_series(labels: Labels, columns: Sequence[int]) -> bool:
    """Whether the names differ in the number of a cycle or in a speed, and in nothing else."""
    names = [labels[index] for index in columns]
    if len(set(names)) < len(names):
        return False
    rests = {_CYCLE_NUMBER.sub("\n", name) for name in names}
    if len(rests) > 1 and speeds_of(labels, columns):
        rests = {re.sub(r"\d{3,}[.,0]*", "", SPEED_NAME.sub("\n", rest)) for rest in rests}
    return len(rests) == 1


def speeds_of(labels: Labels, columns: Sequence[int]) -> list[float]:
    """The speed in rpm that each of these columns is named for. Empty unless they are named for several."""
    return speeds_named([_GAUGE.sub("", _UNIT.sub(" ", _without_conditions(labels[index]))) for index in columns])


def _without_conditions(label: str) -> str:
    """With a plain word in place of each pressure that describes the run, such as "5 bar" in "at 5 bar IMEP"."""
    speeds = [found.span() for found in SPEED_NAME.finditer(label)]

    def masked(found: re.Match[str]) -> str:
        start = found.start()
        number = re.split(r"[^\d.,]", found[0])[0]
        counts = number.isdigit() and _COUNTED.search(label[max(start - 30, 0) : start])
        if len(number) > 2 or found[0][len(number)].isalpha():  # Unlike "p_1_bar", "p_5bar" names a load.
            counts = counts and re.search(r"(?:cyc|zy[kl]|cyl|spiel|run|test)\D{0,9}$", label[:start], re.I)
        is_unit = (counts and not _LOAD.match(label, found.end())) or any(a <= start < b for a, b in speeds)
        return found[0] if is_unit else "condition"

    return _QUANTITY.sub(masked, label)


def _units_named(text: str) -> list[str]:
    """Those in brackets, or else all. Beside another unit, "atm" is the atmosphere unless it fills the brackets."""
    named = [found[1] for found in _UNIT.finditer(text)]
    bracketed = [found[1] for found in _BRACKETED.finditer(text)]
    if any(unit.lower() != "atm" for unit in named) and not re.search(r"[\[(]atm[\])]", text, re.I):
        named, bracketed = ([unit for unit in each if unit.lower() != "atm"] for each in (named, bracketed))
    return bracketed or named


def _pascals(unit: str) -> float | None:
    if factor := _FORCE_OVER_AREA.get(re.sub(r"(?<=lb)f|\^?[2²]$", "", unit.lower())):
        return factor
    ratio = units.conversion(unit, units.PRESSURE)
    return round(ratio * units.PRESSURE.factor, 6) if ratio else None


def _is_multiple(label: str) -> bool:
    """Beside a plain unit in brackets, "(5 bar IMEP)" describes the run."""
    if _SCALED.search(label):
        return True
    if _BRACKETED.search(label):
        label = re.sub(
            rf"[\[(]\s*(?!(?:0[.,]0*1|10*)(?![\d.,])[^\s]* ?\w+[\])]){_QUANTITY.pattern}", " ", label, flags=re.I
        )
    return bool(_MULTIPLE.search(label))


def operating_point_columns(labels: Labels) -> list[int]:
    """Those that hold the speed or the cylinder's number."""
    return [
        index
        for index, label in labels.items()
        if _OPERATING_POINT.search(label) and not _UNIT.search(label) and not SPEED_NAME.search(label)
    ]


def pressure_unit(label: str, gas: Gas, line: int) -> tuple[float, bool | None, str]:
    """Pascals to one unit of the column, and whether it is an absolute pressure: None where nothing says.

    The third is the unit's name if it had to be guessed. It is then the first that the label names.
    """
    if _is_multiple(label) or _RATE.search(label):
        raise TraceFault(
            line, f'"{label[:60]}" is not in a plain unit of pressure. Convert it to bar, kPa, MPa or psi.'
        )
    own = _without_conditions(label)
    factors = {factor for unit in _units_named(own) if (factor := _pascals(unit))}
    if not factors and gas.unit is None and (numbered := _NUMBERED.fullmatch(label)):
        factors = {factor for factor in [_pascals(numbered[1])] if factor}
        own = label
    guess = ""
    if len(factors) != 1 and gas.unit is None and (named := _units_named(own) or _units_named(label)):
        guess, own = named[0], own if factors else label
        factors = {factor for factor in [_pascals(guess)] if factor}
    if gas.unit is not None:
        found = None if re.search(r"^\W*\d", gas.unit) else _UNIT.search(gas.unit)
        typed = _pascals(found[1] if found else gas.unit)
        if not typed:
            raise TraceFault(0, f'unit = "{gas.unit[:40]}" is no unit of pressure. Use bar, kPa, MPa or psi.')
        factors = {typed} if typed in factors else {typed, *factors}
    absolute = set() if gas.absolute is None else {gas.absolute}
    for text in (own, gas.unit or ""):
        suffixes = {(each[2] or "").lower() for each in _UNIT.finditer(text)}
        if "a" in suffixes or _ABSOLUTE.search(text):
            absolute.add(True)
        if "g" in suffixes or _GAUGE.search(text):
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
    return factors.pop(), absolute.pop() if absolute else None, guess


def check_repeated(labels: Labels, between: Sequence[Row], angle: int, pressures: Sequence[int], gas: Gas) -> None:
    """A header that stands `between` two cycles must keep each of the `pressures` in its column, unit and zero."""
    again = labels_of(between, list(labels), gas)
    if again == labels or not (ANGLE.search(again[angle]) or again[angle] == labels[angle] != ""):
        return
    line, names = between[-1][0], set(again.values())
    for column in pressures:
        first, later = labels[column], again[column]
        if first == later:
            continue
        has_moved = bool(first) and first in names
        is_other = any(
            words.search(later) and not words.search(first) for words in (_OTHER_QUANTITY, _MOTORED, _ELSEWHERE)
        )
        if has_moved or is_other or _is_measured_otherwise(first, later, gas, line):
            raise TraceFault(
                line,
                f'the header changes from "{first[:40]}" to "{later[:40]}", but all cycles are averaged. '
                "Give them all in one column and one unit.",
            )


def _is_measured_otherwise(first: str, later: str, gas: Gas, line: int) -> bool:
    """A header that says less than the first one does not contradict it."""
    try:
        factor, absolute, _ = pressure_unit(first, gas, line)
    except TraceFault:  # That is reported with its own line.
        return False
    own = _without_conditions(later)
    if not _units_named(own):
        return False
    other, zero, _ = pressure_unit(later, gas, line)
    return other != factor or {absolute, zero} == {True, False}
