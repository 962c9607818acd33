"""Patched conics: where a coasting vessel meets a moon's sphere of influence, or leaves it."""

import math
from typing import NamedTuple

from autopilot.orbits.elements import Conic, conic
from autopilot.orbits.propagation import propagate
from autopilot.vectors import Vector, add, cross, dot, norm, subtract, unit

_MOST_STEPS = 40
_TIME_TOLERANCE = 1e-4


class Coast(NamedTuple):
    """An orbit, by its state at one time."""

    mu: float
    time: float
    position: Vector
    velocity: Vector

    def at(self, time: float) -> "Coast":
        return Coast(
            self.mu, time, *propagate(self.mu, self.position, self.velocity, time - self.time)
        )

    @property
    def orbit(self) -> Conic:
        return conic(self.mu, self.position, self.velocity)

    @property
    def normal(self) -> Vector:
        return unit(cross(self.position, self.velocity), (0.0, 0.0, 1.0))

    def speed_at(self, radius: float) -> float:
        """At this orbit's energy, whether or not it gets there."""
        fall = 2 * self.mu * (1 / radius - 1 / norm(self.position))
        return math.sqrt(max(dot(self.velocity, self.velocity) + fall, 0.0))

    def pushed(self, impulse: Vector) -> "Coast":
        return self._replace(velocity=add(self.velocity, impulse))


def encounter(vessel: Coast, moon: Coast, moon_mu: float, sphere: float, near: float) -> Coast:
    """The vessel seen from the moon as it enters the sphere, at the pass around time `near`.

    For a miss it is the closest approach, so a search can steer in from outside.
    """

    def relative(time: float) -> Coast:
        ours, theirs = vessel.at(time), moon.at(time)
        offset = subtract(ours.position, theirs.position)
        return Coast(moon_mu, time, offset, subtract(ours.velocity, theirs.velocity))

    # Far from the pass a straight line is a poor guide. It can swing to and fro, too.
    state, reach, last = relative(near), (near - vessel.time) / 4, 0.0
    for _ in range(_MOST_STEPS):
        # Where the straight line that it is on now would enter the sphere, or come closest.
        speed_squared = dot(state.velocity, state.velocity)
        to_closest = -dot(state.position, state.velocity) / speed_squared
        miss_squared = dot(state.position, state.position) - to_closest**2 * speed_squared
        step = to_closest - math.sqrt(max(sphere**2 - miss_squared, 0.0) / speed_squared)
        if abs(step) < _TIME_TOLERANCE:
            break
        reach = min(reach, abs(last) / 2) if step * last < 0 else reach
        last = max(-reach, min(step, reach))
        state = relative(state.time + last)
    return state


def time_to_radius(coast: Coast, radius: float, rising: bool) -> float:
    """How soon the orbit next crosses `radius` that way; infinite if it never does."""
    mu, here = coast.mu, norm(coast.position)
    inverse_axis = 2 / here - dot(coast.velocity, coast.velocity) / mu or -1e-15 / here
    root = math.sqrt(abs(inverse_axis))
    e_sin, e_cos = (
        dot(coast.position, coast.velocity) * root / math.sqrt(mu),
        1 - here * inverse_axis,
    )
    motion, sense, e_cos_there = (
        math.sqrt(mu) * root**3,
        1 if rising else -1,
        1 - radius * inverse_axis,
    )
    if inverse_axis > 0:
        eccentricity = math.hypot(e_sin, e_cos)
        if abs(e_cos_there) >= eccentricity:
            return math.inf
        anomaly = sense * math.acos(e_cos_there / eccentricity)
        swept = anomaly - eccentricity * math.sin(anomaly) - math.atan2(e_sin, e_cos) + e_sin
        return swept % math.tau / motion
    eccentricity = math.sqrt(max(e_cos**2 - e_sin**2, 1.0))
    if e_cos_there < eccentricity:
        return math.inf
    anomaly = sense * math.acosh(e_cos_there / eccentricity)
    swept = eccentricity * math.sinh(anomaly) - anomaly - e_sin + math.asinh(e_sin / eccentricity)
    return swept / motion if swept >= 0 else math.inf


def departure(vessel: Coast, moon: Coast, sphere: float) -> Coast | None:
    """The vessel's orbit around the moon's parent from when it leaves the sphere, if it does."""
    wait = time_to_radius(vessel, sphere, rising=True)
    if wait == math.inf:
        return None
    ours, theirs = vessel.at(vessel.time + wait), moon.at(vessel.time + wait)
    position, velocity = add(ours.position, theirs.position), add(ours.velocity, theirs.velocity)
    return Coast(moon.mu, ours.time, position, velocity)


def momentum_for_periapsis(coast: Coast, periapsis: float) -> float:
    """The angular momentum that, at this orbit's energy, gives that periapsis."""
    return periapsis * coast.speed_at(periapsis)
