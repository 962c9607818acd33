"""One whole flight, as the command line and the Python interface both make it."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from autopilot.errors import LinkError, MissionError
from autopilot.files.errors import FileError
from autopilot.files.text import printable
from autopilot.flightlog.recorder import Recorder
from autopilot.ksp.connection import Endpoint
from autopilot.ksp.link import open_link
from autopilot.mission.flight import Outcome, Watcher, fly
from autopilot.mission.format import Mission
from autopilot.mission.pilot import StepProgress
from autopilot.mission.steps import Step, attitude_settings, mission_abort, needs_of
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.errors import SimulatorError
from autopilot.sim.scenario import Scenario, load_scenario

DEFAULT_SCENARIO = "orbiter"
DEFAULT_LOG_FOLDER = Path("flights")


def choose_scenario(mission: Mission, sim: bool, name: str | None) -> Scenario | None:
    """None for a flight in the game. Raises FileError."""
    if name is not None and not sim:
        raise FileError("--scenario goes with --sim; without it the live game would be flown")
    return load_scenario(name or mission.scenario or DEFAULT_SCENARIO) if sim else None


def open_log(
    parent: Path | None,
    mission: Mission,
    steps: Sequence[Step],
    scenario: Scenario | None,
    warn: Callable[[str], None],
) -> Recorder | None:
    """A folder that was asked for must work. The default one only warns if it does not."""
    header = {
        "mission": mission.model_dump(mode="json", by_alias=True, exclude_none=True),
        "steps": [step.description for step in steps],
        "simulated": scenario is not None,
        "scenario": scenario.name if scenario else None,
    }
    try:
        return Recorder(parent or DEFAULT_LOG_FOLDER, header, warn)
    except OSError as error:
        cause = f"{parent or DEFAULT_LOG_FOLDER}: cannot hold the log: {error.strerror}"
        if parent is not None:
            raise FileError(printable(cause)) from None
        warn(f"{cause}; flying without one. --log chooses another folder")
        return None


def fly_mission(
    mission: Mission,
    steps: Sequence[Step],
    *,
    endpoint: Endpoint = Endpoint(),  # noqa: B008
    scenario: Scenario | None = None,
    lockstep: bool = False,
    watchers: Sequence[Watcher] = (),
    interrupted: Callable[[], bool] = lambda: False,
) -> Outcome:
    """With a `scenario`, in a simulator of its own. A link that fails is an outcome too."""
    abort = mission_abort(mission)
    needs = needs_of([*steps, *abort.steps])
    with contextlib.ExitStack() as stack:
        try:
            if scenario is not None:
                ports = stack.enter_context(embedded_simulator(scenario))
                endpoint = Endpoint("127.0.0.1", ports.rpc_port, ports.stream_port)
            link = open_link(endpoint, lockstep or scenario is not None, needs, interrupted)
        except (LinkError, MissionError, SimulatorError, KeyboardInterrupt) as error:
            outcome = _never_began(steps, error)
            for watcher in watchers:
                watcher.on_event(0.0, f"{outcome.status}: {outcome.reason}")
            return outcome
        settings = attitude_settings(mission.controller)
        outcome = fly(steps, settings, link, watchers, interrupted, abort)
    return replace(outcome, mod_version=link.mod_version)


def _never_began(steps: Sequence[Step], error: BaseException) -> Outcome:
    pending = [StepProgress(step) for step in steps]
    if not isinstance(error, Exception):
        return Outcome("interrupted", "stopped by the user", pending)
    cause = LinkError(str(error)) if isinstance(error, SimulatorError) else error
    return Outcome("failed", str(error), pending, error=cause)
