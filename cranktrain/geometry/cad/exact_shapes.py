"""Small tools for OpenCascade's shapes. Like all that import it, this module runs only in the child process."""

import io
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from OCP import TopAbs
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepTools import BRepTools
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Compound, TopoDS_Shape

Shape: TypeAlias = Any


def within(shape: Shape, kind: str, outside: str = "Shape") -> Iterator[Shape]:
    """Each "Solid", "Shell", "Face" or "Vertex" of `shape` that is no part of one of the kind `outside`."""
    cast = getattr(TopoDS, kind, None) or getattr(TopoDS, f"{kind}_s")
    explorer = TopExp_Explorer(shape, *(getattr(TopAbs, f"TopAbs_{name.upper()}") for name in (kind, outside)))
    while explorer.More():
        yield cast(explorer.Current())
        explorer.Next()


def compound(shapes: Iterable[Shape]) -> Shape:
    builder, whole = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(whole)
    for shape in shapes:
        builder.Add(whole, shape)
    return whole


def box_of(shape: Shape) -> Any:
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box, False)
    return box


def size_of(shape: Shape) -> float:
    """The diagonal of a box around it."""
    return float(box_of(shape).SquareExtent() ** 0.5)


def packed(shape: Shape) -> bytes:
    BRepTools.Write_s(shape, stream := io.BytesIO())
    return stream.getvalue()


def unpacked(brep: bytes) -> Shape:
    BRepTools.Read_s(shape := TopoDS_Shape(), io.BytesIO(brep), BRep_Builder())
    return shape
