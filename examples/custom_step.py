"""A step of one's own, between two built-in ones. With --game, fly it in the game."""

import math
import sys
from collections.abc import Generator

import autopilot
from autopilot import Setpoint, Telemetry


def scan_the_horizon(now: Telemetry) -> Generator[Setpoint, Telemetry, None]:
    """Sweep the nose from east to south at 10° a second."""
    start = now.time
    while (turned := 10 * (now.time - start)) < 90:
        target = autopilot.navball_target(math.radians(90 + turned), 0.0, 0.0)
        now = yield Setpoint(target=target, waiting_for="the sweep")


steps = [{"point": {"heading": 90, "pitch": 0, "roll": 0}}, scan_the_horizon, {"wait": "2s"}]
result = autopilot.fly(steps, sim="--game" not in sys.argv)
if result.status != "completed" or result.final is None:
    sys.exit(result.reason)
print(f"heading {result.final['heading']:.0f}")
