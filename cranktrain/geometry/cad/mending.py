"""From the loose triangles of a real export to closed shells. What can safely be mended is."""

from dataclasses import dataclass, field

import numpy as np

from cranktrain.geometry.cad.surface import Indices, Surface, edge_keys, grouped, lengths, linked, without_collapsed
from cranktrain.signals import Array

_SEAM = 1e-4
"""Of the mesh's size: the widest crack whose sides are taken as one."""
_PATCHED = 1e-3
"""Of a shell's area: the most that holes may take, and still be closed."""


@dataclass
class Shells:
    closed: list[Surface] = field(default_factory=list)
    open: list[Surface] = field(default_factory=list)
    loose_edges: int = 0
    """Of those that are open."""
    is_patched: bool = False


def mended_shells(vertices: Array, faces: Indices) -> Shells:
    """In the order of the file, each wound one way. Bodies that touch stay apart if the file lists them so."""
    found = Shells()
    if len(vertices) > 0.6 * len(faces) + 8 or not _closed_after(faces)[-1]:
        vertices, faces = _welded(vertices, faces)
    faces = without_collapsed(faces)
    if not len(faces):
        return found
    closed = _closed_after(faces)
    runs = grouped(closed.cumsum() - closed)
    if len(runs) > 1 and min(map(len, runs)) < 4:  # Faces back to back close at once, and are no body.
        faces = faces[np.concatenate([run for run in runs if len(run) > 2] or [np.arange(0)])]
        closed = _closed_after(faces)
        runs = grouped(closed.cumsum() - closed)
    for run in runs:
        whole = Surface(vertices, faces) if len(runs) == 1 else _part(vertices, faces[run])
        if closed[run[-1]] and _is_manifold(whole):
            found.closed += _pieces(whole)
        else:
            _mend(whole, found)
    return found


def _welded(vertices: Array, faces: Indices) -> tuple[Array, Indices]:
    low = vertices.min(axis=0)
    cells = ((vertices - low) * ((2**21 - 1) / (vertices.max(axis=0) - low).max()) + 0.5).astype(np.int64)
    keys = cells[:, 0] << 42 | cells[:, 1] << 21 | cells[:, 2]
    order = np.argsort(keys)
    is_new = np.r_[True, np.diff(keys[order]) != 0]
    index = np.empty(len(keys), np.int64)
    index[order] = is_new.cumsum() - 1
    return vertices[order[is_new]], index[faces]


def _closed_after(faces: Indices) -> np.ndarray:
    """For each face, whether it and those before it pass each edge once in each direction."""
    # Then these terms cancel, whatever the numbers.
    first, second = np.random.default_rng(0).integers(2**64, size=(2, faces.max(initial=0) + 1), dtype=np.uint64)
    (a, b, c), (d, e, f) = first[faces.T], second[faces.T]
    return np.asarray((a * (e - f) + b * (f - d) + c * (d - e)).cumsum() == 0)


def _is_manifold(surface: Surface) -> bool:
    return 2 * len(surface.hinges[0]) == surface.faces.size


def _part(vertices: Array, faces: Indices) -> Surface:
    used, index = np.unique(faces, return_inverse=True)
    return Surface(vertices[used], index.reshape(-1, 3))


def _pieces(surface: Surface) -> list[Surface]:
    one, other = surface.hinges
    labels = linked(one // 3, other // 3, len(surface.faces))
    if not labels.any() and np.bincount(surface.faces.ravel(), minlength=len(surface.vertices)).all():
        return [surface]
    return [_part(surface.vertices, surface.faces[faces]) for faces in grouped(labels)]


def _mend(surface: Surface, found: Shells) -> None:
    vertices, faces = surface.vertices, _without_doubles(surface.faces)
    if len(rim := _rim(faces)):
        faces = _without_doubles(without_collapsed(_stitched(vertices, rim, _SEAM * surface.size)[faces]))
    if not len(faces):
        return
    for piece in _pieces(Surface(vertices, faces)):
        piece = _wound(_without_flaps(piece))
        rim = _rim(piece.faces)
        whole = _patched(piece, rim) if len(rim) else piece
        if whole and len(whole.faces) >= 4 and _closed_after(whole.faces)[-1]:
            found.closed += _touching(whole)
            found.is_patched |= bool(len(rim))
        elif len(piece.faces):
            found.open.append(piece)
            found.loose_edges += len(rim)


def _without_doubles(faces: Indices) -> Indices:
    """One of faces that are alike, and none of two that lie back to back between bodies."""
    ordered = np.sort(faces, axis=1)
    order = np.lexsort(ordered.T)
    group = np.r_[0, np.diff(ordered[order], axis=0).any(axis=1).cumsum()][: len(faces)]
    a, b, c = faces[order].T
    turn = np.sign(b - a) * np.sign(c - b) * np.sign(a - c)
    net = np.bincount(group, turn)[group]
    is_kept = turn * net > 0
    kept = order[is_kept][np.unique(group[is_kept], return_index=True)[1]]
    # A face that is doubled with its normal reversed leaves a hole, where a wall between bodies leaves none.
    undecided = order[net == 0][np.unique(group[net == 0], return_index=True)[1]]
    if len(undecided):
        edges, uses = np.unique(edge_keys(faces[np.r_[kept, undecided]]), return_counts=True)
        if (uses[np.searchsorted(edges, edge_keys(faces[undecided]))] <= 2).all():
            kept = np.r_[kept, undecided]
    return np.asarray(faces[np.sort(kept)])


def _rim(faces: Indices) -> Indices:
    """The edges that lack a neighbour, each from its start to its end."""
    _, edge, uses = np.unique(edge_keys(faces), return_inverse=True, return_counts=True)
    start, end = faces.ravel(), faces[:, [1, 2, 0]].ravel()
    way = np.sign(end - start)
    odd = np.flatnonzero((uses[edge] % 2 == 1) & (np.bincount(edge, way)[edge] * way > 0))
    odd = odd[np.unique(edge[odd], return_index=True)[1]]
    return np.column_stack([start[odd], end[odd]])


def _stitched(vertices: Array, rim: Indices, reach: float) -> Indices:
    """For each vertex, the one that takes its place."""
    from scipy.spatial import KDTree

    loose, index = np.unique(rim), np.arange(len(vertices))
    distance, near = KDTree(vertices[loose]).query(vertices[loose], k=8, distance_upper_bound=reach)
    row, column = np.nonzero(np.isfinite(distance))
    labels = linked(row, near[row, column], len(loose))
    index[loose] = loose[np.unique(labels, return_index=True)[1]][labels]
    return index


def _without_flaps(surface: Surface) -> Surface:
    """A stray face hangs on an edge that has its two faces already."""
    _, edge, uses = np.unique(edge_keys(surface.faces), return_inverse=True, return_counts=True)
    shared = uses[edge].reshape(-1, 3)
    is_flap = (shared != 2).all(axis=1) & (shared == 1).any(axis=1) & (shared > 2).any(axis=1)
    return _part(surface.vertices, surface.faces[~is_flap]) if is_flap.any() else surface


def _wound(surface: Surface) -> Surface:
    """Each face turned to agree with its neighbours, as most of them are."""
    faces, count = surface.faces, len(surface.faces)
    one, other = surface.hinges
    _, edge, uses = np.unique(edge_keys(faces), return_inverse=True, return_counts=True)
    one, other = one[uses[edge[one]] == 2], other[uses[edge[one]] == 2]
    clash = faces.ravel()[one] == faces.ravel()[other]
    if not clash.any():
        return surface
    # Each face stands twice, as it is and reversed, and is linked to the form of its neighbour that agrees with it.
    one, other = one // 3, other // 3
    labels = linked(np.r_[one, one + count], np.r_[other + count * clash, other + count * ~clash], 2 * count)
    votes = np.bincount(labels[:count], minlength=labels.max() + 1) + np.arange(labels.max() + 1) / (2 * count)
    is_reversed = votes[labels[:count]] < votes[labels[count:]]
    return Surface(surface.vertices, np.where(is_reversed[:, None], faces[:, ::-1], faces))


def _patched(surface: Surface, rim: Indices) -> Surface | None:
    """With a fan of faces over each hole, or None if the holes are too large to guess at."""
    vertices = surface.vertices
    hole = np.unique(linked(rim[:, 0], rim[:, 1], len(vertices))[rim[:, 0]], return_inverse=True)[1]
    hubs = np.column_stack([np.bincount(hole, axis) for axis in vertices[rim[:, 0]].T]) / np.bincount(hole)[:, None]
    fans = np.cross(vertices[rim[:, 0]] - hubs[hole], vertices[rim[:, 1]] - hubs[hole]) / 2
    if (
        lengths(np.column_stack([np.bincount(hole, axis) for axis in fans.T]).astype(float)).sum()
        > _PATCHED * surface.areas.sum()
    ):
        return None
    patches = np.column_stack([rim[:, 1], rim[:, 0], hole + len(vertices)])
    return Surface(np.vstack([vertices, hubs]), np.vstack([surface.faces, patches]))


def _touching(surface: Surface) -> list[Surface]:
    """Bodies that share only edges, if each is closed by itself."""
    _, edge, uses = np.unique(edge_keys(surface.faces), return_inverse=True, return_counts=True)
    one, other = surface.hinges
    plain = uses[edge[one]] == 2
    groups = grouped(linked(one[plain] // 3, other[plain] // 3, len(surface.faces)))
    parts = [_part(surface.vertices, surface.faces[faces]) for faces in groups]
    return parts if all(_closed_after(part.faces)[-1] for part in parts) else [surface]
