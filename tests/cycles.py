"""Cylinder pressures from a one-zone model, with the flaws of real measurements."""

import numpy as np

ATMOSPHERE = 1.01325
KINDS = {
    # intake in bar absolute, compression ratio, start of the burn, pressure rise by the burn
    "throttled": ((0.25, 0.8), (8, 13), (-45, -15), (1.5, 3)),
    "open throttle": ((0.88, 1.02), (7, 13), (-30, -5), (1.5, 3)),
    "boosted": ((1.3, 3.2), (7.5, 11), (-20, 5), (1, 2.5)),
    "diesel": ((1.0, 4.0), (14, 21), (-15, 0), (0.4, 1.2)),
    "two-stroke": ((1.0, 3.5), (7, 15), (-25, 0), (0.8, 2)),
    "noisy": ((0.9, 3.0), (8, 17), (-25, 0), (0.8, 2)),
    "motored": ((0.6, 2.8), (8, 20), (0, 0), (0, 0)),
}


def generated(kind, rng, rod_ratio):
    """Degrees after firing TDC, and absolute pressures in bar."""
    intake, ratio, burns, rise = (rng.uniform(*span) for span in KINDS[kind])
    half = 180 if kind == "two-stroke" else 360
    angle = np.arange(-half, half, rng.choice([0.5, 1, 2, 5]))
    closes, opens = (-rng.uniform(85, 125), rng.uniform(90, 115)) if half == 180 else (-rng.uniform(90, 175), 130)
    rod = rod_ratio * rng.uniform(0.9, 1.1)
    turned = np.radians(angle + rng.uniform(-1, 1))
    volume = (1 - np.cos(turned) + rod - np.sqrt(rod**2 - np.sin(turned) ** 2)) / 2 + 1 / (ratio - 1)
    squeeze = np.log(np.interp(closes, angle, volume) / volume)
    # The exponent falls as the charge warms up and loses heat.
    closed = intake * np.exp(rng.uniform(1.28, 1.40) * squeeze - rng.uniform(0, 0.02) * squeeze**2)
    closed *= 1 + rise * (1 - np.exp(-5 * (np.maximum(angle - burns, 0) / 50) ** 3))
    exhaust = intake if half == 180 else max(1.03, intake * rng.uniform(0.8, 1.3))
    held = (1 + np.cos(np.pi * np.clip((angle - opens) / 60, 0, 1))) / 2
    pressure = np.where(angle < closes, intake, exhaust + held * (closed - exhaust))
    noise = rng.uniform(0.05, 0.3) if kind == "noisy" else rng.choice([0, 0.003, 0.02])
    return angle, pressure + rng.normal(0, noise, len(angle)) + rng.uniform(-0.05, 0.05)
