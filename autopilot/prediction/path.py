"""Where a coast leads: through the spheres of influence, and down to the air or the peaks."""

import math
from typing import Literal, NamedTuple

from autopilot import vectors
from autopilot.orbits.encounters import departure, encounter, time_to_radius
from autopilot.prediction.clock import real_seconds
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Telemetry
from autopilot.state.body import Moon

# A crossing is taken this many seconds late, so that the vessel is surely on the far side.
PAST = 0.5
# Moons are looked for over no more laps than this at a time, and through no more spheres.
MOST_LAPS, MOST_SPHERES = 200, 50

Kind = Literal["air", "peaks", "moon", "escape"]


class Event(NamedTuple):
    time: float
    kind: Kind
    moon: Moon | None = None

    @property
    def is_descent(self) -> bool:
        return self.kind in ("air", "peaks")


class Outlook(NamedTuple):
    end: Telemetry
    event: Event | None
    """What cut the coast short: the air, the peaks, or an escape that is not followed."""
    real_seconds: float


def next_event(now: Telemetry, until: float) -> Event | None:
    """The first by `until`. A vessel that is sinking below the floor is at one already."""
    if now.grounded:
        return None
    body, coast = now.body, now.coast
    is_under = vectors.norm(now.position) <= body.floor
    down = time_to_radius(coast, body.floor, rising=False)
    if is_under and (now.vertical_speed <= 0 or down == math.inf):
        down = 0.0
    event = min(
        Event(now.time + down, "air" if body.atmosphere.depth else "peaks"),
        Event(now.time + time_to_radius(coast, body.sphere_of_influence, rising=True), "escape"),
    )
    horizon = min(until, event.time, now.time + MOST_LAPS * now.orbit.period)
    if horizon < math.inf and (meeting := first_meeting(coast, now.moons, horizon)):
        moon, sphere = meeting.moon, meeting.moon.body.sphere_of_influence
        time = encounter(coast, moon.orbit, moon.body.mu, sphere, meeting.time).time
        event = Event(max(min(time, meeting.time), now.time), "moon", moon)
    return event if event.time <= until and event.time < math.inf else None


def across(now: Telemetry, event: Event) -> Telemetry | None:
    """The vessel just inside the next sphere of influence, if we know the body."""
    if event.moon is not None:
        then, moon = now.coasted(event.time + PAST - now.time), event.moon
        theirs = moon.orbit.at(then.time)
        position = vectors.subtract(then.position, theirs.position)
        velocity = vectors.subtract(then.velocity, theirs.velocity)
        return then.placed(then.time, position, velocity)._replace(body=moon.body)
    if (parent := now.parent) is None or (own := now.as_satellite) is None:
        return None
    if (away := departure(now.coast, own.orbit, now.body.sphere_of_influence)) is None:
        return None
    _, time, position, velocity = away.at(away.time + PAST)
    return now.placed(time, position, velocity)._replace(body=parent)


def coast(now: Telemetry, until: float) -> Outlook:
    if now.grounded:
        return Outlook(
            _turned_with_the_ground(now, until), None, real_seconds(now, until - now.time)
        )
    seconds = 0.0
    for _ in range(MOST_SPHERES):
        event = next_event(now, until)
        span = (event.time if event else until) - now.time
        if span == math.inf:
            break
        seconds += real_seconds(now, span)
        # With no end set, a vessel that leaves its planet is followed no further.
        is_gone = until == math.inf and event and event.kind == "escape" and not now.as_moon
        if event is None or event.is_descent or is_gone or (beyond := across(now, event)) is None:
            return Outlook(now.coasted(span), event, seconds)
        now = beyond
    return Outlook(now, None, seconds)


def _turned_with_the_ground(now: Telemetry, until: float) -> Telemetry:
    def turned(vector: vectors.Vector) -> vectors.Vector:
        return now.body.inertial_from_fixed(now.body.fixed_from_inertial(vector, now.time), until)

    right, belly, nose = map(turned, now.stick_axes)
    then = now.placed(until, turned(now.position), turned(now.velocity))
    return then._replace(stick_axes=(right, belly, nose))
