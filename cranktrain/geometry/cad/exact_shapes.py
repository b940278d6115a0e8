"""Small tools for OpenCascade's shapes. Like all that import it, this module runs only in the child process."""

import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from OCP import TopAbs
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Fuse
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepTools import BRepTools
from OCP.ShapeUpgrade import ShapeUpgrade_UnifySameDomain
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


def united(shapes: Sequence[Shape]) -> Shape:
    """With the metal that they share counted once, and no seams where they meet."""
    if len(shapes) == 1:
        return shapes[0]
    tidy = ShapeUpgrade_UnifySameDomain(_fused(shapes), True, True, False)
    tidy.Build()
    solids = list(within(tidy.Shape(), "Solid"))
    return solids[0] if len(solids) == 1 else compound(solids)


def _fused(shapes: Sequence[Shape]) -> Shape:
    fuse = BRepAlgoAPI_Fuse()
    # The class of this list has another name in each major version.
    first, others = type(fuse.Arguments())(), type(fuse.Arguments())()
    first.Append(shapes[0])
    for shape in shapes[1:]:
        others.Append(shape)
    fuse.SetArguments(first)
    fuse.SetTools(others)
    fuse.SetFuzzyValue(1e-5)
    fuse.Build()
    return fuse.Shape()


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
