"""How far does a single shake on soft mounts? Cranktrain holds the block fixed, so this carries on in PyChrono."""

import pychrono as chrono

import cranktrain as ct

model = ct.chrono_model("single", step="1 deg")
system, block = model.system, model.bodies["block"]

ground = chrono.ChBody()
ground.SetFixed(True)
system.Add(ground)

# The block, now of 60 kg, slides along x on a damped spring.
block.SetFixed(False)
block.SetMass(60)
guide = chrono.ChLinkMateGeneric(False, True, True, True, True, True)
guide.Initialize(block, ground, chrono.ChFramed())
system.Add(guide)
mount = chrono.ChLinkTSDA()
mount.Initialize(block, ground, False, chrono.ChVector3d(0, 0, 0), chrono.ChVector3d(-0.2, 0, 0))
mount.SetSpringCoefficient(4e5)
mount.SetDampingCoefficient(4e3)
system.Add(mount)

heights = []
for _ in range(12 * 360):
    system.DoStepDynamics(model.step)
    heights.append(block.GetPos().x)

last_turn = heights[-360:]
print(f"The block moves {(max(last_turn) - min(last_turn)) * 1e3:.2f} mm from peak to peak.")
