"""A mission made ready to fly."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from autopilot.control.settings import AttitudeSettings
from autopilot.mission.format import ControllerSettings, Mission
from autopilot.state import Needs
from autopilot.state.conditions import Condition
from autopilot.steps.base import Step, Task


class Abort(NamedTuple):
    """When any condition comes true, the steps take the place of the rest of the mission."""

    conditions: Sequence[Condition]
    steps: Sequence[Task]


class Orders(NamedTuple):
    """What the pilot is to do when things go wrong, and whether it may use physics warp."""

    abort: Abort | None = None
    rescues: bool = False
    is_forced: bool = False
    may_hurry: bool = False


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
        gentle=overrides.gentle or False,
    )


def mission_steps(mission: Mission) -> list[Task]:
    return _tasks(mission.steps, attitude_settings(mission.controller))


def mission_orders(mission: Mission, force: bool = False) -> Orders:
    settings = attitude_settings(mission.controller)
    abort = Abort(mission.abort or (), _tasks(mission.on_abort or (), settings))
    return Orders(abort, mission.on_failure != "stop", force, mission.physics_warp is not False)


def _tasks(steps: Sequence[Step], settings: AttitudeSettings) -> list[Task]:
    return [step.before(then).task(settings) for step, then in zip_longest(steps, steps[1:])]
