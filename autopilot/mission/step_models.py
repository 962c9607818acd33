"""What every step of a mission file has, and the steps that fly by hand."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, ClassVar

from pydantic import (
    Field,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from autopilot.files.model import Fault, FileModel, refusal
from autopilot.files.text import choose, fold, quote
from autopilot.files.units import (
    Degrees,
    Duration,
    Flag,
    Fraction,
    Length,
    one_of,
    parse_flag,
)
from autopilot.mission.conditions import Condition

DEFAULT_WAIT_TIMEOUT = 3600.0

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
SWITCHES = (
    "gear",
    "lights",
    "brakes",
    "rcs",
    "legs",
    "solar_panels",
    "antennas",
    "radiators",
    "cargo_bays",
    "abort",
    *(f"group_{number}" for number in range(1, 11)),
)

Timeout = Annotated[Duration, Field(gt=0)]
Elevation = Annotated[Degrees, Field(ge=-90, le=90)]
Turn = Annotated[Degrees, Field(ge=-360, le=360)]


class Step(FileModel):
    kind: ClassVar[str]
    """The step's word in a file."""
    short_key: ClassVar[str | None] = None
    """The key that a lone value stands for, as `duration` in `wait: 30s`."""

    @classmethod
    def expand(cls, value: object) -> object:
        if value is None and not any(field.is_required() for field in cls.model_fields.values()):
            return {}
        if cls.short_key and not isinstance(value, dict | list):
            return {cls.short_key: value}
        return value

    @abstractmethod
    def describe(self) -> str:
        """A few words for a progress line."""


class Point(Step):
    """Turn to an attitude, and keep it through later steps."""

    kind = "point"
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


class Wait(Step):
    """Let game time pass: so much of it, or until a condition holds."""

    kind = "wait"
    short_key = "duration"

    duration: Duration | None = None
    """How long to wait."""
    until: Condition | None = None
    """A condition to wait for, in place of `duration`."""
    timeout: Timeout | None = Field(default=None, validate_default=True)
    """With `until`, the mission fails after this long: an hour unless given."""
    warp: Flag | None = None
    """Use time warp, which closes the throttle."""

    @classmethod
    def expand(cls, value: object) -> object:
        if isinstance(value, str) and ("<" in value or ">" in value):
            raise ValueError("a condition goes under 'until': wait: {until: altitude > 70km}")
        return super().expand(value)

    @field_validator("timeout")
    @classmethod
    def _default_timeout(cls, timeout: float | None, info: ValidationInfo) -> float | None:
        return DEFAULT_WAIT_TIMEOUT if timeout is None and info.data.get("until") else timeout

    @model_validator(mode="after")
    def _has_one_end(self) -> "Wait":
        if self.duration is None and self.until is None:
            raise ValueError("needs a time such as 30s, or 'until' and a condition")
        if self.duration is not None and self.until is not None:
            raise ValueError("give either 'duration' or 'until', not both; 'timeout' limits a wait")
        if self.duration is not None and self.timeout is not None:
            raise ValueError("'timeout' goes with 'until', not with a fixed time")
        return self

    def describe(self) -> str:
        return f"wait until {self.until}" if self.until else f"wait {self.duration:g} s"


class Throttle(Step):
    """Move the throttle."""

    kind = "throttle"
    short_key = "level"

    level: Fraction
    """From 0 to 1, or 0% to 100%."""

    def describe(self) -> str:
        return f"throttle {100 * self.level:g}%"


class Set(Step):
    """Turn switches and action groups on or off, as in `set: {gear: true}`."""

    kind = "set"

    switches: dict[str, Flag]

    @classmethod
    def expand(cls, value: object) -> object:
        if isinstance(value, dict) and list(value) == ["switches"]:
            value = value["switches"]
        if not isinstance(value, dict) or not value:
            found = quote(value or None)
            raise ValueError(f"expected switches such as {{gear: true}}, found {found}")
        switches, faults = {}, []
        for word, state in value.items():
            try:
                if fold(str(word)) == "sas":
                    raise ValueError(
                        "'sas' cannot be set: the autopilot keeps SAS off while flying"
                    )
                name = choose("switch", word, SWITCHES)
                switches[name] = parse_flag(state)
            except ValueError as error:
                faults.append(Fault((word,), str(error)))
        if faults:
            raise refusal(faults)
        return {"switches": switches}

    @model_serializer
    def _as_in_a_file(self) -> dict[str, bool]:
        return self.switches

    def describe(self) -> str:
        states = (f"{name} {'on' if on else 'off'}" for name, on in self.switches.items())
        return f"set {', '.join(states)}"


class Stage(Step):
    """Fire the next stage."""

    kind = "stage"

    def describe(self) -> str:
        return "stage"
