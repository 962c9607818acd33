"""The attitudes that a mission can name."""

import math
from collections.abc import Callable

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.state import Aim, Body, Target, Telemetry
from autopilot.vectors import Vector

# Below this speed over the ground its direction is noise, as on the pad.
LEAST_SURFACE_SPEED = 1.0
# Closer to the vertical, a direction's heading, and so the meaning of roll, swings wildly.
VERTICAL_CONE = math.radians(5)

Direction = Callable[[Telemetry], Vector]


def prograde(telemetry: Telemetry) -> Vector:
    return vectors.unit(telemetry.velocity, telemetry.up)


def normal(telemetry: Telemetry) -> Vector:
    momentum = vectors.cross(telemetry.position, telemetry.velocity)
    return vectors.unit(momentum, telemetry.navball_axes[0])


def radial_out(telemetry: Telemetry) -> Vector:
    return vectors.unit(vectors.cross(prograde(telemetry), normal(telemetry)), telemetry.up)


def toward_target(telemetry: Telemetry) -> Vector:
    if telemetry.target_position is None:
        raise MissionError("the target is gone")
    sight = vectors.subtract(telemetry.target_position, telemetry.position)
    return vectors.unit(sight, telemetry.nose)


def _along_surface_velocity(sense: float) -> Direction:
    def direction(telemetry: Telemetry) -> Vector:
        velocity = telemetry.surface_velocity
        speed = vectors.norm(velocity)
        if speed < LEAST_SURFACE_SPEED:
            return telemetry.up
        return vectors.scale(velocity, sense / speed)

    return direction


def _opposite(direction: Direction) -> Direction:
    return lambda telemetry: vectors.scale(direction(telemetry), -1.0)


DIRECTIONS: dict[str, Direction] = {
    "prograde": prograde,
    "retrograde": _opposite(prograde),
    "normal": normal,
    "antinormal": _opposite(normal),
    "radial_out": radial_out,
    "radial_in": _opposite(radial_out),
    "surface_prograde": _along_surface_velocity(1.0),
    "surface_retrograde": _along_surface_velocity(-1.0),
    "up": lambda telemetry: telemetry.up,
    "target": toward_target,
    "anti_target": _opposite(toward_target),
}


def _belly_and_nose(heading: float, pitch: float, roll: float) -> tuple[Vector, Vector]:
    from autopilot.frames import navball_matrix  # numpy would slow `check`, which loads every step

    belly, _, nose = map(tuple, navball_matrix(heading, pitch, roll).tolist())
    return belly, nose


def place_direction(latitude: float, longitude: float) -> Vector:
    """In planet-fixed axes."""
    level = math.cos(latitude)
    return (level * math.cos(longitude), level * math.sin(longitude), math.sin(latitude))


def navball_target(heading: float, pitch: float, roll: float | None = None) -> Target:
    """A fixed place on the navball, which turns against the stars as the vessel travels."""
    belly, nose = _belly_and_nose(heading, pitch, roll or 0.0)

    def target(telemetry: Telemetry) -> Aim:
        axes = telemetry.navball_axes
        return Aim(
            vectors.apply_transposed(axes, nose),
            None if roll is None else vectors.apply_transposed(axes, belly),
        )

    return target


def toward_place(body: Body, latitude: float, longitude: float, altitude: float) -> Direction:
    """The line of sight to a place on the turning body."""
    fixed = vectors.scale(place_direction(latitude, longitude), body.radius + altitude)

    def direction(telemetry: Telemetry) -> Vector:
        place = body.inertial_from_fixed(fixed, telemetry.time)
        return vectors.unit(vectors.subtract(place, telemetry.position), telemetry.nose)

    return direction


def named_target(name: str, roll: float | None, start: Telemetry) -> Target:
    """A named direction. `current` is the attitude at `start`, fixed against the stars."""
    if name != "current":
        return direction_target(DIRECTIONS[name], roll)
    held = Aim(start.nose, start.stick_axes[1])
    if roll is not None:
        held = _RolledDirection(lambda _: start.nose, roll)(start)
    return lambda _: held


def direction_target(direction: Direction, roll: float | None) -> Target:
    if roll is None:
        return lambda telemetry: Aim(direction(telemetry))
    return _RolledDirection(direction, roll)


class _RolledDirection:
    """A direction with a navball roll, which keeps its last heading near the vertical."""

    def __init__(self, direction: Direction, roll: float) -> None:
        self._direction, self._roll = direction, roll
        self._heading = math.pi / 2

    def __call__(self, telemetry: Telemetry) -> Aim:
        nose = self._direction(telemetry)
        north, west, up = vectors.apply(telemetry.navball_axes, nose)
        level = math.hypot(north, west)
        if level > math.sin(VERTICAL_CONE):
            self._heading = math.atan2(-west, north)
        belly, _ = _belly_and_nose(self._heading, math.atan2(up, level), self._roll)
        belly = vectors.apply_transposed(telemetry.navball_axes, belly)
        return Aim(nose, vectors.unit(vectors.reject(belly, nose)))
