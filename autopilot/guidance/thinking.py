"""Searches that are spread over ticks, so that the steering never waits for one."""

from collections.abc import Callable, Generator
from typing import TypeVar, cast

from autopilot.records import Setpoint, Telemetry

T = TypeVar("T")

Thought = Generator[None, None, T]
"""Yields after each millisecond or two of work, and returns its result."""

# A few milliseconds of a 20 ms tick. It is counted, not timed, so that every run is the same.
SLICES_PER_TICK = 3
# Game time to allow for a search, on top of the notice that its burn needs.
PLANNING_TIME = 5.0


def ponder(thought: Thought[T]) -> T | None:
    """One tick's share of the work. Returns the result once there is one."""
    try:
        for _ in range(SLICES_PER_TICK):
            next(thought)
    except StopIteration as done:
        return cast(T, done.value)
    return None


def think(
    telemetry: Telemetry, thought: Thought[T], what: str
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, T]]:
    """Returns the latest telemetry and the result."""
    while (result := ponder(thought)) is None:
        telemetry = yield Setpoint(waiting_for=f"the plan of {what}")
    return telemetry, result


def bisect(
    function: Callable[[float], float], negative: float, positive: float, steps: int
) -> float:
    """The root between two places where `function` has those signs."""
    for _ in range(steps):
        middle = (negative + positive) / 2
        negative, positive = (middle, positive) if function(middle) < 0 else (negative, middle)
    return (negative + positive) / 2
