"""`circularize`."""

from typing import Annotated

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import one_of
from autopilot.guidance.burns import apsides
from autopilot.state import Run, Telemetry
from autopilot.steps.base import Maneuver, check_apsis


class Circularize(Maneuver):
    """Make the orbit a circle at one of its apsides."""

    kind = "circularize"
    short_key = "at"

    at: Annotated[str, one_of("apsis", ("apoapsis", "periapsis"))] | None = None
    """Without it, the apoapsis, or the periapsis of an orbit that escapes."""

    def describe(self) -> str:
        return f"circularize at {self.at}" if self.at else "circularize"

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return apsides.fly_planned(telemetry, apsides.circularize(self.at), settings)

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, now.orbit.periapsis - now.body.radius, now.orbit.apoapsis)
