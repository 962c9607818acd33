"""Draws up a mission's budget over a link, and sends nothing to the vessel."""

from collections.abc import Callable, Generator, Sequence

from autopilot.flight.go_no_go import read_budget
from autopilot.flight.thrust_axis import OWN_AXES, thrust_axes
from autopilot.guidance.queries import await_craft
from autopilot.ksp.link import GameLink
from autopilot.mission.budget import Budget
from autopilot.state import Setpoint, Telemetry
from autopilot.steps.base import Task


def budget_over(
    link: GameLink, steps: Sequence[Task], may_hurry: bool, interrupted: Callable[[], bool]
) -> Budget:
    def read() -> Telemetry:
        telemetry = None
        while telemetry is None:  # the link has its own limits on silence
            telemetry = link.read()
            if interrupted():
                raise KeyboardInterrupt
        found = thrust_axes(telemetry.craft)
        return (found[0] if found else OWN_AXES).view(telemetry)

    def work(telemetry: Telemetry) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Budget]]:
        telemetry = yield from await_craft(telemetry, Setpoint())
        return (yield from read_budget(telemetry, steps, may_hurry))

    run = work(read())
    try:
        setpoint = next(run)
        while True:
            if setpoint.request is not None:
                link.ask(setpoint.request)
            if setpoint.job is not None:
                setpoint.job.answer.set_result(setpoint.job.work())
            setpoint = run.send(read())
    except StopIteration as done:
        budget: Budget = done.value[1]
        return budget
