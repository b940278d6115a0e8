"""The engine with nothing free to move."""

from dataclasses import replace

from cranktrain.model_builder.engine import Engine


def driven(engine: Engine) -> Engine:
    """Each span and shaft on its own drive, in place of the gears. Every angle is then known in advance."""
    return replace(engine, gears=(), drives=tuple(replace(drive, engaged=True) for drive in engine.drives))
