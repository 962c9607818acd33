"""The burns that move an orbit's apsides. None of them needs a maneuver node."""

import math
from collections.abc import Callable, Sequence

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.ignition import Burn, MissedBurnError, fly_burn, notice_needed
from autopilot.guidance.queries import ask
from autopilot.guidance.time_warp import ENGINE_DELAY, wait_until
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction.situation import is_safe
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import Family, Moon, ReadFamily

# On an orbit this round, its apsides are no better than any other place for a burn.
ROUND_ECCENTRICITY = 2e-4
# Within this share of the burn's own radius, the far apsis is too touchy to steer by.
NEARLY_CIRCULAR = 0.01
# An apsis may be asked to pass the other by this much, which is the two made equal.
APSIS_SLACK = 1000.0
# A path is kept this many spheres of influence from a moon, by waiting for up to so many chances.
BERTH, MOST_CHANCES = 1.1, 12

Planner = Callable[[Telemetry, AttitudeSettings], Burn]


def fly_planned(telemetry: Telemetry, plan: Planner, settings: AttitudeSettings) -> Run:
    """Plan a burn and fly it. If game time jumps past it, plan it once more."""
    telemetry = yield from stop_engines(telemetry)
    telemetry, family = yield from ask(telemetry, ReadFamily(of_parent=False))
    moons = family.moons if isinstance(family, Family) else ()
    try:
        burn = _clear_of(moons, telemetry, plan, settings)
        return (yield from fly_burn(telemetry, burn, settings))
    except MissedBurnError as missed:
        telemetry = yield Setpoint(note=f"{missed}; planning it again")
    return (yield from fly_burn(telemetry, _clear_of(moons, telemetry, plan, settings), settings))


def _clear_of(
    moons: Sequence[Moon], telemetry: Telemetry, plan: Planner, settings: AttitudeSettings
) -> Burn:
    """The first chance for the burn at which the next lap meets no moon."""
    first = burn = plan(telemetry, settings)
    period, in_the_way = telemetry.orbit.period, ""
    for _ in range(MOST_CHANCES if is_safe(telemetry) else 0):
        if meeting := first_meeting(telemetry.coast, moons, burn.time):
            raise MissionError(f"{in_the_way or meeting.moon.body.name} is in the way")
        then = telemetry.coasted(burn.time - telemetry.time)
        after = then.coast.pushed(burn.goal(then))
        lap = min(after.orbit.period, time_to_radius(after, then.body.top, rising=False))
        if lap == math.inf or not (meeting := first_meeting(after, moons, after.time + lap, BERTH)):
            return burn
        in_the_way, burn = meeting.moon.body.name, plan(then.coasted(period / 12), settings)
    if in_the_way:
        raise MissionError(f"{in_the_way} is in the way, for as far ahead as was looked")
    return first


def circularize(
    apsis: str | None, course: velocity_to_gain.Course = velocity_to_gain.present_course
) -> Planner:
    def plan(telemetry: Telemetry, settings: AttitudeSettings) -> Burn:
        orbit = telemetry.orbit
        at = apsis or (
            "apoapsis" if orbit.apoapsis < telemetry.body.sphere_of_influence else "periapsis"
        )
        radius = orbit.apoapsis if at == "apoapsis" else orbit.periapsis
        _check_clear(telemetry, radius, f"the {at}")
        return _apsis_burn(telemetry, settings, at, None, course)

    return plan


def change_apoapsis(altitude: float) -> Planner:
    def plan(telemetry: Telemetry, settings: AttitudeSettings) -> Burn:
        body, orbit = telemetry.body, telemetry.orbit
        radius = body.radius + altitude
        if radius < orbit.periapsis - APSIS_SLACK:
            raise MissionError(_past_other(telemetry, "below the periapsis", orbit.periapsis))
        if radius >= body.sphere_of_influence:
            edge = (body.sphere_of_influence - body.radius) / 1000
            raise MissionError(f"{body.name}'s sphere of influence ends at {edge:.0f} km")
        _check_clear(telemetry, orbit.periapsis, "the periapsis, where the burn would be,")
        return _apsis_burn(telemetry, settings, "periapsis", radius)

    return plan


def change_periapsis(altitude: float) -> Planner:
    def plan(telemetry: Telemetry, settings: AttitudeSettings) -> Burn:
        orbit, radius = telemetry.orbit, telemetry.body.radius + altitude
        if radius <= 0:
            raise MissionError(f"that is below {telemetry.body.name}'s centre")
        if radius > orbit.apoapsis + APSIS_SLACK:
            raise MissionError(_past_other(telemetry, "above the apoapsis", orbit.apoapsis))
        if orbit.apoapsis < telemetry.body.sphere_of_influence:
            return _apsis_burn(telemetry, settings, "apoapsis", radius)
        return periapsis_from_afar(telemetry, radius, settings)

    return plan


def periapsis_from_afar(telemetry: Telemetry, radius: float, settings: AttitudeSettings) -> Burn:
    """A level burn as soon as may be: on the way in, the sooner the cheaper."""
    goal = velocity_to_gain.level_burn_goal(radius)
    then = telemetry.coasted(notice_needed(telemetry, vectors.norm(goal(telemetry)), settings))
    leaving = then.vertical_speed > 0 and then.orbit.apoapsis >= telemetry.body.sphere_of_influence
    if leaving or vectors.norm(then.position) < (1 + NEARLY_CIRCULAR) * radius:
        raise MissionError("the vessel is escaping, and it is too late to move its periapsis")
    return Burn(then.time, vectors.norm(goal(then)), goal)


def stop_engines(telemetry: Telemetry) -> Run:
    """A plan needs an orbit that stays put, and an earlier step may have left the throttle open."""
    telemetry = yield Setpoint(throttle=0.0)
    return (yield from wait_until(telemetry, telemetry.time + ENGINE_DELAY))


def _apsis_burn(
    telemetry: Telemetry,
    settings: AttitudeSettings,
    at: str,
    opposite: float | None,
    course: velocity_to_gain.Course = velocity_to_gain.present_course,
) -> Burn:
    """The burn at an apsis that puts the far side at `opposite`, or makes a circle."""
    body, orbit = telemetry.body, telemetry.orbit
    wait = orbit.time_to_apoapsis if at == "apoapsis" else orbit.time_to_periapsis
    if at == "apoapsis" and orbit.apoapsis >= body.sphere_of_influence:
        raise MissionError(f"the vessel is leaving {body.name}, so it has no apoapsis")
    if wait < 0:
        raise MissionError(f"the vessel is leaving {body.name}, and its periapsis is behind it")

    def impulse(then: Telemetry) -> float:
        radius = vectors.norm(then.position)
        speed = velocity_to_gain.apsis_speed(
            body.mu, radius, radius if opposite is None else opposite
        )
        return math.dist(vectors.scale(course(then), speed), then.velocity)

    soonest = notice_needed(telemetry, impulse(telemetry.coasted(wait)), settings)
    stays_up = orbit.periapsis > body.top
    if orbit.eccentricity < ROUND_ECCENTRICITY:
        wait = soonest
    elif wait < soonest and stays_up and orbit.apoapsis < body.sphere_of_influence:
        wait += orbit.period * math.ceil((soonest - wait) / orbit.period)
    check_reached(telemetry, wait)
    then = telemetry.coasted(wait)
    radius = vectors.norm(then.position)
    if opposite is None or abs(opposite - radius) < NEARLY_CIRCULAR * radius:
        return Burn(
            then.time, impulse(then), velocity_to_gain.insertion_goal(radius, opposite, course)
        )
    return Burn(then.time, impulse(then), velocity_to_gain.far_apsis_goal(opposite))


def _check_clear(telemetry: Telemetry, radius: float, what: str) -> None:
    body = telemetry.body
    if radius <= body.top:
        where = "in the air" if radius > body.radius else "underground"
        raise MissionError(f"{what} is {where}, at {(radius - body.radius) / 1000:.1f} km")


def check_reached(telemetry: Telemetry, wait: float) -> None:
    if telemetry.grounded:
        raise MissionError("the vessel is on the ground; launch first")
    if wait > telemetry.orbit.time_to_periapsis >= 0:
        _check_clear(telemetry, telemetry.orbit.periapsis, "the periapsis before the burn")


def _past_other(telemetry: Telemetry, where: str, radius: float) -> str:
    return f"that is {where}, {(radius - telemetry.body.radius) / 1000:.1f} km; change that first"
