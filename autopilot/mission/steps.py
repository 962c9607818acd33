"""How each step of a mission file is flown."""

import math
from collections.abc import Callable
from functools import partial, singledispatch
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance import targets, turning
from autopilot.mission import format as models
from autopilot.mission.errors import MissionError
from autopilot.records import Run, Setpoint, Target, Telemetry

# Without a timeout, `point` allows this many half turns and this much more: enough for a craft
# whose true torque is a tenth of what the game reports.
POINT_HALF_TURNS = 4
POINT_SPARE_TIME = 60.0
# Game time is a sum of rounded ticks.
TIME_SLACK = 1e-6


class Step(NamedTuple):
    kind: str
    description: str
    start: Callable[[Telemetry], Run]


def attitude_settings(overrides: models.ControllerSettings) -> AttitudeSettings:
    max_rate = overrides.max_rate_deg_s
    return AttitudeSettings(
        kp=overrides.kp,
        ki=overrides.ki,
        kd=overrides.kd or AttitudeSettings.kd,
        angle_gain=overrides.angle_gain,
        max_rate=AttitudeSettings.max_rate if max_rate is None else math.radians(max_rate),
        gentle=overrides.gentle,
    )


def mission_steps(mission: models.Mission) -> list[Step]:
    settings = attitude_settings(mission.controller)
    return [
        Step(model.kind, model.describe(), partial(_run, model, settings))
        for model in mission.steps
    ]


def hold_step(point: models.Point, duration: float) -> Step:
    """Hold a target for `duration`, which may be infinite, whether or not it is reached."""

    def start(telemetry: Telemetry) -> Run:
        end = telemetry.time + duration
        telemetry = yield Setpoint(target=_target(point, telemetry))
        return (yield from _wait_until(end, telemetry))

    return Step("hold", point.describe().replace("point", "hold", 1), start)


@singledispatch
def _run(model: object, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    raise TypeError(f"no way to fly a {type(model).__name__} step")


@_run.register
def _point(model: models.Point, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    target = _target(model, telemetry)
    timeout = model.timeout
    if timeout is None:
        half_turn = turning.turn_time(telemetry, math.pi, settings, roll=True)
        timeout = POINT_SPARE_TIME + POINT_HALF_TURNS * half_turn
    deadline = telemetry.time + timeout
    settling = turning.Settling(math.radians(model.tolerance_deg))
    while True:
        aim = target(telemetry)
        error = turning.attitude_error(telemetry, aim)
        if settling.update(telemetry, aim, error):
            return telemetry
        off = f"{math.degrees(vectors.norm(error)):.2f}° off"
        if telemetry.time > deadline:
            raise MissionError(f"not settled after {timeout:.4g} s, {off}{_why_not(telemetry)}")
        telemetry = yield Setpoint(target=target, waiting_for=f"the turn, {off}")


@_run.register
def _wait(model: models.Wait, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    if model.until is None:
        return (yield from _wait_until(telemetry.time + (model.duration or 0.0), telemetry))
    timeout = model.timeout or models.DEFAULT_WAIT_TIMEOUT
    deadline = telemetry.time + timeout
    waiting = Setpoint(waiting_for=str(model.until))
    while not model.until.holds(telemetry):
        if telemetry.time > deadline:
            raise MissionError(f"'{model.until}' did not come true within {timeout:g} s")
        telemetry = yield waiting
    return telemetry


@_run.register
def _throttle(model: models.Throttle, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return (yield Setpoint(throttle=model.level))


@_run.register
def _set(model: models.Set, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return (yield Setpoint(switches=tuple(model.switches.items())))


def _wait_until(end: float, telemetry: Telemetry) -> Run:
    while telemetry.time < end - TIME_SLACK:
        left = end - telemetry.time
        telemetry = yield Setpoint(waiting_for=f"{left:.0f} s more" if left < math.inf else "")
    return telemetry


def _target(model: models.Point, telemetry: Telemetry) -> Target:
    roll = None if model.roll_deg is None else math.radians(model.roll_deg)
    if model.toward is not None:
        return targets.named_target(model.toward, roll, telemetry)
    if model.latitude_deg is not None and model.longitude_deg is not None:
        latitude, longitude = math.radians(model.latitude_deg), math.radians(model.longitude_deg)
        direction = targets.toward_place(telemetry.body, latitude, longitude, model.altitude or 0.0)
        return targets.direction_target(direction, roll)
    assert model.heading_deg is not None
    assert model.pitch_deg is not None
    return targets.navball_target(
        math.radians(model.heading_deg), math.radians(model.pitch_deg), roll
    )


def _why_not(telemetry: Telemetry) -> str:
    if telemetry.grounded:
        return ": the vessel is on the ground"
    missing = turning.axes_without_torque(telemetry)
    return f": the vessel has no {' or '.join(missing)} torque" if missing else ""
