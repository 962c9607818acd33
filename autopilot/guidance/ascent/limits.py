"""The limits that an ascent is flown within. The plan and the flight both use them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from autopilot.guidance.delta_v import Phase, burn_time
from autopilot.prediction.clock import lowest_warp_altitude
from autopilot.state import Body
from autopilot.vectors import clamp

# The angle-of-attack limit is the set one at this dynamic pressure. It widens in thinner air, and
# narrows to half in thicker.
REFERENCE_PRESSURE = 10_000.0
# In thin air a weak stage may need to pitch well up, so the load may grow to this multiple.
MOST_EXTRA_LOAD = 2.5
# The throttle closes over the last tenth of the dynamic-pressure limit, but never so far that the
# gimbals lose their hold.
PRESSURE_BAND = 0.1
LEAST_THROTTLE = 0.15
# Reaching orbital speed sooner than this leaves no time to steer.
SHORTEST_ASCENT = 40.0
# Until it is in orbit, the vessel must not be heading for less than a share of the atmosphere. It
# is the first, unless the plan finds the second cheaper: a strong rocket coasts out from lower.
AIR_SHARES = (0.75, 0.5)
# Nearer its end than this, a burn cannot put the height right without wild angles.
SHORTEST_HORIZON = 30.0
STEEPEST_SUPPORT = math.radians(50)
# An upper stage of solids is lit below this dynamic pressure, or this long before the apoapsis.
SOLID_PRESSURE, SOLID_LEAD = 4000.0, 40.0
# A solid is steered for the apoapsis above this share of the air's depth, and this far down.
SOLID_STEERING_SHARE, STEEPEST_DIVE = 0.2, math.radians(20)
# A last stage of solids needs an apoapsis this far above the air or the peaks.
SOLID_CLEARANCE = 2000.0


@dataclass(frozen=True)
class AscentOrder:
    altitude: float
    inclination: float | None = None
    max_q: float = 45_000.0
    max_angle_of_attack: float = math.radians(4)
    turn_end: float | None = None
    """The altitude at which to be level, in place of the planned turn."""


def low_orbit(body: Body) -> float:
    """An altitude that clears the air and the mountains, and at which the game warps."""
    clear = max(body.atmosphere.depth + 10_000.0, 15_000.0 + body.radius / 40, 1.2 * body.peak)
    return max(clear, lowest_warp_altitude(body) + 1500.0)


def angle_of_attack_limit(order: AscentOrder, dynamic_pressure: float) -> float:
    thinness = REFERENCE_PRESSURE / (dynamic_pressure if dynamic_pressure > 1.0 else 1.0)
    widening = thinness * clamp(thinness, 1.0, MOST_EXTRA_LOAD) if thinness > 0.5 else 0.5
    return clamp(order.max_angle_of_attack * widening, 0.0, math.pi)


def throttle_limit(
    order: AscentOrder, body: Body, dynamic_pressure: float, acceleration: float
) -> float:
    """`acceleration` is at full throttle."""
    for_air = clamp((1.0 - dynamic_pressure / order.max_q) / PRESSURE_BAND, LEAST_THROTTLE, 1.0)
    if acceleration <= (three_g := 3.0 * body.mu / (body.radius * body.radius)):
        return for_air
    most = max(math.sqrt(body.mu / body.radius) / SHORTEST_ASCENT, three_g)
    return min(for_air, most / acceleration)


def least_pitch(
    body: Body,
    radius: float,
    climb: float,
    level_speed: float,
    phases: Sequence[Phase],
    air_share: float,
) -> float:
    """The lowest pitch that still has the vessel climbing, and high enough, at orbital speed.

    A weak upper stage needs it to stay out of the air.
    """
    orbital_speed = math.sqrt(body.mu / radius)
    to_gain = orbital_speed - level_speed
    if to_gain <= 0 or not phases:
        return -math.pi / 2
    seconds = burn_time(phases, to_gain).duration
    horizon = seconds if seconds > SHORTEST_HORIZON else SHORTEST_HORIZON
    floor = body.radius + air_share * body.atmosphere.depth
    # Gravity less the centrifugal part, averaged while the speed grows evenly.
    sinking = to_gain * (2.0 * orbital_speed + level_speed) / (3.0 * radius)
    to_rise = 2.0 * ((floor - radius) / horizon - climb)
    needed = (to_rise if to_rise > -climb else -climb) / horizon + sinking
    pitch = math.asin(clamp(needed * seconds / to_gain))
    return pitch if pitch < STEEPEST_SUPPORT else STEEPEST_SUPPORT


def programmed_pitch(turn_end: float, start: float, altitude: float) -> float:
    """For a turn that is not planned: upright at `start`, and level at `turn_end`."""
    risen = clamp((altitude - start) / max(turn_end - start, 1.0), 0.0, 1.0)
    return math.pi / 2 * (1 - math.pow(risen, 2 / 3))


def may_light_solid(body: Body, dynamic_pressure: float, climb: float) -> bool:
    """An upper stage of solids waits for air that it can steer in, while the climb lasts."""
    return dynamic_pressure < SOLID_PRESSURE or climb < SOLID_LEAD * body.mu / body.radius**2


def solid_pitch(
    body: Body, radius: float, climb: float, level_speed: float, motor: Phase, goal: float
) -> float:
    """The highest pitch at which a motor that cannot be stopped leaves the apoapsis at `goal`."""
    if radius < body.radius + SOLID_STEERING_SHARE * body.atmosphere.depth:
        return math.pi / 2
    timing, low, high = burn_time([motor], motor.delta_v), -STEEPEST_DIVE, math.pi / 2
    seconds = timing.duration
    for _ in range(10):
        pitch = (low + high) / 2
        upward, level = (
            motor.delta_v * math.sin(pitch),
            level_speed + motor.delta_v * math.cos(pitch),
        )
        mean_square = (level_speed**2 + level_speed * level + level**2) / 3
        sinking = (body.mu / radius - mean_square) / radius
        rise = (climb - sinking * seconds / 2) * seconds + upward * (seconds - timing.lead)
        end_climb, end_level = climb + upward - sinking * seconds, level * radius / (radius + rise)
        is_over = radius + rise > goal or (
            end_climb > 0 and passes(body, radius + rise, end_climb, end_level, goal)
        )
        low, high = (low, pitch) if is_over else (pitch, high)
    return high


def passes(body: Body, radius: float, climb: float, level_speed: float, goal: float) -> bool:
    """Whether a coast would still be climbing at the radius `goal`."""
    level_there = level_speed * radius / goal
    energy = climb * climb + level_speed * level_speed - level_there * level_there
    return radius >= goal or energy >= 2.0 * body.mu * (1.0 / radius - 1.0 / goal)
