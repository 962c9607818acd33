"""`wait`."""

from pydantic import Field, ValidationInfo, field_validator, model_validator

from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.files.units import Duration, Flag
from autopilot.guidance import coast_watch, time_warp
from autopilot.guidance.moves import Forecast
from autopilot.prediction import path
from autopilot.prediction.situation import situation_of
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.conditions import Condition
from autopilot.steps.base import Step, Timeout

DEFAULT_WAIT_TIMEOUT = 3600.0
# Between two searches ahead for when a condition will hold.
LOOK_INTERVAL = 5.0
# An engine that the step before has lit shows its thrust within this time.
FIRST_LOOK = 0.5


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

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        wait, watch_at, start = self._wait(telemetry), telemetry.time + FIRST_LOOK, telemetry
        while not self._is_over(telemetry, wait):
            if telemetry.time > wait.end:
                timeout = self.timeout or DEFAULT_WAIT_TIMEOUT
                raise MissionError(f"'{self.until}' did not come true within {timeout:g} s")
            if telemetry.time >= watch_at - time_warp.TIME_SLACK:
                telemetry, watch_at = yield from coast_watch.watch(telemetry, wait)
                watch_at = max(watch_at, telemetry.time + FIRST_LOOK)
            if self._is_burning_away(telemetry, start):
                cause = f"the burn is taking the vessel away from {start.body.name}"
                telemetry = start = yield Setpoint(alarm=f"{cause}, and from '{self.until}'")
            was_free = _is_free(telemetry)
            telemetry = yield from self._leg(telemetry, min(wait.end, watch_at))
            if _is_free(telemetry) != was_free:
                watch_at = telemetry.time + FIRST_LOOK
        return telemetry

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        wait = self._wait(now)
        if self._is_over(now, wait):
            return Forecast(now)
        low, _ = coast_watch.low_part(now, wait) if not now.grounded else (None, 0.0)
        if low and low.states:
            body = low.states[0].body
            crash = coast_watch.first_crash(
                low.states, [body.floor if body.peak else body.radius] * len(low.states), wait
            )
            if crash is not None and wait.is_foreseeable:
                return Forecast(now, objection=coast_watch.crash_text(now, crash))
        end = wait.end
        if self.until is not None:
            if now.grounded or not self.until.is_of_the_path:
                return None
            end = time_warp.last_time_before(now, self.until.holds, wait.end) + 0.5
        after, event, seconds = path.coast(now, end)
        if (
            event is not None
            or not self._is_over(after, wait)
            or (now.altitude < now.body.atmosphere.depth and not now.grounded)
        ):
            return None
        return Forecast(after, real_seconds=seconds if self.warp else end - now.time)

    def _wait(self, now: Telemetry) -> coast_watch.Wait:
        if self.until is None:
            return coast_watch.Wait(now.time + (self.duration or 0.0))
        end = now.time + (self.timeout or DEFAULT_WAIT_TIMEOUT)
        return coast_watch.Wait(end, self.until.holds, self.until.is_of_the_path)

    def _is_burning_away(self, now: Telemetry, start: Telemetry) -> bool:
        """As when the nose was put the wrong way round."""
        if not (self.until and self.until.is_of_the_path and now.thrust):
            return False
        has_left = situation_of(now) == "escaping" and situation_of(start) == "orbiting"
        return has_left and not self.until.is_nearer(now, start)

    def _is_over(self, now: Telemetry, wait: coast_watch.Wait) -> bool:
        return self.until.holds(now) if self.until else now.time >= wait.end - time_warp.TIME_SLACK

    def _leg(self, telemetry: Telemetry, end: float) -> Run:
        """To `end`, or to where the condition holds, or to where thrust begins or ends."""
        until, was_free = self.until, _is_free(telemetry)

        def is_over(now: Telemetry) -> bool:
            return _is_free(now) != was_free or (until is not None and until.holds(now))

        go = time_warp.warp_until if self.warp else time_warp.coast_until
        if until is None:
            return (yield from go(telemetry, end, "", is_over))
        if time_warp.can_coast(telemetry) and end > telemetry.time + time_warp.SHORTEST_WARP:
            soon = time_warp.last_time_before(telemetry, until.holds, end)
            telemetry = yield from go(telemetry, soon, str(until), is_over)
        look_at = min(end, telemetry.time + LOOK_INTERVAL)
        while not is_over(telemetry) and telemetry.time <= look_at:
            telemetry = yield Setpoint(waiting_for=str(until), coasting=True)
        return telemetry


def _is_free(now: Telemetry) -> bool:
    return not (now.grounded or now.thrust)
