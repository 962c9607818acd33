"""Looks ahead along a wait, so that none is let run into the ground."""

import math
from collections.abc import Callable, Generator, Iterable
from itertools import chain
from typing import NamedTuple

from autopilot import vectors
from autopilot.guidance import terrain
from autopilot.guidance.queries import await_craft
from autopilot.guidance.time_warp import last_time_before
from autopilot.orbits.encounters import time_to_radius
from autopilot.prediction import air, path
from autopilot.prediction.capsule import capsule_of
from autopilot.prediction.touchdown import descent
from autopilot.state import Setpoint, Telemetry

# Nothing is to be met in an orbit between these shares of the radius, above the air or sea level.
# The tallest peaks, on the smallest moons, reach half of it.
CLEAR_SHARES = (0.5, 2.0)
# No vessel stands a fall that ends faster than this.
CRASH_SPEED = 15.0
# A wait whose end cannot be foreseen is given until this long before the ground, plus the time that
# a steady braking at this many times the gravity would take.
LAST_MOMENT, BRAKING_GEES = 25.0, 2.0
LOW_SAMPLES = 200

Holds = Callable[[Telemetry], bool]


class Wait(NamedTuple):
    end: float
    holds: Holds | None = None
    """A condition that ends it sooner."""
    is_foreseeable: bool = True
    """Whether the condition hangs on the path alone."""


class Descent(NamedTuple):
    states: list[Telemetry]
    """The part of the path that is in the air or among the peaks."""
    is_too_hot: bool = False


def watch(
    telemetry: Telemetry, wait: Wait
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, float]]:
    """Raises the alarm if the wait would end in a crash. Gives the time to look again."""
    if telemetry.grounded or telemetry.thrust or _is_far_from_everything(telemetry):
        return telemetry, math.inf
    telemetry = yield from await_craft(telemetry, Setpoint(coasting=True))
    # This takes about a tick. Handed to a planner, the answer would come late.
    low, look_again = low_part(telemetry, wait)
    if not low.states:
        return telemetry, look_again
    body = low.states[0].body
    grounds = [body.radius + body.usual_ground] * len(low.states)
    if body.name == telemetry.body.name:
        places = [body.fixed_from_inertial(state.up, state.time) for state in low.states]
        telemetry, grounds = yield from terrain.ground_radii(telemetry, places)
    if (crash := first_crash(low.states, grounds, wait)) is None:
        return telemetry, look_again
    last_moment = crash.time - LAST_MOMENT
    if not body.atmosphere.depth:
        last_moment -= vectors.norm(crash.surface_velocity) / (
            BRAKING_GEES * body.mu / body.radius**2
        )
    elif low.is_too_hot:
        last_moment = low.states[0].time - 2 * LAST_MOMENT
    is_sure = wait.holds is None or (wait.is_foreseeable and not body.atmosphere.depth)
    if not is_sure and telemetry.time < last_moment - 1:
        return telemetry, last_moment
    return (yield Setpoint(alarm=crash_text(telemetry, crash))), math.inf


def crash_text(now: Telemetry, crash: Telemetry) -> str:
    speed, left = vectors.norm(crash.surface_velocity), crash.time - now.time
    return (
        f"the vessel would hit {crash.body.name} at {speed:.0f} m/s in {left:.0f} s, still waiting"
    )


def low_part(now: Telemetry, wait: Wait) -> tuple[Descent, float]:
    """The next one within the wait, and the time up to which that has been looked for."""
    laps = 1 if wait.holds else path.MOST_LAPS
    end = min(wait.end, now.time + laps * now.orbit.period)
    first = path.next_event(now, end)
    if (
        wait.holds
        and first
        and (not first.is_descent or last_time_before(now, wait.holds, end) < first.time - 1)
    ):
        return Descent([]), first.time + 1
    start, event, _ = path.coast(now, end)
    if now.altitude < now.body.atmosphere.depth:
        start, event = now, path.Event(now.time, "air")
    if event is None or not event.is_descent:
        return Descent([]), end
    low = _through_air(start) if event.kind == "air" else _among_peaks(start)
    if first and not first.is_descent:  # the ground can be read only once the vessel is there
        return low, first.time + 1
    return low, low.states[-1].time + 1 if low.states else math.inf


def first_crash(
    states: Iterable[Telemetry], grounds: Iterable[float], wait: Wait
) -> Telemetry | None:
    for state, ground in zip(states, grounds, strict=True):
        if state.time > wait.end or (wait.holds and wait.holds(state)):
            return None
        if vectors.norm(state.position) <= ground + 1:
            return state if vectors.norm(state.surface_velocity) > CRASH_SPEED else None
    return None


def _is_far_from_everything(now: Telemetry) -> bool:
    body, orbit = now.body, now.orbit
    lowest, highest = (body.top + share * body.radius for share in CLEAR_SHARES)
    if body.atmosphere.depth or now.system:
        lowest = body.floor
    return lowest < orbit.periapsis and orbit.apoapsis < min(highest, body.sphere_of_influence)


def _through_air(now: Telemetry) -> Descent:
    """As the vessel is. One whose parachutes are out is left to them."""
    craft = now.craft
    if craft.has_fired_parachutes:
        return Descent([])
    capsule = capsule_of(now, craft.stage, now.mass, now.mass)._replace(parachutes=(), thrust=0.0)
    coming = air.fall(now, capsule, most_passes=1)
    last = [step.end for step in descent(coming, capsule, 0.0)] if coming.is_down else []
    first = (state for state in coming.states if not last or state.time < last[0].time)
    return Descent([*map(coming.at, chain(first, last))], coming.heat > 1)


def _among_peaks(now: Telemetry) -> Descent:
    body = now.body
    span = min(
        time_to_radius(now.coast, body.floor + 1, rising=True),
        time_to_radius(now.coast, body.radius - body.peak / 2 - 10, rising=False),
        now.orbit.period,
    )
    span = span if span < math.inf else 0.0
    return Descent([now.coasted(span * index / LOW_SAMPLES) for index in range(LOW_SAMPLES + 1)])
