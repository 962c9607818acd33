"""Letting game time pass, on rails where the game allows it."""

import math
from collections.abc import Callable
from itertools import pairwise

from autopilot.state import Run, Setpoint, Telemetry

RATES = (1, 5, 10, 50, 100, 1000, 10_000, 100_000)
# A rate is given up this many real seconds before the end. Slowing takes one, at half the rate
# on average, and the request may be a few tenths late.
BRAKING_SECONDS = 2.0
# Real seconds for a request to show, after which it is made again: the game silently clamps the
# rate by altitude, and does not raise it when the vessel climbs.
RETRY_SECONDS = 3.0
# Less is not worth the jolt of going on rails.
SHORTEST_WARP = 15.0
# The throttle and the thrust follow a command within this time.
ENGINE_DELAY = 0.3
# A search ahead looks at this many points of an orbit.
SAMPLES_PER_ORBIT = 360
# Game time is a sum of rounded ticks.
TIME_SLACK = 1e-6
RATE_SLACK = 1e-3


def can_coast(telemetry: Telemetry) -> bool:
    """Whether the vessel is on a plain orbit: off the ground, out of the air, and not burning."""
    in_space = not telemetry.grounded and telemetry.altitude >= telemetry.body.atmosphere.depth
    return in_space and telemetry.thrust <= 0


def wait_until(telemetry: Telemetry, end: float, what: str = "") -> Run:
    while telemetry.time < end - TIME_SLACK:
        telemetry = yield Setpoint(waiting_for=_countdown(what, end - telemetry.time))
    return telemetry


def coast_until(telemetry: Telemetry, end: float, what: str = "") -> Run:
    """Wait at whatever rate the player chooses, but slow that down so as not to pass `end`."""
    allowed = len(RATES)
    while telemetry.time < end - TIME_SLACK:
        setpoint = Setpoint(waiting_for=_countdown(what, end - telemetry.time), coasting=True)
        fastest = _fastest_factor(end - telemetry.time)
        if telemetry.warp_rate <= RATES[fastest] * (1 + RATE_SLACK):
            allowed = len(RATES)
        elif fastest < allowed:
            allowed, setpoint = fastest, setpoint._replace(warp=fastest)
        telemetry = yield setpoint
    return telemetry


def warp_until(
    telemetry: Telemetry,
    end: float,
    what: str = "",
    early: Callable[[Telemetry], bool] = lambda _: False,
) -> Run:
    """Coast to game time `end`, and be back at 1× by then. Never warps under thrust."""
    asked, retry_at, refused = 0, telemetry.time + ENGINE_DELAY, False
    last_rate = telemetry.warp_rate
    while telemetry.time < end - TIME_SLACK or telemetry.on_rails:
        end = min(end, telemetry.time) if early(telemetry) else end
        left = end - telemetry.time
        setpoint = Setpoint(waiting_for=_countdown(what, left), coasting=True)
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
        if wanted < asked or running_away or (amiss and telemetry.time >= retry_at):
            note = ""
            if asked and wanted and not telemetry.on_rails and not refused:
                note, refused = "the game refuses to warp here; waiting it out", True
            asked = wanted
            retry_at = telemetry.time + RETRY_SECONDS * min(telemetry.warp_rate, RATES[wanted])
            # The game refuses to warp with the throttle open, even on a spent engine.
            setpoint = setpoint._replace(throttle=0.0, warp=wanted, note=note)
        last_rate = telemetry.warp_rate
        telemetry = yield setpoint
    return telemetry


def _fastest_factor(seconds_left: float) -> int:
    return max(f for f, rate in enumerate(RATES) if not f or rate * BRAKING_SECONDS < seconds_left)


def last_time_before(
    start: Telemetry, holds: Callable[[Telemetry], bool], deadline: float
) -> float:
    """The last time at which a coast has not yet made `holds` true, looking one orbit ahead."""
    from scipy.optimize import bisect

    def side(wait: float) -> float:
        return 1.0 if wait and holds(start.coasted(wait)) else -1.0

    span = min(start.orbit.period, deadline - start.time)
    for early, late in pairwise(span * i / SAMPLES_PER_ORBIT for i in range(SAMPLES_PER_ORBIT + 1)):
        if side(late) > 0:
            return start.time + float(bisect(side, early, late, xtol=0.5)) - 0.5
    return start.time + span


def _countdown(what: str, seconds: float) -> str:
    if seconds == math.inf:
        return what
    return f"{what} in {seconds:.0f} s" if what else f"{seconds:.0f} s more"
