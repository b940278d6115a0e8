"""A CAD file in one unit: its parts, and the one that a table of the design means."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

from cranktrain.design.attachment import Attachment
from cranktrain.errors import DesignError
from cranktrain.geometry.cad import assembly
from cranktrain.geometry.cad.file_bodies import Contents, contents_of, suffix_of
from cranktrain.geometry.cad.file_units import UNITS, metres_in, override_note, unit_name
from cranktrain.geometry.cad.recognition import Part

Bodies = str | int | tuple[str | int, ...]

_POSSIBLE = {"crank": (0.02, 15.0), "rod": (0.012, 8.0), "piston": (0.006, 3.0)}
_USUAL = {"crank": (0.04, 3.0), "rod": (0.03, 1.0), "piston": (0.015, 0.5)}
"""The least and greatest length of each kind, in metres."""
SIGNS = {
    "crank": "a round journal, and a pin or a bore beside its axis",
    "rod": "two parallel bores at the ends of a shank",
    "piston": "a round wall, a crown and a bore across it",
}


@dataclass(frozen=True, eq=False)
class CadFile:
    contents: Contents
    metres: float
    """In the unit that it is read in."""

    @cached_property
    def bodies(self) -> list[Part]:
        return [Part(body, (number,)) for number, body in enumerate(self.contents.bodies, 1)]

    @cached_property
    def parts(self) -> list[tuple[str, Part]]:
        return assembly.parts_of(self.bodies)


@lru_cache(maxsize=8)
def _opened(file: Attachment, suffix: str, metres: float | None) -> CadFile:
    contents = contents_of(file, suffix, metres)
    return CadFile(contents, metres or contents.stated or 1.0)


def opened(file: Attachment, unit: str | None) -> CadFile:
    """Raises `Unusable`. Without a unit of its own or a typed one, the file's numbers are taken as they are."""
    return _opened(file, suffix_of(file), metres_in(unit) if unit else None)


def named(cad: CadFile, name: str, wanted: Bodies, key: str) -> Part:
    """The bodies that `wanted` lists, as one part."""
    numbers: set[int] = set()
    for entry in wanted if isinstance(wanted, tuple) else (wanted,):
        numbers.update(_numbers(cad, name, entry, key, alone=not isinstance(wanted, tuple)))
    return _joined(cad, tuple(sorted(numbers)))


@lru_cache(maxsize=32)
def _joined(cad: CadFile, numbers: tuple[int, ...]) -> Part:
    return Part.of([cad.bodies[number - 1] for number in numbers])


def _numbers(cad: CadFile, name: str, entry: str | int, key: str, alone: bool) -> list[int]:
    if isinstance(entry, int):
        found = [part for part in cad.bodies if part.numbers == (entry,)]
    else:
        found = [part for part in cad.bodies if part.body.name == entry]
        found = found or [part for part in cad.bodies if part.body.name.casefold() == entry.strip().casefold()]
    if not found:
        shown = entry if isinstance(entry, int) else f'"{entry[:100]}"'
        raise DesignError(key, f"names {shown}, but {name} has no such body. It has {listed(cad.bodies)}.")
    # Copies of one part have one name. Two halves of a crank, or the bolts in a list, are all meant.
    are_copies = len(found) > 1 and all(assembly.are_alike(found[0], part) for part in found)
    if are_copies and (found[0].kind in ("rod", "piston") or (alone and found[0].is_whole_crank)):
        found = found[:1]
    return [part.numbers[0] for part in found]


def only(cad: CadFile, name: str, kind: str, key: str) -> tuple[Part, list[str]]:
    """The file's one part of that kind, and notes on how it was picked."""
    found = [part for its_kind, part in cad.parts if its_kind == kind]
    if kind == "crank":
        found = [part for part in found if part.is_whole_crank] or found
    if not found:
        if cad.contents.opening:
            raise DesignError(f"{key}.file", f"{name} holds no closed {kind}, but {cad.contents.opening}")
        raise none_in(cad, name, kind, key)
    if len(found) > 1 and (kind == "crank" or not all(assembly.are_alike(found[0], part) for part in found)):
        raise DesignError(
            f"{key}.body",
            f"is missing, and {name} has {len(found)} bodies that may be the {kind}: {listed(found)}. "
            f"Name one, like body = {written(found[0])}, or list those that make it up.",
        )
    notes = [f"{name} has {len(found)} equal {kind}s. The first is taken."] if len(found) > 1 else []
    return found[0], notes + joining_notes(cad, found[0], kind, f"{key}.body")


def joining_notes(cad: CadFile, part: Part, kind: str, key: str) -> list[str]:
    notes = []
    if part.members:
        members = sorted(part.members, key=lambda member: member.numbers)
        notes.append(f"The {kind} is joined from {listed(members)}. Set {key} to choose others.")
    others = [other for its_kind, other in cad.parts if its_kind == "other" or its_kind == kind == "crank"]
    others = sorted((other for other in others if other is not part), key=lambda other: -other.body.bulk.volume)
    touching = [other for other in others[:20] if kind == "crank" and assembly.in_contact(part, other)]
    if touching:
        notes.append(f"Left out, though touching the crank: {listed(touching)}. List in {key} all that turns with it.")
    if len(others) > len(touching):  # Worded alike for every part of one file, so that it stands once.
        notes.append(f"Left out of every part: {listed(others)}. List any that moves with a part in that part's body.")
    return notes


def none_in(cad: CadFile, name: str, kind: str, key: str) -> DesignError:
    seen = sorted({its_kind for its_kind, _ in cad.parts} - {"other", kind})
    holds = f" It holds a {' and a '.join(seen)}." if seen else ""
    cause = f"{name} holds no {kind}: no body has {SIGNS[kind]}.{holds}"
    if len(cad.bodies) == 1:
        return DesignError(f"{key}.file", f"{cause} Name the file that has the {kind}.")
    return DesignError(
        f"{key}.body", f"is missing, and {cause} If several make it up, list them: {listed(cad.bodies)}."
    )


def not_a(kind: str, part: Part, name: str, key: str) -> DesignError:
    seen = "" if part.kind == "other" else f" It looks like a {part.kind}."
    return DesignError(key, f"names {listed([part])} of {name}, which is no {kind}: that has {SIGNS[kind]}.{seen}")


def listed(parts: list[Part]) -> str:
    def one(part: Part) -> str:
        is_plain = part.body.name == f"body {part.numbers[0]}" or len(part.numbers) > 1
        return f"body {written(part)}" if is_plain else f'"{part.body.name}" ({written(part)})'

    return ", ".join(map(one, parts[:12])) + (f" and {len(parts) - 12} more" if len(parts) > 12 else "")


def written(part: Part) -> str:
    """Its value for the key `body`."""
    return str(list(part.numbers) if len(part.numbers) > 1 else part.numbers[0])


def is_possible(kind: str, size: float) -> bool:
    return _POSSIBLE[kind][0] <= size <= _POSSIBLE[kind][1]


def usual_units(kind: str, size: float) -> list[str]:
    """Those in which a part that measures `size` in the file's numbers is of a usual size."""
    return [unit for unit, metres in UNITS.items() if _USUAL[kind][0] <= size * metres <= _USUAL[kind][1]]


def check_size(cad: CadFile, name: str, part: Part, kind: str, unit: str | None, key: str) -> None:
    if is_possible(kind, part.size):
        return
    source = f'is "{unit}"' if unit else f'is left to the file, and that says "{unit_name(cad.metres)}"'
    raise DesignError(
        key,
        f"{source}, which makes the {kind} in {name} {length_in_words(part.size)} long. {unit_mend(cad, part, kind)}",
    )


def unit_mend(cad: CadFile, part: Part, kind: str) -> str:
    size = part.size / cad.metres
    sizes = [f'{length_in_words(size * UNITS[unit])} in "{unit}"' for unit in usual_units(kind, size)]
    return f"It would be {' or '.join(sizes)}: set the right unit." if sizes else "Set the unit that it was drawn in."


def unit_notes(cad: CadFile, name: str, unit: str | None, key: str) -> list[str]:
    note = override_note(key, unit, name, cad.contents.stated)
    return [note] if note else []


def length_in_words(metres: float) -> str:
    return f"{metres:.3g} m" if metres >= 1 else f"{metres * 1e3:.3g} mm"
