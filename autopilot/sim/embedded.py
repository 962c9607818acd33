"""Starting and stopping a simulator on free ports. Importing this loads none of the simulator."""

from __future__ import annotations

import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import IO, TYPE_CHECKING

from autopilot.sim.errors import SimulatorError

if TYPE_CHECKING:
    from autopilot.sim.scenario import Scenario
    from autopilot.sim.world import World

START_TIMEOUT = 60.0  # a cold disk behind a virus scanner can take tens of seconds to import
STOP_TIMEOUT = 5.0  # the server looks for a stop twenty times a second

# The child takes our import path, so that no file in the working folder shadows a module.
_CHILD = "import sys; sys.path[:] = sys.argv[1:]; from autopilot.sim.child import main; main()"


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
    child = _start_child()
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        with suppress(OSError):  # a child that is already dead is reported just below
            pickle.dump((scenario, speed), child.stdin)
            child.stdin.flush()
        yield _read_ports(child.stdout)
    finally:
        with suppress(OSError):
            child.stdin.close()
        try:
            child.wait(STOP_TIMEOUT)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait(STOP_TIMEOUT)
        child.stdout.close()


@contextmanager
def simulator_thread(scenario: Scenario, speed: float | None = None) -> Iterator[ThreadedSimulator]:
    """The same on a thread of this process, for tests that look at the world itself."""
    from autopilot.sim.server.loop import Server
    from autopilot.sim.world import World

    world = World(scenario)
    server = Server(world, speed)
    thread = threading.Thread(target=server.run, name="simulator", daemon=True)
    thread.start()
    try:
        yield ThreadedSimulator(server.rpc_port, server.stream_port, world)
    finally:
        server.stop()
        thread.join(STOP_TIMEOUT)


def _start_child() -> subprocess.Popen[bytes]:
    # In a group of its own it misses the terminal's Ctrl-C, and so outlives the client's clean-up.
    # On Windows it needs a hidden console of its own too, or closing ours would end it first.
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _CHILD, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=sys.platform != "win32",
            creationflags=flags,
        )
    except OSError as error:
        raise SimulatorError(f"The simulator could not be started: {error}") from error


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
