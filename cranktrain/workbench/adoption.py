"""The changes that put a result into the design: a section, a part from CAD, or the holes."""

from collections.abc import Mapping
from typing import Any

from cranktrain import api
from cranktrain.design.display import in_force
from cranktrain.design.drawing import Drawing, PistonDrawing
from cranktrain.design.table import Table
from cranktrain.design.writing import to_content
from cranktrain.errors import CranktrainError
from cranktrain.workbench.document import Changes

_GIVEN_BY_A_CRANK = (
    *("engine.stroke", "engine.main_bearings", "engine.carries", "crank_sizes", "counterweights"),
    *("layout.pitch", "layout.throw_angles", "layout.throw_unbalance", "layout.throw_inertia", "layout.split"),
    *("balance.section", "balance.webs", "balance.web_offset"),
)
_BESIDE_A_DRAWING = ("pin_mass", "rings_mass", "clips_mass", "shells_mass")


def _content(table: Table) -> dict[str, Any]:
    return to_content(table, units=in_force())


def _with_weights_listed(design: api.Design) -> Changes:
    content = _content(design)
    return {key: content.get(key) for key in ("balance", "counterweights", "shafts", "sizing", "crank_sizes")}


def of_section(now: api.Analysis, result: api.Optimisation, index: int, point: int) -> Changes:
    """Give a weight the section at that point of its front.

    Where one shape in `[balance]` says as much, the request stays, and the weights go on following it.
    """
    weight = result.weights[index]
    sized = weight.front[point]
    on_crank = weight.keys[0].startswith("counterweights")
    alike = [each for each in result.weights if each.keys[0].startswith("counterweights") == on_crank]
    listed = now.design.counterweights if on_crank else now.design.shafts
    adopted = api.adopt(now.balanced, dict.fromkeys(weight.keys, sized))
    changes = _differences(_content(now.balanced), _content(adopted), "")
    stiffness = {key: value for key, value in changes.items() if key.startswith(("torsion.", "flywheel."))}
    # A plain crank's webs may follow the section, and the weights would then change with them.
    is_apart = now.design.crank_sizes or (now.design.sizing and now.design.sizing.unbalance)
    if now.design.balance and len(alike) == 1 and not listed and not is_apart and abs(sized.balance - 1) < 1e-6:
        shape = _content(sized.section)
        del shape["thickness"]
        return {"balance.section" if on_crank else "balance.shaft_section": shape, **stiffness}
    return {**_with_weights_listed(adopted), **stiffness}


def of_corrections(now: api.Analysis, result: api.Corrected) -> Changes:
    """Append the new corrections, so that the earlier ones stay as they were typed."""
    steps = enumerate(result.corrections, len(now.design.corrections) + 1)
    return {f"corrections[{number}]": _content(step.entry) for number, step in steps}


def of_design(now: api.Analysis, other: api.Design) -> Changes:
    """Turn the design into `other`. What the two share stays as it was typed."""
    return _differences(_content(now.design), _content(other), "")


def _differences(old: dict[str, Any], new: dict[str, Any], path: str) -> Changes:
    changes: dict[str, Any] = {}
    for key in old | new:
        if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
            changes |= _differences(old[key], new[key], f"{path}{key}.")
        elif old.get(key) != new.get(key):
            changes[path + key] = new.get(key)
    return changes


def of_part(kind: str, table: Mapping[str, Any], typed: Mapping[str, Any], drawing: Drawing) -> Changes:
    """Take the crank, rod or piston from CAD. Of its `typed` table, only the masses that add to the drawing stay."""
    kept = {key: typed[key] for key in _BESIDE_A_DRAWING if key in typed}
    if isinstance(drawing, PistonDrawing) and drawing.has_pin:
        kept.pop("pin_mass", None)
    return {kind: {**table, **kept}} | dict.fromkeys(_GIVEN_BY_A_CRANK if kind == "crank" else ())


def of_mesh(now: api.Analysis, key: str, mesh: Mapping[str, Any]) -> Changes:
    """Draw the weight `key` by `mesh`, or with "counterweights" each of those. It keeps its intended unbalance."""
    keys = [item.key for item in now.train.weights() if key in (item.key, item.key.partition("[")[0])]
    if not keys:
        raise CranktrainError(f"This design has no {key}. Design its weights first.")
    changes = dict(_with_weights_listed(now.balanced))
    for each in keys:
        weight = now.balanced.value_at(each)
        bare = weight.replace(section=None, mesh=None, unbalance=api.intended(weight, each))
        changes[each] = _content(bare) | {"mesh": dict(mesh)}
    return changes
