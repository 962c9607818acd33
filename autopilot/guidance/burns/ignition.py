"""Getting to a burn: line up, warp to it, and be ready on time."""

import math

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, time_warp
from autopilot.guidance.burns.steering import ASSUMED_THROTTLE_DELAY, ASTRAY
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain
from autopilot.guidance.delta_v import BurnTime, burn_time, delta_v_left, phases_left
from autopilot.guidance.moves import MissedMoveError
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# Warp ends this long before ignition, plus the time to turn by the angle that it may have left. Its
# own margin for a late request usually adds three seconds.
WARP_MARGIN = 1.0
DRIFT_ANGLE = math.radians(5)
# With a flat battery the torque is not known, so this long is left for the turn.
UNPOWERED_MARGIN = 60.0
# A burn that cannot start within this long of its time, or half its length, is not made.
LATEST_START = 60.0
# Starting late costs more than starting a little off, which the burn's steering mends. So the
# tolerance of the line-up grows by this share each second, up to this many times.
SLACK_RATE, MOST_SLACK = 0.5, 5.0
# A burn can be turned to on the gimbals if it is this many times what that turn pushes.
CATCHING_MARGIN = 1.5
# Catching one is given up after the time of so many half turns.
MOST_HALF_TURNS = 6


def notice_needed(telemetry: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    """How far ahead a burn's time must be, for the worst turn and the burn's first half."""
    turn = slew.turn_time(telemetry, math.pi, settings, roll=False)
    return 1.2 * turn + WARP_MARGIN + burn_time(phases_left(telemetry), delta_v).lead


def ignite_at(
    telemetry: Telemetry,
    direction: Vector,
    timing: BurnTime,
    time: float,
    settings: AttitudeSettings,
) -> Run:
    """Until the moment to light a burn whose impulse is at `time`, and lined up for it."""
    ignition = time - timing.lead
    latest = max(ignition + max(LATEST_START, timing.duration / 2), telemetry.time + LATEST_START)
    telemetry = yield Setpoint(slew.fixed(direction), 0.0)
    if _can_never_turn(telemetry) and not slew.is_lined_up(telemetry, direction):
        raise _not_lined_up(telemetry, direction)
    telemetry = yield from coast_facing(telemetry, direction, ignition - WARP_MARGIN, settings)
    if telemetry.time > latest:
        raise MissedMoveError(f"time jumped to {telemetry.time - time:.0f} s after the burn")
    start = ignition - ASSUMED_THROTTLE_DELAY
    if slew.gimbal_throttle(telemetry):  # the turn needs the engine, and so runs into the burn
        off = _off(telemetry, direction)
        start -= slew.turn_time(telemetry, off, settings, roll=False)
    telemetry = yield from time_warp.wait_until(telemetry, start, "ignition")
    return (yield from _line_up(telemetry, direction, ignition, latest))


def coast_facing(
    telemetry: Telemetry, direction: Vector, end: float, settings: AttitudeSettings
) -> Run:
    """Warp, leaving time to be facing `direction` by `end`. The target must be set already.

    The turn is made first if it can be. Whether there is control matters only after the coast.
    """
    while telemetry.time < end and not slew.is_lined_up(telemetry, direction):
        if not telemetry.in_control or slew.gimbal_throttle(telemetry) or _is_stuck(telemetry):
            break
        telemetry = yield _turning(telemetry, direction)
    # Low down, the game's world turns with the body, and takes a vessel on rails along.
    drift = DRIFT_ANGLE + abs(telemetry.body.spin_rate) * max(end - telemetry.time, 0.0)
    angle = min(_off(telemetry, direction) + drift, math.pi)
    margin = slew.turn_time(telemetry, angle, settings, roll=False)
    if not telemetry.powered:
        margin = max(margin, UNPOWERED_MARGIN)
    return (yield from time_warp.warp_until(telemetry, end - margin, "the end of the coast"))


def catch_up(telemetry: Telemetry, goal: VelocityToGain, settings: AttitudeSettings) -> Run:
    """After a turn on the gimbals, whose push may have left a small burn far off the nose.

    A turn toward it would push it round as fast, and the vessel would chase it for ever. So it
    first goes on straight ahead, until there is enough to take back.
    """
    throttle = slew.gimbal_throttle(telemetry._replace(torque=telemetry.wheel_torque))
    if not (throttle and telemetry.thrust) or _off(telemetry, goal(telemetry)) < ASTRAY:
        return telemetry

    def is_in_reach(now: Telemetry) -> bool:
        left = goal(now)
        push = now.thrust / now.mass * slew.turn_time(now, _off(now, left), settings, roll=False)
        return vectors.norm(left) > CATCHING_MARGIN * push

    longest = MOST_HALF_TURNS * slew.turn_time(telemetry, math.pi, settings, roll=False)
    if delta_v_left(telemetry) < longest * telemetry.thrust / telemetry.mass:
        return telemetry  # running dry on the way out could leave it in the air
    deadline = telemetry.time + longest
    ahead = Setpoint(
        slew.fixed(telemetry.nose), throttle, waiting_for="room to turn on the gimbals"
    )
    while telemetry.time < deadline and not is_in_reach(telemetry):
        telemetry = yield ahead
    while telemetry.time < deadline:
        direction = vectors.unit(goal(telemetry))
        if slew.is_lined_up(telemetry, direction, MOST_SLACK):
            break
        turning = _turning(telemetry, direction)
        telemetry = yield turning._replace(target=slew.fixed(direction), throttle=throttle)
    return telemetry


def _off(telemetry: Telemetry, direction: Vector) -> float:
    return vectors.angle_between(telemetry.nose, direction)


def _line_up(telemetry: Telemetry, direction: Vector, due: float, deadline: float) -> Run:
    """Until the nose is on `direction`, under control. It turns on the gimbals if it must."""
    throttle = 0.0
    while True:
        slack = min(1 + SLACK_RATE * max(telemetry.time - due, 0.0), MOST_SLACK)
        if slew.is_lined_up(telemetry, direction, slack) and telemetry.in_control:
            return telemetry
        if telemetry.time > deadline:
            raise _not_lined_up(telemetry, direction)
        throttle = throttle or slew.gimbal_throttle(telemetry)
        telemetry = yield _turning(telemetry, direction)._replace(throttle=throttle)


def _is_stuck(telemetry: Telemetry) -> bool:
    return {"pitch", "yaw"} <= set(slew.axes_without_torque(telemetry))


def _can_never_turn(telemetry: Telemetry) -> bool:
    """Charge may come back, and the next stage may light an engine that has a gimbal."""
    has_gimbal = any(part.engine and part.engine.gimbal for part in telemetry.craft.parts)
    return _is_stuck(telemetry) and telemetry.powered and telemetry.in_control and not has_gimbal


def _turning(telemetry: Telemetry, direction: Vector) -> Setpoint:
    off = math.degrees(_off(telemetry, direction))
    return Setpoint(waiting_for=f"the turn, {off:.1f}° off{slew.why_it_cannot_turn(telemetry)}")


def _not_lined_up(telemetry: Telemetry, direction: Vector) -> MissionError:
    off = math.degrees(_off(telemetry, direction))
    why = slew.why_it_cannot_turn(telemetry)
    return MissionError(f"not lined up for the burn: {off:.0f}° off{why}")
