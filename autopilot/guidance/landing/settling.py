"""From the first touch of the ground until the vessel stands by itself."""

import math
from collections.abc import Generator

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.guidance import slew, terrain
from autopilot.guidance.landing import sites
from autopilot.state import Aim, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# At rest is slower than this, and turning slower than this, for this long. A tall vessel begins to
# fall over very slowly.
REST_SPEED, REST_RATE, REST_TIME, REST_TIMEOUT = 0.1, math.radians(0.3), 2.0, 60.0
# The slope is taken over this many metres to each side. It is leant onto for at most this long.
SLOPE_BASE, LONGEST_LEAN = 2.0, 10.0
FALLEN = math.radians(60)
# Ground no higher than this may be the sea.
SEA_LEVEL = 1.0


def come_to_rest(telemetry: Telemetry) -> Run:
    """Let go on a slope, a vessel swings onto its lower feet and on over them. So it is leant onto
    the slope under control, and only then left to stand."""
    deadline = telemetry.time + REST_TIMEOUT
    telemetry = yield Setpoint(lambda now: Aim(now.up), 0.0, note="touchdown")
    telemetry, is_afloat = yield from _is_afloat(telemetry)
    if is_afloat:
        return (yield Setpoint(slew.unsteered))
    telemetry, normal = yield from _ground_normal(telemetry)
    leaning = Setpoint(
        lambda now: Aim(now.body.inertial_from_fixed(normal, now.time)), is_delicate=True
    )
    telemetry = yield from _until_still(
        telemetry, leaning, REST_TIME / 2, telemetry.time + LONGEST_LEAN
    )
    telemetry = yield from _until_still(telemetry, Setpoint(slew.unsteered), REST_TIME, deadline)
    if telemetry.time > deadline:
        speed = vectors.norm(telemetry.surface_velocity)
        cause = f"it still moves at {speed:.1f} m/s, {REST_TIMEOUT:g} s after touchdown"
        raise MissionError(f"{cause}: it is sliding or rocking")
    return telemetry


def _is_afloat(telemetry: Telemetry) -> Generator[Setpoint, Telemetry, tuple[Telemetry, bool]]:
    """In the sea nothing stands or keeps still."""
    if not _may_be_afloat(telemetry):
        return telemetry, False
    here = telemetry.body.fixed_from_inertial(telemetry.up, telemetry.time)
    telemetry, (bed,) = yield from terrain.ground_radii(telemetry, [here], under_the_sea=True)
    return telemetry, sites.is_sea(telemetry.body, bed)


def _may_be_afloat(now: Telemetry) -> bool:
    return bool(now.body.atmosphere.depth) and now.altitude - now.radar_altitude < SEA_LEVEL


def check_standing(now: Telemetry, may_lie: bool = False) -> None:
    if not now.grounded:
        raise MissionError("the vessel is not on the ground")
    if not may_lie:
        check_upright(now)


def check_upright(now: Telemetry) -> None:
    if (tilt := vectors.angle_between(now.nose, now.up)) > FALLEN and not _may_be_afloat(now):
        raise MissionError(f"the vessel has tipped over, and lies at {math.degrees(tilt):.0f}°")


def _ground_normal(
    telemetry: Telemetry,
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Vector]]:
    """In planet-fixed axes."""
    seen, (north, west, normal) = telemetry, telemetry.navball_axes
    places = [
        p
        for way in (north, west)
        for p in terrain.places_ahead(seen, way, (SLOPE_BASE, -SLOPE_BASE))
    ]
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)
    for way, ahead, behind in zip((north, west), radii[::2], radii[1::2], strict=True):
        normal = vectors.add_scaled(normal, way, (behind - ahead) / (2 * SLOPE_BASE))
    return telemetry, seen.body.fixed_from_inertial(vectors.unit(normal), seen.time)


def _until_still(telemetry: Telemetry, holding: Setpoint, duration: float, deadline: float) -> Run:
    moved_at = telemetry.time
    while telemetry.time < moved_at + duration and telemetry.time <= deadline:
        speed, rate = vectors.norm(telemetry.surface_velocity), math.hypot(*telemetry.rates[:2])
        if speed > REST_SPEED or rate > REST_RATE:
            moved_at = telemetry.time
        telemetry = yield holding._replace(waiting_for="the vessel to come to rest")
    return telemetry
