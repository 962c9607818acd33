"""Frames and rotations for guidance, on numpy. See docs/frames.md.

Angles are in radians. Every function takes one value or an array of them, and raises a
ValueError that names an input it cannot use.
"""

from autopilot.frames.euler import euler_from_matrix, matrix_from_euler
from autopilot.frames.geodesy import (
    KERBIN,
    WGS84,
    Ellipsoid,
    degree_lengths,
    fixed_from_geodetic,
    geodetic_from_fixed,
    geodetic_jacobian,
)
from autopilot.frames.level import level_from_body, level_from_ned, true_acceleration
from autopilot.frames.local import (
    aer_from_geodetic,
    enu_from_geodetic,
    enu_matrix,
    geodetic_from_aer,
    geodetic_from_enu,
    launch_matrix,
    ned_matrix,
    nue_matrix,
)
from autopilot.frames.navball import (
    attitude_from_navball,
    navball_direction,
    navball_from_attitude,
    navball_from_polar,
    navball_matrix,
    navball_steps,
    roll_axis_polar,
)
from autopilot.frames.quaternions import (
    matrix_from_quaternion,
    quaternion_conjugate,
    quaternion_from_matrix,
    quaternion_from_rotation_vector,
    quaternion_product,
    quaternion_rotate,
    quaternion_slerp,
    rotation_vector_from_quaternion,
)
from autopilot.frames.rotations import (
    frame_rotation,
    matrix_from_rotation_vector,
    rotation_vector_from_matrix,
    small_angle_matrix,
    vector_rotation,
)
from autopilot.frames.similarity import Similarity

__all__ = [
    "KERBIN",
    "WGS84",
    "Ellipsoid",
    "Similarity",
    "aer_from_geodetic",
    "attitude_from_navball",
    "degree_lengths",
    "enu_from_geodetic",
    "enu_matrix",
    "euler_from_matrix",
    "fixed_from_geodetic",
    "frame_rotation",
    "geodetic_from_aer",
    "geodetic_from_enu",
    "geodetic_from_fixed",
    "geodetic_jacobian",
    "launch_matrix",
    "level_from_body",
    "level_from_ned",
    "matrix_from_euler",
    "matrix_from_quaternion",
    "matrix_from_rotation_vector",
    "navball_direction",
    "navball_from_attitude",
    "navball_from_polar",
    "navball_matrix",
    "navball_steps",
    "ned_matrix",
    "nue_matrix",
    "quaternion_conjugate",
    "quaternion_from_matrix",
    "quaternion_from_rotation_vector",
    "quaternion_product",
    "quaternion_rotate",
    "quaternion_slerp",
    "roll_axis_polar",
    "rotation_vector_from_matrix",
    "rotation_vector_from_quaternion",
    "small_angle_matrix",
    "true_acceleration",
    "vector_rotation",
]
