"""Plans the burn that leaves a moon for a periapsis at its parent."""

import math
from functools import partial

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.velocity_to_gain import apsis_speed
from autopilot.guidance.transfer.cruise import Leg
from autopilot.orbits.encounters import Coast, departure, momentum_for_periapsis
from autopilot.state.body import Moon

SAMPLES_PER_ORBIT = 24
# A tilted orbit waits for the moon's path to come near its plane, as it does twice in each of the
# moon's orbits. What the burn cannot cancel of the moon's speed may be this share of what is to be
# left of it. Nearer than that it would save a few m/s, for many minutes at low warp.
LEFT_OVER_SHARE, PLANE_SAMPLES = 0.6, 60
# The burn's size is looked for among these shares more than the ideal speed after it.
BOOSTS = [index / 10 for index in range(-4, 11)]
# More angular momentum than any path has, yet a number that the solvers can work with.
NO_ESCAPE = 1e18


def plan_return(vessel: Coast, moon: Moon, periapsis: float, soonest: float) -> Leg:
    """One prograde burn, at the point of the orbit that takes most from the moon's own speed."""
    from scipy.optimize import brentq, minimize_scalar

    sphere, pole = (
        moon.body.sphere_of_influence,
        vectors.cross(moon.orbit.position, moon.orbit.velocity),
    )
    period = vessel.orbit.period
    distance = vectors.norm(moon.orbit.position)
    homeward = apsis_speed(moon.orbit.mu, distance, periapsis)
    leaving = vectors.norm(moon.orbit.velocity) - homeward

    def fly(time: float, boost: float) -> tuple[Leg, Coast | None]:
        start = vessel.at(time)
        climb = 2 * vessel.mu * (1 / vectors.norm(start.position) - 1 / sphere)
        gain = math.sqrt(leaving**2 + climb) * (1 + boost) / vectors.norm(start.velocity) - 1
        impulse = vectors.scale(start.velocity, gain)
        away = departure(start.pushed(impulse), moon.orbit, sphere)
        return Leg(time, impulse, away.time if away else math.inf), away

    def too_high(boost: float, time: float) -> float:
        if (away := fly(time, boost)[1]) is None:
            return NO_ESCAPE
        momentum = vectors.cross(away.position, away.velocity)
        signed = math.copysign(vectors.norm(momentum), vectors.dot(momentum, pole))
        return signed - momentum_for_periapsis(away, periapsis)

    climb_time = min(fly(soonest, 0.0)[0].arrival - soonest, moon.orbit.orbit.period)
    start = _when_in_plane(vessel, moon, soonest, climb_time, LEFT_OVER_SHARE * homeward)
    # The best place for the burn goes round with the moon, so a slow orbit has to catch it up.
    step = period / max(1 - period / moon.orbit.orbit.period, 1 / 4) / SAMPLES_PER_ORBIT

    def best_time(boost: float) -> float:
        miss = partial(too_high, boost)
        near = min((start + index * step for index in range(SAMPLES_PER_ORBIT)), key=miss)
        earliest = max(-step, soonest - near)
        return near + float(minimize_scalar(lambda dt: miss(near + dt), bounds=(earliest, step)).x)

    def least_miss(boost: float) -> float:
        return too_high(boost, best_time(boost))

    # More boost lowers the periapsis only until the path turns retrograde, so come up from below.
    enough = next((boost for boost in BOOSTS if least_miss(boost) < 0), None)
    if enough is None:
        raise BadTimingError(f"no burn from this orbit of {moon.body.name} comes down that far")
    lower = enough - (BOOSTS[1] - BOOSTS[0])
    boost = brentq(least_miss, lower, enough, xtol=1e-7) if least_miss(lower) > 0 else lower
    boost = boost if least_miss(boost) < NO_ESCAPE else enough
    return fly(best_time(boost), boost)[0]


def _when_in_plane(
    vessel: Coast, moon: Moon, soonest: float, climb_time: float, slack: float
) -> float:
    normal = vectors.unit(vectors.cross(vessel.position, vessel.velocity))
    half_month = moon.orbit.orbit.period / 2
    times = (soonest + half_month * index / PLANE_SAMPLES for index in range(PLANE_SAMPLES + 1))

    def across(time: float) -> float:
        return abs(vectors.dot(normal, moon.orbit.at(time + climb_time).velocity))

    return min(times, key=lambda time: max(across(time), slack))
