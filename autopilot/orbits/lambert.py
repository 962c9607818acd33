"""Lambert's problem: the orbits that lead from one place to another in a given time.

By universal variables. `chord` is the method's A, not the distance between them; `pace` is 1/g.
"""

import math
from collections.abc import Callable

from autopilot.orbits.propagation import stumpff
from autopilot.vectors import Vector, add_scaled, cross, dot, norm, scale, unit

# The change of eccentric anomaly is kept this far from whole turns, where the time is infinite.
_EDGE = 1e-5
_FASTEST = -200.0
_GOLDEN, _MOST_NARROWINGS = (math.sqrt(5) - 1) / 2, 30


def lambert(
    mu: float, start: Vector, end: Vector, duration: float, normal: Vector, laps: int = 0
) -> list[tuple[Vector, Vector]]:
    """The velocities at both ends, of each orbit that goes round on the side of `normal` and makes
    that many whole `laps` first. There are up to two, and none between opposite places."""
    from scipy.optimize import brentq

    first, second = norm(start), norm(end)
    bisector = norm(add_scaled(unit(start), unit(end), 1.0))
    chord = math.copysign(math.sqrt(first * second / 2) * bisector, dot(cross(start, end), normal))
    if duration <= 0 or bisector < 1e-9:
        return []

    def lateness(z: float) -> float:
        c, s = stumpff(z)
        y = max(first + second + chord * (z * s - 1) / math.sqrt(c), 0.0)
        return (math.pow(y / c, 1.5) * s + chord * math.sqrt(y)) / math.sqrt(mu) - duration

    low, high = (math.tau * laps + _EDGE) ** 2, (math.tau * (laps + 1) - _EDGE) ** 2
    early = _early(lateness, low, high) if laps else _FASTEST
    if early is None or lateness(early) >= 0:
        return []
    found = []
    for edge in (low, high) if laps else (high,):
        if lateness(edge) > 0:
            z = brentq(lateness, early, edge, xtol=1e-13)
            c, s = stumpff(z)
            if (y := first + second + chord * (z * s - 1) / math.sqrt(c)) > 0:
                pace = 1 / (chord * math.sqrt(y / mu))
                leaving = scale(add_scaled(end, start, y / first - 1), pace)
                found.append((leaving, scale(add_scaled(start, end, y / second - 1), -pace)))
    return found


def _early(lateness: Callable[[float], float], low: float, high: float) -> float | None:
    """Any point at which it is negative, looked for on the way to its least."""
    for _ in range(_MOST_NARROWINGS):
        left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
        a, b = lateness(left), lateness(right)
        if min(a, b) < 0:
            return left if a < b else right
        low, high = (low, right) if a < b else (left, high)
    return None
