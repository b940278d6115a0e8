"""Which balance factor leaves a motorcycle's handlebar the quietest, and what does the footrest pay for it?"""

import cranktrain as ct

twin = ct.load("twin-mounted")
chosen = {"balance.factor": "optimal", "balance.point": "handlebar"}

print(f"{'factor':>8}{'handlebar [mm/s]':>18}{'footrest [mm/s]':>17}{'worst mount [N]':>17}")
for design in (twin, twin.replace(chosen)):
    result = ct.validate(design, only="on_mounts")
    figures = result.findings["on_mounts"].simulated.figures
    handlebar, footrest = figures.point_velocity_rms * 1e3
    verdict = "agrees" if result.agreement.ok else "fails"
    print(f"{result.plan.factor:8.2f}{handlebar:18.0f}{footrest:17.0f}{figures.force_peak.max():17.0f}  {verdict}")
