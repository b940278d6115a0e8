"""Solids from loose faces, as IGES has them."""

from collections.abc import Sequence

from OCP.BRep import BRep_Builder, BRep_Tool
from OCP.BRepBuilderAPI import BRepBuilderAPI_Sewing
from OCP.BRepClass3d import BRepClass3d_SolidClassifier
from OCP.ShapeFix import ShapeFix_Solid
from OCP.TopAbs import TopAbs_IN
from OCP.TopoDS import TopoDS_Solid

from cranktrain.geometry.cad.exact_limits import check_solids
from cranktrain.geometry.cad.exact_measures import bulk_of
from cranktrain.geometry.cad.exact_shapes import Shape, box_of, compound, size_of, within

_GAPS = (1e-6, 1e-5, 1e-4, 5e-4)
"""Of the size of all faces together: the gaps that are sewn, the narrowest first."""


def is_closed(shape: Shape) -> bool:
    shells = list(within(shape, "Shell"))
    return bool(shells) and all(BRep_Tool.IsClosed_s(shell) for shell in shells)


def sewn(faces: Sequence[Shape]) -> tuple[list[Shape], list[Shape]]:
    """The solids that the faces close, and the faces that are left."""
    solids, left = [], list(faces)
    size = size_of(compound(faces)) if faces else 0.0
    for gap in _GAPS:
        if not left:
            break
        sewing = BRepBuilderAPI_Sewing(gap * size)
        for face in left:
            sewing.Add(face)
        sewing.Perform()
        result = sewing.SewedShape()
        left = list(within(result, "Face", outside="Shell"))
        for shell in within(result, "Shell"):
            if is_closed(shell):
                solids.append(ShapeFix_Solid().SolidFromShell(shell))
            else:
                left += within(shell, "Face")
    check_solids(len(solids))
    return _hollowed(solids), left


def _hollowed(solids: list[Shape]) -> list[Shape]:
    """A shell that lies wholly in another's metal bounds a cavity."""
    if len(solids) < 2:
        return solids
    bodies: list[Shape] = []
    for solid in sorted(solids, key=lambda solid: -bulk_of(solid).volume):
        owner = next((index for index, body in enumerate(bodies) if _holds(body, solid)), None)
        if owner is None:
            bodies.append(solid)
            continue
        builder, hollow = BRep_Builder(), TopoDS_Solid()
        builder.MakeSolid(hollow)
        for shell in (*within(bodies[owner], "Shell"), *within(solid.Reversed(), "Shell")):
            builder.Add(hollow, shell)
        bodies[owner] = hollow
    return bodies


def _holds(body: Shape, other: Shape) -> bool:
    box, inner = box_of(body), box_of(other)
    if box.IsOut(inner.CornerMin()) or box.IsOut(inner.CornerMax()):
        return False
    points = (BRep_Tool.Pnt_s(vertex) for vertex in within(other, "Vertex"))
    return all(BRepClass3d_SolidClassifier(body, point, 1e-4).State() == TopAbs_IN for point in points)
