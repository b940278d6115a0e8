"""The table `[[gas]]`. docs/design-file.md and docs/compressors.md explain each key."""

import re
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from cranktrain.design import fields as f
from cranktrain.design import quantities
from cranktrain.design.parts import MAX_CYLINDERS
from cranktrain.design.table import KeyFault, Table
from cranktrain.design.units import ATMOSPHERE, PRESSURE

_SignedPressure = Annotated[float, f.Measure(PRESSURE)]
_STAGE = ("delivery_pressure", "suction_pressure", "dead_volume", "exponent")
_TRUE = (True, "true", "t", "yes", "y", "on", "1")
"""What pydantic reads as true."""
_MARKED = re.compile(r"(.{1,60}?(?:bar|psi|pa)) ?[(\[]?(g|gauge|a|abs|absolute)\.?[)\]]?", re.I)
_TECHNICAL = re.compile(r"([\d\s.,+-]{1,40})at(a|ü|ue)", re.I)
"""The technical atmosphere, absolute or gauge."""

CylinderNumbers = Annotated[f.Numbers, Field(min_length=1), f.at_most(MAX_CYLINDERS)]


def unmarked(value: Any, absolute: bool) -> Any:
    """A pressure like "125 psig" or "9 bar abs" as a plain one, from a vacuum if `absolute` and else as gauge."""
    text = value.strip() if isinstance(value, str) else ""
    if marked := _MARKED.fullmatch(text):
        plain = marked[1]
    elif marked := _TECHNICAL.fullmatch(text):
        plain = f"{marked[1]} kgf/cm^2"
    else:
        return value
    try:
        pressure = quantities.parse(plain, PRESSURE)
    except ValueError:
        return value
    return quantities.exact(pressure + ATMOSPHERE * (absolute - (marked[2][0] in "aA")), PRESSURE)


def _to_one(value: Any) -> Any:
    """A ratio like "10:1" as its first number."""
    return re.sub(r": ?1$", "", value.strip()) if isinstance(value, str) else value


class Gas(Table):
    """Cylinder pressure: a measured `file`, an engine's estimated cycle, or that of a compressor's stage."""

    speed: f.Speed | None = None
    file: f.File | None = None
    unit: str | None = None
    absolute: bool | None = None
    firing_tdc: f.Angle = 0.0
    angle_column: str | None = None
    pressure_column: str | None = None
    sheet: str | None = None
    compression_ratio: Annotated[f.Number, Field(ge=3, le=30), BeforeValidator(_to_one)] | None = None
    peak_pressure: f.Pressure | None = None
    cylinders: CylinderNumbers | None = None
    suction_pressure: _SignedPressure | None = None
    delivery_pressure: _SignedPressure | None = None
    dead_volume: f.Share | None = None
    exponent: Annotated[f.Number, Field(ge=1, le=1.7)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _without_marks(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            return content
        typed = content.get("absolute")
        absolute = (typed.lower() if isinstance(typed, str) else typed) in _TRUE
        keys = {"peak_pressure", "suction_pressure", "delivery_pressure"} & set(content)
        return content | {key: unmarked(content[key], absolute) for key in keys}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(getattr(self, key) is not None for key in _STAGE):
            return self._check_stage()
        for key in ("compression_ratio", "peak_pressure"):
            if self.file and getattr(self, key):
                raise KeyFault(key, "belongs to an estimated cycle. Remove it, or remove file.")
            if not self.file and not getattr(self, key):
                raise KeyFault(
                    key,
                    "is missing. Give a trace as file, or compression_ratio and peak_pressure. "
                    "For a compressor, give delivery_pressure.",
                )
        for key in ("unit", "absolute", "firing_tdc", "angle_column", "pressure_column", "sheet"):
            if not self.file and getattr(self, key):
                raise KeyFault(key, "describes a trace. Remove it, or give the trace as file.")
        return self

    def _check_stage(self) -> Self:
        given = next(key for key in _STAGE if getattr(self, key) is not None)
        for key, value in self:
            if value and key not in (*_STAGE, "speed", "cylinders", "absolute"):
                raise KeyFault(key, f"does not go with {given}, which estimates a compressor's cycle. Remove one.")
        if self.delivery_pressure is None:
            raise KeyFault("delivery_pressure", 'is missing. Add it, like delivery_pressure = "8 bar".')
        if self.dead_volume is not None and not 1e-3 <= self.dead_volume <= 1:
            raise KeyFault("dead_volume", 'must be from 0.1 % to 100 % of the swept volume. Write it like "5 %".')
        return self
