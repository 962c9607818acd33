"""`wait`."""

import math
from functools import partial

from pydantic import Field, ValidationInfo, field_validator, model_validator

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Duration, Flag
from autopilot.guidance import time_warp
from autopilot.guidance.planning import await_plan
from autopilot.state import Needs, Run, Setpoint, Telemetry
from autopilot.state.conditions import Condition
from autopilot.steps.base import Step, Timeout, Whereabouts

DEFAULT_WAIT_TIMEOUT = 3600.0
# Between two searches ahead for when a condition will hold.
LOOK_INTERVAL = 5.0


class Wait(Step):
    """Let game time pass: so much of it, or until a condition holds."""

    kind = "wait"
    short_key = "duration"

    duration: Duration | None = None
    """How long to wait."""
    until: Condition | None = None
    """A condition to wait for, in place of `duration`."""
    timeout: Timeout | None = Field(default=None, validate_default=True)
    """With `until`, the mission fails after this long: an hour unless given."""
    warp: Flag | None = None
    """Use time warp, which closes the throttle."""

    @classmethod
    def expand(cls, value: object) -> object:
        if isinstance(value, str) and ("<" in value or ">" in value):
            raise ValueError("a condition goes under 'until': wait: {until: altitude > 70km}")
        return super().expand(value)

    @field_validator("timeout")
    @classmethod
    def _default_timeout(cls, timeout: float | None, info: ValidationInfo) -> float | None:
        return DEFAULT_WAIT_TIMEOUT if timeout is None and info.data.get("until") else timeout

    @model_validator(mode="after")
    def _has_one_end(self) -> "Wait":
        if self.duration is None and self.until is None:
            raise ValueError("needs a time such as 30s, or 'until' and a condition")
        if self.duration is not None and self.until is not None:
            raise ValueError("give either 'duration' or 'until', not both; 'timeout' limits a wait")
        if self.duration is not None and self.timeout is not None:
            raise ValueError("'timeout' goes with 'until', not with a fixed time")
        return self

    def describe(self) -> str:
        return f"wait until {self.until}" if self.until else f"wait {self.duration:g} s"

    def needs(self) -> Needs:
        return Needs(planner=bool(self.until and self.warp))

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return where._replace(body="") if where.after == "transfer" else where  # a flyby ends

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        if self.until is None:
            wait = time_warp.warp_until if self.warp else time_warp.coast_until
            return (yield from wait(telemetry, telemetry.time + (self.duration or 0.0)))
        timeout = self.timeout or DEFAULT_WAIT_TIMEOUT
        deadline = telemetry.time + timeout
        waiting = Setpoint(waiting_for=str(self.until), coasting=True)
        look_at = telemetry.time + time_warp.ENGINE_DELAY if self.warp else math.inf
        while not self.until.holds(telemetry):
            if telemetry.time >= look_at and time_warp.can_coast(telemetry):
                planner = partial(time_warp.last_time_before, telemetry, self.until.holds, deadline)
                telemetry, end = yield from await_plan(telemetry, planner, "the warp")
                telemetry = yield from time_warp.warp_until(telemetry, end)
                look_at = telemetry.time + LOOK_INTERVAL
            if telemetry.time > deadline:
                raise MissionError(f"'{self.until}' did not come true within {timeout:g} s")
            telemetry = yield waiting
        return telemetry
