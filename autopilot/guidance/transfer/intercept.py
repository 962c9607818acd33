"""Plans the way from an orbit to one of the same body's moons."""

import math
from collections.abc import Callable, Iterator, Sequence

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.velocity_to_gain import to_far_apsis
from autopilot.guidance.transfer.cruise import Leg
from autopilot.orbits.encounters import Coast, encounter, momentum_for_periapsis
from autopilot.prediction.spheres import first_meeting
from autopilot.state.body import Moon
from autopilot.vectors import Vector

SAMPLES_PER_ORBIT = 24
# A window whose path comes within this many of another moon's spheres of influence is let go by.
WIDE_BERTH = 1.3
MOST_ORBITS_WAITED = 60
# From an orbit this eccentric, windows differ in cost, and the cheapest of so many is taken.
ECCENTRIC, WINDOWS_COMPARED = 0.05, 4
# A window that is this near, even if it has just gone by, is tried at once.
NEAR_WINDOW = math.radians(3)
# A tilted orbit waits for the moon to come near its plane, as long as that is worth its time, and
# at least until it is this near. Making up a distance from the plane costs about so many times the
# speed that would cover it during the trip.
WIDEST_TILT, PLANE_SAMPLES, OUT_OF_PLANE_COST = math.radians(35), 90, 1.4
# A correction is tried at these shares of the time left. A change of plane is cheapest well out;
# one of timing, at once.
CORRECTION_TIMES = (0.0, 0.1, 0.25, 0.5)
MOST_TRIES = 30
# In m/s: the nudge that slopes are taken over, and the first step that they are trusted for.
NUDGE, FIRST_STEP = 0.01, 40.0
# A correction that misses by more than this many metres has not been found.
MISS_TOLERANCE = 500.0


def arrival_state(vessel: Coast, moon: Moon, near: float) -> Coast:
    return encounter(vessel, moon.orbit, moon.body.mu, moon.body.sphere_of_influence, near)


def plan_departure(
    vessel: Coast,
    moon: Moon,
    others: Sequence[Moon],
    periapsis: float,
    soonest: float,
    price: Callable[[float], float],
) -> Leg:
    """One prograde burn in the vessel's own plane. A tilted moon needs a correction after it.

    `price` is that of a wait, in m/s.
    """
    legs, wanted = [], WINDOWS_COMPARED if vessel.orbit.eccentricity > ECCENTRIC else 1
    for window in _windows(vessel, moon, soonest, price):
        start = vessel.at(window.time)
        leg = _aimed(start, window, moon, periapsis, [vectors.unit(start.velocity)])
        path = start.pushed(leg.impulse)
        is_found = abs(_miss(path, moon, periapsis, leg.arrival)[0][0]) < MISS_TOLERANCE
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
    arrival = arrival_state(vessel.at(leg.time).pushed(leg.impulse), moon, leg.arrival)
    aside = vectors.norm(vectors.reject(arrival.position, vectors.unit(arrival.velocity)))
    speed = math.sqrt(vectors.norm(arrival.velocity) ** 2 + 2 * moon.body.mu / periapsis)
    return vectors.norm(leg.impulse) + OUT_OF_PLANE_COST * aside / (leg.arrival - leg.time) + speed


def plan_correction(
    vessel: Coast, moon: Moon, periapsis: float, soonest: float, arrival: float
) -> Leg:
    """The cheapest burn on the way that arrives at the periapsis, circling as the moon does."""
    legs = []
    for share in CORRECTION_TIMES:
        guess = Leg(soonest + share * (arrival - soonest), vectors.ZERO, arrival)
        axes = [(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)]
        start = vessel.at(guess.time)
        leg = _aimed(start, guess, moon, periapsis, axes)
        path = start.pushed(leg.impulse)
        miss, state = _miss(path, moon, periapsis, leg.arrival)
        distance = vectors.norm(state.position)
        if (
            math.hypot(*miss) < MISS_TOLERANCE
            and distance < moon.body.sphere_of_influence + MISS_TOLERANCE
        ):
            legs.append(leg)
    if not legs:
        raise BadTimingError(f"no correction from here reaches {moon.body.name}")
    return min(legs, key=lambda leg: vectors.norm(leg.impulse))


def _windows(
    vessel: Coast, moon: Moon, soonest: float, price: Callable[[float], float]
) -> Iterator[Leg]:
    """Each Hohmann transfer that the moon arrives in time for."""
    from scipy.optimize import brentq

    normal = vectors.unit(vectors.cross(vessel.position, vessel.velocity))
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


def _miss(
    vessel: Coast, moon: Moon, periapsis: float, near: float
) -> tuple[tuple[float, float], Coast]:
    """How far the approach is from the one wanted, in the moon's plane and out; and itself."""
    state = arrival_state(vessel, moon, near)
    speed, heading = vectors.norm(state.velocity), vectors.unit(state.velocity)
    pole = vectors.unit(
        vectors.reject(vectors.cross(moon.orbit.position, moon.orbit.velocity), heading)
    )
    momentum = vectors.cross(state.position, state.velocity)
    along = vectors.dot(momentum, pole) - momentum_for_periapsis(state, periapsis)
    return (along / speed, vectors.dot(momentum, vectors.cross(pole, heading)) / speed), state


def _aimed(start: Coast, leg: Leg, moon: Moon, periapsis: float, axes: Sequence[Vector]) -> Leg:
    """The least change of the impulse, along `axes`. One axis closes only the first miss."""
    import numpy as np
    from scipy.optimize import approx_fprime, least_squares

    def changed(change: Sequence[float]) -> Vector:
        x, y, z = (np.array(change) @ axes).tolist()
        return vectors.add(leg.impulse, (x, y, z))

    def miss(change: Sequence[float]) -> tuple[float, ...]:
        return _miss(start.pushed(changed(change)), moon, periapsis, leg.arrival)[0][: len(axes)]

    def slopes(change: Sequence[float]) -> object:
        return np.atleast_2d(approx_fprime(change, miss, NUDGE))

    found = least_squares(
        miss, np.zeros(len(axes)), slopes, x_scale=FIRST_STEP, xtol=1e-6, max_nfev=MOST_TRIES
    )
    impulse = changed(found.x)
    return Leg(leg.time, impulse, arrival_state(start.pushed(impulse), moon, leg.arrival).time)
