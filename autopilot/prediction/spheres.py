"""Where a coast meets a moon."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.orbits.encounters import Coast
from autopilot.state.requests import Moon

# No step is shorter than would cross this share of a sphere, so only a graze can be missed.
LEAST_STEP = 0.02


class Meeting(NamedTuple):
    time: float
    moon: Moon


def first_meeting(
    vessel: Coast, moons: Sequence[Moon], until: float, berth: float = 1.0
) -> Meeting | None:
    """The first time that the vessel is within `berth` times a moon's sphere of influence."""
    meetings = [Meeting(_time_within(vessel, moon, until, berth), moon) for moon in moons]
    return min((m for m in meetings if m.time <= until), key=lambda m: m.time, default=None)


def _time_within(vessel: Coast, moon: Moon, until: float, berth: float) -> float:
    sphere, ours, theirs = berth * moon.body.sphere_of_influence, vessel.orbit, moon.orbit.orbit
    inner = max(theirs.periapsis - sphere, ours.periapsis, 1.0)
    if ours.apoapsis < inner or ours.periapsis > theirs.apoapsis + sphere:
        return math.inf
    # Each step is as long as the gap could not be closed in, at the most speed that either has.
    closing = _speed_at(vessel, inner) + _speed_at(moon.orbit, theirs.periapsis)
    time = vessel.time
    while time <= until:
        now = vessel.at(time)
        gap = math.dist(now.position, moon.orbit.at(time).position) - sphere
        if gap <= 0:
            return time
        fastest = max(closing, closing + vectors.norm(now.velocity) - _speed_at(vessel, inner))
        time += max(gap, LEAST_STEP * sphere) / fastest
    return math.inf


def _speed_at(coast: Coast, radius: float) -> float:
    fall = 2 * coast.mu * (1 / radius - 1 / vectors.norm(coast.position))
    return math.sqrt(max(vectors.dot(coast.velocity, coast.velocity) + fall, 0.0))
