"""`land`."""

import math

from pydantic import Field, model_validator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.landing.powered_descent import land
from autopilot.guidance.targets import place_direction
from autopilot.state import Needs, Run, Telemetry
from autopilot.steps.base import STOCK_WITH_AIR, Elevation, Maneuver, Turn, Whereabouts

FALLEN = math.radians(60)


class Land(Maneuver):
    """Land on a body with no air."""

    kind = "land"

    latitude_deg: Elevation | None = Field(default=None, alias="latitude")
    """Positive north. Without a place, somewhere flat under the orbit."""
    longitude_deg: Turn | None = Field(default=None, alias="longitude")
    """Positive east. Goes with `latitude`."""

    @model_validator(mode="after")
    def _has_a_whole_place(self) -> "Land":
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            missing = "latitude" if self.latitude_deg is None else "longitude"
            raise ValueError(f"latitude and longitude go together; '{missing}' is missing")
        return self

    def describe(self) -> str:
        if self.latitude_deg is None:
            return "land"
        return f"land at latitude {self.latitude_deg:g}, longitude {self.longitude_deg:g}"

    def needs(self) -> Needs:
        return Needs(craft=True, ground=True, planner=self.latitude_deg is not None)

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.body in STOCK_WITH_AIR and not where.on_ground:
            return (
                f"the vessel is at {where.body.capitalize()} by then, which has air; use 'reenter'"
            )
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(True, where.body, self.kind)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        return land(telemetry, self._place(), settings)

    def goal(self, now: Telemetry) -> str:
        if (tilt := vectors.angle_between(now.nose, now.up)) > FALLEN:
            raise MissionError(f"the vessel has tipped over, and lies at {math.degrees(tilt):.0f}°")
        if (place := self._place()) is None:
            return f"landed on {now.body.name}"
        here = now.body.fixed_from_inertial(now.up, now.time)
        miss = vectors.angle_between(here, place) * vectors.norm(now.position)
        return f"landed {miss:.1f} m from the place"

    def _place(self) -> vectors.Vector | None:
        """A direction in planet-fixed axes."""
        if self.latitude_deg is None or self.longitude_deg is None:
            return None
        return place_direction(math.radians(self.latitude_deg), math.radians(self.longitude_deg))
