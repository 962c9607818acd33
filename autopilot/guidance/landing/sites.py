"""Places to land on, and how level they are."""

import math
from collections.abc import Generator, Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance import terrain
from autopilot.state import Body, Setpoint, Telemetry
from autopilot.vectors import Vector

SLOPE_BASE = 10.0
# A lander tips over on steeper ground, and stands in water that is shallower than this.
STEEPEST, SHALLOWS = math.radians(25), 0.5
# With no site, ground steeper than this is left for the best on these rings round it, of so many
# places each. A metre further is as bad as this much slope.
WORTH_LEAVING, RINGS, PLACES_ON_RING = math.radians(8), (60.0, 120.0, 200.0), 6
SLOPE_PER_METRE = math.radians(4) / 200
# Through air, so many places are compared from an orbit within this many radii. A kilometre of
# height is as bad as a degree of slope, and ground within this height of the sea is avoided.
ON_TRACK, HIGH_ORBIT, SLOPE_PER_HEIGHT, SHORE = 90, 2.0, math.radians(1) / 1000, 50.0


class Site(NamedTuple):
    direction: Vector
    """In planet-fixed axes."""
    radius: float


def slope_samples(place: Vector, body: Body) -> list[Vector]:
    """The place, and two beside it that give its slope."""
    return [place, *(beside(place, body, SLOPE_BASE, bearing) for bearing in (0.0, math.pi / 2))]


def slope(radii: Sequence[float]) -> float:
    """From the ground at the three `slope_samples`."""
    centre, east, north = radii
    return math.atan(math.hypot(east - centre, north - centre) / SLOPE_BASE)


def samples_round(place: Vector, body: Body) -> list[Vector]:
    bearings = [math.tau * index / PLACES_ON_RING for index in range(PLACES_ON_RING)]
    places = [place, *(beside(place, body, ring, way) for ring in RINGS for way in bearings)]
    return [sample for each in places for sample in slope_samples(each, body)]


def flatter_site(samples: Sequence[Vector], radii: Sequence[float]) -> Site | None:
    """From the ground at the `samples_round` a place. None if that place will do."""

    def drawback(at: int) -> float:
        distance = vectors.angle_between(samples[0], samples[at]) * radii[0]
        return slope(radii[at : at + 3]) + SLOPE_PER_METRE * distance

    best = min(range(0, len(samples), 3), key=drawback)
    return Site(samples[best], radii[best]) if drawback(0) > WORTH_LEAVING else None


def off_a_slope(
    telemetry: Telemetry,
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Site | None]]:
    """For a vessel that has been put where it hovers: a site near by, only if it must move."""
    here = telemetry.body.fixed_from_inertial(telemetry.up, telemetry.time)
    samples = samples_round(here, telemetry.body)
    telemetry, radii = yield from terrain.ground_radii(telemetry, samples)
    return telemetry, flatter_site(samples, radii) if slope(radii[:3]) > 2 * WORTH_LEAVING else None


def beside(place: Vector, body: Body, distance: float, from_east: float) -> Vector:
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), place), (1.0, 0.0, 0.0))
    way = terrain.ahead(east, vectors.cross(place, east), from_east)
    return terrain.ahead(place, way, distance / body.radius)


def miss(site: Site, place: Vector) -> tuple[float, float]:
    """How far north and east of the site that place lies, along the ground."""
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), site.direction), (1.0, 0.0, 0.0))
    way = vectors.unit(vectors.reject(place, site.direction))
    distance = vectors.angle_between(site.direction, place) * site.radius
    north = vectors.cross(site.direction, east)
    return distance * vectors.dot(way, north), distance * vectors.dot(way, east)


def distance_text(distance: float) -> str:
    if distance >= 1000:
        return f"{distance / 1000:,.1f} km"
    return f"{distance:.0f} m" if distance >= 10 else f"{distance:.1f} m"


def inspect(
    telemetry: Telemetry, place: Vector
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Site, str]]:
    """Also says what is wrong with it for a vessel that is to stand there."""
    body = telemetry.body
    samples = slope_samples(place, body)
    telemetry, radii = yield from terrain.ground_radii(telemetry, samples, under_the_sea=True)
    if is_sea(body, radii[0]):
        return telemetry, Site(place, body.radius), "that place is in the sea"
    fault = f"the ground at that place slopes by {math.degrees(slope(radii)):.0f}°"
    return telemetry, Site(place, radii[0]), fault if slope(radii) > STEEPEST else ""


def is_sea(body: Body, bed_radius: float) -> bool:
    """kRPC does not say which bodies have one. Of the stock ones with air, Duna is all above it."""
    return bool(body.atmosphere.depth) and bed_radius < body.radius - SHALLOWS


def under_the_track(
    telemetry: Telemetry,
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Site | None]]:
    """Level, low and dry ground that the next lap passes over. None from a high orbit."""
    body, period = telemetry.body, telemetry.orbit.period
    if telemetry.orbit.apoapsis > HIGH_ORBIT * body.radius:
        return telemetry, None
    # A way down takes up to half a lap.
    passes = [telemetry.coasted(period * (0.5 + n / ON_TRACK)) for n in range(ON_TRACK)]
    places = [body.fixed_from_inertial(each.up, each.time) for each in passes]
    samples = [sample for place in places for sample in slope_samples(place, body)]
    telemetry, radii = yield from terrain.ground_radii(telemetry, samples, under_the_sea=True)

    def drawback(index: int) -> tuple[bool, float]:
        around = radii[3 * index : 3 * index + 3]
        return is_sea(body, around[0] - SHORE), slope(around) + SLOPE_PER_HEIGHT * around[0]

    best = min(range(ON_TRACK), key=drawback)
    return telemetry, Site(places[best], max(radii[3 * best], body.radius))
