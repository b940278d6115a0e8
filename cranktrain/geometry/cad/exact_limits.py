"""How large a STEP or IGES file may be, and the faults that show in its text before it is parsed."""

import re
from collections import Counter

from cranktrain.geometry.cad.mesh_limits import Unusable

MAX_BYTES = 100_000_000
MAX_ENTITIES = 1_500_000
MAX_SOLIDS = 1_000
MAX_SECONDS = 300
ALONE = "Export the part alone, without the rest of the assembly."

_ENTITY = re.compile(rb"#(\d{1,18})\s*=")
_SOLID = re.compile(rb"MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP\s*\(")
_TOPOLOGY = re.compile(
    rb"=\s*(?:MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|CLOSED_SHELL|ADVANCED_FACE|FACE_BOUND|FACE_OUTER_BOUND|EDGE_LOOP"
    rb"|ORIENTED_EDGE|EDGE_CURVE|VERTEX_POINT)\s*\(\s*'[^']{0,200}'\s*,([^;'=]*);"
)
_PREFIXES = {b"$": 1.0, b".KILO.": 1e3, b".DECI.": 0.1, b".CENTI.": 1e-2, b".MILLI.": 1e-3, b".MICRO.": 1e-6}


def check_solids(count: int) -> None:
    if count > MAX_SOLIDS:
        raise Unusable(f"has more solids than the limit of {MAX_SOLIDS:,}. {ALONE}")


def _check_bytes(data: bytes) -> None:
    if len(data) > MAX_BYTES:
        raise Unusable(f"is larger than the limit of {MAX_BYTES / 1e6:g} MB for STEP and IGES. {ALONE}")


def _check_entities(count: int) -> None:
    if count > MAX_ENTITIES:
        raise Unusable(f"has more entities than the limit of {MAX_ENTITIES:,}. {ALONE}")


def check_step(data: bytes) -> None:
    _check_bytes(data)
    if b"ISO-10303-21" not in data[:4096]:
        raise Unusable("is no STEP file: it does not begin with ISO-10303-21. Export it again as STEP, uncompressed.")
    if b"END-ISO-10303-21" not in data:
        raise Unusable("is cut short: its last line, END-ISO-10303-21, is missing. Copy or export it again.")
    defined = set()
    for count, match in enumerate(_ENTITY.finditer(data), 1):
        _check_entities(count)
        defined.add(int(match[1]))
    check_solids(len(_SOLID.findall(data)))
    # OpenCascade would leave out a face or a hole that it cannot find, and say nothing.
    for match in _TOPOLOGY.finditer(data):
        for number in map(int, re.findall(rb"#(\d{1,18})", match[1])):
            if number not in defined:
                raise Unusable(f"is damaged: a solid needs entity #{number}, which is missing. Export it again.")


def check_iges(data: bytes) -> None:
    _check_bytes(data)
    if not re.search(rb"[SG] *\d+", data[:4096]):
        raise Unusable("is no IGES file: it has no start section. Export it again as IGES, uncompressed.")
    totals = re.search(rb"S *\d+G *\d+D *(\d{1,7})P *\d+ +T", data[-4096:])
    if not totals:
        raise Unusable("is cut short: its last line, the terminate section, is missing. Copy or export it again.")
    _check_entities(int(totals[1]) // 2)


def step_unit(data: bytes) -> float:
    """The metres in the unit of length that most of the file's shapes have; a millimetre if it states none."""
    contexts = re.findall(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^()]*)\)", data)
    for context, _ in Counter(contexts).most_common(3):
        for number in re.findall(rb"#(\d+)", context)[:5]:
            if metres := _metres(data, number, depth=4):
                return metres
    return 1e-3


def _metres(data: bytes, number: bytes, depth: int) -> float | None:
    """Of a unit, or of a measure in a unit. None if that is no length."""
    entity = re.search(rb"#%b\s*=([^;]*);" % number, data) if depth else None
    text = re.sub(rb"\s", b"", entity[1]) if entity else b""
    if found := re.search(rb"SI_UNIT\(([^,]*),\.METRE\.\)", text):
        return _PREFIXES.get(found[1])
    if found := re.search(rb"CONVERSION_BASED_UNIT\('[^']*',#(\d+)", text):
        return _metres(data, found[1], depth - 1)
    if found := re.search(rb"MEASURE_WITH_UNIT\((?:\w+\()?(\d+\.?\d*(?:[Ee][-+]?\d{1,2})?)\)?,#(\d+)", text):
        return float(found[1]) * (_metres(data, found[2], depth - 1) or 0)
    return None
