"""The tables of each kind of result. They are the terminal's."""

import re
from collections.abc import Iterator
from typing import Any

from cranktrain.design.design import Design
from cranktrain.design.display import by_default, in_force, told, units_of
from cranktrain.design.writing import to_content
from cranktrain.errors import CranktrainError
from cranktrain.results.finding import Finding
from cranktrain.results.inspection import Inspection
from cranktrain.results.loads import Loads
from cranktrain.studies.comparison import Comparison
from cranktrain.studies.cranks.listing import Cranks
from cranktrain.studies.dampers import Dampers
from cranktrain.studies.scatter import Scatter
from cranktrain.studies.sweeps import Sweep
from cranktrain.studies.vibration import Vibration
from cranktrain.validation.analyses import Analysis
from cranktrain.validation.correction import Corrected
from cranktrain.validation.sized import Optimisation
from cranktrain.views.phrases import for_python
from cranktrain.views.tables.findings import tables_of
from cranktrain.views.tables.grid import Grid, paragraphs, printable, rpm
from cranktrain.views.terminal.cranks import cranks_screen
from cranktrain.views.terminal.dampers import dampers_screen
from cranktrain.views.terminal.inspection import inspection_screen
from cranktrain.views.terminal.screens import analysis_screen, verdict_lines
from cranktrain.views.terminal.shop import correction_screen
from cranktrain.views.terminal.sizing import sizing_screen
from cranktrain.views.terminal.studies import comparison_screen, scatter_screen, sweep_screen
from cranktrain.views.terminal.vibration import vibration_screen


def screen_of(result: object) -> str:
    match result:
        case Design():
            return _design_screen(result)
        case Loads():
            by = f"simulated by {result.solver.name} {result.solver.version}" if result.solver else "in closed form"
            return paragraphs(f"Loads at {rpm(result.speed):g} rpm, {by}", *tables_of(Finding("", "", None, result)))
        case Finding():
            return paragraphs(*tables_of(result), verdict_lines(result.verdicts, []) if result.verdicts else "")
        case Analysis():
            return analysis_screen(result)
        case Optimisation():
            return sizing_screen(result, with_loads=False)
        case Corrected():
            return correction_screen(result)
        case Inspection():
            return inspection_screen(result)
        case Comparison():
            return comparison_screen(result)
        case Cranks():
            return cranks_screen(result)
        case Dampers():
            return dampers_screen(result)
        case Sweep():
            return sweep_screen(result, "force")
        case Scatter():
            return scatter_screen(result)
        case Vibration():
            return vibration_screen(result)
    raise CranktrainError(f"A {type(result).__name__} has no table.")


def notes_beside(screen: str, result: object) -> list[str]:
    """Those that the terminal leaves to stderr."""
    return [note for note in getattr(result, "notes", ()) if printable(note) not in screen]


def text_of(result: object) -> str:
    with by_default(units_of(result)):
        screen = screen_of(result)
        text = told(paragraphs(screen, "\n".join(map(printable, notes_beside(screen, result)))))
        return for_python(text, names_in(result))


def names_in(result: object) -> list[str]:
    """Those that the user gave to designs and points."""
    design = result if isinstance(result, Design) else getattr(result, "design", None)
    named = [design, *design.points] if design else result.candidates if isinstance(result, Comparison) else []
    return [printable(each.name) for each in named]


def _design_screen(design: Design) -> str:
    """Each key as `replace` names it. A list of tables is a table of its own."""
    content = to_content(design, units=in_force())
    name = printable(content.pop("name")) or "Design"
    del content["format"]
    lists = {key: value for key, value in content.items() if _has_tables(value)}
    rows = list(_keys({key: value for key, value in content.items() if key not in lists}))
    grids = [Grid(["key", "value"], rows, 2)]
    for key, entries in lists.items():
        flat = [dict(_keys(entry)) for entry in entries]
        columns = list(dict.fromkeys(column for entry in flat for column in entry))
        shared = [column for column in columns if len(flat) > 1 and len({each.get(column) for each in flat}) == 1]
        own = [column for column in columns if column not in shared]
        cells = [[f"{key}[{n}]", *(entry.get(column, "") for column in own)] for n, entry in enumerate(flat, 1)]
        footnote = f"All have {', '.join(f'{column} = {flat[0][column]}' for column in shared)}." * bool(shared)
        grids.append(Grid(["", *own], cells, footnote=footnote))
    return paragraphs(name, *grids)


def _has_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _keys(node: Any, key: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(node, dict) and node:
        for name, child in node.items():
            yield from _keys(child, f"{key}.{name}".lstrip("."))
    elif _has_tables(node):
        for number, child in enumerate(node, 1):
            yield from _keys(child, f"{key}[{number}]")
    else:
        yield key, ", ".join(map(_value, node)) if isinstance(node, list) else _value(node)


def _value(value: Any) -> str:
    """To six digits."""
    text = "all defaults" if value == {} else str(value).lower() if isinstance(value, bool) else str(value)
    return re.sub(r"^-?\d+\.\d+(?= |$)", lambda number: f"{float(f'{float(number[0]):.6g}'):.12g}", text)
