"""Opening the throttle without a kick from the gimbals.

A stick that is hard over for the wheels has the gimbals hard over too. Thrust that came all at once
would then turn a strong engine's vessel round before the controller had seen the new torque. So the
stick is held in until the thrust is there, and the throttle waits for the gimbals to follow it.
"""

import math

from autopilot.state import Telemetry
from autopilot.vectors import Vector

# Thrust that is still to come may add this many rad/s² through the gimbals.
MOST_KICK = 1.0
# A slow gimbal follows the stick with this time constant.
GIMBAL_TIME = 0.12
# The end of a uniform stack is this many radii of gyration from its middle.
LEVER = math.sqrt(3)


def widest_stick(now: Telemetry, throttle: float) -> float:
    """In pitch and yaw, for a throttle that the thrust has yet to follow."""
    if now.grounded or not now.thrust < throttle * now.available_thrust:
        return 1.0
    inertia = min(now.inertia[:2])
    torque = now.craft.gimbal_force * LEVER * math.sqrt(inertia / now.mass)
    kick = (throttle - now.thrust / now.available_thrust) * torque / inertia
    return MOST_KICK / kick if kick > MOST_KICK else 1.0


class Gimbals:
    def __init__(self) -> None:
        self._deflection = 0.0

    def throttle(
        self, now: Telemetry, wanted: float, stick: Vector, widest: float, dt: float
    ) -> float:
        """As much of the `wanted` throttle as their deflection allows, after that `stick`."""
        pitch, yaw = abs(stick[0]), abs(stick[1])
        asked = pitch if pitch > yaw else yaw
        self._deflection += (asked - self._deflection) * dt / (dt + GIMBAL_TIME)
        if widest == 1.0 or self._deflection <= widest:
            return wanted
        level = now.thrust / now.available_thrust
        return level + (wanted - level) * widest / self._deflection
