"""A section's boundary as true lines and arcs. Points are complex, with the weight toward +x."""

import cmath
import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from cranktrain.design.parts import Shape
from cranktrain.signals import Phasors

_TINY = 1e-9
"""Of the web radius: shorter edges are dropped."""


@dataclass(frozen=True)
class Edge:
    """A line, or an arc that turns by `sweep` about `centre`, counter-clockwise if positive."""

    start: complex
    end: complex
    sweep: float = 0.0
    centre: complex = 0j

    def at(self, share: float) -> complex:
        if self.sweep:
            return self.centre + (self.start - self.centre) * cmath.exp(1j * share * self.sweep)
        return self.start + share * (self.end - self.start)

    def mirrored(self) -> "Edge":
        """The image in the x axis, run backward so that a loop keeps its sense."""
        return Edge(self.end.conjugate(), self.start.conjugate(), self.sweep, self.centre.conjugate())


Loop = tuple[Edge, ...]


def loops(shape: Shape) -> list[Loop]:
    """The counter-clockwise boundary of each piece that the web's disc leaves."""
    web, width = shape.web_radius, shape.radius * math.sin(shape.arc / 2)
    base = shape.height + abs(width - web) * math.tan(shape.flare)
    centre = base - shape.radius * math.cos(shape.arc / 2)
    corners = [complex(0, -web), complex(shape.height, -web), complex(base, -width)]
    half = [Edge(*ends) for ends in pairwise(corners)]
    half.append(Edge(corners[-1], complex(centre + shape.radius), shape.arc / 2, centre))

    runs: list[list[Edge]] = [[]]
    for edge in (piece for whole in half for piece in _cut(whole, web)):
        if abs(edge.at(0.5)) > web * (1 + 1e-14):
            runs[-1].append(edge)
        elif runs[-1]:
            runs.append([])
    result = []
    for run in filter(None, runs):
        image = [edge.mirrored() for edge in reversed(run)]
        if abs(run[-1].end.imag) > _TINY * web:
            result += [_closed(run), _closed(image)]
        elif run[-1].sweep:
            tip = Edge(run[-1].start, image[0].end, 2 * run[-1].sweep, run[-1].centre)
            result.append(_closed([*run[:-1], tip, *image[1:]]))
        else:
            result.append(_closed(run + image))
    return result


def _closed(edges: list[Edge]) -> Loop:
    """`edges`, which begin and end on the disc, with the way back along it."""
    first, last = edges[0].start, edges[-1].end
    return (*edges, Edge(last, first, cmath.phase(first) - cmath.phase(last)))


def _cut(edge: Edge, web: float) -> list[Edge]:
    """`edge`, split where it crosses the disc."""
    step = edge.end - edge.start
    if abs(step) < _TINY * web:
        return []
    shares: list[float] = []
    if not edge.sweep:
        foot = -(edge.start / step).real
        reach2 = (web**2 - abs(edge.at(foot)) ** 2) / abs(step) ** 2
        shares = [foot - math.sqrt(reach2), foot + math.sqrt(reach2)] if reach2 > 1e-14 else []
    elif edge.centre:
        radius, centre = abs(edge.start - edge.centre), edge.centre.real
        cosine = (web**2 - centre**2 - radius**2) / (2 * centre * radius)
        shares = [1 - math.acos(cosine) / edge.sweep] if abs(cosine) < 1 else []
    margin = _TINY * web / abs(step)
    stops = [0, *(share for share in shares if margin < share < 1 - margin), 1]
    return [Edge(edge.at(a), edge.at(b), edge.sweep * (b - a), edge.centre) for a, b in pairwise(stops)]


def polygon(loop: Loop, facets: int) -> Phasors:
    """The corners of `loop`, with `facets` to each arc.

    An arc's inner corners stand just outside it, where the polygon has the arc's own area.
    That makes the error in the unbalance fall with the fourth power of `facets`, not the second.
    """
    corners = []
    for edge in loop:
        corners.append(np.array([edge.start]))
        if edge.sweep:
            step = edge.sweep / facets
            inner = facets - 2
            swell = (math.sqrt(1 + inner * facets * step / math.sin(step)) - 1) / inner
            corners.append(edge.centre + (edge.start - edge.centre) * swell * np.exp(1j * step * np.arange(1, facets)))
    return np.concatenate(corners)
