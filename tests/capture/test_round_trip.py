"""Capture from the simulator, through its kRPC server."""

import math

import numpy as np
import pytest

from autopilot.sim.embedded import simulator_thread
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.world import World
from autopilot.vectors import angle_between
from mission_suite.flying import fly_steps, scenario_keys
from mission_suite.rehearsal import TO_ORBIT, captured
from tests.support import port_flags, refusing_port, run_autopilot

TUMBLING = {
    "attitude": {"heading": 200, "pitch": 35, "roll": -70},
    "rates": {"pitch": 2, "roll": -3, "yaw": 1},
    "pad": None,
    "ut": 5000,
}
ELLIPSE = {"periapsis": 9e4, "apoapsis": 4e5, "inclination": 40, "ascending_node": 70}
CLIMB = {"altitude": 2e4, "vertical_speed": 400, "horizontal_speed": 500, "heading": 130}


def vessel_of(keys):
    return World(Scenario.model_validate(keys)).vessel


@pytest.mark.long
def test_a_copy_reaches_orbit_on_the_same_delta_v():
    keys = scenario_keys("two-stage")
    original, copy = fly_steps(keys, TO_ORBIT), fly_steps(captured(keys), TO_ORBIT)
    assert copy.status == "completed"
    assert copy.delta_v == pytest.approx(original.delta_v, rel=0.02)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("kerbal-x", {"pad": {"latitude": 28, "roll": -90}}),
        ("kerbal-x", TUMBLING | {"flight": CLIMB | {"latitude": 40}, "stages_fired": 2}),
        ("boosters", TUMBLING | {"orbit": ELLIPSE | {"mean_anomaly": 200}, "stages_fired": 3}),
        ("lander", {"orbit": None, "flight": {"body": "Mun", "height": 50}}),
        ("lander", {"orbit": None, "flight": CLIMB | {"body": "Mun", "horizontal_speed": 2000}}),
    ],
)
def test_a_copy_starts_as_the_original_is(name, changes):
    keys = scenario_keys(name, **changes)
    original, copy = vessel_of(keys), vessel_of(captured(keys))
    assert math.dist(copy.position, original.position) < 5
    assert math.dist(copy.velocity, original.velocity) < 0.1
    assert angle_between(copy.nose, original.nose) < 1e-3
    assert abs(np.dot(copy.rotation.attitude, original.rotation.attitude)) > 0.9999
    assert copy.rotation.rates == pytest.approx(original.rotation.rates, abs=1e-3)
    assert copy.rotation.inertia == pytest.approx(original.rotation.inertia, rel=0.01)
    for figure in ("mass", "available_thrust", "current_stage"):
        assert getattr(copy, figure) == pytest.approx(getattr(original, figure), rel=1e-4)
    for figure in (lambda part: part.decouple_stage, lambda part: len(part.fed_by)):
        assert sorted(map(figure, copy.craft.parts)) == sorted(map(figure, original.craft.parts))


def test_a_decoupler_that_stays_aboard_is_seen_to():
    parts = ["OKTO", {"part": "TD-12", "stage": 0, "stays": True}, "FL-T100"]
    copy = vessel_of(captured({"vessel": {"parts": parts}}))
    assert [part.decouple_stage for part in copy.craft.parts] == [-1, -1, 0]


@pytest.mark.parametrize("name", ["no", "1e3", "a: {b} # c", '"\\ Мун 🚀', "2026-01-01"])
def test_a_name_stays_text(name):
    keys = scenario_keys("orbiter")
    keys["vessel"]["name"] = name
    assert captured(keys)["vessel"]["name"] == name


def test_the_command_writes_once_and_leaves_the_vessel_alone(tmp_path):
    path = tmp_path / "my.yaml"
    keys = scenario_keys("lander", switches={"sas": True}, nodes=[{"at": 90, "prograde": 12}])
    with simulator_thread(Scenario.model_validate(keys)) as server:
        ports = port_flags(server)
        first = run_autopilot("capture", path, *ports)
        text = path.read_text(encoding="utf-8")
        second = run_autopilot("capture", path, *ports)
        assert server.world.vessel.controls.switches["sas"]
    assert (first.returncode, second.returncode) == (0, 2)
    assert "locked tanks and action groups are not captured" in first.stdout
    assert "# - Terrain, temperatures" in text
    assert path.read_text(encoding="utf-8") == text
    copy = load_scenario(str(path))
    assert (copy.switches.sas, copy.nodes[0].at, copy.nodes[0].prograde) == (True, 90, 12)


def test_the_path_is_checked_first_and_no_link_leaves_no_file(tmp_path):
    with refusing_port() as port:
        ports = "--rpc-port", port, "--stream-port", port
        assert run_autopilot("capture", tmp_path / "no" / "my.yaml", *ports).returncode == 2
        assert run_autopilot("capture", tmp_path / "my.yaml", *ports).returncode == 3
    assert not list(tmp_path.iterdir())
