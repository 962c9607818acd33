"""`point`, and the hold that the command line makes of it."""

import math
from collections.abc import Generator, Mapping
from typing import Annotated

from pydantic import Field, model_validator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Degrees, Length, one_of
from autopilot.guidance import slew, targets, time_warp
from autopilot.guidance.moves import Forecast
from autopilot.guidance.queries import next_node
from autopilot.state import Needs, Run, Setpoint, Target, Telemetry
from autopilot.steps.base import Elevation, Step, Task, Timeout, Turn

TARGETS = (
    "prograde",
    "retrograde",
    "normal",
    "antinormal",
    "radial_out",
    "radial_in",
    "surface_prograde",
    "surface_retrograde",
    "up",
    "current",
    "node",
    "target",
    "anti_target",
)
# Without a timeout, `point` allows this many half turns and this much more: enough for a craft
# whose true torque is a tenth of what the game reports.
POINT_HALF_TURNS = 4
POINT_SPARE_TIME = 60.0


class Point(Step):
    """Turn to an attitude, and keep it through later steps."""

    kind = "point"
    steers = "nose"
    short_key = "toward"

    toward: Annotated[str, one_of("target", TARGETS)] | None = None
    """A named target."""
    heading_deg: Turn | None = Field(default=None, alias="heading")
    """On the navball: 0 is north, 90 east. Goes with `pitch`."""
    pitch_deg: Elevation | None = Field(default=None, alias="pitch")
    """Above the horizon. Goes with `heading`."""
    latitude_deg: Elevation | None = Field(default=None, alias="latitude")
    """Of a place to point at, positive north. Goes with `longitude`."""
    longitude_deg: Turn | None = Field(default=None, alias="longitude")
    """Of a place to point at, positive east. Goes with `latitude`."""
    altitude: Length | None = None
    """Of the place, above sea level."""
    roll_deg: Turn | None = Field(default=None, alias="roll")
    """On the navball. Without it, roll is only damped."""
    tolerance_deg: Degrees = Field(default=0.5, alias="tolerance", ge=0.01, le=90)
    """How close is close enough."""
    timeout: Timeout | None = None
    """The mission fails after this long. Without it, worked out from how fast the craft turns."""

    @model_validator(mode="after")
    def _has_one_direction(self) -> "Point":
        angles = {"heading": self.heading_deg, "pitch": self.pitch_deg}
        place = {"latitude": self.latitude_deg, "longitude": self.longitude_deg}
        forms: dict[str, Mapping[str, object]] = {
            "a named target": {"toward": self.toward},
            "a heading and a pitch": angles,
            "a latitude and a longitude": place,
        }
        given = [name for name, keys in forms.items() if set(keys.values()) != {None}]
        if len(given) > 1:
            raise ValueError(f"give either {given[0]} or {given[1]}, not both")
        if not given:
            raise ValueError(
                "needs a target such as prograde, or a heading and a pitch, "
                "or a latitude and a longitude"
            )
        keys = forms[given[0]]
        if missing := [key for key, value in keys.items() if value is None]:
            raise ValueError(f"{' and '.join(keys)} go together; '{missing[0]}' is missing")
        if self.altitude is not None and keys is not place:
            raise ValueError("'altitude' is the height of a place, so it goes with 'latitude'")
        return self

    def describe(self) -> str:
        if self.latitude_deg is not None:
            direction = f"at latitude {self.latitude_deg:g}, longitude {self.longitude_deg:g}"
        else:
            direction = self.toward or f"heading {self.heading_deg:g}, pitch {self.pitch_deg:g}"
        roll = "" if self.roll_deg is None else f", roll {self.roll_deg:g}"
        return f"point {direction}{roll}"

    def needs(self) -> Needs:
        return Needs(target=self.toward in ("target", "anti_target"))

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry, target = yield from self.target(telemetry)
        timeout = self.timeout
        if timeout is None:
            half_turn = slew.turn_time(telemetry, math.pi, settings, roll=True)
            timeout = POINT_SPARE_TIME + POINT_HALF_TURNS * half_turn
        deadline = telemetry.time + timeout
        settling = slew.Settling(math.radians(self.tolerance_deg))
        while True:
            aim = target(telemetry)
            assert aim is not None
            error = slew.attitude_error(telemetry, aim)
            if settling.update(telemetry, aim, error):
                return telemetry
            off = f"{math.degrees(vectors.norm(error)):.2f}° off"
            if telemetry.time > deadline:
                raise MissionError(
                    f"not settled after {timeout:.4g} s, {off}{slew.why_it_cannot_turn(telemetry)}"
                )
            telemetry = yield Setpoint(target=target, waiting_for=f"the turn, {off}")

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        turn = slew.turn_time(now, math.pi / 2, settings, roll=self.roll_deg is not None)
        return Forecast(now, real_seconds=turn)

    def hold(self, duration: float) -> Task:
        """For `duration`, which may be infinite, whether or not the target is reached."""

        def start(telemetry: Telemetry) -> Run:
            end = telemetry.time + duration
            telemetry, target = yield from self.target(telemetry)
            telemetry = yield Setpoint(target=target)
            settling = slew.Settling(math.radians(self.tolerance_deg))
            while telemetry.time < end and (aim := target(telemetry)) is not None:
                if settling.update(telemetry, aim, slew.attitude_error(telemetry, aim)):
                    break
                telemetry = yield Setpoint(waiting_for="the turn")
            return (yield from time_warp.coast_until(telemetry, end))

        return Task(
            "hold", self.describe().replace("point", "hold", 1), start, self.needs(), "nose"
        )

    def target(
        self, telemetry: Telemetry
    ) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Target]]:
        roll = None if self.roll_deg is None else math.radians(self.roll_deg)
        if self.toward != "node":
            return telemetry, self._known_target(roll, telemetry)
        telemetry, node = yield from next_node(telemetry)
        direction = vectors.unit(node.burn, telemetry.nose)
        return telemetry, targets.direction_target(lambda _: direction, roll)

    def _known_target(self, roll: float | None, telemetry: Telemetry) -> Target:
        if self.toward is not None:
            return targets.named_target(self.toward, roll, telemetry)
        if self.latitude_deg is not None and self.longitude_deg is not None:
            latitude, longitude = math.radians(self.latitude_deg), math.radians(self.longitude_deg)
            direction = targets.toward_place(
                telemetry.body, latitude, longitude, self.altitude or 0.0
            )
            return targets.direction_target(direction, roll)
        assert self.heading_deg is not None
        assert self.pitch_deg is not None
        return targets.navball_target(
            math.radians(self.heading_deg), math.radians(self.pitch_deg), roll
        )
