"""The connecting rod in a body: two parallel bores at the ends of a shank."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cranktrain.design.drawing import RodDrawing
from cranktrain.geometry.cad import bulks
from cranktrain.geometry.cad.body import CadBody
from cranktrain.geometry.cad.rounds import Round
from cranktrain.geometry.cad.sections import cuts
from cranktrain.geometry.cad.surface import Frame, Surface
from cranktrain.signals import Array, as_complex

_HALF = 2.4
"""The least arc of a bore that holds a pin. That of a rod without its cap is half a turn, less its chamfers."""
_LOPSIDED = 0.005
"""Of a rod's length: a centre of mass so far beside the line of its bores is worth a note."""


@dataclass(frozen=True, eq=False)
class FoundRod:
    frame: Frame
    length: float
    big_end: Round
    small_end: Round
    other_length: float = 0.0
    """How far from the big end a second bore lies that could be the small end."""
    holes: tuple[complex, ...] = ()

    @property
    def lacks_cap(self) -> bool:
        return self.big_end.arc < 4.5

    def turned(self) -> "FoundRod":
        """End for end."""
        frame = Frame(self.frame.point(self.length, 0), self.frame.axes * [[-1], [1], [-1]])
        return FoundRod(frame, self.length, self.small_end, self.big_end)


def find_rod(body: CadBody, rounds: Sequence[Round]) -> FoundRod | None:
    bores = sorted((bore for bore in rounds if bore.is_bore and bore.arc > _HALF), key=lambda bore: -bore.radius)[:16]
    pairs = [
        (big, small)
        for index, big in enumerate(bores)
        for small in bores[index + 1 :]
        if big.is_parallel(small)
        and small.radius > 0.15 * big.radius
        and big.distance(small.middle) > 1.5 * (big.radius + small.radius)
        and not any(_is_the_big_end(bore, big, small) for bore in bores[:index])
    ]
    longest = max((big.distance(small.middle) for big, small in pairs), default=0)
    # Lightening holes lie between the ends, and bolt holes have less surface than a bearing.
    for big, small in sorted(pairs, key=lambda pair: -pair[0].area * pair[1].area)[:12]:
        is_cap = any(_is_bolted_around(bore, big, small) for bore in bores)
        if big.distance(small.middle) > 0.8 * longest and not is_cap and (rod := _rod(body, big, small)):
            return replace(rod, other_length=_other_length(rod, bores), holes=_holes(rod, rounds))
    return None


def _holes(rod: FoundRod, rounds: Sequence[Round]) -> tuple[complex, ...]:
    """The centres of the bores that could hold a knuckle pin. One in the shank only lightens it."""
    big = rod.big_end
    bores = (one for one in rounds if one.is_bore and one.arc > _HALF and one.radius > 0.1 * big.radius)
    centres = (complex(*rod.frame.local(bore.middle)[:2]) for bore in bores if big.is_parallel(bore))
    beside = (centre for centre in centres if abs(centre.imag) > 0.3 * centre.real)
    return tuple(centre for centre in beside if big.radius < abs(centre) < 0.5 * rod.length)


def _other_length(rod: FoundRod, bores: Sequence[Round]) -> float:
    """To the furthest bore beyond the small end, or else to the largest of some size that lies near it."""
    big, small = rod.big_end, rod.small_end
    others = [
        (big.distance(bore.middle), bore.radius)
        for bore in bores
        if big.is_parallel(bore) and bore.radius > 0.15 * big.radius and small.distance(bore.middle) > small.radius
    ]
    beyond = [length for length, _ in others if length > rod.length]
    near = (length for length, radius in others if length > 0.6 * rod.length and radius > 0.5 * small.radius)
    return max(beyond, default=next(near, 0.0))


def _is_the_big_end(bore: Round, one: Round, other: Round) -> bool:
    """It is far larger than both, and one of them lies beside it, as a knuckle pin's hole or an oil dipper's does."""
    nearest = min(bore.distance(one.middle), bore.distance(other.middle))
    is_beside = bore.radius < nearest < 0.4 * one.distance(other.middle)
    return is_beside and bore.is_parallel(one) and bore.radius > 1.5 * one.radius


def _is_bolted_around(bore: Round, one: Round, other: Round) -> bool:
    """The two holes of a cap run across its bore, which fills most of the way between them."""
    span = one.distance(other.middle)
    is_between = max(bore.distance(one.middle), bore.distance(other.middle)) < span
    return is_between and not bore.is_parallel(one) and bore.radius > max(0.2 * span, one.radius)


def _rod(body: CadBody, big: Round, small: Round) -> FoundRod | None:
    if big.radius < 1.01 * small.radius and small.distance(body.bulk.centre) < big.distance(body.bulk.centre):
        big, small = small, big
    length = big.distance(small.middle)
    frame = Frame.along(big.middle, big.direction, big.offset(small.middle))
    local = frame.local(body.vertices)
    low, high = local.min(axis=0), local.max(axis=0)
    width, thickness = (high - low)[1:]
    is_slender = width < 1.1 * length and thickness < 0.7 * length and max(-low[0], high[0] - length) < 0.55 * length
    centre = frame.local(body.bulk.centre)
    if not is_slender or abs(centre[1]) > 0.15 * length or not 0.05 * length < centre[0] < 0.65 * length:
        return None
    if abs(frame.local(small.middle)[2]) > 0.2 * length or width > 12 * big.radius:
        return None
    if _leans_back(centre, length):
        frame = Frame(frame.origin, frame.axes * [[1], [-1], [-1]])
    return FoundRod(frame, length, big, small)


def _leans_back(centre: Array, length: float) -> bool:
    """Either face of a rod could be its front. The centre of mass settles it, so that the file's axes do not."""
    return bool(centre[1] < 0 if abs(centre[1]) > 1e-4 * length else centre[2] < 0)


def drawn_rod(body: CadBody, rod: FoundRod, notes: Sequence[str]) -> RodDrawing:
    surface = rod.frame.surface(body.vertices, body.faces)
    x, _, z = surface.vertices.T
    bore = rod.big_end.radius
    cap = np.abs(as_complex(surface.vertices[x < 0.05 * bore])).max(initial=bore)
    stations = np.linspace(
        min(cap, 0.5 * rod.length), max(rod.length - 2.5 * rod.small_end.radius, 0.6 * rod.length), 9
    )
    shank = cuts(Surface(surface.vertices[:, [1, 2, 0]], surface.faces), stations)
    widths = [2 * np.abs(shank.start[shank.plane == index, 0]).max(initial=0) for index in range(2, len(stations) - 1)]
    if rod.lacks_cap and x.min() < -bore:
        notes = [*notes, f'The cap of "{body.name}" does not close its big end. It counts where the file has it.']
    elif rod.lacks_cap:
        notes = [*notes, f'The big end of "{body.name}" is open: its mass is that of a rod without a cap.']
    if rod.other_length:
        notes = [
            *notes,
            f'The small end of "{body.name}" is taken to lie {rod.length * 1e3:.4g} mm from its big end. If it is the '
            f"bore at {rod.other_length * 1e3:.4g} mm, type the rod's length and masses in place of its file.",
        ]
    bulk = bulks.in_frame(body.bulk, rod.frame)
    if (aside := abs(float(bulk.centre[1]))) > _LOPSIDED * rod.length:
        notes = [
            *notes,
            f'The centre of mass of "{body.name}" lies {aside * 1e3:.3g} mm beside the line of its bores, but is taken '
            f"on it. That leaves out a first-order force, as of about {100 * aside / rod.length:.2g} % of the rod's "
            "mass at the crank pin.",
        ]
    return RodDrawing(
        body.name,
        bulk,
        surface.vertices,
        surface.faces,
        tuple(notes),
        rod.length,
        float(np.ptp(z[x < rod.length / 2])),
        float(cap),
        float(max(widths)),
        (2 * bore, 2 * rod.small_end.radius),
        rod.holes,
    )
