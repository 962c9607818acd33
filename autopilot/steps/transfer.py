"""`transfer`."""

import math
from functools import partial
from typing import Annotated

from pydantic import Field

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.text import match
from autopilot.files.units import Length, Text
from autopilot.guidance.planning import await_plan
from autopilot.guidance.transfer import cruise
from autopilot.guidance.transfer.intercept import arrival_state, plan_correction, plan_departure
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction.situation import situation_of
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.state.requests import Moon
from autopilot.steps.base import STOCK_PARENTS, Maneuver, Whereabouts, check_apsis, kilometres

# Far out a burn's own error is magnified, so a periapsis this close is left for the last trim.
CRUISE_TOLERANCE = 3000.0
MOST_CORRECTIONS = 3
# A path that passes within this many of the moon's spheres of influence only needs correcting.
NEAR_MISS = 2.0


class Transfer(Maneuver):
    """To a moon of the body being orbited, ending inside its sphere of influence."""

    kind = "transfer"
    short_key = "to"

    to: Text = Field(min_length=1)
    """The moon's name."""
    periapsis: Annotated[Length, Field(gt=0)] = 20_000.0
    """At the moon, above sea level."""

    def describe(self) -> str:
        return f"transfer to {self.to}, periapsis {kilometres(self.periapsis)}"

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True)

    def cannot_follow(self, where: Whereabouts) -> str | None:
        to, body = self.to.casefold(), where.body
        if body and not where.on_ground and STOCK_PARENTS.get(to, body) != body:
            return f"the vessel is at {body.title()} by then, and {to.title()} is not its moon"
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        to = self.to.casefold()
        return Whereabouts(False, to if to in STOCK_PARENTS else "", self.kind)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        if match(self.to, [telemetry.body.name]) and situation_of(telemetry) != "orbiting":
            telemetry, _ = yield from cruise.read_family(telemetry, of_parent=True)
            periapsis = telemetry.body.radius + self.periapsis
            return (yield from cruise.trim_periapsis(telemetry, periapsis, settings))
        telemetry, family = yield from cruise.read_family(telemetry, of_parent=False)
        moons = {moon.body.name: moon for moon in family.moons}
        if (name := match(self.to, moons)) is None:
            cause = f"{self.to} is not a moon of {family.parent.name}"
            raise MissionError(f"{cause}, which has: {', '.join(moons) or 'none'}")
        moon = moons.pop(name)
        periapsis = moon.body.radius + self.periapsis
        if periapsis >= moon.body.sphere_of_influence:
            edge = (moon.body.sphere_of_influence - moon.body.radius) / 1000
            raise MissionError(f"{moon.body.name}'s sphere of influence ends at {edge:.0f} km")

        escape = (2**0.5 - 1) * vectors.norm(telemetry.velocity)  # more than any transfer takes
        if (near := _next_pass(telemetry, moon)) is not None:
            telemetry = yield Setpoint(note=f"already on the way to {moon.body.name}")
        else:
            cruise.check_parked(telemetry)
            soonest, others = cruise.soonest_burn(telemetry, escape, settings), [*moons.values()]
            planner = partial(plan_departure, telemetry.coast, moon, others, periapsis, soonest)
            telemetry, leg = yield from await_plan(telemetry, planner, "the transfer")
            telemetry = yield from cruise.fly_leg(telemetry, leg, settings)
            near = leg.arrival

        for _ in range(MOST_CORRECTIONS):
            state = arrival_state(telemetry.coast, moon, near)
            if abs(state.orbit.periapsis - periapsis) < CRUISE_TOLERANCE:
                break
            soonest = cruise.soonest_burn(telemetry, escape / 10, settings)
            planner = partial(
                plan_correction, telemetry.coast, moon, periapsis, soonest, state.time
            )
            telemetry, leg = yield from await_plan(telemetry, planner, "a correction")
            telemetry = yield from cruise.fly_leg(telemetry, leg, settings)
            near = leg.arrival
        arrival = arrival_state(telemetry.coast, moon, near).time
        telemetry = yield from cruise.cross_spheres(telemetry, arrival, moon.body.name)
        return (yield from cruise.trim_periapsis(telemetry, periapsis, settings))

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.periapsis, now.orbit.periapsis)


def _next_pass(now: Telemetry, moon: Moon) -> float | None:
    """About when the present lap comes near the moon, if it does."""
    ends = (now.body.top, False), (now.body.sphere_of_influence, True)
    lap = min(now.orbit.period, *(time_to_radius(now.coast, *end) for end in ends))
    if lap == math.inf or not (near := first_meeting(now.coast, [moon], now.time + lap, NEAR_MISS)):
        return None
    if meeting := first_meeting(now.coast, [moon], now.time + lap):
        return meeting.time
    return near.time if near.time > now.time else None  # a miss that is upon it is past mending
