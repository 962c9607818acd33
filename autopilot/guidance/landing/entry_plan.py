"""Chooses a way down through the air: where to put the periapsis, when, and how much to brake."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import paper, slew, terrain
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.delta_v import burn_time, delta_v_left, phases_left
from autopilot.guidance.landing.boost_back import BoostBack
from autopilot.guidance.landing.landfall import DRAG_DOUBT, Brief, landfall
from autopilot.guidance.landing.powered_descent import (
    HARD_LANDING,
    LEAST_THRUST_TO_WEIGHT,
    weak_thrust,
)
from autopilot.guidance.moves import Forecast
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.prediction import air, path
from autopilot.prediction.capsule import Capsule
from autopilot.prediction.clock import COAST_HURRY, STIFF_AIR, hurried, price_of_waiting
from autopilot.prediction.flow import State
from autopilot.prediction.touchdown import Touchdown, touchdown
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# The periapses that are tried, in order, as shares of the air's depth.
PERIAPSIS_SHARES = (0.43, 0.52, 0.33, 0.6, 0.15, 0.67, 0.74, -0.3)
# Before braking, the periapsis may be put at these, since braking lowers it.
BRAKING_PERIAPSIS_SHARES = (0.75, 0.95)
# Braking takes off these shares of the speed, as far as the fuel goes, and ends this long before
# the air, plus the time for a turn.
BRAKING_SHARES, BRAKING_MARGIN = (0.05, 0.1, 0.17, 0.25, 0.35, 0.5), 25.0
# A burn is tried at so many places round an orbit, or at as many of its apoapses.
PLACES_ROUND, APOAPSES = 16, 3
# From an approach, the fall is made faster or slower by up to this share instead.
MOST_RETIMING = 0.2
# A way is taken at once if no part passes this share of its limit. Over the limit, it is refused.
COOL_ENOUGH = 0.9
# Of ways whose risks are this close, the first is taken, or each new plan would make another burn.
SAME_RISK, FATAL = 0.05, 2.0
# Of hard landings this close, which is 1 m/s, the cheapest leaves the most fuel to brake with.
SAME_HARM = 0.001
# A touchdown is tried on ground up to this high, to within this much, and may have this share of
# the crash speed.
HIGHEST_GROUND, GROUND_STEP, CRASH_SHARE = 9000.0, 300.0, 0.97
# The mountains of a body with air are not surveyed. Kerbin's come near this.
PEAKS = 7000.0
# The engine's part is known to this share under parachutes, and to that in a landing burn.
DOUBT_SHARE, BURN_DOUBT = 0.5, 0.2
# A lander that is to fly to its site needs its canopies full by this height, and then the weight
# carried for about this many seconds.
DIVERT_HEIGHT, DIVERT_TIME = 120.0, 20.0
# It comes down within this share of its way through the air, and this far, of the forecast.
SPREAD_SHARE, LEAST_SPREAD, FOOTPRINT_POINTS = 0.06, 15_000.0, 25


class Way(NamedTuple):
    burn: Burn | BoostBack | None
    """The first that it takes."""
    forecast: Forecast
    brief: Brief
    summary: str = ""
    footprint: tuple[Vector, ...] = ()
    """Where it may come down, in planet-fixed axes."""
    ceiling: float = -math.inf
    """The highest ground that it lands on unharmed."""
    risk: float = math.inf
    """Zero if there is nothing against it. Under FATAL, it is still expected to come down whole."""


_Start = tuple[Burn | None, Forecast]


def ways_down(now: Telemetry, settings: AttitudeSettings, count: int, brief: Brief) -> list[Way]:
    """That many with no risk, the cheapest first, or else the one with the least."""
    found: list[Way] = []
    starts: Iterator[_Start] = iter([(None, Forecast(paper.adrift(now)))])
    if brief.may_burn and phases_left(now) and now.altitude > now.body.atmosphere.depth:
        starts = chain(starts, _with_burns(now, settings))
    aboard, tried = delta_v_left(now), []
    for burn, forecast in starts:
        if forecast.objection or (way := followed(burn, forecast, brief)) is None:
            continue
        if burn is not None and (
            forecast.delta_v + forecast.doubt > aboard or _lasts_into_the_air(now, burn)
        ):
            way = way._replace(risk=way.risk + 10)  # far past FATAL: it cannot be flown as foreseen
        tried.append(way)
        found += [way] * (not way.risk)
        if len(found) == count:
            break
    if not tried:
        raise MissionError(f"no path from here leads into {now.body.name}'s air")
    return found or [_least_bad(tried)]


def _least_bad(ways: list[Way]) -> Way:
    best = min(ways, key=lambda way: way.risk)
    if best.risk < FATAL:
        return next(way for way in ways if way.risk <= best.risk + SAME_RISK)
    if best.ceiling >= 0:
        return best
    alike = (way for way in ways if way.risk <= best.risk + SAME_HARM)
    return min(alike, key=lambda way: way.forecast.delta_v)


def _lasts_into_the_air(now: Telemetry, burn: Burn) -> bool:
    """The vessel would then meet the heat with its engine on, and facing the wrong way."""
    timing = burn_time(phases_left(now), burn.delta_v)
    ends = max(burn.time - timing.lead, now.time) + timing.duration
    event = path.next_event(now, ends)
    return event is not None and event.kind == "air" and event.time < ends


def _with_burns(now: Telemetry, settings: AttitudeSettings) -> Iterator[_Start]:
    aboard, waits = delta_v_left(now), burn_waits(now, settings)

    def aimed(shares: tuple[float, ...], waits: list[float]) -> Iterator[_Start]:
        burns = (periapsis_burn(now, wait, share) for share in shares for wait in waits)
        return ((burn, burn.foresee(now, settings)) for burn in burns if burn)

    def at_other_times(share: float) -> Iterator[_Start]:
        burns = _retimed_burns(now, waits[0], share) if len(waits) == 1 else ()
        return ((burn, burn.foresee(now, settings)) for burn in burns)

    def cost(wait: float) -> float:
        burn = periapsis_burn(now, wait, PERIAPSIS_SHARES[0])
        return burn.delta_v + price_of_waiting(now, wait) if burn else math.inf

    waits.sort(key=cost)
    yield from aimed(PERIAPSIS_SHARES[:1], waits)
    yield from at_other_times(PERIAPSIS_SHARES[0])
    yield from aimed(PERIAPSIS_SHARES[1:], waits[:1])
    yield from at_other_times(PERIAPSIS_SHARES[2])
    # A first burn that is too small to fly would be chosen again and again, and the braking never.
    firsts = [each for each in aimed(BRAKING_PERIAPSIS_SHARES, waits[:1]) if each[1].delta_v]
    shallow = [(None, Forecast(paper.adrift(now))), *firsts]
    for share in BRAKING_SHARES:
        for first, forecast in shallow:
            if brake := _brake(forecast.after, share, aboard - forecast.delta_v, settings):
                yield first or brake, forecast.then(brake.foresee(forecast.after, settings))


def burn_waits(now: Telemetry, settings: AttitudeSettings) -> list[float]:
    """For the burn that puts the periapsis in the air."""
    orbit, body = now.orbit, now.body
    soonest = PLANNING_TIME + notice_needed(now, vectors.norm(now.velocity) / 20, settings)
    waits = [soonest]
    if orbit.apoapsis < body.sphere_of_influence:
        first = soonest + (orbit.time_to_apoapsis - soonest) % orbit.period
        waits += [first + lap * orbit.period for lap in range(APOAPSES)]
        waits += [soonest + orbit.period * n / PLACES_ROUND for n in range(1, PLACES_ROUND)]
    event = path.next_event(now, now.time + max(waits))
    return [wait for wait in waits if event is None or now.time + wait < event.time]


def periapsis_burn(now: Telemetry, wait: float, share: float) -> Burn | None:
    then, radius = now.coasted(wait), now.body.radius + share * now.body.atmosphere.depth
    if vectors.norm(then.position) < 1.005 * radius:
        return None
    goal = velocity_to_gain.level_burn_goal(radius)
    return Burn(then.time, vectors.norm(goal(then)), goal, goal)


def _retimed_burns(now: Telemetry, wait: float, share: float) -> Iterator[Burn]:
    """From far out on the way in, so that the planet has turned other ground under the path."""
    then, body = now.coasted(wait), now.body
    to_go, goal = then.orbit.time_to_periapsis, periapsis_burn(now, wait, share)
    stride = (
        then.vertical_speed
        * math.tau
        / abs(body.spin_rate or 1e-9)
        / PLACES_ROUND
        / max(to_go, 1.0)
    )
    for climb in (sign * n * stride for n in range(1, PLACES_ROUND // 2 + 1) for sign in (1, -1)):
        if goal and abs(climb) < -MOST_RETIMING * then.vertical_speed:
            lift = vectors.scale(then.up, climb)
            level = goal.goal(then._replace(velocity=vectors.add(then.velocity, lift)))
            impulse = vectors.add(lift, level)
            yield Burn(
                then.time,
                vectors.norm(impulse),
                velocity_to_gain.impulse_goal(now, then.time, impulse),
            )


def _brake(now: Telemetry, share: float, aboard: float, settings: AttitudeSettings) -> Burn | None:
    """As late as may be, where a burn takes the most energy."""
    event = path.next_event(now, math.inf)
    if event is None or event.kind != "air":
        return None
    delta_v = min(share * now.coast.speed_at(now.body.top), 0.97 * aboard)
    timing, turn = burn_time(phases_left(now), delta_v), slew.turn_time(now, 0.5, settings, False)
    wait = event.time - now.time - (timing.duration - timing.lead) - BRAKING_MARGIN - turn
    if delta_v < 1 or wait < notice_needed(now, delta_v, settings):
        return None
    goal = velocity_to_gain.slowing_goal(now.coasted(wait), delta_v)
    return Burn(now.time + wait, delta_v, goal, goal)


def followed(burn: Burn | BoostBack | None, so_far: Forecast, brief: Brief) -> Way | None:
    """On to the ground. None if the path does not meet the air."""
    now, seconds = so_far.after, 0.0
    if now.altitude > now.body.atmosphere.depth:
        event = path.next_event(now, now.time + now.orbit.period)
        if event is None or event.kind != "air":
            return None
        now, _, seconds = path.coast(now, event.time)
    brief = settled(now, brief)
    capsule, ground = brief.capsule(now), brief.ground(now.body)
    coming = air.fall(now, capsule)
    if not coming.is_down:
        objection = f"it would still be up after {coming.passes} passes through the air"
        return Way(burn, so_far._replace(objection=objection), brief, risk=FATAL + 1 + coming.heat)

    entry_burn, capsule = capsule.delta_v - coming.capsule.delta_v, coming.capsule
    ceiling, (speed, delta_v, end, _) = _ceiling(coming, capsule, ground, brief.site is None)
    objection, load = "", coming.pressure / max(capsule.flip_pressure, 1.0)
    is_on_engine = now.craft.is_lander and not capsule.parachutes
    if coming.heat > 1:
        objection = f"its {coming.hottest} would overheat, at {coming.heat:.0%} of its limit"
    elif load > 1:
        cure = "add a reaction wheel" if now.craft.is_lander else "add a decoupler"
        objection = f"with its engine on, the air would turn it nose first; {cure}"
    elif is_on_engine and not can_hover(now, capsule):
        objection, ceiling = weak_thrust(_thrust_to_weight(now, capsule)), -math.inf
    elif ceiling < 0:
        objection = f"it would hit the ground at {speed:.0f} m/s"
        objection += f", and stands {capsule.crash_speed:g}" * (capsule.crash_speed < math.inf)
    risk = _risk(max(coming.heat, load), coming.passes, ceiling, speed)
    if brief.insists and now.craft.is_lander and capsule.parachutes and can_hover(now, capsule):
        divert = DIVERT_TIME * now.body.mu / end.radius**2
        delta_v = max(delta_v, min(delta_v + divert, capsule.delta_v))
    delta_v = (delta_v + entry_burn) / capsule.efficiency
    craft, down = now.craft, coming.at(end)
    landing = paper.staged(now, craft.powered_stage if is_on_engine else craft.landing_stage)
    last = Forecast(
        paper.landed(paper.spent(landing, delta_v).placed(down.time, down.position, down.velocity)),
        delta_v,
        seconds + coming.real_seconds + _real_seconds_of_last_pass(coming, end),
        doubt=(BURN_DOUBT if is_on_engine else DOUBT_SHARE) * delta_v,
        is_vital=is_on_engine,
        discarded=(delta_v_left(now) - delta_v_left(landing)) * is_on_engine,
        objection=objection
        if capsule.is_known or max(coming.heat, load) > 1 or is_on_engine
        else "",
    )
    passes = f"{coming.passes} passes" if coming.passes > 1 else "one pass"
    heat = f", its {coming.hottest} at {coming.heat:.0%} of its limit" if coming.hottest else ""
    heat += " with an entry burn" * (entry_burn > 0)
    place = (
        f"latitude {math.degrees(down.latitude):.1f}, longitude {math.degrees(down.longitude):.1f}"
    )
    ending = f"on the engine, for {delta_v:.0f} m/s" if is_on_engine else f"at {speed:.1f} m/s"
    summary = f"{passes} through the air{heat}, and down near {place} {ending}"
    return Way(burn, so_far.then(last), brief, summary, _footprint(coming, end), ceiling, risk)


def settled(entry: Telemetry, brief: Brief) -> Brief:
    """With the use of the parachutes chosen: late if that is safe, or else at once. A lander that
    they would not slow in time leaves them in, if its engine alone will do."""
    craft, ground = entry.craft, brief.ground(entry.body)
    if brief.is_settled or not (brief.site or craft.is_lander):
        return brief
    brief = brief._replace(is_settled=brief.site is not None)
    if not craft.parachute_stages:
        return brief._replace(uses_canopies=craft.has_fired_parachutes)
    bare = brief._replace(uses_canopies=False)
    capsule = bare.capsule(entry)
    alone = landfall(entry, capsule, ground) if can_hover(entry, capsule) else None
    is_enough = alone is not None and (1 + BURN_DOUBT / 2) * alone.delta_v < capsule.delta_v
    is_enough &= craft.is_lander and craft.powered_stage > max(craft.parachute_stages)
    for option in [brief._replace(opens_late=True)] * bool(brief.site) + [brief]:
        capsule = option.capsule(entry).draggier(1 / DRAG_DOUBT)
        down = landfall(entry, capsule, ground)
        if down is None or down.speed > CRASH_SHARE * capsule.crash_speed:
            continue
        room = DIVERT_HEIGHT * craft.is_lander
        if down.slowing and down.slowing.radius - down.end.radius > room:
            return option
    return bare if is_enough else brief


def can_hover(now: Telemetry, capsule: Capsule) -> bool:
    return _thrust_to_weight(now, capsule) >= LEAST_THRUST_TO_WEIGHT


def _thrust_to_weight(now: Telemetry, capsule: Capsule) -> float:
    return capsule.thrust / capsule.landing_mass / (now.body.mu / now.body.radius**2)


def _risk(strain: float, passes: int, ceiling: float, speed: float) -> float:
    """`strain` is a share of the limit."""
    if strain > 1 or ceiling < 0:
        return FATAL + max(strain - 1, 0.0) + (ceiling < 0) * speed / 1e3
    risk = max(strain - COOL_ENOUGH, 0.0) / (1 - COOL_ENOUGH) / 2 + 0.02 * (passes - 1)
    # With no good way there is no choice of ground either.
    return risk and risk + max(1 - ceiling / PEAKS, 0.0)


def _ceiling(
    coming: air.Fall, capsule: Capsule, ground: float, is_anywhere: bool
) -> tuple[float, Touchdown]:
    """The highest ground that it can land on, and the touchdown on the `ground` given."""
    lowest = touchdown(coming, capsule, ground)
    limit = CRASH_SHARE * capsule.crash_speed if capsule.parachutes else HARD_LANDING
    if lowest.speed > limit:
        return -math.inf, lowest
    if not (is_anywhere and capsule.parachutes):
        return HIGHEST_GROUND, lowest
    unharmed, harmed, ground = 0.0, HIGHEST_GROUND, HIGHEST_GROUND
    while harmed - unharmed > GROUND_STEP:
        if touchdown(coming, capsule, ground).speed <= limit:
            unharmed = ground
        else:
            harmed = ground
        ground = (unharmed + harmed) / 2
    return unharmed, lowest


def _footprint(coming: air.Fall, end: State) -> tuple[Vector, ...]:
    down, entry = coming.at(end), coming.entry
    way = vectors.angle_between(entry.up, down.up) * down.body.radius
    spread = LEAST_SPREAD + SPREAD_SHARE * way * coming.passes**2
    heading = vectors.unit(vectors.cross(entry.orbit_normal, down.up))
    half = FOOTPRINT_POINTS // 2
    return tuple(
        terrain.places_ahead(down, heading, [spread * n / half for n in range(-half, half + 1)])
    )


def _real_seconds_of_last_pass(coming: air.Fall, end: State) -> float:
    """Physics warp shortens the thin air, and most of a float under parachutes."""
    entry, body = coming.entry, coming.entry.body

    def is_thick(state: State) -> bool:
        return air.dynamic_pressure(body, state) > STIFF_AIR

    thick = min(next((s.time for s in coming.states if is_thick(s)), end.time), end.time)
    slow = (
        min(max(coming.states[-1].time, thick), end.time) if coming.capsule.parachutes else end.time
    )
    thin, floating = (
        hurried(entry, span, COAST_HURRY) for span in (thick - entry.time, end.time - slow)
    )
    return thin + slow - thick + floating
