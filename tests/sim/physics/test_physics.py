import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.spatial.transform import Rotation

from autopilot.sim.physics.frames.angles import heading_degrees, pitch_degrees, roll_degrees
from autopilot.sim.physics.frames.reference_frames import vessel_surface
from autopilot.sim.rotation import RotatingBody
from autopilot.sim.world import World
from tests.sim.rockets import run_ticks
from tests.support import orbiter

LOPSIDED = np.array([30_000.0, 95_000.0, 120_000.0])


def navball(world):
    attitude = vessel_surface(world.vessel, 0).rotation_from_world(world.vessel.rotation.attitude)
    return pitch_degrees(attitude), heading_degrees(attitude), roll_degrees(attitude)


def test_one_tick_clamps_lags_and_turns_by_the_new_rate():
    body = RotatingBody((40, 20, 40), (500, 500, 500))
    body.step((0, 3, 0))
    assert body.rates == pytest.approx((0, -0.3, 0))
    assert Rotation.from_quat(body.attitude).as_rotvec() == pytest.approx((0, -0.006, 0))


def test_wheels_stop_at_once_only_when_every_input_is_zero():
    body = RotatingBody((40, 20, 40), (500, 500, 500))
    body.step((0, 1, 0))
    body.step((1e-9, 0, 0))
    assert body.rates[1] == pytest.approx(-0.42)
    body.step((0, 0, 0))
    assert body.rates[1] == pytest.approx(-0.42)


def test_a_driven_tumble_agrees_with_scipy():
    torque = np.array([15_000.0, 10_000.0, 5_000.0])
    inputs, start = (0.3, -0.5, 0.2), (0.5, -0.8, 0.3)
    body = RotatingBody(tuple(LOPSIDED), tuple(torque), rates=start, delivered=inputs)
    for _ in range(500):
        body.step(inputs)

    def euler(_, rates):
        return (-torque * inputs - np.cross(rates, LOPSIDED * rates)) / LOPSIDED

    expected = solve_ivp(euler, (0, 10), start, rtol=1e-11, atol=1e-12).y[:, -1]
    assert body.rates == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("rates", "ticks"), [((0.3, 1, 0.2), 30_000), ((10, 30, -20), 1500)])
def test_a_long_free_tumble_keeps_its_energy(rates, ticks):
    body = RotatingBody(tuple(LOPSIDED.tolist()), (0, 0, 0), rates=rates)
    for _ in range(ticks):
        body.step((0, 0, 0))
    assert LOPSIDED @ np.square(body.rates) == pytest.approx(LOPSIDED @ np.square(rates), rel=1e-5)


def test_a_free_tumble_keeps_the_direction_of_its_momentum():
    start = (0.1, 0.3, 0.2)
    body = RotatingBody(tuple(LOPSIDED.tolist()), (0, 0, 0), rates=start)
    for _ in range(3000):
        body.step((0, 0, 0))
    momentum = Rotation.from_quat(body.attitude).apply(LOPSIDED * body.rates)
    assert momentum == pytest.approx(LOPSIDED * start, abs=0.01 * np.linalg.norm(LOPSIDED * start))


def test_an_orbit_keeps_to_keplers_circle():
    world = World(orbiter())
    run_ticks(world, 10_000)
    angle = math.sqrt(3.5316e12 / 700e3**3) * 200
    assert world.vessel.position == pytest.approx(
        (700e3 * math.cos(angle), 0, 700e3 * math.sin(angle)), abs=0.01
    )


@pytest.mark.parametrize("delay", [1, 2, 5])
def test_command_delay_counts_from_the_streamed_state(delay):
    world = World(orbiter(command_delay=delay))
    run_ticks(world, 1)  # the step that follows the streamed state, before any answer can arrive
    world.vessel.controls.set_axis("yaw", 1)
    world.vessel.controls.set_throttle(1)
    turning, burning = [], []
    for _ in range(8):
        world.step()
        turning.append(world.vessel.rotation.rates[2] != 0)
        burning.append(world.vessel.thrust != 0)
    assert (turning.index(True) + 1, burning.index(True) + 1) == (delay, delay + 1)


def test_the_start_is_given_as_the_pilot_sees_it():
    world = World(
        orbiter(attitude={"heading": 116, "pitch": 27, "roll": 40}, switches={"gear": "on"})
    )
    assert navball(world) == pytest.approx((27, 116, 40))
    assert [name for name, on in world.vessel.controls.switches.items() if on] == ["gear"]

    world = World(orbiter(rates={"pitch": 10, "yaw": 20, "roll": 30}))
    run_ticks(world, 5)
    assert navball(world) == pytest.approx((1, 92, 3), abs=0.15)


@pytest.mark.parametrize(("throttle", "leaves"), [(0.7, False), (0.8, True)])
def test_a_landed_vessel_lifts_off_only_when_thrust_beats_its_weight(throttle, leaves):
    world = World(orbiter(attitude={"pitch": 90}, throttle=throttle, terrain={"flat": 0}))
    world.vessel.place_on_ground((600_002.0, 0.0, 0.0))
    run_ticks(world, 100)
    assert (world.vessel.altitude > 3) is leaves
    assert world.vessel.landed is not leaves
