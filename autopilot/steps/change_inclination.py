"""`change_inclination`."""

import math
from collections.abc import Sequence
from functools import partial

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Degrees
from autopilot.guidance.burns import apsides
from autopilot.guidance.burns.plane_change import change_inclination
from autopilot.guidance.moves import Move
from autopilot.state import Telemetry
from autopilot.steps.base import Maneuver, orbit_reached

TOLERANCE_DEG = 0.5


class ChangeInclination(Maneuver):
    """Tilt the orbit, with a burn where it crosses the equator."""

    kind = "change_inclination"
    short_key = "inclination"

    inclination_deg: Degrees = Field(alias="inclination", ge=0, le=180)
    """Of the new orbit."""

    def describe(self) -> str:
        return f"change the inclination to {self.inclination_deg:g}"

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        plan = partial(
            change_inclination, settings=settings, inclination=math.radians(self.inclination_deg)
        )
        return apsides.clear_of_moons(now, plan)

    def goal(self, now: Telemetry) -> str:
        reached = orbit_reached(now)
        if abs(math.degrees(now.orbit.inclination) - self.inclination_deg) > TOLERANCE_DEG:
            raise MissionError(f"it has missed {self.inclination_deg:g}°: it is {reached}")
        return reached
