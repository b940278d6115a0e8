"""The exact properties of an OpenCascade solid, in its own unit."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox
from OCP.GeomAbs import GeomAbs_Cylinder
from OCP.gp import gp_Ax2, gp_Dir, gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.TopAbs import TopAbs_REVERSED

from cranktrain.design.drawing import Bulk
from cranktrain.geometry.cad.body import CylindricalFace
from cranktrain.geometry.cad.exact_shapes import Shape, size_of, unpacked, within
from cranktrain.signals import Array

PRECISION = 1e-9
"""Of the integral over each face."""
_LOST = 1e-5
"""Of a solid's volume: by how much its pieces may fail to add up to it."""


def bulk_of(shape: Shape) -> Bulk:
    found = GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, found, PRECISION, False, False)
    matrix = found.MatrixOfInertia()
    inertia = np.array([[matrix.Value(row, column) for column in (1, 2, 3)] for row in (1, 2, 3)])
    return Bulk(found.Mass(), np.array(found.CentreOfMass().Coord()), inertia)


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
