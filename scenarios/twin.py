"""360°, 180° or 270°: which twin shakes least, alone and with shafts?"""

import cranktrain as ct

parts = ct.load("twin-360")
shafts = {"no shaft": (0, 0), "one first-order": (1, 0), "and two second-order": (1, 2)}

print(f"{'peaks':28}{'force [N]':>12}{'couple [N*m]':>14}  simulation")
for phase in (360, 180, 270):
    # The second cylinder fires later, so its throw has the smaller angle.
    twin = parts.replace({"layout.throw_angles": ["0 deg", f"{-phase} deg"]})
    for name, (first, second) in shafts.items():
        result = ct.validate(ct.balance(twin, first_order_shafts=first, second_order_shafts=second))
        peaks, verdict = result.analytic.peaks, "agrees" if result.ok else f"fails: {result.failed}"
        print(f"{phase}, {name:23}{peaks.F:12.0f}{peaks.couple:14.0f}  {verdict}")
