"""Euler angles, in all twelve sequences.

As in SciPy, capitals ("ZYX") turn about the body's own moving axes, which is intrinsic, and
small letters ("zyx") about the fixed ones, which is extrinsic.
"""

import re

import numpy as np
from numpy.typing import ArrayLike

from autopilot.frames._arrays import Array, components, numbers, pack
from autopilot.frames.quaternions import quaternion_from_matrix
from autopilot.frames.rotations import vector_rotation

# Closer to gimbal lock, how the turn is shared between the outer angles is only rounding error.
_LOCKED = 1e-13


def matrix_from_euler(sequence: str, angles: ArrayLike) -> Array:
    """The matrix from body to world, for three angles in the order of `sequence`."""
    _check(sequence)
    first, second, third = (
        vector_rotation(axis, angle)
        for axis, angle in zip(
            sequence.lower(), components(numbers("angles", angles, 3)), strict=True
        )
    )
    return first @ second @ third if sequence.isupper() else third @ second @ first


def euler_from_matrix(sequence: str, matrix: ArrayLike) -> Array:
    """The outer angles are within ±π. The middle one is within ±π/2, or from 0 to π when the
    first and last axes are the same. In gimbal lock the third angle is zero."""
    _check(sequence)
    intrinsic = sequence.isupper()
    # An extrinsic sequence is the intrinsic one read backward.
    i, j, last = ("XYZ".index(axis) for axis in (sequence if intrinsic else sequence.upper()[::-1]))
    k = 3 - i - j
    parity = 1 if (j - i) % 3 == 1 else -1
    q = components(quaternion_from_matrix(matrix))

    # Multiplied out, the three half-angle quaternions give two plane vectors. Their bearings are
    # half the sum and half the difference of the outer angles; their lengths hold the middle one.
    w, x, y, z = q[3], q[i], q[j], parity * q[k]
    plus, minus = (
        (w + 1j * x, y + 1j * z) if last == i else (w + y + 1j * (x + z), w - y + 1j * (x - z))
    )
    middle = 2 * np.arctan2(abs(minus), abs(plus))
    # In lock one vector vanishes. Give it the bearing that leaves the caller's third angle at zero.
    plus = np.where(abs(plus) < _LOCKED, minus if intrinsic else np.conj(minus), plus)
    minus = np.where(abs(minus) < _LOCKED, plus if intrinsic else np.conj(plus), minus)
    first, third = np.angle(plus * minus), np.angle(plus * np.conj(minus))
    if last != i:
        middle, third = np.pi / 2 - middle, parity * third
    return pack(first, middle, third) if intrinsic else pack(third, middle, first)


def _check(sequence: str) -> None:
    if (
        not isinstance(sequence, str)
        or not re.fullmatch("[xyz]{3}|[XYZ]{3}", sequence)
        or sequence[1] in sequence[::2]
    ):
        raise ValueError(
            "sequence must be three axes with no two neighbours alike, in capitals for intrinsic "
            f"('ZYX') or small letters for extrinsic ('zyx'), not {sequence!r}"
        )
