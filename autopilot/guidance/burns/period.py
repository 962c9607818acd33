"""The burn that gives an orbit a period."""

import math

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.burns import apsides, velocity_to_gain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.lasting_orbit import lowest_safe_radius
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry


def change_period(now: Telemetry, settings: AttitudeSettings, period: float, at_once: bool) -> Burn:
    body, orbit = now.body, now.orbit
    axis = (body.mu * (period / math.tau) ** 2) ** (1 / 3)
    mean = f"such an orbit would be {(axis - body.radius) / 1000:.0f} km high on average"
    if axis >= body.sphere_of_influence:
        raise MissionError(f"{mean}, which is beyond {body.name}'s sphere of influence")
    if where := apsides.below_floor(body, axis):
        raise MissionError(f"a circle of that period would be {where}")
    if situation_of(now) != "orbiting":
        raise apsides.TooLateError("the vessel is not in a lasting orbit")
    goal = velocity_to_gain.energy_goal(-body.mu / (2 * axis))
    if at_once:
        then = now.coasted(notice_needed(now, vectors.norm(goal(now)), settings))
        return Burn(then.time, vectors.norm(goal(then)), goal)
    here, at = min(
        ((orbit.periapsis, "periapsis"), (orbit.apoapsis, "apoapsis")),
        key=lambda apsis: abs(apsis[0] - axis),
    )
    if not min(lowest_safe_radius(body), axis) <= 2 * axis - here < body.sphere_of_influence:
        # No one burn gives an orbit that lasts, so the far side goes to the circle's height first.
        return apsides.apsis_burn(now, settings, at, axis)
    burn = apsides.apsis_burn(now, settings, at, 2 * axis - here)
    if 2 * abs(axis - here) < apsides.NEARLY_CIRCULAR * axis:  # that burn keeps a circle round
        return burn
    return Burn(burn.time, vectors.norm(goal(now.coasted(burn.time - now.time))), goal)
