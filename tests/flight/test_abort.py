import json

import pytest

from autopilot.control.settings import AttitudeSettings
from autopilot.files.errors import FileError
from autopilot.flight.direct_link import DirectLink
from autopilot.flight.loop import fly
from autopilot.mission.format import load_mission, resumed
from autopilot.state import Setpoint
from autopilot.steps.base import Task
from mission_suite.flying import fly_steps, scenario_keys
from tests.support import orbiter, run_autopilot

ABORTING = """
abort: [altitude < 1km, speed > 2260]
on_abort: [set: {abort: true}, point: up]
steps: [point: retrograde, point: prograde, throttle: 1, wait: 60s, set: {gear: true}]
"""


def test_an_abort_closes_the_throttle_flies_its_steps_and_fails(tmp_path):
    (tmp_path / "m.yaml").write_text(ABORTING)
    run = run_autopilot("fly", "m.yaml", "--sim", "--json", "--from", "2", cwd=tmp_path)
    summary = json.loads(run.stdout)
    assert (run.returncode, summary["reason"]) == (1, "aborted, because speed > 2260 m/s")
    assert [step["status"] for step in summary["steps"]] == [
        *("completed", "completed", "failed", "pending", "completed", "completed")
    ]
    assert summary["final"]["pitch"] > 89
    assert summary["final"]["speed"] < 2263


def test_resuming_by_word_or_number():
    mission = load_mission("attitude")
    assert resumed(mission, "wait").steps == resumed(mission, "7").steps == mission.steps[6:]
    for start, cause in (("0", "1 to 8"), ("9", "1 to 8"), ("wiat", "did you mean 'wait'")):
        with pytest.raises(FileError, match=cause):
            resumed(mission, start)


def test_abort_steps_need_a_condition(tmp_path):
    (tmp_path / "m.yaml").write_text("steps: [wait: 1]\non_abort: [stage]")
    with pytest.raises(FileError, match=r"m\.yaml:2: .*never be flown"):
        load_mission(tmp_path / "m.yaml")


def test_a_launch_is_resumed_on_the_way_up():
    start = {"altitude": 30e3, "vertical_speed": 600, "horizontal_speed": 900}
    scenario = scenario_keys(
        "two-stage", pad=None, flight=start, stages_fired=2, attitude={"pitch": 34}
    )
    assert fly_steps(scenario, [{"launch": "80km"}]).apsis_error(80e3) < 500


def test_a_nan_from_a_step_never_reaches_the_vessel():
    def broken(telemetry):
        yield Setpoint(throttle=0.5)
        yield Setpoint(throttle=float("nan"))

    link, sent = DirectLink(orbiter()), []
    link.send = sent.append
    outcome = fly([Task("test", "test", broken)], AttitudeSettings(), link)
    assert "not a number" in outcome.reason
    assert [command.throttle for command in sent] == [0.5, 0.0]
