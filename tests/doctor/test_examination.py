import getpass
import json
import math
import os

import pytest

from autopilot.doctor import timing
from autopilot.doctor.examination import Examination
from autopilot.doctor.findings import shareable
from autopilot.ksp.rpc import versions
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.physics.controls import Controls
from autopilot.sim.scenario import load_scenario
from tests.support import axes, endpoint_of, orbiter, port_flags, refusing_port, run_autopilot


@pytest.fixture(autouse=True)
def _watch_the_clock_briefly(monkeypatch):
    monkeypatch.setattr(timing, "WATCH_TIME", 0.05)


@pytest.fixture
def writes(monkeypatch):
    """Every input that reaches the simulator's controls. The throttle is recorded and not set."""
    seen, set_axis = [], Controls.set_axis

    def record(controls, axis, value, writer=None):
        seen.append((axis, value))
        set_axis(controls, axis, value, writer)

    monkeypatch.setattr(Controls, "set_axis", record)
    monkeypatch.setattr(
        Controls, "set_throttle", lambda _, value, __: seen.append(("lever", value))
    )
    return seen


def examine(scenario, wiggle=False, speed=1.0, interrupted=lambda world: False):
    with simulator_thread(scenario, speed) as server:
        endpoint = endpoint_of(server)
        examination = Examination(endpoint, wiggle, interrupted=lambda: interrupted(server.world))
        examination.run()
    return {finding.check: finding for finding in examination.findings}, server.world


def fault(kind):
    return {"faults": [{"at": 0, "kind": kind}]}


@pytest.mark.parametrize("delay", [1, 2, 3])
def test_the_delay_is_measured_without_moving_the_vessel(writes, delay):
    found, world = examine(orbiter(command_delay=delay, throttle=0.25))
    older_mod = found["kRPC mod"].text != "0.7.0"  # it collects the inputs a tick earlier
    assert found["command delay"].value["least"] == delay + older_mod
    assert {axis for axis, _ in writes} == {"forward"}
    assert max(abs(value) for _, value in writes) < 0.05
    assert writes[-1] == ("forward", 0)
    assert not any(world.vessel.rotation.rates)


def test_torque_is_given_for_the_right_axes():
    wheels = {"wheel_torque": axes(pitch=7000, roll=0, yaw=2)}
    found, _ = examine(orbiter(wheels, switches={"sas": True}), speed=4)
    assert found["pitch torque"].value == {"torque": 7000, "acceleration": math.degrees(0.5)}
    levels = [found[f"{name} torque"].level for name in ("pitch", "yaw", "roll")]
    assert levels == ["ok", "warning", "problem"]
    assert found["SAS"].value is True


@pytest.mark.parametrize("mod", versions.SUPPORTED)
def test_each_mod_is_examined_or_the_client_for_it_is_named(mod):
    found, _ = examine(orbiter(server={"version": mod}), speed=2)
    if (mod == "0.7.0") == (versions.installed("krpc") == "0.7.0"):
        assert (found["kRPC mod"].text, found["scene"].text) == (mod, "flight")
        assert found["command delay"].value["least"] >= (1 if mod == "0.7.0" else 2)
    else:
        assert f'-m pip install "krpc=={mod}"' in found["connection"].remedy


@pytest.mark.parametrize(
    ("setting", "name"),
    [
        ({"one_rpc_per_update": True}, "'One RPC per update'"),
        ({"max_time_per_update": "2ms"}, "'Max. time per update'"),
        ({"blocking_recv": False}, "'Blocking receives'"),
        ({"receive_wait": "0.1ms"}, "'Receive timeout'"),
    ],
)
def test_a_slow_setting_is_named_as_in_the_window(setting, name):
    found, _ = examine(orbiter(server=setting), speed=10)
    assert name in found["server settings"].remedy


@pytest.mark.parametrize(
    ("scenario", "problem", "cause"),
    [
        (load_scenario("two-stage"), "wiggle", "not in space"),
        (orbiter(throttle=0.1), "wiggle", "throttle is open"),
        (orbiter(rates=axes(0, 30, 0)), "wiggle", "spinning"),
        (orbiter(orbit=None, flight={"altitude": "75km"}), "wiggle", "may fall"),
        (orbiter(quirks=fault("no_control")), "control", "full control"),
        (orbiter(quirks=fault("scene_change")), "scene", "no vessel in flight"),
        (orbiter(quirks={"pause": {"at": 0, "duration": 100}}), "tick rate", "not running"),
    ],
)
def test_an_unsafe_wiggle_is_refused_before_anything_is_sent(writes, scenario, problem, cause):
    found, _ = examine(scenario, wiggle=True, speed=4)
    assert cause in found["wiggle"].text
    assert found[problem].level == "problem"
    assert writes == []


def test_ctrl_c_in_a_wiggle_leaves_the_vessel_still_with_sas_back_on(writes):
    def pulsed(world):
        return any(axis == "pitch" and value for axis, value in writes)

    found, world = examine(orbiter(switches={"sas": True}), True, speed=2, interrupted=pulsed)
    assert found["rotation"].level == "ok"
    assert math.degrees(math.hypot(*world.vessel.rotation.rates)) < 0.1
    assert "yaw response" not in found
    assert world.vessel.controls.switches["sas"]


@pytest.mark.parametrize(
    ("ticks", "level"), [([1, 3, 9], "ok"), ([1, 4, 4], "warning"), ([6, 6, 1], "problem")]
)
def test_the_usual_delay_is_what_counts(ticks, level):
    assert timing.judge_delay("delay", ticks, 0.02).level == level


@pytest.mark.parametrize(
    ("rate", "warp", "level"), [(50, 1, "ok"), (20, 1, "warning"), (50, 4, "warning")]
)
def test_a_slow_game_and_physics_warp_are_warned_of(rate, warp, level):
    assert timing.judge_pace(rate, warp).level == level


def test_a_problem_exits_with_1_and_json_holds_the_findings():
    with simulator_thread(orbiter(quirks=fault("scene_change")), 1.0) as server:
        result = run_autopilot("doctor", "--json", *port_flags(server))
    report = json.loads(result.stdout)
    assert (result.returncode, report["status"]) == (1, "problem")
    assert [f["check"] for f in report["findings"] if f["level"] == "problem"] == ["scene"]


def test_without_a_server_it_gives_the_versions_and_the_remedy():
    with refusing_port() as port:
        result = run_autopilot("doctor", "--rpc-port", port, "--stream-port", port)
    assert (result.returncode, result.stderr) == (3, "")
    assert versions.installed("protobuf") in result.stdout
    assert "-> Start the server in the game's kRPC window\n" in result.stdout


def test_a_report_names_no_user(monkeypatch):
    monkeypatch.setattr(os.path, "expanduser", lambda _: "/home/José")
    monkeypatch.setattr(getpass, "getuser", lambda: "José")
    text = shareable("/home/José/env/python or /data/josé/python at 45°")
    home, user = ("%USERPROFILE%", "%USERNAME%") if os.name == "nt" else ("$HOME", "$USER")
    assert text == f"{home}/env/python or /data/{user}/python at 45 deg"
