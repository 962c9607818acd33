"""What every step of a mission file has. docs/architecture.md walks through adding one."""

import contextlib
import math
from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import Field

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError, MissionError, OutOfFuelError
from autopilot.files.model import FileModel
from autopilot.files.units import Degrees, Duration
from autopilot.guidance import slew
from autopilot.guidance.burns.apsides import TooLateError
from autopilot.guidance.lasting_orbit import to_lasting_orbit
from autopilot.guidance.moves import (
    MOST_MOVES,
    Forecast,
    Move,
    fly_moves,
    foresee_moves,
    stop_engines,
)
from autopilot.guidance.transfer.cruise import next_crossing
from autopilot.prediction.situation import situation_of
from autopilot.state import Needs, Run, Setpoint, Telemetry

Timeout = Annotated[Duration, Field(gt=0)]
Elevation = Annotated[Degrees, Field(ge=-90, le=90)]
Turn = Annotated[Degrees, Field(ge=-360, le=360)]
Steers = Literal["", "nose", "thrust"]

# An apsis is reached within this many metres, or this share of its distance from the centre.
APSIS_TOLERANCE, APSIS_SHARE = 1000.0, 0.005


class Task(NamedTuple):
    """A step that is ready to fly, whether or not it came from a file."""

    kind: str
    description: str
    start: Callable[[Telemetry], Run]
    needs: Needs = Needs()
    steers: Steers = ""
    """What its targets are for. One that steers starts only once the game is off rails."""
    estimate: Callable[[Telemetry], Forecast | None] | None = None
    comes_down: bool = False
    """Whether it ends on the ground, so that the path before it may lead there."""
    goes_to: str = ""
    """A body whose air and ground the budget must know."""


class Whereabouts(NamedTuple):
    """What the file alone shows of where the vessel is between two steps."""

    on_ground: bool | None = None
    after: str = ""
    """The word of the step that put it there."""


class Step(FileModel):
    """Its fields are its keys, and its docstrings what an editor shows of them."""

    kind: ClassVar[str]
    """The step's word in a file."""
    short_key: ClassVar[str | None] = None
    """The key that a lone value stands for, as `duration` in `wait: 30s`."""
    steers: ClassVar[Steers] = ""
    comes_down: ClassVar[bool] = False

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

    def goes_to(self) -> str:
        return ""

    def cannot_follow(self, where: Whereabouts) -> str | None:
        """Why the file is wrong to have this step here."""
        return None

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return where

    def resumed(self, where: Whereabouts) -> "Step":
        """With what it would have taken from the steps before it, which are not flown again."""
        return self

    def before(self, following: "Step | None") -> "Step":
        """As it is flown when that step comes next."""
        return self

    @abstractmethod
    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        """It never sleeps, prints or calls kRPC, and raises MissionError if it cannot go on."""

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        """What the run will cost and where it will end, or None if that cannot be foreseen."""
        return None

    def goal(self, now: Telemetry) -> str:
        """Says what the run has reached, or raises MissionError if that is not what was asked."""
        return ""

    def task(self, settings: AttitudeSettings) -> Task:
        start, estimate = partial(self._fly, settings), partial(self.estimate, settings=settings)
        task = Task(self.kind, self.describe(), start, self.needs(), self.steers, estimate)
        return task._replace(comes_down=self.comes_down, goes_to=self.goes_to())

    def _fly(self, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
        telemetry = yield from self.run(telemetry, settings)
        if reached := self.goal(telemetry):
            telemetry = yield Setpoint(note=reached)
        return telemetry


class InSpace(Step):
    """A step that begins and ends off the ground."""

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.on_ground:
            cause = f"'{self.kind}' cannot follow '{where.after}', which ends on the ground"
            return f"{cause}; launch first"
        return None

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(False, self.kind)

    def check_in_space(self, now: Telemetry) -> None:
        """A step that may start from the ground, or that ends there, is let through."""
        if now.grounded and self.cannot_follow(Whereabouts(on_ground=True)) and not self.comes_down:
            raise MissionError("the vessel is on the ground; launch first")


class Maneuver(InSpace):
    """A step that flies by its engines. It looks at where the vessel is, makes the next move, and
    looks again, so that resuming is the same as starting. On paper it does just the same."""

    steers = "thrust"
    searches: ClassVar[bool] = False
    """Whether choosing a move takes too long for a tick."""
    most_moves: ClassVar[int] = MOST_MOVES
    changes_sphere: ClassVar[bool] = False
    """Whether its goal is at another body, and names it. Any other is for where the vessel is."""

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True)

    @abstractmethod
    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        """May raise TooLateError, to have the vessel put in a lasting orbit first."""

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        return bool(flown) and self.has_reached_goal(now)

    def has_reached_goal(self, now: Telemetry) -> bool:
        try:
            self.goal(now)
        except MissionError:
            return False
        return True

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        try:
            run = fly_moves(telemetry, self.choose, settings, self.searches, self.most_moves)
            return (yield from run)
        except OutOfFuelError:
            telemetry = yield from stop_engines(telemetry)
            if self.changes_sphere and (crossing := self._coast_to_goal(telemetry, settings)):
                telemetry = yield from crossing.fly(telemetry, settings)
            if not self._needs_no_more_fuel(telemetry):
                raise
            return (yield Setpoint(note="warning: it ran dry, but within reach of the goal"))

    def _needs_no_more_fuel(self, now: Telemetry) -> bool:
        """An orbit shows at a glance that it will do. A hover or a touchdown that was cut short
        does not, and nor does a step with no goal."""
        with contextlib.suppress(MissionError):
            return not self.comes_down and bool(self.goal(now))
        return False

    def _coast_to_goal(self, now: Telemetry, settings: AttitudeSettings) -> Move | None:
        """Into the next sphere of influence, if the goal is met there and not here."""
        with contextlib.suppress(BadTimingError):
            crossing = next_crossing(now)
            if self.has_reached_goal(crossing.foresee(now, settings).after):
                return None if self.has_reached_goal(now) else crossing
        return None

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        return foresee_moves(now, self.choose, settings, self.most_moves)

    def choose(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        # A turn on the gimbals pushes the vessel by more than a last trim would mend.
        is_good_enough = flown and slew.gimbal_throttle(now) and self.has_reached_goal(now)
        if is_good_enough or self.is_done(now, flown):
            return None
        self.check_in_space(now)
        try:
            return self.next_move(now, settings, flown)
        except TooLateError:
            if (move := to_lasting_orbit(now, settings)) is None:
                raise
            return move


def kilometres(length: float) -> str:
    return f"{length / 1000:g} km"


def orbit_reached(now: Telemetry) -> str:
    orbit, body = now.orbit, now.body
    low, high = ((radius - body.radius) / 1000 for radius in (orbit.periapsis, orbit.apoapsis))
    shape = f"an orbit of {low:.1f} by {high:.1f} km"
    if orbit.apoapsis > body.sphere_of_influence:
        shape = f"a flyby with its periapsis at {low:.1f} km"
    return f"at {body.name}, on {shape}, inclined {math.degrees(orbit.inclination):.1f}°"


def check_lasting(now: Telemetry) -> None:
    if situation_of(now) != "orbiting":
        raise MissionError(f"its orbit does not last: it is {orbit_reached(now)}")


def is_at_apsis(radius: float, wanted: float) -> bool:
    return abs(radius - wanted) <= max(APSIS_TOLERANCE, APSIS_SHARE * wanted)


def check_apsis(now: Telemetry, altitude: float, radius: float) -> str:
    """The goal of a step that is to bring an apsis to `altitude`, and has it at `radius`."""
    if not is_at_apsis(radius, now.body.radius + altitude):
        raise MissionError(f"it has missed {altitude / 1000:.1f} km: it is {orbit_reached(now)}")
    return orbit_reached(now)
