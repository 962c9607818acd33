"""What test modules share: processes, ports, direct flights, and SciPy's view of attitudes."""

import math
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial.transform import Rotation

from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import fly
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.mission.format import Mission
from autopilot.mission.tasks import attitude_settings, mission_orders, mission_steps, needs_of
from autopilot.sim.scenario import Scenario, load_scenario

COMMAND = [sys.executable, "-m", "autopilot"]
TIMEOUT = 10  # seconds for anything that should be immediate, on a busy machine
PROCESS_TIMEOUT = 30  # for a process to start or end


def run_autopilot(*arguments, cwd=None):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=200, cwd=cwd)


@contextmanager
def started(*arguments, **options):
    """The command in a process of its own, which is killed when the block ends."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes | options) as process:
        try:
            yield process
        finally:
            process.kill()


def mission_file(folder, text):
    path = folder / "mission.yaml"
    path.write_text(text, encoding="utf-8")
    return str(path)


def wait_until(condition, timeout=TIMEOUT):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, f"it did not happen within {timeout} s"
        time.sleep(0.005)


def endpoint_of(server):
    return Endpoint("127.0.0.1", server.rpc_port, server.stream_port)


def port_flags(server):
    return "--rpc-port", str(server.rpc_port), "--stream-port", str(server.stream_port)


@contextmanager
def refusing_port():
    """Bound, so that nothing else can take it, and not listening."""
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        yield ours.getsockname()[1]


def next_telemetry(link):
    return next(telemetry for _ in range(200) if (telemetry := link.read()) is not None)


def orbiter(vessel=None, **changes):
    keys = load_scenario("orbiter").model_dump(by_alias=True, exclude_none=True)
    keys["vessel"] |= vessel or {}
    return Scenario.model_validate(keys | changes)


def axes(pitch, roll, yaw):
    return {"pitch": pitch, "roll": roll, "yaw": yaw}


@dataclass
class Trace:
    events: list = field(default_factory=list)
    ticks: list = field(default_factory=list)

    def on_event(self, game_seconds, text):
        self.events.append(text)

    def on_tick(self, game_seconds, tick):
        self.ticks.append(tick)


def fly_direct(scenario, *steps, link=None, **keys):
    """Returns the outcome, the trace and the simulator's world."""
    mission = Mission.model_validate({"steps": list(steps), **keys})
    steps = mission_steps(mission)
    link, trace = link or DirectLink(scenario, with_craft=needs_of(steps).craft), Trace()
    outcome = fly(
        steps, attitude_settings(mission.controller), link, [trace], orders=mission_orders(mission)
    )
    return outcome, trace, link.world


def surface_attitude(heading, pitch, roll):
    """The game's rotation in its surface frame (up, north, east) for navball degrees."""
    return Rotation.from_euler("XZY", [heading, -pitch, -roll - 90], degrees=True)


def true_surface_attitude(world):
    """Worked out from the simulator's raw state, with none of the flight code."""
    up = np.array(world.vessel.position) / np.linalg.norm(world.vessel.position)
    east = np.cross(up, (0, 1, 0))
    east /= np.linalg.norm(east)
    to_surface = Rotation.from_matrix([up, np.cross(east, up), east])
    return to_surface * Rotation.from_quat(world.vessel.rotation.attitude)


def degrees_between(a, b):
    return math.degrees(math.atan2(np.linalg.norm(np.cross(a, b)), np.dot(a, b)))


def navball_error(world, heading, pitch, roll=None):
    """Degrees off the attitude, or off its nose alone when no roll is given."""
    true, wanted = true_surface_attitude(world), surface_attitude(heading, pitch, roll or 0)
    if roll is None:
        return degrees_between(true.apply((0, 1, 0)), wanted.apply((0, 1, 0)))
    return math.degrees((true.inv() * wanted).magnitude())
