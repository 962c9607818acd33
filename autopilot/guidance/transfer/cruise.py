"""What every way between two spheres of influence has: its burns, the crossing and the trim."""

from collections.abc import Generator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import time_warp
from autopilot.guidance.burns import apsides, velocity_to_gain
from autopilot.guidance.burns.ignition import Burn, fly_burn, notice_needed
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.guidance.queries import ask
from autopilot.guidance.transfer.intercept import Leg
from autopilot.prediction.situation import situation_of
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import Family, ReadFamily

# A periapsis this close to the one asked for is left alone.
PERIAPSIS_TOLERANCE = 150.0
# The game misplaces a vessel that changes sphere at high warp, so the last seconds are at 1×. If
# the change has not come this long after its time, the plan was wrong.
CROSSING_MARGIN, CROSSING_TIMEOUT = 2.0, 120.0


def read_family(
    telemetry: Telemetry, of_parent: bool
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Family]]:
    """The bodies of the trip, once the vessel is coasting."""
    telemetry = yield from apsides.stop_engines(telemetry)
    if telemetry.grounded:
        raise MissionError("the vessel is on the ground; launch first")
    telemetry, family = yield from ask(telemetry, ReadFamily(of_parent))
    if not isinstance(family, Family):
        raise MissionError(f"{telemetry.body.name} is not a moon, so there is nowhere to return to")
    return telemetry, family


def check_parked(telemetry: Telemetry) -> None:
    if situation_of(telemetry) != "orbiting":
        cause = f"the vessel is not in a lasting orbit of {telemetry.body.name}"
        raise MissionError(f"{cause}; circularize first")


def soonest_burn(telemetry: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    return telemetry.time + PLANNING_TIME + notice_needed(telemetry, delta_v, settings)


def fly_leg(telemetry: Telemetry, leg: Leg, settings: AttitudeSettings) -> Run:
    goal = velocity_to_gain.impulse_goal(telemetry, leg.time, leg.impulse)
    return (
        yield from fly_burn(telemetry, Burn(leg.time, vectors.norm(leg.impulse), goal), settings)
    )


def cross_spheres(telemetry: Telemetry, time: float, name: str) -> Run:
    left = telemetry.body.name
    what = f"{name}'s sphere of influence"
    if time == float("inf"):
        raise MissionError(f"the burn left the vessel short of {what}")
    telemetry = yield from time_warp.warp_until(
        telemetry, time - CROSSING_MARGIN, what, lambda now: now.body.name != left
    )
    while telemetry.body.name == left and telemetry.time < time + CROSSING_TIMEOUT:
        telemetry = yield Setpoint(waiting_for=what)
    if telemetry.body.name != name:
        raise MissionError(f"the vessel has missed {what}, and is orbiting {telemetry.body.name}")
    return (yield Setpoint(note=f"now in {what}"))


def trim_periapsis(telemetry: Telemetry, periapsis: float, settings: AttitudeSettings) -> Run:
    if abs(telemetry.orbit.periapsis - periapsis) > PERIAPSIS_TOLERANCE:
        burn = apsides.periapsis_from_afar(telemetry, periapsis, settings)
        telemetry = yield from fly_burn(telemetry, burn, settings)
    return telemetry
