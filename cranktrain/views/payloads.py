"""Results in the form that the workbench's page draws."""

from dataclasses import asdict
from typing import Any

import numpy as np

from cranktrain.analytic.sizing.search import Sized
from cranktrain.design.parts import Section
from cranktrain.design.requests import Limits
from cranktrain.geometry.outline import loops, polygon
from cranktrain.results.side import orders_of
from cranktrain.results.verdict import Verdict
from cranktrain.signals import as_pairs
from cranktrain.validation.analyses import Analysis
from cranktrain.validation.sized import Optimisation
from cranktrain.validation.validate import Validation
from cranktrain.views.assembly.animation import VIEW_DIRECTION, animate
from cranktrain.views.assembly.parts import arrow_mesh
from cranktrain.views.figures.plates import plates_of
from cranktrain.views.report.page import figure_url
from cranktrain.views.tables import weights as weight_tables
from cranktrain.views.tables.findings import tables_of
from cranktrain.views.tables.grid import Grid, labelled

Payload = dict[str, Any]
_DEGREES_PER_FRAME = 3


def _grid(grid: Grid | None) -> Payload | None:
    return asdict(grid) if grid else None


def analysis(now: Analysis) -> Payload:
    train, loads = now.train, now.analytic
    whole = [index for index, order in enumerate(orders_of(loads)) if order % 1 == 0]
    resultants = [
        {
            "title": labelled(channel.listed_as, channel.kind).replace("*", "·"),
            "letter": channel.components[0][0],
            "least": channel.typical,
            "path": channel.values[:360:2].tolist(),
            "orders": channel.amplitudes(whole[-1] + 1).sum(axis=1)[whole].tolist(),
        }
        for channel in loads.main_channels
        if channel.components
    ]
    limited = (reading for reading in loads.readings if reading.name in Limits.model_fields)
    return {
        "headline": weight_tables.headline(now.plan).splitlines(),
        "notes": now.notes + now.plan.warnings,
        "factor": now.plan.factor,
        "throws": len(train.throws),
        "peaks": {labelled(each.name, each.kind).replace("*", "·"): each.value / each.kind.factor for each in limited},
        "resultants": resultants,
        "cylinders": _grid(weight_tables.cylinder_table(train)),
        "weights": _grid(weight_tables.weight_table(train, train.crank_radius)),
        "shafts": _grid(weight_tables.shaft_table(train)),
        "bobweights": _grid(weight_tables.bobweight_table(now.plan)),
    }


def _outline(section: Section) -> list[list[list[float]]]:
    return [(as_pairs(polygon(loop, 24)) * 1e3).round(2).tolist() for loop in loops(section)]


def fronts(result: Optimisation) -> list[Payload]:
    def point(sized: Sized) -> Payload:
        lengths = {name: getattr(sized.section, name) * 1e3 for name in ("radius", "height", "thickness", "web_radius")}
        angles = {name: float(np.degrees(getattr(sized.section, name))) for name in ("arc", "flare")}
        return {
            "mass": sized.mass * 1e3,
            "outer_radius": sized.outer_radius * 1e3,
            "outline": _outline(sized.section),
            **lengths,
            **angles,
        }

    return [
        {
            "keys": weight.keys,
            "unbalance": weight.unbalance * 1e6,
            "limit": weight.max_outer_radius * 1e3,
            "obstacle": weight.obstacle,
            "lightest": weight.front.index(weight.lightest) if weight.lightest in weight.front else None,
            "points": list(map(point, weight.front)),
        }
        for weight in result.weights
    ]


def judgement(result: Validation) -> Payload:
    def shown(verdict: Verdict) -> Payload:
        return {"topic": verdict.topic, "state": verdict.state, "text": verdict.text}

    return {"overall": shown(result.verdict), "verdicts": list(map(shown, result.verdicts)), "notes": result.notes}


def outcome(result: Validation) -> Payload:
    """The tables of every finding, the main plate at constant speed, and every plate of the others."""
    findings = result.findings.values()
    plates = [plate for finding in findings for plate in plates_of(finding)[: 1 if finding is result.main else None]]
    return {
        **judgement(result),
        "tables": [_grid(table) for finding in findings for table in tables_of(finding)],
        "plates": [{"caption": plate.caption, "source": figure_url(result, plate.name)} for plate in plates],
    }


def scene(result: Validation) -> Payload:
    """Meshes, and for each its matrix in every frame, column by column as vtk.js has them."""
    animation = animate(result)
    frames = range(0, animation.degrees, _DEGREES_PER_FRAME)

    def actor(mesh: Any, colour: str, opacity: float, matrices: list[Any], on_top: bool) -> Payload:
        return {
            "points": mesh.vertices.round(6).ravel().tolist(),
            "polys": np.insert(mesh.faces, 0, 3, axis=1).ravel().tolist(),
            "colour": colour,
            "opacity": opacity,
            "matrices": [matrix.T.round(9).ravel().tolist() for matrix in matrices],
            "on_top": on_top,
        }

    actors = [
        actor(p.mesh, p.colour, p.opacity, [animation.motion.transform(p.body, d) for d in frames], False)
        for p in animation.parts
    ]
    actors += [
        actor(arrow_mesh(), a.colour, 1, [animation.arrow_transform(a, d) for d in frames], True)
        for a in animation.arrows
    ]
    reach = animation.reach()
    centre = (reach.min(axis=0) + reach.max(axis=0)) / 2
    eye = centre + VIEW_DIRECTION * 3.5 * np.linalg.norm(reach - centre, axis=1).max()
    camera = {"position": eye.tolist(), "focalPoint": centre.tolist(), "viewUp": [1, 0, 0]}
    return {"actors": actors, "degrees": list(frames), "camera": camera, "scale": animation.scale_text}
