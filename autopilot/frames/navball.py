"""From the navball frame (north, west, up) to the roll-axis frame (belly, left, nose).

For a single attitude, `navball_matrix` and `roll_axis_polar` work in plain floats, which is several
times quicker than numpy. The tick calls those two halves, `navball_rows` and `polar`, unchecked.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from autopilot import vectors
from autopilot.frames._arrays import (
    ROTATION_TOLERANCE,
    Array,
    compass,
    components,
    matching,
    numbers,
    pack,
    pack_matrix,
    quarter_turns,
    rotation_defect,
    rotations,
    scalars,
    times,
    transposed,
)
from autopilot.frames.euler import euler_from_matrix, matrix_from_euler
from autopilot.frames.rotations import frame_rotation


def navball_direction(heading: ArrayLike, pitch: ArrayLike) -> Array:
    """The unit vector with this heading and pitch, in the navball frame."""
    heading, pitch = scalars(heading=heading, pitch=pitch)
    level = np.cos(pitch)
    return pack(np.cos(heading) * level, -np.sin(heading) * level, np.sin(pitch))


def navball_steps(
    heading: ArrayLike, pitch: ArrayLike, roll: ArrayLike
) -> tuple[Array, Array, Array]:
    """T1, T2 and T3: remove the heading, lay the roll axis on z, remove the roll."""
    heading, pitch, roll = scalars(heading=heading, pitch=pitch, roll=roll)
    return (
        frame_rotation("z", -heading),
        frame_rotation("y", np.pi / 2 - pitch),
        frame_rotation("z", roll),
    )


def navball_matrix(heading: ArrayLike, pitch: ArrayLike, roll: ArrayLike) -> Array:
    """T = T3·T2·T1, which takes a vector from the navball frame to the roll-axis frame."""
    if (
        isinstance(heading, float)
        and isinstance(pitch, float)
        and isinstance(roll, float)
        and math.isfinite(heading + pitch + roll)
    ):
        return np.array(navball_rows(heading, pitch, roll))
    heading, pitch, roll = scalars(heading=heading, pitch=pitch, roll=roll)
    return pack_matrix(*navball_rows(heading, pitch, roll, np))


def navball_rows(heading: Any, pitch: Any, roll: Any, library: Any = math) -> tuple[Any, Any, Any]:
    """The rows of T3·T2·T1."""
    ch, sh = library.cos(heading), library.sin(heading)
    cp, sp = library.cos(pitch), library.sin(pitch)
    cr, sr = library.cos(roll), library.sin(roll)
    return (
        (ch * sp * cr + sh * sr, ch * sr - sh * sp * cr, -cp * cr),
        (sh * cr - ch * sp * sr, sh * sp * sr + ch * cr, cp * sr),
        (ch * cp, -sh * cp, sp),
    )


def roll_axis_polar(transform: ArrayLike, direction: ArrayLike) -> tuple[Any, Any]:
    """(θ, φ) of a navball-frame direction of any length: floats for one, arrays for many.

    θ is the clock angle from the belly toward the left. φ is the elevation, π/2 dead ahead.
    """
    if (single := _single_product(transform, direction)) is not None:
        return polar(single)
    transform, direction = rotations("transform", transform), numbers("direction", direction, 3)
    matching(transform=transform.shape[:-2], direction=direction.shape[:-1])
    if not direction.any(axis=-1).all():
        raise ValueError("direction is a zero vector")
    xs, ys, zs = components(times(transform, direction))
    return np.arctan2(ys, xs), np.arctan2(zs, np.hypot(xs, ys))


def polar(in_roll_axes: vectors.Vector) -> tuple[float, float]:
    x, y, z = in_roll_axes
    return math.atan2(y, x), math.atan2(z, math.hypot(x, y))


def _single_product(transform: ArrayLike, direction: Any) -> vectors.Vector | None:
    """T·d for one sound matrix and a tuple of floats. Anything else takes the checked way."""
    if not (
        isinstance(transform, np.ndarray)
        and (transform.shape, transform.dtype.kind) == ((3, 3), "f")
        and isinstance(direction, tuple)
        and list(map(type, direction)) == [float] * 3
    ):
        return None
    rows = transform.tolist()
    product = vectors.apply(rows, direction)
    sound = 0 < vectors.norm(product) < 1e9 and rotation_defect(*rows) <= ROTATION_TOLERANCE**2
    return product if sound else None


def navball_from_polar(
    transform: ArrayLike, theta: ArrayLike, phi: ArrayLike
) -> tuple[Array, Array]:
    """The heading, from 0 to 2π, and the pitch of the direction at (θ, φ)."""
    transform = rotations("transform", transform)
    theta, phi = numbers("theta", theta), quarter_turns("phi", phi)
    matching(transform=transform.shape[:-2], theta=theta.shape, phi=phi.shape)
    in_roll_axes = pack(np.cos(phi) * np.cos(theta), np.cos(phi) * np.sin(theta), np.sin(phi))
    north, west, up = components(times(transposed(transform), in_roll_axes))
    return compass(-west, north), np.arctan2(up, np.hypot(north, west))


def attitude_from_navball(heading: ArrayLike, pitch: ArrayLike, roll: ArrayLike) -> Array:
    """The aerospace Z-Y-X attitude: the matrix from forward-right-down to north-east-down."""
    return matrix_from_euler("ZYX", pack(*scalars(heading=heading, pitch=pitch, roll=roll)))


def navball_from_attitude(attitude: ArrayLike) -> tuple[Array, Array, Array]:
    """Heading, from 0 to 2π, pitch and roll. At the vertical the roll is given as zero."""
    yaw, pitch, roll = components(euler_from_matrix("ZYX", rotations("attitude", attitude)))
    return compass(np.sin(yaw), np.cos(yaw)), pitch, roll
