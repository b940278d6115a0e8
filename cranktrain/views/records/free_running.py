"""The keys that a side of `free_running` has in JSON. docs/commands.md lists them."""

from cranktrain.design.units import SPEED
from cranktrain.results.free_running import FreeRunning, Stalled
from cranktrain.views.records.loads import Record, degrees, loads_record


def running_record(side: FreeRunning | Stalled) -> Record:
    sizes = side.flywheels
    sized = {"flywheel_inertia_kg_m2": sizes.needed_for(sizes.wanted)} if sizes else {}
    if isinstance(side, Stalled):
        absent = dict.fromkeys(("angle_deg", "speed_rpm", "irregularity", "loads"))
        return {**absent, **sized, "stalls": True, "least_flywheel_inertia_kg_m2": side.least_flywheel}
    return {
        "angle_deg": list(map(degrees, side.angle)),
        "speed_rpm": SPEED.recorded(side.speed).tolist(),
        "irregularity": side.irregularity,
        "loads": loads_record(side.loads),
        **sized,
        "stalls": False,
    }
