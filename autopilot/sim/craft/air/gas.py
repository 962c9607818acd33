"""How hot the air is to a craft that moves through it, and how fast it passes its heat on."""

import math

from autopilot.sim.celestial.atmosphere import VACUUM, Air
from autopilot.sim.curves import lerp

_ADIABATIC_INDEX = 1.4


def _hypersonic_share(mach: float) -> float:
    return lerp(0.0, 1.0, (mach - 2) / 3) ** 3


def shock_temperature(air: Air, speed: float, heat_scale: float = 1.0) -> float:
    share = _hypersonic_share(speed / air.sound_speed)
    scale = heat_scale * air.shock_factor
    return max(air.temperature, scale * lerp(speed, 21 * speed**0.75, share))


def convection(air: Air, speed: float) -> float:
    """In W/(m²·K)."""
    root = air.density if air.density > 1 else math.sqrt(air.density)
    share = _hypersonic_share(speed / air.sound_speed)
    return lerp(4 * root * (8.14 + speed), 7e-7 * root * speed**3, share)


def background(air: Air, mach: float, gas_temperature: float) -> float:
    """What a surface radiates against: thick gas hides the cold of space."""
    density = air.density
    if mach > 1:  # behind a normal shock
        density *= (_ADIABATIC_INDEX + 1) / (_ADIABATIC_INDEX - 1 + 2 / mach**2)
    if density < 0.0625:
        thinness = 1 - density**0.25
    else:
        thinness = 0.75 - math.sqrt(density) if density < 0.25 else 0.0625 / density
    return lerp(gas_temperature, VACUUM.temperature, thinness)
