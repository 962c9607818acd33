"""When parachutes may be opened, and when an engine must help."""

import math
from functools import lru_cache

from autopilot.prediction import heat
from autopilot.state import Body
from autopilot.state.body import ONE_ATMOSPHERE, Atmosphere
from autopilot.state.tables import interpolate

# A parachute burns above about 267 m/s at sea level, 305 at 5 km and 371 at 10 km. These are 6%
# less, by the pressure in atmospheres. A drogue stands this many times as much.
SAFE_SPEEDS = ((0.177, 0.45, 1.0), (349.0, 287.0, 251.0))
DROGUE_FACTOR = 1.55
# In a heavy, cold gas it burns at lower speeds. By the game's law, a main and a drogue stand these
# many kelvin, of which this share is used. No stock gas carries sound at less than this share of
# the speed that air of its pressure and density would.
CANOPY_LIMITS, USED_SHARE, SLOWEST_SOUND = (650.0, 1100.0), 0.9, 0.925
# The heaviest one's temperature, over the square of its speed of sound.
HEAVIEST_GAS = 0.043 / (1.2 * 8.314)
# Under this Mach number, a canopy is no hotter than the gas.
NO_RISE = 0.8 / 1.75
# One that is fired in thinner air opens later by itself, at whatever speed it has by then.
OPENING_PRESSURE = 0.04
USUAL_OPEN_HEIGHT, LEAST_HEAD_START = 1000.0, 0.1
# A canopy fills for this many seconds, once it has been half open for that many. Its width and its
# drag coefficient each grow as this power of the time.
OPENING_TIME, HALF_OPENING_TIME, OPENING_POWER = 8.4, 2.0, 2.5
# Half open, it has this share of its drag.
HALF_OPEN_SHARE = 0.0008
# A canopy needs most of this many seconds to open. Any later, it is fired at whatever speed.
LAST_CHANCE_TIME = 10.0
# One that is kept in for steering is fired this many seconds above the height at which it fills.
LATE_TIME = 5.0
# The engine slows the vessel to a safe speed between these heights, on this share of its thrust.
SLOWING_HEIGHT, SLOW_BY, SLOWING_SHARE = 6000.0, 2000.0, 0.6
# Under open parachutes, it counts on this share to stop.
STOPPING_SHARE = 0.3
# Tanks and engines break from about 6 m/s. Faster than this, an engine that is alight is used.
GENTLE = 5.0
# Under this speed, the canopies have done most of their work.
SLOWED = 50.0


def safe_speed(body: Body, altitude: float, only_drogues: bool) -> float:
    pressure = body.atmosphere.pressure(altitude) / ONE_ATMOSPHERE
    speed = interpolate(*SAFE_SPEEDS, pressure) * (DROGUE_FACTOR if only_drogues else 1.0)
    if body.name in heat.SHOCK_FACTORS:  # its gas is air
        return speed
    return min(speed, _in_a_heavy_gas(body.atmosphere, only_drogues))


@lru_cache(maxsize=16)
def _in_a_heavy_gas(gas: Atmosphere, only_drogues: bool) -> float:
    """What a canopy stands at sea level. A vessel may still be falling as fast by then."""
    sound, mach = SLOWEST_SOUND * gas.sound_speed(0.0), 5.0
    while (mach := 0.98 * mach) > NO_RISE:
        rise = ((1 + mach) ** 1.5 - 1) * min((1.75 * mach - 0.8) / 0.7, 1.0)
        shock = max(heat.WORST_SHOCK * mach * sound, HEAVIEST_GAS * sound**2)
        if (
            shock * (1 + min(gas.density(0.0), 1.0) * rise)
            < USED_SHARE * CANOPY_LIMITS[only_drogues]
        ):
            break
    return mach * sound


def filled_share(seconds: float, head_start: float) -> float:
    """Of a canopy's drag, so long after it began to fill."""
    grown = math.pow(min(max(seconds / OPENING_TIME, 0.0), 1.0), OPENING_POWER)
    return grown * (head_start + (1 - head_start) * grown)


def late_height(open_height: float, sink: float) -> float:
    return open_height + LATE_TIME * sink


def is_due(body: Body, altitude: float, height: float, sink: float, latest: float) -> bool:
    """For a vessel that is slow enough. It waits until it is under the height `latest`."""
    is_thick = body.atmosphere.pressure(altitude) >= OPENING_PRESSURE * ONE_ATMOSPHERE
    return (is_thick and height < latest) or height < LAST_CHANCE_TIME * sink


def must_slow(speed: float, safe: float, height: float, sink: float, acceleration: float) -> bool:
    """Whether the engine is needed, for the parachutes to open in time."""
    if speed <= safe or acceleration <= 0:
        return False
    seconds = (speed - safe) / (SLOWING_SHARE * acceleration)
    return height - SLOW_BY < seconds * sink * (1 + safe / speed) / 2 and height < SLOWING_HEIGHT
