"""`transfer`."""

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
from autopilot.state import Needs, Run, Telemetry
from autopilot.steps.base import STOCK_PARENTS, Maneuver, Whereabouts, check_apsis, kilometres

# Far out a burn's own error is magnified, so a periapsis this close is left for the last trim.
CRUISE_TOLERANCE = 3000.0
MOST_CORRECTIONS = 3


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
        soonest, others = cruise.soonest_burn(telemetry, escape, settings), [*moons.values()]
        planner = partial(plan_departure, telemetry.coast, moon, others, periapsis, soonest)
        telemetry, leg = yield from await_plan(telemetry, planner, "the transfer")
        telemetry = yield from cruise.fly_leg(telemetry, leg, settings)

        for _ in range(MOST_CORRECTIONS):
            state = arrival_state(telemetry.coast, moon, leg.arrival)
            if abs(state.orbit.periapsis - periapsis) < CRUISE_TOLERANCE:
                break
            soonest = cruise.soonest_burn(telemetry, escape / 10, settings)
            planner = partial(
                plan_correction, telemetry.coast, moon, periapsis, soonest, state.time
            )
            telemetry, leg = yield from await_plan(telemetry, planner, "a correction")
            telemetry = yield from cruise.fly_leg(telemetry, leg, settings)
        arrival = arrival_state(telemetry.coast, moon, leg.arrival).time
        telemetry = yield from cruise.cross_spheres(telemetry, arrival, moon.body.name)
        return (yield from cruise.trim_periapsis(telemetry, periapsis, settings))

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.periapsis, now.orbit.periapsis)
