"""A flight that fails with the vessel in danger makes it safe before it ends."""

import pytest

from autopilot.flight.summary import summarize
from autopilot.sim.scenario import Scenario
from mission_suite.flying import fly_steps, scenario_keys, shape_of
from tests.players_craft import LANDER, PROBE, SHIELDED_POD, in_physics_warp, said, start
from tests.support import fly_direct

# There is no node, so it fails at once.
FAILS = ["execute_node"]
NEARLY_IN_ORBIT = {"altitude": "78km", "horizontal_speed": 1950, "vertical_speed": 60}
OVER_THE_MUN = {"body": "Mun", "height": 1500, "vertical_speed": -30, "horizontal_speed": 20}
UPRIGHT = {"attitude": {"pitch": 90}, "terrain": {"flat": 0}}


def test_it_finishes_an_orbit_and_still_reports_the_failure():
    scenario = Scenario.model_validate(start(flight=NEARLY_IN_ORBIT))
    outcome, _, world = fly_direct(scenario, *FAILS)
    summary = summarize(outcome)
    assert (summary["status"], summary["situation"]) == ("failed", "orbiting")
    assert summary["reason"].endswith("in the map view; rescued: it orbits Kerbin")
    assert shape_of(world.vessel)[0] > 70e3
    assert world.vessel.controls.throttle == 0


def test_it_lands_where_there_is_no_air():
    flight = fly_steps(start(LANDER, flight=OVER_THE_MUN, **UPRIGHT), FAILS)
    assert (flight.status, flight.intact) == ("failed", True)
    assert flight.touchdown is not None
    assert flight.reason.endswith("rescued: it has landed on Mun")


def test_it_opens_the_parachutes():
    falling = {"altitude": 4000, "vertical_speed": -150}
    flight = fly_steps(start(SHIELDED_POD, 0, flight=falling, **UPRIGHT), FAILS, in_physics_warp)
    assert (flight.status, flight.intact) == ("failed", True)
    assert flight.touchdown.vertical_speed > -8


def test_a_mission_can_forbid_it():
    flight = fly_steps(start(flight=NEARLY_IN_ORBIT), FAILS, on_failure="stop")
    assert (flight.status, flight.delta_v) == ("failed", 0)


def test_an_interruption_hands_over_at_once():
    scenario = start(flight=NEARLY_IN_ORBIT)
    flight = fly_steps(scenario, FAILS, until=lambda world: world.vessel.thrust > 0)
    assert flight.status == "interrupted"
    assert flight.delta_v < 5


def test_a_vessel_that_nothing_can_save_is_not_called_rescued():
    flight = fly_steps(start(["Mk1 pod"], 0, flight=OVER_THE_MUN, **UPRIGHT), FAILS)
    assert flight.status == "failed"
    assert "; rescued" not in flight.reason


def test_a_wait_that_would_end_in_the_ground_is_cut_short():
    falling = {"body": "Mun", "altitude": "100km", "horizontal_speed": 350}
    flight = fly_steps(start(PROBE, flight=falling), [{"wait": {"duration": "2h", "warp": True}}])
    assert "would hit Mun" in flight.reason
    assert flight.intact
    assert flight.periapsis > 8000


@pytest.mark.long
def test_a_link_that_is_lost_while_braking_is_restored_and_it_lands():
    keys = start(LANDER, flight=OVER_THE_MUN | {"height": 900, "vertical_speed": -90}, **UPRIGHT)
    keys["quirks"] = {"faults": [{"at": 4, "kind": "drop_link", "duration": 1}]}
    flight = fly_steps(keys, ["land"], served=True)
    assert said(flight, "the link is back")
    assert (flight.status, flight.intact) == ("completed", True)


@pytest.mark.long
def test_a_launch_that_is_forced_and_runs_dry_comes_down_under_its_parachute():
    scenario = scenario_keys("two-stage")
    for part in scenario["vessel"]["parts"]:
        if part["kind"] == "tank":
            part["fill"] = 0.25
    flight = fly_steps(scenario, ["launch"], in_physics_warp, force=True)
    assert (flight.status, flight.intact, bool(flight.touchdown)) == ("failed", True, True)
