import numpy as np
import pymap3d
import pytest
from numpy.testing import assert_allclose

from autopilot import frames

RANDOM = np.random.default_rng(8)
LATITUDES = np.r_[RANDOM.uniform(-1, 1, 300), 1, -1, 0, 1 - 1e-9, -1 + 1e-6] * np.pi / 2
LONGITUDES = RANDOM.uniform(-np.pi, np.pi, len(LATITUDES))
HERE = (LATITUDES, LONGITUDES, RANDOM.uniform(-10e3, 100e3, len(LATITUDES)))
THERE = tuple(np.roll(values, 7) for values in HERE)
SHAPES = {"Earth": frames.WGS84, "Kerbin": frames.KERBIN}
shapes = pytest.mark.parametrize("shape", SHAPES.values(), ids=SHAPES)


def theirs(shape):
    return {"ell": pymap3d.Ellipsoid(shape.equatorial_radius, shape.polar_radius), "deg": False}


def assert_within_a_millimetre(actual, expected):
    assert np.linalg.norm(actual - np.asarray(expected), axis=-1).max() < 1e-3


def fixed(place, shape):
    return np.stack(pymap3d.geodetic2ecef(*place, **theirs(shape)), axis=-1)


def test_wgs84_is_pymap3ds():
    assert frames.WGS84.polar_radius == pytest.approx(
        pymap3d.Ellipsoid.from_name("wgs84").semiminor_axis, abs=1e-4
    )


@pytest.mark.parametrize("shape", [*SHAPES.values(), frames.Ellipsoid(6e7, 3e7)])
@pytest.mark.parametrize("height", [-10e3, 0, 1e3, 400e3, 1e7, 1e8])
def test_geodetic_both_ways(shape, height):
    expected = fixed((LATITUDES, LONGITUDES, height), shape)
    assert_within_a_millimetre(
        frames.fixed_from_geodetic(LATITUDES, LONGITUDES, height, shape), expected
    )
    found = frames.geodetic_from_fixed(expected, shape)
    assert_within_a_millimetre(fixed(found, shape), expected)
    assert_allclose(found[2], height, atol=1e-3, rtol=0)


def test_exactly_on_the_axis():
    latitude, _, height = frames.geodetic_from_fixed([(0, 0, 7e6), (0, 0, -7e6)], frames.WGS84)
    assert_allclose(latitude, (np.pi / 2, -np.pi / 2))
    assert_allclose(height, 7e6 - 6356752.314245, atol=1e-3)


@shapes
def test_local_frames(shape):
    offset = (fixed(THERE, shape) - fixed(HERE, shape))[..., None]
    east, north, up = pymap3d.geodetic2enu(*THERE, *HERE, **theirs(shape))
    azimuth = np.radians(30)
    downrange, right = north * 0.75**0.5 + east / 2, east * 0.75**0.5 - north / 2
    for matrix, expected in (
        (frames.enu_matrix(*HERE[:2]), (east, north, up)),
        (frames.ned_matrix(*HERE[:2]), (north, east, -up)),
        (frames.nue_matrix(*HERE[:2]), (north, up, east)),
        (frames.launch_matrix(*HERE[:2], azimuth), (downrange, up, right)),
    ):
        assert_within_a_millimetre((matrix @ offset)[..., 0], np.transpose(expected))
        assert_allclose(np.linalg.det(matrix), 1)


@shapes
def test_azimuth_elevation_and_range_both_ways(shape):
    sight = pymap3d.geodetic2aer(*THERE, *HERE, **theirs(shape))
    found = frames.aer_from_geodetic(HERE, THERE, shape)
    assert_within_a_millimetre(
        *(np.transpose(pymap3d.aer2enu(*aer, deg=False)) for aer in (found, sight))
    )
    place = frames.geodetic_from_aer(HERE, *sight, shape)
    assert_within_a_millimetre(fixed(place, shape), fixed(THERE, shape))


def test_the_length_of_a_degree():
    along, across = frames.degree_lengths(np.radians(np.arange(0, 91, 15)), frames.WGS84)
    latitude_km = (110.574, 110.649, 110.852, 111.132, 111.412, 111.618, 111.694)
    longitude_km = (111.319, 107.550, 96.486, 78.847, 55.800, 28.902, 0)
    assert_allclose(
        np.array([along, across]) / 1000, (latitude_km, longitude_km), rtol=0, atol=5e-4
    )


@shapes
def test_the_jacobian_gives_a_small_step_within_a_millimetre(shape):
    start, step = [values[:300] for values in HERE], np.array([2e-6, -3e-6, 5.0])
    end = (values + change for values, change in zip(start, step, strict=True))
    expected = np.transpose(pymap3d.geodetic2enu(*end, *start, **theirs(shape)))
    assert_within_a_millimetre(frames.geodetic_jacobian(start[0], start[2], shape) @ step, expected)
