"""Starting and stopping a simulator on free ports. Importing this loads none of the simulator."""

from __future__ import annotations

import pickle
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

from autopilot.processes import STOP_TIMEOUT, start_child, stop_child
from autopilot.sim.errors import SimulatorError

if TYPE_CHECKING:
    from autopilot.sim.scenario import Scenario
    from autopilot.sim.world import World

START_TIMEOUT = 60.0  # a cold disk behind a virus scanner can take tens of seconds to import


@dataclass(frozen=True)
class Ports:
    rpc_port: int
    stream_port: int


@dataclass(frozen=True)
class ThreadedSimulator(Ports):
    world: World


@contextmanager
def embedded_simulator(scenario: Scenario, speed: float | None = None) -> Iterator[Ports]:
    """Serves `scenario` from a child process, which ends when this process does.

    With no `speed`, game time moves only when a client releases a held tick or is in a blocking
    call. Raises SimulatorError if the child does not start.
    """
    try:
        child = start_child("autopilot.sim.child")
    except OSError as error:
        raise SimulatorError(f"The simulator could not be started: {error}") from error
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        with suppress(OSError):  # a child that is already dead is reported just below
            pickle.dump((scenario, speed), child.stdin)
            child.stdin.flush()
        yield _read_ports(child.stdout)
    finally:
        stop_child(child)


@contextmanager
def simulator_thread(
    scenario: Scenario | World, speed: float | None = None
) -> Iterator[ThreadedSimulator]:
    """The same on a thread of this process, for tests that look at the world itself."""
    from autopilot.sim.server.loop import Server
    from autopilot.sim.world import World

    world = scenario if isinstance(scenario, World) else World(scenario)
    server = Server(world, speed)
    thread = threading.Thread(target=server.run, name="simulator", daemon=True)
    thread.start()
    try:
        yield ThreadedSimulator(server.rpc_port, server.stream_port, world)
    finally:
        server.stop()
        thread.join(STOP_TIMEOUT)


def _read_ports(pipe: IO[bytes]) -> Ports:
    # A pipe cannot be read with a timeout on Windows, except from another thread.
    lines: list[bytes] = []
    reader = threading.Thread(target=lambda: lines.append(pipe.readline()), daemon=True)
    reader.start()
    reader.join(START_TIMEOUT)
    if not lines:
        raise SimulatorError(f"The simulator did not start within {START_TIMEOUT:g} s.")
    answer = lines[0].decode(errors="replace").strip()
    words = answer.split()
    if len(words) != 2 or not all(word.isdigit() for word in words):
        raise SimulatorError(answer or "The simulator stopped while it was starting.")
    return Ports(int(words[0]), int(words[1]))
