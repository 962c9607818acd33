"""Plans the burns on the way, which mend what the departure has left."""

import math
from collections.abc import Sequence

from autopilot import vectors
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.apsides import BERTH
from autopilot.guidance.transfer.arrival import Aim
from autopilot.guidance.transfer.cruise import Leg
from autopilot.orbits.encounters import Coast
from autopilot.vectors import Vector

# A correction is tried at these shares of the time left. A change of plane is cheapest well out;
# one of timing, at once.
CORRECTION_TIMES = (0.0, 0.1, 0.25, 0.5)
# One of fewer m/s would be mostly its own error, so it is put off until it has grown to that.
LEAST_CORRECTION, LATER_TIMES = 0.2, (0.7, 0.85, 0.93, 0.97, 0.99)
# Closer to the sphere of influence than this many seconds, it is left for the trim inside.
LEAST_CRUISE = 300.0
MOST_TRIES = 30
# In m/s: the nudge that slopes are taken over, and the first step that they are trusted for.
NUDGE, FIRST_STEP = 0.01, 40.0
# A correction that misses by more than this many metres has not been found.
MISS_TOLERANCE = 500.0
_EVERY_WAY = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0))


def plan_correction(vessel: Coast, aim: Aim, soonest: float) -> Leg | None:
    """The cheapest burn that arrives as asked, clear of other bodies if it can. None if it is too
    small to be worth making."""
    legs = [leg for share in CORRECTION_TIMES if (leg := _at(vessel, aim, soonest, share))]
    if not legs:
        raise BadTimingError(f"no correction from here reaches {aim.route.destination.name}")
    best = min(legs, key=_size)
    path = _after(vessel, best)
    meeting, state = aim.in_the_way([path], BERTH), aim.state(path)
    for other in aim.later_or_sooner(state, meeting.moon, 1.2 * BERTH) if meeting else ():
        leg = _at(vessel, other, soonest, 0.0)
        if leg and not other.in_the_way([_after(vessel, leg)], BERTH):
            return leg
    if _size(best) >= LEAST_CORRECTION:
        return best
    shares = (share for share in LATER_TIMES if (1 - share) * (aim.near - soonest) > LEAST_CRUISE)
    later = (_at(vessel, aim, soonest, share) for share in (CORRECTION_TIMES[-1], *shares))
    return next((leg for leg in later if leg and _size(leg) >= LEAST_CORRECTION), None)


def aimed(start: Coast, leg: Leg, aim: Aim, axes: Sequence[Vector] = _EVERY_WAY) -> Leg:
    """The least change of the impulse, along `axes`. One axis closes only the first miss."""
    import numpy as np
    from scipy.optimize import approx_fprime, least_squares

    def changed(change: Sequence[float]) -> Vector:
        x, y, z = (np.array(change) @ axes).tolist()
        return vectors.add(leg.impulse, (x, y, z))

    def miss(change: Sequence[float]) -> tuple[float, ...]:
        return aim.miss(aim.state(start.pushed(changed(change))))[: len(axes)]

    def slopes(change: Sequence[float]) -> object:
        return np.atleast_2d(approx_fprime(change, miss, NUDGE))

    found = least_squares(
        miss, np.zeros(len(axes)), slopes, x_scale=FIRST_STEP, xtol=1e-6, max_nfev=MOST_TRIES
    )
    impulse = changed(found.x)
    return Leg(leg.time, impulse, aim.state(start.pushed(impulse)).time)


def _at(vessel: Coast, aim: Aim, soonest: float, share: float) -> Leg | None:
    start = vessel.at(soonest + share * (aim.near - soonest))
    leg = aimed(start, Leg(start.time, vectors.ZERO, aim.near), aim)
    state = aim.state(start.pushed(leg.impulse))
    is_inside = aim.is_inside(state) and state.time > start.time
    return leg if is_inside and math.hypot(*aim.miss(state)) < MISS_TOLERANCE else None


def _after(vessel: Coast, leg: Leg) -> Coast:
    return vessel.at(leg.time).pushed(leg.impulse)


def _size(leg: Leg) -> float:
    return vectors.norm(leg.impulse)
