"""What passes between the link, the steps and the controller on each tick.

SI units and radians. The frames are right-handed (docs/frames.md):

- inertial: centred on the body being orbited, z through its north pole, not turning;
- planet-fixed: the same, turning with the body, x through longitude zero;
- navball: north, west, up;
- stick axes: right, belly, nose, so that a positive turn about each is what a positive
  pitch, yaw and roll input gives.
"""

import math
from collections.abc import Callable, Generator
from typing import NamedTuple

from autopilot.frames import level_from_ned
from autopilot.orbits.elements import Conic, conic
from autopilot.vectors import Matrix, Vector, apply, cross, dot, norm, subtract, unit


class Body(NamedTuple):
    name: str
    mu: float
    radius: float
    spin_rate: float
    rotation_at_epoch: float = 0.0
    """From the inertial x axis eastward to longitude zero, at game time zero."""

    def inertial_from_fixed(self, vector: Vector, time: float) -> Vector:
        return _turned_east(vector, self.rotation_at_epoch + self.spin_rate * time)

    def fixed_from_inertial(self, vector: Vector, time: float) -> Vector:
        return _turned_east(vector, -self.rotation_at_epoch - self.spin_rate * time)


def _turned_east(vector: Vector, angle: float) -> Vector:
    (x, y, z), cos, sin = vector, math.cos(angle), math.sin(angle)
    return (x * cos - y * sin, x * sin + y * cos, z)


class Telemetry(NamedTuple):
    """The vessel on one game tick."""

    time: float
    body: Body
    heading: float
    pitch: float
    roll: float
    navball_axes: Matrix
    """North, west and up in the inertial frame."""
    stick_axes: Matrix
    """Right, belly and nose in the inertial frame."""
    rates: Vector
    """About the stick axes, against the stars."""
    inertia: Vector
    """About the stick axes."""
    torque: Vector
    """About the stick axes at full input, as the game reports it; often wrong."""
    position: Vector
    velocity: Vector
    mass: float
    grounded: bool
    """On the pad, the ground or the sea."""
    acceleration: Vector = (math.nan, math.nan, math.nan)
    """Over the last tick, gravity included; unknown on the first."""
    course: Matrix = ((0.0, 1.0, 0.0), (1.0, 0.0, 0.0), (0.0, 0.0, -1.0))
    """Downrange, up and crossrange at the place where the flight began, in planet-fixed axes."""

    @property
    def nose(self) -> Vector:
        return self.stick_axes[2]

    @property
    def up(self) -> Vector:
        return self.navball_axes[2]

    @property
    def altitude(self) -> float:
        return norm(self.position) - self.body.radius

    @property
    def surface_velocity(self) -> Vector:
        """Velocity over the ground, in inertial axes."""
        return subtract(self.velocity, cross((0.0, 0.0, self.body.spin_rate), self.position))

    @property
    def vertical_speed(self) -> float:
        return dot(self.velocity, self.up)

    @property
    def orbit(self) -> Conic:
        return conic(self.body.mu, self.position, self.velocity)

    @property
    def orbit_normal(self) -> Vector:
        return unit(cross(self.position, self.velocity))

    @property
    def latitude(self) -> float:
        x, y, z = self.position
        return math.atan2(z, math.hypot(x, y))

    @property
    def longitude(self) -> float:
        x, y, _ = self.body.fixed_from_inertial(self.position, self.time)
        return math.atan2(y, x)

    @property
    def level_velocity(self) -> Vector:
        """Over the ground: forward along the heading, right and down."""
        return self._in_level_frame(self.surface_velocity)

    @property
    def level_acceleration(self) -> Vector:
        """The true one, gravity included: forward along the heading, right and down."""
        return self._in_level_frame(self.acceleration)

    @property
    def ranges(self) -> tuple[float, float]:
        """Downrange, and crossrange to the right, measured along the ground."""
        ahead, up, right = apply(
            self.course, self.body.fixed_from_inertial(self.position, self.time)
        )
        radius = self.body.radius
        return radius * math.atan2(ahead, up), radius * math.atan2(right, math.hypot(ahead, up))

    def _in_level_frame(self, vector: Vector) -> Vector:
        north, west, up = apply(self.navball_axes, vector)
        return apply(level_from_ned(self.heading).tolist(), (north, -west, -up))


class Aim(NamedTuple):
    """Where the vessel should point, in the inertial frame."""

    nose: Vector
    belly: Vector | None = None
    """None leaves the roll angle free; its rate is still damped."""


Target = Callable[[Telemetry], Aim]
"""An aim that follows the flight, such as prograde."""


class Setpoint(NamedTuple):
    """What a step asks for on one tick. A field left at None stays as it was."""

    target: Target | None = None
    throttle: float | None = None
    switches: tuple[tuple[str, bool], ...] = ()
    waiting_for: str = ""


Run = Generator[Setpoint, Telemetry, Telemetry]
"""A step under way. It yields a setpoint, is sent the next tick's telemetry, and returns the
last telemetry it was sent, so that what follows starts on the same tick."""


class Command(NamedTuple):
    """What goes to the vessel. Axes run from -1 to 1, the throttle from 0 to 1."""

    pitch: float = 0.0
    yaw: float = 0.0
    roll: float = 0.0
    throttle: float | None = None
    """None leaves the player's lever alone."""
    switches: tuple[tuple[str, bool], ...] = ()
