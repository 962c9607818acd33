"""A body's air, as it is over the equator."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from autopilot.sim.curves import Hermite

ONE_ATMOSPHERE = 101_325.0
MEAN_WARMTH = 0.5
"""Halfway from night to the hottest hour, which is what kRPC's `density_at` assumes."""
_GAS_CONSTANT = 8.31447


class Air(NamedTuple):
    pressure: float
    density: float
    sound_speed: float
    temperature: float
    shock_factor: float = 1.0


VACUUM = Air(0.0, 0.0, 0.0, 4.0)


@dataclass(frozen=True, eq=False)
class Atmosphere:
    depth: float
    molar_mass: float
    adiabatic_index: float
    pressure_kpa: Hermite
    base_temperature: Hermite
    sun_share: Hermite
    """How much of the sun's warming reaches each altitude."""
    night_warming: float
    day_warming: float
    """On top of the night's, at the hottest hour."""
    shock_factor: float = 1.0
    """On the temperature of a shock."""

    def at(self, altitude: float, warmth: float = MEAN_WARMTH) -> Air:
        pressure = 1000.0 * self.pressure_kpa.at(altitude)
        if pressure <= 0.0:
            return VACUUM
        warming = self.night_warming + self.day_warming * warmth
        temperature = self.base_temperature.at(altitude) + self.sun_share.at(altitude) * warming
        per_density = _GAS_CONSTANT * temperature / self.molar_mass
        sound_speed = math.sqrt(self.adiabatic_index * per_density)
        return Air(pressure, pressure / per_density, sound_speed, temperature, self.shock_factor)
