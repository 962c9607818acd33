"""Flying a burn: line up, warp to it, light once, and cut off on time."""

import contextlib
import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, time_warp
from autopilot.guidance.burns.steering import ASSUMED_THROTTLE_DELAY, thrust_until_met
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain
from autopilot.guidance.delta_v import BurnTime, burn_time, delta_v_left, phases_left, solid_surplus
from autopilot.prediction.situation import is_safe
from autopilot.state import Aim, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# Warp ends this long before ignition, plus the time to turn by the angle that it may have left.
WARP_MARGIN = 5.0
DRIFT_ANGLE = math.radians(5)
# With a flat battery the torque is not known, so this long is left for the turn.
UNPOWERED_MARGIN = 60.0
# A burn that cannot start within this long of its time, or half its length, is not made.
LATEST_START = 60.0
# Longer than this share of an orbit, the thrust would point too far from where it helps.
LONGEST_ORBIT_SHARE = 1 / 3
NEGLIGIBLE_BURN = 0.02
# A solid motor may overrun a burn by this many m/s, or by this share of it.
LEAST_SURPLUS, SURPLUS_SHARE = 1.0, 0.02


class MissedBurnError(MissionError):
    """The burn's time went by before it could start."""


class Burn(NamedTuple):
    time: float
    """Of the instant impulse that it stands for."""
    delta_v: float
    goal: VelocityToGain


def notice_needed(telemetry: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    """How far ahead a burn's time must be, for the worst turn and the burn's first half."""
    turn = slew.turn_time(telemetry, math.pi, settings, roll=False)
    return 1.2 * turn + WARP_MARGIN + burn_time(phases_left(telemetry), delta_v).lead


def fly_burn(telemetry: Telemetry, burn: Burn, settings: AttitudeSettings) -> Run:
    """A plan means nothing at another body, so it ends there."""
    planned_at, run = telemetry.body.name, _fly_burn(telemetry, burn, settings)
    with contextlib.suppress(StopIteration):
        telemetry = yield next(run)
        while telemetry.body.name == planned_at:
            telemetry = yield run.send(telemetry)
        raise MissionError(
            f"the vessel came into {telemetry.body.name}'s sphere of influence before the burn "
            f"was done, which was planned at {planned_at}"
        )
    return telemetry


def _fly_burn(telemetry: Telemetry, burn: Burn, settings: AttitudeSettings) -> Run:
    if burn.delta_v < NEGLIGIBLE_BURN:
        return (yield Setpoint(note="no burn is needed"))
    timing = _check_possible(telemetry, burn)
    ignition = burn.time - timing.lead
    latest = ignition + max(LATEST_START, timing.duration / 2)
    if telemetry.time > max(latest, burn.time):
        raise MissedBurnError(f"the burn was due {telemetry.time - burn.time:.0f} s ago")
    latest = max(latest, telemetry.time + LATEST_START)
    wait = max(ignition - telemetry.time, 0.0)
    aim = Aim(vectors.unit(burn.goal(telemetry.coasted(wait))))
    plan = f"burn of {burn.delta_v:.1f} m/s, lasting {timing.duration:.1f} s, in {wait:.0f} s"
    telemetry = yield Setpoint(target=lambda _: aim, throttle=0.0, note=plan)

    if _can_never_turn(telemetry) and not slew.is_lined_up(telemetry, aim.nose):
        raise _not_lined_up(telemetry, aim.nose)
    telemetry = yield from coast_facing(telemetry, aim.nose, ignition - WARP_MARGIN, settings)
    if telemetry.time > latest:
        raise MissedBurnError(f"time jumped to {telemetry.time - burn.time:.0f} s after the burn")
    start = ignition - ASSUMED_THROTTLE_DELAY
    if slew.gimbal_throttle(telemetry):  # the turn needs the engine, and so runs into the burn
        off = vectors.angle_between(telemetry.nose, aim.nose)
        start -= slew.turn_time(telemetry, off, settings, roll=False)
    telemetry = yield from time_warp.wait_until(telemetry, start, "ignition")
    telemetry = yield from line_up(telemetry, aim.nose, latest)
    return (yield from thrust_until_met(telemetry, burn.goal))


def _check_possible(telemetry: Telemetry, burn: Burn) -> BurnTime:
    aboard = delta_v_left(telemetry)
    if aboard < burn.delta_v:
        raise MissionError(f"the burn needs {burn.delta_v:.0f} m/s, and {aboard:.0f} m/s is aboard")
    surplus = solid_surplus(phases_left(telemetry), burn.delta_v)
    if surplus > max(LEAST_SURPLUS, SURPLUS_SHARE * burn.delta_v) and is_safe(telemetry):
        raise MissionError(
            f"a solid motor cannot be stopped after {burn.delta_v:.0f} m/s, and would go on for "
            f"{surplus:.0f} more"
        )
    timing, orbit = burn_time(phases_left(telemetry), burn.delta_v), telemetry.orbit
    if (
        orbit.periapsis > telemetry.body.radius
        and timing.duration > LONGEST_ORBIT_SHARE * orbit.period
    ):
        raise MissionError(
            f"the burn would last {timing.duration:.0f} s of a {orbit.period:.0f} s orbit; "
            "make it as several smaller ones"
        )
    return timing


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
    angle = min(vectors.angle_between(telemetry.nose, direction) + drift, math.pi)
    margin = slew.turn_time(telemetry, angle, settings, roll=False)
    if not telemetry.powered:
        margin = max(margin, UNPOWERED_MARGIN)
    return (yield from time_warp.warp_until(telemetry, end - margin, "the end of the coast"))


def line_up(telemetry: Telemetry, direction: Vector, deadline: float) -> Run:
    """Until the nose is on `direction`, under control. It turns on the gimbals if it must."""
    throttle = 0.0
    while not (slew.is_lined_up(telemetry, direction) and telemetry.in_control):
        if telemetry.time > deadline:
            raise _not_lined_up(telemetry, direction)
        throttle = throttle or slew.gimbal_throttle(telemetry)
        telemetry = yield _turning(telemetry, direction)._replace(throttle=throttle)
    return telemetry


def _is_stuck(telemetry: Telemetry) -> bool:
    return {"pitch", "yaw"} <= set(slew.axes_without_torque(telemetry))


def _can_never_turn(telemetry: Telemetry) -> bool:
    """Charge may come back, and the next stage may light an engine that has a gimbal."""
    has_gimbal = any(part.engine and part.engine.gimbal for part in telemetry.craft.parts)
    return _is_stuck(telemetry) and telemetry.powered and telemetry.in_control and not has_gimbal


def _turning(telemetry: Telemetry, direction: Vector) -> Setpoint:
    off = math.degrees(vectors.angle_between(telemetry.nose, direction))
    return Setpoint(waiting_for=f"the turn, {off:.1f}° off{slew.why_it_cannot_turn(telemetry)}")


def _not_lined_up(telemetry: Telemetry, direction: Vector) -> MissionError:
    off = math.degrees(vectors.angle_between(telemetry.nose, direction))
    why = slew.why_it_cannot_turn(telemetry)
    return MissionError(f"not lined up for the burn: {off:.0f}° off{why}")
