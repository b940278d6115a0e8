"""Several bodies as one, in which metal that they share counts once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

from cranktrain.design.drawing import Bulk
from cranktrain.geometry.cad import bulks
from cranktrain.geometry.cad.body import CadBody
from cranktrain.geometry.cad.mesh_limits import Unusable
from cranktrain.geometry.cad.surface import Surface
from cranktrain.signals import Array

_SLIVERS = 2e-3
"""Of the smaller bodies' volume: what the facets of exact bodies may share where their true faces only touch."""


def united(bodies: Sequence[CadBody], name: str) -> CadBody:
    if len(bodies) == 1:
        return bodies[0]
    solids = [_solid(body) for body in bodies]
    for body, solid in zip(bodies, solids, strict=True):
        if solid.is_empty():
            raise Unusable(f'has a body, "{body.name}", that is too unsound to be joined to others. Unite them in CAD.')
    mesh = Manifold.batch_boolean(solids, OpType.Add).to_mesh64()
    surface = Surface(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, np.int64))
    bulk, cut = bulks.bulk_of(surface), None
    if all(body.cut for body in bodies):
        faceted = [bulks.bulk_of(Surface(body.vertices, body.faces)) for body in bodies]
        volumes, exact = [part.volume for part in faceted], [body.bulk for body in bodies]
        if sum(volumes) - bulk.volume < _SLIVERS * (sum(volumes) - max(volumes)):
            bulk, cut = bulks.summed(exact), _Cutter(tuple(bodies))
        else:
            bulk = bulks.summed([bulk, *exact, *faceted], [1] * (1 + len(bodies)) + [-1] * len(bodies))
    cylinders = tuple(face for body in bodies for face in body.cylinders)
    return CadBody(name, surface.vertices, surface.faces, bulk, cylinders, cut)


def touch(one: CadBody, other: CadBody, reach: float) -> bool:
    """Whether they cross, or come within `reach` of each other."""
    (low, high), (other_low, other_high) = _box(one), _box(other)
    if (low > other_high + reach).any() or (other_low > high + reach).any():
        return False
    first, second = _solid(one), _solid(other)
    return bool(first.is_empty() or second.is_empty() or first.min_gap(second, 2 * reach) < reach)


@lru_cache(maxsize=256)
def _box(body: CadBody) -> tuple[Array, Array]:
    return body.vertices.min(axis=0), body.vertices.max(axis=0)


@lru_cache(maxsize=64)
def _solid(body: CadBody) -> Manifold:
    """Empty if the surface is unsound."""
    mesh = Mesh64(np.array(body.vertices, order="C"), np.array(body.faces, np.uint64, order="C"))
    mesh.merge()
    return Manifold(mesh)


@dataclass(frozen=True)
class _Cutter:
    bodies: tuple[CadBody, ...]

    def __call__(self, origin: Array, direction: Array, stations: Sequence[float]) -> list[Bulk] | None:
        spans: list[list[Bulk]] = [[] for _ in range(len(stations) + 1)]
        for body in self.bodies:
            along = (body.vertices - origin) @ direction
            first, last = np.searchsorted(stations, [along.min(), along.max()])
            pieces = body.cut(origin, direction, stations[first:last]) if body.cut and last > first else [body.bulk]
            if pieces is None:
                return None
            for span, piece in zip(spans[first:], pieces, strict=False):
                span.append(piece)
        return [bulks.summed(span) for span in spans] if all(spans) else None
