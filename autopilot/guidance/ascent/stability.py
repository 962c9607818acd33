"""How much air a rocket that is unstable nose first can be held against."""

import math

from autopilot.guidance.delta_v import lift_off_stage
from autopilot.state import Telemetry
from autopilot.state.body import ONE_ATMOSPHERE

# It must have the torque to come back from this angle of attack, in air up to this pressure.
# Beyond that it flies straighter, and may meet this many times what it could come back from.
HELD_ANGLE, TURNING_PRESSURE, SLACK = math.radians(3), 15_000.0, 2.5


def objection(now: Telemetry, peak_pressure: float) -> str:
    most = _holdable_pressure(now)
    if peak_pressure <= most * (SLACK if most > TURNING_PRESSURE else 1.0):
        return ""
    return (
        f"the air would flip it: it can be held straight up to {most / 1000:.0f} kPa, and would "
        f"meet {peak_pressure / 1000:.0f}; add fins, a gimbal or a reaction wheel"
    )


def _holdable_pressure(now: Telemetry) -> float:
    """Infinite if it is stable or steers by fins, and where the game does not tell the torque."""
    craft = now.craft
    toppling = craft.airframe[0].toppling if craft.airframe else None
    if toppling is None or max(toppling.values) <= 0 or craft.has("surface", craft.stage):
        return math.inf
    engines = craft.lit(lift_off_stage(now)).values()
    atmospheres = now.body.atmosphere.pressure(now.altitude) / ONE_ATMOSPHERE
    sideways = sum(engine.thrust_at(atmospheres) * math.sin(engine.gimbal) for engine in engines)
    lever = math.sqrt(max(now.inertia[:2]) / now.mass)  # an engine is seldom nearer the middle
    torque = min(*now.torque[:2], *now.wheel_torque[:2]) + sideways * lever
    return torque / (max(toppling.values) * HELD_ANGLE)
