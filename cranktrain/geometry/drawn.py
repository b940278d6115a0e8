"""A part as CAD drew it: read, checked and brought into a weight's frame."""

import io
import math
import warnings
import zipfile
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from cranktrain import files
from cranktrain.design import units
from cranktrain.design.attachment import MAX_BYTES, Attachment
from cranktrain.design.parts import Mesh
from cranktrain.errors import DesignError

if TYPE_CHECKING:
    from trimesh import Trimesh

MAX_FACES = 5_000_000
_FORMATS = ("stl", "obj", "ply", "3mf")
_USUAL_UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}
_STL_HEADER, _STL_FACE = 84, 50


class _Unusable(Exception):
    pass


def drawn_mesh(drawn: Mesh, intended: float, key: str) -> "Trimesh":
    """The closed solid in metres, with its normals outward and the middle of its thickness at z = 0."""
    try:
        mesh = _closed_solid(drawn.file, Path(drawn.file.name).suffix.lower().lstrip(".")).copy()
    except _Unusable as fault:
        raise DesignError(f"{key}.file", f"{drawn.file.name} {fault}") from None
    metres = (units.conversion(drawn.unit, units.LENGTH) or 0) * units.LENGTH.factor
    _check_unit(mesh, drawn, metres, intended, key)
    mesh.vertices = (mesh.vertices - [0, 0, mesh.bounds[:, 2].mean()]) * metres
    return mesh


def _check_unit(mesh: "Trimesh", drawn: Mesh, metres: float, intended: float, key: str) -> None:
    # A wrong unit changes the unbalance by the fourth power of its ratio: at least 41 times.
    moment = drawn.density * mesh.volume * math.hypot(*mesh.center_mass[:2])
    size = float(mesh.extents.max())

    def fits(unit: float) -> bool:
        return 1 / 3 < moment * unit**4 / intended < 3 if intended else False

    better = [name for name, unit in _USUAL_UNITS.items() if fits(unit) and 2e-3 < size * unit < 5]
    if not fits(metres) and (better or not 2e-3 < size * metres < 5):
        mend = f'In "{better[0]}" it has about the intended unbalance: set that unit.' if better else "Check the unit."
        raise DesignError(
            f"{key}.unit",
            f'is "{drawn.unit}", which makes {drawn.file.name} {size * metres * 1e3:.4g} mm across. {mend}',
        )


@lru_cache(maxsize=8)
def _closed_solid(file: Attachment, kind: str) -> "Trimesh":
    import trimesh

    if kind not in _FORMATS:
        raise _Unusable("is not a mesh that can be read. Export it as STL, OBJ, PLY or 3MF.")
    raw = _read(file.data, kind)
    _check_face_count(len(raw.faces))
    if len(raw.faces) < 4 or not np.isfinite(raw.vertices).all() or not 0 < raw.extents.max() < 1e12:
        raise _Unusable(f"holds no solid. Export the part again as {kind.upper()}.")

    mesh = trimesh.Trimesh(raw.vertices, raw.faces, process=False)
    if not mesh.is_watertight:
        mesh.merge_vertices(digits_vertex=8 - math.ceil(math.log10(mesh.extents.max())))
        mesh.update_faces((mesh.faces != np.roll(mesh.faces, 1, axis=1)).all(axis=1))
    uses = np.unique(mesh.edges_sorted @ [len(mesh.vertices), 1], return_counts=True)[1]
    if (uses % 2).any() or not len(uses):
        raise _Unusable(
            f"is an open surface: {int((uses % 2).sum())} edges lack a neighbour. Close it in CAD, and export a solid."
        )
    if (uses > 2).any():
        raise _Unusable("has faces that are doubled or bodies that touch. Unite them in CAD, and export one solid.")
    return _outward(mesh)


def _check_face_count(count: int) -> None:
    if count > MAX_FACES:
        raise _Unusable(f"has {count:,} faces, past the limit of {MAX_FACES:,}. Export it with coarser facets.")


def _read(data: bytes, kind: str) -> "Trimesh":
    import trimesh

    count = int.from_bytes(data[_STL_HEADER - 4 : _STL_HEADER], "little")
    try:
        if kind == "stl" and len(data) == _STL_HEADER + _STL_FACE * count:
            _check_face_count(count)
        elif kind in ("stl", "obj"):
            data = files.decode(data).encode()
            _check_face_count(data.count(b"endfacet" if kind == "stl" else b"\nf "))
        elif (
            kind == "3mf"
            and sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > 2 * MAX_BYTES
        ):
            raise _Unusable("is too large to unpack. Export it with coarser facets.")
        with warnings.catch_warnings(action="ignore"):
            # An empty resolver keeps the file from naming others, such as textures.
            mesh: Trimesh = trimesh.load_scene(
                io.BytesIO(data), kind, resolver={}, process=False, skip_materials=True
            ).to_mesh()
        return mesh
    except _Unusable:
        raise
    except Exception as error:  # trimesh's readers raise whatever a damaged file leads them to.
        raise _Unusable(f"cannot be read as {kind.upper()} ({str(error)[:100]}). Export it again.") from None


def _outward(mesh: "Trimesh") -> "Trimesh":
    """Each shell faces out of the metal: outward, or inward where it bounds a cavity."""
    import trimesh

    trusted = mesh.is_winding_consistent
    if not trusted:
        trimesh.repair.fix_winding(mesh)
    if not mesh.is_winding_consistent:
        raise _Unusable("has no inside and outside. Mend it in CAD, and export a solid.")
    labels = trimesh.graph.connected_component_labels(mesh.face_adjacency, len(mesh.faces))
    if labels.max() >= 200:
        raise _Unusable("has over 200 separate shells. Unite them in CAD.")
    shells = [mesh.triangles[labels == label] for label in range(labels.max() + 1)]
    faces = np.array(mesh.faces)
    inverted = [bool(np.linalg.det(shell - shell[0, 0]).sum() < 0) for shell in shells]
    for label, shell in enumerate(shells):
        probes = shell[np.linspace(0, len(shell) - 1, 24).astype(int)].mean(axis=1)
        inside = [_encloses(other, probes) for other in shells if other is not shell]
        if any(0 < within.sum() < len(probes) for within in inside):
            raise _Unusable("has bodies that overlap, whose metal would count twice. Unite them in CAD.")
        cavity = sum(within.all() for within in inside) % 2 == 1
        if cavity and trusted and len(set(inverted)) == 1:
            raise _Unusable(
                "has a body within another, which may be a cavity or an insert. Make one solid of them in CAD."
            )
        if inverted[label] != cavity:
            faces[labels == label] = faces[labels == label, ::-1]
    solid = trimesh.Trimesh(mesh.vertices, faces, process=False)
    solid.remove_unreferenced_vertices()
    if not solid.volume > 1e-9 * solid.extents.max() ** 3:
        raise _Unusable("encloses no volume. Export it as a solid.")
    return solid


def _encloses(shell: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Whether each point lies within the closed `shell` of triangles, by the solid angle that it fills."""
    result = ((points > shell.min(axis=(0, 1))) & (points < shell.max(axis=(0, 1)))).all(axis=1)
    for index in np.flatnonzero(result):
        rays = shell - points[index]
        rays /= np.linalg.norm(rays, axis=2, keepdims=True)
        angles = np.arctan2(np.linalg.det(rays), 1 + (rays * np.roll(rays, 1, axis=1)).sum(axis=(1, 2)))
        result[index] = abs(angles.sum()) > 1.5 * math.pi
    return np.asarray(result)
