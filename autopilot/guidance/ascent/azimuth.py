"""The direction in which to gain speed, so that the orbit has the inclination asked for."""

import math

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.state import Telemetry
from autopilot.vectors import Vector, clamp

# An orbit passes over its launch site, so its inclination is at least that latitude. This much
# short is let go, so that the equator can be asked for from a pad a tenth of a degree off it.
INCLINATION_SLACK = math.radians(0.2)
# With less of the course northward than this, the orbit is at its furthest from the equator.
AT_THE_TURN = 0.01
# From this share of orbital speed, the vessel's own motion says which half of the orbit it is on.
COMMITTED_SPEED = 0.3


class LaunchCourse:
    """A negative inclination leaves southward. None is due east, or on as it is going. With the
    normal of a `plane`, it runs alongside that."""

    def __init__(
        self, telemetry: Telemetry, inclination: float | None, plane: Vector | None = None
    ) -> None:
        least, self._plane = abs(telemetry.latitude), plane
        self._northward = inclination is None or inclination >= 0
        self.inclination = least if inclination is None else abs(inclination)
        if inclination is None and _is_committed(telemetry):
            self.inclination = telemetry.orbit.inclination
        is_beyond = abs(self.inclination - math.pi / 2) > math.pi / 2 - least + INCLINATION_SLACK
        if is_beyond and telemetry.grounded:
            lowest = math.degrees(least)
            raise MissionError(
                f"an inclination of {math.degrees(self.inclination):g}° cannot be reached from "
                f"latitude {math.degrees(telemetry.latitude):.2f}°, which allows {lowest:.2f}° to "
                f"{180 - lowest:.2f}°; launch into one of those, then use change_inclination"
            )

    def __call__(self, telemetry: Telemetry) -> Vector:
        """The level direction, in inertial axes, of such an orbit through the vessel's place."""
        if self._plane is not None:
            return vectors.unit(vectors.cross(self._plane, telemetry.up), telemetry.navball_axes[0])
        latitude = telemetry.latitude
        east = clamp(math.cos(self.inclination) / max(math.cos(latitude), 1e-9))
        north = math.sqrt(1.0 - east * east)
        if north < AT_THE_TURN:
            self._northward = latitude < 0.0
        else:
            going_north = vectors.dot(telemetry.navball_axes[0], telemetry.velocity)
            orbital_speed = math.sqrt(telemetry.body.mu / vectors.norm(telemetry.position))
            if abs(going_north) > AT_THE_TURN * orbital_speed and _is_committed(telemetry):
                self._northward = going_north > 0
        signed = north if self._northward else -north
        return vectors.apply_transposed(telemetry.navball_axes, (signed, -east, 0.0))


def _is_committed(now: Telemetry) -> bool:
    level = vectors.reject(now.velocity, now.up)
    return vectors.dot(level, level) > COMMITTED_SPEED**2 * now.body.mu / vectors.norm(now.position)
