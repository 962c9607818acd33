"""Pitch, heading and roll as the game defines them, in a frame with x up, y north, z east."""

import math

from autopilot.vectors import (
    Quaternion,
    Vector,
    quaternion_from_rotation_vector,
    quaternion_product,
    rotate,
)

RIGHT: Vector = (1.0, 0.0, 0.0)
NOSE: Vector = (0.0, 1.0, 0.0)
BELLY: Vector = (0.0, 0.0, 1.0)


def attitude_from_degrees(pitch: float, heading: float, roll: float) -> Quaternion:
    """Rx(heading)·Rz(−pitch)·Ry(−roll − 90°)."""
    about_x = quaternion_from_rotation_vector((math.radians(heading), 0.0, 0.0))
    about_z = quaternion_from_rotation_vector((0.0, 0.0, math.radians(-pitch)))
    about_y = quaternion_from_rotation_vector((0.0, math.radians(-roll - 90), 0.0))
    return quaternion_product(about_x, quaternion_product(about_z, about_y))


def pitch_degrees(attitude: Quaternion) -> float:
    # The arc sine is as coarse near the vertical as the game's reading is.
    return math.degrees(math.asin(max(-1.0, min(1.0, rotate(attitude, NOSE)[0]))))


def heading_degrees(attitude: Quaternion) -> float:
    _, north, east = rotate(attitude, NOSE)
    return math.degrees(math.atan2(east, north)) % 360


def roll_degrees(attitude: Quaternion) -> float:
    """Positive with the right wing down."""
    return math.degrees(math.atan2(-rotate(attitude, RIGHT)[0], -rotate(attitude, BELLY)[0]))
