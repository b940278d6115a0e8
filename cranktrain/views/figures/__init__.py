"""Every matplotlib figure, by the result that it shows and its kind."""

from collections.abc import Callable
from dataclasses import replace

from matplotlib.figure import Figure

from cranktrain.analytic.engine import analyse_train
from cranktrain.design.table import suggestion
from cranktrain.errors import CranktrainError
from cranktrain.loads import Loads
from cranktrain.validation.comparison import Comparison
from cranktrain.validation.scatter import Scatter
from cranktrain.validation.sized import Optimisation
from cranktrain.validation.sweeps import Sweep
from cranktrain.validation.validate import Validation
from cranktrain.views.figures import curves, drawings, polars, studies
from cranktrain.views.figures.style import short, styled
from cranktrain.views.tables import rpm

_Makers = dict[str, Callable[[], Figure]]


def figure_of(result: object, kind: str | None) -> Figure:
    """The first kind is the main one."""
    makers = _makers(result)
    if kind is not None and kind not in makers:
        raise CranktrainError(f'This result has no figure "{kind}". {suggestion(kind, makers)}')
    with styled():
        return makers[kind or next(iter(makers))]()


def _makers(result: object) -> _Makers:
    match result:
        case Loads():
            return _of_loads(f"{rpm(result.speed):g} rpm", [result], lambda: None)
        case Validation():
            train = result._plan.train
            title = f"{short(result.design.name)} at {rpm(train.speed):g} rpm"
            sides = [result.analytic, *result.simulations]
            return _of_loads(title, sides, lambda: analyse_train(replace(train, counterweights=(), shafts=()))) | {
                "crank": lambda: drawings.crank_star(title, train),
                "sections": lambda: drawings.sections(title, train),
            }
        case Optimisation():
            return {"front": lambda: drawings.front(short(result.design.name), result)}
        case Comparison():
            return {"peaks": lambda: studies.comparison(result)}
        case Sweep():
            return {"peaks": lambda: studies.sweep(result)}
        case Scatter():
            return {"histograms": lambda: studies.scatter(result)}
    raise CranktrainError(f"A {type(result).__name__} has no figure. Pass the result of analyse, validate or a study.")


def _of_loads(title: str, sides: list[Loads], before: Callable[[], Loads | None]) -> _Makers:
    return {
        "curves": lambda: curves.curves(title, sides),
        "orders": lambda: curves.orders(title, sides),
        "polar": lambda: polars.bearings(title, sides[0], before()),
        "pins": lambda: polars.pins(title, sides[0]),
        "bearings": lambda: curves.cylinder_curves(title, sides),
        "torque": lambda: curves.torque(title, sides),
    }
