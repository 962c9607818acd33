"""Turning onto a target, and knowing when that is done."""

import math

from autopilot import vectors
from autopilot.control.attitude import AXIS_NAMES
from autopilot.control.axis import LEAST_ACCELERATION
from autopilot.control.pointing import locate
from autopilot.control.settings import AttitudeSettings
from autopilot.records import Aim, Target, Telemetry
from autopilot.vectors import Vector

# Steady means that the error moves by less than this share of the tolerance in this time.
STEADY_TIME = 0.5
STEADY_SHARE = 0.05
STEADY_ROLL_RATE = math.radians(0.1)
# A craft that shakes is never that still; staying inside the tolerance this long will do.
SHAKY_TIME = 5.0


def attitude_error(telemetry: Telemetry, aim: Aim) -> Vector:
    """The turn still to make, about the stick axes."""
    return locate(telemetry, aim).whole_turn


def axes_without_torque(telemetry: Telemetry) -> list[str]:
    return [
        name
        for name, torque, inertia in zip(
            AXIS_NAMES, telemetry.torque, telemetry.inertia, strict=True
        )
        if torque < LEAST_ACCELERATION * inertia
    ]


def why_it_cannot_turn(telemetry: Telemetry) -> str:
    """The end of a message, or nothing."""
    if telemetry.grounded:
        return ": the vessel is on the ground"
    missing = axes_without_torque(telemetry)
    return f": the vessel has no {' or '.join(missing)} torque" if missing else ""


def unsteered(telemetry: Telemetry) -> None:
    """The target that only damps the rotation."""


def fixed(direction: Vector) -> Target:
    aim = Aim(direction)
    return lambda _: aim


def within(direction: Vector, centre: Vector, limit: float) -> Vector:
    """The nearest to `direction` inside a cone around `centre`. All are unit vectors."""
    if vectors.angle_between(direction, centre) <= limit:
        return direction
    aside = vectors.unit(vectors.reject(direction, centre))
    return vectors.add_scaled(vectors.scale(centre, math.cos(limit)), aside, math.sin(limit))


def turn_time(telemetry: Telemetry, angle: float, settings: AttitudeSettings, roll: bool) -> float:
    """About how long the weakest axis takes to stop the present rotation and turn by `angle`."""
    slowest, spin = 0.0, vectors.norm(telemetry.rates)
    for axis in range(3 if roll else 2):
        acceleration = telemetry.torque[axis] / telemetry.inertia[axis]
        if acceleration >= LEAST_ACCELERATION:
            peak = min(settings.rate_limit(acceleration), math.sqrt(acceleration * angle))
            turning = angle / peak + peak / acceleration if peak else 0.0
            slowest = max(slowest, spin / acceleration + turning)
    return slowest


class Settling:
    """Watches the error, and says when the vessel has come to rest on its aim."""

    def __init__(self, tolerance: float) -> None:
        self._tolerance = tolerance
        self._inside: tuple[float, float] | None = None
        self._still: tuple[float, Vector] | None = None

    def update(self, telemetry: Telemetry, aim: Aim, error: Vector) -> bool:
        if vectors.norm(error) > self._tolerance:
            self._inside = self._still = None
            return False
        now = telemetry.time
        spin = abs(telemetry.rates[2]) if aim.belly is None else 0.0
        spinning = spin > STEADY_ROLL_RATE
        # A roll that is still being braked is worth waiting for; one that cannot be is not.
        if self._inside is None or (spinning and spin < 0.98 * self._inside[1]):
            self._inside = (now, spin)
        if (
            self._still is None
            or spinning
            or math.dist(error, self._still[1]) > STEADY_SHARE * self._tolerance
        ):
            self._still = (now, error)
        return now - self._still[0] >= STEADY_TIME or now - self._inside[0] >= SHAKY_TIME
