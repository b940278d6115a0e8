"""The interactive window: orbit, pause, step, scrub, and switch parts on and off."""

from typing import Any

from vtkmodules.vtkInteractionStyle import vtkInteractorStyleTrackballCamera
from vtkmodules.vtkInteractionWidgets import vtkSliderRepresentation2D, vtkSliderWidget
from vtkmodules.vtkRenderingCore import vtkRenderWindowInteractor

from cranktrain.views import palette
from cranktrain.views.assembly.animation import Animation
from cranktrain.views.vtk.display import quiet
from cranktrain.views.vtk.scene import GROUPS, SPLIT, Scene

TITLE = "Cranktrain"
_FOOTER = 0.11
_FRAME_MS, _DEGREES_PER_FRAME = 33, 3
_STEPS = {"Right": 1, "Left": -1, "Up": 10, "Down": -10}


class Player:
    def __init__(self, animation: Animation, window: Any, size: tuple[int, int], degree: int) -> None:
        self.scene = Scene(animation, window, size, footer=_FOOTER)
        self.playing = True
        self.scene.text(
            "drag: orbit    space: pause    arrow keys: step    slider: scrub    q: quit", 0.015, 0.04, palette.GREY
        )
        self.scene.text(
            "    ".join(f"{key}: {group}" for key, group in enumerate(GROUPS, 1)), 0.015, 0.01, palette.GREY
        )
        self.interactor = vtkRenderWindowInteractor()
        self.interactor.SetRenderWindow(window)
        style = vtkInteractorStyleTrackballCamera()
        style.SetDefaultRenderer(self.scene.renderer)
        style.AutoAdjustCameraClippingRangeOff()
        style.AddObserver("CharEvent", lambda *_: None)  # In place of VTK's own keys, of which 3 is stereo.
        self.interactor.SetInteractorStyle(style)
        self.interactor.AddObserver("KeyPressEvent", self._key)
        self.interactor.AddObserver("TimerEvent", self._tick)
        self.slider = self._slider()
        with quiet():
            self.interactor.Initialize()
            self.slider.EnabledOn()
            self._show(degree)

    def run(self) -> None:
        self.interactor.CreateRepeatingTimer(_FRAME_MS)
        self.interactor.Start()
        self.scene.window.Finalize()

    def _slider(self) -> Any:
        look = vtkSliderRepresentation2D()
        look.SetMaximumValue(self.scene.animation.degrees - 1)
        for end, x in ((look.GetPoint1Coordinate(), 0.01), (look.GetPoint2Coordinate(), SPLIT - 0.02)):
            end.SetCoordinateSystemToNormalizedDisplay()
            end.SetValue(x, _FOOTER - 0.02)
        look.ShowSliderLabelOff()
        look.SetEndCapLength(0)
        look.SetSliderLength(0.012)
        look.SetSliderWidth(0.025)
        look.SetTubeWidth(0.012)
        look.GetTubeProperty().SetColor(0.85, 0.86, 0.88)
        look.GetSliderProperty().SetColor(*palette.rgb(palette.BLUE))
        slider = vtkSliderWidget()
        slider.SetInteractor(self.interactor)
        slider.SetCurrentRenderer(self.scene.renderer)
        slider.SetRepresentation(look)
        slider.SetAnimationModeToJump()
        slider.AddObserver("InteractionEvent", self._scrub)
        return slider

    def _show(self, degree: int) -> None:
        self.scene.show(degree)
        self.slider.GetRepresentation().SetValue(self.scene.degree)
        self.scene.window.SetWindowName(TITLE if self.playing else f"{TITLE}, paused at {self.scene.degree} deg")
        self.scene.window.Render()

    def _tick(self, *_: object) -> None:
        if self.playing:
            self._show(self.scene.degree + _DEGREES_PER_FRAME)

    def _scrub(self, *_: object) -> None:
        self.playing = False
        self._show(round(self.slider.GetRepresentation().GetValue()))

    def _key(self, *_: object) -> None:
        key = self.interactor.GetKeySym() or ""
        groups = {str(number): group for number, group in enumerate(GROUPS, 1)}
        if key in ("q", "Escape"):
            self.interactor.TerminateApp()
            return
        if key in groups:
            self.scene.toggle(groups[key])
        elif key == "space" or key in _STEPS:
            self.playing = key == "space" and not self.playing
        self._show(self.scene.degree + _STEPS.get(key, 0))
