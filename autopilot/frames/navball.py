"""From the navball frame (north, west, up) to the roll-axis frame (belly, left, nose)."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def navball_direction(heading: float, pitch: float) -> Array:
    """The unit vector with this heading and pitch, in the navball frame."""
    level = math.cos(pitch)
    return np.array([math.cos(heading) * level, -math.sin(heading) * level, math.sin(pitch)])


def navball_steps(heading: float, pitch: float, roll: float) -> tuple[Array, Array, Array]:
    """T1, T2 and T3: remove the heading, lay the roll axis on z, remove the roll."""
    ch, sh = math.cos(heading), math.sin(heading)
    cp, sp = math.cos(pitch), math.sin(pitch)
    cr, sr = math.cos(roll), math.sin(roll)
    return (
        np.array(((ch, -sh, 0.0), (sh, ch, 0.0), (0.0, 0.0, 1.0))),
        np.array(((sp, 0.0, -cp), (0.0, 1.0, 0.0), (cp, 0.0, sp))),
        np.array(((cr, sr, 0.0), (-sr, cr, 0.0), (0.0, 0.0, 1.0))),
    )


def navball_matrix(heading: float, pitch: float, roll: float) -> Array:
    """T = T3·T2·T1, which takes a vector from the navball frame to the roll-axis frame."""
    t1, t2, t3 = navball_steps(heading, pitch, roll)
    return t3 @ t2 @ t1


def roll_axis_polar(transform: ArrayLike, direction: ArrayLike) -> tuple[float, float]:
    """(θ, φ) of a navball-frame direction: its clock angle from the belly, and its elevation."""
    x, y, z = np.dot(transform, direction).tolist()
    return math.atan2(y, x), math.atan2(z, math.hypot(x, y))
