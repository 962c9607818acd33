"""The client's reading of the game's frames, against the game's known values; no simulator."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from autopilot.frames import navball_matrix
from autopilot.ksp.telemetry.decoding import Readings, decode, is_usable
from autopilot.state import Body
from tests.support import surface_attitude

KERBIN = Body("Kerbin", 3.5316e12, 600e3, math.tau / 21549.425183)
# At 0°N 0°E the game's surface frame (up, north, east) lies along its non-rotating one.
LEVEL = Readings(
    ut=0.0,
    rotation=(0.5, -0.5, -0.5, 0.5),
    angular_velocity=(0.0, 0.0, 0.0),
    position=(700e3, 0.0, 0.0),
    velocity=(0.0, 0.0, 2246.14),
    moment_of_inertia=(1.0, 2.0, 3.0),
    available_torque=((4.0, 5.0, 6.0), (-4.0, -5.0, -6.0)),
    mass=1.0,
    grounded=False,
)


@pytest.mark.parametrize(
    ("pitch", "heading", "roll", "rotation"),
    [
        (0, 90, 0, (0.5, -0.5, -0.5, 0.5)),
        (0, 270, 0, (-0.5, -0.5, 0.5, 0.5)),
        (0, 90, 90, (0, 0.7071, 0.7071, 0)),
        (45, 90, -90, (0.6533, 0.2706, -0.2706, 0.6533)),
        (-30, 225, -60, (-0.8364, 0.1353, 0.3266, 0.4189)),
        (27, 116, 40, (0.2364, -0.3833, -0.7996, 0.3972)),
        (80, 90, 0, (0.0616, -0.0616, -0.7044, 0.7044)),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_navball_angles(pitch, heading, roll, rotation, sign):
    now = decode(replace(LEVEL, rotation=tuple(sign * x for x in rotation)), KERBIN)
    angles = np.degrees((now.pitch, now.heading, now.roll))
    assert angles == pytest.approx((pitch, heading, roll), abs=0.02)


@pytest.mark.parametrize("pitch", [90, 89.99999, 89.99, -90, -89.9999])
def test_the_three_angles_give_the_true_attitude_at_the_vertical(pitch):
    for heading, roll in np.random.default_rng(2).uniform(-180, 180, (50, 2)):
        rotation = surface_attitude(heading, pitch, roll).as_quat().astype(np.float32).tolist()
        now = decode(replace(LEVEL, rotation=tuple(rotation)), KERBIN)
        expected = navball_matrix(*np.radians((heading, pitch, roll)))
        assert navball_matrix(now.heading, now.pitch, now.roll) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("vessel_rates", "pitch_yaw_roll"),
    [((-1, 0, 0), (1, 0, 0)), ((0, -1, 0), (0, 0, 1)), ((0, 0, -1), (0, 1, 0))],
)
def test_a_negative_game_rate_is_a_positive_stick_rate(vessel_rates, pitch_yaw_roll):
    spin = tuple(Rotation.from_quat(LEVEL.rotation).apply(vessel_rates))
    now = decode(replace(LEVEL, angular_velocity=spin), KERBIN)
    assert now.rates == pytest.approx(pitch_yaw_roll)


def test_inertia_and_torque_come_as_pitch_roll_yaw_and_torque_by_magnitude():
    now = decode(replace(LEVEL, available_torque=((4, -5, 6), (-4, 5, -6))), KERBIN)
    assert (now.inertia, now.torque) == ((1, 3, 2), (4, 6, 5))


def test_an_eastward_orbit_has_its_normal_north_and_moves_slower_over_the_ground():
    now = decode(LEVEL, KERBIN)
    assert now.orbit_normal == pytest.approx(now.navball_axes[0])
    assert math.hypot(*now.surface_velocity) == pytest.approx(2042, abs=0.5)


def test_over_a_pole_the_navball_axes_are_still_a_frame():
    axes = np.array(decode(replace(LEVEL, position=(0.0, 700e3, 0.0)), KERBIN).navball_axes)
    assert axes @ axes.T == pytest.approx(np.eye(3))
    assert np.linalg.det(axes) == pytest.approx(1)


@pytest.mark.parametrize(
    "fault",
    [
        {"rotation": (math.nan, 0, 0, 1)},
        {"rotation": (0, 0, 0, 0)},
        {"velocity": (math.inf, 0, 0)},
        {"moment_of_inertia": (1, 0, 1)},
        {"available_torque": ((math.nan, 0, 0), (0, 0, 0))},
    ],
)
def test_broken_readings_are_not_usable(fault):
    assert is_usable(LEVEL)
    assert not is_usable(replace(LEVEL, **fault))
