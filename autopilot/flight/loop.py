"""The flight loop: read, steer, write, and leave the vessel safe however it ends."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import (
    LinkError,
    MissionError,
    RefusedError,
    TakeoverError,
    UnsafeError,
    as_refusal,
)
from autopilot.flight.pilot import Pilot, Status, StepProgress, Tick
from autopilot.flight.planners import LockstepPlanner, Planner
from autopilot.mission.tasks import Orders
from autopilot.prediction.situation import situation_of
from autopilot.state import Command, Telemetry
from autopilot.steps.base import Task


class Link(Protocol):
    """The other end of the loop."""

    def take_control(self, announce: Callable[[str], None]) -> None: ...

    def read(self) -> Telemetry | None:
        """The next tick, or None when there is none yet. Returns within a moment."""

    def send(self, command: Command) -> None: ...

    def release_control(self, farewell: str = "") -> None:
        """Close the throttle, centre the stick, put back what was switched off, and say why."""


class Watcher(Protocol):
    """Shows or records a flight. It is called after the tick's command has gone out."""

    def on_event(self, game_seconds: float, text: str) -> None: ...

    def on_tick(self, game_seconds: float, tick: Tick) -> None: ...


@dataclass(frozen=True)
class Outcome:
    status: Status
    reason: str
    steps: Sequence[StepProgress] = ()
    final: Telemetry | None = None
    game_seconds: float = 0.0
    wall_seconds: float = 0.0
    error: Exception | None = None
    """What ended a failed flight, or a LinkError if the vessel could not be left safe."""
    mod_version: str = ""


def fly(
    steps: Sequence[Task],
    settings: AttitudeSettings,
    link: Link,
    watchers: Sequence[Watcher] = (),
    interrupted: Callable[[], bool] = lambda: False,
    orders: Orders = Orders(),  # noqa: B008
    planner: Planner | None = None,
) -> Outcome:
    """Fly the steps to their end, to a failure, or until `interrupted` says so."""
    started, planner = time.monotonic(), planner or LockstepPlanner()
    events: list[tuple[float, str]] = []

    def announce(text: str) -> None:
        events.append((pilot.game_seconds, text))

    def tell_watchers() -> None:
        while events:
            event = events.pop(0)
            for watcher in watchers:
                watcher.on_event(*event)

    pilot = Pilot(steps, settings, announce, orders)
    status: Status = "interrupted"
    reason, error = "stopped by the user", None
    try:
        link.take_control(announce)
        while not interrupted():
            if events:
                tell_watchers()
            try:
                telemetry = link.read()
                if telemetry is None:
                    continue
                tick = pilot.update(telemetry)
                if tick is not None:
                    with as_refusal:
                        link.send(tick.command)
            except RefusedError as refusal:
                if refusal is pilot.failure:  # the rescue from it has ended
                    raise
                tick = pilot.fail(refusal)
                link.send(tick.command)
            if tick is None:
                status, reason = "completed", "every step is done"
                if pilot.aborted_by is not None:
                    status, reason = "failed", f"aborted, because {pilot.aborted_by}"
                break
            planner.on_tick(tick.setpoint.job)
            for watcher in watchers:
                watcher.on_tick(pilot.game_seconds, tick)
    except TakeoverError as takeover:
        reason = str(takeover)
    except KeyboardInterrupt:
        pass
    except Exception as caught:
        status, reason, error = "failed", _explain(caught, pilot), caught
    finally:
        try:
            link.release_control(f"{status}: {reason}")
        except (LinkError, UnsafeError) as unsafe:
            status, reason = "failed", f"{reason}; {unsafe}"
            error = error if isinstance(error, LinkError) else unsafe

    if pilot.current is not None and pilot.current.status == "running":
        pilot.current.status = status
    if pilot.telemetry is not None and (hottest := pilot.telemetry.craft.hottest):
        announce(f"the part that came closest to overheating: {hottest}")
    announce(f"{status}: {reason}")
    tell_watchers()
    wall_seconds = time.monotonic() - started
    return Outcome(
        status, reason, pilot.progress, pilot.telemetry, pilot.game_seconds, wall_seconds, error
    )


def _explain(error: Exception, pilot: Pilot) -> str:
    first, current = pilot.failure or error, pilot.current
    cause = _cause(first)
    if current is not None and current.status == "running" and not isinstance(first, LinkError):
        aborted = "" if pilot.aborted_by is None else f"aborted, because {pilot.aborted_by}; "
        cause = f"{aborted}{current.step.description}: {cause}"
    if pilot.failure is None or pilot.telemetry is None:
        return cause
    if later := pilot.rescue_failure or (error is not first and error):
        return f"{cause}; the rescue failed too: {_cause(later)}"
    situation, name = situation_of(pilot.telemetry), pilot.telemetry.body.name
    outcome = {
        "landed": f"rescued: it has landed on {name}",
        "orbiting": f"rescued: it orbits {name}",
    }
    return f"{cause}; {outcome.get(situation, f'the rescue failed too: it is still {situation}')}"


def _cause(error: Exception) -> str:
    if isinstance(error, LinkError | MissionError):
        return str(error)
    return f"internal error, {type(error).__name__}: {error} (--debug shows where)"
