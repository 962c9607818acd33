"""To a moon and back: the burns, the corrections, and the coasts between spheres of influence."""

from collections.abc import Generator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import goals, maneuvers, warping
from autopilot.guidance.asking import ask
from autopilot.guidance.burning import Burn, fly_burn, notice_needed
from autopilot.guidance.return_plan import plan_return
from autopilot.guidance.thinking import PLANNING_TIME, think
from autopilot.guidance.transfer_plan import Leg, arrival_state, plan_correction, plan_departure
from autopilot.orbits.elements import conic
from autopilot.orbits.encounters import time_to_radius
from autopilot.records import Run, Setpoint, Telemetry
from autopilot.requests import Family, ReadFamily

# A periapsis this close to the one asked for is left alone. Far out, where a burn's own error
# is magnified, that much is left for the trim inside the sphere of influence, which is cheap.
PERIAPSIS_TOLERANCE = 150.0
CRUISE_TOLERANCE = 3000.0
MOST_CORRECTIONS = 3
# The game misplaces a vessel that changes sphere at high warp, so the last seconds are at 1×. If
# the change has not come this long after its time, the plan was wrong.
CROSSING_MARGIN, CROSSING_TIMEOUT = 2.0, 120.0


def transfer(telemetry: Telemetry, name: str, altitude: float, settings: AttitudeSettings) -> Run:
    telemetry = yield from maneuvers.stop_engines(telemetry)
    _check_in_orbit(telemetry)
    telemetry, family = yield from _family(telemetry, of_parent=False)
    moon = next(
        (moon for moon in family.moons if moon.body.name.casefold() == name.casefold()), None
    )
    if moon is None:
        names = ", ".join(moon.body.name for moon in family.moons) or "none"
        raise MissionError(f"{name} is not a moon of {family.parent.name}, which has: {names}")
    periapsis = moon.body.radius + altitude
    if periapsis >= moon.body.sphere_of_influence:
        edge = (moon.body.sphere_of_influence - moon.body.radius) / 1000
        raise MissionError(f"{moon.body.name}'s sphere of influence ends at {edge:.0f} km")

    others = [other for other in family.moons if other is not moon]
    escape = (2**0.5 - 1) * vectors.norm(telemetry.velocity)  # more than any transfer takes
    thought = plan_departure(
        telemetry.coast, moon, others, periapsis, _soonest(telemetry, escape, settings)
    )
    telemetry, leg = yield from think(telemetry, thought, "the transfer")
    telemetry = yield from _fly_leg(telemetry, leg, settings)

    for _ in range(MOST_CORRECTIONS):
        state = arrival_state(telemetry.coast, moon, leg.arrival)
        if (
            abs(conic(state.mu, state.position, state.velocity).periapsis - periapsis)
            < CRUISE_TOLERANCE
        ):
            break
        soonest = _soonest(telemetry, escape / 10, settings)
        thought = plan_correction(telemetry.coast, moon, periapsis, soonest, state.time)
        telemetry, leg = yield from think(telemetry, thought, "a correction")
        telemetry = yield from _fly_leg(telemetry, leg, settings)
    arrival = arrival_state(telemetry.coast, moon, leg.arrival).time
    telemetry = yield from _cross(telemetry, arrival, moon.body.name)
    return (yield from _trim(telemetry, periapsis, settings))


def return_to_parent(telemetry: Telemetry, altitude: float, settings: AttitudeSettings) -> Run:
    telemetry = yield from maneuvers.stop_engines(telemetry)
    _check_in_orbit(telemetry)
    telemetry, family = yield from _family(telemetry, of_parent=True)
    (moon,), periapsis = family.moons, family.parent.radius + altitude
    if not 0 < periapsis < vectors.norm(moon.orbit.position) - 2 * moon.body.sphere_of_influence:
        raise MissionError(f"the periapsis must lie well inside {moon.body.name}'s own orbit")
    soonest = _soonest(telemetry, vectors.norm(telemetry.velocity), settings)
    telemetry, leg = yield from think(
        telemetry, plan_return(telemetry.coast, moon, periapsis, soonest), "the return"
    )
    telemetry = yield from _fly_leg(telemetry, leg, settings)
    wait = time_to_radius(telemetry.coast, moon.body.sphere_of_influence, rising=True)
    telemetry = yield from _cross(telemetry, telemetry.time + wait, family.parent.name)
    return (yield from _trim(telemetry, periapsis, settings))


def _check_in_orbit(telemetry: Telemetry) -> None:
    body, orbit = telemetry.body, telemetry.orbit
    if telemetry.grounded:
        raise MissionError("the vessel is on the ground; launch first")
    if (
        orbit.periapsis < body.radius + body.atmosphere.depth
        or orbit.apoapsis > body.sphere_of_influence
    ):
        raise MissionError(
            f"the vessel is not in a lasting orbit of {body.name}; circularize first"
        )


def _family(
    telemetry: Telemetry, of_parent: bool
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Family]]:
    telemetry, family = yield from ask(telemetry, ReadFamily(of_parent))
    if not isinstance(family, Family):
        raise MissionError(f"{telemetry.body.name} is not a moon, so there is nowhere to return to")
    return telemetry, family


def _soonest(telemetry: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    return telemetry.time + PLANNING_TIME + notice_needed(telemetry, delta_v, settings)


def _fly_leg(telemetry: Telemetry, leg: Leg, settings: AttitudeSettings) -> Run:
    goal = goals.impulse_goal(telemetry, leg.time, leg.impulse)
    return (
        yield from fly_burn(telemetry, Burn(leg.time, vectors.norm(leg.impulse), goal), settings)
    )


def _cross(telemetry: Telemetry, time: float, name: str) -> Run:
    left = telemetry.body.name
    what = f"{name}'s sphere of influence"
    if time == float("inf"):
        raise MissionError(f"the burn left the vessel short of {what}")
    telemetry = yield from warping.warp_until(
        telemetry, time - CROSSING_MARGIN, what, lambda now: now.body.name != left
    )
    while telemetry.body.name == left and telemetry.time < time + CROSSING_TIMEOUT:
        telemetry = yield Setpoint(waiting_for=what)
    if telemetry.body.name != name:
        raise MissionError(f"the vessel has missed {what}, and is orbiting {telemetry.body.name}")
    return (yield Setpoint(note=f"now in {what}"))


def _trim(telemetry: Telemetry, periapsis: float, settings: AttitudeSettings) -> Run:
    if abs(telemetry.orbit.periapsis - periapsis) > PERIAPSIS_TOLERANCE:
        burn = maneuvers.periapsis_from_afar(telemetry, periapsis, settings)
        telemetry = yield from fly_burn(telemetry, burn, settings)
    height = (telemetry.orbit.periapsis - telemetry.body.radius) / 1000
    return (yield Setpoint(note=f"the periapsis at {telemetry.body.name} is {height:.2f} km"))
