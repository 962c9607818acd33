"""Plans the burn that leaves a moon for a periapsis at its parent."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.apsides import BERTH, MOST_CHANCES
from autopilot.guidance.burns.velocity_to_gain import apsis_speed
from autopilot.guidance.transfer.cruise import Leg
from autopilot.orbits.encounters import Coast, departure, momentum_for_periapsis
from autopilot.prediction.spheres import first_meeting
from autopilot.state.body import Moon
from autopilot.vectors import Vector

SAMPLES_PER_ORBIT = 24
# A tilted orbit waits for the moon's path to come near its plane, as it does twice in each of the
# moon's orbits. What the burn cannot cancel of the moon's speed may be this share of what is to be
# left of it. Nearer than that it would save a few m/s, for many minutes at low warp.
LEFT_OVER_SHARE, PLANE_SAMPLES = 0.6, 60
# A burn out of the plane, which saves that wait, is tried at these shares of it.
SOONER_SHARES = (0.0, 0.3, 0.6)
# The burn's size is looked for among these shares more than the ideal speed after it.
BOOSTS = [index / 10 for index in range(-4, 11)]
# More angular momentum than any path has, yet a number that the solvers can work with.
NO_ESCAPE = 1e18


def plan_return(
    vessel: Coast,
    moon: Moon,
    others: Sequence[Moon],
    periapsis: float,
    soonest: float,
    price: Callable[[float], float],
) -> Leg:
    """The first whose way home is clear of the other moons. `price` is that of a wait, in m/s."""
    for _ in range(MOST_CHANCES):
        leg = _cheapest(vessel, moon, periapsis, soonest, price)
        after = vessel.at(leg.time).pushed(leg.impulse)
        away = departure(after, moon.orbit, moon.body.sphere_of_influence)
        home = away.time + away.orbit.time_to_periapsis if away else leg.time
        if not (away and (meeting := first_meeting(away, others, home, BERTH))):
            return leg
        other = meeting.moon
        soonest = leg.time + other.body.sphere_of_influence / vectors.norm(other.orbit.velocity)
    raise BadTimingError(f"{other.body.name} is in the way, for as far ahead as was looked")


def _cheapest(
    vessel: Coast, moon: Moon, periapsis: float, soonest: float, price: Callable[[float], float]
) -> Leg:
    """One burn, in the orbit's plane or out of it."""
    escape = _Escape(vessel, moon, periapsis)
    climb_time = min(escape.leg(soonest, 0.0, None)[0].arrival - soonest, moon.orbit.orbit.period)
    slack = LEFT_OVER_SHARE * escape.homeward
    start = _when_in_plane(vessel, moon, soonest, climb_time, slack)
    legs = [_prograde(escape, start, soonest)]
    if start - soonest > 2 * vessel.orbit.period:
        starts = (soonest + share * (start - soonest) for share in SOONER_SHARES)
        legs += [_oblique(escape, time, climb_time) for time in starts]
    if not (found := [leg for leg in legs if leg]):
        raise BadTimingError(f"no burn from this orbit of {moon.body.name} comes down that far")
    return min(found, key=lambda leg: vectors.norm(leg.impulse) + price(leg.time - vessel.time))


class _Escape:
    def __init__(self, vessel: Coast, moon: Moon, periapsis: float) -> None:
        self.vessel, self.moon, self.periapsis = vessel, moon, periapsis
        self.homeward = apsis_speed(moon.orbit.mu, vectors.norm(moon.orbit.position), periapsis)
        self.leaving = vectors.norm(moon.orbit.velocity) - self.homeward
        """The ideal speed at the edge of the sphere of influence."""

    def leg(self, time: float, boost: float, way: Vector | None) -> tuple[Leg, Coast | None]:
        """Leaving in the direction `way`, or with None, along the orbit."""
        start, sphere = self.vessel.at(time), self.moon.body.sphere_of_influence
        radius, direction = vectors.norm(start.position), start.velocity
        if way is not None:  # the hyperbola through the vessel's place that has that asymptote
            up, half = vectors.unit(start.position), self.leaving / 2
            root = math.sqrt(start.mu / radius / max(1 + vectors.dot(up, way), 1e-6) + half**2)
            direction = vectors.add_scaled(vectors.scale(way, root + half), up, root - half)
        speed = math.sqrt(self.leaving**2 + 2 * start.mu * (1 / radius - 1 / sphere)) * (1 + boost)
        impulse = vectors.subtract(vectors.scale(vectors.unit(direction), speed), start.velocity)
        away = departure(start.pushed(impulse), self.moon.orbit, sphere)
        return Leg(time, impulse, away.time if away else math.inf), away

    def too_high(self, boost: float, time: float, way: Vector | None = None) -> float:
        """The angular momentum about the parent, beyond that which gives the periapsis."""
        if (away := self.leg(time, boost, way)[1]) is None:
            return NO_ESCAPE
        pole = vectors.cross(self.moon.orbit.position, self.moon.orbit.velocity)
        momentum = vectors.cross(away.position, away.velocity)
        signed = math.copysign(vectors.norm(momentum), vectors.dot(momentum, pole))
        return signed - momentum_for_periapsis(away, self.periapsis)


def _prograde(escape: _Escape, start: float, soonest: float) -> Leg | None:
    """At the point of the orbit that takes most from the moon's own speed."""
    from scipy.optimize import minimize_scalar

    # The best place for the burn goes round with the moon, so a slow orbit has to catch it up.
    period, month = escape.vessel.orbit.period, escape.moon.orbit.orbit.period
    step = period / max(1 - period / month, 1 / 4) / SAMPLES_PER_ORBIT

    def best_time(boost: float) -> float:
        miss = partial(escape.too_high, boost)
        near = min((start + index * step for index in range(SAMPLES_PER_ORBIT)), key=miss)
        earliest = max(-step, soonest - near)
        return near + float(minimize_scalar(lambda dt: miss(near + dt), bounds=(earliest, step)).x)

    boost = _least_boost(lambda boost: escape.too_high(boost, best_time(boost)))
    return None if boost is None else escape.leg(best_time(boost), boost, None)[0]


def _oblique(escape: _Escape, start: float, climb_time: float) -> Leg | None:
    """Straight back along the moon's path, from the point of the orbit where that costs least."""
    period, floor = escape.vessel.orbit.period, escape.moon.body.floor

    def way(time: float) -> Vector:
        return vectors.scale(vectors.unit(escape.moon.orbit.at(time + climb_time).velocity), -1.0)

    def cost(time: float) -> float:
        impulse = escape.leg(time, 0.0, way(time))[0].impulse
        after = escape.vessel.at(time).pushed(impulse)
        dives = (
            vectors.dot(after.position, after.velocity) < 0 and after.orbit.periapsis < 1.02 * floor
        )
        return math.inf if dives else vectors.norm(impulse)

    count = 2 * SAMPLES_PER_ORBIT
    time = min((start + period * index / count for index in range(count)), key=cost)
    boost = _least_boost(lambda boost: escape.too_high(boost, time, way(time)))
    return None if boost is None else escape.leg(time, boost, way(time))[0]


def _least_boost(too_high: Callable[[float], float]) -> float | None:
    """More boost lowers the periapsis only until the path turns retrograde, so come from below."""
    from scipy.optimize import brentq

    enough = next((boost for boost in BOOSTS if too_high(boost) < 0), None)
    if enough is None:
        return None
    lower = enough - (BOOSTS[1] - BOOSTS[0])
    boost: float = brentq(too_high, lower, enough, xtol=1e-7) if too_high(lower) > 0 else lower
    return boost if too_high(boost) < NO_ESCAPE else enough


def _when_in_plane(
    vessel: Coast, moon: Moon, soonest: float, climb_time: float, slack: float
) -> float:
    normal = vessel.normal
    half_month = moon.orbit.orbit.period / 2
    times = (soonest + half_month * index / PLANE_SAMPLES for index in range(PLANE_SAMPLES + 1))

    def across(time: float) -> float:
        return abs(vectors.dot(normal, moon.orbit.at(time + climb_time).velocity))

    return min(times, key=lambda time: max(across(time), slack))
