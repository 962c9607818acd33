"""`return`, which is a word of Python's too."""

from functools import partial

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Length
from autopilot.guidance.burns import apsides
from autopilot.guidance.planning import await_plan
from autopilot.guidance.transfer import cruise
from autopilot.guidance.transfer.ejection import plan_return
from autopilot.orbits.encounters import departure, time_to_radius
from autopilot.prediction.situation import situation_of
from autopilot.state import Needs, Run, Telemetry
from autopilot.steps.base import STOCK_PARENTS, Maneuver, Whereabouts, check_apsis, kilometres

# A flyby whose way out misses the periapsis by more than this share of the moon's distance is
# first made an orbit.
HOMEWARD = 0.1


class Return(Maneuver):
    """From a moon to its parent, ending inside the parent's sphere of influence."""

    kind = "return"
    short_key = "periapsis"

    periapsis: Length = 30_000.0
    """At the parent, above sea level."""

    def describe(self) -> str:
        return f"return, periapsis {kilometres(self.periapsis)}"

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True)

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.body and not where.on_ground and where.body not in STOCK_PARENTS:
            return f"the vessel is at {where.body.capitalize()} by then, which is not a moon"
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(False, STOCK_PARENTS.get(where.body, ""), self.kind)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry, family = yield from cruise.read_family(telemetry, of_parent=True)
        (moon,), periapsis = family.moons, family.parent.radius + self.periapsis
        highest = vectors.norm(moon.orbit.position) - 2 * moon.body.sphere_of_influence
        if not 0 < periapsis < highest:
            raise MissionError(f"the periapsis must lie well inside {moon.body.name}'s own orbit")
        away = departure(telemetry.coast, moon.orbit, moon.body.sphere_of_influence)
        if away and telemetry.vertical_speed < 0 and situation_of(telemetry) == "escaping":
            off = abs(away.orbit.periapsis - periapsis) / vectors.norm(moon.orbit.position)
            if off > HOMEWARD:
                capture = apsides.circularize("periapsis")
                telemetry = yield from apsides.fly_planned(telemetry, capture, settings)
        if situation_of(telemetry) != "escaping":
            cruise.check_parked(telemetry)
            soonest = cruise.soonest_burn(telemetry, vectors.norm(telemetry.velocity), settings)
            planner = partial(plan_return, telemetry.coast, moon, periapsis, soonest)
            telemetry, leg = yield from await_plan(telemetry, planner, "the return")
            telemetry = yield from cruise.fly_leg(telemetry, leg, settings)
        wait = time_to_radius(telemetry.coast, moon.body.sphere_of_influence, rising=True)
        telemetry = yield from cruise.cross_spheres(
            telemetry, telemetry.time + wait, family.parent.name
        )
        return (yield from cruise.trim_periapsis(telemetry, periapsis, settings))

    def goal(self, now: Telemetry) -> str:
        return check_apsis(now, self.periapsis, now.orbit.periapsis)
