"""Rotations about one axis, and by a rotation vector."""

import numpy as np
from numpy.typing import ArrayLike

from autopilot.frames._arrays import Array, components, numbers, pack_matrix
from autopilot.frames.quaternions import (
    matrix_from_quaternion,
    quaternion_from_matrix,
    quaternion_from_rotation_vector,
    rotation_vector_from_quaternion,
)


def vector_rotation(axis: str, angle: ArrayLike) -> Array:
    """The matrix that turns a vector by `angle` about "x", "y" or "z"."""
    if axis not in ("x", "y", "z"):
        raise ValueError(f"axis must be 'x', 'y' or 'z', not {axis!r}")
    angle = numbers("angle", angle)
    cos, sin = np.cos(angle), np.sin(angle)
    if axis == "x":
        return pack_matrix((1, 0, 0), (0, cos, -sin), (0, sin, cos))
    if axis == "y":
        return pack_matrix((cos, 0, sin), (0, 1, 0), (-sin, 0, cos))
    return pack_matrix((cos, -sin, 0), (sin, cos, 0), (0, 0, 1))


def frame_rotation(axis: str, angle: ArrayLike) -> Array:
    """The matrix that gives a fixed vector's components after the axes turn by `angle`."""
    return vector_rotation(axis, angle).swapaxes(-1, -2)


def matrix_from_rotation_vector(rotation_vector: ArrayLike) -> Array:
    """Rodrigues' rotation: about the vector, by its length."""
    return matrix_from_quaternion(quaternion_from_rotation_vector(rotation_vector))


def rotation_vector_from_matrix(matrix: ArrayLike) -> Array:
    """At most π long. A half turn has two answers, and either may come."""
    return rotation_vector_from_quaternion(quaternion_from_matrix(matrix))


def small_angle_matrix(rotation_vector: ArrayLike) -> Array:
    """I + [θ]×, the first-order form. Its elements are out by up to |θ|²/2."""
    x, y, z = components(numbers("rotation_vector", rotation_vector, 3))
    return pack_matrix((1, -z, y), (z, 1, -x), (-y, x, 1))
