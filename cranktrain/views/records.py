"""Results as JSON objects: SI, with the unit in each key. docs/commands.md lists them."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from cranktrain.analytic.balancing import Bobweight, Plan
from cranktrain.analytic.engine import intended
from cranktrain.analytic.section_search import Sized
from cranktrain.design.design import FORMAT
from cranktrain.design.parts import Weight
from cranktrain.geometry.clearance import Clearance
from cranktrain.loads import Loads, Order, Peaks, Support, Whirl
from cranktrain.results.verdict import Verdict, checked_topics, omissions
from cranktrain.validation.sized import Optimisation
from cranktrain.validation.validate import Validation
from cranktrain.validation.verdicts import Agreement, LimitCheck
from cranktrain.views.tables import rpm

Record = dict[str, Any]
_FORCES = ("Fx", "Fy", "F", "force", "bearing")


def with_unit(load: str) -> str:
    return f"{load}_N" if load in _FORCES else f"{load}_Nm"


def _degrees(angle: float) -> float:
    return round(math.degrees(angle), 10)


def peaks_record(peaks: Peaks) -> Record:
    return {with_unit(name): value for name, value in asdict(peaks).items()}


def _order(order: Order) -> Record:
    def whirl(part: Whirl, unit: str) -> Record:
        record = {f"peak_{unit}": part.peak}
        for way, value in (("forward", part.forward), ("backward", part.backward)):
            record |= {f"{way}_{unit}": abs(value), f"{way}_deg": _degrees(cmath.phase(value))}
        return record

    scalars = {name: getattr(order, name) for name in ("Mz", "Mz_free", "torque", "gas_torque", "inertia_torque")}
    return {
        "order": order.order,
        "force": whirl(order.force, "N"),
        "couple": whirl(order.couple, "Nm"),
        **{
            name: {"amplitude_Nm": abs(value), "phase_deg": _degrees(cmath.phase(value))}
            for name, value in scalars.items()
        },
    }


def _supports(supports: Sequence[Support]) -> list[Record]:
    return [{"position_m": each.position, "force_N": each.force.tolist(), "peak_N": each.peak} for each in supports]


def loads_record(loads: Loads, irregularity: float) -> Record:
    return {
        "angle_deg": list(map(_degrees, loads.angle)),
        "force_N": loads.force.tolist(),
        "moment_Nm": loads.moment.tolist(),
        "torque_Nm": loads.torque.tolist(),
        "gas_torque_Nm": loads.gas_torque.tolist(),
        "inertia_torque_Nm": loads.inertia_torque.tolist(),
        "main_bearings": _supports(loads.main_bearings),
        "mounts": _supports(loads.mounts),
        "uncarried_moment_Nm": loads.uncarried_moment,
        "cylinders": [
            {"number": c.number}
            | {f"{part}_force_N": getattr(c, f"{part}_force").tolist() for part in ("crank_pin", "wrist_pin", "side")}
            | {f"{part}_peak_N": getattr(c, f"{part}_peak") for part in ("crank_pin", "wrist_pin", "side")}
            for c in loads.cylinders
        ],
        "peaks": peaks_record(loads.peaks),
        "orders": list(map(_order, loads.orders)),
        "fired": loads.fired,
        "gas_estimated": loads.gas_estimated,
        "mean_torque_Nm": loads.mean_torque,
        "indicated_power_W": loads.indicated_power,
        "mean_effective_pressure_Pa": loads.mean_effective_pressure,
        "energy_swing_J": loads.energy_swing,
        "irregularity": irregularity,
        "flywheel_inertia_kg_m2": loads.flywheel_inertia(irregularity),
    }


def analysis_record(plan: Plan, loads: Loads, checks: Sequence[LimitCheck], irregularity: float) -> Record:
    def limit(check: LimitCheck) -> Record:
        unit = with_unit(check.name).removeprefix(check.name)
        return {"name": check.name, f"limit{unit}": check.limit, f"peak{unit}": check.peak, "ok": check.ok}

    return {
        "format": FORMAT,
        "name": plan.design.name,
        "speed_rpm": rpm(plan.train.speed),
        "firing_order": plan.train.firing_order,
        "firing_intervals_deg": list(map(_degrees, plan.train.firing_intervals)),
        "factor": plan.factor,
        "analytic": loads_record(loads, irregularity),
        "limits": list(map(limit, checks)),
        "notes": loads.notes,
        "ok": all(check.ok for check in checks),
    }


def balance_record(plan: Plan, radius: float) -> Record:
    """What `balance` adds to the analysis."""

    def weight(each: Weight) -> Record:
        unbalance = intended(each, "weight")
        return {
            "position_m": each.position,
            "angle_deg": _degrees(each.angle),
            "unbalance_kg_m": unbalance,
            "mass_at_radius_kg": unbalance / radius,
        }

    return {
        "notes": plan.loads().notes + plan.warnings,
        "radius_m": radius,
        "counterweights": list(map(weight, plan.train.counterweights)),
        "shafts": [
            {"ratio": s.ratio, "x_m": s.x, "y_m": s.y, "weights": list(map(weight, s.weights))}
            for s in plan.train.shafts
        ],
        "bobweights": [
            _bobweight(throw.position, pins)
            for index, throw in enumerate(plan.train.throws)
            if (pins := [pin for pin in plan.bobweights if pin.throw == index])
        ],
    }


def _bobweight(position: float, pins: Sequence[Bobweight]) -> Record:
    """A throw's sums, and each of its pins."""
    sums = {
        f"{name}_kg": sum(getattr(pin, name) for pin in pins) for name in ("big_ends", "pistons", "small_ends", "mass")
    }
    each = [{"position_m": pin.position, "angle_deg": _degrees(pin.angle) % 360, "mass_kg": pin.mass} for pin in pins]
    return {"position_m": position, **sums, "pins": each}


def verdict_record(verdict: Verdict) -> Record:
    return {"topic": verdict.topic.lower(), "state": verdict.state, "sentence": verdict.sentence, "mend": verdict.mend}


def _agreement(agreement: Agreement) -> Record:
    found = agreement.mismatch
    mismatch = found and {
        "channel": found.channel,
        "order": found.order,
        f"size_{found.unit.replace('*', '')}": found.size,
        "phase_deg": _degrees(found.phase),
        "likely_part": found.likely_part,
        "message": str(found),
    }
    return {key: getattr(agreement, key) for key in ("error", "tolerance", "ok", "decided", "channel")} | {
        "mismatch": mismatch
    }


def _clearance(clearance: Clearance) -> Record:
    gaps = [
        {"weight": g.weight, "other": g.other, "gap_m": g.gap, "angle_deg": _degrees(g.angle), "collide": g.collide}
        for g in clearance.gaps
    ]
    return {"gaps": gaps, "unchecked": clearance.unchecked, "limit_m": clearance.limit, "ok": clearance.ok}


def validation_record(result: Validation, irregularity: float) -> Record:
    runs = [
        {
            "simulated": loads_record(loads, irregularity),
            "solver": {
                "name": info.name,
                "version": info.version,
                "error_estimate": info.error_estimate,
                "step_deg": _degrees(info.step),
            },
            "agreement": _agreement(agreement),
        }
        for loads, agreement in zip(result.simulations, result.agreements, strict=True)
        if (info := loads.solver)
    ]
    parts = [
        {
            "key": p.key,
            "intended_kg_m": p.intended,
            "drawn_kg_m": p.drawn,
            "turned_deg": _degrees(p.turned),
            "mass_kg": p.mass,
            "couple_kg_m2": p.couple,
            "ok": p.ok,
        }
        for p in result.parts
    ]
    return analysis_record(result._plan, result.analytic, result.limits, irregularity) | {
        **runs[0],
        "other_solvers": runs[1:],
        "parts": parts,
        "clearance": _clearance(result.clearance),
        "notes": result.notes,
        "verdicts": list(map(verdict_record, result.verdicts)),
        "verdict": verdict_record(result.verdict)
        | {"checked": checked_topics(result.verdicts), "not_checked": omissions(result.verdicts)},
        "failed": result.failed,
        "ok": result.ok,
    }


def _sized(sized: Sized) -> Record:
    s = sized.section
    return {
        "mass_kg": sized.mass,
        "unbalance_kg_m": sized.unbalance,
        "outer_radius_m": sized.outer_radius,
        "balance": sized.balance,
        "section": {
            "radius_m": s.radius,
            "height_m": s.height,
            "thickness_m": s.thickness,
            "arc_deg": float(f"{math.degrees(s.arc):.14g}"),
            "flare_deg": float(f"{math.degrees(s.flare):.14g}"),
            "web_radius_m": s.web_radius,
            "density_kg_m3": s.density,
        },
    }


def optimisation_record(result: Optimisation) -> Record:
    weights = [
        {
            "keys": weight.keys,
            "unbalance_kg_m": weight.unbalance,
            "max_outer_radius_m": weight.max_outer_radius,
            "lightest": weight.lightest and _sized(weight.lightest),
            "front": list(map(_sized, weight.front)),
            "obstacle": weight.obstacle,
        }
        for weight in result.weights
    ]
    balances = {"force_balance": result.force_balance, "couple_balance": result.couple_balance}
    return {
        "format": FORMAT,
        "name": result.design.name,
        "weights": weights,
        **balances,
        "faults": result.faults,
        "notes": result.notes,
        "ok": result.ok,
    }
