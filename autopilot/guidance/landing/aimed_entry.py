"""Chooses a way down through the air to a site: how steep, and by which burn."""

import math
from collections.abc import Iterator

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance import paper
from autopilot.guidance.burns.burn import Burn
from autopilot.guidance.burns.ignition import notice_needed
from autopilot.guidance.burns.velocity_to_gain import impulse_goal
from autopilot.guidance.delta_v import delta_v_left, phases_left
from autopilot.guidance.landing import entry_plan, sites
from autopilot.guidance.landing.aiming import Aim, Push, least_push, pushes
from autopilot.guidance.landing.boost_back import BoostBack, boost_back
from autopilot.guidance.landing.entry_plan import FATAL, SAME_RISK, Way, followed, ways_down
from autopilot.guidance.landing.landfall import (
    Brief,
    Spread,
    at_the_air,
    left_of_course,
    offset,
    spread,
)
from autopilot.guidance.moves import Forecast
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.prediction.clock import price_of_waiting
from autopilot.prediction.situation import situation_of
from autopilot.state import Telemetry

# The periapses that are tried, in order, as shares of the air's depth. A steeper way is dearer, but
# hangs less on the drag, and from a low orbit it is cooler too.
PERIAPSIS_SHARES = (0.0, -1.0, -2.5, -5.0, 0.3, 0.43, 0.55)
# A way is sure enough if the doubt in the drag leaves no more than this many metres.
SURE_ENOUGH = 300.0
# A miss of this many metres, or this share of what the lift can mend, is left to the lift.
LEAST_MISS, MENDED_SHARE = 60.0, 0.15
# A path that needs more than this many m/s is not trimmed, but planned afresh.
LARGEST_TRIM = 30.0
# A landing burn, or a flight from under the canopies, can make up about this many metres.
DIVERT = 300.0


def way_to_site(now: Telemetry, settings: AttitudeSettings, brief: Brief) -> Way:
    """Failing that, a way to anywhere, with an objection if the site was asked for."""
    cause = "no path from here leads to it"
    for way in _ways(now, settings, brief):
        aboard, needed = delta_v_left(now), way.forecast.least_needed
        if way.burn is not None and needed > aboard:
            cause = f"it would take about {needed:.0f} m/s, and {aboard:.0f} m/s is aboard"
        elif way.burn is not None and way.risk >= FATAL and way.forecast.objection:
            cause = f"on the way there {way.forecast.objection}"
        else:
            return way
        break
    (way,) = ways_down(now, settings, 1, Brief(brief.may_burn))
    objection = way.forecast.objection or f"the place is out of reach: {cause}" * brief.insists
    return way._replace(forecast=way.forecast._replace(objection=objection))


def _ways(now: Telemetry, settings: AttitudeSettings, brief: Brief) -> Iterator[Way]:
    """The best first."""
    can_burn = brief.may_burn and bool(phases_left(now))
    if situation_of(now) == "falling" and (
        way := _from_present_path(now, settings, brief, can_burn)
    ):
        yield way
    if can_burn and now.altitude > now.body.atmosphere.depth:
        yield from _from_new_path(
            now, settings, brief._replace(is_settled=False, uses_canopies=True, opens_late=False)
        )


def _from_present_path(
    now: Telemetry, settings: AttitudeSettings, brief: Brief, can_burn: bool
) -> Way | None:
    """The path as it is, trimmed or turned round if it must be."""
    if (entry := at_the_air(now)) is None:
        return None
    aim, doubt = _aim(entry, brief)
    as_it_is = followed(None, Forecast(paper.adrift(now)), aim.brief)
    if as_it_is is None or (end := aim.end(now)) is None:
        return None
    past, left = offset(end, aim.site, left_of_course(entry, end))
    miss = math.hypot(past - aim.beyond, left)
    is_near = miss < max(LEAST_MISS, MENDED_SHARE * (doubt.reach + aim.beyond))
    is_suborbital = now.orbit.periapsis < now.body.radius / 2 or entry is now
    if (is_near or not brief.insists) and (as_it_is.risk < FATAL or is_suborbital):
        return _with_drag_caveat(as_it_is, doubt, aim)
    burn: Burn | BoostBack | None = None
    time = now.time + PLANNING_TIME + notice_needed(now, LARGEST_TRIM, settings)
    push = least_push(now, aim, time) if can_burn and time < entry.time else None
    if push is not None and vectors.norm(push.impulse) < LARGEST_TRIM:
        burn = _burn(now, push)
    elif can_burn and is_suborbital:
        burn = boost_back(now, aim, settings)
    if burn is not None:
        after = burn.foresee(now, settings)
        way = followed(burn, after, _aim(at_the_air(after.after) or entry, brief)[0].brief)
        if way and (is_suborbital or way.risk <= min(as_it_is.risk + SAME_RISK, FATAL)):
            return way
    is_in_reach = math.hypot(past, left) < doubt.reach + aim.beyond + DIVERT
    return (
        _with_drag_caveat(as_it_is, doubt, aim) if is_in_reach and as_it_is.risk < FATAL else None
    )


def _from_new_path(now: Telemetry, settings: AttitudeSettings, brief: Brief) -> Iterator[Way]:
    aboard, waits = delta_v_left(now), entry_plan.burn_waits(now, settings)
    wait = waits[min(1, len(waits) - 1)] if waits and situation_of(now) == "orbiting" else None
    soonest = PLANNING_TIME + notice_needed(now, vectors.norm(now.velocity) / 4, settings)
    options = []
    for index, share in enumerate(PERIAPSIS_SHARES):
        burn = entry_plan.periapsis_burn(now, soonest if wait is None else wait, share)
        if burn is None or share * now.body.atmosphere.depth < -0.8 * now.body.radius:
            continue
        first = burn.foresee(now, settings)
        entry = None if first.objection else at_the_air(first.after)
        if entry is None or (way := followed(burn, first, brief)) is None:
            continue
        aim, doubt = _aim(entry, way.brief)
        unsure = max(_residual_miss(doubt, aim), SURE_ENOUGH)
        short = max(way.forecast.delta_v + way.forecast.doubt - aboard, 0.0)
        rank = way.risk >= FATAL, short, way.risk, unsure, index
        options.append((rank, share, aim))
        if rank[:4] == (False, 0.0, 0.0, SURE_ENOUGH):
            break
    dearest: list[Way] = []
    for _, share, aim in sorted(options, key=lambda option: option[0]):
        periapsis = now.body.radius + share * now.body.atmosphere.depth
        found = list(pushes(now, aim, periapsis, soonest))
        found.sort(key=lambda p: vectors.norm(p.impulse) + price_of_waiting(now, p.time - now.time))
        for burn in (_burn(now, push) for push in found):
            first = burn.foresee(now, settings)
            if not first.objection and (way := followed(burn, first, aim.brief)):
                if way.forecast.least_needed <= aboard and way.risk < FATAL:
                    yield way
                dearest.append(way)
    yield from sorted(dearest, key=lambda way: (way.risk >= FATAL, way.forecast.least_needed))


def _aim(entry: Telemetry, brief: Brief) -> tuple[Aim, Spread]:
    """One that keeps its engine aims so far beyond that it cannot fall short."""
    assert brief.site is not None
    chosen = entry_plan.settled(entry, brief)
    capsule = chosen.capsule(entry)
    doubt = spread(entry, capsule, chosen.ground(entry.body))
    can_shorten = brief.insists and entry.craft.is_lander and capsule.thrust > 0
    beyond = doubt.short if can_shorten and DIVERT < doubt.short < math.inf else 0.0
    return Aim(chosen, brief.site, beyond), doubt


def _residual_miss(doubt: Spread, aim: Aim) -> float:
    return 0.0 if aim.beyond else max(doubt.short, doubt.long)


def _with_drag_caveat(way: Way, doubt: Spread, aim: Aim) -> Way:
    if not aim.brief.insists:
        return way
    surely = "it can steer out an error in the drag of up to 15%"
    if (unsure := _residual_miss(doubt, aim)) > SURE_ENOUGH:
        surely = f"an error in the drag of 15% would put it {sites.distance_text(unsure)} off"
    if unsure == math.inf:
        surely = "with 15% less drag it would skip out of the air, and miss the place"
    return way._replace(summary=f"{way.summary}; {surely}")


def _burn(now: Telemetry, push: Push) -> Burn:
    return Burn(push.time, vectors.norm(push.impulse), impulse_goal(now, *push))
