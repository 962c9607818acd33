"""The next move of a transfer, from wherever the vessel is outside the destination's sphere."""

import contextlib
import math
from collections.abc import Sequence

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import BadTimingError
from autopilot.guidance.burns.apsides import BERTH, TooLateError
from autopilot.guidance.moves import Move
from autopilot.guidance.transfer import cruise, outbound
from autopilot.guidance.transfer.arrival import Aim
from autopilot.guidance.transfer.correction import LEAST_CRUISE, plan_correction
from autopilot.guidance.transfer.outbound import Departure
from autopilot.guidance.transfer.route import Route, Wish
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction import path
from autopilot.prediction.situation import situation_of
from autopilot.prediction.spheres import first_meeting
from autopilot.state import Telemetry
from autopilot.state.body import Moon

# Far out a burn's own error is magnified, so a periapsis this close is left for the last trim.
CRUISE_TOLERANCE = 3000.0
MOST_CORRECTIONS = 4
# A path only needs correcting if it passes within this many of the body's spheres of influence, or
# this share of its distance from the centre.
NEAR_MISS, NEAR_SHARE = 2.0, 0.03


def next_move(
    now: Telemetry,
    settings: AttitudeSettings,
    route: Route,
    wish: Wish,
    after: float,
    flown: Sequence[Move],
) -> Move:
    last, situation = flown[-1] if flown else None, situation_of(now)
    departures = [move for move in flown if isinstance(move, Departure)]
    if isinstance(last, Departure) and last.kicks and situation == "orbiting":
        return last.next_kick(now) or outbound.set_out(
            now, settings, route, wish, after, may_split=False, is_committed=True
        )
    if not route.leaves and (move := _on_its_way(now, settings, route, wish, flown)):
        return move
    if situation == "orbiting":
        event = path.next_event(now, now.time + now.orbit.period) if departures else None
        if event is not None and event.kind == "moon":  # it has strayed, and plans from beyond that
            return cruise.Crossing(event)
        return outbound.set_out(now, settings, route, wish, after, not departures)
    if not route.leaves or situation == "falling":
        raise TooLateError("the vessel is not in a lasting orbit")
    if route.is_round_the_star and not departures:
        return outbound.in_passing(now, settings, route, wish) or cruise.next_crossing(now)
    return cruise.next_crossing(now)


def _on_its_way(
    now: Telemetry, settings: AttitudeSettings, route: Route, wish: Wish, flown: Sequence[Move]
) -> Move | None:
    """A correction or the crossing, if the present lap comes near the next sphere."""
    planned = [move.arrival for move in flown if isinstance(move, cruise.Leg | Departure)]
    is_planned = bool(planned) and planned[-1] > now.time and not _has_entered(now, flown)
    near = planned[-1] if is_planned else _next_pass(now, route.enters[0])
    if near is None:
        return None
    aim = Aim(route, wish, near)
    state = aim.state(now.coast)
    soonest = cruise.soonest_burn(now, vectors.norm(now.velocity) / 25, settings)
    by = state.time + max(state.time - now.time, LEAST_CRUISE)
    corrections = 0
    for move in flown:
        corrections = (
            0 if isinstance(move, cruise.Crossing) else corrections + isinstance(move, cruise.Leg)
        )
    if corrections >= MOST_CORRECTIONS or soonest + LEAST_CRUISE > state.time:
        return cruise.next_crossing(now, by)
    aim = aim.settled(state, state.time - soonest)
    is_near = math.hypot(*aim.miss(state)) < CRUISE_TOLERANCE
    if wish.inclination is None and aim.meeting is None:  # it may pass on either side
        is_near = abs(state.orbit.periapsis - wish.periapsis) < CRUISE_TOLERANCE
    if is_near and not aim.in_the_way([now.coast], BERTH):
        return cruise.next_crossing(now, by)
    with contextlib.suppress(BadTimingError):
        return plan_correction(now.coast, aim, soonest) or cruise.next_crossing(now, by)
    return None


def _has_entered(now: Telemetry, flown: Sequence[Move]) -> bool:
    """Whether what was planned was for the sphere that the vessel is now in."""
    last = flown[-1]
    return isinstance(last, cruise.Crossing) and last.event.kind == "moon"


def _next_pass(now: Telemetry, moon: Moon) -> float | None:
    """About when the present lap comes near the moon, if it does."""
    ends = (now.body.top, False), (now.body.sphere_of_influence, True)
    lap = min(now.orbit.period, *(time_to_radius(now.coast, *end) for end in ends))
    end = now.time + (lap if lap < math.inf else moon.orbit.orbit.period)
    berth = NEAR_SHARE * vectors.norm(moon.orbit.position) / moon.body.sphere_of_influence
    if not (near := first_meeting(now.coast, [moon], end, max(berth, NEAR_MISS))):
        return None
    if meeting := first_meeting(now.coast, [moon], end):
        return meeting.time
    return near.time if near.time > now.time else None  # a miss that is upon it is past mending
