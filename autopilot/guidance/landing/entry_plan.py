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
from autopilot.guidance.moves import Forecast
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.prediction import air, path
from autopilot.prediction.capsule import Capsule, capsule_of
from autopilot.prediction.clock import price_of_waiting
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
# A way is taken at once if no part passes this share of its limit. Over the limit, it is refused.
COOL_ENOUGH = 0.9
# Of ways whose risks are this close, the first is taken, or each new plan would make another burn.
SAME_RISK, FATAL = 0.05, 2.0
# A touchdown is tried on ground up to this high, to within this much, and may have this share of
# the crash speed.
HIGHEST_GROUND, GROUND_STEP, CRASH_SHARE = 9000.0, 300.0, 0.97
# The mountains of a body with air are not surveyed. Kerbin's come near this.
PEAKS = 7000.0
# The engine's part in the air is known to this share.
DOUBT_SHARE = 0.5
# It comes down within this share of its way through the air, and this far, of the forecast.
SPREAD_SHARE, LEAST_SPREAD, FOOTPRINT_POINTS = 0.06, 15_000.0, 25


class Way(NamedTuple):
    burn: Burn | None
    """The first that it takes."""
    forecast: Forecast
    summary: str = ""
    footprint: tuple[Vector, ...] = ()
    """Where it may come down, in planet-fixed axes."""
    ceiling: float = -math.inf
    """The highest ground that it lands on unharmed."""
    risk: float = math.inf
    """Zero if there is nothing against it. Under FATAL, it is still expected to come down whole."""


_Start = tuple[Burn | None, Forecast]


def ways_down(now: Telemetry, settings: AttitudeSettings, count: int, may_burn: bool) -> list[Way]:
    """That many with no risk, the cheapest first, or else the one with the least."""
    found: list[Way] = []
    starts: Iterator[_Start] = iter([(None, Forecast(paper.adrift(now)))])
    if may_burn and phases_left(now) and now.altitude > now.body.atmosphere.depth:
        starts = chain(starts, _with_burns(now, settings))
    aboard, tried = delta_v_left(now), []
    for burn, forecast in starts:
        if forecast.objection or (way := _followed(burn, forecast)) is None:
            continue
        if forecast.delta_v + forecast.doubt > aboard and burn is not None:
            way = way._replace(risk=way.risk + 10)
        tried.append(way)
        found += [way] * (not way.risk)
        if len(found) == count:
            break
    if not tried:
        raise MissionError(f"no path from here leads into {now.body.name}'s air")
    least = min(way.risk for way in tried)
    return found or [next(way for way in tried if way.risk <= least + SAME_RISK * (least < FATAL))]


def _with_burns(now: Telemetry, settings: AttitudeSettings) -> Iterator[_Start]:
    aboard, waits = delta_v_left(now), _waits(now, settings)

    def aimed(shares: tuple[float, ...], waits: list[float]) -> Iterator[_Start]:
        burns = (_aim(now, wait, share) for share in shares for wait in waits)
        return ((burn, burn.foresee(now, settings)) for burn in burns if burn)

    def cost(wait: float) -> float:
        burn = _aim(now, wait, PERIAPSIS_SHARES[0])
        return burn.delta_v + price_of_waiting(now, wait) if burn else math.inf

    waits.sort(key=cost)
    yield from aimed(PERIAPSIS_SHARES[:1], waits)
    yield from aimed(PERIAPSIS_SHARES[1:], waits[:1])
    shallow = [(None, Forecast(paper.adrift(now))), *aimed(BRAKING_PERIAPSIS_SHARES, waits[:1])]
    for share in BRAKING_SHARES:
        for first, forecast in shallow:
            if brake := _brake(forecast.after, share, aboard - forecast.delta_v, settings):
                yield first or brake, forecast.then(brake.foresee(forecast.after, settings))


def _waits(now: Telemetry, settings: AttitudeSettings) -> list[float]:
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


def _aim(now: Telemetry, wait: float, share: float) -> Burn | None:
    then, radius = now.coasted(wait), now.body.radius + share * now.body.atmosphere.depth
    if vectors.norm(then.position) < 1.005 * radius:
        return None
    goal = velocity_to_gain.level_burn_goal(radius)
    return Burn(then.time, vectors.norm(goal(then)), goal, goal)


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


def _followed(burn: Burn | None, so_far: Forecast) -> Way | None:
    """On to the ground. None if the path does not meet the air."""
    now, seconds = so_far.after, 0.0
    if now.altitude > now.body.atmosphere.depth:
        event = path.next_event(now, now.time + now.orbit.period)
        if event is None or event.kind != "air":
            return None
        now, _, seconds = path.coast(now, event.time)
    craft = now.craft
    landing = paper.staged(now, min(craft.parachute_stages, default=craft.stage))
    capsule = capsule_of(
        now, craft.entry_stage, paper.staged(now, craft.entry_stage).mass, landing.mass
    )
    coming = air.fall(now, capsule)
    if not coming.is_down:
        objection = f"it would still be up after {coming.passes} passes through the air"
        return Way(burn, so_far._replace(objection=objection), risk=FATAL + 1 + coming.heat)

    ceiling, (speed, delta_v, end) = _ceiling(coming, capsule)
    objection, load = "", coming.pressure / max(capsule.flip_pressure, 1.0)
    if coming.heat > 1:
        objection = f"its {coming.hottest} would overheat, at {coming.heat:.0%} of its limit"
    elif load > 1:
        objection = "with its engine on, the air would turn it nose first; add a decoupler"
    elif ceiling < 0:
        objection = (
            f"it would hit the ground at {speed:.0f} m/s, and stands {capsule.crash_speed:g}"
        )
    risk = _risk(max(coming.heat, load), coming.passes, ceiling, speed)
    down = coming.at(end)
    last = Forecast(
        paper.landed(landing.placed(down.time, down.position, down.velocity)),
        delta_v,
        seconds + coming.real_seconds + end.time - coming.entry.time,
        doubt=DOUBT_SHARE * delta_v,
        objection=objection if capsule.is_known or max(coming.heat, load) > 1 else "",
    )
    passes = f"{coming.passes} passes" if coming.passes > 1 else "one pass"
    heat = f", its {coming.hottest} at {coming.heat:.0%} of its limit" if coming.hottest else ""
    place = (
        f"latitude {math.degrees(down.latitude):.1f}, longitude {math.degrees(down.longitude):.1f}"
    )
    summary = f"{passes} through the air{heat}, and down near {place} at {speed:.1f} m/s"
    return Way(burn, so_far.then(last), summary, _footprint(coming, end), ceiling, risk)


def _risk(strain: float, passes: int, ceiling: float, speed: float) -> float:
    """`strain` is a share of the limit."""
    if strain > 1 or ceiling < 0:
        return FATAL + max(strain - 1, 0.0) + (ceiling < 0) * speed / 1e3
    risk = max(strain - COOL_ENOUGH, 0.0) / (1 - COOL_ENOUGH) / 2 + 0.02 * (passes - 1)
    # With no good way there is no choice of ground either.
    return risk and risk + max(1 - ceiling / PEAKS, 0.0)


def _ceiling(coming: air.Fall, capsule: Capsule) -> tuple[float, air.Touchdown]:
    """The highest ground that it can land on, and the touchdown at sea level."""
    lowest = air.touchdown(coming, capsule, 0.0)
    limit = CRASH_SHARE * capsule.crash_speed
    if lowest.speed > limit:
        return -math.inf, lowest
    unharmed, harmed, ground = 0.0, HIGHEST_GROUND, HIGHEST_GROUND
    while harmed - unharmed > GROUND_STEP:
        if air.touchdown(coming, capsule, ground).speed <= limit:
            unharmed = ground
        else:
            harmed = ground
        ground = (unharmed + harmed) / 2
    return unharmed, lowest


def _footprint(coming: air.Fall, end: air.State) -> tuple[Vector, ...]:
    down, entry = coming.at(end), coming.entry
    spread = LEAST_SPREAD + SPREAD_SHARE * end.angle * down.body.radius * coming.passes**2
    heading = vectors.unit(vectors.cross(entry.orbit_normal, down.up))
    half = FOOTPRINT_POINTS // 2
    return tuple(
        terrain.places_ahead(down, heading, [spread * n / half for n in range(-half, half + 1)])
    )
