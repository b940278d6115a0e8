"""The whole design, as the file has it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import Annotated, Any, Self

from pydantic import ModelWrapValidatorHandler, PrivateAttr, model_validator

from cranktrain.design import fields as f
from cranktrain.design import shop
from cranktrain.design.card import WEIGHED_KEYS
from cranktrain.design.chain import chain_of
from cranktrain.design.crank_sizes import CrankSizes
from cranktrain.design.display import METRIC, Units, by_default
from cranktrain.design.drawn_wheels import limits_in_doubt, throw_inertias, wheel_notes
from cranktrain.design.engine_train import engine_train, is_crank_alone, typed_throws
from cranktrain.design.from_cad import link_values, own_rod_values, piston_values, rod_values
from cranktrain.design.gas.entries import check_gas, check_numbers
from cranktrain.design.gas.table import CylinderNumbers, Gas
from cranktrain.design.lone_rotor import rotor_train
from cranktrain.design.mounting import Block, Mount, Point, check_mounting
from cranktrain.design.parts import (
    MAX_CYLINDERS,
    MAX_SHAFTS,
    MAX_WEIGHTS,
    Crank,
    Engine,
    Layout,
    Piston,
    Rod,
    Shaft,
    Throw,
    Weight,
)
from cranktrain.design.radials import keys_in_layout
from cranktrain.design.requests import Balance, Limits, Sizing, Tolerances
from cranktrain.design.running import Flywheel, SpeedRange, check_running
from cranktrain.design.table import KeyFault, Table
from cranktrain.design.torsion import Torsion, check_torsion
from cranktrain.design.train import Train
from cranktrain.design.typed_units import typed_units
from cranktrain.errors import DesignError
from cranktrain.notebook import Displayed

FORMAT = 1
UNBUILT = dict.fromkeys(shop.TABLES)
"""The changes that remove what a balancing shop knows of the crank."""


@dataclass(frozen=True)
class _Aside:
    """Travels with a design, but is no part of what it equals or of its file."""

    notes: tuple[str, ...] = field(default=(), compare=False)
    units: Units = field(default=METRIC, compare=False)


class Design(Table, Displayed):
    """An engine and what is asked of it. Attributes are the file's keys, in SI: m, kg, rad, rad/s."""

    format: f.Whole = FORMAT
    name: str = ""
    speed: f.Speed | None = None
    speed_range: SpeedRange | None = None
    misfire: CylinderNumbers | None = None
    engine: Engine | None = None
    crank: Crank | None = None
    piston: Piston | None = None
    rod: Rod | None = None
    layout: Layout | None = None
    throws: Annotated[tuple[Throw, ...], f.at_most(MAX_CYLINDERS)] = ()
    crank_sizes: CrankSizes | None = None
    counterweights: Annotated[tuple[Weight, ...], f.at_most(MAX_WEIGHTS)] = ()
    shafts: Annotated[tuple[Shaft, ...], f.at_most(MAX_SHAFTS)] = ()
    flywheel: Flywheel | None = None
    torsion: Torsion | None = None
    block: Block | None = None
    mounts: Annotated[tuple[Mount, ...], f.at_most(16)] = ()
    points: Annotated[tuple[Point, ...], f.at_most(16)] = ()
    gas: Annotated[tuple[Gas, ...], f.at_most(64)] = ()
    balance: Balance | None = None
    limits: Limits | None = None
    sizing: Sizing | None = None
    tolerances: Tolerances | None = None
    weighed: shop.Weighed | None = None
    measured: Annotated[tuple[shop.Measured, ...], f.at_most(2)] = ()
    knife_edge: shop.KnifeEdge | None = None
    sites: Annotated[tuple[shop.Site, ...], f.at_most(shop.MAX_SITES)] = ()
    corrections: Annotated[tuple[shop.Correction, ...], f.at_most(shop.MAX_CORRECTIONS)] = ()
    _aside = PrivateAttr(default=_Aside())

    @model_validator(mode="before")
    @classmethod
    def _check_first(cls, content: Any) -> Any:
        """A newer format's unknown keys would otherwise be blamed."""
        if isinstance(content, dict):
            version = content.get("format", FORMAT)
            if isinstance(version, int) and version > FORMAT:
                raise KeyFault(
                    "format",
                    f"is {min(version, 10**9)}, newer than the {FORMAT} that this release reads. Upgrade Cranktrain.",
                )
            if version not in (FORMAT, str(FORMAT)):
                raise KeyFault("format", f"must be {FORMAT}.")
        return content

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.layout and self.throws:
            raise KeyFault("throws", "stand in place of [layout]. Keep one of the two.")
        check_gas(self)
        shop.check_readings(self.measured, self.knife_edge)
        for key in ("sites", "corrections"):
            shop.check_densities(key, getattr(self, key), self.crank.density if self.crank else None)
        if self.engine and self.engine.carries != "engine" and (self.crank or not self.is_built):
            raise KeyFault(
                "engine.carries", "is for a measured crank without a drawing. Remove it, or use crank.carries."
            )
        check_running(self)
        check_torsion(self)
        if not self.sizing_only:
            train = train_of(self)
            check_numbers(self, len(train.cylinders))
            check_mounting(self, train)
        return self

    @model_validator(mode="wrap")
    @classmethod
    def _keep_units(cls, content: Any, read: ModelWrapValidatorHandler[Self]) -> Self:
        design = read(content)
        if isinstance(content, dict):
            object.__setattr__(design, "__pydantic_private__", {"_aside": _Aside((), typed_units(content, cls))})
        return design

    def replace(self, changes: Mapping[str, Any] | None = None, /, **keys: Any) -> Self:
        with by_default(self.units):
            return super().replace(changes, **keys).with_notes(*self.notes_on_changes).in_units(self.units)

    @property
    def units(self) -> Units:
        """Those that it was typed in. Its results are shown in them, and it is saved in them."""
        return self._aside.units

    def in_units(self, units: Units | str) -> Self:
        """The same design, shown and saved in "metric" or "imperial" units. Its attributes stay in SI."""
        chosen = (units if isinstance(units, Units) else Units.named(units)).sparing([*self.units.names, self.name])
        is_same = chosen == self.units and chosen.names == self.units.names
        return self if is_same else self._with(_Aside(self._aside.notes, chosen))

    @property
    def notes_on_changes(self) -> tuple[str, ...]:
        """What the flags of this run did beyond setting a key."""
        return self._aside.notes

    def with_notes(self, *notes: str) -> Self:
        return self._with(_Aside((*dict.fromkeys(notes + self._aside.notes),), self.units)) if notes else self

    def _with(self, aside: _Aside) -> Self:
        copy = self.model_copy()
        object.__setattr__(copy, "__pydantic_private__", {"_aside": aside})
        return copy

    @property
    def carries(self) -> str:
        """What the crank has on its pins as it runs: "engine", "bobweights" or "nothing"."""
        stated = getattr(self.crank or self.engine, "carries", "engine")
        return "nothing" if self.rotor_only or is_crank_alone(self) else stated

    @property
    def machine(self) -> str:
        """What to call it: "engine" or "compressor"."""
        return self.engine.kind if self.engine else "engine"

    @property
    def is_compressor(self) -> bool:
        return self.machine == "compressor"

    @property
    def has_true_tdc(self) -> bool:
        """Whether an offset cylinder's pressure is timed from where its piston is highest."""
        return self.is_compressor or bool(self.engine and self.engine.true_tdc)

    @property
    def sizing_only(self) -> bool:
        """Whether this asks for one weight's section, and describes no engine."""
        return self.sizing is not None and self.sizing.unbalance is not None and not (self.engine or self.crank)

    @property
    def rotor_only(self) -> bool:
        """Whether this has readings, and describes no engine."""
        return bool(self.measured) and not any(
            (self.engine, self.crank, self.piston, self.rod, self.layout, self.throws)
        )

    @property
    def in_shop(self) -> bool:
        """Whether this has readings, sites or corrections."""
        return any(getattr(self, key) for key in UNBUILT)

    @property
    def is_built(self) -> bool:
        """Whether the crank exists, so that a factor is a target and adds no weight."""
        return self.in_shop or bool(self.balance and self.balance.finished)

    @property
    def firing_order(self) -> tuple[int, ...]:
        return train_of(self).firing_order

    @property
    def firing_intervals(self) -> tuple[float, ...]:
        """From each cylinder of `firing_order` to the next, in radians."""
        return train_of(self).firing_intervals


def train_of(design: Design) -> Train:
    """The engine of `design` with the weights that it lists. A `[balance]` request is not carried out."""
    try:
        return rotor_train(design) if design.rotor_only else engine_train(design)
    except DesignError as error:
        if design.layout and design.layout.kind == "radial":
            raise DesignError(keys_in_layout(error.key), keys_in_layout(error.problem), error.file) from None
        raise


def check_shared(design: Design, key: str) -> None:
    """Refuse a change to a shared value that no cylinder takes."""
    cylinders = [cylinder for throw in design.throws for cylinder in throw.cylinders]
    if key.startswith(("piston.", "rod.")) and cylinders and all(c.value_at(key) is not None for c in cylinders):
        raise DesignError(key, f"has no effect: every cylinder has its own. Change throws[1].cylinders[1].{key}.")
    if key == "engine.bore" and cylinders and all(c.bore for c in cylinders):
        raise DesignError(key, "has no effect: every cylinder has its own. Change throws[1].cylinders[1].bore.")
    if key == "engine.stroke" and design.throws and all(throw.stroke for throw in design.throws):
        raise DesignError(key, "has no effect: every throw has its own. Change throws[1].stroke.")
    # With only its big end known, the whole rod's mass gives the small end's.
    knows_ends = design.value_at("weighed.small_ends") or design.value_at("rod.small_end_mass") is not None
    for name, own in WEIGHED_KEYS.items():
        is_replaced = key == own or ((key, name) == ("rod.mass", "big_ends") and knows_ends)
        if is_replaced and design.value_at(f"weighed.{name}"):
            raise DesignError(key, f"has no effect: every cylinder has its own. Change weighed.{name}.")


def explicit(design: Design, **changes: Any) -> Design:
    """The same engine with `[[throws]]` and its main bearings written out, and any other `changes` made."""
    train = train_of(design)
    if design.rotor_only:
        return design.replace(changes)
    bearings = {} if design.crank else {"engine.main_bearings": train.main_bearings}
    throws = train.throws
    if train.plain_crank:
        # Its defaults follow the pitch and the weights' section, and its unbalances must not come back as typed ones.
        changes = {"crank_sizes": train.plain_crank.sizes, **changes}
        throws = typed_throws(design, train.strokes)
    return design.replace(bearings, layout=None, throws=throws, **changes)


def without_cad(design: Design) -> Design:
    """The same engine with typed values in place of its drawn crank, rods and pistons. Its crank has no unbalance."""
    train, shared = train_of(design), (design.rod, design.piston)
    changes: dict[str, Any] = {
        "piston": piston_values(design.piston, "piston")[0],
        "rod": rod_values(design.rod, "rod")[0],
    }
    if design.is_built:
        changes |= UNBUILT | {"engine.carries": None} | ({"balance.finished": None} if design.balance else {})
        changes |= {"limits.unbalance": None} if design.limits else {}
    if design.crank:
        changes |= {"crank": None, "layout": None, "throws": train.throws, "engine.main_bearings": train.main_bearings}
        if design.flywheel and train.crank:
            inertias = zip(train.throws, throw_inertias(train), strict=True)
            changes["throws"] = [throw.replace(inertia=inertia) for throw, inertia in inertias]
            changes |= {f"limits.{key}": None for key in limits_in_doubt(train)}
            design = design.with_notes(*wheel_notes(train))
        if design.torsion and design.torsion.stiffness is None and len(train.throws) > 1:
            chain = chain_of(train)
            changes["torsion.stiffness"], design = chain.between_throws, design.with_notes(*chain.notes)
        changes |= {"limits.unbalance": None, "limits.grade": None} if design.limits else {}
    elif design.layout and design.layout.link_rod:
        changes["layout.link_rod"] = link_values(design.layout.link_rod, "layout.link_rod", *shared)[0]
    bores, seats = {c.number: c.bore for c in train.cylinders if c.bore != train.bore}, count(1)
    for index, throw in enumerate(train.throws if design.crank else design.throws, 1):
        for place, cylinder in enumerate(throw.cylinders, 1):
            key, seat = f"throws[{index}].cylinders[{place}]", next(seats)
            changes[f"{key}.bore"] = cylinder.bore or bores.get(cylinder.number or seat)
            changes[f"{key}.piston"] = piston_values(cylinder.piston, f"{key}.piston")[0]
            changes[f"{key}.rod"] = own_rod_values(cylinder, f"{key}.rod", *shared)[0]
    return design.replace(changes | {"engine.bore": train.bore, "engine.stroke": train.stroke})
