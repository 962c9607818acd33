"""A burn that is too long for one pass: kicks at the periapsis first, on the laps before it."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance.burns.burn import SPLIT_ORBIT_SHARE, Burn
from autopilot.guidance.burns.velocity_to_gain import energy_goal, to_far_apsis
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.guidance.transfer.route import WIDE_BERTH
from autopilot.orbits.elements import time_to_direction
from autopilot.orbits.encounters import Coast
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# Each kick lasts this share of the period of a circle there.
KICK_SHARE = 1 / 10
MOST_KICKS = 12
# The kicks raise the apoapsis to no more than this share of the sphere, and short of any moon.
HIGHEST_SHARE = 0.3


class Kicks(NamedTuple):
    place: Vector
    """The direction in which they are made."""
    first: float
    left: int
    gain: float
    """Of all that are left."""
    due: float | None
    """When to be back there for the last burn, if the laps can be made to fit."""

    def burn(self, now: Telemetry) -> Burn:
        """The next."""
        from scipy.optimize import brentq

        then, size = now.coast.at(self.first), self.gain / self.left
        if self.due is not None:
            to_fill, most = self.due - then.time, _to_the_ceiling(now, then, 1.1) / self.left

            def late(size: float) -> float:
                return _laps(then, size, self.left) - to_fill

            size = brentq(late, 0.0, most) if most > 0 and late(0.0) < 0 < late(most) else size
        speed = vectors.norm(then.velocity) + size
        goal = energy_goal(speed**2 / 2 - then.mu / vectors.norm(then.position))
        return Burn(then.time, size, goal)

    def rest(self, now: Telemetry) -> "Kicks":
        """Once one has been flown."""
        place = vectors.reject(self.place, now.orbit_normal)
        wait = time_to_direction(now.body.mu, now.position, now.velocity, place)
        wait += now.orbit.period * (now.time + wait < self.first + now.orbit.period / 2)
        left = self.left - 1
        return self._replace(first=now.time + wait, left=left, gain=self.gain * left / self.left)


def kicks_before(now: Telemetry, time: float, impulse: Vector) -> Kicks | None:
    """For a burn at `time`, if it needs any. The first may be in the past."""
    then, phases = now.coast.at(time), phases_left(now)
    circle = math.tau * math.sqrt(vectors.norm(then.position) ** 3 / then.mu)
    is_long = burn_time(phases, vectors.norm(impulse)).duration > SPLIT_ORBIT_SHARE * circle
    if not is_long or then.orbit.period == math.inf or any(phase.is_solid for phase in phases):
        return None
    kick = KICK_SHARE * circle * phases[0].thrust / phases[0].start_mass
    forward = vectors.dot(impulse, vectors.unit(then.velocity))
    gain = min(_to_the_ceiling(now, then), forward - kick)
    if gain < kick / 3:
        return None
    count, period = min(math.ceil(gain / kick), MOST_KICKS), then.orbit.period
    laps = max(math.floor(_laps(then, gain / count, count) / period), count)
    due = time if laps > count else None
    return Kicks(vectors.unit(then.position), time - laps * period, count, gain, due)


def _to_the_ceiling(now: Telemetry, then: Coast, slack: float = 1.0) -> float:
    """The delta-v."""
    radius, ceiling = vectors.norm(then.position), HIGHEST_SHARE * now.body.sphere_of_influence
    for moon in now.moons:
        if (orbit := moon.orbit.orbit).apoapsis > radius:
            ceiling = min(ceiling, orbit.periapsis - WIDE_BERTH * moon.body.sphere_of_influence)
    if not 1.01 * radius < ceiling < math.inf:
        return 0.0
    return vectors.dot(to_far_apsis(then, slack * ceiling), vectors.unit(then.velocity))


def _laps(then: Coast, size: float, count: int) -> float:
    """The seconds that they take, after each of that many kicks."""
    ahead = vectors.unit(then.velocity)
    return sum(
        then.pushed(vectors.scale(ahead, size * n)).orbit.period for n in range(1, count + 1)
    )
