"""The guidance cycle. A climb or a long burn changes far more slowly than the attitude, so it is
worked out less often than the controller steers, and its aim is carried on in between."""

import math

from autopilot import vectors
from autopilot.state import Aim, Run, Setpoint, Target, Telemetry
from autopilot.vectors import ZERO, Vector

# Just under eight ticks, or two of the fastest physics warp.
CYCLE = 0.155
# A direction that moves faster than this, in rad/s, has jumped, and will not go on so.
FASTEST_SWEEP = math.radians(10)


class Sweep:
    """Makes a steadily moving target of the directions that each cycle gives."""

    def __init__(self) -> None:
        self._direction, self._time = ZERO, -math.inf

    def through(self, direction: Vector, time: float) -> Target:
        elapsed, change = time - self._time, vectors.subtract(direction, self._direction)
        self._direction, self._time = direction, time
        is_steady = vectors.norm(change) < FASTEST_SWEEP * elapsed
        (x, y, z), (dx, dy, dz) = direction, change
        pace = 1.0 / elapsed if is_steady else 0.0

        def target(now: Telemetry) -> Aim:
            # A target outlives its step, and must then stand still.
            share = pace * (now.time - time if now.time < time + CYCLE else CYCLE)
            return Aim((x + dx * share, y + dy * share, z + dz * share))

        return target


def for_a_cycle(telemetry: Telemetry, setpoint: Setpoint, is_steady: bool) -> Run:
    """Or for one tick, if it is not steady; or until there is news of the craft, since staging goes
    by both. A job is given once."""
    ends, craft = telemetry.time + CYCLE * is_steady, telemetry.craft
    telemetry = yield setpoint
    if setpoint.job is not None:
        setpoint = setpoint._replace(job=None)
    while telemetry.time < ends and telemetry.craft is craft:
        telemetry = yield setpoint
    return telemetry
