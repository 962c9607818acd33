"""Flies with the command line's options, and reports how the flight ended."""

import contextlib
import json
import traceback
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from autopilot.cli import exits
from autopilot.cli.progress import open_progress
from autopilot.errors import LinkError
from autopilot.ksp.connection import Endpoint
from autopilot.mission.flight import Watcher
from autopilot.mission.format import Mission
from autopilot.mission.steps import Step
from autopilot.mission.summary import summarize
from autopilot.session import choose_scenario, fly_mission, open_log
from autopilot.signals import stop_requests
from autopilot.sim.scatter import scattered


@dataclass(frozen=True)
class FlightOptions:
    endpoint: Endpoint
    sim: bool
    scenario: str | None
    lockstep: bool
    log: Path | None
    as_json: bool
    debug: bool
    seed: int | None = None


def launch(mission: Mission, steps: Sequence[Step], options: FlightOptions) -> int:
    """Returns the exit code. Bad input raises FileError before any connection is made."""
    scenario = choose_scenario(mission, options.sim, options.scenario)
    if scenario is not None and options.seed is not None:
        scenario = scattered(scenario, options.seed)
    where = f"in simulation ({scenario.name})" if scenario else f"at {options.endpoint}"
    progress = open_progress(
        f"Flying {mission.name} {where}",
        [step.description for step in steps],
        [step.describe() for step in mission.on_abort or ()],
    )
    with stop_requests() as interrupted, contextlib.closing(progress):
        recorder = open_log(options.log, mission, steps, scenario, progress.say)
        watchers: list[Watcher] = [progress, recorder] if recorder else [progress]
        outcome = fly_mission(
            mission,
            steps,
            endpoint=options.endpoint,
            scenario=scenario,
            lockstep=options.lockstep,
            watchers=watchers,
            interrupted=interrupted,
        )
        summary = summarize(outcome) | {"simulated": options.sim}
        if options.seed is not None:
            summary["seed"] = options.seed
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
    return exits.for_status(outcome.status)
