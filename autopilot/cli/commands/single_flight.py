"""Flies with the command line's options, and reports how the flight ended."""

import contextlib
import json
import traceback

from autopilot.cli import exits
from autopilot.cli.display.progress import open_progress
from autopilot.errors import LinkError
from autopilot.flight.session import Session
from autopilot.flight.signals import stop_requests


def fly_once(session: Session, as_json: bool, debug: bool, skipped: int = 0) -> int:
    """Returns the exit code. Bad input raises FileError before any connection is made.

    `skipped` steps of the file come before the session's first.
    """
    mission, scenario = session.mission, session.scenario
    where = f"in simulation ({scenario.name})" if scenario else f"at {session.endpoint}"
    progress = open_progress(
        f"Flying {mission.name} {where}",
        [step.description for step in session.steps],
        [step.describe() for step in mission.on_abort or ()],
    )
    with stop_requests() as interrupted, contextlib.closing(progress):
        outcome, summary = session.fly([progress], progress.say, interrupted)
        statuses = [each.status for each in outcome.steps[: len(session.steps)]]
        if skipped and (done := statuses.count("completed")) < len(statuses):
            number = skipped + done + 1
            progress.say(f"That was step {number} of the file: --from {number} resumes there.")
        if "log" in summary:
            progress.say(f"Log: {summary['log']}")

    if debug and outcome.error is not None:
        traceback.print_exception(outcome.error)
    if as_json:
        print(json.dumps(summary, indent=2))
    if isinstance(outcome.error, LinkError):
        return exits.NO_LINK
    return exits.for_status(outcome.status)
