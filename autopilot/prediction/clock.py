"""How long a coast takes the player, at the fastest warp that each altitude allows."""

import bisect
import math

from autopilot.orbits.encounters import time_to_radius
from autopilot.state import Body, Telemetry

RATES = (1, 5, 10, 50, 100, 1000, 10_000, 100_000)
# kRPC tells only the limit where the vessel is. These are the stock game's lowest altitudes in km,
# for each rate after the first. Any other body is taken to be like Kerbin, in proportion.
_LIKE_KERBIN = (30, 30, 60, 120, 240, 480, 600)
_STOCK_LIMITS = {
    **dict.fromkeys(("Eve", "Kerbin", "Laythe", "Tylo"), _LIKE_KERBIN),
    **dict.fromkeys(("Mun", "Ike"), (5, 5, 10, 25, 50, 100, 200)),
    **dict.fromkeys(("Moho", "Dres"), (10, 10, 30, 50, 100, 200, 300)),
    **dict.fromkeys(("Vall", "Bop"), (24.5, 24.5, 24.5, 40, 60, 80, 100)),
    "Duna": (30, 30, 60, 100, 300, 600, 800),
    "Gilly": (8, 8, 8, 20, 40, 80, 100),
    "Jool": (0, 15, 60, 150, 300, 600, 1200),
    "Pol": (5, 5, 5, 8, 12, 30, 90),
    "Eeloo": (4, 4, 20, 30, 40, 70, 150),
}
# Coming out of warp takes this many real seconds for each tenfold of the time waited.
SECONDS_PER_DECADE = 3.0
# The fastest physics warp. The loads on the joints are taken to grow with its rate, so that rate
# times the dynamic pressure is kept under the first, and times the thrust in m/s² under the second.
COAST_HURRY, THIN_AIR, HARDEST_PUSH = 4, 4000.0, 60.0
# From this dynamic pressure on, the air swings a capsule too fast for its ticks.
STIFF_AIR = 800.0
# It is given up this many seconds before anything that needs care.
HURRY_MARGIN = 2.5
# What a minute of the player's is worth, in m/s.
MINUTE_PRICE = 5.0
# With nothing known to be spare, this share of a low orbit's speed may still be spent to save time.
ALWAYS_SPARE = 0.02


def real_seconds(now: Telemetry, duration: float) -> float:
    """Within one sphere of influence."""
    if duration <= 0:
        return 0.0
    slowing = SECONDS_PER_DECADE * math.log10(1 + duration)
    if now.grounded:
        return min(duration, slowing + duration / RATES[-1])
    laps, rest = divmod(duration, now.orbit.period)
    whole = laps * _at_fastest_warp(now, now.orbit.period) if laps else 0.0
    return min(duration, slowing + whole + _at_fastest_warp(now, rest))


def hurry_at(push: float, dynamic_pressure: float = 0.0) -> int:
    load = max(push / HARDEST_PUSH, dynamic_pressure / THIN_AIR, 1.0 / COAST_HURRY)
    return int(1.0 / load) or 1


def hurried(now: Telemetry, duration: float, rate: int) -> float:
    """The real seconds of a stretch that physics warp can shorten."""
    unhurried = min(duration, 2 * HURRY_MARGIN) if now.may_hurry else duration
    return unhurried + (duration - unhurried) / rate


def price_of_waiting(now: Telemetry, duration: float) -> float:
    """In m/s. It levels off, so that a vessel which is short of fuel waits."""
    orbital_speed = math.sqrt(now.body.mu / now.body.radius)
    worth = MINUTE_PRICE * real_seconds(now, duration) / 60
    most = now.spare + ALWAYS_SPARE * orbital_speed
    return most * worth / (most + worth)


def lowest_warp_altitude(body: Body) -> float:
    return _radii(body)[0] - body.radius


def _at_fastest_warp(now: Telemetry, duration: float) -> float:
    radii, coast = _radii(now.body), now.coast
    end, seconds = now.time + duration, 0.0
    while coast.time < end:
        factor = bisect.bisect(radii, math.hypot(*coast.position))
        span = min(
            time_to_radius(coast, radii[factor], rising=True) if factor < len(radii) else math.inf,
            time_to_radius(coast, radii[factor - 1], rising=False) if factor else math.inf,
            end - coast.time,
        )
        seconds += span / RATES[factor]
        coast = coast.at(coast.time + span + 1)
    return seconds


def _radii(body: Body) -> list[float]:
    limits = _STOCK_LIMITS.get(body.name) or [km * body.radius / 600e3 for km in _LIKE_KERBIN]
    return [max(body.radius + 1000 * km, body.top) for km in limits]
