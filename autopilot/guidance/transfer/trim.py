"""The last small burns of a transfer, inside the destination's sphere of influence."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import takewhile

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.burns import apsides, velocity_to_gain
from autopilot.guidance.burns.burn import NEGLIGIBLE_BURN, Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.burns.plane_change import change_inclination
from autopilot.guidance.moves import Move
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# A periapsis is left alone within the first of the one asked for. In a flyby, it is trimmed again
# while it is further off than the second, up to so many times.
PERIAPSIS_TOLERANCE, TRIMMED_TOLERANCE, MOST_TRIMS = 150.0, 500.0, 3
# From this many times the periapsis, a burn at once moves it as cheaply as one at the apoapsis.
FAR_OUT = 3.0
# A trim of fewer m/s is too fine to fly. It is put off, up to so many seconds before the periapsis.
LEAST_TRIM, LAST_CHANCE = 0.08, 1500.0
# The inclination is trimmed if it is off by this, at the first of so many places that allows it.
TILT_TOLERANCE, TILT_PLACES = math.radians(0.2), 400


def is_trimmed(now: Telemetry, altitude: float, flown: Sequence[Move]) -> bool:
    off = abs(now.orbit.periapsis - now.body.radius - altitude)
    trims = len(list(takewhile(lambda move: isinstance(move, Burn), reversed(flown))))
    is_far_off = off > TRIMMED_TOLERANCE and _is_flyby(now) and trims < MOST_TRIMS
    return off < PERIAPSIS_TOLERANCE or (trims > 0 and not is_far_off)


def trim_periapsis(now: Telemetry, settings: AttitudeSettings, altitude: float) -> Burn:
    """At once while the vessel is far out, and otherwise at the apoapsis."""
    radius = now.body.radius + altitude
    if now.orbit.apoapsis < radius:
        return apsides.change_apoapsis(now, settings, altitude)
    is_far = vectors.norm(now.position) > max(FAR_OUT * radius, now.orbit.apoapsis / 2)
    if not (is_far or _is_flyby(now)):
        return apsides.change_periapsis(now, settings, altitude)
    burn = apsides.periapsis_from_afar(now, settings, radius)
    is_far_off = abs(now.orbit.periapsis - radius) > TRIMMED_TOLERANCE
    if _is_flyby(now) and (is_far_off or burn.delta_v < NEGLIGIBLE_BURN):
        while burn.delta_v < LEAST_TRIM and now.orbit.time_to_periapsis > 2 * LAST_CHANCE:
            now = now.coasted(now.orbit.time_to_periapsis / 2)
            burn = apsides.periapsis_from_afar(now, settings, radius)
    return burn


def trim_inclination(
    now: Telemetry, settings: AttitudeSettings, altitude: float, inclination: float
) -> Burn:
    """With the periapsis too, as soon as the vessel is at a latitude that such an orbit reaches."""
    if situation_of(now) == "orbiting":
        return change_inclination(now, settings, inclination)
    radius, reach = now.body.radius + altitude, min(inclination, math.pi - inclination)
    soonest = notice_needed(now, vectors.norm(now.velocity) / 3, settings)
    span = now.orbit.time_to_periapsis - soonest
    ahead = (now.coasted(soonest + span * n / TILT_PLACES) for n in range(TILT_PLACES))
    places = [then for then in ahead if span > 0 and vectors.norm(then.position) > FAR_OUT * radius]
    if not places:
        raise apsides.TooLateError("it is too late to change the inclination")
    then = min(places, key=lambda then: max(abs(then.latitude), reach + TILT_TOLERANCE / 2))
    northward = vectors.dot(then.velocity, then.navball_axes[0])
    goal = velocity_to_gain.level_burn_goal(radius, partial(_course, inclination, northward))
    return Burn(then.time, vectors.norm(goal(then)), goal)


def _course(inclination: float, northward: float, now: Telemetry) -> Vector:
    east = max(-1.0, min(math.cos(inclination) / math.cos(now.latitude), 1.0))
    north = math.copysign(math.sqrt(1 - east**2), northward)
    return vectors.apply_transposed(now.navball_axes, (north, -east, 0.0))


def _is_flyby(now: Telemetry) -> bool:
    return now.orbit.apoapsis > now.body.sphere_of_influence
