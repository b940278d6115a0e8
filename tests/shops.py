"""What a balancing shop is given, and hand calculations on what it is told."""

import cmath
import math

import numpy as np

import cranktrain as ct

STEEL = 7850
CARD = {
    "speed": "6000 rpm",
    "engine": {"bore": "102 mm", "stroke": "88.4 mm", "oil_mass": "5 g"},
    "piston": {"mass": "480 g", "pin_mass": "120 g", "rings_mass": "45 g", "clips_mass": "5 g"},
    "rod": {"length": "145 mm", "small_end_mass": "180 g", "big_end_mass": "420 g", "shells_mass": "44 g"},
    "layout": {"kind": "v", "cylinders": 8, "pitch": "112 mm", "bank_angle": "90 deg"},
}


def v8(**tables):
    return ct.Design(**CARD | tables)


def reading(millimetres, gram_millimetres, degrees):
    return {"position": millimetres * 1e-3, "unbalance": gram_millimetres * 1e-6, "angle": math.radians(degrees)}


def site(millimetres, start=0, end=360, **keys):
    place = {"position": millimetres * 1e-3, "angles": [math.radians(start), math.radians(end)]}
    return place | {"radius": 0.078, "diameter": 0.016, "max_depth": 0.028, "density": STEEL} | keys


def sums(parts):
    """Σu and Σz·u of (z, u) pairs."""
    parts = list(parts)
    return np.array([sum(u for _, u in parts), sum(z * u for z, u in parts)])


def stated(residual):
    return sums((plane.position, plane.vector) for plane in residual.planes)


def felt(validation, pin_angle=0.0):
    """Σu and Σz·u from the simulated main bearings at θ = 0, counted from pin 1."""
    scale = cmath.rect(validation.train.speed**2, pin_angle)
    return sums((each.position, complex(*each.force[0]) / scale) for each in validation.simulated.main_bearings)
