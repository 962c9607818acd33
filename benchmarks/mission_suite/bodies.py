"""The figures of the bodies that the cases are set at, and distances over their ground."""

import math

PAD = {"latitude": -0.0972, "longitude": -74.5577}
RADII = {"Kerbin": 600e3, "Duna": 320e3, "Mun": 200e3, "Minmus": 60e3}
GRAVITY = {"Kerbin": 9.81, "Duna": 2.943, "Mun": 1.6285, "Minmus": 0.4905}
MONTHS = {"Mun": 138_984.0, "Minmus": 1_077_311.0}


def ground_distance(here: tuple[float, float], there: tuple[float, float], radius: float) -> float:
    """Between two places near each other, each a latitude and a longitude in degrees."""
    east = math.remainder(here[1] - there[1], 360) * math.cos(math.radians(there[0]))
    return radius * math.radians(math.hypot(here[0] - there[0], east))
