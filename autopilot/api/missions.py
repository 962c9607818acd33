"""Flying a mission from Python. docs/python.md is the reference."""

import contextlib
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from autopilot.errors import LinkError, MissionError
from autopilot.files.reader import parse_model
from autopilot.flight.pilot import Status, Tick
from autopilot.flight.session import Session, choose_scenario
from autopilot.flight.signals import stop_requests
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import Mission, load_mission
from autopilot.mission.tasks import mission_steps
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.errors import SimulatorError
from autopilot.sim.scenario import load_scenario
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.steps.base import Task

CustomStep = Callable[[Telemetry], Generator[Setpoint, Telemetry, object]]
"""A generator function: it yields a setpoint for each tick, and is sent the next telemetry."""

FilePath = str | PathLike[str]


@dataclass(frozen=True)
class FlightResult:
    """The same as the summary that `autopilot fly --json` prints."""

    status: Status
    reason: str
    steps: list[dict[str, Any]]
    final: dict[str, Any] | None
    game_seconds: float
    wall_seconds: float
    log: Path | None
    situation: str = "unknown"
    hottest_part: dict[str, Any] | None = None


class Ports(NamedTuple):
    rpc_port: int
    stream_port: int


def fly(
    mission: FilePath | Sequence[str | Mapping[str, Any] | CustomStep],
    *,
    sim: bool = False,
    scenario: FilePath | None = None,
    address: str = Endpoint.address,
    rpc_port: int = Endpoint.rpc_port,
    stream_port: int = Endpoint.stream_port,
    connect_timeout: float = Endpoint.connect_timeout,
    lockstep: bool = False,
    log: FilePath | None = None,
    on_event: Callable[[str], object] = lambda text: None,
    ksp: FilePath | None = None,
    force: bool = False,
) -> FlightResult:
    """Fly a mission file, a bundled mission, or a list of steps.

    A bad mission raises FileError before connecting, and a link that fails raises LinkError.
    Those, Ctrl-C and an exception from a custom step are raised only once the vessel is safe.
    A mission that merely fails is a result.
    """
    loaded, steps = _read(mission)
    name = None if scenario is None else fspath(scenario)
    start = choose_scenario(loaded, sim, name, _path(ksp), on_event)
    events = _Events(on_event)
    endpoint = Endpoint(address, rpc_port, stream_port, connect_timeout)
    session = Session(loaded, steps, start, None, endpoint, lockstep, _path(log), force=force)
    with stop_requests() as interrupted:
        outcome, summary = session.fly([events], events.say, interrupted)
    if outcome.status == "interrupted":
        raise KeyboardInterrupt
    if isinstance(outcome.error, LinkError):
        raise LinkError(outcome.reason) from outcome.error
    if outcome.error is not None and not isinstance(outcome.error, MissionError):
        raise outcome.error
    summary["log"] = Path(summary["log"]) if "log" in summary else None
    return FlightResult(**{field.name: summary[field.name] for field in fields(FlightResult)})


@contextlib.contextmanager
def simulator(
    scenario: FilePath = "orbiter", speed: float = 1.0, *, ksp: FilePath | None = None
) -> Iterator[Ports]:
    """Serve a scenario on free ports of 127.0.0.1, at that multiple of real time."""
    loaded = load_scenario(fspath(scenario), _path(ksp))
    with contextlib.ExitStack() as stack:
        try:
            ports = stack.enter_context(embedded_simulator(loaded, speed))
        except SimulatorError as error:
            raise LinkError(str(error)) from error
        yield Ports(ports.rpc_port, ports.stream_port)


def _path(given: FilePath | None) -> Path | None:
    return None if given is None else Path(given)


class _Events:
    def __init__(self, tell: Callable[[str], object]) -> None:
        self._tell = tell

    def say(self, text: str) -> None:
        self._tell(text)

    def on_event(self, game_seconds: float, text: str) -> None:
        self._tell(text)

    def on_tick(self, game_seconds: float, tick: Tick) -> None:
        """Events are all that is passed on."""


def _read(mission: FilePath | Sequence[object]) -> tuple[Mission, list[Task]]:
    if isinstance(mission, str | PathLike):
        loaded = load_mission(fspath(mission))
        return loaded, mission_steps(loaded)
    # What a custom step does is not known, so for the check of the order it stands as a throttle.
    entries = [{"throttle": 0} if callable(entry) else entry for entry in mission]
    loaded = parse_model({"steps": entries}, Mission)
    pairs = list(zip(mission, mission_steps(loaded), strict=True))
    written = tuple(
        model for model, entry in zip(loaded.steps, mission, strict=True) if not callable(entry)
    )
    steps = [_custom(entry) if callable(entry) else step for entry, step in pairs]
    return loaded.model_copy(update={"steps": written}), steps


def _custom(function: Callable[..., Any]) -> Task:
    def start(telemetry: Telemetry) -> Run:
        run = function(telemetry)
        if not isinstance(run, Generator):
            raise TypeError(f"the step {name} must be a generator function, which yields Setpoints")
        with contextlib.suppress(StopIteration):
            setpoint = next(run)
            while True:  # the player's own time warp is ended only to aim or to stage
                telemetry = yield setpoint._replace(
                    coasting=not (setpoint.target or setpoint.stage)
                )
                setpoint = run.send(telemetry)
        return telemetry

    name = getattr(function, "__name__", "custom step")
    return Task("custom", name, start, Needs(craft=True))
