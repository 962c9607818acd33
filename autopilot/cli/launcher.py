"""Sets a flight up from the command line's options, flies it, and reports how it ended."""

import contextlib
import json
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from autopilot.cli import exits
from autopilot.cli.progress import ProgressLines
from autopilot.cli.signals import stop_requests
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
from autopilot.mission.summary import summarize
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.errors import SimulatorError
from autopilot.sim.scenario import Scenario, load_scenario

DEFAULT_SCENARIO = "orbiter"


@dataclass(frozen=True)
class FlightOptions:
    endpoint: Endpoint
    sim: bool
    scenario: str | None
    lockstep: bool
    log: Path | None
    as_json: bool
    debug: bool


def launch(mission: Mission, steps: Sequence[Step], options: FlightOptions) -> int:
    """Returns the exit code. Bad input raises FileError before any connection is made."""
    if options.scenario is not None and not options.sim:
        raise FileError("--scenario goes with --sim; without it the live game would be flown")
    scenario = None
    if options.sim:
        scenario = load_scenario(options.scenario or mission.scenario or DEFAULT_SCENARIO)

    with stop_requests() as interrupted, contextlib.closing(ProgressLines()) as progress:
        recorder = _open_log(options.log, mission, progress.say)
        where = f"in simulation ({scenario.name})" if scenario else f"at {options.endpoint}"
        progress.say(f"Flying {mission.name} {where}")
        watchers: list[Watcher] = [progress, recorder] if recorder else [progress]
        try:
            outcome = _fly(mission, steps, scenario, options, watchers, interrupted)
        except (LinkError, MissionError, KeyboardInterrupt) as error:
            pending = [StepProgress(step) for step in steps]
            outcome = Outcome("interrupted", "stopped by the user", pending)
            if isinstance(error, Exception):
                outcome = Outcome("failed", str(error), pending, error=error)
            progress.say(f"{outcome.status}: {outcome.reason}")
        summary = summarize(outcome) | {"simulated": options.sim}
        if recorder:
            summary["log"] = str(recorder.folder)
            recorder.close(summary)
            progress.say(f"Log: {recorder.folder}")

    if options.debug and outcome.error is not None:
        traceback.print_exception(outcome.error)
    if options.as_json:
        print(json.dumps(summary, indent=2))
    if isinstance(outcome.error, LinkError):
        return exits.NO_LINK
    codes = {"completed": exits.DONE, "interrupted": exits.INTERRUPTED}
    return codes.get(outcome.status, exits.MISSION_FAILED)


def _fly(
    mission: Mission,
    steps: Sequence[Step],
    scenario: Scenario | None,
    options: FlightOptions,
    watchers: Sequence[Watcher],
    interrupted: Callable[[], bool],
) -> Outcome:
    endpoint = options.endpoint
    with contextlib.ExitStack() as stack:
        if scenario is not None:
            try:
                ports = stack.enter_context(embedded_simulator(scenario))
            except SimulatorError as error:
                raise LinkError(str(error)) from error
            endpoint = replace(
                endpoint,
                address="127.0.0.1",
                rpc_port=ports.rpc_port,
                stream_port=ports.stream_port,
            )
        abort = mission_abort(mission)
        link = open_link(
            endpoint, options.lockstep or options.sim, needs_of([*steps, *abort.steps]), interrupted
        )
        return fly(steps, attitude_settings(mission.controller), link, watchers, interrupted, abort)


def _open_log(
    parent: Path | None, mission: Mission, warn: Callable[[str], None]
) -> Recorder | None:
    if parent is None:
        return None
    try:
        keys = mission.model_dump(mode="json", by_alias=True, exclude_none=True)
        return Recorder(parent, keys, warn)
    except OSError as error:
        raise FileError(printable(f"{parent}: cannot hold the log: {error.strerror}")) from None
