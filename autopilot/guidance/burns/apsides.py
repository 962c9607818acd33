"""The burns that move an orbit's apsides. None of them needs a maneuver node."""

import math
from collections.abc import Callable

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError, MissionError
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction.situation import is_safe
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Body, Telemetry

# On an orbit this round, its apsides are no better than any other place for a burn.
ROUND_ECCENTRICITY = 2e-4
# Within this share of the burn's own radius, the far apsis is too touchy to steer by.
NEARLY_CIRCULAR = 0.01
# An apsis may be asked to pass the other by this much, which is the two made equal.
APSIS_SLACK = 1000.0
# A path is kept this many spheres of influence from a moon, by waiting for up to so many chances.
BERTH, MOST_CHANCES = 1.1, 12


class TooLateError(MissionError):
    """The burn needs a lasting orbit, and the vessel is not in one."""


def clear_of_moons(now: Telemetry, plan: Callable[[Telemetry], Burn]) -> Burn:
    """The first chance for the burn at which the next lap meets no moon."""
    first = burn = plan(now)
    period, in_the_way = now.orbit.period, ""
    for _ in range(MOST_CHANCES if is_safe(now) else 0):
        if meeting := first_meeting(now.coast, now.moons, burn.time):
            raise BadTimingError(f"{in_the_way or meeting.moon.body.name} is in the way")
        then = now.coasted(burn.time - now.time)
        after = then.coast.pushed(burn.goal(then))
        lap = min(after.orbit.period, time_to_radius(after, then.body.top, rising=False))
        if lap == math.inf or not (
            meeting := first_meeting(after, now.moons, after.time + lap, BERTH)
        ):
            return burn
        in_the_way, burn = meeting.moon.body.name, plan(then.coasted(period / 12))
    if in_the_way:
        raise BadTimingError(f"{in_the_way} is in the way, for as far ahead as was looked")
    return first


def circularize(
    now: Telemetry,
    settings: AttitudeSettings,
    apsis: str | None = None,
    course: velocity_to_gain.Course = velocity_to_gain.present_course,
) -> Burn:
    at, radius = _apsis_for_circle(now, apsis)
    check_clear(now, radius, f"the {at}")
    return apsis_burn(now, settings, at, None, course)


def circle_radius(now: Telemetry, apsis: str | None) -> float | None:
    """Of the orbit that `circularize` is to make. None if that apsis is behind, or will not do."""
    _, radius = _apsis_for_circle(now, apsis)
    body, is_in_air = now.body, now.altitude < now.body.atmosphere.depth
    is_leaving = now.orbit.apoapsis >= body.sphere_of_influence and now.vertical_speed > 0
    is_falling = now.orbit.periapsis <= body.floor and now.vertical_speed <= 0
    is_reached = body.floor < radius < body.sphere_of_influence
    return radius if is_reached and not (is_leaving or is_falling or is_in_air) else None


def _apsis_for_circle(now: Telemetry, apsis: str | None) -> tuple[str, float]:
    orbit = now.orbit
    at = apsis or ("apoapsis" if orbit.apoapsis < now.body.sphere_of_influence else "periapsis")
    return at, orbit.apoapsis if at == "apoapsis" else orbit.periapsis


def change_apoapsis(now: Telemetry, settings: AttitudeSettings, altitude: float) -> Burn:
    body, orbit = now.body, now.orbit
    radius = body.radius + altitude
    if radius < orbit.periapsis - APSIS_SLACK:
        raise MissionError(_past_other(now, "below the periapsis", orbit.periapsis))
    if radius >= body.sphere_of_influence:
        edge = (body.sphere_of_influence - body.radius) / 1000
        raise MissionError(f"{body.name}'s sphere of influence ends at {edge:.0f} km")
    check_clear(now, orbit.periapsis, "the periapsis, where the burn would be,")
    return apsis_burn(now, settings, "periapsis", radius)


def change_periapsis(now: Telemetry, settings: AttitudeSettings, altitude: float) -> Burn:
    orbit, radius = now.orbit, now.body.radius + altitude
    if radius <= 0:
        raise MissionError(f"that is below {now.body.name}'s centre")
    if radius > orbit.apoapsis + APSIS_SLACK:
        raise MissionError(_past_other(now, "above the apoapsis", orbit.apoapsis))
    comes_round = orbit.periapsis > now.body.floor or now.vertical_speed > 0
    if orbit.apoapsis < now.body.sphere_of_influence and comes_round:
        return apsis_burn(now, settings, "apoapsis", radius)
    return periapsis_from_afar(now, settings, radius)


def periapsis_from_afar(now: Telemetry, settings: AttitudeSettings, radius: float) -> Burn:
    """A level burn as soon as may be: on the way in, the sooner the cheaper."""
    goal = velocity_to_gain.level_burn_goal(radius)
    then = now.coasted(notice_needed(now, vectors.norm(goal(now)), settings))
    leaving = then.vertical_speed > 0 and then.orbit.apoapsis >= now.body.sphere_of_influence
    if leaving or vectors.norm(then.position) < (1 + NEARLY_CIRCULAR) * radius:
        raise TooLateError("it is too late to move the periapsis")
    return Burn(then.time, vectors.norm(goal(then)), goal)


def apsis_burn(
    now: Telemetry,
    settings: AttitudeSettings,
    at: str,
    opposite: float | None,
    course: velocity_to_gain.Course = velocity_to_gain.present_course,
) -> Burn:
    """The burn at an apsis that puts the far side at `opposite`, or makes a circle."""
    body, orbit = now.body, now.orbit
    wait = orbit.time_to_apoapsis if at == "apoapsis" else orbit.time_to_periapsis
    is_leaving = orbit.apoapsis >= body.sphere_of_influence
    if at == "apoapsis" and is_leaving:
        raise TooLateError(f"the vessel is leaving {body.name}, so it has no apoapsis")
    if is_leaving and now.vertical_speed > 0:
        raise TooLateError(f"the vessel is leaving {body.name}, and its periapsis is behind it")

    def impulse(then: Telemetry) -> float:
        radius = vectors.norm(then.position)
        speed = velocity_to_gain.apsis_speed(
            body.mu, radius, radius if opposite is None else opposite
        )
        return math.dist(vectors.scale(course(then), speed), then.velocity)

    soonest = notice_needed(now, impulse(now.coasted(wait)), settings)
    stays_up = orbit.periapsis > body.floor
    if orbit.eccentricity < ROUND_ECCENTRICITY:
        wait = soonest
    elif wait < soonest and stays_up and not is_leaving:
        wait += orbit.period * math.ceil((soonest - wait) / orbit.period)
    if wait > orbit.time_to_periapsis >= 0:
        check_clear(now, orbit.periapsis, "the periapsis before the burn")
    then = now.coasted(wait)
    radius = vectors.norm(then.position)
    if opposite is None or abs(opposite - radius) < NEARLY_CIRCULAR * radius:
        goal = velocity_to_gain.insertion_goal(radius, opposite, course)
        return Burn(then.time, impulse(then), goal)
    return Burn(then.time, impulse(then), velocity_to_gain.far_apsis_goal(opposite))


def check_clear(now: Telemetry, radius: float, what: str) -> None:
    if where := below_floor(now.body, radius):
        raise TooLateError(f"{what} is {where}")


def below_floor(body: Body, radius: float) -> str:
    """Where that radius is, if no orbit lasts there."""
    height = f"at {(radius - body.radius) / 1000:.1f} km"
    if radius > body.floor:
        return ""
    if radius <= body.radius:
        return f"underground, {height}"
    if body.atmosphere.depth:
        return f"in the air, {height}"
    return f"among {body.name}'s peaks, {height}; they reach about {body.peak / 1000:.1f} km"


def _past_other(now: Telemetry, where: str, radius: float) -> str:
    return f"that is {where}, {(radius - now.body.radius) / 1000:.1f} km; change that first"
