"""Flying a vessel whose control point does not face the way that its engines push.

The steps and the controller are shown the vessel in other stick axes, whose nose is the thrust.
Those are the control point's own in another order, so inertia and torque carry over exactly.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance.delta_v import all_phases
from autopilot.state import Craft, Telemetry
from autopilot.state.body import navball_angles
from autopilot.state.craft import NOSE
from autopilot.vectors import Matrix, Vector

# The burns aim off for a few degrees, and steer out more, but not for ever more.
WIDEST_ANGLE = math.radians(25)


class Axes(NamedTuple):
    rows: Matrix
    """Right, belly and nose, in the control point's stick axes."""
    name: str = ""
    """Where its nose is, seen from the control point."""

    def view(self, now: Telemetry) -> Telemetry:
        if self is OWN_AXES:
            return now
        right, belly, nose = (vectors.apply_transposed(now.stick_axes, row) for row in self.rows)
        heading, pitch, roll = navball_angles(now.navball_axes, (right, belly, nose))
        return now._replace(
            heading=heading,
            pitch=pitch,
            roll=roll,
            stick_axes=(right, belly, nose),
            rates=vectors.apply(self.rows, now.rates),
            inertia=self._magnitudes(now.inertia),
            torque=self._magnitudes(now.torque),
            surface_torque=self._magnitudes(now.surface_torque),
            wheel_torque=self._magnitudes(now.wheel_torque),
        )

    def stick(self, inputs: Vector) -> Vector:
        """From inputs about these axes to the game's."""
        return inputs if self is OWN_AXES else vectors.apply_transposed(self.rows, inputs)

    def _magnitudes(self, triple: Vector) -> Vector:
        pitch, yaw, roll = (triple[[abs(x) for x in row].index(1.0)] for row in self.rows)
        return (pitch, yaw, roll)


def _axes(right: Vector, nose: Vector, name: str) -> Axes:
    return Axes((right, vectors.cross(nose, right), nose), name)


_RIGHT, _BELLY = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)
OWN_AXES = _axes(_RIGHT, NOSE, "forward")
_CHOICES = (
    OWN_AXES,
    _axes(_RIGHT, (0.0, 0.0, -1.0), "backward"),
    _axes(_RIGHT, _BELLY, "toward its belly"),
    _axes(_RIGHT, (0.0, -1.0, 0.0), "toward its roof"),
    _axes(_BELLY, _RIGHT, "to its right"),
    _axes(_BELLY, (-1.0, 0.0, 0.0), "to its left"),
)


@lru_cache(maxsize=2)
def thrust_axes(craft: Craft) -> tuple[Axes, float] | None:
    """The nearest to the next thrust, and the angle by which that misses them. With no thrust to
    come, it must still meet the air base first. None if its parts do not show which way that is."""
    phases = all_phases(craft, craft.stage)
    direction = phases[0].direction if phases else craft.built_axis
    if direction is None:
        return None
    angles = ((axes, vectors.angle_between(axes.rows[2], direction)) for axes in _CHOICES)
    axes, angle = min(angles, key=lambda pair: pair[1])
    return axes, angle if phases else 0.0
