"""The frames library in flight, through the server, against the server's own frames."""

import contextlib
import math

import krpc
import numpy as np
import pymap3d
import pytest

from autopilot.ksp.link import open_link
from autopilot.ksp.rpc.connection import Endpoint
from autopilot.sim.embedded import simulator_thread
from tests.support import degrees_between, fly_direct, orbiter

KERBIN = pymap3d.Ellipsoid(600e3, 600e3)
EQUATOR_SPEED = math.tau * 600e3 / 21549.425183


def test_the_nose_stays_on_a_place_as_the_planet_turns():
    scenario = orbiter(orbit={"altitude": 100e3, "inclination": 40, "mean_anomaly": 15})
    place = {"latitude": 8, "longitude": -74.6, "altitude": "2km"}
    with simulator_thread(scenario) as server, contextlib.ExitStack() as stack:
        server.world.ut = 21549.425183 * 50  # far from the epoch
        link = open_link(Endpoint("127.0.0.1", server.rpc_port, server.stream_port), lockstep=True)
        link.world = server.world
        outcome, _, _ = fly_direct(None, {"point": place}, {"wait": 8}, link=link)
        client = krpc.connect("check", "127.0.0.1", server.rpc_port, server.stream_port)
        vessel = stack.enter_context(client).space_center.active_vessel
        frame = vessel.orbit.body.reference_frame
        x, y, z = pymap3d.geodetic2ecef(8, -74.6, 2000, KERBIN)
        sight = np.subtract((x, z, y), vessel.position(frame))
        assert degrees_between(vessel.direction(frame), sight) < 0.05
        longitude = vessel.flight().longitude
    # The game runs on for a few ticks while the controls are handed back.
    assert math.degrees(outcome.final.longitude) == pytest.approx(longitude, abs=0.05)


def test_level_velocity_and_acceleration_in_a_burn_to_the_north():
    steps = [{"point": {"heading": 0, "pitch": 30}}, {"throttle": 1}]
    outcome, _, _ = fly_direct(orbiter(), *steps, {"wait": {"until": "forward_acceleration > 1g"}})
    thrust, gravity = 60e3 / 4500, 3.5316e12 / 700e3**2
    expected = (thrust * math.cos(math.radians(30)), 0, gravity - thrust / 2)
    assert outcome.final.level_acceleration == pytest.approx(expected, abs=0.02)
    assert outcome.final.level_velocity == pytest.approx((0, 2042, 0), abs=0.5)


def test_downrange_runs_along_the_ground_and_the_planet_turns_under_a_polar_orbit():
    polar = orbiter(orbit={"altitude": 100e3, "inclination": 90})
    outcome, trace, _ = fly_direct(polar, {"wait": {"until": "downrange > 50km"}})
    ground_speed = math.hypot(2246.14 * 6 / 7, EQUATOR_SPEED)
    assert outcome.game_seconds == pytest.approx(50e3 / ground_speed, abs=0.05)
    assert trace.ticks[0].telemetry.ranges == pytest.approx((0, 0), abs=1e-6)
    # The Coriolis force bends a northward track to the right, by Ω·v²·t³/(3·R).
    bend = EQUATOR_SPEED / 600e3 * (2246.14 * 6 / 7) ** 2 * outcome.game_seconds**3 / (3 * 600e3)
    assert outcome.final.ranges[1] == pytest.approx(bend, rel=0.03)


def test_crossrange_grows_to_the_right_of_the_first_course():
    steps = [{"point": "antinormal"}, {"throttle": 1}, {"wait": 10}]
    outcome, _, _ = fly_direct(orbiter(), *steps)
    assert outcome.final.ranges[1] == pytest.approx(60e3 / 4500 * 10**2 / 2 * 6 / 7, rel=0.02)
