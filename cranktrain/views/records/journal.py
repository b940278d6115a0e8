"""A results file, one JSON object to a line, from which an interrupted batch goes on."""

import hashlib
import json
from collections.abc import Sequence, Set
from pathlib import Path
from typing import Any

from cranktrain import files
from cranktrain.design.design import Design
from cranktrain.design.writing import to_content
from cranktrain.errors import CranktrainError

Entry = dict[str, Any]


def fingerprint(design: Design, *settings: object) -> str:
    """Changes with the design, the content of the files that it names, or any of `settings`."""
    content = to_content(design, lambda attachment: attachment.digest)
    return hashlib.sha256(json.dumps([content, settings]).encode()).hexdigest()


class Journal:
    def __init__(self, path: files.PathLike) -> None:
        self.path = Path(path)
        self.entries: dict[str, Entry] = {}
        if self.path.exists():
            lines = files.decode(files.read_bytes(self.path, 10**10)).split("\n")
            for number, line in enumerate(lines, 1):
                try:
                    entry = json.loads(line)
                    self.entries[entry["source"]] = entry
                except (ValueError, KeyError, TypeError):
                    torn = number == len(lines) and '{"format"'.startswith(line[:9])
                    if line.strip() and not torn:
                        raise CranktrainError(
                            f"{path}, line {number}: this is not a results file. Choose another name."
                        ) from None
        self.rewrite([])

    def finished(self, source: str, mark: str) -> Entry | None:
        """The entry of a design that is unchanged, unless it could not be judged."""
        entry = self.entries.get(source)
        return entry if entry and entry.get("fingerprint") == mark and entry.get("exit_code") in (0, 1) else None

    def drop(self, sources: Set[str]) -> None:
        """Forget these at once, so that an interrupted run leaves no verdict on what has since changed."""
        if stale := self.entries.keys() & sources:
            self.entries = {source: entry for source, entry in self.entries.items() if source not in stale}
            self.rewrite([])

    def add(self, entry: Entry) -> None:
        self.entries[entry["source"]] = entry
        files.check_replaceable(self.path)
        try:
            with self.path.open("a", encoding="utf-8") as stream:
                stream.write(json.dumps(entry) + "\n")
        except OSError as error:
            raise CranktrainError(f"{self.path} cannot be written: {error.strerror}.") from None

    def rewrite(self, order: Sequence[str]) -> None:
        """One line for each source: those of earlier runs, then those of `order`."""
        rank = {source: index for index, source in enumerate(order)}
        entries = sorted(self.entries.values(), key=lambda entry: rank.get(entry["source"], -1))
        files.write(self.path, "".join(json.dumps(entry) + "\n" for entry in entries))
