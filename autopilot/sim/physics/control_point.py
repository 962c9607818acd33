"""The way that the controlling part faces. Inputs, and all that a client reads, use its axes."""

import math
from typing import NamedTuple

from autopilot.vectors import Quaternion, Vector, conjugate, quaternion_from_rotation_vector, rotate


class ControlPoint(NamedTuple):
    turn: Quaternion
    """Takes its axes into the craft's. It is a multiple of a right angle."""

    def to_craft(self, vector: Vector) -> Vector:
        x, y, z = (round(component, 12) for component in rotate(self.turn, vector))
        return (x, y, z)

    def magnitudes(self, about_craft_axes: Vector) -> Vector:
        """Of inertia or torque, about its own axes."""
        x, y, z = map(abs, rotate(conjugate(self.turn), about_craft_axes))
        return (x, y, z)


def _turned(x: float, z: float) -> ControlPoint:
    return ControlPoint(quaternion_from_rotation_vector((math.radians(x), 0.0, math.radians(z))))


CONTROL_POINTS = {
    "forward": None,
    "backward": _turned(180, 0),
    "belly": _turned(90, 0),
    "roof": _turned(-90, 0),
    "right": _turned(0, -90),
    "left": _turned(0, 90),
}
