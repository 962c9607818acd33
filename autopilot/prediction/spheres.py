"""Where a coast meets a moon."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.orbits.encounters import Coast
from autopilot.state.body import Moon

# No step is shorter than would cross this share of a sphere, so only a graze can be missed.
LEAST_STEP = 0.02


class Meeting(NamedTuple):
    time: float
    moon: Moon


def first_meeting(
    vessel: Coast, moons: Sequence[Moon], until: float, berth: float = 1.0
) -> Meeting | None:
    """The first time that the vessel is within `berth` times a moon's sphere of influence, unless
    it is only leaving that."""
    meetings = [Meeting(_time_within(vessel, moon, until, berth), moon) for moon in moons]
    return min((m for m in meetings if m.time <= until), key=lambda m: m.time, default=None)


def _time_within(vessel: Coast, moon: Moon, until: float, berth: float) -> float:
    sphere, ours, theirs = berth * moon.body.sphere_of_influence, vessel.orbit, moon.orbit.orbit
    inner = max(theirs.periapsis - sphere, ours.periapsis, 1.0)
    if ours.apoapsis < inner or ours.periapsis > theirs.apoapsis + sphere:
        return math.inf
    # Each step is as long as the gap could not be closed in, at the most speed that either has.
    our_most, their_most = vessel.speed_at(inner), moon.orbit.speed_at(theirs.periapsis)
    time, is_leaving = vessel.time, True
    while time <= until:
        now, there = vessel.at(time), moon.orbit.at(time)
        offset = vectors.subtract(now.position, there.position)
        gap = vectors.norm(offset) - sphere
        is_leaving &= gap <= 0 < vectors.dot(offset, vectors.subtract(now.velocity, there.velocity))
        if gap <= 0 and not is_leaving:
            return time
        closing = max(our_most, vectors.norm(now.velocity)) + their_most
        time += max(gap, LEAST_STEP * sphere) / closing
    return math.inf
