"""Faults in the game and on the link, injected through the simulator."""

import pytest

from autopilot.errors import LinkError
from autopilot.ksp import handback
from autopilot.ksp.rpc import connection
from mission_suite.faults import fly_with

MID_BURN, STAGING, WARP = 1.0, 2.2, 30.0


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"kind": "destroy"}, "the vessel was destroyed"),
        ({"kind": "switch_vessel"}, "switched to another vessel"),
        ({"kind": "switch_vessel", "at": STAGING}, "switched to another vessel"),
        ({"kind": "scene_change"}, "in the space center"),
        ({"kind": "no_control", "duration": 2.5}, "out of control"),
        ({"kind": "nan", "reading": "rotation", "duration": 9}, "not numbers"),
        ({"kind": "nan", "reading": "mass", "duration": 9}, "not numbers"),
        ({"kind": "exception"}, "internal error, ZeroDivisionError"),
    ],
    ids=str,
)
def test_a_fault_ends_the_flight_safely_and_is_named(fault, cause):
    ending = fly_with({"at": MID_BURN} | fault)
    assert (ending.outcome.status, ending.safe, ending.warned) == ("failed", True, False)
    assert cause in ending.outcome.reason


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "nan", "reading": "angular_velocity", "duration": 0.3},
        {"kind": "torque_error", "duration": 1.5},
        {"kind": "silence", "duration": 1},
        {"kind": "no_charge", "at": 2.5},  # the crew steers on the gimbal
        {"kind": "stage_switches_vessel"},
    ],
    ids=str,
)
def test_a_passing_fault_is_flown_through(fault):
    ending = fly_with({"at": MID_BURN} | fault)
    assert (ending.outcome.status, ending.safe) == ("completed", True)


@pytest.mark.parametrize("at", [MID_BURN, STAGING, WARP])
def test_the_throttle_and_the_warp_are_never_left_on(at):
    """https://github.com/KSP-KOS/KOS/issues/202"""
    ending = fly_with({"kind": "interrupt", "at": at})
    assert (ending.outcome.status, ending.safe) == ("interrupted", True)


@pytest.mark.parametrize("at", [MID_BURN, STAGING, WARP])
def test_a_lost_link_is_restored_and_the_flight_goes_on(at):
    ending = fly_with({"kind": "drop_link", "at": at})
    assert (ending.outcome.status, ending.safe) == ("completed", True)
    assert any("the link is back" in note for note in ending.notes)
    assert sum("firing" in note for note in ending.notes) == 1


@pytest.mark.parametrize("kind", ["interrupt", "quickload", "destroy"])
def test_a_flight_against_the_clock_is_left_safe_too(kind):
    ending = fly_with({"kind": kind, "at": 3}, speed=2)
    assert (ending.safe, ending.warned) == (True, False)
    assert ending.outcome.status != "completed"


def test_a_link_that_stays_down_is_warned_of(monkeypatch):
    monkeypatch.setattr(handback, "RECONNECT_LIMIT", 0.3)
    ending = fly_with({"kind": "drop_link", "at": MID_BURN, "duration": 60})
    assert (ending.warned, ending.throttle) == (True, 1)
    assert isinstance(ending.outcome.error, LinkError)


def test_a_silent_server_is_not_taken_for_a_pause(monkeypatch):
    monkeypatch.setattr(connection, "CALL_TIMEOUT", 1.0)
    ending = fly_with({"kind": "silence", "at": MID_BURN, "duration": 2})
    assert any("gave no answer" in note for note in ending.notes)
    assert (ending.outcome.status, ending.safe) == ("completed", True)
    assert "the game is paused" not in ending.notes


def test_a_throttle_that_will_not_close_is_warned_of():
    assert fly_with({"kind": "no_control", "at": MID_BURN}).warned


def test_a_quickload_is_noticed_and_nothing_is_staged():
    """https://github.com/krpc/krpc/issues/220"""
    ending = fly_with({"kind": "quickload", "at": 1.5, "duration": 10})
    assert "quickload" in ending.outcome.reason
    assert ending.safe
    assert not any("firing" in note for note in ending.notes)
