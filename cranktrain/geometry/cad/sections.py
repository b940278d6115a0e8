"""A surface cut by many planes across z at once."""

from dataclasses import dataclass

import numpy as np

from cranktrain.geometry.cad.surface import Indices, Mask, Surface, linked
from cranktrain.signals import Array


@dataclass(frozen=True, eq=False)
class Cuts:
    """One entry for each face and each plane that crosses it. The plane cuts off the corner `tip`."""

    plane: Indices
    face: Indices
    tip: Array
    tip_is_below: Mask
    start: Array
    end: Array
    """Seen from +z, the metal lies to the left of the way from `start` to `end`."""
    edges: Indices
    """The edges on which `start` and `end` lie, as two rows."""

    def loops(self) -> Indices:
        """A label for each entry, which those of one closed curve share."""
        edges = np.unique(self.edges, return_inverse=True)[1].reshape(2, -1)
        points, index = np.unique(edges + self.plane * edges.size, return_inverse=True)
        start, end = index.reshape(2, -1)
        return np.asarray(linked(start, end, len(points))[start])


def cuts(surface: Surface, heights: Array) -> Cuts:
    """`heights` must rise. A vertex on a plane counts as above it."""
    vertices = surface.vertices
    one, two, three = np.searchsorted(heights, vertices[:, 2], "right")[surface.faces.T]
    first = np.minimum(np.minimum(one, two), three)
    counts = np.maximum(np.maximum(one, two), three) - first
    face = np.repeat(np.arange(len(counts)), counts)
    plane = np.arange(len(face)) - np.repeat(counts.cumsum() - counts - first, counts)
    corners, height = surface.faces[face], heights[plane]
    below = vertices[corners, 2] < height[:, None]
    tip_is_below = below.sum(axis=1) == 1
    place, rows = (below == tip_is_below[:, None]).argmax(axis=1), np.arange(len(face))
    tip, turn = corners[rows, place], np.where(tip_is_below, -1, 1)
    points, edges = [], []
    for other in (corners[rows, (place + turn) % 3], corners[rows, (place - turn) % 3]):
        # Both faces of an edge work from the same end of it, and so find the very same point.
        low, high = np.minimum(tip, other), np.maximum(tip, other)
        near, way = vertices[low], vertices[high] - vertices[low]
        points.append(near + way * ((height - near[:, 2]) / way[:, 2])[:, None])
        edges.append(low << 32 | high)
    return Cuts(plane, face, vertices[tip], tip_is_below, points[0], points[1], np.array(edges))


def flat_levels(surface: Surface) -> Array:
    """The rising z of the faces that lie square to z, such as those of webs and shoulders."""
    flat = np.flatnonzero(np.abs(surface.normals[:, 2]) > 0.9998)
    if not len(flat):
        return np.empty(0)
    z = surface.vertices[surface.faces[flat], 2].mean(axis=1)
    order = np.argsort(z)
    z, areas = z[order], surface.areas[flat][order]
    level = np.r_[0, np.cumsum(np.diff(z) > 1e-4 * surface.size)]
    area = np.bincount(level, areas)
    largest = np.argsort(-area)[:400]
    largest = largest[area[largest] > 2e-5 * surface.areas.sum()]
    return np.asarray(np.sort(np.bincount(level, areas * z)[largest] / area[largest]))
