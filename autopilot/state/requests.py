"""What a step may ask for that is not streamed, of the game or of a planner, and the answers."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, NamedTuple

from autopilot.orbits.encounters import Coast
from autopilot.state.body import Body
from autopilot.vectors import Vector


@dataclass(frozen=True)
class ReadNode:
    """Answered with the player's next Node, or None."""


@dataclass(frozen=True)
class RemoveNode:
    """Takes the player's next node away."""


@dataclass(frozen=True)
class ReadFamily:
    """Answered with the orbited body and its moons, or with its parent and itself, or None."""

    of_parent: bool


@dataclass(frozen=True)
class ReadHeights:
    """Answered with the ground's height above sea level at each latitude and longitude."""

    places: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class ReadFeet:
    """Answered with the distance from the centre of mass to the tail."""


Request = ReadNode | RemoveNode | ReadFamily | ReadHeights | ReadFeet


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


class Moon(NamedTuple):
    body: Body
    orbit: Coast


class Family(NamedTuple):
    parent: Body
    moons: tuple[Moon, ...]
