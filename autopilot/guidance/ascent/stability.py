"""How much air a rocket that is unstable nose first can be held against."""

import math

from autopilot.guidance.delta_v import lift_off_stage, phases_left
from autopilot.state import Telemetry
from autopilot.state.airframe import Airframe
from autopilot.state.body import ONE_ATMOSPHERE

# It must have the torque to come back from this angle of attack, in air up to this pressure.
# Beyond that it flies straighter, and may meet this many times what it could come back from.
HELD_ANGLE, TURNING_PRESSURE, SLACK = math.radians(3), 15_000.0, 2.5
# With gravity and drag, a climb spends about this many m/s for each Mach number.
DELTA_V_PER_MACH = 550.0
# The centre of mass is counted on to move this share of the estimate.
SURE_SHARE = 0.4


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
    toppling = _worst_toppling(now, craft.airframe[0]) if craft.airframe else 0.0
    if toppling <= 0 or craft.has("surface", craft.stage):
        return math.inf
    engines = craft.lit(lift_off_stage(now)).values()
    atmospheres = now.body.atmosphere.pressure(now.altitude) / ONE_ATMOSPHERE
    sideways = sum(engine.thrust_at(atmospheres) * math.sin(engine.gimbal) for engine in engines)
    lever = math.sqrt(max(now.inertia[:2]) / now.mass)  # an engine is seldom nearer the middle
    torque = min(*now.torque[:2], *now.wheel_torque[:2]) + sideways * lever
    return torque / (toppling * HELD_ANGLE)


def _worst_toppling(now: Telemetry, airframe: Airframe) -> float:
    """As the first stage burns, the centre of mass moves forward, toward the stages above it."""
    first, *later = phases_left(now)
    if airframe.toppling is None:
        return 0.0
    # Along a uniform rod, the two parts' centres are half its length apart.
    apart = math.sqrt(3 * max(now.inertia[:2]) / now.mass)
    behind = apart * later[0].start_mass / first.start_mass if later else 0.0

    def at(mach: float, toppling: float) -> float:
        spent = min(DELTA_V_PER_MACH * mach, first.delta_v)
        shift = SURE_SHARE * behind * math.expm1(spent / first.exhaust_speed)
        return toppling - shift * abs(airframe.lift.at(mach))

    return max(map(at, *airframe.toppling))
