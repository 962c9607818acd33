"""What the steps that go to a place on the ground share."""

import math
from typing import Annotated

from pydantic import Field, model_validator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import one_of
from autopilot.guidance.burns.apsides import TooLateError
from autopilot.guidance.landing.entry import Entry
from autopilot.guidance.moves import Move
from autopilot.guidance.targets import place_direction
from autopilot.guidance.transfer.cruise import Crossing
from autopilot.prediction import path
from autopilot.state import Telemetry
from autopilot.steps.base import Elevation, Maneuver, Turn
from autopilot.vectors import Vector

# The stock game's, as its body and its latitude and longitude in degrees.
LAUNCH_PAD = ("Kerbin", -0.0972, -74.5577)
# A vessel further than this many metres from its place has missed it: if it flies there on its
# engine, and if it floats down.
FLOWN_TOLERANCE, FLOATED_TOLERANCE = 50.0, 5000.0


class ToPlace(Maneuver):
    latitude_deg: Elevation | None = Field(default=None, alias="latitude")
    """Positive north."""
    longitude_deg: Turn | None = Field(default=None, alias="longitude")
    """Positive east. Goes with `latitude`."""

    @model_validator(mode="after")
    def _has_a_whole_place(self) -> "ToPlace":
        if (self.latitude_deg is None) != (self.longitude_deg is None):
            missing = "latitude" if self.latitude_deg is None else "longitude"
            raise ValueError(f"latitude and longitude go together; '{missing}' is missing")
        return self

    def where(self) -> str:
        """The end of a description."""
        if self.latitude_deg is None:
            return ""
        return f" at latitude {self.latitude_deg:g}, longitude {self.longitude_deg:g}"

    def place(self, now: Telemetry) -> Vector | None:
        """A direction in planet-fixed axes."""
        if self.latitude_deg is None or self.longitude_deg is None:
            return None
        return place_direction(math.radians(self.latitude_deg), math.radians(self.longitude_deg))

    def miss(self, now: Telemetry) -> float:
        here = now.body.fixed_from_inertial(now.up, now.time)
        return vectors.angle_between(here, self.place(now) or here) * vectors.norm(now.position)


class ComeDown(ToPlace):
    short_key = "at"
    comes_down = True
    searches = True

    at: Annotated[str, one_of("place", ("launchpad",))] | None = None
    """A place by its name, in place of `latitude` and `longitude`."""

    @model_validator(mode="after")
    def _has_one_place(self) -> "ComeDown":
        if self.at and self.latitude_deg is not None:
            raise ValueError(f"give either '{self.at}', or a latitude and a longitude")
        return self

    def where(self) -> str:
        return " at the launch pad" if self.at else super().where()

    def place(self, now: Telemetry) -> Vector | None:
        if not self.at:
            return super().place(now)
        body, *degrees = LAUNCH_PAD
        if now.body.name != body:
            raise MissionError(f"the launch pad is on {body}, and the vessel is at {now.body.name}")
        return place_direction(*map(math.radians, degrees))

    def through_the_air(self, now: Telemetry, settings: AttitudeSettings, on_legs: bool) -> Move:
        if not now.body.has_ground:
            raise MissionError(f"{now.body.name} has no ground to come down on")
        event, entry = path.next_event(now, now.time + now.orbit.period), Entry(True, on_legs)
        if event is not None and event.kind == "escape" and now.vertical_speed > 0:
            raise TooLateError(f"the vessel is leaving {now.body.name}")
        if event is not None and event.kind == "moon":
            try:
                entry.foresee(now, settings)
            except MissionError:  # no way down comes before the flyby
                return Crossing(event)
        return entry._replace(place=self.place(now))
