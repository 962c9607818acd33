"""The last of a fall through the air: under parachutes, or on a landing burn."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from autopilot import vectors
from autopilot.prediction import parachutes
from autopilot.prediction.air import LONGEST_STEP, MOST_STEPS, Fall
from autopilot.prediction.capsule import Capsule, Parachute
from autopilot.prediction.flow import STRAIGHT, State, stepped
from autopilot.prediction.parachutes import HALF_OPENING_TIME, OPENING_TIME
from autopilot.state import Body

# A height is reached within this many metres. Under thrust or a filling canopy, steps are short.
NEAR, SHORT_STEP = 1.0, 0.4
# Softening a touchdown with the engine takes this many times the speed that it would have had, and
# the weight for this many seconds.
SOFTENING_COST, SOFTENING_TIME, SOFTENED_SPEED = 2.0, 5.0, 3.0
# A landing burn is planned on this share of the thrust, and on no more than so many local g.
BURN_SHARE, HARDEST_BURN = 0.93, 7.0
# Its last slowing has this time constant, and with the touchdown takes this long.
FLARE_TIME, LAST_SECONDS = 0.8, 4.0
# The burn is followed until this many seconds are left of it, and lit within this many metres.
END_TIME, IGNITION_TOLERANCE, MOST_BURN_STEPS = 0.5, 3.0, 150


class Touchdown(NamedTuple):
    speed: float
    delta_v: float
    """As the engine gives it there."""
    end: State
    slowing: State | None = None
    """Where the landing burn is lit, or where the canopies have slowed it."""


def touchdown(coming: Fall, capsule: Capsule, ground: float) -> Touchdown:
    """On ground of that height, with the parachutes opened and the engine used as in flight."""
    if capsule.thrust and not capsule.parachutes:
        return _on_the_engine(coming, capsule, ground)
    *_, last = descent(coming, capsule, ground)
    acceleration, speed = capsule.thrust / capsule.landing_mass, last.speed
    room = min((chute.open_height for chute in capsule.parachutes), default=0.0)
    gravity = coming.entry.body.mu / last.end.radius**2
    if speed <= parachutes.GENTLE or not acceleration:
        return last
    # What the engine cannot carry of the weight still hangs on the canopies.
    softened = max(speed * math.sqrt(max(1 - acceleration / gravity, 0.0)), SOFTENED_SPEED)
    can_stop = speed**2 < 2 * parachutes.STOPPING_SHARE * acceleration * room
    cost = SOFTENING_COST * (speed - softened) + SOFTENING_TIME * min(gravity, acceleration)
    is_softened = can_stop and capsule.delta_v > last.delta_v + cost
    return last._replace(speed=softened, delta_v=last.delta_v + cost) if is_softened else last


def descent(coming: Fall, capsule: Capsule, ground: float) -> Iterator[Touchdown]:
    """Each step of the last part, to the ground."""
    body, spent, steer, filled = coming.entry.body, 0.0, coming.steer, None
    above = body.radius + ground + parachutes.SLOWING_HEIGHT
    state = next((s for s in reversed(coming.states) if s.radius > above), coming.states[0])
    waiting, higher = sorted(capsule.parachutes, reverse=True), math.inf
    opening: list[tuple[Parachute, float]] = []
    """Each with the time at which it may begin to fill."""
    for _ in range(MOST_STEPS):
        altitude, speed, sink = state.radius - body.radius, state.speed, -state.climb
        height, push = altitude - ground, 0.0
        yield Touchdown(speed, spent, state, filled)
        if height <= 0.01 and sink >= 0:
            return
        marks = [0.0]
        if waiting and sink > 0:
            stage = [chute for chute in waiting if chute.stage == waiting[0].stage]
            safe = parachutes.safe_speed(body, altitude, all(chute.is_drogue for chute in stage))
            latest = math.inf
            if capsule.opens_late:
                latest = parachutes.late_height(max(c.open_height for c in stage), sink)
            marks += [latest, parachutes.LAST_CHANCE_TIME * sink]
            if speed < safe and parachutes.is_due(body, altitude, height - NEAR, sink, latest):
                opening += [(chute, state.time + HALF_OPENING_TIME) for chute in stage]
                waiting, steer = waiting[len(stage) :], STRAIGHT
                capsule = capsule._replace(mass=capsule.landing_mass)
            elif spent < capsule.delta_v and parachutes.must_slow(
                speed, safe, height, sink, capsule.thrust / capsule.mass
            ):
                push = capsule.thrust / capsule.mass
        opening = [
            (c, max(t, state.time) if higher > c.open_height + NEAR else t) for c, t in opening
        ]
        filling = [(c, state.time - t) for c, t in opening if height <= c.open_height + NEAR]
        # A step ends at each height at which something happens, or the outcome would jump.
        marks += [chute.open_height for chute, _ in opening]
        to_mark = min((height - mark for mark in marks if mark < height - NEAR), default=height)
        dt = min(LONGEST_STEP, max(to_mark, 0.0) / max(sink, 1e-3) + 1e-3) if sink > 0 else 1.0
        if push or any(age < OPENING_TIME for _, age in filling):
            dt = min(dt, SHORT_STEP)
        if opening and not (waiting or filled) and speed < parachutes.SLOWED:
            filled = state
        area = sum(
            c.area * parachutes.filled_share(age + dt / 2, c.head_start) for c, age in filling
        )
        area += parachutes.HALF_OPEN_SHARE * sum(chute.area for chute, _ in opening)
        before, higher = state, height
        state = stepped(body, state, capsule, dt, steer, area, push)
        spent += push * (state.time - before.time)


def planned_thrust(body: Body, capsule: Capsule) -> float:
    weight = capsule.landing_mass * body.mu / body.radius**2
    return min(BURN_SHARE * capsule.thrust, HARDEST_BURN * weight)


def gate_height(body: Body, capsule: Capsule) -> float:
    """Above the ground, where a landing burn is aimed to stop. The flare makes up the rest."""
    net = planned_thrust(body, capsule) / capsule.landing_mass - body.mu / body.radius**2
    return max(net, 0.0) * FLARE_TIME**2 / 2 + 2.0


def stop(body: Body, state: State, capsule: Capsule, thrust: float) -> Touchdown:
    """Of a landing burn that is lit at `state`, as if there were no ground."""
    start, spent = state, 0.0
    for _ in range(MOST_BURN_STEPS):
        braking = thrust / capsule.mass
        if state.speed < END_TIME * braking or state.radius < 0.9 * body.radius:
            break
        before, state = state, stepped(body, state, capsule, LONGEST_STEP, braking=braking)
        gain = braking * (state.time - before.time)
        spent += gain
        lighter = capsule.mass * math.exp(-gain / capsule.exhaust_speed)
        capsule = capsule._replace(mass=max(lighter, capsule.landing_mass / 3))
    braking = thrust / capsule.mass
    seconds = state.speed / max(braking - body.mu / state.radius**2, 0.05 * braking)
    position = vectors.add_scaled(state.position, state.velocity, seconds / 2)
    end = State(state.time + seconds, position, vectors.ZERO)
    return Touchdown(0.0, spent + braking * seconds, end, start)


def _on_the_engine(coming: Fall, capsule: Capsule, ground: float) -> Touchdown:
    """Lit as late as stops it at the gate."""
    body, bare = coming.entry.body, capsule._replace(thrust=0.0)
    last = [step.end for step in descent(coming, bare, ground)]
    states = [state for state in coming.states if state.time < last[0].time] + last
    states = [state for state in states if state.climb <= 0] or last[-1:]
    thrust, gate = planned_thrust(body, capsule), body.radius + ground + gate_height(body, capsule)
    capsule = capsule._replace(mass=capsule.landing_mass)

    def lit_at(state: State) -> tuple[float, Touchdown]:
        found = stop(body, state, capsule, thrust)
        return found.end.radius - gate, found

    late, stride = len(states) - 1, 2
    low = high = lit_at(states[late])
    early = late
    while high[0] < 0 and early:
        late, low, early, stride = early, high, max(early - stride, 0), 2 * stride
        high = lit_at(states[early])
    if high[0] < 0:  # it is too late for that thrust, and it has only the rest in hand
        found = stop(body, states[0], capsule, capsule.thrust)
        short = max(body.radius + ground - found.end.radius, 0.0)
        share = short / max(states[0].radius - found.end.radius, 1e-9)
        return found._replace(speed=states[0].speed * math.sqrt(min(share, 1.0)))
    while late - early > 1:
        tried = lit_at(states[middle := (early + late) // 2])
        early, high, late, low = (
            (middle, tried, late, low) if tried[0] >= 0 else (early, high, middle, tried)
        )
    span, shares = states[late].time - states[early].time, [0.0, 1.0]
    for _ in range(3 if late > early else 0):
        share = shares[0] + (shares[1] - shares[0]) * high[0] / (high[0] - low[0])
        tried = lit_at(stepped(body, states[early], bare, share * span, coming.steer))
        shares[tried[0] < 0] = share
        high, low = (tried, low) if tried[0] >= 0 else (high, tried)
        if abs(tried[0]) < IGNITION_TOLERANCE:
            break
    (above, first), (below, second) = high, low
    share = above / (above - below) if above > below else 0.0
    delta_v = first.delta_v + share * (second.delta_v - first.delta_v)
    return Touchdown(
        0.0,
        delta_v + LAST_SECONDS * body.mu / gate**2,
        first.end.toward(second.end, share),
        first.slowing and second.slowing and first.slowing.toward(second.slowing, share),
    )
