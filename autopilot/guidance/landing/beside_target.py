"""Where to land beside a vessel that stands on the ground."""

import math
from collections.abc import Generator

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.guidance import terrain
from autopilot.guidance.landing import sites
from autopilot.guidance.time_warp import wait_until
from autopilot.state import Setpoint, Telemetry
from autopilot.vectors import Vector

BEARINGS = 12
# A target stands if it moves slower than this over so many seconds, within this height of the
# ground that the game tells of.
STILL, WATCH_TIME, HEIGHT = 1.0, 0.5, 200.0
# A place that is reached by flying right over the target is as bad as this much slope.
OVERFLYING = math.radians(10)


def choose(
    telemetry: Telemetry, away: float
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Vector]]:
    """The most level place so far from the target, on the near side or abreast of it."""
    before, telemetry = telemetry, (yield from wait_until(telemetry, telemetry.time + WATCH_TIME))
    body, base = telemetry.body, _position(telemetry)
    speed = math.dist(base, _position(before)) / (telemetry.time - before.time)
    up, scale = vectors.unit(base, (1.0, 0.0, 0.0)), body.radius / max(vectors.norm(base), 1.0)
    places = [
        sites.beside(up, body, away * scale, math.tau * n / BEARINGS) for n in range(BEARINGS)
    ]
    samples = [sample for place in places for sample in sites.slope_samples(place, body)]
    telemetry, radii = yield from terrain.ground_radii(
        telemetry, [*samples, up], under_the_sea=True
    )
    if speed > STILL or abs(vectors.norm(base) - max(radii[-1], body.radius)) > HEIGHT:
        raise MissionError(f"the target does not stand on {body.name}")
    here = body.fixed_from_inertial(telemetry.up, telemetry.time)
    onward = vectors.subtract(up, here)
    if vectors.norm(telemetry.surface_velocity) > STILL and vectors.norm(onward) > 0.1:
        onward = vectors.cross(body.fixed_from_inertial(telemetry.orbit_normal, telemetry.time), up)

    def drawback(index: int) -> tuple[bool, float]:
        around, aside = radii[3 * index : 3 * index + 3], vectors.subtract(places[index], up)
        beyond = max(vectors.dot(vectors.unit(aside), vectors.unit(onward)), 0.0)
        return sites.is_sea(body, around[0]), sites.slope(around) + OVERFLYING * beyond

    return telemetry, places[min(range(BEARINGS), key=drawback)]


def distance(now: Telemetry) -> float:
    """Along the ground."""
    here = now.body.fixed_from_inertial(now.position, now.time)
    return vectors.angle_between(here, _position(now)) * vectors.norm(here)


def _position(now: Telemetry) -> Vector:
    if now.target_position is None:
        raise MissionError("the target is gone")
    return now.body.fixed_from_inertial(now.target_position, now.time)
