"""Celestial bodies: smooth spheres that turn."""

import math
from dataclasses import dataclass
from functools import cached_property

from autopilot.vectors import Quaternion, Vector, cross, norm, scale

GRAVITATIONAL_CONSTANT = 6.67408e-11
STANDARD_GRAVITY = 9.80665
NORTH_POLE: Vector = (0.0, 1.0, 0.0)


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    mu: float
    radius: float
    rotation_period: float
    initial_rotation: float
    sphere_of_influence: float
    atmosphere_depth: float

    @cached_property
    def rotation_speed(self) -> float:
        return math.tau / self.rotation_period

    @cached_property
    def spin(self) -> Vector:
        """In left-handed axes a planet that turns eastward spins about −y."""
        return (0.0, -self.rotation_speed, 0.0)

    def rotation_angle(self, ut: float) -> float:
        return (self.initial_rotation + self.rotation_speed * ut) % math.tau

    def rotation(self, ut: float) -> Quaternion:
        """Takes the rotating frame's axes into the non-rotating frame."""
        half = self.rotation_angle(ut) / 2
        return (0.0, -math.sin(half), 0.0, math.cos(half))

    def gravity(self, position: Vector) -> Vector:
        return scale(position, -self.mu / norm(position) ** 3)

    def ground_velocity(self, position: Vector) -> Vector:
        return cross(self.spin, position)

    def position_at(self, latitude: float, longitude: float, altitude: float, ut: float) -> Vector:
        around = longitude + self.rotation_angle(ut)
        level = math.cos(latitude)
        up = (level * math.cos(around), math.sin(latitude), level * math.sin(around))
        return scale(up, self.radius + altitude)

    def latitude(self, position: Vector) -> float:
        return math.atan2(position[1], math.hypot(position[0], position[2]))

    def longitude(self, position: Vector, ut: float) -> float:
        around = math.atan2(position[2], position[0])
        return math.remainder(around - self.rotation_angle(ut), math.tau)


def swap_handedness(v: Vector) -> Vector:
    """Between the game's axes and the textbook's, either way."""
    return (v[0], v[2], v[1])


KERBIN = Body(
    name="Kerbin",
    mu=3.5316e12,
    radius=600_000.0,
    rotation_period=21_549.425183,
    initial_rotation=math.radians(90),
    sphere_of_influence=84_159_286.48,
    atmosphere_depth=70_000.0,
)
BODIES = {body.name: body for body in (KERBIN,)}
