"""From a lasting orbit onto a path that passes low over a landing site."""

import math
from collections.abc import Generator
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance import terrain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.landing import descent_law, sites
from autopilot.guidance.landing.descent_law import Ability
from autopilot.guidance.landing.sites import Site
from autopilot.guidance.planning import PLANNING_TIME, await_plan
from autopilot.orbits.elements import time_to_direction
from autopilot.prediction.clock import price_of_waiting
from autopilot.state import Setpoint, Telemetry
from autopilot.vectors import Vector

# The burn is this far round the orbit from the site: where a change of plane moves the path most.
LEAD_ANGLE = math.pi / 2
# From higher up it is further round, or the path would come down too steeply: by this much for
# each body radius of height above the first tenth, up to these limits without a site and with one.
LEAD_PER_RADIUS = math.radians(400)
LONGEST_LEADS = (math.radians(160), math.radians(135))
# With no site given, this many along the track are looked at, this far apart, and the flattest is
# taken; a kilometre of height, which saves fuel, is worth this much slope.
CANDIDATES, CANDIDATE_SPACING = 16, math.radians(2)
SLOPE_PER_METRE = math.radians(1) / 1000
# A site that is picked so is about this share of the way from the usual ground up to the peaks.
CHOSEN_RISE = 0.2
MOST_PASSES = 200
# The coast clears the ground by this much, as judged from this many points and tries.
COAST_CLEARANCE, COAST_SAMPLES, COAST_TRIES = 500.0, 100, 4


class _Approach(NamedTuple):
    site: Site
    able: Ability
    arrival: float
    """When braking would be over."""
    height: float
    """Above the site, where braking begins."""
    braking_angle: float

    def velocity(self, now: Telemetry) -> Vector:
        """The one with the present climb rate whose orbit passes through the start of braking."""
        there = now.body.inertial_from_fixed(self.site.direction, self.arrival)
        angle = vectors.angle_between(now.up, there) - self.braking_angle
        here, climb = vectors.norm(now.position), now.vertical_speed
        # The orbit equation through both points is a quadratic in 1 / angular momentum.
        a, b = now.body.mu * (1 - math.cos(angle)), climb * math.sin(angle)
        c = 1 / (self.site.radius + self.height) - math.cos(angle) / here
        momentum = 2 * a / (b + math.sqrt(max(b * b + 4 * a * c, 0.0)))
        toward = vectors.unit(vectors.reject(there, now.up))
        return vectors.add_scaled(vectors.scale(toward, momentum / here), now.up, climb)

    def to_gain(self, now: Telemetry) -> Vector:
        return vectors.subtract(self.velocity(now), now.velocity)

    def burn(self, then: Telemetry) -> Burn:
        return Burn(then.time, vectors.norm(self.to_gain(then)), self.to_gain)

    def coast(self, then: Telemetry) -> tuple[Telemetry, float]:
        """The vessel just after an instant burn, and how long it is until braking."""
        after = then._replace(velocity=self.velocity(then))
        there = then.body.inertial_from_fixed(self.site.direction, self.arrival)
        angle = vectors.angle_between(then.up, there) - self.braking_angle
        start = terrain.ahead(then.up, vectors.unit(vectors.reject(there, then.up)), angle)
        return after, time_to_direction(then.body.mu, after.position, after.velocity, start)


def plan_deorbit(
    telemetry: Telemetry, place: Vector | None, able: Ability, settings: AttitudeSettings
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Burn, Site]]:
    """`place` is a direction in planet-fixed axes, or None for somewhere flat under the track."""
    lead, soonest = _lead_and_notice(telemetry, place, able, settings)
    if place is None:
        telemetry, site, then = yield from _choose_site(telemetry, soonest, lead)
    else:
        telemetry, site, fault = yield from sites.inspect(telemetry, place)
        if fault:
            telemetry = yield Setpoint(objection=f"{fault}, where a lander would tip over")
        search = partial(best_pass, telemetry, place, soonest, lead)
        telemetry, then = yield from await_plan(telemetry, search, "the landing")

    least_height = COAST_CLEARANCE
    for _ in range(COAST_TRIES):
        approach = _approach(then, site, lead, able, least_height)
        telemetry, lift = yield from _lift_needed(telemetry, approach, then)
        if lift <= 0:
            break
        least_height = approach.height + 1.2 * lift + 50
    return telemetry, approach.burn(then), site


def usual_deorbit(
    now: Telemetry, place: Vector | None, able: Ability, settings: AttitudeSettings
) -> tuple[Burn, Site]:
    """The same over ground that has not been read."""
    body, (lead, soonest) = now.body, _lead_and_notice(now, place, able, settings)
    height = body.usual_ground
    if place is None:
        height += CHOSEN_RISE * (body.peak - height)
        then = now.coasted(
            soonest + now.orbit.period * CANDIDATES / 2 * CANDIDATE_SPACING / math.tau
        )
        over = then.coasted(_time_round(then, lead))
        place = body.fixed_from_inertial(over.up, over.time)
    else:
        then = best_pass(now, place, soonest, lead)
    site = Site(place, body.radius + height)
    return _approach(then, site, lead, able, COAST_CLEARANCE).burn(then), site


def _lead_and_notice(
    now: Telemetry, place: Vector | None, able: Ability, settings: AttitudeSettings
) -> tuple[float, float]:
    body, speed = now.body, vectors.norm(now.velocity)
    height = max(now.orbit.apoapsis / body.radius - 1.1, 0.0)
    lead = LEAD_ANGLE + able.distance(speed) / body.radius / 2 + LEAD_PER_RADIUS * height
    soonest = PLANNING_TIME + notice_needed(now, speed if place else speed / 10, settings)
    return min(lead, LONGEST_LEADS[place is not None]), soonest


def _approach(then: Telemetry, site: Site, lead: float, able: Ability, least: float) -> _Approach:
    """With braking to begin at least that high."""
    braking_angle = able.distance(vectors.norm(then.velocity)) / site.radius
    approach = _Approach(site, able, then.time + _time_round(then, lead), least, braking_angle)
    for _ in range(4):
        after, wait = approach.coast(then)
        start = after.coasted(wait)
        if start.vertical_speed > 0:  # the lowest point comes first
            dip = site.radius + COAST_CLEARANCE - after.orbit.periapsis
            least = max(
                least, min(approach.height + dip, vectors.norm(then.position) - site.radius)
            )
        level = vectors.norm(vectors.reject(start.surface_velocity, start.up))
        glide = -start.vertical_speed * able.duration(level) / descent_law.GLIDE_SHAPE
        approach = approach._replace(
            arrival=start.time + able.duration(level) / 2,
            height=max(least, (approach.height + 1.1 * glide) / 2),
            braking_angle=able.distance(level) / site.radius,
        )
    return approach


def _time_round(then: Telemetry, angle: float) -> float:
    toward = terrain.ahead(then.up, vectors.unit(vectors.reject(then.velocity, then.up)), angle)
    return time_to_direction(then.body.mu, then.position, then.velocity, toward)


def _choose_site(
    telemetry: Telemetry, soonest: float, lead: float
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Site, Telemetry]]:
    body, first = telemetry.body, telemetry.coasted(soonest)
    step = first.orbit.period * CANDIDATE_SPACING / math.tau
    starts = [first.coasted(index * step) for index in range(CANDIDATES)]
    places = []
    for then in starts:
        over = then.coasted(_time_round(then, lead))
        places += sites.slope_samples(body.fixed_from_inertial(over.up, over.time), body)
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)

    def drawback(index: int) -> float:
        around = radii[3 * index : 3 * index + 3]
        return sites.slope(around) - SLOPE_PER_METRE * (around[0] - body.radius)

    best = min(range(CANDIDATES), key=drawback)
    return telemetry, Site(places[3 * best], radii[3 * best]), starts[best]


def best_pass(telemetry: Telemetry, place: Vector, soonest: float, lead: float) -> Telemetry:
    """The vessel at the time of the burn, on the pass that costs least in fuel and in time."""
    body, normal, period = telemetry.body, telemetry.orbit_normal, telemetry.orbit.period
    day = math.tau / abs(body.spin_rate) if body.spin_rate else period
    options, earliest = [], telemetry.coasted(soonest)
    speed = vectors.norm(telemetry.velocity)
    for _ in range(min(MOST_PASSES, math.ceil(day / period) + 1)):
        then, arrival = earliest, earliest.time + _time_round(earliest, lead)
        for _ in range(3):  # the site moves while the vessel comes round
            there = body.inertial_from_fixed(place, arrival)
            under = vectors.unit(vectors.reject(there, normal), earliest.up)
            behind = terrain.ahead(under, vectors.cross(under, normal), lead)
            wait = time_to_direction(body.mu, earliest.position, earliest.velocity, behind)
            if then is not earliest:  # stay with the same pass
                wait += period * round((then.time - earliest.time - wait) / period)
            then = earliest.coasted(wait)
            arrival = then.time + _time_round(then, lead)
        if then.time >= earliest.time:
            waiting = price_of_waiting(telemetry, then.time - telemetry.time)
            options.append((speed * abs(vectors.dot(there, normal)) + waiting, then))
        earliest = earliest.coasted(period)
    return min(options, key=lambda option: option[0])[1]


def _lift_needed(
    telemetry: Telemetry, approach: _Approach, then: Telemetry
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, float]]:
    """How much higher braking must begin, for the coast and the braking to clear the ground."""
    after, wait = approach.coast(then)
    # Closer together toward the end, where the path is low.
    shares = [1 - (index / COAST_SAMPLES) ** 2 for index in range(COAST_SAMPLES * 3 // 4)]
    states = [after.coasted(share * wait) for share in shares]
    start = states[0]
    heading = vectors.unit(vectors.reject(start.velocity, start.up))
    reach, count = approach.braking_angle * then.body.radius, COAST_SAMPLES // 2
    places = [then.body.fixed_from_inertial(state.up, state.time) for state in states]
    places += terrain.places_ahead(
        start, heading, [reach * index / count for index in range(count)]
    )
    telemetry, radii = yield from terrain.ground_radii(telemetry, places)
    lifts = [
        (ground + COAST_CLEARANCE - vectors.norm(state.position)) / share**2
        for share, state, ground in zip(shares, states, radii, strict=False)
    ]
    # Under the braking path it can hold its height, but should not have to climb.
    lifts.append(max(radii[len(states) :]) + descent_law.CLEARANCE - vectors.norm(start.position))
    return telemetry, max(lifts)
