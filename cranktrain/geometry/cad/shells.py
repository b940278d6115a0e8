"""From loose triangles to closed shells, each wound one way."""

import math
from dataclasses import dataclass

import numpy as np
from trimesh import Trimesh, graph, repair

from cranktrain.geometry.cad.mesh_limits import Unusable

MAX_SHELLS = 200


@dataclass(frozen=True, eq=False)
class Shell:
    mesh: Trimesh
    """With its normals pointing out of what it encloses."""
    volume: float
    inverted: bool | None
    """Whether the file has its normals the other way, or None if the file's normals disagree."""


def shells_of(raw: Trimesh) -> list[Shell]:
    """In the order of the file."""
    mesh = Trimesh(raw.vertices, raw.faces, process=False)
    if not mesh.is_watertight:
        mesh.merge_vertices(digits_vertex=8 - math.ceil(math.log10(mesh.extents.max())))
        mesh.update_faces((mesh.faces != np.roll(mesh.faces, 1, axis=1)).all(axis=1))
    uses = _edge_uses(mesh)
    if (uses % 2).any() or not len(uses):
        raise Unusable(
            f"is an open surface: {int((uses % 2).sum())} edges lack a neighbour. Close it in CAD, and export a solid."
        )
    if (uses > 2).any():
        mesh = _parted(mesh, _closed_runs(mesh))
        mesh = _parted(mesh, _labels(mesh))
        if (_edge_uses(mesh) != 2).any():
            raise Unusable("has faces that are doubled or bodies that touch. Unite them in CAD, and export one solid.")
    labels = _labels(mesh)
    if labels.max() >= MAX_SHELLS:
        raise Unusable(f"has over {MAX_SHELLS} separate shells. Unite them in CAD.")
    trusted = mesh.is_winding_consistent
    if not trusted:
        repair.fix_winding(mesh)
    if not mesh.is_winding_consistent:
        raise Unusable("has no inside and outside. Mend it in CAD, and export a solid.")
    return [_shell(mesh, labels == label, trusted) for label in range(labels.max() + 1)]


def signed_volume(mesh: Trimesh) -> float:
    """Unlike trimesh's own, this takes an empty or flat mesh without a warning."""
    return float(np.linalg.det(mesh.triangles - mesh.vertices[0]).sum() / 6) if len(mesh.faces) else 0.0


def _shell(whole: Trimesh, chosen: np.ndarray, trusted: bool) -> Shell:
    mesh = Trimesh(whole.vertices, whole.faces[chosen], process=False)
    mesh.remove_unreferenced_vertices()
    volume = signed_volume(mesh)
    if volume < 0:
        mesh.faces = mesh.faces[:, ::-1]
    return Shell(mesh, abs(volume), volume < 0 if trusted else None)


def _edge_uses(mesh: Trimesh) -> np.ndarray:
    return np.unique(mesh.edges_sorted @ [len(mesh.vertices), 1], return_counts=True)[1]


def _labels(mesh: Trimesh) -> np.ndarray:
    """Faces have one label where edges of just two faces join them."""
    return np.asarray(graph.connected_component_labels(mesh.face_adjacency, len(mesh.faces)))


def _closed_runs(mesh: Trimesh) -> np.ndarray:
    """A label for each face, which goes up wherever the faces before it are closed.

    A file lists one body after another, so this tells apart bodies that share edges or faces.
    """
    # In a closed surface each edge is passed once in each direction, so these terms cancel, whatever the numbers.
    first, second = np.random.default_rng(0).integers(2**64, size=(2, len(mesh.vertices)), dtype=np.uint64)
    start, end = mesh.faces, np.roll(mesh.faces, 1, axis=1)
    closed = (first[start] * second[end] - first[end] * second[start]).sum(axis=1).cumsum() == 0
    return np.asarray(closed.cumsum() - closed)


def _parted(mesh: Trimesh, labels: np.ndarray) -> Trimesh:
    """The same faces, with vertices of their own for each label."""
    count = len(mesh.vertices)
    kept, faces = np.unique(mesh.faces + count * labels.astype(np.int64)[:, None], return_inverse=True)
    return Trimesh(mesh.vertices[kept % count], faces.reshape(-1, 3), process=False)
