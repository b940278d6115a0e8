"""Weights as closed solids in metres: about the z axis, toward +x, and centred on z = 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from cranktrain.design.parts import Section, Weight
from cranktrain.design.train import Train
from cranktrain.errors import DesignError
from cranktrain.geometry.outline import Loop, loops, polygon
from cranktrain.signals import Array, Phasors

if TYPE_CHECKING:
    from trimesh import Trimesh

FACET_ERROR = 2e-8
"""The most by which twice as many facets may change a section's unbalance."""


@dataclass(frozen=True, eq=False)
class Solid:
    mesh: "Trimesh"
    mass: float
    centre: Array
    inertia: Array
    """The tensor about `centre`."""

    @classmethod
    def of(cls, mesh: "Trimesh", density: float) -> "Solid":
        from trimesh.triangles import mass_properties

        # In millimetres, because trimesh takes a volume below 1e-12 for none.
        found = mass_properties(mesh.triangles * 1e3, density=density * 1e-9)
        return cls(mesh, float(found.mass), np.asarray(found.center_mass) * 1e-3, np.asarray(found.inertia) * 1e-6)

    @property
    def unbalance(self) -> complex:
        """Its real part points where the weight is meant to."""
        return self.mass * complex(*self.centre[:2])

    @property
    def couple(self) -> complex:
        """∫z·(x + i·y)·dm, which is zero for a part that is symmetric about z = 0."""
        return self.unbalance * float(self.centre[2]) - complex(*self.inertia[:2, 2])


def solids_of(train: Train) -> dict[str, Solid]:
    """The solid of every weight that is drawn, by the weight's key."""
    found = {item.key: solid_of(item.weight, item.key) for item in train.weights()}
    return {key: solid for key, solid in found.items() if solid}


def mesh_notes(train: Train) -> tuple[str, ...]:
    """What the user should know of how the meshes were read."""
    meshes = {f"{item.key}.mesh": item.weight.mesh for item in train.weights() if item.weight.mesh}
    if not meshes:
        return ()
    from cranktrain.geometry.cad.drawn import unit_note

    return tuple(note for key, mesh in meshes.items() if (note := unit_note(mesh, key)))


def solid_of(weight: Weight, key: str) -> Solid | None:
    if weight.mesh:
        from cranktrain.geometry.cad.drawn import drawn_part

        mesh, bulk = drawn_part(weight.mesh, weight.unbalance or 0, f"{key}.mesh")
        return Solid(mesh, weight.mesh.density * bulk.volume, bulk.centre, weight.mesh.density * bulk.inertia)
    if weight.section is None:
        return None
    solid = extruded(weight.section)
    if solid is None:
        raise DesignError(
            f"{key}.section", "leaves no closed solid outside the web's disc. Increase height, radius or arc."
        )
    return solid


@lru_cache(maxsize=64)
def extruded(section: Section) -> Solid | None:
    """None if the section does not make a closed solid."""
    import trimesh
    from shapely import Polygon

    pieces = []
    for loop in loops(section):
        # trimesh merges corners that are closer than 1e-8, so the piece is extruded at a large size.
        corners = _fine_polygon(loop)
        zoom = 1e4 / abs(corners - corners[0]).max()
        face = Polygon(np.column_stack([corners.real, corners.imag]) * zoom)
        piece = trimesh.creation.extrude_polygon(face, 1.0, engine="earcut")
        vertices = (piece.vertices - [0, 0, 0.5]) * [1 / zoom, 1 / zoom, section.thickness]
        pieces.append(trimesh.Trimesh(vertices, piece.faces, process=False))
    if not pieces or not all(piece.is_watertight and piece.is_winding_consistent for piece in pieces):
        return None
    return Solid.of(united(pieces), section.density)


def united(meshes: Sequence["Trimesh"]) -> "Trimesh":
    """One mesh with the faces of all."""
    import trimesh

    vertices, faces = trimesh.util.append_faces([mesh.vertices for mesh in meshes], [mesh.faces for mesh in meshes])
    return trimesh.Trimesh(vertices, faces, process=False)


def _fine_polygon(loop: Loop) -> Phasors:
    coarse = polygon(loop, 32)
    for facets in 2 ** np.arange(6, 13):
        fine = polygon(loop, int(facets))
        if abs(_moment(fine) - _moment(coarse)) <= FACET_ERROR * abs(_moment(fine)):
            break
        coarse = fine
    return fine


def _moment(corners: Phasors) -> float:
    following = np.roll(corners, -1)
    return float(np.sum((corners.conj() * following).imag * (corners + following).real) / 6)
