"""The way that the controlling part faces. Inputs, and all that a client reads, use its axes."""

import math
from dataclasses import dataclass
from functools import cached_property

from autopilot.sim.physics.frames.angles import BELLY, NOSE, RIGHT
from autopilot.vectors import Quaternion, Vector, quaternion_from_rotation_vector, rotate


@dataclass(frozen=True)
class ControlPoint:
    turn: Quaternion
    """Takes its axes into the craft's."""

    def to_craft(self, vector: Vector) -> Vector:
        x, y, z = (round(component, 12) for component in rotate(self.turn, vector))
        return (x, y, z)

    @cached_property
    def axes(self) -> list[Vector]:
        return [self.to_craft(axis) for axis in (RIGHT, NOSE, BELLY)]

    def magnitudes(self, about_craft_axes: Vector) -> Vector:
        """Of inertia or torque, about its own axes."""
        x, y, z = (
            sum(share * share * size for share, size in zip(axis, about_craft_axes, strict=True))
            for axis in self.axes
        )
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
