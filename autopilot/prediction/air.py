"""A capsule's way through the air, down to where the ground matters: its passes and its heat."""

import math
from typing import NamedTuple

from autopilot.prediction import heat, path
from autopilot.prediction.capsule import Capsule
from autopilot.prediction.flow import STRAIGHT, State, Steer, placed, state_of, stepped
from autopilot.state import Body, Telemetry

MOST_PASSES, MOST_STEPS = 12, 1500
LONGEST_STEP, BURN_STEP = 5.0, 2.0
# From this speed or this share of the air's depth on, what happens hangs on the ground's height.
SLOW, LOW_SHARE = 600.0, 0.2


class Fall(NamedTuple):
    entry: Telemetry
    """At the start of the last pass."""
    states: list[State]
    """Of that pass, as far as it does not hang on the ground's height."""
    passes: int
    is_down: bool
    """False if it escapes, or is still up after the most passes."""
    heat: float
    """The greatest share of its temperature limit that any part reaches."""
    hottest: str
    """That part's title."""
    real_seconds: float
    """Until the last pass."""
    pressure: float
    """The highest dynamic pressure."""
    steer: Steer
    capsule: Capsule
    """As any entry burn has left it."""

    def at(self, state: State) -> Telemetry:
        return placed(self.entry, state)


def fall(
    now: Telemetry, capsule: Capsule, most_passes: int = MOST_PASSES, steer: Steer = STRAIGHT
) -> Fall:
    """From where the vessel meets the air, or is in it."""
    hottest, seconds, passes, pressure = (0.0, ""), 0.0, 0, 0.0
    insides = [heat.AMBIENT] * len(capsule.exposed)
    while True:
        passes += 1
        states, warmest, is_down, capsule = _one_pass(now, capsule, steer, insides)
        hottest = max(hottest, warmest)
        if capsule.exposed:
            pressure = max(pressure, *(dynamic_pressure(now.body, state) for state in states))
        if is_down or passes == most_passes:
            return Fall(now, states, passes, is_down, *hottest, seconds, pressure, steer, capsule)
        end, event, waited = path.coast(placed(now, states[-1]), math.inf)
        if event is None or event.kind != "air":
            return Fall(now, states, passes, False, *hottest, seconds, pressure, steer, capsule)
        seconds, now = seconds + waited + states[-1].time - now.time, end


def dynamic_pressure(body: Body, state: State) -> float:
    return body.atmosphere.density(state.radius - body.radius) * state.speed**2 / 2


def _one_pass(
    now: Telemetry, capsule: Capsule, steer: Steer, insides: list[float]
) -> tuple[list[State], tuple[float, str], bool, Capsule]:
    """Warms the `insides`, which hardly cool before the next pass."""
    body, air, states = now.body, now.body.atmosphere, [state_of(now)]
    skins, hottest = list(insides), (0.0, "")
    comes_back = now.orbit.apoapsis < 2 * body.top and now.orbit.periapsis < body.radius
    for _ in range(MOST_STEPS):
        state = states[-1]
        altitude, speed, climb = state.radius - body.radius, state.speed, state.climb
        if climb > 0 and altitude > air.depth and not comes_back:
            return states, hottest, False, capsule
        is_low = altitude < LOW_SHARE * air.depth
        if climb <= 0 and is_low and (speed < SLOW or altitude < LOW_SHARE * air.depth * 0.7):
            return states, hottest, True, capsule
        longest, braking = LONGEST_STEP, 0.0
        if capsule.entry_burn > 1 and heat.needs_entry_burn(hottest[0], speed):
            braking = capsule.thrust / capsule.mass
            longest = min(BURN_STEP, capsule.entry_burn / braking)
        states.append(after := stepped(body, state, capsule, longest, steer, braking=braking))
        if braking:
            capsule = capsule.after_burning(braking * (after.time - state.time))
        if capsule.exposed and speed > SLOW and (density := air.density(altitude)):
            gas = heat.gas_at(body.name, density, speed, speed / air.sound_speed(altitude))
            for index, part in enumerate(capsule.exposed):
                skin, inside = heat.warmed(
                    part, skins[index], insides[index], gas, after.time - state.time
                )
                skins[index], insides[index] = skin, inside
                share = max(skin / part.shape.skin_limit, inside / part.shape.inside_limit)
                hottest = max(hottest, (share, part.shape.title))
    return states, hottest, False, capsule
