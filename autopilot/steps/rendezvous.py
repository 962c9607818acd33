"""`rendezvous`."""

import math
from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import quote
from autopilot.files.units import Duration, Length, Text
from autopilot.guidance.docking import finding
from autopilot.guidance.docking.meeting import Meeting
from autopilot.guidance.lasting_orbit import to_lasting_orbit
from autopilot.guidance.moves import Forecast, foresee_moves
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.state.vessels import Traffic
from autopilot.steps.base import InSpace

# It has arrived within this share of the distance, and this speed.
TOLERANCE_SHARE, AT_REST = 0.1, 0.1


class Rendezvous(InSpace):
    """Fly to another vessel in an orbit of the same body, and stop beside it."""

    kind = "rendezvous"
    short_key = "with"
    steers = "thrust"

    name: Text = Field(default="", alias="with")
    """Of the vessel. Without it, the game's target."""
    distance: Annotated[Length, Field(ge=30, le=5000)] = 100.0
    """Between the two centres of mass, at the end."""
    within: Annotated[Duration, Field(gt=0)] | None = None
    """The game time that it may take. Less costs more fuel."""

    def describe(self) -> str:
        return f"rendezvous with {quote(self.name) if self.name else 'the target'}"

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True, vessels=True)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        self.check_in_space(telemetry)
        telemetry, traffic = yield from finding.read_traffic(telemetry)
        meeting = self._meeting(telemetry, traffic)
        telemetry = yield from meeting.fly(telemetry, settings)
        distance, speed = finding.separation(telemetry)
        reached = f"{distance:.0f} m from {quote(meeting.vessel.name)}, at {speed:.2f} m/s"
        if abs(distance - self.distance) > TOLERANCE_SHARE * self.distance or speed > AT_REST:
            raise MissionError(
                f"it could not come to rest {self.distance:g} m off: it is {reached}"
            )
        if telemetry.time > meeting.deadline:
            raise MissionError(
                f"it is {reached}, but {telemetry.time - meeting.deadline:.0f} s late"
            )
        telemetry = yield Setpoint(note=reached)
        return (yield from finding.stop_following(telemetry))

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        self.check_in_space(now)
        safe = foresee_moves(now, to_lasting_orbit, settings)
        rest = self._meeting(now, now.traffic).foresee(safe.after, settings)
        return rest and safe.then(rest)

    def _meeting(self, now: Telemetry, traffic: Traffic) -> Meeting:
        deadline = now.time + (self.within or math.inf)
        return Meeting(finding.pick(now, traffic, self.name), self.distance, deadline)
