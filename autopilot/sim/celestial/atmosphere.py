"""The air over the equator, from the game's own curves as dumped by Kopernicus/kittopia-dumps."""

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


VACUUM = Air(0.0, 0.0, 0.0, 4.0)


@dataclass(frozen=True, eq=False)
class Atmosphere:
    molar_mass: float
    adiabatic_index: float
    pressure_kpa: Hermite
    base_temperature: Hermite
    sun_share: Hermite
    """How much of the sun's warming reaches each altitude."""
    night_warming: float
    day_warming: float
    """On top of the night's, at the hottest hour."""

    def at(self, altitude: float, warmth: float = MEAN_WARMTH) -> Air:
        pressure = 1000 * self.pressure_kpa.at(altitude)
        if pressure <= 0:
            return VACUUM
        warming = self.night_warming + self.day_warming * warmth
        temperature = self.base_temperature.at(altitude) + self.sun_share.at(altitude) * warming
        per_density = _GAS_CONSTANT * temperature / self.molar_mass
        sound_speed = math.sqrt(self.adiabatic_index * per_density)
        return Air(pressure, pressure / per_density, sound_speed, temperature)


KERBIN_AIR = Atmosphere(
    molar_mass=0.0289644,
    adiabatic_index=1.4,
    pressure_kpa=Hermite(
        (0, 101.325, -1.501631e-2),
        (1241.025, 84.02916, -1.28984e-2),
        (2439.593, 69.68138, -1.10787e-2),
        (3597.11, 57.78001, -9.5154e-3),
        (4714.942, 47.90862, -8.1725e-3),
        (5794.409, 39.72148, -7.0189e-3),
        (6836.791, 32.93169, -6.0279e-3),
        (7843.328, 27.30109, -5.1767e-3),
        (8815.22, 22.63206, -4.4456e-3),
        (10786.42, 15.3684, -3.0165e-3),
        (12101.4, 11.87313, -2.32925e-3),
        (13417.05, 9.172798, -1.79857e-3),
        (16678.47, 4.842261, -9.4484e-4),
        (21143.1, 2.050097, -3.89405e-4),
        (26977.92, 0.6905929, -1.25255e-4),
        (33593.82, 0.2201734, -3.62683e-5),
        (42081.87, 0.05768469, -9.0631e-6),
        (49312.13, 0.01753794, -3.02937e-6),
        (56669.95, 0.004591824, -8.8271e-7),
        (62300.84, 0.001497072, -3.07706e-7),
        (70000, 0, 0),
    ),
    base_temperature=Hermite(
        (0, 288.15, -0.008125),
        (8815.22, 216.65, -0.008096968, 0),
        (16050.39, 216.65, 0, 0.001242164),
        (25729.23, 228.65, 0.001237475, 0.003464929),
        (37879.44, 270.65, 0.00344855, 0),
        (41129.24, 270.65, 0, -0.003444189),
        (57440.13, 214.65, -0.003422425, -0.002444589),
        (68797.88, 186.946, -0.002433851, 0),
        (70000, 186.946, 0),
    ),
    sun_share=Hermite(
        (0, 1, 0),
        (8815.22, 0.3, -5.91316e-5),
        (16050.39, 0, 0),
        (25729.23, 0, 0),
        (37879.44, 0.2, 0),
        (57440.13, 0.2, 0),
        (63902.72, 1, 1.012837e-4),
        (70000, 1.2, 0),
    ),
    night_warming=17,
    day_warming=9,
)

DUNA_AIR = Atmosphere(
    molar_mass=0.043,
    adiabatic_index=1.2,
    pressure_kpa=Hermite(
        (0, 6.755, -7e-4),
        (12000, 1.276, -2.23e-4),
        (20000, 0.241, -4.22e-5),
        (35000, 0.015, -2.787e-6),
        (50000, 0, 0),
    ),
    base_temperature=Hermite(
        (0, 233, -4.261e-4),
        (1000, 232.8, -5.733e-4),
        (25000, 153.7, -1.877e-3),
        (30000, 150, 0),
        (45000, 150, 0),
        (50000, 160, 3.747e-3),
    ),
    # The slopes of this one are not known, and are taken as level.
    sun_share=Hermite((1000, 1, 0), (25000, 0, 0), (45000, 0, 0), (47350, 0.455, 0), (50000, 1, 0)),
    night_warming=20,
    day_warming=18,
)
