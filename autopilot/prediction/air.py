"""A capsule's way down through the air: its passes, its heat, its place and its touchdown."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from autopilot import vectors
from autopilot.prediction import heat, parachutes, path
from autopilot.prediction.capsule import Capsule
from autopilot.state import Body, Telemetry
from autopilot.state.airframe import flux_factor

MOST_PASSES, MOST_STEPS = 12, 1500
# A step is no longer than this many seconds, nor than takes this share off the speed.
LONGEST_STEP, MOST_SLOWING = 5.0, 0.06
# From this speed or this share of the air's depth on, what happens hangs on the ground's height.
SLOW, LOW_SHARE = 600.0, 0.2
# A canopy's area grows as this power of the time, for this many seconds, after it has been half
# open for this many.
OPENING_POWER, OPENING_TIME, HALF_OPENING_TIME = 4.4, 8.4, 2.0
# Softening a touchdown with the engine takes this many times the speed that it would have had, and
# the weight for this many seconds.
SOFTENING_COST, SOFTENING_TIME, SOFTENED_SPEED = 2.0, 5.0, 3.0


class State(NamedTuple):
    """In the plane of the orbit, against the stars."""

    time: float
    angle: float
    radius: float
    climb: float
    level: float


class Touchdown(NamedTuple):
    speed: float
    delta_v: float
    end: State


class Fall(NamedTuple):
    entry: Telemetry
    """At the start of the last pass."""
    states: list[State]
    """Of that pass, as far as it does not hang on the ground's height."""
    passes: int
    is_down: bool
    """False if it escapes, or is still up after the most passes."""
    heat: float
    hottest: str
    """The part that comes closest to its limit, and the share of it."""
    real_seconds: float
    """Until the last pass."""
    pressure: float
    """The highest dynamic pressure."""

    def at(self, state: State) -> Telemetry:
        return _placed(self.entry, state)


def fall(now: Telemetry, capsule: Capsule, most_passes: int = MOST_PASSES) -> Fall:
    """From where the vessel meets the air, or is in it."""
    hottest, seconds, passes, pressure = (0.0, ""), 0.0, 0, 0.0
    insides = [heat.AMBIENT] * len(capsule.exposed)
    while True:
        passes += 1
        states, warmest, is_down = _one_pass(now, capsule, insides)
        hottest, pressure = max(hottest, warmest), max(pressure, _peak_pressure(now, states))
        if is_down or passes == most_passes:
            return Fall(now, states, passes, is_down, *hottest, seconds, pressure)
        end, event, waited = path.coast(_placed(now, states[-1]), math.inf)
        if event is None or event.kind != "air":
            return Fall(now, states, passes, False, *hottest, seconds, pressure)
        seconds, now = seconds + waited + states[-1].time - now.time, end


def touchdown(coming: Fall, capsule: Capsule, ground: float) -> Touchdown:
    """On ground of that height, with the parachutes opened and the engine used as in flight."""
    *_, last = descent(coming, capsule, ground)
    speed, delta_v, state = last
    acceleration = capsule.thrust / capsule.landing_mass
    room = min((chute.open_height for chute in capsule.parachutes), default=0.0)
    gravity = coming.entry.body.mu / state.radius**2
    if speed <= parachutes.GENTLE or not acceleration:
        return last
    # What the engine cannot carry of the weight still hangs on the canopies.
    softened = max(speed * math.sqrt(max(1 - acceleration / gravity, 0.0)), SOFTENED_SPEED)
    can_stop = speed**2 < 2 * parachutes.STOPPING_SHARE * acceleration * room
    cost = SOFTENING_COST * (speed - softened) + SOFTENING_TIME * min(gravity, acceleration)
    is_softened = can_stop and capsule.delta_v > delta_v + cost
    return Touchdown(softened, delta_v + cost, state) if is_softened else last


def descent(coming: Fall, capsule: Capsule, ground: float) -> Iterator[Touchdown]:
    """Each step of the last part, to the ground."""
    body, state = coming.entry.body, coming.states[-1]
    wind, mass, spent = _wind_rate(coming.entry), capsule.mass, 0.0
    waiting = sorted(capsule.parachutes, reverse=True)
    opening: list[tuple[float, float, float]] = []
    """Each canopy's area, the height for it, and the time at which it may begin to fill."""
    for _ in range(MOST_STEPS):
        altitude, speed = state.radius - body.radius, _airspeed(state, wind)
        height, push = altitude - ground, 0.0
        yield Touchdown(speed, spent, state)
        if height <= 0.01:
            return
        if waiting:
            stage = [chute for chute in waiting if chute.stage == waiting[0].stage]
            safe = parachutes.safe_speed(body, altitude, all(chute.is_drogue for chute in stage))
            is_due = parachutes.is_thick_enough(body, altitude)
            if speed < safe and (is_due or height < -parachutes.LAST_CHANCE_TIME * state.climb):
                opening += [(c.area, c.open_height, state.time + HALF_OPENING_TIME) for c in stage]
                waiting, mass = waiting[len(stage) :], capsule.landing_mass
            elif spent < capsule.delta_v and parachutes.must_slow(
                speed, safe, height, -state.climb, capsule.thrust / mass
            ):
                push = capsule.thrust / mass
        opening = [(a, at, max(t, state.time) if height > at else t) for a, at, t in opening]
        shares = [min(1.0, max(state.time - start, 0.0) / OPENING_TIME) for _, _, start in opening]
        area = sum(
            a * share**OPENING_POWER for (a, _, _), share in zip(opening, shares, strict=True)
        )
        dt = min(LONGEST_STEP, max(height, 0.0) / max(-state.climb, 1e-3) + 1e-3)
        if push or any(
            share < 1 and height < 2 * at for (_, at, _), share in zip(opening, shares, strict=True)
        ):
            dt = min(dt, 0.4)
        state, dt = _stepped(body, state, capsule, mass, area, push, wind, dt)
        spent += push * dt


def _one_pass(
    now: Telemetry, capsule: Capsule, insides: list[float]
) -> tuple[list[State], tuple[float, str], bool]:
    """Warms the `insides`, which hardly cool before the next pass."""
    body, air, wind = now.body, now.body.atmosphere, _wind_rate(now)
    level = vectors.norm(vectors.reject(now.velocity, now.up))
    states = [State(now.time, 0.0, vectors.norm(now.position), now.vertical_speed, level)]
    skins, hottest = list(insides), (0.0, "")
    for _ in range(MOST_STEPS):
        state = states[-1]
        altitude, speed = state.radius - body.radius, _airspeed(state, wind)
        if state.climb > 0 and altitude > air.depth:
            return states, hottest, False
        is_low = altitude < LOW_SHARE * air.depth
        if state.climb <= 0 and is_low and (speed < SLOW or altitude < LOW_SHARE * air.depth * 0.7):
            return states, hottest, True
        after, dt = _stepped(body, state, capsule, capsule.mass, 0.0, 0.0, wind, LONGEST_STEP)
        states.append(after)
        if speed > SLOW and (density := air.density(altitude)):
            gas = heat.gas_at(density, speed, speed / air.sound_speed(altitude))
            for index, part in enumerate(capsule.exposed):
                skin, inside = heat.warmed(part, skins[index], insides[index], gas, dt)
                skins[index], insides[index] = skin, inside
                share = max(skin / part.shape.skin_limit, inside / part.shape.inside_limit)
                hottest = max(hottest, (share, part.shape.title))
    return states, hottest, False


def _peak_pressure(entry: Telemetry, states: list[State]) -> float:
    body, wind = entry.body, _wind_rate(entry)
    return max(
        body.atmosphere.density(state.radius - body.radius) * _airspeed(state, wind) ** 2 / 2
        for state in states
    )


def _stepped(
    body: Body,
    state: State,
    capsule: Capsule,
    mass: float,
    canopies: float,
    push: float,
    wind: float,
    longest: float,
) -> tuple[State, float]:
    """By the midpoint rule. Drag is a decay over the step, so that a canopy cannot upset it."""
    time, angle, radius, climb, level = state
    air = body.atmosphere

    def drag_rate(at: float, speed: float) -> float:
        density = air.density(at - body.radius)
        area = capsule.airframe.drag.at(speed / air.sound_speed(at - body.radius)) + canopies
        return density * speed * area * flux_factor(density * speed) / (2 * mass) + push / max(
            speed, 1.0
        )

    speed, gravity = _airspeed(state, wind), body.mu / radius**2
    rate = drag_rate(radius, speed)
    slowing = max(rate - gravity / max(speed, 1.0), 1e-9)
    dt = min(longest, max(MOST_SLOWING / slowing, 0.05), 1500 / max(abs(climb), 1.0))
    middle = radius + climb * dt / 2
    rate = drag_rate(middle, speed * (1 - min(slowing * dt / 2, 0.5)))
    kept, gained = math.exp(-rate * dt), -math.expm1(-rate * dt) / rate if rate else dt
    ground_speed, halfway = wind * middle, level - climb * level / radius * dt / 2
    halfway -= (halfway - ground_speed) * (1 - kept) / 2
    new_climb = climb * kept + (halfway**2 / middle - body.mu / middle**2) * gained
    mean_climb = (climb + new_climb) / 2
    new_level = (
        ground_speed + (level - ground_speed) * kept - mean_climb * halfway / middle * gained
    )
    swept = (level + new_level) / 2 / middle * dt
    return State(time + dt, angle + swept, radius + mean_climb * dt, new_climb, new_level), dt


def _wind_rate(now: Telemetry) -> float:
    """The part of the air's turning that lies along the path."""
    return now.body.spin_rate * now.orbit_normal[2]


def _airspeed(state: State, wind: float) -> float:
    return math.hypot(state.climb, state.level - wind * state.radius)


def _placed(entry: Telemetry, state: State) -> Telemetry:
    ahead = vectors.unit(vectors.reject(entry.velocity, entry.up), entry.navball_axes[0])
    cos, sin = math.cos(state.angle), math.sin(state.angle)
    up = vectors.add_scaled(vectors.scale(entry.up, cos), ahead, sin)
    ahead = vectors.add_scaled(vectors.scale(ahead, cos), entry.up, -sin)
    velocity = vectors.add_scaled(vectors.scale(up, state.climb), ahead, state.level)
    return entry.placed(state.time, vectors.scale(up, state.radius), velocity)
