"""The actors of one engine. They are built once; a frame only gives them new matrices."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from vtkmodules.vtkCommonMath import vtkMatrix4x4
from vtkmodules.vtkRenderingCore import vtkActor, vtkLightKit, vtkPolyDataMapper, vtkRenderer, vtkTextActor

from cranktrain.design.display import shown, told
from cranktrain.results.charts import charts_of
from cranktrain.signals import Array
from cranktrain.views import palette
from cranktrain.views.assembly.animation import ARROW_COLOUR, VIEW_DIRECTION, Animation
from cranktrain.views.assembly.shapes import COLOURS, UNDRAWN, arrow_mesh
from cranktrain.views.tables.grid import labelled, printable
from cranktrain.views.tables.weights import misfiring
from cranktrain.views.vtk.chart import CurveChart
from cranktrain.views.vtk.surfaces import axis_line, shaded

GROUPS = (*COLOURS, "arrows")
SPLIT = 0.66
"""The share of the width that the assembly has, where there are curves."""
_VIEW_ANGLE = 18
_MOST_CHARTS = 4


class Scene:
    def __init__(
        self,
        animation: Animation,
        window: Any,
        size: tuple[int, int],
        curves: bool = True,
        footer: float = 0,
        framed: Sequence[int] | None = None,
    ) -> None:
        """`footer` is the share of the height that is kept free for controls. `framed` has the only degrees shown."""
        self.animation, self.window, self.degree = animation, window, 0
        curves = curves and animation.charted is not None
        self.font = max(round(size[1] / 48), 10)
        self.actors: dict[str, list[Any]] = {group: [] for group in GROUPS}
        # Arrows have a layer of their own, so that no part hides them.
        self.renderer, self.overlay = vtkRenderer(), vtkRenderer()
        self.renderer.SetBackground(1, 1, 1)
        self.overlay.SetLayer(1)
        self.overlay.InteractiveOff()
        self.overlay.SetActiveCamera(self.renderer.GetActiveCamera())
        self.lights = vtkLightKit()
        self.lights.SetKeyLightWarmth(0.5)
        self.lights.SetKeyLightIntensity(0.85)
        self.lights.SetKeyToHeadRatio(2.2)
        self.lights.AddLightsToRenderer(self.renderer)
        window.SetSize(*size)
        window.SetNumberOfLayers(2)
        window.SetMultiSamples(0)
        for renderer in (self.renderer, self.overlay):
            renderer.SetViewport(0, 0, SPLIT if curves else 1, 1)
            window.AddRenderer(renderer)

        self.parts = [
            self._actor(self.renderer, part.group, shaded(part.mesh), part.colour, part.opacity)
            for part in animation.parts
        ]
        self.arrow = shaded(arrow_mesh())
        self.arrows = [self._actor(self.overlay, "arrows", self.arrow, arrow.colour, 1) for arrow in animation.arrows]
        if animation.arrows:
            anchors = axis_line([arrow.position for arrow in animation.arrows], 0.045 * animation.train.stroke)
            self._actor(self.overlay, "arrows", anchors, ARROW_COLOUR, 1)
        self.charts = self._charts() if curves else []
        self.status = self._captions(size[1], footer)
        self._aim(size[0] * (SPLIT if curves else 1) / size[1], footer, framed)

    def _actor(self, renderer: Any, group: str, surface: Any, colour: str, opacity: float) -> Any:
        mapper, actor = vtkPolyDataMapper(), vtkActor()
        mapper.SetInputData(surface)
        actor.SetMapper(mapper)
        actor.SetUserMatrix(vtkMatrix4x4())
        look = actor.GetProperty()
        look.SetColor(*palette.rgb(colour))
        look.SetOpacity(opacity)
        look.SetAmbient(0.45 if group == "arrows" else 0.15)
        look.SetDiffuse(0.6 if group == "arrows" else 0.85)
        look.SetSpecular(0.12)
        look.SetSpecularPower(25)
        renderer.AddActor(actor)
        self.actors.setdefault(group, []).append(actor)
        return actor

    def _charts(self) -> list[CurveChart]:
        """Those of the main plate."""
        assert self.animation.charted
        found = charts_of([self.animation.charted])
        main = [(chart, drawn) for chart, drawn in found.items() if chart.plate == next(iter(found)).plate][
            :_MOST_CHARTS
        ]
        charts = []
        for row, (each, drawn) in enumerate(reversed(main)):
            first = drawn[0].channels[0]
            kind = shown(first.kind)
            curves = {label: values[0] for line in drawn for label, values in line.curves()}
            charts.append(
                chart := CurveChart(labelled(each.title, kind), curves, 0.01 * first.typical / kind.factor, self.font)
            )
            chart.renderer.SetViewport(SPLIT, row / len(main), 1, (row + 1) / len(main))
            self.window.AddRenderer(chart.renderer)
        return charts

    def _captions(self, height: int, footer: float) -> Any:
        animation, line = self.animation, 1.4 * self.font / height
        # VTK would read text between dollar signs as a formula, and a bar as a column break.
        name = printable(animation.name)[:60].replace("$", "\\$").replace("|", "/")
        self.text(name, 0.015, 0.985 - 1.4 * line, scale=1.3)
        lines = animation.legend
        for row, (words, colour) in enumerate(lines):
            caption = self.text(words, 0.015, footer + 0.015 + row * line, colour)
            self.actors["arrows"] += [caption] * bool(animation.arrows)
        notes = ["gas pressure is estimated"] * animation.loads.gas_estimated
        notes += filter(None, [misfiring(animation.train)])
        notes += ["pale weights are not drawn yet"] * any(part.colour == UNDRAWN for part in animation.parts)
        for row, words in enumerate(notes, len(lines)):
            self.text(words, 0.015, footer + 0.015 + row * line, palette.GREY)
        return self.text("", 0.015, 0.985 - 2.4 * line)

    def text(self, words: str, x: float, y: float, colour: str = palette.INK, scale: float = 1) -> Any:
        actor = vtkTextActor()
        actor.SetInput(told(words))
        actor.GetTextProperty().SetFontSize(round(self.font * scale))
        actor.GetTextProperty().SetColor(*palette.rgb(colour))
        actor.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
        actor.SetPosition(x, y)
        self.overlay.AddViewProp(actor)
        return actor

    def _aim(self, aspect: float, footer: float, framed: Sequence[int] | None) -> None:
        """Fit all that the period sweeps between the captions."""
        back = VIEW_DIRECTION / np.linalg.norm(VIEW_DIRECTION)
        right = np.cross([1, 0, 0], back) / np.linalg.norm(back[1:])
        axes = np.array([right, np.cross(back, right), back])
        seen = self.animation.reach(framed) @ axes.T
        middle = (seen.min(axis=0) + seen.max(axis=0)) / 2
        seen -= middle
        slope = math.tan(math.radians(_VIEW_ANGLE / 2))
        distance = (abs(seen[:, :2]) / (slope * np.array([0.95 * aspect, 0.8 - footer])) + seen[:, 2:]).max()
        camera = self.renderer.GetActiveCamera()
        camera.SetViewAngle(_VIEW_ANGLE)
        camera.SetFocalPoint(*(middle @ axes))
        camera.SetPosition(*(middle @ axes + distance * back))
        camera.SetViewUp(1, 0, 0)
        camera.SetWindowCenter(0, -footer)
        camera.SetClippingRange(distance / 20, distance * 20)
        half = distance * slope
        self._triad((middle + half * np.array([aspect - 0.3, footer - 0.8, 0])) @ axes, 0.2 * half)

    def _triad(self, corner: Array, length: float) -> None:
        """The axes, in a corner of the first view. They turn with the assembly."""
        for index, name in enumerate(("x", "y", "z")):
            matrix = np.eye(4)
            matrix[:3, :3], matrix[:3, 3] = length * np.roll(np.eye(3), index, axis=0), corner
            arrow = self._actor(self.overlay, "axes", self.arrow, palette.GREY, 1)
            arrow.GetUserMatrix().DeepCopy(matrix.ravel().tolist())
            label = self.text(name, 0, 0)
            label.GetTextProperty().SetJustificationToCentered()
            label.GetTextProperty().SetVerticalJustificationToCentered()
            label.GetPositionCoordinate().SetCoordinateSystemToWorld()
            label.GetPositionCoordinate().SetValue(*(corner + 1.25 * matrix[:3, 0]))

    def show(self, degree: int) -> None:
        animation = self.animation
        self.degree = degree % animation.degrees
        matrices = [animation.motion.transform(part.body, degree) for part in animation.parts]
        matrices += [animation.arrow_transform(arrow, degree) for arrow in animation.arrows]
        for actor, matrix in zip(self.parts + self.arrows, matrices, strict=True):
            actor.GetUserMatrix().DeepCopy(matrix.ravel().tolist())
        for chart in self.charts:
            chart.show(self.degree)
        self.status.SetInput(told(animation.status(self.degree)))

    def toggle(self, group: str) -> None:
        for actor in self.actors[group]:
            actor.SetVisibility(not actor.GetVisibility())
