"""The curves beside the assembly, with a cursor at the current angle."""

from typing import Any

import numpy as np
from vtkmodules.vtkChartsCore import vtkAxis, vtkChart, vtkChartXY
from vtkmodules.vtkCommonDataModel import vtkTable
from vtkmodules.vtkRenderingContext2D import vtkContextActor
from vtkmodules.vtkRenderingCore import vtkRenderer

from cranktrain.signals import Array
from cranktrain.views import palette
from cranktrain.views.tables.grid import round_above
from cranktrain.views.vtk.surfaces import named_array


class CurveChart:
    def __init__(self, title: str, curves: dict[str, Array], least_range: float, font: int) -> None:
        degrees = len(next(iter(curves.values())))
        reach = 1.15 * max(least_range, *(float(abs(curve).max()) for curve in curves.values()))
        self.chart = vtkChartXY()
        self.chart.SetInteractive(False)
        self.chart.SetHiddenAxisBorder(round(1.5 * font))
        self.chart.SetShowLegend(True)
        legend = self.chart.GetLegend()
        legend.SetLabelSize(font)
        legend.SetPadding(2)
        for (name, curve), colour in zip(curves.items(), palette.SERIES, strict=False):
            self._line(name, np.arange(degrees + 1.0), np.append(curve, curve[0]), colour, font / 7)
        self.cursor = self._line("cursor", np.zeros(2), np.array([-reach, reach]), palette.INK, font / 10)
        self.chart.GetPlot(len(curves)).SetLegendVisibility(False)
        # The headroom above the curves is the legend's.
        left = self._axis(vtkAxis.LEFT, title, (-reach, 1.7 * reach), font)
        tick = round_above(reach / 2.5)
        left.SetCustomTickPositions(named_array("ticks", tick * np.arange(-(reach // tick), 1.7 * reach // tick + 1)))
        bottom = self._axis(vtkAxis.BOTTOM, "crank angle [deg]", (0, degrees), font)
        bottom.SetCustomTickPositions(named_array("ticks", np.linspace(0, degrees, 5)))

        actor = vtkContextActor()
        actor.GetScene().AddItem(self.chart)
        self.renderer = vtkRenderer()
        self.renderer.SetBackground(1, 1, 1)
        self.renderer.InteractiveOff()
        self.renderer.AddActor(actor)

    def _line(self, name: str, x: Array, y: Array, colour: str, width: float) -> Any:
        table = vtkTable()
        table.AddColumn(named_array("angle", x))
        table.AddColumn(named_array(name, y))
        line = self.chart.AddPlot(vtkChart.LINE)
        line.SetInputData(table, 0, 1)
        line.SetColorF(*palette.rgb(colour))
        line.SetWidth(width)
        return table

    def _axis(self, side: int, title: str, ends: tuple[float, float], font: int) -> Any:
        axis = self.chart.GetAxis(side)
        axis.SetTitle(title)
        axis.SetBehavior(vtkAxis.FIXED)
        axis.SetRange(*ends)
        for text in (axis.GetTitleProperties(), axis.GetLabelProperties()):
            text.SetFontSize(font)
            text.BoldOff()
        return axis

    def show(self, degree: int) -> None:
        self.cursor.GetColumn(0).Fill(degree)
        self.cursor.Modified()
