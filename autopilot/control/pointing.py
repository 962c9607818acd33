"""The turn that brings the vessel onto its aim, from the roll-axis polar coordinates."""

import math
from dataclasses import dataclass

from autopilot import vectors
from autopilot.frames.navball import navball_rows, polar
from autopilot.state import Aim, Telemetry
from autopilot.vectors import Vector

DEAD_AHEAD = math.pi / 2
# Within this angle of a half turn, noise could pick a new way round on every tick.
HALF_TURN_ZONE = math.radians(2)


@dataclass(slots=True)
class Pointing:
    """Where the aim lies, seen from the vessel."""

    theta: float
    """Clock angle: zero at the belly, positive toward the left."""
    phi: float
    """Elevation: π/2 dead ahead."""
    roll_error: float
    """The roll still to do once the nose has swung the shortest way; zero with roll free."""

    @property
    def off_axis(self) -> float:
        return DEAD_AHEAD - self.phi

    @property
    def swing(self) -> Vector:
        """The shortest turn of the nose onto the aim, about the stick axes."""
        theta, angle = self.theta, DEAD_AHEAD - self.phi
        return (-angle * math.cos(theta), -angle * math.sin(theta), 0.0)

    @property
    def whole_turn(self) -> Vector:
        """The swing and the roll as one turn about a fixed axis."""
        half_roll = self.roll_error / 2
        return vectors.rotation_vector_from_quaternion(
            vectors.quaternion_product(
                vectors.quaternion_from_rotation_vector(self.swing),
                (0.0, 0.0, math.sin(half_roll), math.cos(half_roll)),
            )
        )


def locate(telemetry: Telemetry, aim: Aim) -> Pointing:
    """Take the aim through T into the roll-axis polar frame."""
    transform = navball_rows(telemetry.heading, telemetry.pitch, telemetry.roll)
    x, y, z = nose = vectors.apply(transform, vectors.apply(telemetry.navball_axes, aim.nose))
    if not 0.0 < x * x + y * y + z * z < math.inf:
        raise ValueError("the aim is not a direction")
    theta, phi = polar(nose)
    if aim.belly is None:
        return Pointing(theta, phi, 0.0)
    x, y, z = vectors.apply(transform, vectors.apply(telemetry.navball_axes, aim.belly))
    # The swing leaves the belly's part across the clock direction alone and tilts the rest.
    cos, sin = math.cos(theta), math.sin(theta)
    along = (x * cos + y * sin) * math.sin(phi) - z * math.cos(phi)
    across = y * cos - x * sin
    return Pointing(theta, phi, math.remainder(theta + math.atan2(across, along), math.tau))


def keep_way_round(turn: Vector, previous: Vector, any_axis: bool) -> Vector:
    """Near a half turn, go on the way that `previous` went.

    With roll free (`any_axis`) every axis across the nose is as good as another; with a roll
    to reach, only the sense is open.
    """
    angle, previous_angle = vectors.norm(turn), vectors.norm(previous)
    if angle < math.pi - HALF_TURN_ZONE or previous_angle < math.pi - HALF_TURN_ZONE:
        return turn
    if any_axis:
        return vectors.scale(previous, angle / previous_angle)
    return vectors.scale(turn, 1 - math.tau / angle) if vectors.dot(turn, previous) < 0 else turn
