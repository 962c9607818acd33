"""When to leave the ground for another planet, and into which plane."""

import math

import numpy as np

from autopilot import vectors
from autopilot.files.calendar import date
from autopilot.guidance.ascent.window import PadWait, site_at
from autopilot.guidance.moves import Forecast
from autopilot.guidance.planning import PLANNING_TIME
from autopilot.guidance.transfer.departure import best_windows
from autopilot.guidance.transfer.porkchop import MINUTE_SHARE, Porkchop, with_time
from autopilot.guidance.transfer.route import Route, Wish
from autopilot.prediction.clock import RATES, real_seconds
from autopilot.state import Telemetry
from autopilot.vectors import Vector

# The launch is within a day before the burn, or this many seconds where the day is longer.
LONGEST_PARKING, SAMPLES = 30_000.0, 240


def wait_for_departure(
    now: Telemetry, route: Route, wish: Wish, after: float, climb: Forecast
) -> PadWait:
    """`climb` is of an ascent that began now. The plane has the way out in it, and is as near to
    due east as is worth the wait in orbit."""
    body, parked, pace = now.body, climb.after, 1 / RATES[-1]
    porkchop, lead = Porkchop(route, wish, parked.coast, True), parked.time - now.time
    lead += parked.orbit.period / 2
    soonest = max(now.time + PLANNING_TIME + lead, after)
    window = best_windows(porkchop, now.time, soonest, pace)[1]
    month = max((each.orbit.orbit.period for each in route.leaves[:-1]), default=0.0)
    times = np.maximum(window.leave + np.linspace(-month, month, SAMPLES), soonest)
    costs, leaving = porkchop.cost_at(times, np.full_like(times, window.arrive))
    best = with_time(costs, times - soonest, 0.0, pace).argmin()
    leave, (x, y, z) = float(times[best]), leaving[:, best].tolist()

    span = min(math.tau / max(abs(body.spin_rate), 1e-9), LONGEST_PARKING)
    first = max(leave - lead - span, now.time + PLANNING_TIME)
    price = window.delta_v * MINUTE_SHARE / 60 * real_seconds(parked, span) / span

    def plane(time: float) -> Vector:
        normal = vectors.unit(
            vectors.cross(site_at(now, time - now.time), (x, y, z)), (0.0, 0.0, 1.0)
        )
        return vectors.scale(normal, math.copysign(1.0, normal[2] * body.spin_rate))

    def cost(time: float) -> float:
        return price * abs(leave - lead - time) - body.spin_rate * body.radius * plane(time)[2]

    time = min(np.linspace(first, first + span, SAMPLES).tolist(), key=cost)
    note = f"waiting on the ground until {date(time)}, for the window to {route.destination.name}"
    return PadWait(time, plane(time), note)
