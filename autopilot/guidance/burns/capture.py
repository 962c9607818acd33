"""A capture that is too long for one pass is made over several."""

import math
from collections.abc import Iterator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.burns import apsides
from autopilot.guidance.burns.burn import SPLIT_ORBIT_SHARE, Burn
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Telemetry

# Of what is left to brake, the shares that are tried for one pass.
SHARES = (0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
# Beyond this share of the sphere of influence, a small error in the burn would be an escape.
HIGHEST_APOAPSIS = 0.7
# A pass lowers the periapsis too. It should keep this share of its height over the air or peaks.
CLEARANCE_KEPT = 0.5


class Pass(Burn):
    """It only lowers the apoapsis, and leaves the rest to a later periapsis."""


def in_passes(now: Telemetry, settings: AttitudeSettings, whole: Burn) -> Burn:
    """The most of the `whole` burn for a circle that is sound, or else the least that can be
    flown."""
    body, periapsis, phases = now.body, now.orbit.periapsis, phases_left(now)
    longest = SPLIT_ORBIT_SHARE * math.tau * math.sqrt(periapsis**3 / body.mu)
    lowest, chosen = body.floor + CLEARANCE_KEPT * (periapsis - body.floor), whole
    for burn in _whole_and_parts(now, settings, whole):
        forecast = burn.foresee(now, settings)
        if forecast.objection or (burn is not whole and not _comes_round(forecast.after)):
            continue
        chosen, is_short = burn, burn_time(phases, burn.delta_v).duration < longest
        if is_short and (burn is whole or forecast.after.orbit.periapsis > lowest):
            break
    return chosen


def _whole_and_parts(now: Telemetry, settings: AttitudeSettings, whole: Burn) -> Iterator[Burn]:
    yield whole
    body, then = now.body, now.coasted(whole.time - now.time)
    radius, speed = vectors.norm(then.position), vectors.norm(then.velocity)
    for share in SHARES:
        inverse_axis = 2 / radius - (speed - share * whole.delta_v) ** 2 / body.mu
        highest = HIGHEST_APOAPSIS * body.sphere_of_influence
        if not 2 / (radius + highest) < inverse_axis < 1 / radius:
            return
        yield Pass(*apsides.apsis_burn(now, settings, "periapsis", 2 / inverse_axis - radius))


def _comes_round(after: Telemetry) -> bool:
    lap_ends = after.time + after.orbit.period
    return after.orbit.periapsis > after.body.floor and not first_meeting(
        after.coast, after.moons, lap_ends, apsides.BERTH
    )
