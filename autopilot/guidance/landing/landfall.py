"""Where a way down through the air would end, and how far that can be moved."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance import paper
from autopilot.guidance.landing.sites import Site
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction import air
from autopilot.prediction.capsule import Capsule, capsule_of
from autopilot.prediction.flow import STRAIGHT, State, Steer, state_of
from autopilot.prediction.touchdown import Touchdown, touchdown
from autopilot.state import Body, Telemetry
from autopilot.vectors import Vector

# The true drag may be the foreseen one times this, or over it: the 15% of `aimed_entry`'s messages.
DRAG_DOUBT = 1.17
# Of the lift, this share is counted on to make up for that.
COUNTED_LIFT = 0.7
# An entry burn may take this share of the fuel. The rest is for the last of the fall.
ENTRY_BURN_SHARE = 0.6


class Brief(NamedTuple):
    """What a way down is for."""

    may_burn: bool = True
    site: Site | None = None
    insists: bool = False
    """Whether the site was asked for, so that fuel may be spent to reach it."""
    uses_canopies: bool = True
    opens_late: bool = False
    is_settled: bool = False
    """Whether those two have been chosen. A site is aimed for with them, so they must then stay."""
    wants_sea: bool = False

    def ground(self, body: Body) -> float:
        return self.site.radius - body.radius if self.site else 0.0

    def capsule(self, now: Telemetry) -> Capsule:
        """What will be left of the vessel in the air."""
        craft = now.craft
        last = craft.landing_stage if self.uses_canopies else craft.powered_stage
        masses = (paper.staged(now, stage).mass for stage in (craft.entry_stage, last))
        capsule = capsule_of(
            now,
            craft.entry_stage,
            next(masses),
            next(masses),
            self.ground(now.body),
            bool(self.site),
        )
        if not self.may_burn:
            capsule = capsule._replace(thrust=0.0, delta_v=0.0)
        if not (self.site or craft.is_lander):  # those need their fuel to land where they should
            capsule = capsule._replace(entry_burn=ENTRY_BURN_SHARE * capsule.delta_v)
        chutes = capsule.parachutes if self.uses_canopies else ()
        return capsule._replace(parachutes=chutes, opens_late=self.opens_late)


class Spread(NamedTuple):
    """Along the course, in metres."""

    short: float
    long: float
    """How far it may land from the forecast, once its lift has done what it can."""
    reach: float
    """How far its lift moves the landing."""


def at_the_air(now: Telemetry) -> Telemetry | None:
    """Moons are left out, so that a search can afford it."""
    if now.altitude <= now.body.atmosphere.depth:
        return now
    wait = time_to_radius(now.coast, now.body.top, rising=False)
    return now.coasted(wait) if wait < math.inf else None


def landfall(
    now: Telemetry, capsule: Capsule, ground: float, steer: Steer = STRAIGHT
) -> Touchdown | None:
    """None if it does not come down in one pass."""
    if (entry := at_the_air(now)) is None:
        return None
    coming = air.fall(entry, capsule._replace(exposed=()), 1, steer)
    return touchdown(coming, capsule, ground) if coming.is_down else None


def left_of_course(now: Telemetry, end: State) -> Vector:
    """Level at `end`, in planet-fixed axes."""
    up, start = vectors.unit(end.position), state_of(now)
    east = vectors.unit(vectors.cross((0.0, 0.0, 1.0), up), (0.0, 1.0, 0.0))
    left = vectors.unit(vectors.cross(start.position, start.velocity), east)
    return vectors.unit(vectors.reject(left, up), east)


def offset(end: State, site: Site, across: Vector) -> tuple[float, float]:
    """How far `end` is past the site, and to its left, along the ground."""
    up, left = vectors.unit(end.position), vectors.dot(site.direction, across)
    past = math.atan2(
        vectors.dot(vectors.cross(site.direction, up), across),
        vectors.dot(site.direction, up) - left * vectors.dot(up, across),
    )
    return site.radius * past, site.radius * (math.asin(vectors.dot(up, across)) - math.asin(left))


def spread(entry: Telemetry, capsule: Capsule, ground: float) -> Spread:
    if (usual := landfall(entry, capsule, ground)) is None:
        return Spread(math.inf, math.inf, 0.0)
    across = left_of_course(entry, usual.end)
    here = Site(vectors.unit(usual.end.position), usual.end.radius)

    def past(factor: float, lift: float) -> float:
        steer = Steer(lift, 0.0, across) if lift else STRAIGHT
        found = landfall(entry, capsule.draggier(factor), ground, steer)
        return offset(found.end, here, across)[0] if found else math.inf

    short = -max(past(DRAG_DOUBT, lift) for lift in (0.0, COUNTED_LIFT))
    long = past(1 / DRAG_DOUBT, -COUNTED_LIFT)
    return Spread(max(short, 0.0), max(long, 0.0), abs(past(1.0, -1.0)))
