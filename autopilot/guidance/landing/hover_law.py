"""Holding a height and a place on the engine, and flying from one place to another.

A vessel goes on being pushed while it turns upright again. So it tilts only as far as it can soon
undo, and its speed is brought in no quicker than it turns.
"""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.profile import approach_speed
from autopilot.vectors import Vector

# It tilts no further than this, nor than it can turn in this many seconds, nor than leaves this
# share of the thrust for the height.
STEEPEST_TILT, TILTING_TIME, THRUST_SHARE = math.radians(35), 5.0, 0.9
# The level speed has a time constant of that turn's time, and at least this long.
# The place has so many times that.
LEAST_EASING, PLACE_EASINGS = 1.0, 3.0
# Of the acceleration that it has, it plans to stop with this share.
STOPPING_SHARE = 0.6
# Time constants of the height and of the climb rate.
HEIGHT_TIME, CLIMB_TIME = 1.2, 0.4
# The thrust stays within these multiples of the weight, so that gimbals work and a gap is borne.
LEAST_GEES, MOST_GEES = 0.3, 2.0


class Agility(NamedTuple):
    gravity: float
    most: float
    """The engine's acceleration."""
    tilt: float
    easing: float
    cruise: float
    """The fastest that it moves."""

    @property
    def sideways(self) -> float:
        return self.gravity * math.tan(self.tilt)


def agility(gravity: float, most: float, turning: float, rate: float, cruise: float) -> Agility:
    """`turning` and `rate` are its angular acceleration, and its fastest turn."""
    by_thrust = math.acos(min(gravity / (THRUST_SHARE * most), 0.995))
    tilt = min(STEEPEST_TILT, turning * TILTING_TIME**2 / 4, rate * TILTING_TIME / 2, by_thrust)
    seconds = max(2 * math.sqrt(tilt / turning), tilt / rate)
    return Agility(gravity, most, tilt, max(seconds, LEAST_EASING), cruise)


def upward(able: Agility, rise: float, climb: float) -> float:
    """The acceleration, beyond the weight, for a height that is `rise` further up."""
    most = min(able.most, MOST_GEES * able.gravity) - able.gravity
    least = (LEAST_GEES - 1) * able.gravity
    stopping = STOPPING_SHARE * (-least if rise > 0 else most)
    speed, slope = approach_speed(abs(rise), max(stopping, 1e-3), 1 / HEIGHT_TIME)
    if speed > able.cruise:
        speed, slope = able.cruise, 0.0
    wanted = (math.copysign(speed, rise) - climb) / CLIMB_TIME - slope * climb
    return max(wanted, least) if climb < -speed else min(max(wanted, least), most)


def sideways(able: Agility, way: Vector | None, velocity: Vector) -> Vector:
    """The level acceleration. With no `way` to go, it only stops."""
    push = vectors.scale(velocity, -1 / able.easing)
    if way is not None:
        gain, toward = 1 / (PLACE_EASINGS * able.easing), vectors.unit(way)
        speed, slope = approach_speed(vectors.norm(way), STOPPING_SHARE * able.sideways, gain)
        if speed > able.cruise:
            speed, slope = able.cruise, 0.0
        push = vectors.add_scaled(push, toward, speed / able.easing)
        push = vectors.add_scaled(push, toward, -slope * vectors.dot(velocity, toward))
    return vectors.scale(push, min(1.0, able.sideways / max(vectors.norm(push), 1e-9)))
