"""The steps of a mission file that plan and fly by themselves."""

from typing import Annotated

from pydantic import Field, model_validator

from autopilot.files.units import Degrees, Length, Pressure, Text, one_of
from autopilot.mission.step_models import Elevation, Step, Turn


class Launch(Step):
    """From the ground to a circular orbit."""

    kind = "launch"
    short_key = "altitude"

    altitude: Annotated[Length, Field(gt=0)] | None = None
    """Of the orbit. Without it, a low orbit of whatever body the vessel stands on."""
    inclination_deg: Annotated[Degrees, Field(ge=-180, le=180)] | None = Field(
        default=None, alias="inclination"
    )
    """A negative one leaves southward. Without it, due east."""
    max_q: Annotated[Pressure, Field(ge=1000)] | None = None
    """The dynamic pressure at which the throttle is closed down."""
    max_aoa_deg: Annotated[Degrees, Field(ge=0.5, le=45)] | None = Field(
        default=None, alias="max_aoa"
    )
    """The largest angle of attack at 10 kPa."""
    turn_end: Annotated[Length, Field(gt=0)] | None = None
    """Be level at this altitude, in place of the planned turn."""

    def describe(self) -> str:
        height = "a low orbit" if self.altitude is None else _kilometres(self.altitude)
        tilt = "" if self.inclination_deg is None else f", inclination {self.inclination_deg:g}"
        return f"launch to {height}{tilt}"


class Circularize(Step):
    """Make the orbit a circle at one of its apsides."""

    kind = "circularize"
    short_key = "at"

    at: Annotated[str, one_of("apsis", ("apoapsis", "periapsis"))] | None = None
    """Without it, the apoapsis, or the periapsis of an orbit that escapes."""

    def describe(self) -> str:
        return f"circularize at {self.at}" if self.at else "circularize"


class ExecuteNode(Step):
    """Fly the player's next maneuver node."""

    kind = "execute_node"

    def describe(self) -> str:
        return "execute the next node"


class ChangeApoapsis(Step):
    """Move the apoapsis, with a burn at the periapsis."""

    kind = "change_apoapsis"
    short_key = "altitude"

    altitude: Annotated[Length, Field(gt=0)]
    """Of the new apoapsis, above sea level."""

    def describe(self) -> str:
        return f"change the apoapsis to {_kilometres(self.altitude)}"


class ChangePeriapsis(Step):
    """Move the periapsis, with a burn at the apoapsis."""

    kind = "change_periapsis"
    short_key = "altitude"

    altitude: Length
    """Of the new periapsis, above sea level."""

    def describe(self) -> str:
        return f"change the periapsis to {_kilometres(self.altitude)}"


class ChangeInclination(Step):
    """Tilt the orbit, with a burn where it crosses the equator."""

    kind = "change_inclination"
    short_key = "inclination"

    inclination_deg: Degrees = Field(alias="inclination", ge=0, le=180)
    """Of the new orbit."""

    def describe(self) -> str:
        return f"change the inclination to {self.inclination_deg:g}"


class Transfer(Step):
    """To a moon of the body being orbited, ending inside its sphere of influence."""

    kind = "transfer"
    short_key = "to"

    to: Text = Field(min_length=1)
    """The moon's name."""
    periapsis: Annotated[Length, Field(gt=0)] = 20_000.0
    """At the moon, above sea level."""

    def describe(self) -> str:
        return f"transfer to {self.to}, periapsis {_kilometres(self.periapsis)}"


class Return(Step):
    """From a moon to its parent, ending inside the parent's sphere of influence."""

    kind = "return"
    short_key = "periapsis"

    periapsis: Length = 30_000.0
    """At the parent, above sea level."""

    def describe(self) -> str:
        return f"return, periapsis {_kilometres(self.periapsis)}"


class Land(Step):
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


class Reenter(Step):
    """Through the air, and down under parachutes."""

    kind = "reenter"

    def describe(self) -> str:
        return "reenter"


def _kilometres(length: float) -> str:
    return f"{length / 1000:g} km"
