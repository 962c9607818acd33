"""The budget against the textbook and against the flight, and what it refuses."""

import math
import re

import pytest

from mission_suite.flying import fly_steps, scenario_keys
from tests.players_craft import BARE_POD, FINS, LANDER, said, start, with_service_stage

MU, RADIUS = 3.5316e12, 600e3
MUN_TRIP = ["launch", {"transfer": "Mun"}, "circularize", "land", "launch", "return", "reenter"]


def budget_of(flight):
    return float(re.search(r"about (\d+) m/s", said(flight, "budget")[0])[1])


def hohmann(low, high):
    low, high = RADIUS + low, RADIUS + high
    up = math.sqrt(MU / low) * (math.sqrt(2 * high / (low + high)) - 1)
    return up + math.sqrt(MU / high) * (1 - math.sqrt(2 * low / (low + high)))


def test_a_hohmann_transfer_costs_what_the_textbook_says_and_what_is_flown():
    flight = fly_steps(start(orbit={"altitude": 90e3}), [{"change_apoapsis": 400e3}, "circularize"])
    assert budget_of(flight) == pytest.approx(hohmann(90e3, 400e3), rel=0.01)
    assert flight.delta_v == pytest.approx(hohmann(90e3, 400e3), rel=0.01)


@pytest.mark.long
@pytest.mark.parametrize(
    ("scenario", "steps"),
    [(scenario_keys("two-stage"), ["launch"]), (scenario_keys("lander"), ["land", "launch"])],
    ids=["orbit", "down and up"],
)
def test_it_is_within_three_per_cent_of_the_flight(scenario, steps):
    flight = fly_steps(scenario, steps)
    assert budget_of(flight) == pytest.approx(flight.delta_v, rel=0.03)


def test_a_rocket_for_low_orbit_is_not_launched_for_the_mun():
    below = [{"part": "TD-12", "stage": 2}, {"part": "FL-T400", "count": 3, "id": "core"}]
    parts = [*with_service_stage(BARE_POD, "FL-T400"), *below, {"part": "Swivel", "stage": 3}, FINS]
    flight = fly_steps(start(parts, 0, pad={}), MUN_TRIP)
    needed, aboard, short = map(int, re.findall(r"(\d+) m/s", flight.reason))
    assert 5700 < needed < 6400
    assert flight.delta_v == 0
    assert needed - aboard == pytest.approx(short, abs=1)


def test_force_flies_as_far_as_the_fuel_goes():
    parts = ["Mk1 pod", {"part": "FL-T100", "fill": 0.1}, {"part": "Terrier", "stage": 0}]
    scenario, steps = start(parts, orbit={"altitude": 90e3}), [{"change_apoapsis": 300e3}]
    refused, forced = fly_steps(scenario, steps), fly_steps(scenario, steps, force=True)
    assert (refused.status, refused.delta_v) == ("failed", 0)
    assert forced.status == "failed"
    assert forced.delta_v > 100


def test_a_margin_within_the_error_only_warns():
    needed = math.sqrt(MU / 690e3) * (math.sqrt(2 * 900e3 / 1590e3) - 1)
    dry = 840 + 62.5 + 500  # the pod, the empty tank and the Terrier
    fill = dry * math.expm1((needed + 0.3) / (345 * 9.80665)) / 500
    parts = ["Mk1 pod", {"part": "FL-T100", "fill": fill}, {"part": "Terrier", "stage": 0}]
    flight = fly_steps(start(parts, orbit={"altitude": 90e3}), [{"change_apoapsis": 300e3}])
    assert (flight.status, len(said(flight, "within the estimate's error"))) == ("completed", 1)


@pytest.mark.parametrize("steps", [[{"change_periapsis": "2km"}], [{"change_periapsis": "-9km"}]])
def test_an_orbit_among_the_peaks_is_refused(steps):
    flight = fly_steps(start(orbit={"body": "Mun", "altitude": "30km"}), steps)
    assert "periapsis" in flight.reason
    assert flight.delta_v == 0


@pytest.mark.long
def test_a_landing_does_not_wait_hours_to_save_a_little():
    orbit = {"body": "Mun", "altitude": "11km", "inclination": 4, "mean_anomaly": 280}
    place = {"land": {"latitude": -5, "longitude": 70}}
    flight = fly_steps(start(LANDER, orbit=orbit, ut=600_000), [place], lambda _: None)
    assert flight.status == "completed"
    assert len(flight.samples) * 0.02 / 60 < 20


def test_a_long_wait_is_announced():
    steps = [{"wait": {"duration": "12h", "warp": True}}]
    flight = fly_steps(start(orbit={"altitude": 80e3}), steps, until=lambda world: world.ut > 500)
    (note,) = said(flight, "of real time")
    assert "15 min" in note  # 12 hours at 50×, and the time to slow down
