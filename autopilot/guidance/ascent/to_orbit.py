"""The climb and the last burn of an ascent. docs/launch.md describes the flight."""

import math
from collections.abc import Sequence

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, time_warp
from autopilot.guidance.ascent import limits as laws
from autopilot.guidance.ascent.azimuth import LaunchCourse
from autopilot.guidance.ascent.gravity_turn import KICK_SPEEDS
from autopilot.guidance.ascent.limits import AscentOrder
from autopilot.guidance.ascent.pitch_program import PitchProgram
from autopilot.guidance.burns import apsides, solids, velocity_to_gain
from autopilot.guidance.burns.steering import thrust_until_met
from autopilot.guidance.cycle import Sweep, for_a_cycle
from autopilot.guidance.delta_v import Phase, burn_time, phases_left
from autopilot.guidance.staging import with_staging
from autopilot.orbits.elements import Conic, conic
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector, clamp

# Sideways drift is steered out at this multiple of its angle, which is sooner than by cut-off.
COURSE_GAIN = 2.0
# The apoapsis is brought in with this time constant, and is close enough at this distance.
APOAPSIS_TIME = 0.6
APOAPSIS_TOLERANCE = 20.0
# From this many of those time constants before the cut-off, every tick is worked out.
CUT_OFF_NEAR = 2.0
# An orbit further than this from the one asked for is corrected.
ORBIT_TOLERANCE = 400.0
TUMBLING = math.radians(45)
LOW_SHARE = 0.2
# A climb this far below its pitch, as after a stop, would turn over for good at the usual angle of
# attack. It is allowed this many times as much.
SAGGING, RECOVERY_FACTOR = math.radians(15), 2.5
LONGEST_ASCENT = 1800.0


def to_orbit(
    telemetry: Telemetry,
    order: AscentOrder,
    turn: PitchProgram,
    course: LaunchCourse,
    settings: AttitudeSettings,
) -> Run:
    """From lift-off, or from any later moment."""
    telemetry = yield from with_staging(_climb(telemetry, order, turn, course), telemetry)
    radius = max(telemetry.orbit.apoapsis, telemetry.body.radius + order.altitude - ORBIT_TOLERANCE)
    if radius > telemetry.body.sphere_of_influence:
        return telemetry
    if _ends_on_a_solid(telemetry):
        radius = telemetry.orbit.apoapsis
    tilting = velocity_to_gain.insertion_goal(radius)
    if not _insertion_is_due(telemetry, telemetry.orbit, phases_left(telemetry)):
        burn = apsides.circularize(telemetry, settings, "apoapsis", course)
        return (yield from burn._replace(tilting=tilting).fly(telemetry, settings))
    goal = velocity_to_gain.insertion_goal(radius, None, course)
    return (
        yield from with_staging(thrust_until_met(telemetry, goal, settings, tilting), telemetry)
    )


def _climb(
    telemetry: Telemetry, order: AscentOrder, turn: PitchProgram, course: LaunchCourse
) -> Run:
    """Until the last burn is due, or there is only a coast left before it."""
    body = telemetry.body
    radius = body.radius + order.altitude
    deadline, reached, sweep = telemetry.time + LONGEST_ASCENT, False, Sweep()
    goal = f"the apoapsis to reach {order.altitude / 1000:g} km"
    while True:
        _check_flying(telemetry, deadline)
        orbit, phases = telemetry.orbit, phases_left(telemetry)
        short = radius - orbit.apoapsis
        # Sinking, and too low for an orbit, it has nothing from an apoapsis that is behind it.
        is_past_it = telemetry.vertical_speed < 0 and vectors.norm(telemetry.position) < body.floor
        is_solid = bool(phases) and phases[0].is_solid
        is_unlit = is_solid and solids.is_unlit(telemetry, phases[0])
        is_driven = is_solid and not is_unlit
        reached = reached or (short < ORBIT_TOLERANCE and not is_past_it)
        is_kept = is_unlit and len(phases) == 1  # the last motor is for the apoapsis
        if is_kept and not telemetry.thrust:
            if orbit.apoapsis < body.floor:
                raise MissionError("the apoapsis is too low for a solid motor to make an orbit")
            reached = True
        if reached and not is_driven:
            is_set = short < APOAPSIS_TOLERANCE or is_unlit
            if _insertion_is_due(telemetry, orbit, phases) or (
                is_set and telemetry.altitude > body.atmosphere.depth
            ):
                return telemetry

        coasts = (reached or is_unlit) and not is_driven
        direction = _direction(telemetry, phases, order, course, None if coasts else turn)
        acceleration = telemetry.available_thrust / telemetry.mass
        throttle = laws.throttle_limit(order, body, telemetry.dynamic_pressure, acceleration)
        # Closing smoothly, the throttle also makes up for drag without bursts.
        per_speed = _apoapsis_per_speed(telemetry, direction, orbit.apoapsis)
        to_go = short / max(per_speed * acceleration * APOAPSIS_TIME, 1e-9)
        if not is_past_it:
            throttle = min(throttle, to_go) if short > 0 else 0.0
        if is_driven or is_unlit:  # the throttle only lights
            may_light = laws.may_light_solid(
                body, telemetry.dynamic_pressure, telemetry.vertical_speed
            )
            throttle = float(is_unlit and may_light and not (reached or is_kept))
        if reached:
            hurry = time_warp.coast_hurry(telemetry) if coasts else 1
        else:
            hurry = time_warp.burn_hurry(telemetry, phases, to_go * APOAPSIS_TIME)
        waiting_for = "the top of the air"
        if not reached:
            waiting_for = f"{goal}, now {(orbit.apoapsis - body.radius) / 1000:.1f} km"
        setpoint = Setpoint(
            sweep.through(direction, telemetry.time),
            throttle,
            waiting_for=waiting_for,
            job=turn.take_job(),
            is_delicate=telemetry.dynamic_pressure > laws.REFERENCE_PRESSURE / 2,
            hurry=hurry,
        )
        telemetry = yield from for_a_cycle(telemetry, setpoint, reached or to_go > CUT_OFF_NEAR)


def _ends_on_a_solid(telemetry: Telemetry) -> bool:
    return all(phase.is_solid for phase in phases_left(telemetry))


def _direction(
    telemetry: Telemetry,
    phases: Sequence[Phase],
    order: AscentOrder,
    course: LaunchCourse,
    turn: PitchProgram | None,
) -> Vector:
    """By the `turn`, or along the airflow, toward the orbit's plane, and within the air's limit."""
    body, up, airflow = telemetry.body, telemetry.up, telemetry.surface_velocity
    ahead = course(telemetry)  # it keeps track of the flight, so it is asked in a coast too
    if turn is None:
        return vectors.unit(airflow)
    radius, level = vectors.norm(telemetry.position), vectors.reject(telemetry.velocity, up)
    speed, climb = vectors.dot(level, ahead), telemetry.vertical_speed
    least = laws.least_pitch(body, radius, climb, speed, phases, turn.air_share)
    if climb < 0 and telemetry.orbit.apoapsis > body.radius + order.altitude:
        least = laws.STEEPEST_SUPPORT  # more speed would only throw the far side further out
    pitch = clamp(turn.pitch(telemetry), least, math.pi / 2)
    is_under_way = vectors.norm(airflow) > KICK_SPEEDS[1] * math.sqrt(body.mu / body.radius)
    if phases and phases[0].is_solid and is_under_way:
        goal = body.radius + order.altitude
        pitch = min(pitch, laws.solid_pitch(body, radius, climb, speed, phases[0], goal))

    orbital_speed = math.sqrt(body.mu / radius)
    to_gain = max(orbital_speed - speed, 0.15 * orbital_speed)
    drift = vectors.reject(level, ahead)
    heading = vectors.unit(vectors.add_scaled(vectors.scale(ahead, to_gain), drift, -COURSE_GAIN))
    direction = vectors.add_scaled(vectors.scale(heading, math.cos(pitch)), up, math.sin(pitch))
    limit = laws.angle_of_attack_limit(order, telemetry.dynamic_pressure)
    if is_under_way and pitch - (math.pi / 2 - vectors.angle_between(airflow, up)) > SAGGING:
        limit = min(RECOVERY_FACTOR * limit, math.pi)
    return slew.within(direction, vectors.unit(airflow, up), limit)


def _apoapsis_per_speed(telemetry: Telemetry, direction: Vector, apoapsis: float) -> float:
    """How far one more m/s along `direction` would lift the apoapsis."""
    body = telemetry.body
    faster = conic(body.mu, telemetry.position, vectors.add(telemetry.velocity, direction))
    return min(faster.apoapsis - apoapsis, body.radius)


def _insertion_is_due(telemetry: Telemetry, orbit: Conic, phases: Sequence[Phase]) -> bool:
    """A weak stage has to start the last burn long before the apoapsis, in the air if need be."""
    mu = telemetry.body.mu
    if orbit.period == math.inf:
        return False
    to_gain = math.sqrt(mu / orbit.apoapsis) - velocity_to_gain.apsis_speed(
        mu, orbit.apoapsis, orbit.periapsis
    )
    lead = burn_time(phases, to_gain).lead
    return orbit.time_to_apoapsis < lead or (
        telemetry.vertical_speed < 0 and orbit.periapsis < telemetry.body.floor
    )


def _check_flying(now: Telemetry, deadline: float) -> None:
    if now.time > deadline:
        minutes = LONGEST_ASCENT / 60
        raise MissionError(f"still not in orbit after {minutes:g} minutes, at {_height(now)}")
    is_thick = now.dynamic_pressure > laws.REFERENCE_PRESSURE / 2
    if is_thick and vectors.angle_between(now.nose, now.surface_velocity) > TUMBLING:
        raise MissionError(f"the vessel has flipped, at {_height(now)}; add fins or lower max_q")
    if now.vertical_speed < 0:
        # Low down there is no time to wait for the fall to gather speed.
        is_low = now.altitude < LOW_SHARE * now.body.atmosphere.depth
        if is_thick or (is_low and vectors.angle_between(now.nose, now.up) > TUMBLING):
            raise MissionError(f"the vessel is falling back into the air, at {_height(now)}")


def _height(now: Telemetry) -> str:
    return f"{now.altitude / 1000:.1f} km"
