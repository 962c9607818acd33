import pytest

from autopilot.flight.summary import summarize
from autopilot.ksp import handback
from mission_suite.faults import fly_with
from tests.sim.rockets import IN_ORBIT, UPPER_STAGE, rocket
from tests.support import fly_direct


@pytest.mark.parametrize(
    ("start", "situation"),
    [
        ({"pad": {}}, "landed"),
        ({"orbit": {"altitude": "71km"}}, "orbiting"),
        ({"flight": {"altitude": "80km", "horizontal_speed": 2050}}, "falling"),
        ({"flight": {"altitude": "80km", "horizontal_speed": 3300}}, "escaping"),
        ({"flight": {"altitude": "900km", "vertical_speed": 3000}}, "escaping"),
        ({"flight": {"altitude": "900km", "vertical_speed": -3000}}, "falling"),
    ],
)
def test_the_summary_says_whether_the_vessel_is_safe(start, situation):
    outcome, _, _ = fly_direct(rocket(UPPER_STAGE, **start), "stage")
    assert summarize(outcome)["situation"] == situation


@pytest.mark.parametrize(
    ("fault", "situation"),
    [("destroy", "destroyed"), ("switch_vessel", "unknown"), ("drop_link", "unknown")],
)
def test_it_claims_nothing_of_a_vessel_that_it_no_longer_sees(fault, situation, monkeypatch):
    monkeypatch.setattr(handback, "RECONNECT_LIMIT", 0.3)
    lasting = {"duration": 60} if fault == "drop_link" else {}
    ending = fly_with({"kind": fault, "at": 1, **lasting})
    assert summarize(ending.outcome)["situation"] == situation


def test_a_crash_on_the_direct_link_is_told_too():
    doomed = rocket(UPPER_STAGE, **IN_ORBIT, quirks={"faults": [{"kind": "destroy", "at": 1}]})
    outcome, _, world = fly_direct(doomed, {"wait": 10})
    assert world.vessel.destroyed
    assert summarize(outcome)["situation"] == "destroyed"
