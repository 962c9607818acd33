"""Frames and rotations for guidance. Angles are in radians; see docs/frames.md."""

from autopilot.frames.navball import (
    navball_direction,
    navball_matrix,
    navball_steps,
    roll_axis_polar,
)

__all__ = ["navball_direction", "navball_matrix", "navball_steps", "roll_axis_polar"]
