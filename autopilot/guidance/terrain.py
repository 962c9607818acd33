"""Asking the game for the height of the ground."""

import math
from collections.abc import Generator, Sequence

from autopilot import vectors
from autopilot.guidance.queries import ask
from autopilot.state import Setpoint, Telemetry
from autopilot.state.requests import ReadHeights
from autopilot.vectors import Vector


def latitude_and_longitude(place: Vector) -> tuple[float, float]:
    """Of a direction in planet-fixed axes."""
    x, y, z = place
    return math.atan2(z, math.hypot(x, y)), math.atan2(y, x)


def heights_request(places: Sequence[Vector], under_the_sea: bool = False) -> ReadHeights:
    """For directions in planet-fixed axes."""
    return ReadHeights(tuple(map(latitude_and_longitude, places)), under_the_sea)


def ground_radii(
    telemetry: Telemetry, places: Sequence[Vector], under_the_sea: bool = False
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, list[float]]]:
    """Returns the latest telemetry, and the ground's distance from the centre at each place."""
    telemetry, heights = yield from ask(telemetry, heights_request(places, under_the_sea))
    assert isinstance(heights, tuple)
    return telemetry, [telemetry.body.radius + height for height in heights]


def ahead(up: Vector, heading: Vector, angle: float) -> Vector:
    """The direction that far round the great circle from `up` along `heading`."""
    return vectors.add_scaled(vectors.scale(up, math.cos(angle)), heading, math.sin(angle))


def places_ahead(telemetry: Telemetry, heading: Vector, distances: Sequence[float]) -> list[Vector]:
    """In planet-fixed axes."""
    body, up = telemetry.body, telemetry.up
    return [
        body.fixed_from_inertial(ahead(up, heading, d / body.radius), telemetry.time)
        for d in distances
    ]
