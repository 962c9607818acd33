"""Rotations as quaternions (x, y, z, w), the order of kRPC and SciPy. Inputs are normalised."""

import numpy as np
from numpy.typing import ArrayLike

from autopilot.frames import _arrays


def quaternion_product(left: ArrayLike, right: ArrayLike) -> _arrays.Array:
    """Hamilton's product: the rotation `right`, then `left`."""
    p, q = _arrays.unit_vectors("left", left, 4), _arrays.unit_vectors("right", right, 4)
    _arrays.matching(left=p.shape[:-1], right=q.shape[:-1])
    vector = p[..., 3:] * q[..., :3] + q[..., 3:] * p[..., :3] + np.cross(p[..., :3], q[..., :3])
    return _arrays.pack(
        *_arrays.components(vector), p[..., 3] * q[..., 3] - (p[..., :3] * q[..., :3]).sum(axis=-1)
    )


def quaternion_conjugate(quaternion: ArrayLike) -> _arrays.Array:
    """The opposite rotation."""
    x, y, z, w = _arrays.components(_arrays.unit_vectors("quaternion", quaternion, 4))
    return _arrays.pack(-x, -y, -z, w)


def quaternion_rotate(quaternion: ArrayLike, vector: ArrayLike) -> _arrays.Array:
    """q·v·q⁻¹."""
    matrix, vector = matrix_from_quaternion(quaternion), _arrays.numbers("vector", vector, 3)
    _arrays.matching(quaternion=matrix.shape[:-2], vector=vector.shape[:-1])
    return _arrays.times(matrix, vector)


def quaternion_slerp(start: ArrayLike, end: ArrayLike, fraction: ArrayLike) -> _arrays.Array:
    """That `fraction` of the shorter way from `start` to `end`, at a steady rate."""
    start, end = _arrays.unit_vectors("start", start, 4), _arrays.unit_vectors("end", end, 4)
    fraction = _arrays.numbers("fraction", fraction)
    _arrays.matching(start=start.shape[:-1], end=end.shape[:-1], fraction=fraction.shape)
    whole = rotation_vector_from_quaternion(quaternion_product(quaternion_conjugate(start), end))
    return quaternion_product(start, quaternion_from_rotation_vector(whole * fraction[..., None]))


def matrix_from_quaternion(quaternion: ArrayLike) -> _arrays.Array:
    """The matrix that turns vectors as the quaternion does."""
    x, y, z, w = _arrays.components(_arrays.unit_vectors("quaternion", quaternion, 4))
    return _arrays.pack_matrix(
        (1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)),
        (2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)),
        (2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)),
    )


def quaternion_from_matrix(matrix: ArrayLike) -> _arrays.Array:
    """Of the two quaternions, the one with w ≥ 0."""
    (a, b, c), (d, e, f), (g, h, i) = np.moveaxis(
        _arrays.rotations("matrix", matrix), (-2, -1), (0, 1)
    )
    # The rows of 4·q·qᵀ all lie along q. The one with the largest diagonal is far from zero.
    outer = np.stack(
        [
            _arrays.pack(1 + a - e - i, b + d, c + g, h - f),
            _arrays.pack(b + d, 1 - a + e - i, f + h, c - g),
            _arrays.pack(c + g, f + h, 1 - a - e + i, d - b),
            _arrays.pack(h - f, c - g, d - b, 1 + a + e + i),
        ],
        axis=-2,
    )
    largest = outer.diagonal(axis1=-2, axis2=-1).argmax(axis=-1)
    row = np.take_along_axis(outer, largest[..., None, None], axis=-2)[..., 0, :]
    return _with_positive_w(row / _arrays.norms(row)[..., None])


def quaternion_from_rotation_vector(rotation_vector: ArrayLike) -> _arrays.Array:
    vector = _arrays.numbers("rotation_vector", rotation_vector, 3)
    half = _arrays.norms(vector) / 2
    return _arrays.pack(*(_arrays.components(vector) * np.sinc(half / np.pi) / 2), np.cos(half))


def rotation_vector_from_quaternion(quaternion: ArrayLike) -> _arrays.Array:
    """The shorter way round, so at most π long."""
    q = _with_positive_w(_arrays.unit_vectors("quaternion", quaternion, 4))
    half = np.arctan2(_arrays.norms(q[..., :3]), q[..., 3])
    return _arrays.pack(*(2 * _arrays.components(q)[:3] / np.sinc(half / np.pi)))


def _with_positive_w(quaternions: _arrays.Array) -> _arrays.Array:
    return np.where(quaternions[..., 3:] < 0, -quaternions, quaternions)
