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
LONGEST_TICK = 0.1


def await_plan(
    telemetry: Telemetry, planner: Callable[[], T], what: str, coasting: bool = False
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, T]]:
    """Returns the latest telemetry and the plan, or raises what the planner did."""
    answer: Future[T] = Future()
    waiting, waited = Setpoint(waiting_for=f"the plan of {what}", coasting=coasting), 0.0
    telemetry = yield waiting._replace(job=Job(planner, answer))
    while not answer.done():
        if waited > PLANNING_TIMEOUT:
            raise MissionError(f"planning {what} took over {PLANNING_TIMEOUT:g} s")
        before, telemetry = telemetry, (yield waiting)
        waited += min(telemetry.time - before.time, LONGEST_TICK)  # warp does not hurry a plan
    return telemetry, answer.result()
