"""Letting game time pass, on rails where the game allows it."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from autopilot.guidance.delta_v import Phase
from autopilot.prediction import path
from autopilot.prediction.clock import HURRY_MARGIN, RATES, hurry_at
from autopilot.state import Run, Setpoint, Telemetry

# A rate is given up this many real seconds before the end. Slowing takes one, at half the rate
# on average, and the request may be up to 0.6 s late.
BRAKING_SECONDS = 1.2
# Real seconds for a request to show, after which it is made again: the game silently clamps the
# rate by altitude, and does not raise it when the vessel climbs.
RETRY_SECONDS = 1.2
# Less is not worth the jolt of going on rails.
SHORTEST_WARP = 15.0
# The throttle and the thrust follow a command within this time.
ENGINE_DELAY = 0.3
# A search ahead looks at this many points of an orbit.
SAMPLES_PER_ORBIT = 180
# Game time is a sum of rounded ticks.
TIME_SLACK = 1e-6
RATE_SLACK = 1e-3
# The game misplaces a vessel that changes sphere or meets the air at high warp, so the last seconds
# before either are at 1×. One that has not come this long after its time was a graze.
CROSSING_MARGIN, CROSSING_TIMEOUT = 1.0, 20.0
# A wait of more real seconds than this is announced.
LONG_WAIT = 600.0

Early = Callable[[Telemetry], bool]
"""Ends a wait before its time."""


def never(telemetry: Telemetry) -> bool:
    return False


def can_coast(telemetry: Telemetry) -> bool:
    """Whether the vessel is on a plain orbit: off the ground, out of the air, and not burning."""
    in_space = not telemetry.grounded and telemetry.altitude >= telemetry.body.atmosphere.depth
    return in_space and telemetry.thrust <= 0


def coast_hurry(now: Telemetry, seconds_left: float = math.inf) -> int:
    """The physics warp for a coast where there are no rails."""
    if now.grounded or seconds_left < HURRY_MARGIN:
        return 1
    return hurry_at(0.0, now.dynamic_pressure)


def burn_hurry(now: Telemetry, phases: Sequence[Phase], seconds_left: float) -> int:
    """The same for a burn, with those phases left. Staging and cut-off are left at 1×."""
    push = now.thrust / now.mass
    if not (push and phases and phases[0].delta_v > HURRY_MARGIN * push):
        return 1
    return min(coast_hurry(now, seconds_left), hurry_at(push))


def wait_until(telemetry: Telemetry, end: float, what: str = "") -> Run:
    while telemetry.time < end - TIME_SLACK:
        telemetry = yield Setpoint(waiting_for=_countdown(what, end - telemetry.time))
    return telemetry


def coast_until(telemetry: Telemetry, end: float, what: str = "", early: Early = never) -> Run:
    """Wait at whatever rate the player chooses, but slow that down so as not to pass `end`."""
    allowed = len(RATES)
    if LONG_WAIT < end - telemetry.time < math.inf:
        note = f"{_long_wait(end - telemetry.time)}, unless you warp"
        telemetry = yield Setpoint(note=note, coasting=True)
    while telemetry.time < end - TIME_SLACK and not early(telemetry):
        setpoint = Setpoint(waiting_for=_countdown(what, end - telemetry.time), coasting=True)
        fastest = _fastest_factor(end - telemetry.time)
        if telemetry.warp_rate <= RATES[fastest] * (1 + RATE_SLACK):
            allowed = len(RATES)
        elif fastest < allowed:
            allowed, setpoint = fastest, setpoint._replace(warp=fastest)
        telemetry = yield setpoint
    return telemetry


def warp_until(telemetry: Telemetry, end: float, what: str = "", early: Early = never) -> Run:
    """Coast to game time `end`, and be back at 1× by then. Never warps under thrust."""
    if (
        end - telemetry.time > LONG_WAIT
        and (seconds := path.coast(telemetry, end).real_seconds) > LONG_WAIT
    ):
        note = f"{_long_wait(seconds)}, at the fastest warp that the game allows there"
        telemetry = yield Setpoint(note=note, coasting=True)
    while True:
        telemetry = yield from _warp_through_next(telemetry, end, what, early)
        if telemetry.time >= end - TIME_SLACK or early(telemetry):
            return telemetry


def _warp_through_next(telemetry: Telemetry, end: float, what: str, early: Early) -> Run:
    """To `end`, or through the next change of sphere, or into the air or out of it."""
    place = telemetry.body.name, can_coast(telemetry)

    def is_over(now: Telemetry) -> bool:
        return early(now) or (now.body.name, can_coast(now)) != place

    event = path.next_event(telemetry, end) if can_coast(telemetry) else None
    if event is None or event.kind == "peaks":
        return (yield from _warp(telemetry, end, what, is_over))
    telemetry = yield from _warp(telemetry, event.time - CROSSING_MARGIN, what, is_over)
    while telemetry.time < min(end, event.time + CROSSING_TIMEOUT) and not is_over(telemetry):
        telemetry = yield Setpoint(waiting_for=_countdown(what, end - telemetry.time))
    return telemetry


def _warp(telemetry: Telemetry, end: float, what: str, early: Early) -> Run:
    asked, until_retry, refused = 0, ENGINE_DELAY, False
    last_rate, last_time = telemetry.warp_rate, telemetry.time
    while telemetry.time < end - TIME_SLACK or telemetry.on_rails:
        end = min(end, telemetry.time) if early(telemetry) else end
        left = end - telemetry.time
        until_retry -= (telemetry.time - last_time) / telemetry.warp_rate
        setpoint = Setpoint(waiting_for=_countdown(what, left), coasting=True)
        if telemetry.altitude < telemetry.body.atmosphere.depth and not telemetry.thrust:
            setpoint = setpoint._replace(hurry=coast_hurry(telemetry, left))
        wanted = _fastest_factor(left)
        if (
            not (can_coast(telemetry) or telemetry.grounded)
            or telemetry.thrust > 0
            or (not asked and left < SHORTEST_WARP)
        ):
            wanted = 0
        # Too fast, if the player has warped; too slow, if the game has clamped it.
        amiss = not math.isclose(telemetry.warp_rate, RATES[wanted], rel_tol=RATE_SLACK)
        running_away = amiss and telemetry.warp_rate > max(last_rate, RATES[wanted])
        if wanted < asked or running_away or (amiss and until_retry <= 0):
            note = ""
            if asked and wanted and not telemetry.on_rails and not refused:
                note, refused = "the game refuses to warp here; waiting it out", True
            asked, until_retry = wanted, RETRY_SECONDS
            # The game refuses to warp with the throttle open, even on a spent engine.
            setpoint = setpoint._replace(throttle=0.0, warp=wanted, note=note)
        last_rate, last_time = telemetry.warp_rate, telemetry.time
        telemetry = yield setpoint
    return telemetry


def _fastest_factor(seconds_left: float) -> int:
    return max(f for f, rate in enumerate(RATES) if not f or rate * BRAKING_SECONDS < seconds_left)


def last_time_before(
    start: Telemetry, holds: Callable[[Telemetry], bool], deadline: float
) -> float:
    """The last time at which a coast has not yet made `holds` true, looking one orbit ahead."""
    event = path.next_event(start, deadline)
    span = min(start.orbit.period, (event.time if event else deadline) - start.time)
    for early, late in pairwise(span * i / SAMPLES_PER_ORBIT for i in range(SAMPLES_PER_ORBIT + 1)):
        if holds(start.coasted(late)):
            while late - early > 0.5:
                middle = (early + late) / 2
                early, late = (early, middle) if holds(start.coasted(middle)) else (middle, late)
            return start.time + early
    return start.time + span


def _long_wait(seconds: float) -> str:
    length = f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"
    return f"this wait will take about {length} of real time"


def _countdown(what: str, seconds: float) -> str:
    if seconds == math.inf:
        return what
    return f"{what} in {seconds:.0f} s" if what else f"{seconds:.0f} s more"
