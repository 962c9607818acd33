"""Fly a list of steps in the simulator. With --game, fly it in the game instead."""

import sys

import autopilot

steps = [{"change_apoapsis": "150km"}, "circularize"]
result = autopilot.fly(steps, sim="--game" not in sys.argv, on_event=print)
if result.status != "completed" or result.final is None:
    sys.exit(result.reason)
print(f"{result.final['periapsis'] / 1000:.1f} by {result.final['apoapsis'] / 1000:.1f} km")
