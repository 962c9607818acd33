"""Each quirk against a value worked out apart from the simulator."""

import math

import numpy as np
import pytest
from pydantic import ValidationError
from scipy import signal
from scipy.spatial.transform import Rotation

from autopilot.sim.world import World
from tests.support import axes, orbiter

NO_WHEELS = {"wheel_torque": axes(0, 0, 0), "inertia": axes(1000, 500, 1000), "thrust": 1000}
GIMBAL = {"torque": axes(2000, 0, 2000)}  # 2 rad/s² at full thrust


def gimballed(throttle=1.0, **quirks):
    return World(orbiter(NO_WHEELS, throttle=throttle, quirks={"gimbal": GIMBAL} | quirks))


def record(world, ticks, read=lambda vessel: vessel.rotation.rates, **inputs):
    """Sets the inputs, and gives what `read` finds after each tick."""
    for axis, value in inputs.items():
        world.vessel.controls.set_axis(axis, value)
    return np.array([world.step() or read(world.vessel) for _ in range(ticks)])


def sensed_rates(vessel):
    return Rotation.from_quat(vessel.sensed_attitude).inv().apply(vessel.sensed_angular_velocity)


@pytest.mark.parametrize("throttle", [0, 0.25, 1])
def test_gimbal_torque_goes_with_the_thrust(throttle):
    world = gimballed(throttle)
    assert record(world, 10, yaw=1)[-1] == pytest.approx((0, 0, -0.4 * throttle))
    assert world.vessel.available_torque == (2000 * throttle, 0, 2000 * throttle)


def test_a_slow_gimbal_closes_its_speed_times_the_tick():
    rates = record(gimballed(gimbal=GIMBAL | {"response_speed": 8}), 3, pitch=1)[:, 0]
    assert np.diff(rates, prepend=0) / -0.04 == pytest.approx([0.16, 0.2944, 0.407296])


@pytest.mark.parametrize(("hertz", "coupling", "warp"), [(1.5, 1, 1), (8, -0.3, 1), (8, 1, 4)])
def test_bending_is_the_step_response_of_its_equation(hertz, coupling, warp):
    bending = {"frequency": f"{hertz} Hz", "coupling": coupling}
    world = gimballed(bending=bending, physics_warp=warp)
    swing = record(world, 100, lambda v: sensed_rates(v) - v.rotation.rates, pitch=0.5, roll=1)
    omega = math.tau * hertz
    mode = ([-coupling, 0], [1, 2 * 0.02 * omega, omega**2])
    _, expected = signal.step(mode, T=np.arange(101) * 0.02 * warp)
    assert swing[:, 0] == pytest.approx(expected[1:], abs=1e-9)
    assert swing[:, 1:] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_a_steady_push_bends_the_sensed_attitude(share):
    world = gimballed(bending={"frequency": 2, "damping": 0.7, "attitude_share": share})
    record(world, 200, yaw=0.1)
    rigid, sensed = world.vessel.rotation.attitude, world.vessel.sensed_attitude
    bend = (Rotation.from_quat(rigid).inv() * Rotation.from_quat(sensed)).as_rotvec()
    assert bend == pytest.approx((0, 0, -0.2 * share / (4 * math.pi) ** 2), abs=1e-9)


def test_rate_noise_is_white_seeded_and_only_sensed():
    def noise(seed, ticks):
        world = World(orbiter(quirks={"rate_noise": "0.001 rad/s", "seed": seed}))
        samples = record(world, ticks, lambda vessel: vessel.sensed_angular_velocity)
        assert not any(world.vessel.rotation.rates)
        return samples

    samples = noise(1, 4000)
    assert samples.std(axis=0) == pytest.approx(0.001, rel=0.05)
    assert np.corrcoef(np.hstack([samples[1:], samples[:-1]]).T) == pytest.approx(
        np.eye(6), abs=0.06
    )
    assert (noise(1, 5) == samples[:5]).all()
    assert (noise(2, 5) != samples[:5]).all()


@pytest.mark.parametrize(
    ("factor", "rate"), [(0.5, -0.2), ({"pitch": 2}, -0.8), ({"yaw": 0}, -0.4)]
)
def test_false_torque_changes_the_turn_and_not_the_report(factor, rate):
    world = gimballed(torque_factor=factor)
    assert record(world, 10, pitch=1)[-1, 0] == pytest.approx(rate)
    assert world.vessel.available_torque == (2000, 0, 2000)


def test_an_outside_torque_starts_on_time_and_has_the_pilots_sign():
    rates = record(gimballed(outside_torque={"at": 1, "pitch": 100}), 100)[:, 0]
    assert rates[[49, 50, 99]] == pytest.approx([0, -0.002, -0.1])


def test_a_change_acts_at_once_and_keeps_the_rates():
    change = {"at": 0.2, "inertia": axes(100, 50, 100), "gimbal_torque": axes(500, 0, 500)}
    world = gimballed(changes=[{"at": 0.4, "wheel_torque": axes(1, 2, 3)}, change])
    assert record(world, 20, pitch=1)[[9, 19], 0] == pytest.approx([-0.4, -1.4])
    assert world.vessel.available_torque == (501, 2, 503)


def test_jitter_holds_commands_up_and_keeps_their_order():
    world = World(orbiter(command_delay=2, quirks={"command_jitter": 3}))
    applied = np.concatenate(
        [
            record(world, 1, lambda v: v.controls.applied_axes[3], forward=n / 1000)
            for n in range(1000)
        ]
    )
    assert set((np.arange(1000) - np.rint(applied * 1000))[5:]) == {1, 2, 3, 4}
    assert (np.diff(applied) >= 0).all()


def test_the_share_of_dropped_ticks():
    world = World(orbiter(quirks={"dropped_ticks": "20%"}))
    assert record(world, 4000, lambda _: world.tick_dropped).mean() == pytest.approx(0.2, abs=0.02)


def test_a_pause_starts_by_game_time_and_ends_by_wall_time():
    wall = 100.0
    world = World(orbiter(quirks={"pause": {"at": 1, "duration": 10}}), lambda: wall)
    record(world, 80)
    wall = 109.9
    record(world, 5)
    assert (world.paused, world.ut) == (True, pytest.approx(1))
    wall = 110.0
    record(world, 5)
    assert (world.paused, world.ut) == (False, pytest.approx(1.1))


def test_physics_warp_lengthens_the_tick_and_the_wheels_keep_up():
    world = World(orbiter(quirks={"physics_warp": 4}))
    assert record(world, 1, pitch=1)[0, 0] == pytest.approx(-0.08 * 5000 / 14000)
    assert world.ut == 0.08


@pytest.mark.parametrize(
    ("quirks", "cause"),
    [
        ({"gimbal": GIMBAL}, "needs an engine"),
        ({"changes": [{"at": 1, "gimbal_torque": axes(1, 1, 1)}]}, "needs a 'gimbal'"),
        ({"bending": {"frequency": 2, "damping": 1}}, "less than 1"),
        ({"bending": {"frequency": "2 s"}}, "not a frequency"),
        ({"dropped_ticks": 1}, "at most 0.9"),
        ({"physics_warp": 5}, "at most 4"),
    ],
)
def test_a_bad_quirk_is_refused(quirks, cause):
    with pytest.raises(ValidationError, match=cause):
        orbiter({"thrust": 0}, quirks=quirks)
