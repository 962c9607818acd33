"""A mission made ready to fly."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot.control.settings import AttitudeSettings
from autopilot.mission.format import ControllerSettings, Mission
from autopilot.state import Needs
from autopilot.state.conditions import Condition
from autopilot.steps.base import Task


class Abort(NamedTuple):
    """When any condition comes true, the steps take the place of the rest of the mission."""

    conditions: Sequence[Condition]
    steps: Sequence[Task]


class Orders(NamedTuple):
    """What the pilot is to do when things go wrong."""

    abort: Abort | None = None
    rescues: bool = False
    is_forced: bool = False


def needs_of(steps: Sequence[Task]) -> Needs:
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


def mission_steps(mission: Mission) -> list[Task]:
    return [step.task(attitude_settings(mission.controller)) for step in mission.steps]


def mission_orders(mission: Mission, force: bool = False) -> Orders:
    settings = attitude_settings(mission.controller)
    abort = Abort(mission.abort or (), [step.task(settings) for step in mission.on_abort or ()])
    return Orders(abort, mission.on_failure != "stop", force)
