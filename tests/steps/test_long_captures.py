"""`circularize` with an engine too weak to brake in one pass. Judged by the simulator."""

import pytest

from campaign_suite.journeys import KERBIN, PLACES
from campaign_suite.planets import approach
from mission_suite.flying import fly_steps
from tests.players_craft import in_physics_warp, said, start


def weak(thrust_limit):
    return ["Mk1 pod", "FL-T800", {"part": "Terrier", "stage": 0, "thrust_limit": thrust_limit}]


def altitude(world):
    in_physics_warp(world)
    return world.vessel.altitude


@pytest.mark.long
@pytest.mark.parametrize(
    ("body", "speed", "periapsis", "thrust_limit"),
    [("Kerbin", 900, 80e3, 0.15), ("Duna", 700, 56e3, 0.07), ("Eve", 900, 100e3, 0.25)],
)
def test_a_capture_stays_out_of_the_air(body, speed, periapsis, thrust_limit):
    scenario = start(
        weak(thrust_limit), flight=approach(PLACES[body], speed, periapsis, latitude=40)
    )
    flight = fly_steps(scenario, ["circularize"], altitude)
    assert flight.apsis_error(periapsis) < 4000
    assert min(flight.samples) > PLACES[body].floor
    assert not said(flight, "warning")


@pytest.mark.long
def test_a_lasting_orbit_is_rounded_at_its_periapsis_over_several_laps():
    scenario = start(weak(0.05), orbit={"periapsis": 76e3, "apoapsis": 2000e3, "mean_anomaly": 200})
    flight = fly_steps(scenario, [{"circularize": "periapsis"}], altitude)
    assert flight.apsis_error(76e3) < 4000
    assert min(flight.samples) > 70e3
    impulse = KERBIN.speed(76e3, 2000e3) - KERBIN.speed(76e3)
    assert flight.delta_v < 1.08 * impulse
