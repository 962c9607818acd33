"""`autopilot plan`, and `fly` when the budget refuses."""

import json
import signal

import pytest
from typer.testing import CliRunner

from autopilot.cli.app import app
from autopilot.ksp.link import GameLink
from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import load_scenario
from tests.support import mission_file, port_flags, run_autopilot

TOO_FAR = "scenario: lander\nsteps:\n- change_inclination: 180\n- change_inclination: 0\n"
TOO_FAR += "- change_inclination: 180\n"


def test_it_lists_each_step_of_the_mun_trip():
    done = run_autopilot("plan", "mun", "--sim", "--json")
    plan = json.loads(done.stdout)
    assert (done.returncode, plan["feasible"], plan["simulated"]) == (0, True, True)
    assert 5700 < plan["delta_v"] < 6400  # the players' maps give 5,985 and more
    times = [step["ut"] for step in plan["steps"]]
    assert times == sorted(times)
    assert abs(sum(step["delta_v"] for step in plan["steps"]) - plan["delta_v"]) < 1


def test_it_leaves_a_live_vessel_as_it_was():
    scenario = load_scenario("two-stage")
    with simulator_thread(scenario, speed=1) as server:
        controls, stage = server.world.vessel.controls, server.world.vessel.current_stage
        controls.throttle, controls.switches["sas"] = 0.5, True
        done = run_autopilot("plan", "orbit", *port_flags(server))
        assert (controls.throttle, controls.switches["sas"]) == (0.5, True)
        assert server.world.vessel.current_stage == stage
    assert done.returncode == 0
    assert "m/s is aboard" in done.stdout


def test_both_commands_refuse_a_mission_that_cannot_be_finished(tmp_path):
    mission = mission_file(tmp_path, TOO_FAR)
    planned, flown = (run_autopilot(verb, mission, "--sim", "--json") for verb in ("plan", "fly"))
    assert (planned.returncode, flown.returncode) == (1, 1)
    assert "m/s short" in json.loads(planned.stdout)["reason"]
    assert json.loads(planned.stdout)["reason"] in json.loads(flown.stdout)["reason"]


@pytest.mark.long
def test_it_gives_dates_and_draws_a_porkchop_plot_without_overwriting(tmp_path):
    mission = mission_file(tmp_path, "name: <b>Far\nsteps:\n- launch\n- transfer: Duna\n")
    arguments = "plan", mission, "--sim", "--scenario", "duna-rocket", "-o", tmp_path / "p.html"
    done = run_autopilot(*arguments)
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert done.returncode == 0
    assert "year 1, day 2" in done.stdout
    assert "&lt;b&gt;Far" in page
    assert 'alt="The porkchop plot to Duna"' in page
    again = run_autopilot(*arguments)
    assert (again.returncode, (tmp_path / "p.html").read_text(encoding="utf-8")) == (2, page)


def test_ctrl_c_stops_it_while_ticks_arrive(monkeypatch):
    def read_and_interrupt(link):
        telemetry = next(now for _ in range(200) if (now := read(link)) is not None)
        signal.raise_signal(signal.SIGINT)
        return telemetry

    read = GameLink.read
    monkeypatch.setattr(GameLink, "read", read_and_interrupt)
    with simulator_thread(load_scenario("two-stage"), speed=1) as server:
        done = CliRunner().invoke(app, ["plan", "orbit", *port_flags(server)])
    assert (done.exit_code, done.stdout) == (130, "")
