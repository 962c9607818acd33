"""The ground: a sphere at sea level, and a raised pad on it."""

import math
from dataclasses import dataclass

from autopilot.sim.bodies import Body
from autopilot.vectors import Vector, angle_between

_PAD_RADIUS = 1000.0


@dataclass(frozen=True)
class Ground:
    body: Body
    pad_latitude: float = 0.0
    pad_longitude: float = 0.0
    highest: float = 0.0
    """The pad's elevation."""

    def elevation(self, position: Vector, ut: float) -> float:
        if not self.highest:
            return 0.0
        pad = self.body.position_at(self.pad_latitude, self.pad_longitude, 0.0, ut)
        on_pad = angle_between(pad, position) * self.body.radius < _PAD_RADIUS
        return self.highest if on_pad else 0.0

    def elevation_at(self, latitude_degrees: float, longitude_degrees: float) -> float:
        place = math.radians(latitude_degrees), math.radians(longitude_degrees)
        return self.elevation(self.body.position_at(*place, 0.0, 0.0), 0.0)
