"""`return`, which is a word of Python's too."""

import math
from collections.abc import Sequence
from functools import partial

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Length
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer import cruise
from autopilot.guidance.transfer.ejection import plan_return
from autopilot.orbits.encounters import departure
from autopilot.prediction.clock import price_of_waiting
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry
from autopilot.steps.base import (
    STOCK_PARENTS,
    Maneuver,
    Whereabouts,
    check_apsis,
    kilometres,
    orbit_reached,
)

# A flyby whose way out misses the periapsis by more than this share of the moon's distance is
# first made an orbit.
HOMEWARD = 0.1
# At the parent, an apoapsis beyond this share of the nearest moon's distance is a return under way.
UNDER_WAY = 0.5


class Return(Maneuver):
    """From a moon to its parent, ending inside the parent's sphere of influence."""

    kind = "return"
    short_key = "periapsis"
    searches = True

    periapsis: Length = 30_000.0
    """At the parent, above sea level."""

    def describe(self) -> str:
        return f"return, periapsis {kilometres(self.periapsis)}"

    def cannot_follow(self, where: Whereabouts) -> str | None:
        if where.body and not where.on_ground and where.body not in STOCK_PARENTS:
            return f"the vessel is at {where.body.capitalize()} by then, which is not a moon"
        return super().cannot_follow(where)

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(False, STOCK_PARENTS.get(where.body, ""), self.kind)

    def is_done(self, now: Telemetry, flown: Sequence[Move]) -> bool:
        is_exact = (
            abs(now.orbit.periapsis - now.body.radius - self.periapsis) < cruise.PERIAPSIS_TOLERANCE
        )
        return (
            _is_on_its_way_home(now, flown)
            and self.has_reached_goal(now)
            and (is_exact or cruise.is_trimmed(flown))
        )

    def next_move(
        self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]
    ) -> Move | None:
        moon, family = now.as_moon, now.family
        if moon is None or family is None or family.parent.sphere_of_influence == math.inf:
            if not _is_on_its_way_home(now, flown):
                raise MissionError(
                    f"{now.body.name} is not a moon, so there is nowhere to return to"
                )
            return cruise.trim_periapsis(now, settings, self.periapsis)
        periapsis, distance = (
            family.parent.radius + self.periapsis,
            vectors.norm(moon.orbit.position),
        )
        if not 0 < periapsis < distance - 2 * moon.body.sphere_of_influence:
            raise MissionError(f"the periapsis must lie well inside {moon.body.name}'s own orbit")
        situation = situation_of(now)
        if situation == "falling":
            raise apsides.TooLateError("the vessel is falling")
        if situation == "orbiting":
            soonest = cruise.soonest_burn(now, vectors.norm(now.velocity), settings)
            others = [other for other in family.moons if other.body.name != moon.body.name]
            price = partial(price_of_waiting, now)
            return plan_return(now.coast, moon, others, periapsis, soonest, price)
        away = departure(now.coast, moon.orbit, moon.body.sphere_of_influence)
        is_astray = away is not None and abs(away.orbit.periapsis - periapsis) > HOMEWARD * distance
        if is_astray and now.vertical_speed < 0 and not flown:
            return apsides.circularize(now, settings, "periapsis")
        return cruise.next_crossing(now)

    def goal(self, now: Telemetry) -> str:
        if now.as_moon is not None:
            raise MissionError(f"it is still {orbit_reached(now)}")
        return check_apsis(now, self.periapsis, now.orbit.periapsis)


def _is_on_its_way_home(now: Telemetry, flown: Sequence[Move]) -> bool:
    nearest = min((moon.orbit.orbit.periapsis for moon in now.moons), default=math.inf)
    return bool(flown) or now.orbit.apoapsis > UNDER_WAY * nearest
