"""From a moon down to its planet, or from a planet down to its star."""

from collections.abc import Sequence
from functools import partial

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.burns import apsides
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer import cruise
from autopilot.guidance.transfer.ejection import plan_return
from autopilot.orbits.encounters import departure
from autopilot.prediction.clock import price_of_waiting
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry

# A flyby whose way out misses the periapsis by more than this share of the moon's distance is
# first made an orbit.
HOMEWARD = 0.1


def leave_for_parent(
    now: Telemetry,
    settings: AttitudeSettings,
    altitude: float,
    flown: Sequence[Move],
    after: float = 0.0,
) -> Move:
    moon, parent, system = now.as_satellite, now.parent, now.system
    assert moon is not None
    assert parent is not None
    assert system is not None
    periapsis, distance = parent.radius + altitude, vectors.norm(moon.orbit.position)
    if not 0 < periapsis < distance - 2 * moon.body.sphere_of_influence:
        raise MissionError(f"the periapsis must lie well inside {moon.body.name}'s own orbit")
    situation = situation_of(now)
    if situation == "falling":
        raise apsides.TooLateError("the vessel is falling")
    if situation == "orbiting":
        soonest = max(cruise.soonest_burn(now, vectors.norm(now.velocity), settings), after)
        others = [other for other in system.moons_of(parent.name) if other is not moon]
        return plan_return(
            now.coast, moon, others, periapsis, soonest, partial(price_of_waiting, now)
        )
    away = departure(now.coast, moon.orbit, moon.body.sphere_of_influence)
    is_astray = away is not None and abs(away.orbit.periapsis - periapsis) > HOMEWARD * distance
    if is_astray and now.vertical_speed < 0 and not flown:
        return apsides.circularize(now, settings, "periapsis")
    return cruise.next_crossing(now)
