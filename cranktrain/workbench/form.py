"""The page's fields: what each shows, and which keys a new entry changes."""

import re
from typing import Any

from cranktrain.api import Analysis, Optimisation, adopt
from cranktrain.design.requests import ESTIMATE, KEEP
from cranktrain.design.table import key_of
from cranktrain.design.writing import to_content
from cranktrain.workbench.document import Changes

_LISTS = ("layout.firing_order", "layout.throw_angles")
_RANGES = ("sizing.thickness",)
_NUMBERS = (
    "layout.cylinders",
    "engine.strokes",
    "balance.factor",
    "balance.first_order_shafts",
    "balance.second_order_shafts",
    "gas[1].compression_ratio",
)
_OF_THE_OLD_LAYOUT = (*_LISTS, "layout.numbering", "engine.main_bearings", "balance.webs")
_OF_A_V = ("layout.bank_angle", "layout.split", "layout.rod_spacing")


def shown_values(content: Any, steps: tuple[str | int, ...] = ()) -> dict[str, str]:
    """Every value of a design file as a field shows it, by dotted key."""
    if isinstance(content, dict) or (isinstance(content, list) and content and isinstance(content[0], dict)):
        children = content.items() if isinstance(content, dict) else enumerate(content)
        return {key: text for step, child in children for key, text in shown_values(child, (*steps, step)).items()}
    key = key_of(steps)
    if isinstance(content, list):
        return {key: {"layout.firing_order": "-", "sizing.thickness": " to "}.get(key, "; ").join(map(str, content))}
    return {key: str(content).lower() if isinstance(content, bool) else str(content)}


def changes_for(field: str, entry: str, content: dict[str, Any]) -> Changes:
    """The field's own key first, then those that its new value makes obsolete."""
    changes = {field: _typed(field, entry.strip())}
    present = shown_values(content)
    if field in ("layout.kind", "layout.cylinders"):
        changes |= {key: None for key in _OF_THE_OLD_LAYOUT if key in present}
        changes |= {} if "layout.pitch" in present else {"layout.pitch": present.get("engine.bore")}
    if field == "layout.kind":
        changes |= {"layout.bank_angle": "90 deg"} if entry == "v" else {key: None for key in _OF_A_V if key in present}
        count = present.get("layout.cylinders", "")
        if entry != "inline" and count.isdecimal():
            changes["layout.cylinders"] = int(count) + int(count) % 2
    if field.endswith("_order_shafts") and "balance" not in content:
        changes["balance.factor"] = KEEP
    if field == "balance.webs" and present.get("balance.factor") == KEEP:
        changes["balance.factor"] = None
    if field == "balance.second_order_shafts" and entry != "2" and "balance.stagger" in present:
        changes["balance.stagger"] = None
    return changes


def _typed(field: str, entry: str) -> Any:
    if not entry:
        return None
    if field == "gas":
        return [ESTIMATE]
    if field == "layout.firing_order":
        return [_number(part) for part in re.findall(r"[^\s,;–-]+", entry)]
    if field in _LISTS or field in _RANGES:
        parts = [part.strip() for part in re.split(r";|,\s|\bto\b", entry)]
        return parts[0] if field in _RANGES and len(parts) == 1 else parts
    if field in ("balance.stagger", "gas[1].absolute"):
        return entry == "true"
    return _number(entry) if field in _NUMBERS else entry


def _number(entry: str) -> int | float | str:
    """Anything else stays text, for the library to read or refuse."""
    if re.fullmatch(r"[0-9]{1,9}", entry):
        return int(entry)
    return float(entry) if re.fullmatch(r"[0-9]*\.[0-9]+", entry) else entry


def adoption(now: Analysis, result: Optimisation, index: int, point: int) -> Changes:
    """The changes that give a weight the section at that point of its front.

    Where one shape in `[balance]` says as much, the request stays, and the weights go on following it.
    """
    weight = result.weights[index]
    sized = weight.front[point]
    on_crank = weight.keys[0].startswith("counterweights")
    alike = [each for each in result.weights if each.keys[0].startswith("counterweights") == on_crank]
    listed = now.design.counterweights if on_crank else now.design.shafts
    own_size = now.design.sizing and now.design.sizing.unbalance
    if now.design.balance and len(alike) == 1 and not listed and not own_size and abs(sized.balance - 1) < 1e-6:
        shape = to_content(sized.section)
        del shape["thickness"]
        return {"balance.section" if on_crank else "balance.shaft_section": shape}
    content = to_content(adopt(now.balanced, dict.fromkeys(weight.keys, sized)))
    return {"balance": None} | {key: content.get(key) for key in ("counterweights", "shafts", "sizing")}
