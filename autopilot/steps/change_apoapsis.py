"""`change_apoapsis`."""

from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import Length
from autopilot.guidance.burns import apsides
from autopilot.state import Run, Telemetry
from autopilot.steps.base import Maneuver, check_apsis, kilometres


class ChangeApoapsis(Maneuver):
    """Move the apoapsis, with a burn at the periapsis."""

    kind = "change_apoapsis"
    short_key = "altitude"

    altitude: Annotated[Length, Field(gt=0)]
    """Of the new apoapsis, above sea level."""

    def describe(self) -> str:
        return f"change the apoapsis to {kilometres(self.altitude)}"

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return apsides.fly_planned(telemetry, apsides.change_apoapsis(self.altitude), settings)

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.altitude, now.orbit.apoapsis)
