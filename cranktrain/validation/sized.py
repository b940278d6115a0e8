"""Sizing, with the sized engine held against its limits and checked for collisions and wrong meshes."""

from dataclasses import replace

from cranktrain.analytic.engine import analyse_train
from cranktrain.analytic.sizing import Optimisation, optimise_design
from cranktrain.design.design import Design, train_of
from cranktrain.geometry.clearance import clearance_of
from cranktrain.geometry.solids import solids_of
from cranktrain.validation.validate import TOLERANCE
from cranktrain.validation.verdicts import check_limits, check_parts


def size_and_check(design: Design) -> Optimisation:
    result = optimise_design(design)
    if not result.ok or design.sizing_only:
        return result
    train = train_of(result.design)
    solids, loads = solids_of(train), analyse_train(train)
    clearance = clearance_of(train, solids, design.limits.clearance if design.limits else None)
    faults = [f"{gap}. Move one of the two, or narrow the limits in [sizing]." for gap in clearance.too_close]
    if not clearance.ok and not faults:
        faults.append("limits.clearance cannot be checked without the pistons' size. Give piston.skirt_length.")
    faults += [f"{part}." for part in check_parts(train, solids, TOLERANCE) if not part.ok]
    faults += [
        f"With these sections the {check.name} peaks at {check.peak:.6g}, above the {check.limit:.6g} of [limits] (SI)."
        for check in check_limits(design.limits, train, [loads])
        if not check.ok
    ]
    return replace(result, notes=result.notes + loads.notes, faults=tuple(faults))
