"""Waiting for a planner, which is an ordinary function that runs beside the tick."""

from collections.abc import Callable, Generator
from concurrent.futures import Future
from typing import TypeVar

from autopilot.errors import MissionError
from autopilot.state import Setpoint, Telemetry
from autopilot.state.requests import Job

T = TypeVar("T")

# Game time to allow for a plan, on top of the notice that its burn needs; and the most to wait.
PLANNING_TIME, PLANNING_TIMEOUT = 5.0, 120.0


def await_plan(
    telemetry: Telemetry, planner: Callable[[], T], what: str
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, T]]:
    """Returns the latest telemetry and the plan, or raises what the planner did."""
    answer: Future[T] = Future()
    deadline = telemetry.time + PLANNING_TIMEOUT
    waiting = Setpoint(waiting_for=f"the plan of {what}")
    telemetry = yield waiting._replace(job=Job(planner, answer))
    while not answer.done():
        if telemetry.time > deadline:
            raise MissionError(f"planning {what} took over {PLANNING_TIMEOUT:g} s")
        telemetry = yield waiting
    return telemetry, answer.result()
