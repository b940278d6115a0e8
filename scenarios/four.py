"""An inline four is balanced as a whole. So what do counterweights and shafts buy?"""

import cranktrain as ct

four = ct.load("inline4")
options = {
    "no counterweights": ct.balance(four, webs="00000000"),
    "four counterweights": ct.balance(four, webs="10011001"),
    "eight counterweights": ct.balance(four),
    "and two shafts": ct.balance(four, second_order_shafts=2),
    "and those staggered": ct.balance(four, second_order_shafts=2, stagger=True),
}

print(f"{'peaks':22}{'force [N]':>11}{'roll [N*m]':>12}{'centre bearing [N]':>20}  simulation")
for name, design in options.items():
    result = ct.validate(design)
    loads, verdict = result.simulated, "agrees" if result.ok else f"fails: {result.failed}"
    print(f"{name:22}{loads.peaks.F:11.0f}{loads.peaks.Mz:12.0f}{loads.main_bearings[2].peak:20.0f}  {verdict}")
