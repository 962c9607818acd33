import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from autopilot.frames import navball_direction, navball_matrix, navball_steps, roll_axis_polar

WORKED_CASES = [
    ((90, 0, 0), (90, -10), (0.173648, 0, 0.984808), 0, 80),
    ((90, 0, 0), (80, 0), (0, 0.173648, 0.984808), 90, 80),
    ((90, 0, 90), (90, 10), (0, 0.173648, 0.984808), 90, 80),
    ((359, 0, 0), (1, 0), (0, -0.034899, 0.999391), -90, 88),
    ((90, 90, 0), (90, 80), (0.173648, 0, 0.984808), 0, 80),
    ((30, 40, 50), (200, -25), (-0.281236, 0.090326, -0.955378), 162.1943, -72.8194),
    ((270, -60, -135), (10, 15), (0.661429, 0.683844, -0.308009), 45.9546, -17.9393),
]


def attitudes():
    random = np.random.default_rng(1).uniform((0, -90, -180), (360, 90, 180), (300, 3))
    return np.radians([*random, (0, 90, 0), (123, 90, 45), (300, -90, 180), (0, 0, 0)])


@pytest.mark.parametrize(("vessel", "target", "xyz", "theta", "phi"), WORKED_CASES)
def test_worked_cases(vessel, target, xyz, theta, phi):
    transform = navball_matrix(*np.radians(vessel))
    direction = navball_direction(*np.radians(target))
    assert transform @ direction == pytest.approx(xyz, abs=1e-6)
    assert np.degrees(roll_axis_polar(transform, direction)) == pytest.approx(
        (theta, phi), abs=1e-4
    )


def test_matrix_agrees_with_scipys_aerospace_attitude():
    to_roll_axis, from_navball = np.array([[0, 0, 1], [0, -1, 0], [1, 0, 0]]), np.diag([1, -1, -1])
    for angles in attitudes():
        ned_to_body = Rotation.from_euler("ZYX", angles).as_matrix().T
        expected = to_roll_axis @ ned_to_body @ from_navball
        np.testing.assert_allclose(navball_matrix(*angles), expected, rtol=0, atol=1e-12)


def test_each_step_is_scipys_frame_rotation_and_their_product_is_the_matrix():
    for heading, pitch, roll in attitudes():
        t1, t2, t3 = steps = navball_steps(heading, pitch, roll)
        for step, axis, angle in zip(
            steps, "zyz", (-heading, np.pi / 2 - pitch, roll), strict=True
        ):
            expected = Rotation.from_euler(axis, angle).as_matrix().T
            np.testing.assert_allclose(step, expected, rtol=0, atol=1e-12)
        product = navball_matrix(heading, pitch, roll)
        np.testing.assert_allclose(product, t3 @ t2 @ t1, rtol=0, atol=1e-12)


def test_own_nose_is_dead_ahead_and_own_tail_dead_astern():
    for heading, pitch, roll in attitudes():
        transform, nose = navball_matrix(heading, pitch, roll), navball_direction(heading, pitch)
        assert roll_axis_polar(transform, nose)[1] == pytest.approx(np.pi / 2, abs=1e-12)
        assert roll_axis_polar(transform, -nose)[1] == pytest.approx(-np.pi / 2, abs=1e-12)
