"""One whole flight, as the command line, `--runs` and Python all make it: the log is opened, the
mission flown and summarized, and everything closed."""

import contextlib
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from autopilot.errors import LinkError, MissionError
from autopilot.files.errors import FileError
from autopilot.files.text import printable
from autopilot.flight.dry_run import budget_over
from autopilot.flight.loop import Outcome, Watcher, fly
from autopilot.flight.pilot import StepProgress
from autopilot.flight.planners import LockstepPlanner, Planner, ProcessPlanner, load_solvers
from autopilot.flight.summary import summarize
from autopilot.flightlog.recorder import Recorder
from autopilot.gamefiles.folders import check_outside_game
from autopilot.ksp.link import GameLink, open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.budget import Budget
from autopilot.mission.format import Mission
from autopilot.mission.tasks import attitude_settings, mission_orders, needs_of
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.errors import SimulatorError
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.scenario.scatter import scattered
from autopilot.state import Needs
from autopilot.steps.base import Task

DEFAULT_SCENARIO = "orbiter"
DEFAULT_LOG_FOLDER = Path("flights")


def choose_scenario(
    mission: Mission, sim: bool, name: str | None, ksp: Path | None, tell: Callable[[str], object]
) -> Scenario | None:
    """None for a flight in the game. Raises FileError."""
    for flag, value in (("--scenario", name), ("--ksp", ksp)):
        if value is not None and not sim:
            raise FileError(f"{flag} goes with --sim; without it the live game would be flown")
    return load_scenario(name or mission.scenario or DEFAULT_SCENARIO, ksp, tell) if sim else None


@dataclass(frozen=True)
class Session:
    mission: Mission
    steps: Sequence[Task]
    scenario: Scenario | None = None
    """With one, the flight is in a simulator of its own."""
    seed: int | None = None
    """Scatters the scenario. Such flights come in batches, so they skip kRPC where they can."""
    endpoint: Endpoint = Endpoint()  # noqa: RUF009
    lockstep: bool = False
    log: Path | None = None
    """A folder that is asked for must work. The default one only warns if it does not."""
    is_logged: bool = True
    force: bool = False

    def fly(
        self,
        watchers: Sequence[Watcher],
        warn: Callable[[str], None],
        interrupted: Callable[[], bool],
    ) -> tuple[Outcome, dict[str, Any]]:
        """Also gives the summary. Raises FileError before connecting; all else is an outcome."""
        recorder = self._open_log(warn) if self.is_logged else None
        outcome = Outcome("failed", "an exception cut the flight's record short")
        try:  # a watcher may raise even as it is told of the end
            outcome = self._connect_and_fly([*watchers, *filter(None, [recorder])], interrupted)
        finally:
            summary = summarize(outcome) | {"simulated": self.scenario is not None}
            if self.seed is not None:
                summary["seed"] = self.seed
            if recorder:
                summary["log"] = str(recorder.folder)
                recorder.close(summary)
        return outcome, summary

    def plan(self, interrupted: Callable[[], bool]) -> Budget:
        """Sends nothing to the vessel. Raises LinkError or MissionError."""
        threading.Thread(target=load_solvers, daemon=True).start()  # while the link is made
        with contextlib.ExitStack() as stack:
            try:
                link = self._open_link(stack, Needs(craft=True), interrupted)
            except SimulatorError as error:
                raise LinkError(str(error)) from error
            with contextlib.closing(link):
                return budget_over(
                    link, self.steps, mission_orders(self.mission).may_hurry, interrupted
                )

    def _scattered(self) -> Scenario | None:
        scenario = self.scenario
        return scenario if scenario is None or self.seed is None else scattered(scenario, self.seed)

    def _open_link(
        self, stack: contextlib.ExitStack, needs: Needs, interrupted: Callable[[], bool]
    ) -> GameLink:
        scenario, endpoint = self._scattered(), self.endpoint
        if scenario is not None:
            ports = stack.enter_context(embedded_simulator(scenario))
            endpoint = Endpoint("127.0.0.1", ports.rpc_port, ports.stream_port)
        return open_link(endpoint, self.lockstep or bool(scenario), needs, interrupted)

    def _open_log(self, warn: Callable[[str], None]) -> Recorder | None:
        header = {
            "mission": self.mission.model_dump(mode="json", by_alias=True, exclude_none=True),
            "steps": [step.description for step in self.steps],
            "simulated": self.scenario is not None,
            "scenario": self.scenario.name if self.scenario else None,
        }
        folder = self.log or DEFAULT_LOG_FOLDER
        try:
            check_outside_game(folder)
            return Recorder(folder, header, warn)
        except OSError as error:
            cause = f"{folder}: cannot hold the log: {error.strerror}"
        except FileError:
            cause = f"{folder}: cannot hold the log: it is in the game's folder"
        if self.log is not None:
            raise FileError(printable(cause))
        warn(f"{cause}; flying without one. --log chooses another folder")
        return None

    def _connect_and_fly(
        self, watchers: Sequence[Watcher], interrupted: Callable[[], bool]
    ) -> Outcome:
        orders, scenario = mission_orders(self.mission, self.force), self._scattered()
        needs = needs_of([*self.steps, *(orders.abort.steps if orders.abort else ())])
        lockstep, settings = (
            self.lockstep or bool(scenario),
            attitude_settings(self.mission.controller),
        )
        if scenario is not None and self.seed is not None:
            from autopilot.flight.direct_link import DirectLink, can_stand_in  # loads the physics

            if can_stand_in(scenario, needs):
                direct = DirectLink(scenario, needs.craft)
                outcome = fly(self.steps, settings, direct, watchers, interrupted, orders)
                return replace(outcome, mod_version=direct.mod_version)
        with contextlib.ExitStack() as stack:
            planner: Planner = LockstepPlanner()
            if needs.planner and not lockstep:
                planner = stack.enter_context(contextlib.closing(ProcessPlanner()))
            elif needs.planner and scenario is None:  # a game holds its tick for only a second
                load_solvers()
            try:
                link = self._open_link(stack, needs, interrupted)
            except (LinkError, MissionError, SimulatorError, KeyboardInterrupt) as error:
                outcome = _never_began(self.steps, error)
                for watcher in watchers:
                    watcher.on_event(0.0, f"{outcome.status}: {outcome.reason}")
                return outcome
            link.overlap_ticks()
            watchers = [*watchers, link.show_in_game()]
            outcome = fly(self.steps, settings, link, watchers, interrupted, orders, planner)
        return replace(outcome, mod_version=link.mod_version)


def _never_began(steps: Sequence[Task], error: BaseException) -> Outcome:
    pending = [StepProgress(step) for step in steps]
    if not isinstance(error, Exception):
        return Outcome("interrupted", "stopped by the user", pending)
    cause = LinkError(str(error)) if isinstance(error, SimulatorError) else error
    return Outcome("failed", str(error), pending, error=cause)
