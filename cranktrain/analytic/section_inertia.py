"""A counterweight section's moment of inertia about the axis, in closed form. `section` describes the outline."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from cranktrain.design.parts import Section


@dataclass(frozen=True)
class _Line:
    """The half-width `start` + `slope`·(s - `origin`)."""

    origin: float
    start: float
    slope: float

    def at(self, s: float) -> float:
        return self.start + self.slope * (s - self.origin)

    def polar(self, a: float, b: float) -> float:
        """∫(s²·w + w³/3)·ds, with w the half-width. Simpson's rule is exact for this cubic."""
        samples = ((1, a), (4, (a + b) / 2), (1, b))
        return (b - a) / 6 * sum(share * (s**2 * self.at(s) + self.at(s) ** 3 / 3) for share, s in samples)

    def crossings(self, web: float) -> list[float]:
        at_zero, steep = self.at(0), 1 + self.slope**2
        root = math.sqrt(max(web**2 * steep - at_zero**2, 0))
        return [(sign * root - at_zero * self.slope) / steep for sign in (-1, 1)]


@dataclass(frozen=True)
class _Circle:
    centre: float
    radius: float

    def at(self, s: float) -> float:
        return math.sqrt(max(self.radius**2 - (s - self.centre) ** 2, 0))

    def polar(self, a: float, b: float) -> float:
        """As for a line."""

        def up_to(s: float) -> float:
            u, w = s - self.centre, self.at(s)
            area = (u * w + self.radius**2 * math.atan2(u, w)) / 2
            return (self.centre**2 + self.radius**2 / 2) * area - (2 * self.centre / 3 + u / 6) * w**3

        return up_to(b) - up_to(a)

    def crossings(self, web: float) -> list[float]:
        return [(web**2 - self.radius**2 + self.centre**2) / (2 * self.centre)] if self.centre else []


@lru_cache(maxsize=64)
def polar_inertia(section: Section) -> float:
    """∫(x² + y²)·dm of what lies outside the web's disc, in kg·m²."""
    web, width = section.web_radius, section.radius * math.sin(section.arc / 2)
    depth = abs(width - web) * math.tan(section.flare)
    base = section.height + depth
    centre = base - section.radius * math.cos(section.arc / 2)
    pieces: list[tuple[float, float, _Line | _Circle]] = [
        (0, section.height, _Line(0, web, 0)),
        (base, centre + section.radius, _Circle(centre, section.radius)),
    ]
    if depth > 1e-12 * web:
        pieces.append((section.height, base, _Line(section.height, web, (width - web) / depth)))
    disc, half = _Circle(0, web), 0.0
    for start, end, side in pieces:
        for a, b in pairwise([start, *sorted(s for s in (*side.crossings(web), web) if start < s < end), end]):
            if b > a and side.at((a + b) / 2) > disc.at((a + b) / 2):
                half += side.polar(a, b) - disc.polar(a, b)
    return 2 * half * section.density * section.thickness
