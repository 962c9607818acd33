"""Flying a burn: line up, warp to it, light once, and cut off on time."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import turning, warping
from autopilot.guidance.goals import Goal
from autopilot.guidance.propulsion import BurnTime, burn_time, delta_v_left, phases_left
from autopilot.guidance.thrusting import ASSUMED_THROTTLE_DELAY, thrust_until_met
from autopilot.records import Aim, Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# Only the nose counts: a roll that cannot be stopped is no reason to miss a burn.
LINED_UP = math.radians(1)
# Warp ends this long before ignition, plus the time to turn by the angle that it may have left.
WARP_MARGIN = 5.0
DRIFT_ANGLE = math.radians(5)
# A burn that cannot start within this long of its time, or half its length, is not made.
LATEST_START = 60.0
# Longer than this share of an orbit, the thrust would point too far from where it helps.
LONGEST_ORBIT_SHARE = 1 / 3
NEGLIGIBLE_BURN = 0.02


class MissedBurnError(MissionError):
    """The burn's time went by before it could start."""


class Burn(NamedTuple):
    time: float
    """Of the instant impulse that it stands for."""
    delta_v: float
    goal: Goal


def notice_needed(telemetry: Telemetry, delta_v: float, settings: AttitudeSettings) -> float:
    """How far ahead a burn's time must be, for the worst turn and the burn's first half."""
    turn = turning.turn_time(telemetry, math.pi, settings, roll=False)
    return 1.2 * turn + WARP_MARGIN + burn_time(phases_left(telemetry), delta_v).lead


def fly_burn(telemetry: Telemetry, burn: Burn, settings: AttitudeSettings) -> Run:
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

    telemetry = yield from line_up(telemetry, aim.nose, latest)
    margin = WARP_MARGIN + turning.turn_time(telemetry, DRIFT_ANGLE, settings, roll=False)
    telemetry = yield from warping.warp_until(telemetry, ignition - margin, "the end of the coast")
    if telemetry.time > latest:
        raise MissedBurnError(f"time jumped to {telemetry.time - burn.time:.0f} s after the burn")
    telemetry = yield from warping.wait_until(
        telemetry, ignition - ASSUMED_THROTTLE_DELAY, "ignition"
    )
    telemetry = yield from line_up(telemetry, aim.nose, latest)
    return (yield from thrust_until_met(telemetry, burn.goal))


def _check_possible(telemetry: Telemetry, burn: Burn) -> BurnTime:
    aboard = delta_v_left(telemetry)
    if aboard < burn.delta_v:
        raise MissionError(f"the burn needs {burn.delta_v:.0f} m/s, and {aboard:.0f} m/s is aboard")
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


def line_up(telemetry: Telemetry, direction: Vector, deadline: float) -> Run:
    """Until the nose is on `direction`, and not merely sweeping past it."""
    powerless_since = math.inf
    while True:
        off = vectors.angle_between(telemetry.nose, direction)
        if off < LINED_UP and math.hypot(*telemetry.rates[:2]) < LINED_UP:
            return telemetry
        powerless = {"pitch", "yaw"} <= set(turning.axes_without_torque(telemetry))
        powerless_since = min(powerless_since, telemetry.time) if powerless else math.inf
        # Staging can take the torque away for a moment.
        if telemetry.time > min(deadline, powerless_since + WARP_MARGIN):
            why = turning.why_it_cannot_turn(telemetry)
            raise MissionError(f"not lined up for the burn: {math.degrees(off):.0f}° off{why}")
        telemetry = yield Setpoint(waiting_for=f"the turn, {math.degrees(off):.1f}° off")
