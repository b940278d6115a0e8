"""A weight as files for CAD: in millimetres, about the z axis, toward +x and centred on z = 0."""

import io
import math

from cranktrain.design.parts import Section
from cranktrain.geometry.outline import loops
from cranktrain.geometry.solids import Solid

MM = 1e3


def stl(solid: Solid) -> bytes:
    data = solid.mesh.copy().apply_scale(MM).export(file_type="stl")
    assert isinstance(data, bytes)
    return b"Cranktrain weight. Unit: mm. Axis: z.".ljust(80) + data[80:]


def three_mf(solid: Solid) -> bytes:
    data = solid.mesh.copy().apply_scale(MM).export(file_type="3mf")
    assert isinstance(data, bytes)
    return data


def dxf(section: Section) -> str:
    """Lines and true arcs on the layer OUTLINE."""
    from ezdxf import units
    from ezdxf.filemanagement import new

    drawing = new("R2010", units=units.MM)
    drawing.layers.add("OUTLINE")
    space, layer = drawing.modelspace(), {"layer": "OUTLINE"}
    for edge in (edge for loop in loops(section) for edge in loop):
        start, end = edge.start - edge.centre, edge.end - edge.centre
        if edge.sweep:
            first, last = (math.degrees(math.atan2(point.imag, point.real)) for point in (start, end))
            space.add_arc(_xy(edge.centre), abs(start) * MM, first, last, edge.sweep > 0, layer)
        else:
            space.add_line(_xy(edge.start), _xy(edge.end), layer)
    drawing.write(stream := io.StringIO())
    return stream.getvalue()


def svg(section: Section) -> str:
    """At full size when printed."""
    steps, reach = [], section.web_radius
    for loop in loops(section):
        steps.append("M {:.5f} {:.5f}".format(*_xy(loop[0].start)))
        for edge in loop:
            radius, end = abs(edge.start - edge.centre) * MM, "{:.5f} {:.5f}".format(*_xy(edge.end))
            steps.append(f"A {radius:.5f} {radius:.5f} 0 0 {int(edge.sweep > 0)} {end}" if edge.sweep else f"L {end}")
            reach = max(reach, abs(edge.end), abs(edge.at(0.5)))
        steps.append("Z")
    half = math.ceil(reach * MM) + 2
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{2 * half}mm" height="{2 * half}mm" '
        f'viewBox="{-half} {-half} {2 * half} {2 * half}">\n'
        f"<desc>Unit: mm. The axis lies at the origin. Thickness: {section.thickness * MM:.4f} mm.</desc>\n"
        f'<path d="{" ".join(steps)}" fill="none" stroke="black" stroke-width="0.25"/>\n</svg>\n'
    )


def _xy(point: complex) -> tuple[float, float]:
    return point.real * MM, point.imag * MM
