"""All that a CAD file holds, for one who has no design yet."""

from collections.abc import Sequence
from pathlib import Path

from cranktrain.design.display import IMPERIAL, METRIC
from cranktrain.design.drawing import Drawing
from cranktrain.design.parts import FromCad
from cranktrain.errors import DesignError
from cranktrain.geometry.cad import cad_file, parts
from cranktrain.geometry.cad.cad_file import CadFile
from cranktrain.geometry.cad.crank_seats import OpenStroke
from cranktrain.geometry.cad.piston_finder import drawn_piston
from cranktrain.geometry.cad.recognition import Part
from cranktrain.geometry.cad.rod_finder import drawn_rod
from cranktrain.results.inspection import Inspected, Inspection


def inspect_file(table: FromCad) -> Inspection:
    """Raises `DesignError` unless it has a crank, a rod or a piston."""
    assert table.file
    assert table.density
    name, unit, notes = table.file.name, table.unit, []
    with parts.blaming_file(name, ""):
        cad = cad_file.opened(table.file, unit)
        if not unit and not cad.contents.stated:
            unit = _likely_unit(cad := cad_file.opened(table.file, "mm"), name, table.body)
            cad = cad_file.opened(table.file, unit)
            why = "" if unit == "mm" else ", the one that gives a usual size"
            notes.append(f'{name} states no unit, so it is read in "{unit}"{why}. Set unit if that is wrong.')
        found = _found(cad, name, table.body)
        cad_file.check_size(cad, name, found[0][1], found[0][0], unit, "unit")
        notes += [*cad_file.unit_notes(cad, name, table.unit, "unit"), *cad.contents.notes]
        bodies = [Inspected(kind, part.numbers, table.density, _drawing(cad, kind, part)) for kind, part in found]
        for kind in ("crank", "rod", "piston"):
            alike = [(part, body) for (_, part), body in zip(found, bodies, strict=True) if body.kind == kind]
            for part, body in alike if kind == "crank" else alike[:1]:
                notes += cad_file.joining_notes(cad, part, kind, "body") if table.body is None else []
                notes += body.drawing.notes
    notes += [_open_stroke(part) for kind, part in found if kind == "other" and _may_be_crank(cad, part)]
    path = table.file.path or Path(name)
    units = (IMPERIAL if abs(cad.metres - 0.0254) < 1e-9 else METRIC).sparing([name, *(body.name for body in bodies)])
    return Inspection(
        path, unit, unit != table.unit, tuple(bodies), tuple(dict.fromkeys(notes)), table.body is not None, units
    )


def _found(cad: CadFile, name: str, body: cad_file.Bodies | None) -> Sequence[tuple[str, Part]]:
    """The first is a crank, a rod or a piston."""
    if body is None:
        every = cad.parts
    else:
        part = cad_file.named(cad, name, body, "body")
        every = [(part.kind, part)]
    unsure = [part for kind, part in every if kind == "crank" and isinstance(part.crank, OpenStroke)]
    found = [entry for entry in every if entry[1] not in unsure] + [("other", part) for part in unsure]
    if found[0][0] != "other":
        return found
    if unsure:
        raise DesignError("", f"{name}: {_open_stroke(unsure[0])}")
    if cad.contents.opening:
        raise DesignError("", f"{name} holds no closed crank, rod or piston, but {cad.contents.opening}")
    signs = " ".join(f"A {kind} has {sign}." for kind, sign in cad_file.SIGNS.items())
    where = f"{name} holds" if body is None else f"body names {cad_file.listed([found[0][1]])} of {name}, which is"
    mend = f" If several bodies make one up, list them in body: {cad_file.listed(cad.bodies)}."
    raise DesignError("", f"{where} no crank, rod or piston. {signs}{mend * (len(cad.bodies) > 1)}")


def _may_be_crank(cad: CadFile, part: Part) -> bool:
    return ("crank", part) in cad.parts


def _open_stroke(part: Part) -> str:
    assert isinstance(part.crank, OpenStroke)
    return (
        f"{cad_file.listed([part])} may be a crank, but has pins or bores for a stroke of {part.crank}. "
        "Name it as [crank] in a design, and set engine.stroke."
    )


def _likely_unit(in_mm: CadFile, name: str, body: cad_file.Bodies | None) -> str:
    kind, part = _found(in_mm, name, body)[0]
    usual = cad_file.usual_units(kind, part.size / in_mm.metres)
    if cad_file.is_possible(kind, part.size):
        return "mm"
    if len(usual) == 1:
        return usual[0]
    raise DesignError(
        "unit",
        f'is missing, and {name} states none. In "mm" the {kind} is {cad_file.length_in_words(part.size)} long. '
        + cad_file.unit_mend(in_mm, part, kind),
    )


def _drawing(cad: CadFile, kind: str, part: Part) -> Drawing:
    if kind == "crank":
        return parts.drawing_of_crank(part, (), with_slabs=False, bodies=tuple(cad.bodies))
    if kind == "rod" and part.rod:
        return drawn_rod(part.body, part.rod, ())
    if kind == "piston" and part.piston:
        return drawn_piston(part.body, part.piston, parts.density_notes(part), with_slabs=False)
    return Drawing(part.body.name, part.body.bulk, part.body.vertices, part.body.faces, ())
