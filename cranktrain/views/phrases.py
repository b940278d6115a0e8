"""The library's sentences name commands and flags. Here they get the words of the workbench, and those of Python."""

import re
from collections.abc import Iterable

_STEPS = {
    "compare": "the Compare study",
    "correct": "the Correction step",
    "damper": "the Damper study",
    "new": "a preset",
    "optimise": "the Sections step",
    "validate": "the Validate step",
    "vibration": "the Speeds step",
}
_COMMAND = re.compile(rf"`(?:cranktrain )?({'|'.join(_STEPS)})\b[^`]*`")
_FLAGS = {
    "--inertia": ("“Ring's inertia”", "inertia="),
    "--loss-factor": ("“Rubber's loss factor”", "loss_factor="),
    "--fired for an estimate": ("choose an estimate under Gas", "an estimate of it"),
    "--fired": ("choose an estimate under Gas", "an estimate of it"),
    "--row lists": ("choosing its row lists", "its firing_orders lists"),
    "--csv writes": ("the CSV file has", "to_frame() has"),
    "--json lists": ("The table leaves out", "to_frame() lists"),
    "Add --body": ("Set “Only this body” to", "Add body ="),
}
"""Each with what stands for it in the workbench, and in Python."""
_FLAG = re.compile("|".join(map(re.escape, _FLAGS)))


def for_workbench(text: str) -> str:
    def step(match: re.Match[str]) -> str:
        name = _STEPS[match[1]]
        return name[0].upper() + name[1:] if re.search(r"(^|\.\s)$", text[: match.start()]) else name

    return _FLAG.sub(lambda match: _FLAGS[match[0]][0], _COMMAND.sub(step, text))


def for_python(text: str, spared: Iterable[str] = ()) -> str:
    """The texts in `spared` are the user's own, and stay as they are."""
    own = sorted({each for each in spared if _FLAG.search(each) or _COMMAND.search(each)}, key=len, reverse=True)
    parts = re.split(f"({'|'.join(map(re.escape, own))})", text) if own else [text]
    parts[::2] = [_FLAG.sub(lambda match: _FLAGS[match[0]][1], _COMMAND.sub(r"ct.\1()", each)) for each in parts[::2]]
    return "".join(parts)
