"""Hovering, hops, and landing beside a base."""

import math
from itertools import pairwise

import numpy as np
import pytest

from autopilot import vectors
from autopilot.control.settings import AXIS_NAMES as AXES
from autopilot.flight.direct_link import DirectLink
from autopilot.sim.scenario import Scenario
from autopilot.state.requests import ReadHeights
from mission_suite.air_cases import hoverer
from mission_suite.air_landings import hover_error
from mission_suite.flying import fly_steps, scenario_keys
from mission_suite.moons import miss_distance
from tests.players_craft import said
from tests.support import fly_direct


@pytest.mark.parametrize(
    ("body", "ratio", "seed"),
    [("Kerbin", 20, 2), pytest.param("Mun", 1.3, 5, marks=pytest.mark.long)],
)
def test_it_holds_its_place_and_its_height(body, ratio, seed):
    assert hover_error(hoverer(body, ratio, seed)) < 0.5


def test_a_heavy_craft_that_turns_slowly_stops_its_drift_without_swinging_wider():
    inertia = 2e7
    vessel = {"mass": 500e3, "propellant": 300e3, "thrust": 1.5 * 500e3 * 9.81, "isp": 300}
    vessel |= {"inertia": dict.fromkeys(AXES, inertia)}
    vessel["wheel_torque"] = dict.fromkeys(AXES, math.radians(0.5) * inertia)
    flight = {"height": 200, "horizontal_speed": 10}
    scenario = {"vessel": vessel, "flight": flight, "attitude": {"pitch": 90}, "throttle": 0.67}

    def state(world):
        vessel = world.vessel
        east = vectors.unit(vessel.body.ground_velocity(vessel.position))
        return world.ut, vectors.dot(vessel.surface_velocity, east), vessel.surface_altitude

    steps = [{"hover": {"height": 200, "duration": 60}}]
    time, drift, height = np.array(fly_steps(scenario, steps, state, lambda w: w.ut > 70).samples).T
    assert np.abs(drift[time > 60]).max() < 0.5
    swings = [abs(s).max() for s in np.split(drift, np.flatnonzero(np.diff(drift > 0)) + 1)]
    assert all(later < max(earlier, 0.02) for earlier, later in pairwise(swings))
    assert np.ptp(height) < 5


def test_a_hover_that_nothing_follows_lands_again():
    flight = fly_steps(hoverer("Mun", 3, 0).scenario, [{"hover": {"height": 12, "duration": 2}}])
    assert (flight.status, flight.intact) == ("completed", True)
    assert (-flight.touchdown.vertical_speed < 1.5, miss_distance(flight, 0, 0, 200e3) < 1) == (
        True,
    ) * 2


def test_a_hover_that_the_fuel_would_not_last_is_refused_on_the_ground():
    flight = fly_steps(
        hoverer("Kerbin", 3, 0).scenario, [{"hover": {"height": 9, "duration": 300}}]
    )
    assert ("short" in flight.reason, flight.ignitions) == (True, [])


@pytest.mark.long
def test_a_forced_hover_lands_before_it_runs_dry():
    steps = [{"hover": {"height": 40, "duration": 300}}]
    flight = fly_steps(hoverer("Kerbin", 3, 0).scenario, steps, force=True)
    assert ("running out" in flight.reason, flight.intact) == (True, True)
    assert -flight.touchdown.vertical_speed < 1.5


@pytest.mark.long
def test_a_hop_climbs_over_a_ridge_on_its_way():
    terrain = {"flat": 0, "ridges": [{"longitude": 0.5, "height": 400, "width": 1500}]}
    scenario = hoverer("Mun", 3, 0).scenario | {"terrain": terrain}
    scenario["pad"] |= {"longitude": -0.2}
    flight = fly_steps(scenario, [{"land": {"latitude": 0, "longitude": 1}}])
    assert (flight.status, miss_distance(flight, 0, 1, 200e3) < 3) == ("completed", True)
    assert len([event for _, event in flight.events if "touchdown" in event]) == 1


@pytest.mark.long
def test_it_lands_beside_a_base_and_never_passes_low_over_it():
    base = {"body": "Mun", "latitude": 1, "longitude": 40}
    steps = [{"land": {"near": "target", "distance": 60}}]

    def gap(world):
        return math.dist(world.vessel.position, world.target.position)

    flight = fly_steps(scenario_keys("lander", target={"pad": base}), steps, gap, served=True)
    assert said(flight, "m from the target")
    assert miss_distance(flight, 1, 40, 200e3) == pytest.approx(60, abs=3)
    assert min(flight.samples) > 50


def test_a_target_in_orbit_is_nothing_to_land_beside():
    scenario = scenario_keys("lander", target={"orbit": {"body": "Mun", "altitude": 30e3}})
    flight = fly_steps(scenario, [{"land": {"near": "target"}}], served=True)
    assert ("does not stand on Mun" in flight.reason, flight.ignitions) == (True, [])


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 8])
def test_the_nose_does_not_nod_as_the_ground_is_read(seed):
    def state(world):
        vessel = world.vessel
        tilt = math.degrees(vectors.angle_between(vessel.nose, vessel.position))
        return world.ut, tilt, math.hypot(*vessel.surface_velocity)

    orbit = {"body": "Mun", "altitude": 12e3, "mean_anomaly": 45 * seed}
    flight = fly_steps(
        scenario_keys("lander", orbit=orbit, terrain={"seed": seed}), ["land"], state
    )
    began = flight.time_of("braking") + 5
    times, tilts = np.array([(at, t) for at, t, v in flight.samples if at > began and v > 30]).T
    # Ticks are longer in physics warp.
    tilts = np.interp(np.arange(times[0], times[-1], 0.02), times, tilts)
    over_a_second = np.convolve(tilts, np.ones(51) / 51, "valid")
    assert np.abs(tilts[25:-25] - over_a_second).max() < 1


@pytest.mark.parametrize("following", [[], ["land"]], ids=["alone", "with a step after it"])
def test_a_hover_that_runs_dry_in_the_air_has_failed(following):
    def leak(world):
        """It leaves enough to begin a landing, and too little to end it."""
        if world.vessel.surface_altitude > 20:
            for part in world.vessel.craft.parts:
                for tank in part.tanks.values():
                    tank.pool.amount = min(tank.pool.amount, 0.2)

    flight = fly_steps(hoverer("Mun", 3, 0).scenario, [{"hover": 40}, *following], leak)
    assert (flight.status, "out of fuel" in flight.reason) == ("failed", True), flight.reason
    assert not said(flight, "within reach")


@pytest.mark.parametrize("lag", [1.1, 3.0])
def test_a_game_that_is_slow_to_tell_the_ground_does_not_keep_it_from_braking(lag):
    class SlowLink(DirectLink):
        due = 0.0

        def send(self, command):
            if isinstance(command.request, ReadHeights):
                self.due = self.world.ut + lag
            super().send(command)

        def read(self):
            now = super().read()
            return now._replace(reply=None) if now and self.world.ut < self.due else now

    falling = {"body": "Mun", "height": 400, "vertical_speed": -10}
    keys = hoverer("Mun", 3, 0).scenario | {"pad": None, "flight": falling, "stages_fired": 1}
    scenario = Scenario.model_validate(keys | {"attitude": {"pitch": 90}})
    outcome, _, world = fly_direct(scenario, "land", link=SlowLink(scenario, with_craft=True))
    assert (outcome.status, bool(world.vessel.destroyed)) == ("completed", False), outcome.reason
    assert -world.vessel.touchdown.vertical_speed < 2
