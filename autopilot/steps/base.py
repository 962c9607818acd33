"""What every step of a mission file has. docs/architecture.md walks through adding one."""

import math
from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.model import FileModel
from autopilot.files.units import Degrees, Duration
from autopilot.guidance.staging import with_staging
from autopilot.state import Needs, Run, Setpoint, Telemetry

Timeout = Annotated[Duration, Field(gt=0)]
Elevation = Annotated[Degrees, Field(ge=-90, le=90)]
Turn = Annotated[Degrees, Field(ge=-360, le=360)]
Steers = Literal["", "nose", "thrust"]

# An apsis is reached within this many metres, or this share of its distance from the centre.
APSIS_TOLERANCE, APSIS_SHARE = 1000.0, 0.005
# For the check of a file's order. Nothing is supposed of a body that is not here.
STOCK_PARENTS = {
    **dict.fromkeys(("mun", "minmus"), "kerbin"),
    **dict.fromkeys(("laythe", "vall", "tylo", "bop", "pol"), "jool"),
    **{"gilly": "eve", "ike": "duna"},
}
STOCK_WITH_AIR = ("kerbin", "eve", "duna", "jool", "laythe")


class Task(NamedTuple):
    """A step that is ready to fly, whether or not it came from a file."""

    kind: str
    description: str
    start: Callable[[Telemetry], Run]
    needs: Needs = Needs()
    steers: Steers = ""
    """What its targets are for. One that steers starts only once the game is off rails."""


class Whereabouts(NamedTuple):
    """What the file alone shows of where the vessel is between two steps."""

    on_ground: bool | None = None
    body: str = ""
    after: str = ""
    """The word of the step that put it there."""


class Step(FileModel):
    """Its fields are its keys, and its docstrings what an editor shows of them."""

    kind: ClassVar[str]
    """The step's word in a file."""
    short_key: ClassVar[str | None] = None
    """The key that a lone value stands for, as `duration` in `wait: 30s`."""
    steers: ClassVar[Steers] = ""
    auto_stages: ClassVar[bool] = False
    """Whether stages are fired for it as they are needed."""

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

    def needs(self) -> Needs:
        return Needs()

    def cannot_follow(self, where: Whereabouts) -> str | None:
        """Why the file is wrong to have this step here."""
        return None

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return where

    @abstractmethod
    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        """It never sleeps, prints or calls kRPC, and raises MissionError if it cannot go on."""

    def goal(self, now: Telemetry) -> str:
        """Says what the run has reached, or raises MissionError if that is not what was asked."""
        return ""

    def task(self, settings: AttitudeSettings) -> Task:
        return Task(
            self.kind, self.describe(), partial(self._fly, settings), self.needs(), self.steers
        )

    def _fly(self, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
        run = self.run(telemetry, settings)
        telemetry = yield from (with_staging(run, telemetry) if self.auto_stages else run)
        if reached := self.goal(telemetry):
            telemetry = yield Setpoint(note=reached)
        return telemetry


class Maneuver(Step):
    """A step that starts in space, and flies by its engines."""

    steers = "thrust"
    auto_stages = True

    def needs(self) -> Needs:
        return Needs(craft=True)

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.on_ground:
            cause = f"'{self.kind}' cannot follow '{where.after}', which ends on the ground"
            return f"{cause}; launch first"
        return None

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(False, where.body, self.kind)


def kilometres(length: float) -> str:
    return f"{length / 1000:g} km"


def orbit_reached(now: Telemetry) -> str:
    orbit, body = now.orbit, now.body
    low, high = ((radius - body.radius) / 1000 for radius in (orbit.periapsis, orbit.apoapsis))
    shape = f"an orbit of {low:.1f} by {high:.1f} km"
    if orbit.apoapsis > body.sphere_of_influence:
        shape = f"a flyby with its periapsis at {low:.1f} km"
    return f"at {body.name}, on {shape}, inclined {math.degrees(orbit.inclination):.1f}°"


def check_apsis(now: Telemetry, altitude: float, radius: float) -> str:
    """The goal of a step that is to bring an apsis to `altitude`, and has it at `radius`."""
    wanted = now.body.radius + altitude
    if abs(radius - wanted) > max(APSIS_TOLERANCE, APSIS_SHARE * wanted):
        raise MissionError(f"it has missed {altitude / 1000:.1f} km: it is {orbit_reached(now)}")
    return orbit_reached(now)
