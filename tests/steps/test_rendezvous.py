"""`rendezvous`, `change_period` and a launch into a plane, judged by the simulator's state."""

import math
import re

import numpy as np
import pytest

from autopilot.sim.celestial.system import BODIES
from autopilot.sim.scenario import Scenario, load_scenario
from autopilot.sim.world import World
from mission_suite import docking
from mission_suite.air_landings import hurry
from mission_suite.docking import meet
from mission_suite.docking_cases import beside, chaser, hohmann, pair, random_orbits, station
from mission_suite.flying import fly_steps
from mission_suite.transfer_optimum import least_delta_v


def assert_arrived(met, distance=100):
    assert met.flight.status == "completed", met.flight.reason
    assert met.distance == pytest.approx(distance, abs=5)
    assert met.speed < 0.1


@pytest.mark.long
def test_a_window_that_has_just_passed_is_waited_for():
    met = meet(hohmann(5), ["rendezvous"])
    assert_arrived(met)
    assert met.flight.delta_v < 72  # Hohmann's is 64.2
    assert met.flight.ignitions[0][0] == pytest.approx(22_660, abs=300)


@pytest.mark.long
def test_with_a_deadline_it_pays_to_hurry_and_stays_out_of_the_air():
    met = meet(hohmann(-30), [{"rendezvous": {"within": "2h"}}], lambda w: w.vessel.altitude)
    assert_arrived(met)
    assert met.seconds < 7200
    assert min(met.flight.samples) > 70e3
    assert 72 < met.flight.delta_v < 64.2 + 80


def test_a_deadline_that_cannot_be_met_is_refused():
    met = meet(hohmann(180), [{"rendezvous": {"within": "10min"}}])
    assert "in the time allowed" in met.flight.reason
    assert met.flight.delta_v == 0


@pytest.mark.long
@pytest.mark.parametrize("seed", [3, 16], ids=["plain", "a long stop, aimed far aside"])
def test_tilted_eccentric_orbits_cost_about_what_a_search_finds(seed):
    scenario, allowed = random_orbits(seed)
    own, other = scenario["orbit"], scenario["target"]["orbit"]
    body = BODIES[own["body"]]
    best = least_delta_v(body.mu, body.radius, body.atmosphere_depth, own, other, allowed)
    met = meet(scenario, [{"rendezvous": {"within": allowed}}])
    assert_arrived(met)
    assert 0.9 * best < met.flight.delta_v < 1.1 * best + 10


def test_the_search_finds_hohmanns_transfer():
    flat = {"inclination": 0, "ascending_node": 0, "argument_of_periapsis": 0}
    own, other = (
        flat | {"periapsis": h, "apoapsis": h, "mean_anomaly": m}
        for h, m in ((80e3, 0), (120e3, 20))
    )
    assert least_delta_v(3.5316e12, 600e3, 70e3, own, other, 3000) == pytest.approx(64.2, abs=0.1)


@pytest.mark.long
@pytest.mark.parametrize(
    "vessel",
    [chaser(20, thrust=0, units=200), chaser(300, 60e3, thrust=250e3)],
    ids=["only thrusters", "300 t"],
)
def test_a_sluggish_craft_can_always_stop(vessel):
    ahead = {"orbit": {"altitude": 100e3, "mean_anomaly": math.degrees(10 / 700)}}
    met = meet(pair(vessel, station(), target=ahead), ["rendezvous"], hurry)
    assert_arrived(met)
    assert met.nearest > 50


@pytest.mark.parametrize(
    ("start", "distance", "is_shifted"),
    [
        (600, 250, True),
        (-600, 100, True),
        pytest.param(150, 400, True, marks=pytest.mark.long),
        (-600, 250, False),
    ],
)
def test_the_jump_of_a_packed_target_is_seen_through(start, distance, is_shifted):
    scenario = pair(chaser(), station(), quirks={"packed_ahead": is_shifted})
    met = meet(beside(scenario, (0, start, 0)), [{"rendezvous": {"distance": distance}}])
    assert_arrived(met, distance)
    assert len(met.flight.ignitions) == 2


@pytest.mark.long
def test_resumed_on_the_way_it_only_brakes():
    world = World(Scenario.model_validate(hohmann(12)))
    meet(world, ["rendezvous"], until=lambda w: w.vessel.altitude > 90e3)
    world.warp.stop()
    met = meet(world, ["rendezvous"])
    assert_arrived(met)
    assert met.flight.delta_v < 67


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        (None, "no vessel is the target"),
        ("Mun", "no vessel is the target"),
        ({"pad": {}}, "'Target' is on the ground"),
        ({"orbit": {"body": "Mun", "altitude": 20e3}}, "is at Mun, and this vessel is at Kerbin"),
    ],
)
def test_a_target_that_cannot_be_met_is_refused(target, cause):
    flight = fly_steps(hohmann(0) | {"target": target}, ["rendezvous"])
    assert cause in flight.reason


@pytest.mark.long
def test_a_launch_takes_whichever_heading_its_window_needs():
    launches = [docking.launch_at(hour) for hour in (0, 1.5, 4.5)]
    assert all(flight.status == "completed" and tilt < 0.1 for flight, tilt, _ in launches)
    assert {is_northward for *_, is_northward in launches} == {True, False}


def on_the_mun(latitude, target):
    pad = {"body": "Mun", "latitude": latitude, "longitude": 40}
    return World(
        Scenario.model_validate(
            {"vessel": load_scenario("lander").vessel, "pad": pad, "target": target}
        )
    )


@pytest.mark.long
def test_a_site_that_never_passes_under_the_plane_launches_when_nearest_and_says_so():
    world = on_the_mun(20, {"orbit": {"body": "Mun", "altitude": 30e3, "inclination": 10}})
    flight = fly_steps(world, [{"launch": {"plane": "target"}}], hurry)
    assert flight.status == "completed", flight.reason
    own, other = (np.cross(v.position, v.velocity) for v in (world.vessel, world.target))
    tilt = math.degrees(math.acos(own @ other / np.linalg.norm(own) / np.linalg.norm(other)))
    assert tilt == pytest.approx(10, abs=0.5)
    (note,) = (note for note in flight.notes if "never passes over" in note)
    assert float(re.findall(r"([\d.]+)°", note)[-1]) == pytest.approx(tilt, abs=0.2)


@pytest.mark.long
def test_a_launch_into_the_plane_of_a_moon():
    flight = fly_steps(World(load_scenario("two-stage")), [{"launch": {"plane": "minmus"}}], hurry)
    assert flight.status == "completed", flight.reason
    assert flight.inclination_deg == pytest.approx(6, abs=0.1)


def period_of(flight, mu=3.5316e12, radius=600e3):
    return math.tau * math.sqrt((radius + (flight.periapsis + flight.apoapsis) / 2) ** 3 / mu)


def test_a_stationary_orbit():
    start = {"vessel": chaser(), "orbit": {"periapsis": 100e3, "apoapsis": 2863.33e3}}
    flight = fly_steps(start, [{"change_period": "synchronous"}])
    assert period_of(flight) == pytest.approx(21_549.425, abs=1.1)
    assert flight.apoapsis - flight.periapsis < 2000


@pytest.mark.long
def test_a_period_that_one_burn_would_put_in_the_air_takes_two():
    flight = fly_steps(
        {"vessel": chaser(), "orbit": {"altitude": 900e3}}, [{"change_period": "40min"}]
    )
    assert flight.status == "completed"
    assert period_of(flight) == pytest.approx(2400, abs=0.2)
    assert flight.periapsis > 70e3


@pytest.mark.parametrize(
    ("body", "period", "cause"),
    [("Mun", "synchronous", "beyond Mun's sphere"), ("Kerbin", "30min", "in the air")],
)
def test_a_period_that_no_orbit_has_is_refused(body, period, cause):
    start = {"vessel": chaser(), "orbit": {"body": body, "altitude": 100e3}}
    flight = fly_steps(start, [{"change_period": period}])
    assert cause in flight.reason
    assert flight.delta_v == 0


def test_a_short_distance_is_held_as_closely_as_its_goal_asks():
    world = beside(pair(chaser(), station()), (0, 33.5, 0))
    met = meet(world, [{"rendezvous": {"distance": 30}}])
    assert met.flight.status == "completed", met.flight.reason
    assert met.distance == pytest.approx(30, abs=3)
