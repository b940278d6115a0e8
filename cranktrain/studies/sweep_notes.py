"""Which of a sweep's keys the figures in its notes follow. A series gives loads, but no sentence."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from cranktrain.studies.sweep_series import Values


def without_figures(note: str) -> str:
    return re.sub(r"-?\d[\d.e+-]*", "", note)


@dataclass(frozen=True)
class Quoted:
    keys: tuple[str, ...]
    """Empty, or the one key that all figures follow."""
    seen: frozenset[str]
    """The notes that show it."""

    def covers(self, notes: Sequence[str]) -> bool:
        """Whether that is shown for each of `notes` too."""
        wordings = set(map(without_figures, self.seen)) if self.keys else set()
        return all(note in self.seen or without_figures(note) in {note, *wordings} for note in notes)


def quoted_keys(notes: Sequence[Sequence[str]], places: Sequence[Values]) -> Quoted | None:
    """From the `notes` of the designs at `places`, which span a grid. None if their figures follow several keys."""

    def decide(keys: tuple[str, ...]) -> bool:
        first: dict[Hashable, list[str]] = {}
        for own, place in zip(notes, places, strict=True):
            for wording in set(map(without_figures, own)):
                alike = [note for note in own if without_figures(note) == wording]
                if first.setdefault((wording, *(place[key] for key in keys)), alike) != alike:
                    return False
        return True

    seen = frozenset(note for own in notes for note in own)
    return next((Quoted(keys, seen) for keys in ((), *((key,) for key in places[0])) if decide(keys)), None)
