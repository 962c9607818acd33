"""The vessel on one tick, as the steps and the controller see it.

SI units and radians. The frames are right-handed (docs/frames.md):

- inertial: centred on the body being orbited, z through its north pole, not turning;
- planet-fixed: the same, turning with the body, x through longitude zero;
- navball: north, west, up;
- stick axes: right, belly, nose, so that a positive turn about each is what a positive
  pitch, yaw and roll input gives.
"""

import math
from typing import NamedTuple

from autopilot.orbits.elements import Conic, conic
from autopilot.orbits.encounters import Coast
from autopilot.orbits.propagation import propagate
from autopilot.state.body import Body, Moon, System, navball_axes
from autopilot.state.craft import Craft
from autopilot.state.requests import Node, Reply
from autopilot.state.vessels import PortPair, Traffic
from autopilot.vectors import Matrix, Vector, add_scaled, apply, cross, dot, norm, unit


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
    """About the stick axes. On rails it is the last that the game gave, or NaN."""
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
    dynamic_pressure: float = 0.0
    thrust: float = 0.0
    available_thrust: float = 0.0
    """At full throttle, from the engines that are lit and have fuel."""
    stage: int = 0
    """The last one fired. They count down to zero."""
    staged_at: float = -math.inf
    craft: Craft = Craft((), 0)
    """For a moment after a staging, still as it was before."""
    throttle: float = math.nan
    """As the game last applied it."""
    rcs: bool = False
    warp_rate: float = 1.0
    """On rails."""
    target_position: Vector | None = None
    surface_torque: Vector = (0.0, 0.0, 0.0)
    """The part of `torque` that control surfaces are said to give."""
    powered: bool = True
    """Without electric charge, the wheels are left out of `torque`."""
    in_control: bool = True
    radar_altitude: float = math.inf
    """Of the centre of mass, above the ground or the sea."""
    reply: Reply | None = None
    """To the latest request."""
    system: System | None = None
    """It is read along with the craft."""
    nodes: tuple[Node, ...] = ()
    """The player's. Only a vessel that is flown on paper carries them."""
    physics_warp_rate: float = 1.0
    may_hurry: bool = True
    """Whether the mission allows physics warp. Only a vessel that is flown on paper is told."""
    spare: float = 0.0
    """The delta-v that the mission can do without, and that a plan may spend to save time."""
    wheel_torque: Vector = (math.inf, math.inf, math.inf)
    """The part of `torque` that reaction wheels give."""
    charge: float = math.inf
    """In the game's units."""
    other: Coast | None = None
    """The vessel that is being followed."""
    ports: PortPair | None = None
    traffic: Traffic = Traffic()
    """Like `nodes`, only on paper."""

    def coasted(self, duration: float) -> "Telemetry":
        """The vessel after so long with no thrust and no air. Its attitude is left as it is."""
        position, velocity = propagate(self.body.mu, self.position, self.velocity, duration)
        return self.placed(self.time + duration, position, velocity)

    def placed(self, time: float, position: Vector, velocity: Vector) -> "Telemetry":
        return self._replace(
            time=time,
            position=position,
            velocity=velocity,
            navball_axes=navball_axes(position),
            radar_altitude=math.inf,
        )

    @property
    def moons(self) -> tuple[Moon, ...]:
        """Of the body being orbited."""
        return self.system.moons_of(self.body.name) if self.system else ()

    @property
    def as_satellite(self) -> Moon | None:
        """The body being orbited, unless it is the star."""
        return self.system.satellite(self.body.name) if self.system else None

    @property
    def parent(self) -> Body | None:
        """What that goes round."""
        own = self.as_satellite
        return self.system.bodies[own.parent] if own and self.system else None

    @property
    def as_moon(self) -> Moon | None:
        """The body being orbited, if it goes round a planet."""
        is_moon = self.system is not None and len(self.system.lineage(self.body.name)) > 1
        return self.as_satellite if is_moon else None

    @property
    def coast(self) -> Coast:
        return Coast(self.body.mu, self.time, self.position, self.velocity)

    @property
    def craft_is_current(self) -> bool:
        craft = self.craft
        return craft.stage == self.stage if craft.parts else False

    @property
    def on_rails(self) -> bool:
        return self.warp_rate > 1.0

    @property
    def turns_on_rcs(self) -> bool:
        """It has little else to turn with."""
        if not self.rcs or (self.thrust and any(each.gimbal for each in self.craft.running)):
            return False
        return self.wheel_torque[0] + self.surface_torque[0] < self.torque[0] / 4

    @property
    def nose(self) -> Vector:
        return self.stick_axes[2]

    @property
    def up(self) -> Vector:
        return self.navball_axes[2]

    @property
    def altitude(self) -> float:
        return math.hypot(*self.position) - self.body.radius

    @property
    def surface_velocity(self) -> Vector:
        """Velocity over the ground, in inertial axes."""
        (x, y, _), (vx, vy, vz), spin = self.position, self.velocity, self.body.spin_rate
        return (vx + spin * y, vy - spin * x, vz)

    @property
    def vertical_speed(self) -> float:
        return dot(self.velocity, self.navball_axes[2])

    @property
    def specific_force(self) -> Vector:
        """The acceleration that the crew would feel: thrust, air and ground."""
        return add_scaled(self.acceleration, self.position, self.body.mu / norm(self.position) ** 3)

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
        from autopilot.frames import level_from_ned

        north, west, up = apply(self.navball_axes, vector)
        return apply(level_from_ned(self.heading).tolist(), (north, -west, -up))
