"""The level frame (forward, right, down): north-east-down turned by the heading alone."""

from numpy.typing import ArrayLike

from autopilot.frames._arrays import Array, matching, numbers, pack, scalars, times
from autopilot.frames.navball import attitude_from_navball
from autopilot.frames.rotations import frame_rotation


def level_from_ned(heading: ArrayLike) -> Array:
    """The matrix from north-east-down to the level frame."""
    return frame_rotation("z", numbers("heading", heading))


def level_from_body(pitch: ArrayLike, roll: ArrayLike) -> Array:
    """The matrix from the body's forward-right-down axes to the level frame."""
    return attitude_from_navball(0.0, pitch, roll)


def true_acceleration(
    specific_force: ArrayLike, pitch: ArrayLike, roll: ArrayLike, gravity: ArrayLike
) -> Array:
    """In the level frame, from an accelerometer's reading in the body's axes.

    An accelerometer does not feel gravity: it reads `gravity` upward at rest, zero in free fall.
    """
    specific_force = numbers("specific_force", specific_force, 3)
    pitch, roll, gravity = scalars(pitch=pitch, roll=roll, gravity=gravity)
    matching(specific_force=specific_force.shape[:-1], pitch=pitch.shape)
    return times(level_from_body(pitch, roll), specific_force) + pack(0, 0, gravity)
