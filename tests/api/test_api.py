import json
from pathlib import Path

import pytest

import autopilot
from autopilot.sim.embedded import simulator_thread
from tests.support import navball_error, orbiter, refusing_port


@pytest.fixture
def served():
    with simulator_thread(orbiter(), speed=4) as server:
        yield server.world, {"rpc_port": server.rpc_port, "stream_port": server.stream_port}


def test_every_public_name_exists_and_is_in_the_manual():
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text("utf-8")
    assert [name for name in autopilot.__all__ if name not in manual] == []
    assert all(getattr(autopilot, name) for name in autopilot.__all__)


def test_a_bad_mission_and_a_missing_game_raise(tmp_path):
    with refusing_port() as port:
        link = {"rpc_port": port, "stream_port": port, "log": tmp_path}
        with pytest.raises(autopilot.FileError, match="did you mean 'prograde'"):
            autopilot.fly([{"point": "progade"}], **link)
        with pytest.raises(autopilot.LinkError, match="cannot connect"):
            autopilot.fly("attitude", **link)


@pytest.mark.parametrize("error", [KeyError("mine"), autopilot.MissionError("mine")])
def test_a_custom_step_that_raises_leaves_the_vessel_safe(served, tmp_path, error):
    def burn(now):
        while not now.thrust:
            now = yield autopilot.Setpoint(throttle=1.0)
        raise error

    world, ports = served
    if isinstance(error, KeyError):
        with pytest.raises(KeyError, match="mine"):
            autopilot.fly([burn], log=tmp_path, **ports)
    else:
        result = autopilot.fly([burn], log=tmp_path, **ports)
        assert (result.status, result.reason) == ("failed", "burn: mine")
        assert result.log.parent == tmp_path
    assert world.vessel.controls.applied_throttle == 0


def test_the_helm_changes_target_times_out_and_closes_the_throttle(served):
    world, ports = served
    with autopilot.Helm(**ports) as helm:
        helm.point("retrograde")
        with pytest.raises(TimeoutError, match="not settled"):
            helm.wait(0.05)
        helm.point(heading=80, pitch=10, roll=5)
        helm.wait()
        assert navball_error(world, 80, 10, 5) < 0.5
        assert helm.error < 0.5
        world.vessel.controls.set_throttle(1.0)
    assert world.vessel.controls.applied_throttle == 0


def test_the_helm_reports_a_failure_in_flight():
    scenario = orbiter(quirks={"faults": [{"at": 3, "kind": "destroy"}]})

    def steer(server):
        with autopilot.Helm(rpc_port=server.rpc_port, stream_port=server.stream_port) as helm:
            helm.point("retrograde")
            helm.wait()

    with (
        simulator_thread(scenario, speed=2) as server,
        pytest.raises(autopilot.MissionError, match="destroyed"),
    ):
        steer(server)


def test_the_log_is_closed_though_on_event_keeps_raising(served, tmp_path):
    def on_event(text):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        autopilot.fly([{"wait": 1}], on_event=on_event, log=tmp_path, **served[1])
    (summary,) = tmp_path.glob("*/summary.json")
    assert json.loads(summary.read_text("utf-8"))["status"] == "failed"
