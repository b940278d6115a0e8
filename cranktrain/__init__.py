"""Engine balancing, designed in closed form and checked by multibody simulation.

The names in `__all__` are the public API; everything else is internal. Each loads when first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cranktrain.api import *  # noqa: F403

__version__ = "0.3.2"
__all__ = [  # noqa: F405
    "Comparison",
    "Corrected",
    "Cranks",
    "CranktrainError",
    "Dampers",
    "Design",
    "Inspection",
    "Loads",
    "Optimisation",
    "Rotor",
    "Scatter",
    "Sweep",
    "Validation",
    "Vibration",
    "Weight",
    "analyse",
    "balance",
    "chrono_model",
    "compare",
    "correct",
    "cranks",
    "damper",
    "export",
    "figure",
    "inspect",
    "load",
    "optimise",
    "report",
    "save",
    "sheet",
    "simulate",
    "sweep",
    "tolerance",
    "validate",
    "vibration",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'cranktrain' has no attribute {name!r}")
    return getattr(import_module("cranktrain.api"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
