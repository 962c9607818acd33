"""What a mission may override in the attitude controller."""

import math
from dataclasses import dataclass

# A gentle turn coasts at the rate that this long at full input gives, within the two bounds. All of
# these are for a gentleness of 1, and are divided by any other.
GENTLE_PUSH_TIME = 0.5
GENTLE_RATES = (math.radians(0.5), math.radians(10))
GENTLE_BANDWIDTH = 3.0

AXIS_NAMES = ("pitch", "yaw", "roll")
# An axis weaker than this needs hours to turn round: it has no torque.
LEAST_ACCELERATION = 1e-7


@dataclass(frozen=True)
class AttitudeSettings:
    """The gains ask for angular acceleration, so the same values fit any craft.

    A gain left at None is chosen in flight, from the delay, the noise and any bending.
    """

    kp: float | None = None
    """Acceleration per unit of rate error, 1/s."""
    ki: float | None = None
    """Acceleration per unit of integrated rate error, 1/s²."""
    kd: float = 0.0
    """Zero by default: with a wrongly judged delay, it flips the inputs on every tick."""
    angle_gain: float | None = None
    """Rate per unit of angle error close to the target, 1/s."""
    max_rate: float = 1.0
    """The fastest turn, rad/s."""
    gentle: float = False
    """Turn more slowly, to save charge and monopropellant: from 0, not at all, to 1 or True."""

    @property
    def most_bandwidth(self) -> float:
        return GENTLE_BANDWIDTH / self.gentle if self.gentle else math.inf

    def rate_limit(self, acceleration: float, on_rcs: bool = False) -> float:
        """The fastest turn about an axis whose full input gives `acceleration`."""
        slowest, fastest = GENTLE_RATES
        limit = min(self.max_rate, fastest) if on_rcs else self.max_rate
        if not self.gentle:
            return limit
        return min(limit, min(fastest, max(slowest, acceleration * GENTLE_PUSH_TIME)) / self.gentle)
