"""Celestial bodies: spheres that turn, on their real orbits."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from autopilot.orbits.kepler import Elements, advanced, state_from_elements
from autopilot.sim.celestial.atmosphere import VACUUM, Air, Atmosphere
from autopilot.vectors import ZERO, Quaternion, Vector, add, cross, scale, subtract

GRAVITATIONAL_CONSTANT = 6.67408e-11
STANDARD_GRAVITY = 9.80665
NORTH_POLE: Vector = (0.0, 1.0, 0.0)

State = tuple[Vector, Vector]
"""Position and velocity."""


class Relief(NamedTuple):
    """Only `highest` is the game's figure. The rest give each body its character."""

    highest: float
    lowest: float
    skew: float
    """Above 1, most of the ground is low and the mountains are few."""
    has_flats: bool = False
    """What would lie below the datum is level with it."""
    has_sea: bool = False


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    mu: float
    radius: float
    rotation_period: float
    initial_rotation: float
    sphere_of_influence: float
    rails_altitudes_km: tuple[float, ...]
    """The lowest for each rails warp factor from 1 on."""
    atmosphere_depth: float = 0.0
    atmosphere: Atmosphere | None = None
    orbit: "BodyOrbit | None" = None
    turning_world_altitude: float = 0.0
    """Below it the game's world turns with the body, and takes a packed vessel's attitude along."""
    relief: Relief | None = None
    """None for a star or a gas giant, which have no ground."""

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
        x, y, z = position
        radius = math.hypot(x, y, z)
        pull = -self.mu / (radius * radius * radius)
        return (x * pull, y * pull, z * pull)

    def air_at(self, position: Vector, warmth: float) -> Air:
        altitude = math.hypot(*position) - self.radius
        if self.atmosphere is None or altitude >= self.atmosphere_depth:
            return VACUUM
        return self.atmosphere.at(altitude, warmth)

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

    def state_from(self, centre: "Body", ut: float) -> State:
        """In the non-rotating frame of `centre`. All such frames have the same axes."""
        if centre is self:
            return ZERO, ZERO
        if self.orbit is not None and self.orbit.parent is centre:
            return self.orbit.state_at(ut)
        if centre.orbit is not None and centre.orbit.parent is self:
            position, velocity = centre.orbit.state_at(ut)
            return scale(position, -1.0), scale(velocity, -1.0)
        own, other = self._state_from_sun(ut), centre._state_from_sun(ut)
        return subtract(own[0], other[0]), subtract(own[1], other[1])

    def _state_from_sun(self, ut: float) -> State:
        if self.orbit is None:
            return ZERO, ZERO
        own, parent = self.orbit.state_at(ut), self.orbit.parent._state_from_sun(ut)
        return add(own[0], parent[0]), add(own[1], parent[1])


@dataclass(frozen=True, eq=False)
class BodyOrbit:
    parent: Body
    elements: Elements
    epoch: float = 0.0

    def state_at(self, ut: float) -> State:
        return state_on(self.parent, advanced(self.parent.mu, self.elements, ut - self.epoch))


def state_on(body: Body, elements: Elements) -> State:
    position, velocity = state_from_elements(body.mu, elements)
    return swap_handedness(position), swap_handedness(velocity)


def swap_handedness(v: Vector) -> Vector:
    """Between the game's axes and the textbook's, either way."""
    return (v[0], v[2], v[1])
