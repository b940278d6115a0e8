"""From a file or a preset's name to a design."""

import os
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from cranktrain import files
from cranktrain.design import presets
from cranktrain.design.attachment import Opener, from_folder
from cranktrain.design.design import FORMAT, Design
from cranktrain.design.display import by_default
from cranktrain.design.fields import Reading
from cranktrain.design.table import key_of, kind_at, suggestion, values_in
from cranktrain.design.typed_units import typed_units
from cranktrain.design.units import UNBALANCE
from cranktrain.errors import CranktrainError, DesignError, blaming

MAX_BYTES = 1_000_000


def load(source: files.PathLike) -> Design:
    """The design in a TOML file, or else the preset of that name."""
    text, path = text_of(source)
    with blaming(source):
        return from_content(parse_toml(text), from_folder(path.parent), path.stem)


def text_of(source: files.PathLike) -> tuple[str, Path]:
    """The text of a design file or preset, and where it lies."""
    path = Path(source)
    if not os.path.isfile(path) and str(source) in presets.names():
        path = presets.path(str(source))
    elif not os.path.lexists(path) and not path.suffix and len(path.parts) == 1:
        raise CranktrainError(f"{source} is neither a file nor a preset. {suggestion(str(source), presets.names())}")
    if path.suffix.lower() == ".zip":
        raise CranktrainError(
            f"{source} is an archive. Unpack it and name the .toml file in it, or open it in the workbench."
        )
    return files.decode(files.read_bytes(path, MAX_BYTES)), path


def parse_toml(text: str) -> dict[str, Any]:
    return _parsed(text)[1]


def as_toml(text: str) -> str:
    """`text` as valid TOML: itself, or with a word processor's quotes and blanks, and inch marks, made plain."""
    return _parsed(text)[0]


def _parsed(text: str) -> tuple[str, dict[str, Any]]:
    try:
        return text, tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        plain = re.sub("[“”„]", '"', text).replace("\xa0", " ")
        plain = re.sub(r'(?<=[\d¼-¾⅐-⅞]) ?""(?!")', ' in"', plain)  # An inch mark within the quotes.
        if plain != text:
            return _parsed(plain)
        found = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(found[1]) - 1].strip()[:80] if found else ""
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        raise DesignError(
            "",
            f"this is not valid TOML: {cause}{': ' + line if line else ''}. "
            'Each key stands once, and a value with a unit stands in quotes, like bore = "79.5 mm".',
        ) from None


def from_content(content: dict[str, Any], opener: Opener, default_name: str = "") -> Design:
    """The design that parsed TOML describes. `opener` supplies the files that it names."""
    if "format" not in content:
        raise DesignError("format", f"is missing. Begin the file with format = {FORMAT}.")
    content = {"name": default_name, **content}
    with by_default(typed_units(content, Design)):
        return Design.read(content, Reading(opener)).with_notes(*_gram_metres(content))


def _gram_metres(content: dict[str, Any]) -> Iterator[str]:
    """Some write "gm" for grams, which a balancing machine shows at a radius that is set on it."""
    for steps, value in values_in(content):
        if (
            isinstance(value, str)
            and re.search(r"[\d\s]gm\.?\s*$", value, re.I)
            and kind_at(Design, steps) is UNBALANCE
        ):
            yield f'{key_of(steps)} is in "gm", which is read as g*m. If it is grams, multiply by their radius.'
