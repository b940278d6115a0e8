"""A V8's crank is on the balancing machine. Where does the shop drill, and what if the drill cannot do it?"""

import math

import cranktrain as ct

drill = {"radius": "78 mm", "diameter": "19 mm", "max_depth": "28 mm", "point": "118 deg", "density": "steel"}
v8 = ct.Design(
    speed="6000 rpm",
    engine={"bore": "102 mm", "stroke": "88.4 mm", "oil_mass": "5 g"},
    piston={"mass": "480 g", "pin_mass": "120 g", "rings_mass": "45 g", "clips_mass": "5 g"},
    rod={"length": "145 mm", "small_end_mass": "180 g", "big_end_mass": "420 g", "shells_mass": "44 g"},
    layout={"kind": "v", "cylinders": 8, "pitch": "112 mm", "bank_angle": "90 deg"},
    limits={"unbalance": "0.25 oz*in"},
    measured=[
        {"position": "-240 mm", "unbalance": "8 oz*in", "angle": "170 deg"},
        {"position": "240 mm", "unbalance": "5 oz*in", "angle": "15 deg"},
    ],
    sites=[
        drill | {"position": "-200 mm", "angles": ["110 deg", "250 deg"]},
        drill | {"position": "200 mm", "angles": ["290 deg", "70 deg"]},
    ],
)

result = ct.correct(v8)
for hole in result.corrections:
    print(f"At z = {hole.position * 1e3:g} mm, drill {hole.depth * 1e3:.1f} mm at {math.degrees(hole.angle):.1f} deg.")
before, after = ct.analyse(v8), ct.validate(result.design)
print(f"The couple falls from {before.peaks.couple:.0f} to {after.simulated.peaks.couple:.0f} N*m.")
print("The simulation agrees." if after.ok else f"It fails: {after.failed}")

print("\nWith a front counterweight that is too light, there is nowhere to drill:")
for remedy in ct.correct(v8.replace({"measured[1].angle": "350 deg"})).remedies:
    print(f"At z = {remedy.position * 1e3:g} mm, {remedy.unbalance * 1e6:.0f} g*mm need a slug.")
