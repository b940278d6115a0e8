"""Which way a trace's angles count, from the name of their column."""

import re

from cranktrain.design.gas.rows import TraceFault

_BEFORE = r"(?<![a-z])(?:btdc|before[ _]t(?:\.?d\.?c|op)[a-z]*|v(?:or|\.)? ?z?ot)(?![a-z])"
_AFTER = r"(?<![a-z])(?:atdc|after[ _]t(?:\.?d\.?c|op)[a-z]*|n(?:ach |\. ?)z?ot|nz?(?-i:OT)(?<!(?-i:NOT)))(?![a-z])"
# A dash is a sign only where it cannot be a hyphen or a separator.
_MINUS = (
    r"(?<![a-z])(?:neg(?:ative?)?|minus)(?![a-z])|< ?0|(?<!\w)[-−–](?:ve\b|(?=[a-z])|(?= ?[=:]))"
    r"|^ ?[-−–]|[-−–] ?$|(?<=dc)[-−–](?= )"
)
_PLUS = r"(?<![a-z])(?:positive?|pos(?= ?\.? ?=)|plus)(?![a-z])|> ?0|\+"
_TOKEN = re.compile(rf"(?P<before>{_BEFORE})|(?P<after>{_AFTER})|(?P<minus>{_MINUS})|(?P<plus>{_PLUS})", re.I)
_EVENT = re.compile(
    rf"(?<![\w.])[-+−]?\d+(?:[.,]\d+)? ?(?:°|deg[a-z]*|grad)? ?(?:cad?|kw)? ?(?:{_BEFORE}|{_AFTER})", re.I
)
"""One angle, such as that of the spark."""
_LONE_SIGN = re.compile(r"[\[(] ?(?:(\+|> ?0|positive?)|-|−|< ?0|neg(?:ative?|\.)?)(?: values)? ?[\])]", re.I)
_SIGN = {"before": -1, "after": 1, "minus": -1, "plus": 1}
BEFORE_TDC = re.compile(_BEFORE, re.I)


def sense_of(label: str, line: int) -> int:
    """-1 where the label says that positive angles lie before TDC, and else 1."""
    text = re.sub(r"\+/?[-−]|[-−]/?\+|\[-\]", " ", _EVENT.sub(" ", label[:400]))
    text = _LONE_SIGN.sub(lambda found: " plus " if found[1] else " minus ", text)
    # Beside ATDC alone, or after a bracket or a degree sign, a dash only separates.
    text = re.sub(r"(?<=[\])°]) ?[-–]" if BEFORE_TDC.search(text) else r"[-−–](?! ?=)", " ", text)
    named, signed = set(), set()
    for clause in re.split(r"[,;/|\[\]()]", text):
        kinds = [found.lastgroup or "" for found in _TOKEN.finditer(clause)]
        named |= {_SIGN[kind] for kind in kinds if kind in ("before", "after")}
        while len(kinds) > 1:
            last = kinds.pop()
            if (last in ("before", "after")) != (kinds[-1] in ("before", "after")):
                signed.add(_SIGN[last] * _SIGN[kinds.pop()])
    if len(signed) > 1:
        raise TraceFault(
            line, f'"{label[:60]}" gives both sides of TDC the same sign. Name it "deg ATDC" or "deg BTDC".'
        )
    return signed.pop() if signed else -1 if named == {-1} else 1
