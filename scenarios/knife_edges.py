"""A motorcycle single's crank lies on knife edges. What factor has it, and which holes give another?"""

import math

import cranktrain as ct

rim = {"radius": "100 mm", "diameter": "12 mm", "max_depth": "25 mm", "point": "118 deg", "density": "steel"}
single = ct.Design(
    speed="6000 rpm",
    engine={"bore": "84 mm", "stroke": "90 mm"},
    piston={"mass": "360 g", "pin_mass": "85 g", "rings_mass": "30 g", "clips_mass": "5 g"},
    rod={"length": "165 mm", "small_end_mass": "170 g", "big_end_mass": "380 g"},
    layout={"cylinders": 1},
    knife_edge={"mass": "188 g"},
    sites=[rim | {"position": "-28 mm"}, rim | {"position": "28 mm"}],
)

own = ct.correct(single).factor_before
print(f"The crank has a factor of {own:.3f}.")
for name, changes in {
    "a factor of 0.62": {"balance.factor": 0.62},
    "the same factor with a piston 40 g heavier": {"balance.factor": own, "piston.mass": "400 g"},
}.items():
    result = ct.correct(single.replace(changes))
    hole = result.corrections[0]
    print(
        f"For {name}, take {-hole.mass * hole.radius * 1e6:.0f} g*mm off each flywheel: "
        f"drill {hole.depth * 1e3:.1f} mm at {math.degrees(hole.angle):.0f} deg."
    )
    print("The simulation agrees." if ct.validate(result.design).ok else "It fails.")
