"""Lighting the engines and leaving the ground."""

import math

from autopilot import vectors
from autopilot.errors import MissionError
from autopilot.guidance.delta_v import lift_off_stage, phases_left
from autopilot.guidance.staging import fire_stage
from autopilot.guidance.time_warp import ENGINE_DELAY, wait_until
from autopilot.state import Aim, Run, Setpoint, Telemetry
from autopilot.state.body import ONE_ATMOSPHERE

# Longer than any stock rocket engine takes to spool up.
LIFTOFF_TIMEOUT = 10.0
# The clamps let go at this much thrust over weight, so that the vessel cannot sag.
RELEASE_MARGIN = 1.01
# Far enough that no bounce on the pad can pass for it.
LIFTOFF_HEIGHT = 1.0
STEEPEST_LEAN = math.radians(60)


def weight(telemetry: Telemetry) -> float:
    return telemetry.mass * telemetry.body.mu / vectors.dot(telemetry.position, telemetry.position)


def check_thrust(telemetry: Telemetry) -> None:
    phases = phases_left(telemetry)
    if (lean := vectors.angle_between(telemetry.nose, telemetry.up)) > STEEPEST_LEAN:
        raise MissionError(
            f"it would thrust {math.degrees(lean):.0f}° from straight up: it is lying down, or "
            "its control point faces away from its engines"
        )
    pressure = telemetry.body.atmosphere.pressure(telemetry.altitude)
    thrust = phases[0].thrust_at(pressure / ONE_ATMOSPHERE)
    lifted = weight(telemetry._replace(mass=phases[0].start_mass))
    if thrust <= lifted:
        raise MissionError(f"it cannot lift off: {_thrust_against(thrust, lifted)}")


def lift_off(telemetry: Telemetry, throttle: float, height: float = LIFTOFF_HEIGHT) -> Run:
    """Fire what lights the engines, and what frees the clamps once the thrust can carry it."""
    upright = Setpoint(lambda now: Aim(now.up), throttle)
    ground = telemetry.altitude
    telemetry = yield upright
    # The lever must be open before a stage that both lights the engines and lets the clamps go.
    telemetry = yield from wait_until(telemetry, telemetry.time + ENGINE_DELAY, "ignition")
    while telemetry.stage > (last := lift_off_stage(telemetry)):
        craft, stage = telemetry.craft, telemetry.stage
        releases = any(part.role == "clamp" and part.stage == stage - 1 for part in craft.parts)
        if releases and craft.lit(stage).keys() >= craft.lit(last).keys():
            deadline = telemetry.time + LIFTOFF_TIMEOUT
            while telemetry.thrust < RELEASE_MARGIN * weight(telemetry):
                _check_time(telemetry, deadline, "the clamps are kept on")
                telemetry = yield upright._replace(waiting_for="the thrust to pass the weight")
        telemetry = yield from fire_stage(telemetry, upright)

    deadline = telemetry.time + LIFTOFF_TIMEOUT
    while telemetry.altitude < ground + height:
        _check_time(telemetry, deadline, "it did not lift off")
        telemetry = yield upright._replace(waiting_for="lift-off")
    return (yield upright._replace(note="lift-off"))


def _check_time(telemetry: Telemetry, deadline: float, what: str) -> None:
    if telemetry.time > deadline:
        raise MissionError(f"{what}: {_thrust_against(telemetry.thrust, weight(telemetry))}")


def _thrust_against(thrust: float, lifted: float) -> str:
    return f"{thrust / 1000:.0f} kN of thrust against {lifted / 1000:.0f} kN of weight"
