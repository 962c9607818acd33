"""How each step of a mission file is flown."""

import math
from collections.abc import Callable, Generator, Sequence
from functools import partial, singledispatch
from typing import Literal, NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.frames import Ellipsoid, fixed_from_geodetic
from autopilot.guidance import maneuvers, targets, turning, voyages, warping
from autopilot.guidance.ascent import launch
from autopilot.guidance.ascent_laws import AscentOrder, low_orbit
from autopilot.guidance.asking import await_control, next_node
from autopilot.guidance.landing import land
from autopilot.guidance.reentry import reenter
from autopilot.guidance.staging import fire_stage, with_staging
from autopilot.mission import guided_models as guided
from autopilot.mission import step_models as models
from autopilot.mission.conditions import Condition
from autopilot.mission.format import ControllerSettings, Mission
from autopilot.records import Needs, Run, Setpoint, Target, Telemetry

# Without a timeout, `point` allows this many half turns and this much more: enough for a craft
# whose true torque is a tenth of what the game reports.
POINT_HALF_TURNS = 4
POINT_SPARE_TIME = 60.0


class Step(NamedTuple):
    kind: str
    description: str
    start: Callable[[Telemetry], Run]
    needs: Needs = Needs()
    steers: Literal["", "nose", "thrust"] = ""
    """What its targets are for. A step that steers starts only once the game is off rails."""


class Abort(NamedTuple):
    """When any condition comes true, the steps take the place of the rest of the mission."""

    conditions: Sequence[Condition]
    steps: Sequence[Step]


def needs_of(steps: Sequence[Step]) -> Needs:
    return Needs(*map(any, zip(*(step.needs for step in steps), strict=True)))


def attitude_settings(overrides: ControllerSettings) -> AttitudeSettings:
    max_rate = overrides.max_rate_deg_s
    return AttitudeSettings(
        kp=overrides.kp,
        ki=overrides.ki,
        kd=overrides.kd or AttitudeSettings.kd,
        angle_gain=overrides.angle_gain,
        max_rate=AttitudeSettings.max_rate if max_rate is None else math.radians(max_rate),
        gentle=bool(overrides.gentle),
    )


def mission_steps(mission: Mission) -> list[Step]:
    return _steps(mission.steps, attitude_settings(mission.controller))


def mission_abort(mission: Mission) -> Abort:
    steps = _steps(mission.on_abort or (), attitude_settings(mission.controller))
    return Abort(mission.abort or (), steps)


def _steps(step_models: Sequence[models.Step], settings: AttitudeSettings) -> list[Step]:
    return [
        Step(
            model.kind,
            model.describe(),
            partial(_run, model, settings),
            _needs(model),
            _steers(model),
        )
        for model in step_models
    ]


def hold_step(point: models.Point, duration: float) -> Step:
    """Hold a target for `duration`, which may be infinite, whether or not it is reached."""

    def start(telemetry: Telemetry) -> Run:
        end = telemetry.time + duration
        telemetry, target = yield from point_target(point, telemetry)
        telemetry = yield Setpoint(target=target)
        settling = turning.Settling(math.radians(point.tolerance_deg))
        while telemetry.time < end and (aim := target(telemetry)) is not None:
            if settling.update(telemetry, aim, turning.attitude_error(telemetry, aim)):
                break
            telemetry = yield Setpoint(waiting_for="the turn")
        return (yield from warping.coast_until(telemetry, end))

    return Step("hold", point.describe().replace("point", "hold", 1), start, _needs(point), "nose")


def _needs(model: models.Step) -> Needs:
    if isinstance(model, models.Point):
        return Needs(target=model.toward in ("target", "anti_target"))
    by_hand = isinstance(model, models.Wait | models.Throttle | models.Set)
    return Needs(craft=not by_hand, ground=isinstance(model, guided.Land | guided.Reenter))


def _steers(model: models.Step) -> Literal["", "nose", "thrust"]:
    if isinstance(model, models.Wait | models.Throttle | models.Set | models.Stage):
        return ""
    return "nose" if isinstance(model, models.Point) else "thrust"


@singledispatch
def _run(model: object, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    raise TypeError(f"no way to fly a {type(model).__name__} step")


@_run.register
def _point(model: models.Point, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    telemetry, target = yield from point_target(model, telemetry)
    timeout = model.timeout
    if timeout is None:
        half_turn = turning.turn_time(telemetry, math.pi, settings, roll=True)
        timeout = POINT_SPARE_TIME + POINT_HALF_TURNS * half_turn
    deadline = telemetry.time + timeout
    settling = turning.Settling(math.radians(model.tolerance_deg))
    while True:
        aim = target(telemetry)
        assert aim is not None
        error = turning.attitude_error(telemetry, aim)
        if settling.update(telemetry, aim, error):
            return telemetry
        off = f"{math.degrees(vectors.norm(error)):.2f}° off"
        if telemetry.time > deadline:
            raise MissionError(
                f"not settled after {timeout:.4g} s, {off}{turning.why_it_cannot_turn(telemetry)}"
            )
        telemetry = yield Setpoint(target=target, waiting_for=f"the turn, {off}")


@_run.register
def _wait(model: models.Wait, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    if model.until is None:
        wait = warping.warp_until if model.warp else warping.coast_until
        return (yield from wait(telemetry, telemetry.time + (model.duration or 0.0)))
    timeout = model.timeout or models.DEFAULT_WAIT_TIMEOUT
    deadline = telemetry.time + timeout
    waiting = Setpoint(waiting_for=str(model.until), coasting=True)
    look_at = telemetry.time + warping.ENGINE_DELAY if model.warp else math.inf
    while not model.until.holds(telemetry):
        if telemetry.time >= look_at and warping.can_coast(telemetry):
            telemetry, end = yield from warping.foresee(telemetry, model.until.holds, deadline)
            telemetry = yield from warping.warp_until(telemetry, end)
            look_at = telemetry.time + warping.LOOK_INTERVAL
        if telemetry.time > deadline:
            raise MissionError(f"'{model.until}' did not come true within {timeout:g} s")
        telemetry = yield waiting
    return telemetry


@_run.register
def _throttle(model: models.Throttle, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return (yield Setpoint(throttle=model.level, coasting=True))


@_run.register
def _set(model: models.Set, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    yield from await_control(telemetry, Setpoint(coasting=True))
    return (yield Setpoint(switches=tuple(model.switches.items()), coasting=True))


@_run.register
def _stage(model: models.Stage, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return fire_stage(telemetry)


@_run.register
def _launch(model: guided.Launch, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    inclination, max_aoa = model.inclination_deg, model.max_aoa_deg
    order = AscentOrder(
        model.altitude or low_orbit(telemetry.body),
        None if inclination is None else math.radians(inclination),
        model.max_q or AscentOrder.max_q,
        math.radians(max_aoa) if max_aoa else AscentOrder.max_angle_of_attack,
        model.turn_end,
    )
    return launch(telemetry, order, settings)


@_run.register
def _execute_node(
    model: guided.ExecuteNode, settings: AttitudeSettings, telemetry: Telemetry
) -> Run:
    return with_staging(maneuvers.execute_node(telemetry, settings), telemetry)


@_run.register
def _circularize(
    model: guided.Circularize, settings: AttitudeSettings, telemetry: Telemetry
) -> Run:
    return _maneuver(maneuvers.circularize(model.at), settings, telemetry)


@_run.register
def _apoapsis(
    model: guided.ChangeApoapsis, settings: AttitudeSettings, telemetry: Telemetry
) -> Run:
    return _maneuver(maneuvers.change_apoapsis(model.altitude), settings, telemetry)


@_run.register
def _periapsis(
    model: guided.ChangePeriapsis, settings: AttitudeSettings, telemetry: Telemetry
) -> Run:
    return _maneuver(maneuvers.change_periapsis(model.altitude), settings, telemetry)


@_run.register
def _tilt(model: guided.ChangeInclination, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    plan = maneuvers.change_inclination(math.radians(model.inclination_deg))
    return _maneuver(plan, settings, telemetry)


@_run.register
def _transfer(model: guided.Transfer, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return with_staging(voyages.transfer(telemetry, model.to, model.periapsis, settings), telemetry)


@_run.register
def _return(model: guided.Return, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return with_staging(voyages.return_to_parent(telemetry, model.periapsis, settings), telemetry)


@_run.register
def _land(model: guided.Land, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    place = None
    if model.latitude_deg is not None and model.longitude_deg is not None:
        angles = math.radians(model.latitude_deg), math.radians(model.longitude_deg)
        place = tuple(fixed_from_geodetic(*angles, 0.0, Ellipsoid.sphere(1.0)).tolist())
    return with_staging(land(telemetry, place, settings), telemetry)


@_run.register
def _reenter(model: guided.Reenter, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return reenter(telemetry, settings)


def _maneuver(plan: maneuvers.Planner, settings: AttitudeSettings, telemetry: Telemetry) -> Run:
    return with_staging(maneuvers.fly_planned(telemetry, plan, settings), telemetry)


def point_target(
    model: models.Point, telemetry: Telemetry
) -> Generator[Setpoint, Telemetry, tuple[Telemetry, Target]]:
    roll = None if model.roll_deg is None else math.radians(model.roll_deg)
    if model.toward != "node":
        return telemetry, _known_target(model, roll, telemetry)
    telemetry, node = yield from next_node(telemetry)
    direction = vectors.unit(node.burn, telemetry.nose)
    return telemetry, targets.direction_target(lambda _: direction, roll)


def _known_target(model: models.Point, roll: float | None, telemetry: Telemetry) -> Target:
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
