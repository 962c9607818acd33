"""`transfer`."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Annotated

from pydantic import Field

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import match
from autopilot.files.units import Length, Text
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer import cruise
from autopilot.guidance.transfer.intercept import arrival_state, plan_correction, plan_departure
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction.clock import price_of_waiting
from autopilot.prediction.situation import situation_of
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Telemetry
from autopilot.state.body import Moon
from autopilot.steps.base import (
    STOCK_PARENTS,
    Maneuver,
    Whereabouts,
    check_apsis,
    kilometres,
    orbit_reached,
)

# Far out a burn's own error is magnified, so a periapsis this close is left for the last trim.
CRUISE_TOLERANCE = 3000.0
MOST_CORRECTIONS = 3
# Closer to the sphere of influence than this many seconds, so is any other.
LEAST_CRUISE = 300.0
# A path that passes within this many of the moon's spheres of influence only needs correcting.
NEAR_MISS = 2.0


class Transfer(Maneuver):
    """To a moon of the body being orbited, ending inside its sphere of influence."""

    kind = "transfer"
    short_key = "to"
    searches = True

    to: Text = Field(min_length=1)
    """The moon's name."""
    periapsis: Annotated[Length, Field(gt=0)] = 20_000.0
    """At the moon, above sea level."""

    def describe(self) -> str:
        return f"transfer to {self.to}, periapsis {kilometres(self.periapsis)}"

    def cannot_follow(self, where: Whereabouts) -> str | None:
        to, body = self.to.casefold(), where.body
        if body and not where.on_ground and STOCK_PARENTS.get(to, body) != body:
            return f"the vessel is at {body.title()} by then, and {to.title()} is not its moon"
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        to = self.to.casefold()
        return Whereabouts(False, to if to in STOCK_PARENTS else "", self.kind)

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        is_exact = (
            abs(now.orbit.periapsis - now.body.radius - self.periapsis) < cruise.PERIAPSIS_TOLERANCE
        )
        return self.has_reached_goal(now) and (is_exact or cruise.is_trimmed(flown))

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        moon = self._moon(now)
        periapsis = moon.body.radius + self.periapsis
        if where := apsides.below_floor(moon.body, periapsis) * (not moon.body.atmosphere.depth):
            raise MissionError(f"that periapsis is {where}")
        if periapsis >= moon.body.sphere_of_influence:
            edge = (moon.body.sphere_of_influence - moon.body.radius) / 1000
            raise MissionError(f"{moon.body.name}'s sphere of influence ends at {edge:.0f} km")
        if now.body.name == moon.body.name:
            return cruise.trim_periapsis(now, settings, self.periapsis)
        if now.as_moon is not None:  # in a flyby of another moon
            return cruise.next_crossing(now)

        legs = [move for move in flown if isinstance(move, cruise.Leg)]
        escape = (2**0.5 - 1) * vectors.norm(now.velocity)  # more than any transfer takes
        near = legs[-1].arrival if legs and legs[-1].arrival > now.time else _next_pass(now, moon)
        if near is None:
            if situation_of(now) != "orbiting":
                raise apsides.TooLateError("the vessel is not in a lasting orbit")
            others = [other for other in now.moons if other is not moon]
            price = partial(price_of_waiting, now)
            soonest = cruise.soonest_burn(now, escape, settings)
            return plan_departure(now.coast, moon, others, periapsis, soonest, price)
        state, soonest = (
            arrival_state(now.coast, moon, near),
            cruise.soonest_burn(now, escape / 10, settings),
        )
        is_near = abs(state.orbit.periapsis - periapsis) < CRUISE_TOLERANCE
        if is_near or len(legs) > MOST_CORRECTIONS or soonest + LEAST_CRUISE > state.time:
            return cruise.next_crossing(now)
        return plan_correction(now.coast, moon, periapsis, soonest, state.time)

    def goal(self, now: Telemetry) -> str:
        if not match(self.to, [now.body.name]) or now.as_moon is None:
            raise MissionError(f"it has not reached {self.to}: it is {orbit_reached(now)}")
        return check_apsis(now, self.periapsis, now.orbit.periapsis)

    def _moon(self, now: Telemetry) -> Moon:
        """One of the body's own, or of its parent's if the vessel is there or only passing by."""
        moons, own = now.moons, now.as_moon
        if (
            own
            and now.family
            and (match(self.to, [own.body.name]) or situation_of(now) == "escaping")
        ):
            moons = now.family.moons
        named = {moon.body.name: moon for moon in moons}
        if (name := match(self.to, named)) is None:
            cause = f"{self.to} is not a moon of {now.body.name}"
            raise MissionError(f"{cause}, which has: {', '.join(named) or 'none'}")
        return named[name]


def _next_pass(now: Telemetry, moon: Moon) -> float | None:
    """About when the present lap comes near the moon, if it does."""
    ends = (now.body.top, False), (now.body.sphere_of_influence, True)
    lap = min(now.orbit.period, *(time_to_radius(now.coast, *end) for end in ends))
    if lap == math.inf or not (near := first_meeting(now.coast, [moon], now.time + lap, NEAR_MISS)):
        return None
    if meeting := first_meeting(now.coast, [moon], now.time + lap):
        return meeting.time
    return near.time if near.time > now.time else None  # a miss that is upon it is past mending
