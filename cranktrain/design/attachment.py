"""A file that a design names: a pressure trace or a mesh."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from cranktrain import files

MAX_BYTES = 500_000_000


@dataclass(frozen=True)
class Attachment:
    """The content travels with the design, so that another process or machine needs no files."""

    name: str = field(compare=False)
    data: bytes = field(compare=False, repr=False)
    path: Path | None = field(default=None, compare=False)
    memo: dict[Any, Any] = field(default_factory=dict, init=False, compare=False, repr=False)
    """What has been read from it."""
    digest: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "digest", hashlib.sha256(self.data).hexdigest())


Opener = Callable[[str], Attachment]


def from_folder(folder: Path) -> Opener:
    """An opener of names relative to `folder`."""

    def open_attachment(name: str) -> Attachment:
        path = folder / name.replace("\\", "/")
        return Attachment(name, files.read_bytes(path, MAX_BYTES), path.absolute())

    return open_attachment
