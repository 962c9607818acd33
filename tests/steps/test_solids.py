"""Solid motors cannot be stopped, so they are flown by when they are lit and where they point."""

import pytest

from mission_suite.flying import fly_steps
from tests.players_craft import BARE_POD, FINS, said, start

HAMMER = [{"part": "TD-12", "stage": 1}, {"part": "Hammer", "stage": 2, "thrust_limit": 0.4}]


def test_a_motor_is_not_lit_for_a_burn_that_it_would_far_overrun():
    scenario = start(["Mk1 pod", {"part": "Flea", "stage": 0}], 0, orbit={"altitude": "90km"})
    flight = fly_steps(scenario, [{"change_apoapsis": "200km"}])
    assert ("cannot be stopped" in flight.reason, flight.delta_v) == (True, 0)


@pytest.mark.long
def test_a_rocket_that_ends_on_a_motor_reaches_an_orbit_and_says_how_far_off():
    below = [{"part": "TD-12", "stage": 2}, {"part": "FL-T800", "count": 2, "id": "core"}]
    parts = [*BARE_POD, *HAMMER, *below, {"part": "Swivel", "stage": 3}, FINS]
    flight = fly_steps(start(parts, 0, pad={}), ["launch"])
    assert (flight.status, flight.periapsis > 70e3, flight.apoapsis < 200e3) == (
        "completed",
        True,
        True,
    )
    assert said(flight, "km off") or flight.apsis_error(80e3) < 3400


@pytest.mark.long
def test_a_rocket_of_nothing_but_solids_reaches_an_orbit_that_lasts():
    second = [{"part": "TD-12", "stage": 2}, {"part": "Thumper", "stage": 3, "thrust_limit": 0.6}]
    first = [{"part": "TD-12", "stage": 3}, {"part": "Kickback", "stage": 4, "id": "core"}, FINS]
    flight = fly_steps(start([*BARE_POD, *HAMMER, *second, *first], 0, pad={}), ["launch"])
    assert (flight.status, flight.periapsis > 70e3, flight.apoapsis > 0) == (
        "completed",
        True,
        True,
    )


def test_one_that_is_too_small_for_orbit_is_refused_on_the_pad():
    flight = fly_steps(start([*BARE_POD, *HAMMER], 0, pad={}), ["launch"])
    assert (flight.status, flight.delta_v) == ("failed", 0)


def test_a_node_that_a_motor_overruns_is_swept_and_then_trimmed():
    upper = ["Mk1 pod", "Large wheel", "FL-T200", {"part": "Terrier", "stage": 0}]
    motor = [{"part": "TD-12", "stage": 0}, {"part": "Flea", "stage": 1, "thrust_limit": 0.2}]
    nodes = [{"at": 60, "prograde": 450}]
    flight = fly_steps(
        start(upper + motor, 0, orbit={"altitude": "200km"}, nodes=nodes), ["execute_node"]
    )
    assert (flight.status, bool(said(flight, "steered away"))) == ("completed", True)
    # By the vis-viva equation: 2,101 m/s becomes 2,551 at 800 km from the centre.
    assert flight.apoapsis == pytest.approx(1642e3, rel=0.03)
