"""What every way between two spheres of influence has: its burns and the crossing."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError
from autopilot.guidance import time_warp
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.moves import Forecast, MissedMoveError
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.prediction import path
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector


class Leg(NamedTuple):
    """A burn toward another sphere of influence."""

    time: float
    impulse: Vector
    arrival: float
    """When the vessel will reach it."""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return self.burn(telemetry).fly(telemetry, settings)

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        return self.burn(now).foresee(now, settings)

    def burn(self, now: Telemetry) -> Burn:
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


def next_crossing(now: Telemetry, by: float = math.inf) -> Crossing:
    event = path.next_event(now, by)
    if event is None or event.is_descent:
        raise BadTimingError(f"the path does not lead out of {now.body.name}'s sphere of influence")
    return Crossing(event)


def soonest_burn(now: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    return now.time + PLANNING_TIME + notice_needed(now, delta_v, settings)
