"""Plans the way from an orbit to one of the same body's moons."""

import math
from collections.abc import Callable, Iterator

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.velocity_to_gain import to_far_apsis
from autopilot.guidance.transfer.arrival import Aim
from autopilot.guidance.transfer.correction import MISS_TOLERANCE, aimed
from autopilot.guidance.transfer.cruise import Leg
from autopilot.guidance.transfer.route import WIDE_BERTH, Route, Wish
from autopilot.orbits.encounters import Coast, encounter
from autopilot.prediction.spheres import first_meeting
from autopilot.state.body import Moon

SAMPLES_PER_ORBIT = 24
MOST_ORBITS_WAITED = 60
# From an orbit this eccentric, windows differ in cost, and the cheapest of so many is taken.
ECCENTRIC, WINDOWS_COMPARED = 0.05, 4
# A window that is this near, even if it has just gone by, is tried at once.
NEAR_WINDOW = math.radians(3)
# A tilted orbit waits for the moon to come near its plane, as long as that is worth its time, and
# at least until it is this near. Making up a distance from the plane costs about so many times the
# speed that would cover it during the trip.
WIDEST_TILT, PLANE_SAMPLES, OUT_OF_PLANE_COST = math.radians(35), 90, 1.4


def plan_departure(
    vessel: Coast, route: Route, periapsis: float, soonest: float, price: Callable[[float], float]
) -> Leg:
    """One prograde burn in the vessel's own plane. A tilted moon needs a correction after it.

    `price` is that of a wait, in m/s.
    """
    moon = route.enters[0]
    others = [other for other in route.system.moons_of(moon.parent) if other is not moon]
    legs, wanted = [], WINDOWS_COMPARED if vessel.orbit.eccentricity > ECCENTRIC else 1
    for window in _windows(vessel, moon, soonest, price):
        start, aim = vessel.at(window.time), Aim(route, Wish(periapsis), window.arrival)
        leg = aimed(start, window, aim, [vectors.unit(start.velocity)])
        path = start.pushed(leg.impulse)
        is_found = abs(aim.miss(aim._replace(near=leg.arrival).state(path))[0]) < MISS_TOLERANCE
        # A path that falls far short can head for the moon too, at its closest.
        distance = vectors.norm(moon.orbit.at(leg.arrival).position)
        is_found &= path.orbit.apoapsis > distance - moon.body.sphere_of_influence
        if is_found and not first_meeting(path, others, leg.arrival, WIDE_BERTH):
            legs.append(leg)
        if len(legs) == wanted:
            break
    if not legs:
        cause = f"no clear way to {moon.body.name} opens within {MOST_ORBITS_WAITED} orbits"
        raise BadTimingError(cause)
    return min(
        legs,
        key=lambda leg: _whole_cost(vessel, leg, moon, periapsis) + price(leg.time - vessel.time),
    )


def _whole_cost(vessel: Coast, leg: Leg, moon: Moon, periapsis: float) -> float:
    """With about what the correction and a capture will take."""
    path, body = vessel.at(leg.time).pushed(leg.impulse), moon.body
    arrival = encounter(path, moon.orbit, body.mu, body.sphere_of_influence, leg.arrival)
    aside = vectors.norm(vectors.reject(arrival.position, vectors.unit(arrival.velocity)))
    speed = math.sqrt(vectors.norm(arrival.velocity) ** 2 + 2 * moon.body.mu / periapsis)
    return vectors.norm(leg.impulse) + OUT_OF_PLANE_COST * aside / (leg.arrival - leg.time) + speed


def _windows(
    vessel: Coast, moon: Moon, soonest: float, price: Callable[[float], float]
) -> Iterator[Leg]:
    """Each Hohmann transfer that the moon arrives in time for."""
    from scipy.optimize import brentq

    normal = vessel.normal
    step = vessel.orbit.period / SAMPLES_PER_ORBIT

    def hohmann(time: float) -> tuple[float, Leg]:
        start, target = vessel.at(time), moon.orbit.position
        for _ in range(2):  # the moon's distance depends on the time of arrival
            impulse = to_far_apsis(start, vectors.norm(target))
            orbit = (path := start.pushed(impulse)).orbit
            is_inward = vectors.norm(target) < vectors.norm(start.position)
            arrival = time + (orbit.time_to_periapsis if is_inward else orbit.time_to_apoapsis)
            target = moon.orbit.at(arrival).position
        far_side = path.at(arrival).position
        past = math.atan2(
            vectors.dot(vectors.cross(target, far_side), normal), vectors.dot(target, far_side)
        )
        return past, Leg(time, impulse, arrival)

    def cost(time: float) -> tuple[float, float]:
        arrival = hohmann(time)[1].arrival
        there = moon.orbit.at(arrival).position
        aside = abs(vectors.dot(there, normal))
        turning = OUT_OF_PLANE_COST * aside / (arrival - time)
        tilt = max(aside / vectors.norm(there), math.sin(WIDEST_TILT))
        return tilt, turning + price(time - vessel.time)

    half_month = moon.orbit.orbit.period / 2
    soonest = min(
        (soonest + half_month * n / PLANE_SAMPLES for n in range(PLANE_SAMPLES)), key=cost
    )
    before, at_once = hohmann(soonest)
    if abs(before) < NEAR_WINDOW:
        yield at_once
    for index in range(1, SAMPLES_PER_ORBIT * MOST_ORBITS_WAITED):
        time = soonest + index * step
        after = hohmann(time)[0]
        if before * after <= 0 and abs(after - before) < math.pi:
            yield hohmann(brentq(lambda t: hohmann(t)[0], time - step, time, xtol=0.01))[1]
        before = after
