"""Getting clear of the half that has just been left."""

import math

from autopilot import vectors
from autopilot.control.translation import toward_velocity
from autopilot.errors import MissionError
from autopilot.guidance import slew, time_warp
from autopilot.guidance.docking.finding import other_of
from autopilot.guidance.docking.thrusters import Rcs
from autopilot.state import Aim, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# Between the furthest parts of the two, before any engine may be lit.
CLEARANCE = 22.0
# It backs away at this speed, or with this share of its propellant, and gathers speed this gently.
SPEED, PROPELLANT_SHARE, ACCELERATION = 0.5, 0.2, 0.1
PUSHING_TIME = 60.0
# The ports' own push is slow, but takes it clear within so many orbits if it ever does.
MOST_ORBITS = 2


def back_clear(telemetry: Telemetry, rcs: Rcs | None, away: Vector, radii: float) -> Run:
    """With no RCS, it drifts."""
    held, deadline = Aim(telemetry.nose, telemetry.stick_axes[1]), telemetry.time + PUSHING_TIME
    if rcs is not None:
        speed = min(SPEED, PROPELLANT_SHARE * rcs.delta_v(telemetry))
        while telemetry.time < deadline:
            drift = vectors.subtract(telemetry.velocity, other_of(telemetry).velocity)
            if vectors.dot(drift, away) > 0.9 * speed:
                break
            push = toward_velocity(vectors.subtract(vectors.scale(away, speed), drift))
            push = vectors.scale(push, ACCELERATION / max(vectors.norm(push), ACCELERATION))
            telemetry = yield rcs.pushing(telemetry, push)._replace(
                target=lambda _: held, waiting_for="the speed to back away at"
            )
    telemetry = yield Setpoint(slew.unsteered, rcs_use="as found")
    other = other_of(telemetry)

    def is_clear(now: Telemetry) -> bool:
        return math.dist(now.position, other.at(now.time).position) > radii + CLEARANCE

    last = telemetry.time + min(MOST_ORBITS * telemetry.orbit.period, 6 * 3600)
    while not is_clear(telemetry):
        if telemetry.time > last:
            cause = _why_stuck(telemetry, rcs)
            raise MissionError(f"it has undocked, but does not drift clear, and {cause}")
        end = time_warp.last_time_before(telemetry, is_clear, last) + 1
        telemetry = yield from time_warp.warp_until(telemetry, end, "room to light an engine")
    return telemetry


def _why_stuck(now: Telemetry, rcs: Rcs | None) -> str:
    if not now.craft.has("thruster", now.stage):
        return "has no RCS to back off"
    if rcs is None:
        return "had no control of its RCS to back off"
    if PROPELLANT_SHARE * rcs.delta_v(now) < SPEED:
        return f"has too little {rcs.propellant} to back off"
    return "its RCS is too weak to back off"
