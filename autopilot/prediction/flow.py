"""One step of a point mass that flies tail first through the air, in planet-fixed axes."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.prediction.capsule import Capsule
from autopilot.state import Body, Telemetry
from autopilot.state.airframe import flux_factor
from autopilot.vectors import ZERO, Vector

# A step takes no more than this share off the speed by drag, or that share under thrust, and goes
# no further than this up or down.
MOST_SLOWING, MOST_BRAKING, MOST_CLIMB = 0.06, 0.25, 1500.0
# A landing burn leans this many times as hard again against the level speed as against the fall, so
# that it ends upright. It leans half as much while a radian's lift is this share of the thrust.
LEAN, STIFF_LIFT = 1.5, 0.25


class State(NamedTuple):
    time: float
    position: Vector
    velocity: Vector

    @property
    def radius(self) -> float:
        return math.hypot(*self.position)

    @property
    def speed(self) -> float:
        return math.hypot(*self.velocity)

    @property
    def climb(self) -> float:
        return vectors.dot(self.position, self.velocity) / self.radius

    def toward(self, other: "State", share: float) -> "State":
        position, velocity = (
            vectors.add_scaled(mine, vectors.subtract(theirs, mine), share)
            for mine, theirs in ((self.position, other.position), (self.velocity, other.velocity))
        )
        return State(self.time + share * (other.time - self.time), position, velocity)


class Steer(NamedTuple):
    """The lift to fly with, as shares of the angle that can be held."""

    further: float = 0.0
    left: float = 0.0
    across: Vector = ZERO
    """Level, and to the left of the course. A fall that is straight down has no left of its own."""

    @property
    def size(self) -> float:
        return math.hypot(self.further, self.left)

    def direction(self, way: Vector) -> Vector:
        """Of the lift, for motion along the unit vector `way`."""
        further = vectors.unit(vectors.cross(way, self.across))
        left = vectors.scale(vectors.cross(further, way), self.left)
        return vectors.unit(vectors.add_scaled(left, further, self.further))


STRAIGHT = Steer()


def state_of(now: Telemetry) -> State:
    position, velocity = (
        now.body.fixed_from_inertial(each, now.time)
        for each in (now.position, now.surface_velocity)
    )
    return State(now.time, position, velocity)


def placed(vessel: Telemetry, state: State) -> Telemetry:
    body = vessel.body
    position, velocity = (body.inertial_from_fixed(each, state.time) for each in state[1:])
    ground = vectors.cross((0.0, 0.0, body.spin_rate), position)
    return vessel.placed(state.time, position, vectors.add(velocity, ground))


def braking_direction(up: Vector, velocity: Vector, air_share: float) -> Vector:
    """`air_share` is the drag, or the lift for a radian if that is more, over the thrust."""
    lean = LEAN / (1 + (air_share / STIFF_LIFT) ** 2)
    against = vectors.add_scaled(velocity, vectors.reject(velocity, up), lean)
    return vectors.unit(vectors.scale(against, -1.0), up)


def stepped(
    body: Body,
    state: State,
    capsule: Capsule,
    longest: float,
    steer: Steer = STRAIGHT,
    canopies: float = 0.0,
    braking: float = 0.0,
) -> State:
    """By the midpoint rule. Drag is a decay over the step, so that a canopy cannot upset it.

    `canopies` is their Cd·A, and `braking` the engine's acceleration.
    """
    time, position, velocity = state
    rate, push = _loads(body, position, velocity, capsule, steer, canopies, braking)
    speed = max(math.hypot(*velocity), 1.0)
    slowing = max(rate - body.mu / vectors.dot(position, position) / speed, 1e-9)
    dt = min(longest, max(MOST_SLOWING / slowing, 0.05), MOST_CLIMB / max(abs(state.climb), 1.0))
    if braking:
        dt = min(longest, MOST_BRAKING / (braking / speed + rate))
    halfway = _decayed(velocity, rate, push, dt / 2)
    middle = vectors.add_scaled(position, vectors.add(velocity, halfway), dt / 4)
    rate, push = _loads(body, middle, halfway, capsule, steer, canopies, braking)
    halfway, after = (_decayed(velocity, rate, push, span) for span in (dt / 2, dt))
    mean = vectors.add_scaled(vectors.add(velocity, after), halfway, 4.0)
    return State(time + dt, vectors.add_scaled(position, mean, dt / 6), after)


def _decayed(velocity: Vector, rate: float, push: Vector, dt: float) -> Vector:
    lost = -math.expm1(-rate * dt)
    return vectors.add_scaled(vectors.scale(velocity, 1 - lost), push, lost / rate if rate else dt)


def _loads(
    body: Body,
    position: Vector,
    velocity: Vector,
    capsule: Capsule,
    steer: Steer,
    canopies: float,
    braking: float,
) -> tuple[float, Vector]:
    """The drag over the momentum, and the rest of the acceleration."""
    (x, y, z), (u, v, _), spin, air = position, velocity, body.spin_rate, body.atmosphere
    radius, speed = math.hypot(x, y, z), math.hypot(*velocity)
    pull = body.mu / radius**3
    push = ((spin**2 - pull) * x + 2 * spin * v, (spin**2 - pull) * y - 2 * spin * u, -pull * z)
    rate, lifting, flux = 0.0, 0.0, air.density(radius - body.radius) * speed
    if flux:
        mach, angle = speed / air.sound_speed(radius - body.radius), 0.0
        if braking or steer is not STRAIGHT:
            lifting = capsule.airframe.lift.at(mach) * flux * speed / (2 * capsule.mass)
        if steer is not STRAIGHT:
            angle = steer.size * capsule.held_angle(mach, flux * speed / 2)
            way = vectors.scale(velocity, 1 / speed)
            push = vectors.add_scaled(push, steer.direction(way), abs(lifting) * angle)
        area = capsule.airframe.drag_area(mach, flux, angle)
        area += canopies * flux_factor(flux) if canopies else 0.0
        rate = flux * area / (2 * capsule.mass)
    if braking:
        up = vectors.scale(position, 1 / radius)
        direction = braking_direction(up, velocity, max(rate * speed, abs(lifting)) / braking)
        aside = vectors.reject(direction, vectors.unit(velocity))
        push = vectors.add_scaled(vectors.add_scaled(push, direction, braking), aside, -lifting)
    return rate, push
