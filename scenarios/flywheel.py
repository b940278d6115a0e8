"""Which twin has the smoothest torque, and how much flywheel does each need?"""

import cranktrain as ct

parts = ct.load("twin-360").replace(gas=[{"compression_ratio": 10, "peak_pressure": "60 bar"}])

print("With an estimated pressure, for a speed that varies by 1 %:")
print(f"{'':16}{'mean [N*m]':>12}{'peak [N*m]':>12}{'swing [J]':>12}{'flywheel [kg*m^2]':>20}")
for speed in ("1500 rpm", "4000 rpm"):
    for phase in (360, 180, 270):
        loads = ct.analyse(parts.replace({"layout.throw_angles": ["0 deg", f"{-phase} deg"]}, speed=speed))
        print(
            f"{phase} at {speed} {loads.mean_torque:12.1f}{loads.peaks.torque:12.0f}"
            f"{loads.energy_swing:12.0f}{loads.flywheel_inertia(0.01):20.3f}"
        )
