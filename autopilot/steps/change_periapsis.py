"""`change_periapsis`."""

from collections.abc import Sequence
from functools import partial

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import Length
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.state import Telemetry
from autopilot.steps.base import Maneuver, check_apsis, kilometres


class ChangePeriapsis(Maneuver):
    """Move the periapsis, with a burn at the apoapsis."""

    kind = "change_periapsis"
    short_key = "altitude"

    altitude: Length
    """Of the new periapsis, above sea level."""

    def describe(self) -> str:
        return f"change the periapsis to {kilometres(self.altitude)}"

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        plan = partial(apsides.change_periapsis, settings=settings, altitude=self.altitude)
        return apsides.clear_of_moons(now, plan)

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.altitude, now.orbit.periapsis)
