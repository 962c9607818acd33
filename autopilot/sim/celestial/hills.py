"""Seeded hills: waves in space, sampled on the sphere, so that there is no seam and no pole."""

import math
import random

from autopilot.sim.celestial.bodies import Body, Relief
from autopilot.vectors import Vector, scale, unit

_BROAD_WAVES, _FINE_WAVES = 8, 14
_BROAD_RADII = (2.5, 0.6)
_FINE_METRES = (40_000.0, 200.0)
"""The longest and the shortest wavelength of each set."""
_BROAD_SIZE = 0.35
_FINE_SLOPE = 0.055
"""Of one wave at its steepest, on ground of middling height and roughness."""

_Wave = tuple[float, float, float, float, float]
"""Its wave vector on the unit sphere, its phase and its size."""


class Hills:
    def __init__(self, body: Body, relief: Relief, seed: int) -> None:
        self.relief = relief
        dice = random.Random(f"{seed} hills of {body.name}")
        self._broad = [
            _wave(dice, length, _BROAD_SIZE) for length in _spread(*_BROAD_RADII, _BROAD_WAVES)
        ]
        half_range = (relief.highest - relief.lowest) / 2
        self._fine = [
            _wave(dice, length / body.radius, _FINE_SLOPE * length / math.tau / half_range)
            for length in _spread(*_FINE_METRES, _FINE_WAVES)
        ]
        self._roughness = [_wave(dice, length, 0.45) for length in (0.9, 0.37)]

    def height(self, up: Vector) -> float:
        """`up` is a unit vector in the body's rotating frame."""
        roughness = math.exp(_total(self._roughness, up))
        share = (
            1.0 + math.tanh(_total(self._broad, up) + roughness * _total(self._fine, up))
        ) / 2.0
        highest, lowest, skew, has_flats, _ = self.relief
        height = lowest + (highest - lowest) * math.pow(share, skew)
        return max(0.0, height) if has_flats else height


def _spread(first: float, last: float, count: int) -> list[float]:
    return [first * math.pow(last / first, index / (count - 1)) for index in range(count)]


def _wave(dice: random.Random, length_in_radii: float, size: float) -> _Wave:
    direction = unit((dice.gauss(0, 1), dice.gauss(0, 1), dice.gauss(0, 1)))
    return (*scale(direction, math.tau / length_in_radii), dice.uniform(0, math.tau), size)


def _total(waves: list[_Wave], up: Vector) -> float:
    x, y, z = up
    total, sin = 0.0, math.sin
    for kx, ky, kz, phase, size in waves:
        total += size * sin(kx * x + ky * y + kz * z + phase)
    return total
