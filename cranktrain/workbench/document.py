"""The design file being edited. Its text is kept, so that comments and keys without a field survive."""

from collections.abc import Mapping, MutableMapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PureWindowsPath
from typing import Any

import tomlkit

from cranktrain import files
from cranktrain.api import Analysis, examine
from cranktrain.design import reading
from cranktrain.design.attachment import MAX_BYTES, Attachment
from cranktrain.design.table import steps_of
from cranktrain.design.writing import toml_item
from cranktrain.errors import CranktrainError, DesignError

Changes = Mapping[str, Any]
"""New values by dotted key. None removes a key."""


@dataclass(frozen=True)
class Draft:
    """What was typed into a field and could not be taken, with the library's reason."""

    changes: Changes
    entry: str
    reason: str


def base_name(name: str) -> str:
    return PureWindowsPath(name).name


class Document:
    def __init__(self) -> None:
        self.text = ""
        self.stem = "design"
        self.uploads: dict[str, Attachment] = {}
        self.drafts: dict[str, Draft] = {}
        self.reading: Analysis | None = None
        self.fault: DesignError | None = None
        """Why there is no `reading`."""

    @property
    def content(self) -> dict[str, Any]:
        return reading.parse_toml(self.text)

    def sound(self) -> Analysis:
        if self.reading is None or self.drafts:
            raise CranktrainError("Mend the marked value first.")
        return self.reading

    def open(self, text: str, stem: str) -> None:
        """Take any TOML, even a faulty design, so that it can be mended here."""
        files.check_size("The design", len(text.encode(errors="replace")), reading.MAX_BYTES)
        self.text, self.stem, self.drafts = reading.as_toml(text), stem, {}
        self._reread()

    def attach(self, name: str, data: bytes) -> None:
        name = base_name(name)
        others = sum(len(file.data) for key, file in self.uploads.items() if key != name)
        files.check_size("The sum of the uploads", others + len(data), 2 * MAX_BYTES)
        self.uploads[name] = Attachment(name, data)
        self._reread()

    def force(self, changes: Changes) -> None:
        """Make `changes`, even if the design is faulty after them."""
        self.text = self._changed(changes)
        self._reread()

    def edit(self, field: str, changes: Changes, entry: str) -> None:
        """Make the changes that a field asks for, or keep them as a draft if the design cannot take them."""
        self.drafts.pop(field, None)
        waiting = {key: value for draft in self.drafts.values() for key, value in draft.changes.items()}
        if self.reading is None:
            self.force(changes)
        elif waiting and not self._refusal({**waiting, **changes}):
            self.drafts = {}
        elif reason := self._refusal(changes):
            self.drafts[field] = Draft(changes, entry, reason)
        else:
            self.drafts = {
                key: replace(old, reason=why) for key, old in self.drafts.items() if (why := self._refusal(old.changes))
            }

    def _refusal(self, changes: Changes) -> str | None:
        """Make `changes` and return None, or return why not."""
        try:
            text = self._changed(changes)
            self.text, self.reading = text, self._read(text)
        except CranktrainError as error:
            return str(error)
        return None

    def _changed(self, changes: Changes) -> str:
        document = tomlkit.parse(self.text)
        for key, value in changes.items():
            *path, last = steps_of(key)
            node: Any = document
            try:
                for step in path:
                    if isinstance(node, MutableMapping) and step not in node:
                        node[step] = toml_item({}, headed=node is document)
                    node = node[step]
                if value is None:
                    node.pop(last, None)
                else:
                    node[last] = toml_item(value, headed=node is document)
            except (LookupError, TypeError, AttributeError, ValueError):
                raise DesignError(key, "does not fit this design. Change it under Design file.") from None
        text = tomlkit.dumps(document)
        files.check_size("The design", len(text.encode(errors="replace")), reading.MAX_BYTES)
        return reading.as_toml(text)

    def _reread(self) -> None:
        try:
            self.reading, self.fault = self._read(self.text), None
        except DesignError as error:
            self.reading, self.fault = None, error

    def _read(self, text: str) -> Analysis:
        return examine(reading.from_content(reading.parse_toml(text), partial(self._uploaded, {}), self.stem))

    def _uploaded(self, seen: dict[str, str], name: str) -> Attachment:
        """The only opener here: a design in the workbench never reaches the disk. An upload has no folder."""
        if PureWindowsPath(other := seen.setdefault(base_name(name), name)) != PureWindowsPath(name):
            raise CranktrainError(f"{name} and {other} cannot be told apart here. Give them different file names.")
        if base_name(name) not in self.uploads:
            raise CranktrainError(f"{base_name(name)} has not been uploaded. Add it with Open.")
        return self.uploads[base_name(name)]
