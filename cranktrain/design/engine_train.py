"""From the tables that describe an engine to its `Train`."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from cranktrain.design import layouts
from cranktrain.design.drawn_throws import throws_on
from cranktrain.design.from_cad import drawn_crank, mismatch, piston_values, same_length
from cranktrain.design.parts import Engine, Layout, Throw
from cranktrain.design.plain_crank import with_plain_crank
from cranktrain.design.quantities import brief
from cranktrain.design.radials import with_link_length
from cranktrain.design.sliders import sliders
from cranktrain.design.train import Slider, Train
from cranktrain.design.units import LENGTH
from cranktrain.design.whole_crank import with_own_inertias
from cranktrain.errors import DesignError

if TYPE_CHECKING:
    from cranktrain.design.design import Design


def engine_train(design: "Design") -> Train:
    if design.engine is None and design.crank is None:
        raise DesignError(
            "engine", "is missing. Add [engine] with bore and stroke; `cranktrain new` writes an example."
        )
    engine = design.engine or Engine()
    if design.speed is None:
        raise DesignError("speed", 'is missing. Add it above the first table, like speed = "4000 rpm".')
    crank = drawn_crank(design.crank, engine) if design.crank else None
    if design.crank and crank:
        stroke, bearings = crank.drawing.stroke, [round(each.position, 9) for each in crank.drawing.journals]
        throws = throws_on(design.crank, crank.drawing, _layout(design), design.throws, engine.strokes)
    else:
        own = [throw.stroke or 0.0 for throw in design.throws]
        stroke = max(own) if own and all(own) else _needed(engine.stroke, "stroke", "86.4 mm")
        bearings = sorted(engine.main_bearings or ())
        throws = typed_throws(design, engine.strokes)
    if not throws:
        raise DesignError("layout", "is missing. Add [layout] with kind, cylinders and pitch, or list the [[throws]].")
    parts = design.piston, design.rod, engine.oil_mass, design.weighed, design.has_true_tdc
    cylinders = () if is_crank_alone(design) else sliders(stroke, engine.strokes, throws, *parts)
    bore = _bore(engine.bore, cylinders) if cylinders else stroke
    cylinders = tuple(replace(c, bore=_own_bore(design, bore, c)) for c in cylinders)

    planes = sorted({throw.position for throw in throws})
    typed_pitch = design.layout.pitch if design.layout and not crank else None
    pitch = typed_pitch or min(_gaps(planes) or _gaps(bearings) or [max([bore, *(c.bore for c in cylinders)])])
    train = Train(
        design=design,
        speed=design.speed,
        bore=bore,
        stroke=stroke,
        strokes=engine.strokes,
        pitch=pitch,
        throws=throws,
        cylinders=cylinders,
        main_bearings=tuple(bearings or _usual_bearings(planes, pitch)),
        counterweights=design.counterweights,
        shafts=design.shafts,
        gas=design.gas if cylinders else (),
        crank=crank,
    )
    sizes = None if design.crank else design.crank_sizes
    return with_own_inertias(with_plain_crank(train, sizes)) if sizes else train


def _gaps(planes: Sequence[float]) -> list[float]:
    return [far - near for near, far in pairwise(planes)]


def _usual_bearings(planes: Sequence[float], pitch: float) -> list[float]:
    """One midway between each two throws, and one as far beyond each end."""
    gaps, between = _gaps(planes) or [pitch], [(near + far) / 2 for near, far in pairwise(planes)]
    return [round(z, 14) for z in (planes[0] - gaps[0] / 2, *between, planes[-1] + gaps[-1] / 2)]


def typed_throws(design: "Design", strokes: int) -> tuple[Throw, ...]:
    layout = _layout(design)
    return layouts.expand(layout, strokes) if layout else design.throws


def _layout(design: "Design") -> Layout | None:
    return design.layout and with_link_length(design.layout, design.rod)


def is_crank_alone(design: "Design") -> bool:
    """Whether a drawn crank has no rod or piston at all. Bobweights need them, to say how heavy they are."""
    own = (part for throw in design.throws for c in throw.cylinders for part in (c.piston, c.rod))
    return (
        design.crank is not None
        and design.crank.carries != "bobweights"
        and not any((design.piston, design.rod, design.weighed, *own))
    )


def _needed(value: float | None, key: str, example: str) -> float:
    if value is None:
        raise DesignError(f"engine.{key}", f'is missing. Add it, like {key} = "{example}".')
    return value


def _bore(typed: float | None, cylinders: Sequence[Slider]) -> float:
    """That of the cylinders without one of their own; the largest, if there are none."""
    if all(c.bore for c in cylinders):
        return max(c.bore for c in cylinders)
    drawn = max((c.piston_drawing.diameter for c in cylinders if c.piston_drawing and not c.bore), default=None)
    return _needed(typed or drawn, "bore", "79.5 mm")


def _own_bore(design: "Design", shared: float, c: Slider) -> float:
    """A typed one is held against the cylinder's drawn piston. Where none is typed, that piston gives it."""
    typed, drawing = c.bore or (design.engine.bore if design.engine else None), c.piston_drawing
    if drawing is None:
        return typed or shared
    if not typed:
        return shared if same_length(shared, drawing.diameter) else drawing.diameter
    if _fits(drawing.diameter, typed):
        return typed
    bore, across = brief(typed, LENGTH), brief(drawing.diameter, LENGTH)
    if not c.bore and design.piston and drawing is piston_values(design.piston, "piston")[1]:
        raise mismatch("engine.bore", bore, f"a piston of {across}", design.piston)
    mend = "Change the bore, or give it its own piston file." if c.bore else "Give that cylinder its own bore."
    raise DesignError(
        "throws", f"give cylinder {c.number} a bore of {bore}, but its drawn piston is {across} across. {mend}"
    )


def _fits(piston: float, bore: float) -> bool:
    return 0.95 * bore <= piston <= 1.002 * bore
