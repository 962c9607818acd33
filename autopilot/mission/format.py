"""The mission file: what it may say, and the checked models it is read into.

A new step is a subclass of `Step` here and an entry in `STEPS`.
"""

from abc import abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    SerializationInfo,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from autopilot.files import bundled
from autopilot.files.errors import FileError
from autopilot.files.model import Fault, FileModel, faults_in, refusal
from autopilot.files.reader import FORMAT_VERSION, load_model, parse_model, source_path
from autopilot.files.text import choose, fold, match, quote
from autopilot.files.units import (
    Degrees,
    DegreesPerSecond,
    Duration,
    Flag,
    Fraction,
    Length,
    Number,
    Text,
    Whole,
    one_of,
    parse_flag,
)
from autopilot.mission.conditions import Condition

MAX_STEPS = 1000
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
Turn = Annotated[Degrees, Field(ge=-360, le=360)]


class Step(FileModel):
    kind: ClassVar[str]
    """The step's word in a file."""
    short_key: ClassVar[str | None] = None
    """The key that a lone value stands for, as `duration` in `wait: 30s`."""

    @classmethod
    def expand(cls, value: object) -> object:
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
    heading_deg: Turn | None = Field(default=None, alias="heading")
    pitch_deg: Annotated[Degrees, Field(ge=-90, le=90)] | None = Field(default=None, alias="pitch")
    latitude_deg: Annotated[Degrees, Field(ge=-90, le=90)] | None = Field(
        default=None, alias="latitude"
    )
    longitude_deg: Turn | None = Field(default=None, alias="longitude")
    altitude: Length | None = None
    """Of the place, above sea level."""
    roll_deg: Turn | None = Field(default=None, alias="roll")
    tolerance_deg: Degrees = Field(default=0.5, alias="tolerance", ge=0.01, le=90)
    timeout: Timeout | None = None
    """None is worked out from how fast the craft can turn."""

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
    until: Condition | None = None
    timeout: Timeout | None = Field(default=None, validate_default=True)
    """Always set with `until`, never with `duration`."""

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

    def describe(self) -> str:
        return f"throttle {100 * self.level:g}%"


class Set(Step):
    """Turn switches and action groups on or off. A file lists them directly under `set`."""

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


STEPS: dict[str, type[Step]] = {step.kind: step for step in (Point, Wait, Throttle, Set)}


def _read_step(entry: object) -> Step:
    """Reads `word` or `word: value`, an item of `steps`."""
    if isinstance(entry, Step):
        return entry
    word, value = entry, None
    if isinstance(entry, dict) and entry:
        (word, value), *others = entry.items()
        if others:
            stray = others[0][0]
            remedy = (
                "needs a '- ' of its own" if match(stray, STEPS) else "must be indented further"
            )
            raise refusal([Fault((stray,), f"{quote(stray)} after {quote(word)} {remedy}")])
    elif isinstance(entry, str) and len(words := entry.split()) > 1 and match(words[0], STEPS):
        raise ValueError(f"{quote(entry)} needs a colon after {quote(words[0])}")
    kind = choose("step", word, STEPS)
    try:
        return STEPS[kind].model_validate(value)
    except ValidationError as error:
        raise refusal(Fault((kind, *where), cause) for where, cause in faults_in(error)) from None


def _write_step(step: Step, info: SerializationInfo) -> dict[str, Any]:
    keys = step.model_dump(mode=info.mode, by_alias=True, exclude_none=info.exclude_none)
    return {step.kind: keys}


StepEntry = Annotated[Step, PlainValidator(_read_step), PlainSerializer(_write_step)]


class ControllerSettings(FileModel):
    """Overrides for the attitude controller; None keeps its own choice.

    The gains ask for angular acceleration, not for stick, so the same ones fit any craft.
    """

    kp: Annotated[Number, Field(gt=0, le=50)] | None = None
    """On the error in rate, 1/s. Past 50 it would overshoot within one 20 ms tick."""
    ki: Annotated[Number, Field(ge=0, le=500)] | None = None
    """1/s²."""
    kd: Annotated[Number, Field(ge=0, lt=1)] | None = None
    """No unit. From 1 up, the loop feeds back more acceleration than it commanded."""
    angle_gain: Annotated[Number, Field(gt=0, le=25)] | None = None
    """Rate asked for per error in angle, 1/s."""
    max_rate_deg_s: Annotated[DegreesPerSecond, Field(ge=0.1, le=360)] | None = Field(
        default=None, alias="max_rate"
    )
    gentle: Flag = False
    """Turn more slowly, to save charge and monopropellant."""


class Mission(FileModel):
    version: Whole = Field(default=FORMAT_VERSION, ge=1, le=FORMAT_VERSION)
    name: Text = Field(default="", validate_default=True)
    description: Text = ""
    scenario: Text | None = None
    """A bundled name or, once loaded from a file, an absolute path."""
    controller: ControllerSettings = ControllerSettings()
    steps: tuple[StepEntry, ...]

    @field_validator("name")
    @classmethod
    def _default_name(cls, name: str, info: ValidationInfo) -> str:
        path = source_path(info)
        return name or (path.stem if path else "mission")

    @field_validator("scenario")
    @classmethod
    def _resolve_scenario(cls, scenario: str | None, info: ValidationInfo) -> str | None:
        path = source_path(info)
        if path is None or scenario is None:
            return scenario
        try:
            # A mission written on Windows should fly anywhere.
            found = bundled.find_scenario(scenario.replace("\\", "/"), path.parent)
        except FileError as error:
            raise ValueError(str(error)) from None
        return found.stem if found in bundled.scenarios().values() else str(found.resolve())

    @field_validator("steps", mode="before")
    @classmethod
    def _count_steps(cls, steps: object) -> object:
        if not steps:
            raise ValueError("needs at least one step, such as '- point: prograde'")
        if isinstance(steps, list | tuple) and len(steps) > MAX_STEPS:
            raise ValueError(f"{len(steps)} steps are more than the limit of {MAX_STEPS}")
        return steps


def load_mission(name_or_path: str | Path) -> Mission:
    """Reads a mission file, or a bundled mission by name. Raises FileError."""
    return load_model(bundled.find_mission(name_or_path), Mission)


def parse_point(values: Mapping[str, object]) -> Point:
    """A `point` from its keys, of which any that are None were not given. Raises FileError."""
    return parse_model({key: value for key, value in values.items() if value is not None}, Point)
