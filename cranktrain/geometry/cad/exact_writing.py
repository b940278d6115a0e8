"""From extruded outlines in metres to the bytes of a STEP file in millimetres."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_Transform,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.GC import GC_MakeArcOfCircle
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool

from cranktrain.geometry.cad.exact_measures import bulk_of
from cranktrain.geometry.cad.exact_shapes import Shape, united, within
from cranktrain.geometry.cad.mesh_limits import Unusable
from cranktrain.geometry.cad.step_parts import Extrusion, Part
from cranktrain.geometry.outline import Edge

_MM = 1e3
_SHORTEST = 1e-9
"""In metres: a shorter line is left out."""


def step(parts: Sequence[Part]) -> tuple[bytes, float, int]:
    """The file, and the first part's volume in m³ and number of solids."""
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 1 / _MM)
    shapes = [united(list(map(_prism, pieces))) for _, pieces in parts]
    for (name, _), shape in zip(parts, shapes, strict=True):
        label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(shape, False)
        TDataStd_Name.Set_s(label, TCollection_ExtendedString(name))
    writer = STEPCAFControl_Writer()
    with TemporaryDirectory() as folder:
        path = Path(folder, "part.step")
        if not writer.Transfer(document) or writer.Write(str(path)) != IFSelect_RetDone:
            raise Unusable("could not write to the temporary folder. Check that it has space.")
        return path.read_bytes(), bulk_of(shapes[0]).volume / _MM**3, len(list(within(shapes[0], "Solid")))


def _prism(piece: Extrusion) -> Shape:
    wire = BRepBuilderAPI_MakeWire()
    for edge in piece.loop:
        if edge.sweep or abs(edge.end - edge.start) > _SHORTEST:
            wire.Add(_edge(edge))
    face = BRepBuilderAPI_MakeFace(wire.Wire(), True).Face()
    prism = BRepPrimAPI_MakePrism(face, gp_Vec(0, 0, (piece.high - piece.low) * _MM)).Shape()
    move = gp_Trsf()
    move.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), piece.angle)
    move.SetTranslationPart(gp_Vec(piece.shift.real * _MM, piece.shift.imag * _MM, piece.low * _MM))
    return BRepBuilderAPI_Transform(prism, move, True).Shape()


def _edge(edge: Edge) -> Shape:
    start, middle, end, centre = (
        gp_Pnt(point.real * _MM, point.imag * _MM, 0) for point in (edge.start, edge.at(0.5), edge.end, edge.centre)
    )
    if not edge.sweep:
        return BRepBuilderAPI_MakeEdge(start, end).Edge()
    if edge.start == edge.end:
        return BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(centre, gp_Dir(0, 0, 1)), centre.Distance(start))).Edge()
    return BRepBuilderAPI_MakeEdge(GC_MakeArcOfCircle(start, middle, end).Value()).Edge()
