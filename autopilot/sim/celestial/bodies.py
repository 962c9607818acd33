"""Celestial bodies: spheres that turn, on their real orbits."""

import math
from dataclasses import dataclass
from functools import cached_property

from autopilot.orbits.kepler import Elements, advanced, state_from_elements
from autopilot.sim.celestial.atmosphere import DUNA_AIR, KERBIN_AIR, Atmosphere
from autopilot.vectors import ZERO, Quaternion, Vector, add, cross, norm, scale, subtract

GRAVITATIONAL_CONSTANT = 6.67408e-11
STANDARD_GRAVITY = 9.80665
NORTH_POLE: Vector = (0.0, 1.0, 0.0)

State = tuple[Vector, Vector]
"""Position and velocity."""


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
    """At game time 0."""

    def state_at(self, ut: float) -> State:
        return state_on(self.parent, advanced(self.parent.mu, self.elements, ut))


def state_on(body: Body, elements: Elements) -> State:
    position, velocity = state_from_elements(body.mu, elements)
    return swap_handedness(position), swap_handedness(velocity)


def swap_handedness(v: Vector) -> Vector:
    """Between the game's axes and the textbook's, either way."""
    return (v[0], v[2], v[1])


SUN = Body(
    name="Sun",
    mu=1.17233279483e18,
    radius=261_600_000.0,
    rotation_period=432_000.0,
    initial_rotation=0.0,
    sphere_of_influence=math.inf,
    rails_altitudes_km=(3270, 3270, 6540, 13080, 26160, 52320, 65400),
    atmosphere_depth=600_000.0,
)
KERBIN = Body(
    name="Kerbin",
    mu=3.5316e12,
    radius=600_000.0,
    rotation_period=21_549.425183,
    initial_rotation=math.radians(90),
    sphere_of_influence=84_159_286.48,
    rails_altitudes_km=(30, 30, 60, 120, 240, 480, 600),
    atmosphere_depth=70_000.0,
    atmosphere=KERBIN_AIR,
    turning_world_altitude=100_000.0,
    orbit=BodyOrbit(SUN, Elements(13_599_840_256.0, 0.0, mean_anomaly=3.14)),
)
MUN = Body(
    name="Mun",
    mu=6.51383975208e10,
    radius=200_000.0,
    rotation_period=138_984.376574,
    initial_rotation=math.radians(230),
    sphere_of_influence=2_429_559.12,
    rails_altitudes_km=(5, 5, 10, 25, 50, 100, 200),
    orbit=BodyOrbit(KERBIN, Elements(12_000_000.0, 0.0, mean_anomaly=1.7)),
)
MINMUS = Body(
    name="Minmus",
    mu=1.76580002631e9,
    radius=60_000.0,
    rotation_period=40_400.0,
    initial_rotation=math.radians(230),
    sphere_of_influence=2_247_428.39,
    rails_altitudes_km=(3, 3, 6, 12, 24, 48, 60),
    orbit=BodyOrbit(
        KERBIN,
        Elements(47_000_000.0, 0.0, math.radians(6), math.radians(78), math.radians(38), 0.9),
    ),
)
DUNA = Body(
    name="Duna",
    mu=3.01363211975e11,
    radius=320_000.0,
    rotation_period=65_517.859375,
    initial_rotation=math.radians(90),
    sphere_of_influence=47_921_949.37,
    rails_altitudes_km=(30, 30, 60, 100, 300, 600, 800),
    atmosphere_depth=50_000.0,
    atmosphere=DUNA_AIR,
    orbit=BodyOrbit(
        SUN, Elements(20_726_155_264.0, 0.051, math.radians(0.06), math.radians(135.5), 0.0, 3.14)
    ),
)
BODIES = {body.name: body for body in (SUN, KERBIN, MUN, MINMUS, DUNA)}
