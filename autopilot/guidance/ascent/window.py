"""When to leave the ground, to end in the plane of another orbit and well placed to meet it."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.files.text import fold
from autopilot.guidance import time_warp
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.guidance.docking import finding
from autopilot.guidance.moves import Forecast
from autopilot.orbits.encounters import Coast
from autopilot.prediction import path
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# The ground's motion carries a rocket on across the plane, for about as long as it takes to spend
# this share of the ascent's delta-v.
LEAD_SHARE = 0.47
# A second is worth this many m/s, and up to this much tilt is taken on for a better phase.
SECOND_PRICE, MOST_TILT = 5e-4, math.radians(0.4)
PHASES = 72
# The other vessel should be this much further ahead than a transfer needs.
PHASE_MARGIN = math.radians(8)


class Plane(NamedTuple):
    name: str
    orbit: Coast
    is_a_vessels: bool

    @property
    def normal(self) -> Vector:
        return self.orbit.normal

    def least_tilt(self, now: Telemetry) -> float:
        """Of an orbit from the vessel's latitude."""
        x, y, z = self.normal
        return max(abs(now.latitude) - math.atan2(math.hypot(x, y), abs(z)), 0.0)

    def reachable_normal(self, now: Telemetry) -> Vector:
        """Of the plane itself, or else of the nearest that passes over the vessel."""
        is_beyond = self.least_tilt(now) > MOST_TILT / 2
        return vectors.unit(vectors.reject(self.normal, now.up)) if is_beyond else self.normal


def plane_called(now: Telemetry, name: str) -> Plane:
    """A moon's, or that of one of `now.traffic`."""
    if fold(name) == finding.TARGET:
        name = now.traffic.target_body or name
    for moon in now.moons:
        if fold(moon.body.name) == fold(name):
            return Plane(moon.body.name, moon.orbit, False)
    vessel = finding.pick(now, now.traffic, name)
    return Plane(vessel.name, vessel.coast, True)


class PadWait(NamedTuple):
    until: float
    plane: Vector | None = None
    """The normal of the orbit that the wait is for, if it has chosen one."""
    note: str = ""

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry = yield Setpoint(note=self.note, coasting=True)
        return (yield from time_warp.warp_until(telemetry, self.until, "the launch window"))

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        after, _, seconds = path.coast(now, self.until)
        return Forecast(after, real_seconds=seconds)


def next_window(now: Telemetry, plane: Plane, climb: Forecast, soonest: float) -> PadWait:
    """`climb` is of an ascent that began now. The tilt is weighed against the wait."""
    body, normal, end = now.body, plane.normal, climb.after
    lead = burn_time(phases_left(now), LEAD_SHARE * climb.delta_v).duration
    lap, waits = plane.orbit.orbit.period * plane.is_a_vessels, [soonest]
    (x, y, z), (east, north, up) = normal, now.up
    if (swing := math.hypot(x, y) * math.hypot(east, north)) and body.spin_rate:
        # The site's height above the plane goes as the cosine of its angle from the normal.
        half = math.acos(max(-1.0, min(-z * up / swing, 1.0)))
        angle, day = math.atan2(y, x) - math.atan2(north, east), math.tau / abs(body.spin_rate)
        crossings = ((angle + side * half) / body.spin_rate - lead for side in (-1, 1))
        waits += [soonest + (wait - soonest) % day for wait in crossings]
    shifts = {lap * index / PHASES for index in range(-PHASES, PHASES)}
    least, speed = plane.least_tilt(now), vectors.norm(end.velocity)

    def cost(wait: float) -> float:
        tilt = abs(math.asin(vectors.dot(site_at(now, wait + lead), normal))) - least
        seconds = wait + plane.is_a_vessels * _phasing(now, plane, end, wait)
        return speed * tilt + SECOND_PRICE * seconds + speed * (tilt > MOST_TILT)

    tried = (wait + shift for wait in waits for shift in shifts if wait + shift >= soonest)
    return PadWait(now.time + min(tried, key=cost))


def site_at(now: Telemetry, wait: float) -> Vector:
    body = now.body
    return body.inertial_from_fixed(body.fixed_from_inertial(now.up, now.time), now.time + wait)


def _phasing(now: Telemetry, plane: Plane, climb: Telemetry, wait: float) -> float:
    """The seconds in orbit before a transfer to the other vessel."""
    normal, other, site = plane.normal, plane.orbit.at(climb.time + wait), site_at(now, wait)
    ahead = vectors.dot(vectors.cross(site, other.position), normal)
    lead = math.atan2(ahead, vectors.dot(site, other.position)) - vectors.angle_between(
        now.up, climb.up
    )
    own_lap, its_lap = climb.orbit.period, other.orbit.period
    transfer = math.pow((own_lap ** (2 / 3) + its_lap ** (2 / 3)) / 2, 1.5) / 2
    gain = math.tau / own_lap - math.tau / its_lap
    to_gain = math.copysign(1.0, gain) * (lead - math.pi + math.tau * transfer / its_lap)
    return (to_gain - PHASE_MARGIN) % math.tau / max(abs(gain), 0.02 * math.tau / own_lap)
