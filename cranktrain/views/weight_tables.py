"""Tables of an engine's cylinders and weights, for the designer and the balancing shop."""

import math
from dataclasses import dataclass

from cranktrain.analytic.balancing import Plan
from cranktrain.analytic.engine import intended
from cranktrain.analytic.section import properties
from cranktrain.analytic.sizing import Optimisation, SizedWeight
from cranktrain.design.train import Train
from cranktrain.views.tables import Grid, counted, degrees, paragraphs, printable, rpm

FACTOR_DEFINITION = (
    "Bobweight = big ends + factor x (pistons + small ends). The weights also offset the throw's own unbalance."
)


@dataclass(frozen=True)
class ShopUnits:
    length: str
    metres: float
    mass: str
    kilograms: float

    def of_length(self, value: float) -> str:
        return f"{round(value / self.metres, 3) + 0.0:g}"

    def of_mass(self, value: float) -> str:
        return f"{value / self.kilograms:.{1 if self.mass == 'g' else 3}f}"


SHOP_UNITS = {"metric": ShopUnits("mm", 1e-3, "g", 1e-3), "imperial": ShopUnits("in", 0.0254, "oz", 0.45359237 / 16)}


def headline(plan: Plan) -> str:
    train = plan.train
    waits = [f"{round(math.degrees(wait), 2):g}" for wait in train.firing_intervals]
    spacing = f"every {waits[0]}" if len(set(waits)) == 1 else f"at intervals of {', '.join(waits)}"
    factor = "" if plan.factor is None else f", balance factor {plan.factor:.4g}"
    return (
        f"{printable(plan.design.name) or 'Engine'} at {rpm(train.speed):g} rpm, "
        f"firing {'-'.join(map(str, train.firing_order))} {spacing} deg\n"
        f"{counted(len(train.counterweights), 'counterweight')}, {counted(len(train.shafts), 'balance shaft')}{factor}"
    )


def cylinder_table(train: Train, units: ShopUnits = SHOP_UNITS["metric"]) -> Grid:
    rows = [
        [
            str(c.number),
            units.of_length(c.position),
            degrees(c.bank),
            degrees(c.pin_angle),
            f"{round(math.degrees(c.fires), 2):g}",
        ]
        for c in train.cylinders
    ]
    return Grid(["cylinder", f"z [{units.length}]", "bank [deg]", "pin [deg]", "fires [deg]"], rows)


def weight_table(train: Train, radius: float, units: ShopUnits = SHOP_UNITS["metric"]) -> Grid | None:
    rows = []
    for item in train.weights():
        unbalance, section = intended(item.weight, item.key), item.weight.section
        drawn = [units.of_length(section.thickness), units.of_mass(properties(section).mass)] if section else ["", ""]
        place = [item.key, units.of_length(item.weight.position), degrees(item.weight.angle)]
        rows.append([*place, units.of_mass(unbalance / units.metres), units.of_mass(unbalance / radius), *drawn])
    length, mass = units.length, units.mass
    header = [
        "weight",
        f"z [{length}]",
        "angle [deg]",
        f"unbalance [{mass}*{length}]",
        f"{mass} at {units.of_length(radius)} {length}",
    ]
    header += [f"thickness [{length}]", f"part [{mass}]"]
    width = 7 if any(row[-1] for row in rows) else 5
    return Grid(header[:width], [row[:width] for row in rows]) if rows else None


def shaft_table(train: Train, units: ShopUnits = SHOP_UNITS["metric"]) -> Grid | None:
    rows = [
        [
            f"shafts[{index}]",
            "with the crank" if shaft.ratio > 0 else "against the crank",
            f"{shaft.ratio:+d}",
            f"{abs(shaft.ratio) * rpm(train.speed):g}",
            units.of_length(shaft.x),
            units.of_length(shaft.y),
        ]
        for index, shaft in enumerate(train.shafts, 1)
    ]
    return (
        Grid(["shaft", "turns", "ratio", "speed [rpm]", f"x [{units.length}]", f"y [{units.length}]"], rows, 2)
        if rows
        else None
    )


def bobweight_table(plan: Plan, units: ShopUnits = SHOP_UNITS["metric"]) -> Grid:
    throws: dict[tuple[str, ...], list[str]] = {}
    for index, bob in enumerate(plan.bobweights, 1):
        reciprocating = bob.pistons + bob.small_ends
        masses = (bob.big_ends, bob.pistons, bob.small_ends, reciprocating, bob.factor * reciprocating, bob.mass)
        throws.setdefault(tuple(map(units.of_mass, masses)), []).append(str(index))
    items = ["big ends (rotating)", "pistons with pins and rings", "small ends", "reciprocating, in all"]
    items += [f"reciprocating x factor {plan.factor:.4g}", "bobweight"]
    header = [f"bobweight [{units.mass}]", *(f"throw {', '.join(numbers)}" for numbers in throws.values())]
    return Grid(header, list(zip(items, *throws, strict=True)))


def front_table(weight: SizedWeight) -> Grid:
    rows = []
    for sized in weight.front:
        s = sized.section
        lengths = (f"{value * 1e3:.2f}" for value in (sized.outer_radius, s.radius, s.height, s.thickness))
        mark = (
            "lightest"
            if sized == weight.lightest
            else "too large"
            if sized.outer_radius > weight.max_outer_radius
            else ""
        )
        rows.append(
            [
                mark,
                f"{sized.mass * 1e3:.2f}",
                *lengths,
                *(f"{math.degrees(a):.1f}" for a in (s.arc, s.flare)),
                f"{sized.balance:.2%}",
            ]
        )
    return Grid(
        ["[g, mm, deg]", "mass", "outer radius", "radius", "height", "thickness", "arc", "flare", "balance"], rows
    )


def sizing_screen(result: Optimisation) -> str:
    blocks: list[object] = []
    for weight in result.weights:
        best = weight.lightest
        blocks += [
            f"{', '.join(weight.keys)}: {weight.unbalance * 1e6:.1f} g*mm within {weight.max_outer_radius * 1e3:.4g} mm"
        ]
        blocks += [front_table(weight) if weight.front else None]
        if best:
            blocks.append(
                f"Lightest: {best.mass * 1e3:.2f} g at an outer radius of {best.outer_radius * 1e3:.2f} mm, "
                f"with {best.unbalance * 1e6:.1f} g*mm ({best.balance:.2%}); "
                f"web_radius {best.section.web_radius * 1e3:g} mm, "
                f"density {best.section.density:g} kg/m^3."
            )
        else:
            blocks.append(f"NOT FEASIBLE. {weight.obstacle}")
    if result.ok and not result.design.sizing_only and result.design.counterweights:
        force, couple = (
            "they cancel each other" if share is None else f"{share:.2%}"
            for share in (result.force_balance, result.couple_balance)
        )
        blocks.append(f"The counterweights' balance of force: {force}; of couple: {couple}.")
    return paragraphs(*blocks)
