"""The exact properties of an OpenCascade solid, in its own unit."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepGProp import BRepGProp, BRepGProp_Domain, BRepGProp_Face, BRepGProp_Vinert, BRepGProp_VinertGK
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.GeomAbs import GeomAbs_Cylinder, GeomAbs_SurfaceOfRevolution
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_REVERSED

from cranktrain.design.drawing import Bulk
from cranktrain.geometry.cad.body import CylindricalFace
from cranktrain.geometry.cad.exact_shapes import Shape, box_of, size_of, unpacked, within
from cranktrain.signals import Array

PRECISION = 1e-9
"""Of the integral over each face."""
_AGREED = 1e-7
"""Of the whole solid's figures: by how much two rules may differ on one face."""
_MOST_DISPUTES = 24
_KRONROD = 1e-6
"""Its estimate of the error is far on the safe side."""
_LOST = 1e-5
"""Of a solid's volume: by how much its pieces may fail to add up to it."""


def bulk_of(shape: Shape) -> Bulk:
    box, found = box_of(shape), GProp_GProps()
    if not box.IsVoid():
        # From a point of symmetry some integrands are constant or cancel, which misleads the error estimates.
        low, high = np.array(box.CornerMin().Coord()), np.array(box.CornerMax().Coord())
        apex = gp_Pnt(*(low + (high - low) * [0.37, 0.29, 0.61]))
        faces = list(within(shape, "Face"))
        rough = [_cone(BRepGProp_Vinert, face, apex) for face in faces]
        allowed = _AGREED * sum((abs(_figures(each, apex)) for each in rough), np.full(4, 1e-30))
        # The fixed rule fails on splines of many spans, and the adaptive one on surfaces of revolution.
        # Gauss-Kronrod fails on neither, but is a hundred times slower. So it settles only the worst disputes.
        fine = [_cone(BRepGProp_Vinert, face, apex, PRECISION) for face in faces]
        gaps = [(abs(_figures(a, apex) - _figures(b, apex)) / allowed).max() for a, b in zip(rough, fine, strict=True)]
        found = GProp_GProps(apex)
        for rank, index in enumerate(np.argsort(gaps)[::-1]):
            if gaps[index] > 1 and rank < _MOST_DISPUTES:
                found.Add(_cone(BRepGProp_VinertGK, faces[index], apex, _KRONROD, True, True))
            else:
                revolved = BRepAdaptor_Surface(faces[index]).GetType() == GeomAbs_SurfaceOfRevolution
                found.Add((rough if revolved else fine)[index])
    matrix = found.MatrixOfInertia()
    inertia = np.array([[matrix.Value(row, column) for column in (1, 2, 3)] for row in (1, 2, 3)])
    return Bulk(found.Mass(), np.array(found.CentreOfMass().Coord()), inertia)


def _cone(rule: Any, face: Shape, apex: Any, *settings: object) -> Any:
    """The properties of the cone from `apex` to `face`."""
    bounds = [BRepGProp_Domain(face)] if face.NbChildren() else []
    return rule(BRepGProp_Face(face, rule is BRepGProp_VinertGK), *bounds, apex, *settings)


def _figures(cone: Any, apex: Any) -> Array:
    """Its volume, and its moments of inertia about three axes through `apex`."""
    return np.array([cone.Mass(), *(cone.MomentOfInertia(gp_Ax1(apex, gp_Dir(*axis))) for axis in np.eye(3))])


def cylinders_of(solid: Shape) -> Iterator[CylindricalFace]:
    for face in within(solid, "Face"):
        surface = BRepAdaptor_Surface(face)
        if surface.GetType() == GeomAbs_Cylinder:
            cylinder, area = surface.Cylinder(), GProp_GProps()
            BRepGProp.SurfaceProperties_s(face, area, 1e-6, False)
            origin, along = np.array(cylinder.Location().Coord()), np.array(cylinder.Axis().Direction().Coord())
            start, end = (origin + along * v for v in (surface.FirstVParameter(), surface.LastVParameter()))
            is_bore = (face.Orientation() == TopAbs_REVERSED) == cylinder.Direct()
            yield CylindricalFace(start, end, cylinder.Radius(), abs(area.Mass()), is_bore)


def cut(brep: bytes, origin: Array, along: Array, stations: Sequence[float]) -> list[Bulk] | None:
    """The pieces between planes across the unit vector `along`, or None if they do not add up to the solid."""
    solid = unpacked(brep)
    whole, reach = bulk_of(solid), 2 * size_of(solid)
    if not stations:
        return [whole]
    middle = float((whole.centre - origin) @ along)
    frame = gp_Ax2(gp_Pnt(), gp_Dir(*along))
    corner = whole.centre - reach * (np.array(frame.XDirection().Coord()) + frame.YDirection().Coord())
    pieces = []
    for low, high in pairwise([min(middle, stations[0]) - reach, *stations, max(middle, stations[-1]) + reach]):
        frame.SetLocation(gp_Pnt(*(corner + (low - middle) * along)))
        common = BRepAlgoAPI_Common(solid, BRepPrimAPI_MakeBox(frame, 2 * reach, 2 * reach, high - low).Shape())
        if not common.IsDone():
            return None
        pieces.append(bulk_of(common.Shape()))
    return pieces if abs(sum(piece.volume for piece in pieces) / whole.volume - 1) < _LOST else None
