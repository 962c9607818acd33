"""The simulator as a process: embedded, and as `autopilot sim`."""

import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

import krpc
import pytest
import typer
from typer.testing import CliRunner

from autopilot.cli.commands.sim import sim
from autopilot.sim.embedded import embedded_simulator, simulator_thread
from autopilot.sim.errors import SimulatorError
from autopilot.sim.scenario import load_scenario
from tests.sim.serving import tick
from tests.support import PROCESS_TIMEOUT

PARENT = """
import time
from autopilot.sim.embedded import embedded_simulator
from autopilot.sim.scenario import load_scenario
with embedded_simulator(load_scenario("orbiter")) as ports:
    print(ports.rpc_port, flush=True)
    time.sleep(60)
"""
COMMAND = "import typer; from autopilot.cli.commands.sim import sim; typer.run(sim)"


@contextmanager
def python(*arguments):
    with subprocess.Popen(
        [sys.executable, "-c", *arguments], stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def fly(ports):
    with krpc.connect(None, "127.0.0.1", ports.rpc_port, ports.stream_port) as client:
        vessel = client.space_center.active_vessel
        control, flight = vessel.control, vessel.flight()
        for _ in range(50):
            tick(client)
            control.pitch, control.roll = 1 - flight.pitch, 0.3
        return client.space_center.ut, vessel.rotation(vessel.surface_reference_frame)


def test_on_demand_runs_are_identical_and_the_child_ends_at_once():
    scenario = load_scenario("orbiter")
    with simulator_thread(scenario) as ports:
        expected = fly(ports)
    with embedded_simulator(scenario) as ports:
        assert fly(ports) == expected
        leaving = time.monotonic()
    assert time.monotonic() - leaving < 4  # it would be killed after 5


def test_the_child_ends_when_its_parent_is_killed():
    with python(PARENT) as parent:
        address = ("127.0.0.1", int(parent.stdout.readline()))
        with socket.create_connection(address, PROCESS_TIMEOUT) as link:
            link.sendall(b"\x00")  # an empty greeting is valid; without one we would time out
            assert link.recv(100)
            parent.kill()
            assert link.recv(100) == b""


def test_a_child_that_cannot_start_says_why():
    with (
        pytest.raises(SimulatorError, match="speed"),
        embedded_simulator(load_scenario("orbiter"), speed=-1),
    ):
        pass


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these to one process")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_command_serves_until_a_signal(number):
    with python(COMMAND, "orbiter", "--rpc-port", "0", "--stream-port", "0") as process:
        ports = map(int, re.findall(r"port (\d+)", process.stdout.readline()))
        with krpc.connect(None, "127.0.0.1", *ports) as client:
            assert client.space_center.active_vessel.name == "Upper stage"
        process.send_signal(number)
        assert process.wait(PROCESS_TIMEOUT) == 130


def refusal(*arguments):
    app = typer.Typer()
    app.command()(sim)
    result = CliRunner().invoke(app, ["orbiter", "--rpc-port", "0", *arguments])
    assert result.exit_code == 2
    return result.output


@pytest.mark.parametrize("speed", ["0", "-1", "nan", "inf"])
def test_the_command_refuses_a_bad_speed(speed):
    assert "speed must be" in refusal("--stream-port", "0", "--speed", speed)


def test_the_command_names_a_port_in_use():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"stream port {port} on 127.0.0.1 is in use" in refusal("--stream-port", str(port))
