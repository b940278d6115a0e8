"""Tables of loads: analytic, and beside them any that were simulated."""

from collections.abc import Callable, Sequence
from operator import attrgetter

from cranktrain.design.train import Train
from cranktrain.loads import Loads, Order, Whirl
from cranktrain.views.tables import Grid
from cranktrain.wording import fixed

UNITS = {"force": "N", "couple": "N*m", "roll": "N*m", "bearing": "N"}
IRREGULARITY = 0.01
_ORDERS_SHOWN = 3


def side_name(loads: Loads) -> str:
    return loads.solver.name if loads.solver else "analytic"


def amplitude(order: Order, name: str) -> float:
    part = getattr(order, name)
    return float(part.peak if isinstance(part, Whirl) else abs(part))


def order_table(train: Train, sides: Sequence[Loads]) -> Grid:
    """Each resultant's peak and strongest orders, with the analytic forward and backward parts."""
    rows = []
    for name, label in (
        ("force", "force [N]"),
        ("couple", "couple [N*m]"),
        ("Mz", "roll [N*m]"),
        ("torque", "torque [N*m]"),
    ):
        scale = train.inertia_force * (1 if name == "force" else train.stroke)
        rows.append([label, "peak", *(fixed(getattr(side.peaks, name), scale) for side in sides), "", ""])
        strength = {
            order.order: max(amplitude(side.order(order.order), name) for side in sides) for order in sides[0].orders
        }
        strongest = sorted(strength, key=lambda order: -strength[order])[:_ORDERS_SHOWN]
        for order in sorted(order for order in strongest if strength[order] > 5e-4 * scale):
            part = getattr(sides[0].order(order), name)
            ways = (
                [fixed(abs(way), scale) for way in (part.forward, part.backward)]
                if isinstance(part, Whirl)
                else ["", ""]
            )
            rows.append(
                ["", f"order {order:g}", *(fixed(amplitude(side.order(order), name), scale) for side in sides), *ways]
            )
    return Grid(["on the block", "", *map(side_name, sides), "forward", "backward"], rows, 2)


def support_table(train: Train, sides: Sequence[Loads]) -> Grid:
    """Peak loads on the main bearings and mounts, and on the most loaded pins and wall."""
    rows = []
    for name, label in (("main_bearings", "main bearing"), ("mounts", "mount")):
        for index, supports in enumerate(zip(*(getattr(side, name) for side in sides), strict=True), 1):
            peaks = (fixed(support.peak, train.inertia_force) for support in supports)
            rows.append([f"{label} {index}", f"{supports[0].position * 1e3:g}", *peaks])
    for name, label in (
        ("crank_pin_peak", "crank pin"),
        ("wrist_pin_peak", "wrist pin"),
        ("side_peak", "cylinder wall"),
    ):
        if sides[0].fired:
            rows.append(
                [
                    f"worst {label}",
                    "",
                    *(fixed(max(getattr(c, name) for c in side.cylinders), train.inertia_force) for side in sides),
                ]
            )
    return Grid(["peak load [N]", "z [mm]", *map(side_name, sides)], rows)


def work_table(sides: Sequence[Loads], irregularity: float = IRREGULARITY) -> Grid:
    figures: dict[str, Callable[[Loads], float]] = {
        "mean torque [N*m]": attrgetter("mean_torque"),
        "indicated power [kW]": lambda loads: loads.indicated_power / 1e3,
        "mean effective pressure [bar]": lambda loads: loads.mean_effective_pressure / 1e5,
        "energy swing [J]": attrgetter("energy_swing"),
        f"flywheel for {irregularity * 100:g} % irregularity [kg*m^2]": lambda loads: loads.flywheel_inertia(
            irregularity
        ),
    }
    title = "fired, with estimated pressure" if sides[0].gas_estimated else "fired"
    return Grid(
        [title, *map(side_name, sides)],
        [[label, *(f"{get(side):.5g}" for side in sides)] for label, get in figures.items()],
    )


def mount_assumption(loads: Loads) -> str:
    words = "Mount loads take the block as rigid and at rest, on equally stiff mounts: no isolation, no resonance."
    return words if loads.mounts else ""
