"""Places to land on, and how level they are."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance import terrain
from autopilot.state import Body
from autopilot.vectors import Vector

SLOPE_BASE = 10.0
# With no site, ground steeper than this is left for the best on these rings round it, of so many
# places each. A metre further is as bad as this much slope.
WORTH_LEAVING, RINGS, PLACES_ON_RING = math.radians(8), (60.0, 120.0, 200.0), 6
SLOPE_PER_METRE = math.radians(4) / 200


class Site(NamedTuple):
    direction: Vector
    """In planet-fixed axes."""
    radius: float


def slope_samples(place: Vector, body: Body) -> list[Vector]:
    """The place, and two beside it that give its slope."""
    return [place, *(_beside(place, body, SLOPE_BASE, bearing) for bearing in (0.0, math.pi / 2))]


def slope(radii: Sequence[float]) -> float:
    """From the ground at the three `slope_samples`."""
    centre, east, north = radii
    return math.atan(math.hypot(east - centre, north - centre) / SLOPE_BASE)


def samples_round(place: Vector, body: Body) -> list[Vector]:
    bearings = [math.tau * index / PLACES_ON_RING for index in range(PLACES_ON_RING)]
    places = [place, *(_beside(place, body, ring, way) for ring in RINGS for way in bearings)]
    return [sample for each in places for sample in slope_samples(each, body)]


def flatter_site(samples: Sequence[Vector], radii: Sequence[float]) -> Site | None:
    """From the ground at the `samples_round` a place. None if that place will do."""

    def drawback(at: int) -> float:
        distance = vectors.angle_between(samples[0], samples[at]) * radii[0]
        return slope(radii[at : at + 3]) + SLOPE_PER_METRE * distance

    best = min(range(0, len(samples), 3), key=drawback)
    return Site(samples[best], radii[best]) if drawback(0) > WORTH_LEAVING else None


def _beside(place: Vector, body: Body, distance: float, from_east: float) -> Vector:
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), place), (1.0, 0.0, 0.0))
    way = terrain.ahead(east, vectors.cross(place, east), from_east)
    return terrain.ahead(place, way, distance / body.radius)
