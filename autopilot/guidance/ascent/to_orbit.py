"""From the ground to a circular orbit. docs/launch.md describes the flight."""

import math
from dataclasses import replace

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew
from autopilot.guidance.ascent import liftoff
from autopilot.guidance.ascent import limits as laws
from autopilot.guidance.ascent.azimuth import LaunchCourse
from autopilot.guidance.ascent.limits import AscentOrder
from autopilot.guidance.ascent.pitch_program import PitchProgram
from autopilot.guidance.burns import apsides, velocity_to_gain
from autopilot.guidance.burns.ignition import fly_burn
from autopilot.guidance.burns.steering import thrust_until_met
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.guidance.staging import with_staging
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# Sideways drift is steered out at this multiple of its angle, which is sooner than by cut-off.
COURSE_GAIN = 2.0
# The apoapsis is brought in with this time constant, and is close enough at this distance.
APOAPSIS_TIME = 0.6
APOAPSIS_TOLERANCE = 20.0
# An orbit further than this from the one asked for, as after a solid upper stage, is corrected.
ORBIT_TOLERANCE = 400.0
# Lower than this above the air, or the launch site, an orbit has no room for error.
LEAST_CLEARANCE = 1000.0
# A resumed ascent is level at this share of the air's depth, or with none, of the orbit's height.
LEVEL_AT_SHARE = 0.7
TUMBLING = math.radians(45)
LONGEST_ASCENT = 1800.0


def launch(telemetry: Telemetry, order: AscentOrder, settings: AttitudeSettings) -> Run:
    _check_order(telemetry, order)
    course = LaunchCourse(telemetry, order.inclination)
    if telemetry.grounded:
        liftoff.check_thrust(telemetry)
        turn = PitchProgram(telemetry, order, course(telemetry))
        telemetry = yield from turn.plan(telemetry)
        telemetry = yield from liftoff.lift_off(telemetry, order)
    else:  # resumed on the way up, where a plan from the ground is no use
        level_at = LEVEL_AT_SHARE * (telemetry.body.atmosphere.depth or order.altitude)
        order = replace(order, turn_end=order.turn_end or level_at)
        turn = PitchProgram(telemetry, order, course(telemetry))
    flight = _to_orbit(telemetry, order, turn, course, settings)
    return (yield from with_staging(flight, telemetry))


def _check_order(telemetry: Telemetry, order: AscentOrder) -> None:
    body = telemetry.body
    if telemetry.orbit.periapsis > body.top:
        raise MissionError("the vessel is already in orbit")
    lowest = max(body.atmosphere.depth, telemetry.altitude * telemetry.grounded) + LEAST_CLEARANCE
    highest = body.sphere_of_influence - body.radius
    if not lowest <= order.altitude < highest:
        raise MissionError(
            f"an orbit of {body.name} from here must be between {lowest / 1000:.1f} km and "
            f"{highest / 1000:.0f} km, not {order.altitude / 1000:g} km"
        )


def _to_orbit(
    telemetry: Telemetry,
    order: AscentOrder,
    turn: PitchProgram,
    course: LaunchCourse,
    settings: AttitudeSettings,
) -> Run:
    body = telemetry.body
    radius = body.radius + order.altitude
    deadline, reached = telemetry.time + LONGEST_ASCENT, False
    while True:
        _check_flying(telemetry, deadline)
        orbit = telemetry.orbit
        short = radius - orbit.apoapsis
        reached = reached or short < ORBIT_TOLERANCE
        in_air = telemetry.altitude < body.atmosphere.depth
        if reached and _insertion_is_due(telemetry):
            goal = velocity_to_gain.insertion_goal(max(radius, orbit.apoapsis), None, course)
            telemetry = yield from thrust_until_met(telemetry, goal)
            break
        if short < APOAPSIS_TOLERANCE and not in_air:
            burn = apsides.circularize("apoapsis", course)(telemetry, settings)
            telemetry = yield from fly_burn(telemetry, burn, settings)
            break

        direction = _direction(telemetry, order, course, None if reached else turn.pitch(telemetry))
        acceleration = telemetry.available_thrust / telemetry.mass
        throttle = laws.throttle_limit(order, body, telemetry.dynamic_pressure, acceleration)
        # Closing smoothly, the throttle also makes up for drag without bursts.
        rise = (
            _apoapsis_per_speed(telemetry, direction, orbit.apoapsis) * acceleration * APOAPSIS_TIME
        )
        if short < rise * throttle or short < 0:
            throttle = max(short, 0.0) / max(rise, 1e-9)
        waiting_for = f"the apoapsis to reach {order.altitude / 1000:g} km"
        waiting_for += f", now {(orbit.apoapsis - body.radius) / 1000:.1f} km"
        telemetry = yield Setpoint(
            slew.fixed(direction),
            throttle,
            waiting_for="the top of the air" if reached else waiting_for,
            job=turn.take_job(),
        )
    return (yield from _trim(telemetry, order, settings))


def _direction(
    telemetry: Telemetry, order: AscentOrder, course: LaunchCourse, pitch: float | None
) -> Vector:
    """At `pitch`, or along the airflow, toward the orbit's plane, and within the air's limit."""
    body, up, airflow = telemetry.body, telemetry.up, telemetry.surface_velocity
    radius = vectors.norm(telemetry.position)
    ahead, level = course(telemetry), vectors.reject(telemetry.velocity, up)
    if pitch is None:
        return vectors.unit(airflow)
    speed = vectors.dot(level, ahead)
    floor = laws.least_pitch(body, radius, telemetry.vertical_speed, speed, phases_left(telemetry))
    pitch = min(max(pitch, floor), math.pi / 2)

    orbital_speed = math.sqrt(body.mu / radius)
    to_gain = max(orbital_speed - speed, 0.15 * orbital_speed)
    drift = vectors.reject(level, ahead)
    heading = vectors.unit(vectors.add_scaled(vectors.scale(ahead, to_gain), drift, -COURSE_GAIN))
    direction = vectors.add_scaled(vectors.scale(heading, math.cos(pitch)), up, math.sin(pitch))
    limit = laws.angle_of_attack_limit(order, telemetry.dynamic_pressure)
    return slew.within(direction, vectors.unit(airflow, up), limit)


def _apoapsis_per_speed(telemetry: Telemetry, direction: Vector, apoapsis: float) -> float:
    """How far one more m/s along `direction` would lift the apoapsis."""
    faster = telemetry._replace(velocity=vectors.add(telemetry.velocity, direction))
    return min(faster.orbit.apoapsis - apoapsis, telemetry.body.radius)


def _insertion_is_due(telemetry: Telemetry) -> bool:
    """A weak stage has to start the last burn long before the apoapsis, in the air if need be."""
    orbit, mu = telemetry.orbit, telemetry.body.mu
    if orbit.period == math.inf:
        return False
    to_gain = math.sqrt(mu / orbit.apoapsis) - velocity_to_gain.apsis_speed(
        mu, orbit.apoapsis, orbit.periapsis
    )
    lead = burn_time(phases_left(telemetry), to_gain).lead
    return orbit.time_to_apoapsis < lead or (
        telemetry.vertical_speed < 0 and orbit.periapsis < telemetry.body.radius
    )


def _check_flying(telemetry: Telemetry, deadline: float) -> None:
    height = f"{telemetry.altitude / 1000:.1f} km"
    if telemetry.time > deadline:
        raise MissionError(f"still not in orbit after {LONGEST_ASCENT / 60:g} minutes, at {height}")
    if telemetry.dynamic_pressure > laws.REFERENCE_PRESSURE / 2:
        if vectors.angle_between(telemetry.nose, telemetry.surface_velocity) > TUMBLING:
            raise MissionError(f"the vessel has flipped, at {height}; add fins or lower max_q")
        if telemetry.vertical_speed < 0:
            raise MissionError(f"the vessel is falling back into the air, at {height}")


def _trim(telemetry: Telemetry, order: AscentOrder, settings: AttitudeSettings) -> Run:
    """Move whichever apsis is further off to the altitude, then make the other match it."""
    radius, orbit = telemetry.body.radius + order.altitude, telemetry.orbit
    above, below = orbit.apoapsis - radius, radius - orbit.periapsis
    if max(above, below) <= ORBIT_TOLERANCE:
        return telemetry
    lower, lift = (
        apsides.change_periapsis(order.altitude),
        apsides.change_apoapsis(order.altitude),
    )
    for plan in (lower, lift) if above > 0 else (lift, lower):
        telemetry = yield from apsides.fly_planned(telemetry, plan, settings)
    return telemetry
