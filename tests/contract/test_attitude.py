"""Pitch, heading, roll and the quaternion, in the surface frame: x up, y north, z east."""

import struct

import pytest

H = 0.7071
# (pitch, heading, roll), quaternion, nose, right, belly
ROWS = [
    ((0, 0, 0), (0, -H, 0, H), (0, 1, 0), (0, 0, 1), (-1, 0, 0)),
    ((0, 90, 0), (0.5, -0.5, -0.5, 0.5), (0, 0, 1), (0, -1, 0), (-1, 0, 0)),
    ((0, 180, 0), (H, 0, -H, 0), (0, -1, 0), (0, 0, -1), (-1, 0, 0)),
    ((0, 270, 0), (-0.5, -0.5, 0.5, 0.5), (0, 0, -1), (0, 1, 0), (-1, 0, 0)),
    ((0, 0, -90), (0, 0, 0, 1), (0, 1, 0), (1, 0, 0), (0, 0, 1)),
    ((0, 90, 90), (0, H, H, 0), (0, 0, 1), (-1, 0, 0), (0, 1, 0)),
    ((0, 90, 180), (0.5, 0.5, 0.5, 0.5), (0, 0, 1), (0, 1, 0), (1, 0, 0)),
    ((45, 90, 0), (0.2706, -0.2706, -0.6533, 0.6533), (H, 0, H), (0, -1, 0), (-H, 0, H)),
    ((45, 90, -90), (0.6533, 0.2706, -0.2706, 0.6533), (H, 0, H), (H, 0, -H), (0, -1, 0)),
    (
        (-30, 225, -60),
        (-0.8364, 0.1353, 0.3266, 0.4189),
        (-0.5, -0.6124, -0.6124),
        (0.75, 0.0474, -0.6597),
        (-0.433, 0.7891, -0.4356),
    ),
    (
        (27, 116, 40),
        (0.2364, -0.3833, -0.7996, 0.3972),
        (0.454, -0.3906, 0.8008),
        (-0.5727, -0.8164, -0.0735),
        (-0.6826, 0.4253, 0.5944),
    ),
    (
        (80, 90, 0),
        (0.0616, -0.0616, -0.7044, 0.7044),
        (0.9848, 0, 0.1736),
        (0, -1, 0),
        (-0.1736, 0, 0.9848),
    ),
    ((90, 90, 0), (0, 0, -H, H), (1, 0, 0), (0, -1, 0), (0, 0, 1)),
    ((90, 90, 90), (-0.5, -0.5, -0.5, 0.5), (1, 0, 0), (0, 0, 1), (0, 1, 0)),
]


def wrapped(degrees):
    return (degrees + 180) % 360 - 180


@pytest.mark.parametrize(
    ("angles", "quaternion", "nose", "right", "belly"), ROWS, ids=[str(row[0]) for row in ROWS]
)
def test_attitude(game, angles, quaternion, nose, right, belly):
    vessel, surface = game.vessel, game.vessel.surface_reference_frame
    game.debug.set_pitch_heading_roll(*angles)

    found = vessel.rotation(surface)
    assert pytest.approx(quaternion, abs=1e-4) in (found, tuple(-part for part in found))
    assert vessel.direction(surface) == pytest.approx(nose, abs=1e-4)
    for axis, expected in (((1, 0, 0), right), ((0, 1, 0), nose), ((0, 0, 1), belly)):
        image = game.space_center.transform_direction(axis, vessel.reference_frame, surface)
        assert image == pytest.approx(expected, abs=1e-4)

    pitch, heading, roll = angles
    flight = vessel.flight()
    assert flight.pitch == pytest.approx(pitch, abs=0.05)
    assert 0 <= flight.heading <= 360
    assert -180 <= flight.roll <= 180
    if pitch != 90:  # at the vertical, heading and roll are noise
        assert wrapped(flight.heading - heading) == pytest.approx(0, abs=0.01)
        assert wrapped(flight.roll - roll) == pytest.approx(0, abs=0.01)


def test_angles_belong_to_the_frame_given_to_flight(game):
    game.debug.set_pitch_heading_roll(27, 116, 40)
    own = game.vessel.flight(game.vessel.reference_frame)
    assert (own.pitch, wrapped(own.heading), own.roll) == pytest.approx((0, 0, -90), abs=0.01)


def test_attitude_has_single_precision(game):
    game.debug.set_pitch_heading_roll(27, 116, 40)
    found = game.vessel.rotation(game.inertial)
    assert struct.unpack("4f", struct.pack("4f", *found)) == found


def test_a_landed_vessel_stands_on_the_turning_ground(game):
    game.debug.set_landed(game.kerbin, -0.0972, -74.5577)
    game.run(100)
    flight = game.vessel.flight(game.kerbin.reference_frame)
    assert game.vessel.situation.name == "landed"
    assert (flight.latitude, flight.longitude) == pytest.approx((-0.0972, -74.5577), abs=1e-4)
    assert flight.speed == pytest.approx(0, abs=0.05)
    assert flight.surface_altitude > 0
    assert game.vessel.flight().pitch == pytest.approx(90, abs=0.5)
    assert game.vessel.flight(game.inertial).speed == pytest.approx(174.9, abs=0.1)
    with pytest.raises(RuntimeError):
        game.vessel.direction(game.vessel.surface_velocity_reference_frame)
