"""Before a step, while the vessel is still safe: can the rest of the mission be flown?"""

from collections.abc import Generator, Sequence
from functools import partial

from autopilot.guidance.delta_v import delta_v_left
from autopilot.guidance.docking.finding import read_traffic
from autopilot.guidance.planning import await_plan
from autopilot.guidance.queries import ask, await_craft, survey
from autopilot.mission.budget import Budget, Line, draw_up, items_of
from autopilot.prediction.situation import is_safe
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import ReadNodes
from autopilot.steps.base import Task


class GoNoGo:
    """The budget is drawn up at the start, and again wherever it ran out or has become tight."""

    def __init__(self, steps: Sequence[Task], may_hurry: bool) -> None:
        self.spare = 0.0
        self._steps, self._may_hurry = steps, may_hurry
        self._lines: dict[int, Line] = {}

    def check(self, index: int, telemetry: Telemetry) -> Run:
        burns = [step.steers == "thrust" for step in self._steps[index:]]
        if not any(burns) or (index and not burns[0]):
            return telemetry
        telemetry = yield from await_craft(telemetry, Setpoint(coasting=True))
        if not is_safe(telemetry) or self._holds(index, telemetry):
            return telemetry
        telemetry, budget = yield from read_budget(telemetry, self._steps, self._may_hurry, index)
        self._lines, self.spare = dict(enumerate(budget.lines, index)), budget.spare
        if budget.refusal:
            return (yield Setpoint(objection=budget.refusal, coasting=True))
        if budget.delta_v >= 1:
            note = f"budget: about {budget.delta_v:.0f} m/s of the {budget.aboard:.0f} aboard"
            note += f", and {budget.real_seconds / 60:.0f} minutes"
            telemetry = yield Setpoint(note=note, coasting=True)
        if budget.warning:
            telemetry = yield Setpoint(note=f"warning: {budget.warning}", coasting=True)
        return telemetry

    def _holds(self, index: int, now: Telemetry) -> bool:
        """Whether the last budget covers this step and, after any overspend, still its doubt."""
        if index not in self._lines:
            return False
        ahead = [line for at, line in self._lines.items() if at >= index and line.delta_v]
        if not ahead:
            return True
        behind = self._lines[index].left + self._lines[index].delta_v - delta_v_left(now)
        return min(line.left for line in ahead) - behind > ahead[-1].doubt


def read_budget(
    telemetry: Telemetry, steps: Sequence[Task], may_hurry: bool, first: int = 0
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Budget]]:
    start = telemetry = yield from survey(telemetry, [step.goes_to for step in steps[first:]])
    if any(step.needs.nodes for step in steps[first:]):
        telemetry, nodes = yield from ask(telemetry, ReadNodes())
        assert isinstance(nodes, tuple)
        start = telemetry._replace(nodes=nodes)
    if any(step.needs.vessels for step in steps[first:]):
        telemetry, traffic = yield from read_traffic(telemetry)
        start = telemetry._replace(nodes=start.nodes, traffic=traffic)
    planner = partial(draw_up, start._replace(may_hurry=may_hurry), items_of(steps, first))
    return (yield from await_plan(telemetry, planner, "the mission", coasting=True))
