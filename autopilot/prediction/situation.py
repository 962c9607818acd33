"""Whether the vessel is safe as it is."""

from typing import Literal

from autopilot import vectors
from autopilot.state import Telemetry

Situation = Literal["landed", "orbiting", "falling", "escaping"]

# This low and this slow, the air hardly matters, and the ground is only seconds away.
LOW, SLOW = 1500.0, 40.0


def situation_of(now: Telemetry) -> Situation:
    """Falling is on a path that meets the air or passes among the peaks."""
    if now.grounded:
        return "landed"
    body, orbit = now.body, now.orbit
    floor = max(body.floor, body.radius + now.altitude - now.radar_altitude)
    is_leaving = orbit.apoapsis >= body.sphere_of_influence
    if orbit.periapsis <= floor and not (is_leaving and now.vertical_speed > 0):
        return "falling"
    return "escaping" if is_leaving else "orbiting"


def is_safe(now: Telemetry) -> bool:
    """Only then may a step refuse what it was asked. In danger it does the best that it can."""
    is_driven = now.thrust > 0 and any(not engine.throttles for engine in now.craft.running)
    return situation_of(now) in ("landed", "orbiting") and not is_driven


def is_low_and_slow(now: Telemetry) -> bool:
    is_slow = vectors.norm(now.surface_velocity) < SLOW
    return now.radar_altitude < LOW and is_slow and not now.grounded
