"""What can be checked on every mod, with no tick hold and no Debug service. These only read."""

import math

import pytest
from scipy.spatial.transform import Rotation

from tests.support import wait_until


@pytest.fixture
def center(connect):
    return connect().space_center


def test_a_bare_flight_has_a_null_frame_and_reads_no_speed(center):
    assert center.active_vessel.flight().speed == pytest.approx(0, abs=0.01)


def test_nothing_is_sent_as_none(center):
    assert center.bodies["Sun"].orbit is None


def test_the_quaternion_takes_the_nose_into_up_north_east(center):
    vessel = center.active_vessel
    surface, flight = vessel.surface_reference_frame, vessel.flight()
    pitch, heading = math.radians(flight.pitch), math.radians(flight.heading)
    level = math.cos(pitch)
    nose = (math.sin(pitch), level * math.cos(heading), level * math.sin(heading))
    turn = Rotation.from_quat(vessel.rotation(surface))
    assert turn.apply((0, 1, 0)) == pytest.approx(nose, abs=0.02)
    assert vessel.direction(surface) == pytest.approx(nose, abs=0.02)


def test_wheel_torque_is_a_positive_and_a_negative_triple(center):
    positive, negative = center.active_vessel.available_reaction_wheel_torque
    assert min(positive) > 0 > max(negative)


def test_inertia_is_the_diagonal_of_the_tensor(center):
    vessel = center.active_vessel
    assert vessel.inertia_tensor[::4] == pytest.approx(vessel.moment_of_inertia, rel=0.01)


def test_kerbin_spins_about_minus_y(center):
    kerbin = center.bodies["Kerbin"]
    spin = kerbin.angular_velocity(kerbin.non_rotating_reference_frame)
    assert spin == pytest.approx((0, -2.9157e-4, 0), abs=1e-8)


def test_a_stream_sends_its_first_value(connect):
    client = connect()
    name, seen = client.add_stream(getattr, client.space_center.active_vessel, "name"), []
    name.add_callback(seen.append)
    if hasattr(name, "start"):
        name.start(wait=False)
    wait_until(lambda: seen)
    assert seen == [client.space_center.active_vessel.name]
