"""Steps that begin in an awkward place, judged by the simulator's state."""

import math

import pytest

from autopilot import vectors
from mission_suite.flying import fly_steps
from tests.players_craft import LANDER, said, start


@pytest.mark.long
def test_a_burn_that_would_lead_into_the_mun_is_made_later():
    orbit = {"altitude": "90km", "mean_anomaly": -10}
    flight = fly_steps(start(orbit=orbit), [{"change_apoapsis": "11000km"}, "circularize"])
    assert (flight.body, flight.apsis_error(11e6) < 10e3) == ("Kerbin", True)


ON_THE_WAY = {"periapsis": "80km", "apoapsis": "10900km", "argument_of_periapsis": 352}


def test_a_burn_beyond_a_moon_that_is_in_the_way_is_refused():
    flight = fly_steps(start(orbit=ON_THE_WAY | {"mean_anomaly": 6}, ut=2600), ["circularize"])
    assert (flight.reason, flight.delta_v) == ("circularize: Mun is in the way", 0)


def test_a_transfer_that_is_under_way_is_only_corrected():
    flight = fly_steps(
        start(orbit=ON_THE_WAY | {"mean_anomaly": 6}, ut=2600), [{"transfer": "Mun"}]
    )
    assert (flight.body, flight.periapsis) == ("Mun", pytest.approx(20e3, abs=1e3))
    assert flight.delta_v < 30


def test_a_flyby_is_trimmed_and_then_left_for_home():
    falling = {"body": "Mun", "altitude": 2e6, "vertical_speed": -330, "horizontal_speed": 10}
    steps = [{"transfer": {"to": "Mun", "periapsis": "100km"}}, "return"]
    flight = fly_steps(start(flight=falling | {"latitude": 0, "longitude": 40}), steps)
    assert (flight.body, flight.periapsis) == ("Kerbin", pytest.approx(30e3, abs=1e3))


@pytest.mark.parametrize("altitude", ["900km", "1600km"])
def test_a_return_from_a_high_orbit(altitude):
    flight = fly_steps(start(orbit={"body": "Mun", "altitude": altitude}), ["return"])
    assert (flight.body, flight.periapsis) == ("Kerbin", pytest.approx(30e3, abs=1e3))
    assert flight.delta_v < 260


@pytest.mark.long
def test_a_tilted_orbit_waits_for_the_moon_to_come_to_its_plane():
    orbit = {"altitude": "300km", "inclination": 70, "ascending_node": 60}
    flight = fly_steps(start(orbit=orbit), [{"transfer": "Mun"}])
    assert (flight.body, flight.periapsis) == ("Mun", pytest.approx(20e3, abs=1e3))
    assert flight.delta_v < 850


@pytest.mark.long
def test_a_launch_clears_a_ridge_far_under_its_coast():
    terrain = {"flat": 0, "ridges": [{"longitude": 45, "height": "6km", "width": "20km"}]}
    pad = {"body": "Mun", "latitude": 0, "longitude": 0}
    flight = fly_steps(start(fired=0, pad=pad, terrain=terrain), [{"launch": "14km"}])
    assert flight.apsis_error(14e3) < 500


@pytest.mark.long
def test_a_stage_that_hangs_below_the_legs_brakes_and_is_dropped():
    below = [{"part": "TD-12", "stage": 1, "under": "engine"}, "FL-T800"]
    scenario = start([*LANDER, *below, {"part": "Swivel", "stage": 2}])
    flight = fly_steps(
        scenario | {"orbit": {"body": "Mun", "altitude": "14km"}}, ["land", {"wait": 30}]
    )
    assert (flight.status, flight.intact) == ("completed", True)
    assert [text for _, text in flight.events if "TD-12" in text] == ["separation: 1 TD-12"]


def test_the_engine_softens_a_touchdown_that_the_parachutes_cannot():
    parts = [{"part": "Mk16", "stage": 0}, *LANDER]
    falling = {"body": "Duna", "altitude": 2500, "vertical_speed": -60}
    keys = {"flight": falling, "attitude": {"pitch": 90}, "terrain": {"flat": 0}}
    flight = fly_steps(start(parts, **keys), ["reenter", {"wait": 10}])
    assert (flight.status, flight.intact) == ("completed", True)
    assert (flight.touchdown.vertical_speed > -6, flight.touchdown.tilt < math.radians(10)) == (
        True,
        True,
    )


def ridge_at(longitude, width):
    return {"flat": 0, "ridges": [{"longitude": longitude, "height": width / 3, "width": width}]}


def test_a_place_that_is_too_steep_is_refused_in_orbit():
    scenario = start(LANDER, orbit={"body": "Mun", "altitude": "20km"}, terrain=ridge_at(90, 2000))
    flight = fly_steps(scenario, [{"land": {"latitude": 0, "longitude": 90.15}}])
    assert ("would tip over" in flight.reason, flight.delta_v) == (True, 0)


def test_a_fall_onto_a_steep_slope_is_steered_to_level_ground():
    falling = {"body": "Mun", "height": 900, "latitude": 0, "longitude": 0.015}
    keys = {"flight": falling, "attitude": {"pitch": 90}, "terrain": ridge_at(0, 200)}
    flight = fly_steps(
        start(LANDER, **keys),
        ["land"],
        lambda world: vectors.angle_between(world.vessel.nose, world.vessel.position),
    )
    assert (flight.status, math.degrees(flight.samples[-1]) < 5) == ("completed", True)


def test_a_capture_that_is_resumed_still_ends_at_the_periapsis():
    orbit = {"body": "Mun", "periapsis": "20km", "apoapsis": "900km", "mean_anomaly": -3}
    flight = fly_steps(start(orbit=orbit), [{"transfer": "Mun"}, "circularize"], first_step=2)
    assert flight.apsis_error(20e3) < 1000


def test_a_burn_that_runs_dry_within_the_goal_is_complete():
    parts = ["Mk1 pod", {"part": "FL-T100", "fill": 0.0199}, {"part": "Terrier", "stage": 0}]
    flight = fly_steps(start(parts, orbit={"altitude": "80km"}), [{"change_apoapsis": "110km"}])
    assert (flight.status, bool(said(flight, "ran dry"))) == ("completed", True)
    assert flight.apoapsis == pytest.approx(110e3, abs=3500)


@pytest.mark.long
def test_a_capsule_that_runs_dry_is_judged_by_where_it_lands():
    capsule = [{"part": "Mk16", "stage": 0}, "Mk1 pod", "Heat shield"]
    tank, engine = {"part": "FL-T100", "fill": 0.024}, {"part": "Terrier", "stage": 2}
    scenario = start(
        [*capsule, {"part": "TD-12", "stage": 1}, tank, engine], orbit={"altitude": "80km"}
    )
    flight = fly_steps(scenario, [{"reenter": {"latitude": 0, "longitude": 20}}], force=True)
    assert (flight.status, "km from the place" in flight.reason) == ("failed", True), flight.reason
    assert said(flight, "ran dry")
    assert flight.intact
    assert abs(flight.touchdown.longitude - 20) > 1


def test_a_plane_change_that_runs_dry_is_not_judged_at_another_body():
    """A flyby of the Mun that is tilted a little leads to a level orbit of Kerbin."""
    parts = ["Mk1 pod", {"part": "FL-T100", "fill": 0.002}, {"part": "Terrier", "stage": 0}]
    flyby = {"body": "Mun", "altitude": "30km", "horizontal_speed": 740, "heading": 89.3}
    scenario = start(parts, flight=flyby)
    flight = fly_steps(scenario, [{"change_inclination": 0}], force=True)
    assert (flight.status, "out of fuel" in flight.reason) == ("failed", True), flight.reason
    assert not said(flight, "within reach")
