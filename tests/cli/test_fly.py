"""The commands as a player runs them: in a process of their own, over real sockets."""

import contextlib
import csv
import json
import math
import re
import signal
import socket
import sys
from pathlib import Path

import krpc
import pytest

from autopilot import __version__
from autopilot.sim.embedded import simulator_thread
from tests.support import (
    PROCESS_TIMEOUT,
    axes,
    mission_file,
    navball_error,
    orbiter,
    port_flags,
    run_autopilot,
    started,
    wait_until,
)

BURN = "steps:\n- throttle: 1\n- point: retrograde\n- wait: 60s\n"


def test_version():
    assert run_autopilot("--version").stdout.split() == ["autopilot", __version__]


def test_the_bundled_mission_flies_the_same_way_twice_and_each_flight_is_logged(tmp_path):
    runs = [run_autopilot("fly", "attitude", "--sim", "--json", "--log", tmp_path) for _ in "12"]
    first, second = (json.loads(run.stdout) for run in runs)
    assert [run.returncode for run in runs] == [0, 0]
    assert first["status"] == "completed"
    assert {step["status"] for step in first["steps"]} == {"completed"}
    assert first["final"]["heading"] == pytest.approx(90, abs=0.5)
    assert "in simulation" in runs[0].stderr

    logs = [Path(summary["log"]) for summary in (first, second)]
    assert logs[0] != logs[1]
    assert (logs[0] / "ticks.csv").read_text() == (logs[1] / "ticks.csv").read_text()
    rows = list(csv.DictReader((logs[0] / "ticks.csv").read_text().splitlines()))
    assert len(rows) == round(first["game_seconds"] / 0.02)
    assert json.loads((logs[0] / "flight.json").read_text())["version"] == 1


@pytest.mark.parametrize("delay", [1, 2])
def test_a_real_time_server_is_flown_with_sas_off_and_then_put_back(tmp_path, delay):
    mission = "steps:\n- set: {gear: on, group_10: on}\n- point: {heading: 70, pitch: 20, roll: 30}"
    scenario = orbiter(switches={"sas": True}, command_delay=delay)
    with simulator_thread(scenario, speed=1) as server:
        switches = server.world.vessel.controls.switches
        with started("fly", mission_file(tmp_path, mission), *port_flags(server)) as flight:
            wait_until(lambda: switches["gear"], PROCESS_TIMEOUT)
            assert not switches["sas"]
            wait_until(lambda: switches["sas"], PROCESS_TIMEOUT)
            assert navball_error(server.world, 70, 20, 30) < 0.5
            assert flight.wait(PROCESS_TIMEOUT) == 0
        assert switches["group_0"]


def test_lockstep_against_a_served_scenario():
    with started("sim", "orbiter", "--rpc-port", "0", "--stream-port", "0") as server:
        rpc, stream = re.findall(r"port (\d+)", server.stdout.readline())
        link = ["--rpc-port", rpc, "--stream-port", stream, "--lockstep"]
        run = run_autopilot("hold", "normal", "--for", "8s", "--json", *link)
    summary = json.loads(run.stdout)
    assert summary["game_seconds"] == pytest.approx(8)
    assert math.remainder(summary["final"]["heading"], 360) == pytest.approx(0, abs=0.1)


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_in_mid_burn_leaves_the_vessel_safe(tmp_path, name):
    # Another writer stays, so the server's own clearing of the axes cannot pass this test.
    with (
        simulator_thread(orbiter(), speed=1) as server,
        krpc.connect("bystander", "127.0.0.1", server.rpc_port, server.stream_port) as other,
    ):
        other.space_center.active_vessel.control.forward = 0.0
        controls = server.world.vessel.controls
        with started("fly", mission_file(tmp_path, BURN), "--json", *port_flags(server)) as flight:
            wait_until(
                lambda: controls.applied_throttle and any(controls.applied_axes), PROCESS_TIMEOUT
            )
            for _ in range(2):
                flight.send_signal(getattr(signal, name))
            out, err = flight.communicate(timeout=PROCESS_TIMEOUT)
        assert (controls.applied_throttle, *controls.axes.values()) == (0,) * 7
    assert (flight.returncode, json.loads(out)["status"]) == (130, "interrupted")
    assert "Traceback" not in err


def test_a_failed_step_closes_the_throttle_and_exits_1(tmp_path):
    mission = "steps:\n- throttle: 1\n- point: {toward: retrograde, timeout: 1s}"
    with simulator_thread(orbiter(), speed=1) as server:
        run = run_autopilot("fly", mission_file(tmp_path, mission), *port_flags(server))
        assert server.world.vessel.controls.applied_throttle == 0
    assert run.returncode == 1
    assert "not settled after 1 s" in run.stderr


@pytest.mark.long
def test_a_server_that_dies_in_mid_burn_gives_a_warning_and_exit_3(tmp_path):
    with contextlib.ExitStack() as stack:
        with simulator_thread(orbiter(), speed=1) as server:
            mission = mission_file(tmp_path, BURN)
            flight = stack.enter_context(started("fly", mission, *port_flags(server)))
            wait_until(lambda: server.world.vessel.controls.applied_throttle, PROCESS_TIMEOUT)
        _, err = flight.communicate(timeout=60)
    assert flight.returncode == 3
    assert "ENGINE MAY STILL BE RUNNING" in err
    assert "Traceback" not in err


def test_a_pause_is_waited_out():
    with (
        simulator_thread(orbiter(rates=axes(5, 0, 0)), speed=1) as server,
        started("hold", "prograde", "--for", "2s", *port_flags(server)) as flight,
    ):
        wait_until(lambda: any(server.world.vessel.controls.applied_axes), PROCESS_TIMEOUT)
        server.world.paused = True
        assert any("paused" in line for line in flight.stderr)
        server.world.paused = False
        assert flight.wait(PROCESS_TIMEOUT) == 0


@pytest.mark.parametrize(("listening", "hint"), [(False, "Start the server"), (True, "Accept the")])
def test_no_connection_exits_3_with_a_hint(listening, hint):
    with socket.socket() as mock:
        mock.bind(("127.0.0.1", 0))
        if listening:
            mock.listen()
        port = mock.getsockname()[1]
        timeout = 1 if listening else 9  # a refusal must come before its timeout, however slowly
        link = "--rpc-port", port, "--stream-port", port, "--connect-timeout", timeout
        run = run_autopilot("fly", "attitude", "--json", *link)
    assert run.returncode == 3
    assert hint in json.loads(run.stdout)["reason"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["fly", "mission.yaml"], "mission.yaml:2: "),
        (["fly", "atitude"], "did you mean 'attitude'"),
        (["fly", "attitude", "--scenario", "orbiter"], "goes with --sim"),
        (["fly", "attitude", "--log", "mission.yaml"], "cannot hold the log"),
        (["hold", "progade"], "did you mean 'prograde'"),
        (["hold", "--heading", "90"], "'pitch' is missing"),
        (["hold", "up", "--for", "3km"], "--for"),
    ],
)
def test_bad_input_exits_2_before_connecting(tmp_path, arguments, message):
    mission_file(tmp_path, "steps:\n- pont: prograde")
    with socket.create_server(("127.0.0.1", 0)) as mock:
        port = mock.getsockname()[1]
        run = run_autopilot(*arguments, "--rpc-port", port, "--stream-port", port, cwd=tmp_path)
        mock.setblocking(False)
        with pytest.raises(BlockingIOError):
            mock.accept()
    assert run.returncode == 2
    assert message in run.stderr


def test_a_resumed_flight_that_stops_gives_the_files_own_step_number(tmp_path):
    text = "steps: [wait: 1, wait: 1, wait: 0.1, wait: {until: altitude < 0, timeout: 0.1}]"
    run = run_autopilot("fly", mission_file(tmp_path, text), "--sim", "--from", "3")
    assert run.returncode == 1
    assert "--from 4 resumes there" in run.stderr
