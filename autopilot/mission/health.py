"""Ends a flight whose vessel can no longer be steered."""

import math

from autopilot.errors import MissionError
from autopilot.guidance.turning import axes_without_torque
from autopilot.records import Telemetry

# Control blinks out around staging, and a flat battery may be about to see the sun.
GRACE = 2.0


class HealthWatch:
    def __init__(self) -> None:
        self._since = math.inf

    def check(self, telemetry: Telemetry, steering: bool) -> None:
        cause = ""
        if not telemetry.in_control:
            cause = "the vessel is out of control: it has no crew, charge or signal"
        elif steering and not telemetry.powered and "pitch" in axes_without_torque(telemetry):
            cause = (
                "the vessel is out of electric charge, and has only reaction wheels to turn with"
            )
        self._since = min(self._since, telemetry.time) if cause else math.inf
        if telemetry.time > self._since + GRACE:
            raise MissionError(cause)
