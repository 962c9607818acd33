"""The reference frames, all left-handed, and the orbit."""

import math

import numpy as np
import pytest

X, Y, Z = (1, 0, 0), (0, 1, 0), (0, 0, 1)
VESSEL_FRAMES = [
    "reference_frame",
    "surface_reference_frame",
    "orbital_reference_frame",
    "surface_velocity_reference_frame",
]


def unit(vector):
    return np.array(vector) / np.linalg.norm(vector)


def axes(game, frame):
    return [game.space_center.transform_direction(a, frame, game.inertial) for a in (X, Y, Z)]


@pytest.fixture
def inclined(game):
    """Climbing, north of the equator, on an orbit with no symmetry to hide a sign."""
    game.debug.set_orbit(game.kerbin, 900_000, 0.2, 0.7, 1.1, 0.4, 0.6, game.space_center.ut)
    game.hold()
    return np.array(game.vessel.position(game.inertial)), game.vessel.velocity(game.inertial)


def test_speed_in_a_100_km_orbit_over_the_ground_and_in_space(game):
    assert game.vessel.flight(game.kerbin.reference_frame).speed == pytest.approx(2042, abs=0.5)
    assert game.vessel.flight(game.inertial).speed == pytest.approx(2246, abs=0.5)


@pytest.mark.usefixtures("inclined")
@pytest.mark.parametrize("name", VESSEL_FRAMES)
def test_position_and_velocity_read_zero_in_the_vessels_frames(game, name):
    frame = getattr(game.vessel, name)
    flight = game.vessel.flight(frame)
    assert game.vessel.position(frame) == game.vessel.velocity(frame) == (0, 0, 0)
    assert (flight.velocity, flight.speed, flight.vertical_speed) == ((0, 0, 0), 0, 0)


@pytest.mark.usefixtures("inclined")
def test_a_bare_flight_reads_no_speed(game):
    flight = game.vessel.flight()
    assert (flight.speed, flight.vertical_speed, flight.horizontal_speed) == (0, 0, 0)
    assert game.vessel.flight(game.kerbin.reference_frame).vertical_speed > 100


def test_angular_velocity_reads_zero_in_the_vessels_own_frame(game):
    game.debug.set_angular_velocity((0.1, 0.2, -0.3), game.inertial)
    assert game.vessel.angular_velocity(game.inertial) == pytest.approx((0.1, 0.2, -0.3))
    assert game.vessel.angular_velocity(game.vessel.reference_frame) == (0, 0, 0)


@pytest.mark.usefixtures("inclined")
@pytest.mark.parametrize("name", ["surface_reference_frame", "orbital_reference_frame"])
def test_the_surface_and_orbital_frames_subtract_their_own_turning(game, name):
    frame = getattr(game.vessel, name)
    if name.startswith("orbital"):  # it follows the velocity exactly only on a circle
        game.debug.set_orbit(game.kerbin, 700_000, 0, 0.7, 1.1, 0, 1, game.space_center.ut)
        game.hold()
    game.debug.set_pitch_heading_roll(10, 20, 30, frame)
    assert math.hypot(*game.vessel.angular_velocity(frame)) > 1e-3

    game.debug.set_angular_velocity((0, 0, 0), frame)
    game.run(50)
    flight = game.vessel.flight(frame)
    assert (flight.pitch, flight.heading, flight.roll) == pytest.approx((10, 20, 30), abs=2e-3)


def test_the_planet_spins_about_minus_y_and_east_is_r_cross_y(game):
    assert game.kerbin.angular_velocity(game.inertial) == pytest.approx(
        (0, -2.9157e-4, 0), abs=1e-8
    )
    position, velocity = game.vessel.position(game.inertial), game.vessel.velocity(game.inertial)
    assert unit(velocity) == pytest.approx(unit(np.cross(position, Y)), abs=1e-6)


@pytest.mark.parametrize(("latitude", "longitude", "axis"), [(0, 0, X), (90, 0, Y), (0, 90, Z)])
def test_the_rotating_frames_axes(game, latitude, longitude, axis):
    place = game.kerbin.msl_position(latitude, longitude, game.kerbin.reference_frame)
    assert place == pytest.approx(600_000 * np.array(axis), abs=1e-3)


@pytest.mark.usefixtures("inclined")
def test_latitude_and_longitude_follow_the_rotating_frame(game):
    x, y, z = unit(game.vessel.position(game.kerbin.reference_frame))
    flight = game.vessel.flight()
    assert flight.latitude == pytest.approx(math.degrees(math.asin(y)))
    assert flight.longitude == pytest.approx(math.degrees(math.atan2(z, x)))


def test_the_surface_frame_is_up_north_east(game, inclined):
    up = unit(inclined[0])
    east = unit(np.cross(up, Y))
    expected = [up, unit(Y - up * up[1]), east]
    assert np.allclose(axes(game, game.vessel.surface_reference_frame), expected)


def test_the_orbital_frame_is_inward_prograde_normal(game, inclined):
    position, velocity = inclined
    inward, prograde, normal = axes(game, game.vessel.orbital_reference_frame)
    assert prograde == pytest.approx(unit(velocity))
    assert normal == pytest.approx(unit(np.cross(velocity, position)))
    assert np.dot(inward, unit(position)) < -0.9

    flight = game.vessel.flight(game.vessel.orbital_reference_frame)
    directions = [flight.anti_radial, flight.prograde, flight.normal]
    opposites = [flight.radial, flight.retrograde, flight.anti_normal]
    assert np.allclose(directions, np.eye(3))
    assert np.allclose(opposites, -np.eye(3))


def test_the_surface_velocity_frame_is_upward_track_right(game, inclined):
    ground = game.kerbin.reference_frame
    track = game.space_center.transform_direction(
        game.vessel.velocity(ground), ground, game.inertial
    )
    upward, ahead, right = axes(game, game.vessel.surface_velocity_reference_frame)
    assert ahead == pytest.approx(unit(track))
    assert np.dot(upward, unit(inclined[0])) > 0.9
    assert right == pytest.approx(unit(np.cross(inclined[0], track)))


def test_a_hybrid_gives_ground_velocity_in_surface_axes(game, wording):
    frame = game.space_center.ReferenceFrame.create_hybrid(
        game.kerbin.reference_frame, rotation=game.vessel.surface_reference_frame
    )
    assert game.vessel.velocity(frame) == pytest.approx((0, 0, 2042), abs=0.5)
    frame.remove()
    with pytest.raises(ValueError, match=wording("ReferenceFrame")):
        game.vessel.velocity(frame)


def test_transforms_agree_with_direct_reads(game, inclined):
    center, vessel, ground = game.space_center, game.vessel, game.kerbin.reference_frame
    position, velocity = tuple(inclined[0]), inclined[1]
    assert center.transform_position(position, game.inertial, ground) == pytest.approx(
        vessel.position(ground)
    )
    assert center.transform_velocity(position, velocity, game.inertial, ground) == pytest.approx(
        vessel.velocity(ground)
    )
    assert center.transform_rotation((0, 0, 0, 1), vessel.reference_frame, ground) == pytest.approx(
        vessel.rotation(ground), abs=1e-6
    )


def test_orbit_angles_are_radians_and_the_node_runs_from_x_toward_z(game, inclined):
    orbit = game.vessel.orbit
    angles = (orbit.inclination, orbit.longitude_of_ascending_node, orbit.argument_of_periapsis)
    assert angles == pytest.approx((0.7, 1.1, 0.4), abs=1e-5)
    assert (orbit.periapsis, orbit.apoapsis) == pytest.approx((720_000, 1_080_000))
    assert (orbit.periapsis_altitude, orbit.apoapsis_altitude) == pytest.approx((120_000, 480_000))
    assert math.isnan(orbit.time_to_soi_change)
    assert orbit.next_orbit is None

    normal = unit(np.cross(inclined[1], inclined[0]))
    assert normal[1] == pytest.approx(math.cos(0.7))
    assert np.dot(normal, (math.cos(1.1), 0, math.sin(1.1))) == pytest.approx(0, abs=1e-6)
    assert inclined[0][1] > 0
    at_apoapsis = orbit.position_at(game.space_center.ut + orbit.time_to_apoapsis, game.inertial)
    assert math.hypot(*at_apoapsis) == pytest.approx(1_080_000)


def test_a_hyperbola_has_a_negative_axis_and_no_period(game):
    game.debug.set_orbit(game.kerbin, -1_400_000, 1.5, 0, 0, 0, 0.1, game.space_center.ut)
    orbit = game.vessel.orbit
    assert (orbit.semi_major_axis, orbit.apoapsis) == pytest.approx((-1_400_000, -3_500_000))
    assert math.isnan(orbit.semi_minor_axis)
    assert orbit.period == orbit.time_to_apoapsis == math.inf
    assert orbit.time_to_periapsis < 0
    assert game.vessel.situation.name == "escaping"
