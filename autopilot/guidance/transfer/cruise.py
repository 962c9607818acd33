"""What every way between two spheres of influence has: its burns, the crossing and the trim."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError
from autopilot.guidance import time_warp
from autopilot.guidance.burns import apsides, velocity_to_gain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.moves import Forecast, MissedMoveError, Move
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.prediction import path
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# A periapsis this close to the one asked for is left alone.
PERIAPSIS_TOLERANCE = 150.0
# From this many times the periapsis, a burn at once moves it as cheaply as one at the apoapsis.
FAR_OUT = 3.0


class Leg(NamedTuple):
    """A burn toward another sphere of influence."""

    time: float
    impulse: Vector
    arrival: float
    """When the vessel will reach it."""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return self._burn(telemetry).fly(telemetry, settings)

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        return self._burn(now).foresee(now, settings)

    def _burn(self, now: Telemetry) -> Burn:
        goal = velocity_to_gain.impulse_goal(now, self.time, self.impulse)
        return Burn(self.time, vectors.norm(self.impulse), goal)


class Crossing(NamedTuple):
    """The coast into the next sphere of influence."""

    event: path.Event

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        left, beyond = telemetry.body.name, path.across(telemetry, self.event)
        what = f"{beyond.body.name}'s sphere of influence" if beyond else "the next sphere"
        end = self.event.time + time_warp.CROSSING_TIMEOUT
        telemetry = yield from time_warp.warp_until(
            telemetry, end, what, lambda now: now.body.name != left
        )
        if telemetry.body.name == left:
            raise MissedMoveError(f"the vessel has missed {what}")
        return (yield Setpoint(note=f"now in {telemetry.body.name}'s sphere of influence"))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        end, _, seconds = path.coast(now, self.event.time + path.PAST)
        return Forecast(end, real_seconds=seconds)


def next_crossing(now: Telemetry) -> Crossing:
    event = path.next_event(now, math.inf)
    if event is None or event.is_descent:
        raise BadTimingError(f"the path does not lead out of {now.body.name}'s sphere of influence")
    return Crossing(event)


def soonest_burn(now: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    return now.time + PLANNING_TIME + notice_needed(now, delta_v, settings)


def trim_periapsis(now: Telemetry, settings: AttitudeSettings, altitude: float) -> Burn:
    """At once while the vessel is far out, and otherwise at the apoapsis."""
    radius = now.body.radius + altitude
    if now.orbit.apoapsis < radius:
        return apsides.change_apoapsis(now, settings, altitude)
    is_far = vectors.norm(now.position) > max(FAR_OUT * radius, now.orbit.apoapsis / 2)
    if is_far or now.orbit.apoapsis > now.body.sphere_of_influence:
        return apsides.periapsis_from_afar(now, settings, radius)
    return apsides.change_periapsis(now, settings, altitude)


def is_trimmed(flown: Sequence[Move]) -> bool:
    return bool(flown) and isinstance(flown[-1], Burn)
