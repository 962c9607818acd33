"""What a step may ask for that is not streamed, of the game or of a planner, and the answers."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, NamedTuple

from autopilot.vectors import Vector


@dataclass(frozen=True)
class ReadNodes:
    """Answered with the player's Nodes, in order."""


@dataclass(frozen=True)
class RemoveNode:
    """Takes the player's next node away."""


@dataclass(frozen=True)
class ReadEverything:
    """From now on, read the craft, the ground and the moons too. A mission that only turns and
    waits begins without them."""


@dataclass(frozen=True)
class SurveyBodies:
    """Their air and their ground. The telemetry's system has them from then on."""

    names: tuple[str, ...]


@dataclass(frozen=True)
class ReadHeights:
    """Answered with the ground's height above sea level at each latitude and longitude."""

    places: tuple[tuple[float, float], ...]
    under_the_sea: bool = False
    """Without it, the sea counts as ground."""


@dataclass(frozen=True)
class ReadFeet:
    """Answered with the distance from the centre of mass to the tail."""


@dataclass(frozen=True)
class CutParachutes:
    """Those that are out. Answered with whether the game took it."""


@dataclass(frozen=True)
class ReadThrusters:
    """Answered with a ThrusterReport. RCS must be on."""


@dataclass(frozen=True)
class ReadVessels:
    """Answered with the Traffic."""


@dataclass(frozen=True)
class Follow:
    """From now on, stream that one of the vessels last read, or none. Answered with its orbit."""

    number: int | None = None
    name: str = ""
    ports: tuple[int, int] | None = None
    """Ours and its own. They are streamed too, and their shields are opened."""


@dataclass(frozen=True)
class ReadOutlines:
    """Answered with our Outline and that of the vessel being followed, if it is near enough."""


@dataclass(frozen=True)
class Undock:
    """The half that is not flown becomes the target."""

    port: int
    fly: str = ""
    """The tag of a part on the half to fly. Without it, the control point's half."""


OfVessels = ReadVessels | Follow | ReadOutlines | Undock
_OfTheFlight = ReadNodes | RemoveNode | ReadEverything | ReadHeights | ReadFeet | CutParachutes
Request = _OfTheFlight | SurveyBodies | ReadThrusters | OfVessels


class Job(NamedTuple):
    """A planner to run beside the tick. It may go to another process, so it must pickle."""

    work: Callable[[], object]
    answer: Future[Any]


class Reply(NamedTuple):
    request: Request
    answer: object


class Node(NamedTuple):
    time: float
    burn: Vector
    """What is left of it."""
