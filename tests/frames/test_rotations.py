import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation, Slerp

from autopilot import frames

RANDOM = np.random.default_rng(4)
AXES = np.vstack([np.eye(3), -np.eye(3), Rotation.random(20, RANDOM).apply((1, 0, 0))])
AWKWARD = [AXES * angle for angle in (0, 1e-12, 1e-6, np.pi / 2, np.pi - 1e-9, np.pi)]
TURNS = Rotation.from_rotvec(np.vstack([Rotation.random(300, RANDOM).as_rotvec(), *AWKWARD]))
OTHERS = Rotation.random(len(TURNS), RANDOM)
VECTORS = RANDOM.normal(size=(len(TURNS), 3))
EXTRINSIC = ["".join(s) for s in itertools.product("xyz", repeat=3) if s[0] != s[1] != s[2]]
SEQUENCES = EXTRINSIC + [sequence.upper() for sequence in EXTRINSIC]


def assert_close(actual, expected):
    assert np.shape(actual) == np.shape(expected)
    assert_allclose(actual, expected, rtol=0, atol=1e-12)


def assert_same_turn(actual, expected):
    assert_close(actual.as_matrix(), expected.as_matrix())


def lock_angles(sequence):
    return (0, np.pi) if sequence[0] == sequence[2] else (-np.pi / 2, np.pi / 2)


@pytest.mark.parametrize("axis", "xyz")
def test_rotations_about_an_axis(axis):
    angles = np.linspace(-7, 7, 29)
    expected = Rotation.from_euler(axis, angles[:, None])
    assert_close(frames.vector_rotation(axis, angles), expected.as_matrix())
    assert_close(frames.frame_rotation(axis, angles), expected.inv().as_matrix())


@pytest.mark.parametrize("sequence", SEQUENCES)
def test_euler_angles_both_ways(sequence):
    angles = OTHERS.as_euler(sequence)
    assert_close(frames.matrix_from_euler(sequence, angles), OTHERS.as_matrix())
    assert_close(frames.euler_from_matrix(sequence, OTHERS.as_matrix()), angles)
    awkward = frames.euler_from_matrix(sequence, TURNS.as_matrix())
    assert_same_turn(Rotation.from_euler(sequence, awkward), TURNS)


@pytest.mark.filterwarnings("ignore:Gimbal lock")
@pytest.mark.parametrize("sequence", SEQUENCES)
@pytest.mark.parametrize("near", [0, 1e-14, 1e-12, 1e-8, 1e-5])
def test_at_and_near_gimbal_lock(sequence, near):
    angles = np.random.default_rng(5).uniform(-3, 3, (40, 3))
    angles[:, 1] = np.repeat(lock_angles(sequence), 20) + near
    locked = Rotation.from_euler(sequence, angles)
    found = frames.euler_from_matrix(sequence, locked.as_matrix())
    assert_same_turn(Rotation.from_euler(sequence, found), locked)
    if not near:
        assert_close(found, locked.as_euler(sequence))


def test_quaternion_algebra():
    p, q = TURNS.as_quat(), OTHERS.as_quat()
    assert_same_turn(Rotation.from_quat(frames.quaternion_product(p, q)), TURNS * OTHERS)
    assert_same_turn(Rotation.from_quat(frames.quaternion_conjugate(p)), TURNS.inv())
    assert_close(frames.quaternion_rotate(-3 * p, VECTORS), TURNS.apply(VECTORS))


def test_conversions_hold_at_no_turn_and_half_turns():
    matrices, vectors = TURNS.as_matrix(), TURNS.as_rotvec()
    assert_close(frames.matrix_from_quaternion(TURNS.as_quat()), matrices)
    assert_close(frames.matrix_from_rotation_vector(vectors), matrices)
    assert_close(
        frames.quaternion_from_rotation_vector(vectors), Rotation.from_rotvec(vectors).as_quat()
    )
    assert_close(frames.rotation_vector_from_quaternion(-OTHERS.as_quat()), OTHERS.as_rotvec())
    assert_same_turn(Rotation.from_quat(frames.quaternion_from_matrix(matrices)), TURNS)
    found = frames.rotation_vector_from_matrix(matrices)
    assert_same_turn(Rotation.from_rotvec(found), TURNS)
    assert_close(np.linalg.norm(found, axis=1), TURNS.magnitude())


def test_slerp():
    fractions = np.linspace(0, 1, 7)
    for start, turn in zip(OTHERS[::9], TURNS[: -len(AXES) : 9], strict=False):
        ends = Rotation.concatenate([start, start * turn])
        found = frames.quaternion_slerp(ends[0].as_quat(), -ends[1].as_quat(), fractions)
        assert_same_turn(Rotation.from_quat(found), Slerp([0, 1], ends)(fractions))


def test_slerp_over_a_half_turn_goes_half_way():
    half = frames.quaternion_slerp((0, 0, 0, 1), (0, 0, 1, 0), 0.5)
    assert_close(abs(half), (0, 0, 0.5**0.5, 0.5**0.5))


def test_the_small_angle_form_is_true_to_first_order():
    small = VECTORS * 1e-4
    error = abs(frames.small_angle_matrix(small) - Rotation.from_rotvec(small).as_matrix())
    assert (error.max(axis=(1, 2)) <= (small**2).sum(axis=1) / 2).all()


def test_similarities_apply_compose_and_invert():
    scales = np.random.default_rng(6).uniform(0.5, 2, VECTORS.shape)
    a = frames.Similarity(scales, TURNS.as_matrix(), (1, 2, 3))
    b = frames.Similarity(2, OTHERS[0].as_matrix(), VECTORS[::-1])
    after_b = OTHERS[0].apply(2 * VECTORS) + VECTORS[::-1]
    after_both = TURNS.apply(scales * after_b) + np.array((1, 2, 3))
    assert_close(b.apply(VECTORS), after_b)
    assert_close((a @ b).apply(VECTORS), after_both)
    assert_close((a @ b).inverse().apply(after_both), VECTORS)


def test_navball_angles_are_the_aerospace_attitude():
    yaw, pitch, roll = OTHERS.as_euler("ZYX").T
    assert_close(frames.attitude_from_navball(yaw, pitch, roll), OTHERS.as_matrix())
    assert_close(frames.navball_from_attitude(OTHERS.as_matrix()), (yaw % (2 * np.pi), pitch, roll))
    upright = Rotation.from_euler("ZYX", (100, 90, 30), degrees=True).as_matrix()
    assert_close(frames.navball_from_attitude(upright), np.radians((70, 90, 0)))


def test_polar_angles_lead_back_to_heading_and_pitch():
    transform = frames.navball_matrix(*OTHERS.as_euler("ZYX").T)
    heading, pitch = np.random.default_rng(7).uniform((0, -1.5), (6.28, 1.5), (len(OTHERS), 2)).T
    polar = frames.roll_axis_polar(transform, frames.navball_direction(heading, pitch))
    assert_close(frames.navball_from_polar(transform, *polar), (heading, pitch))


def test_the_level_frame_and_true_acceleration():
    heading, pitch, roll = OTHERS.as_euler("ZYX").T
    to_level = Rotation.from_euler("z", -heading[:, None])
    assert_close(frames.level_from_ned(heading), to_level.as_matrix())
    assert_close(frames.level_from_body(pitch, roll), (to_level * OTHERS).as_matrix())
    felt = OTHERS.inv().apply(VECTORS - (0, 0, 9.81))
    assert_close(frames.true_acceleration(felt, pitch, roll, 9.81), to_level.apply(VECTORS))
