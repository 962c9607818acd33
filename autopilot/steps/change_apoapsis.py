"""`change_apoapsis`."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.files.units import Length
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.state import Telemetry
from autopilot.steps.base import Maneuver, check_apsis, kilometres


class ChangeApoapsis(Maneuver):
    """Move the apoapsis, with a burn at the periapsis."""

    kind = "change_apoapsis"
    short_key = "altitude"

    altitude: Annotated[Length, Field(gt=0)]
    """Of the new apoapsis, above sea level."""

    def describe(self) -> str:
        return f"change the apoapsis to {kilometres(self.altitude)}"

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        plan = partial(apsides.change_apoapsis, settings=settings, altitude=self.altitude)
        return apsides.clear_of_moons(now, plan)

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.altitude, now.orbit.apoapsis)
