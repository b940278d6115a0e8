"""From the bytes of a mesh file to its triangles, in the file's own coordinates."""

import io
import warnings

import numpy as np
import trimesh

from cranktrain import files
from cranktrain.geometry.cad import mesh_limits, three_mf
from cranktrain.geometry.cad.mesh_limits import Unusable

_CHECKS = {"stl": mesh_limits.check_stl, "obj": mesh_limits.check_obj, "ply": mesh_limits.check_ply}


def read_mesh(data: bytes, kind: str) -> tuple[trimesh.Trimesh, str | None]:
    """The triangles as they stand, and the unit that the file states. Only 3MF states one."""
    if kind not in (*_CHECKS, "3mf"):
        raise Unusable("is not a mesh that can be read. Export it as STEP, IGES, STL, OBJ, PLY or 3MF.")
    try:
        survey = three_mf.survey(data) if kind == "3mf" else None
        if survey is None:
            _CHECKS[kind](data)
        if kind == "obj" or (kind == "stl" and not mesh_limits.is_binary_stl(data)):
            data = files.decode(data).encode()
        with warnings.catch_warnings(action="ignore"):
            # An empty resolver keeps the file from naming others, such as textures.
            # trimesh notes a unit in the metadata, and scales nothing by it.
            scene = trimesh.load_scene(io.BytesIO(data), kind, resolver={}, process=False, skip_materials=True)
            mesh = scene.to_mesh()
    except (Unusable, MemoryError):
        raise
    except Exception as error:  # trimesh's readers raise whatever a damaged file leads them to.
        raise Unusable(f"cannot be read as {kind.upper()} ({str(error)[:100]}). Export it again.") from None
    mesh_limits.check_size(len(mesh.faces))
    if len(mesh.faces) < 4 or not np.isfinite(mesh.vertices).all() or not 0 < mesh.extents.max() < 1e12:
        raise Unusable(f"holds no solid. Export the part again as {kind.upper()}.")
    if survey and len(mesh.faces) < survey.faces:
        raise Unusable("has components that cannot all be placed. Unite them in CAD, and export one solid.")
    return mesh, survey.unit if survey else None
