"""Scenario values that are given for pitch, roll and yaw."""

from typing import Annotated

from pydantic import Field

from autopilot.files.model import FileModel
from autopilot.files.units import Number, Torque
from autopilot.vectors import Vector

# The upper limits are far above any craft; they keep the arithmetic finite.
LARGEST_TORQUE = 1e12
_Inertia = Annotated[Number, Field(ge=1e-3, le=1e15)]
_FullTorque = Annotated[Torque, Field(ge=0, le=LARGEST_TORQUE)]


class PerAxis(FileModel):
    pitch: float
    roll: float
    yaw: float

    def triple(self) -> Vector:
        """In the order of the vessel's x, y and z."""
        return (self.pitch, self.roll, self.yaw)


class Inertia(PerAxis):
    pitch: _Inertia
    roll: _Inertia
    yaw: _Inertia


class FullTorque(PerAxis):
    """At full input."""

    pitch: _FullTorque
    roll: _FullTorque
    yaw: _FullTorque
