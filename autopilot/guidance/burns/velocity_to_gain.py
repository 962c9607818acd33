"""What a burn is for, as the velocity still to gain. A goal shrinks to zero as it is met.

A goal may come from a planner in another process, so each is a `partial` and not a closure.
"""

import math
from collections.abc import Callable
from functools import partial

from autopilot import vectors
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.orbits.encounters import Coast
from autopilot.orbits.propagation import propagate
from autopilot.state import Telemetry
from autopilot.vectors import Vector

VelocityToGain = Callable[[Telemetry], Vector]
Course = Callable[[Telemetry], Vector]
"""The level direction in which to be moving."""

# Steering for height may tilt the thrust this far (as a tangent). It fades out over the burn's
# last seconds, where a metre would take a large angle.
HEIGHT_STEERING = 0.25
HEIGHT_FADE_TIMES = (4.0, 10.0)
# The tidal term is the first of a series, and is trusted only this far.
MOST_TIDE = 0.1
# Opposite the way out, an escape's plane is barely fixed, so the planned one has this weight.
PLANE_TIE = 0.05


def present_course(telemetry: Telemetry) -> Vector:
    east = vectors.scale(telemetry.navball_axes[1], -1.0)
    return vectors.unit(vectors.reject(telemetry.velocity, telemetry.up), east)


def apsis_speed(mu: float, radius: float, opposite: float) -> float:
    """At an apsis of the orbit whose other apsis is at `opposite`."""
    return math.sqrt(2 * mu * opposite / (radius * (radius + opposite)))


def impulse_goal(telemetry: Telemetry, time: float, impulse: Vector) -> VelocityToGain:
    """A maneuver node, judged as the game does: by the orbit's velocity at the node's time."""
    return partial(_to_planned, time, vectors.add(_velocity_at(telemetry, time), impulse))


def _velocity_at(now: Telemetry, time: float) -> Vector:
    return propagate(now.body.mu, now.position, now.velocity, time - now.time)[1]


def _to_planned(time: float, planned: Vector, now: Telemetry) -> Vector:
    left = vectors.subtract(planned, _velocity_at(now, time))
    # Away from the node's time, the tide bends a push on its way there; aim off for that.
    tide = now.body.mu / vectors.norm(now.position) ** 3 * (time - now.time) ** 2 / 2
    stretched = vectors.add_scaled(left, now.up, -3 * vectors.dot(left, now.up))
    return vectors.add_scaled(left, stretched, min(tide, MOST_TIDE))


def far_apsis_goal(radius: float) -> VelocityToGain:
    """Along the velocity or against it, until the far side of the orbit is at `radius`."""
    return partial(_to_far_apsis, radius)


def _to_far_apsis(radius: float, now: Telemetry) -> Vector:
    return to_far_apsis(now.coast, radius)


def to_far_apsis(now: Coast, radius: float) -> Vector:
    here, speed = vectors.norm(now.position), vectors.norm(now.velocity)
    lever = vectors.norm(vectors.cross(now.position, now.velocity)) / speed
    squared = 2 * now.mu * (1 / here - 1 / radius) / (1 - (lever / radius) ** 2)
    return vectors.scale(now.velocity, math.sqrt(max(squared, 0.0)) / speed - 1)


def slowing_goal(then: Telemetry, delta_v: float) -> VelocityToGain:
    """Against the velocity, to the energy that the vessel would have `then` with so much less."""
    speed = vectors.norm(then.velocity) - delta_v
    return energy_goal(speed**2 / 2 - then.body.mu / vectors.norm(then.position))


def energy_goal(energy: float) -> VelocityToGain:
    """Along the velocity or against it."""
    return partial(_to_energy, energy)


def _to_energy(energy: float, now: Telemetry) -> Vector:
    speed = math.sqrt(max(2 * (energy + now.body.mu / vectors.norm(now.position)), 0.0))
    return vectors.scale(now.velocity, speed / vectors.norm(now.velocity) - 1)


def escape_goal(leaving: Vector, normal: Vector, turning: float) -> VelocityToGain:
    """To have the velocity `leaving` at the edge of the sphere, in about the plane of `normal`.

    It is the impulse that would do at the middle of what is left of the burn, turned by the share
    `turning` of the velocity's own turn. So a long burn ends as exactly as a short one. With all of
    the turn it stays prograde and does not sink; with about half, it loses least.
    """
    return partial(_to_escape, leaving, normal, turning)


def _to_escape(leaving: Vector, normal: Vector, turning: float, now: Telemetry) -> Vector:
    import numpy as np

    from autopilot.orbits.arrays import escape_velocity

    mu, sphere, phases = now.body.mu, now.body.sphere_of_influence, phases_left(now)
    fall = 2 * mu * (1 / vectors.norm(now.position) - 1 / sphere)
    size = abs(
        math.sqrt(max(vectors.dot(leaving, leaving) + fall, 0.0)) - vectors.norm(now.velocity)
    )
    for _ in range(2):  # the middle and the size each depend on the other
        then = now.coast.at(now.time + burn_time(phases, size).lead)
        place, edge, pole = np.array([then.position, leaving, normal])
        x, y, z = escape_velocity(mu, sphere, place, edge, pole, PLANE_TIE).tolist()
        gain = vectors.subtract((x, y, z), then.velocity)
        size = vectors.norm(gain)
    angle = turning * vectors.angle_between(now.velocity, then.velocity)
    return vectors.rotate(
        vectors.quaternion_from_rotation_vector(vectors.scale(then.normal, -angle)), gain
    )


def level_burn_goal(radius: float, course: Course = present_course) -> VelocityToGain:
    """A level push that puts the periapsis at `radius`, from well above that."""
    return partial(_to_periapsis, radius, course)


def _to_periapsis(radius: float, course: Course, now: Telemetry) -> Vector:
    here = vectors.norm(now.position)
    fall = now.vertical_speed**2 + 2 * now.body.mu * (1 / radius - 1 / here)
    wanted = math.sqrt(max(fall / ((here / radius) ** 2 - 1), 0.0))
    level = vectors.reject(now.velocity, now.up)
    return vectors.subtract(vectors.scale(course(now), wanted), level)


def insertion_goal(
    radius: float, opposite: float | None = None, course: Course = present_course
) -> VelocityToGain:
    """End the burn flying level at `radius`: in a circle, or with the far apsis at `opposite`.

    The vertical part holds the vessel up for as long as it is below orbital speed, so a burn
    of minutes ends as accurately as a short one.
    """
    return partial(_to_insertion, radius, opposite, course)


def _to_insertion(radius: float, opposite: float | None, course: Course, now: Telemetry) -> Vector:
    mu, here, climb = now.body.mu, vectors.norm(now.position), now.vertical_speed
    level = vectors.reject(now.velocity, now.up)
    wanted = apsis_speed(mu, here, here if opposite is None else opposite)
    ahead = vectors.subtract(vectors.scale(course(now), wanted), level)
    # Gravity less the centrifugal part, now and at the end; it changes about evenly between.
    sinking = mu / here**2 - vectors.dot(level, level) / here
    last_sinking = mu / here**2 - wanted**2 / here
    phases, upward = phases_left(now), -climb
    for _ in range(2):  # the time and the vertical part each depend on the other
        seconds = burn_time(phases, math.hypot(vectors.norm(ahead), upward)).duration
        upward = (sinking + last_sinking) / 2.0 * seconds - climb

    start, full = HEIGHT_FADE_TIMES
    if seconds > start:
        rise = (climb + upward / 2) * seconds - (2 * sinking + last_sinking) * seconds**2 / 6
        # Thrust that tilts one way and then the other moves the end and not its speed.
        extra = 6 * (radius - here - rise) / seconds
        most = HEIGHT_STEERING * vectors.norm(ahead) * min(1.0, (seconds - start) / (full - start))
        upward += vectors.clamp(extra, -most, most)
    return vectors.add_scaled(ahead, now.up, upward)
