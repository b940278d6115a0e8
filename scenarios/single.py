"""Which balance factor suits a single, and what would shafts add?"""

import cranktrain as ct

single = ct.load("single")
options = {
    "rotating mass only": ct.balance(single, factor=0),
    "factor 0.5": ct.balance(single, factor=0.5),
    "optimal factor": ct.balance(single, factor="optimal"),
    "one first-order shaft": ct.balance(single, first_order_shafts=1),
    "two first-order shafts": ct.balance(single, first_order_shafts=2),
    "four shafts": ct.balance(single, first_order_shafts=2, second_order_shafts=2),
}

print(f"{'peaks':24}{'along [N]':>12}{'across [N]':>12}{'roll [N*m]':>12}")
for name, design in options.items():
    peaks = ct.analyse(design).peaks
    print(f"{name:24}{peaks.Fx:12.0f}{peaks.Fy:12.0f}{peaks.Mz:12.0f}")

result = ct.validate(options["optimal factor"])
print(f"\nWith the optimal factor the simulation finds {result.simulated.peaks.F:.0f} N.")
print("It agrees." if result.ok else f"It fails: {result.failed}")
