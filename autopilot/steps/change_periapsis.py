"""`change_periapsis`."""

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import Length
from autopilot.guidance.burns import apsides
from autopilot.state import Run, Telemetry
from autopilot.steps.base import Maneuver, check_apsis, kilometres


class ChangePeriapsis(Maneuver):
    """Move the periapsis, with a burn at the apoapsis."""

    kind = "change_periapsis"
    short_key = "altitude"

    altitude: Length
    """Of the new periapsis, above sea level."""

    def describe(self) -> str:
        return f"change the periapsis to {kilometres(self.altitude)}"

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return apsides.fly_planned(telemetry, apsides.change_periapsis(self.altitude), settings)

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.altitude, now.orbit.periapsis)
