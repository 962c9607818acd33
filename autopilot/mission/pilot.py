"""One tick of flight: telemetry in, command out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from autopilot.control.attitude import AttitudeController, Steering
from autopilot.control.axis import GAME_TICK
from autopilot.control.settings import AttitudeSettings
from autopilot.mission.conditions import Condition
from autopilot.mission.health import HealthWatch
from autopilot.mission.steps import Abort, Step
from autopilot.records import Aim, Command, Run, Setpoint, Target, Telemetry

Status = Literal["completed", "failed", "interrupted"]


@dataclass
class StepProgress:
    step: Step
    status: Status | Literal["pending", "running"] = "pending"
    game_seconds: float = 0.0


class Tick(NamedTuple):
    """Everything about one tick, for those who watch or record the flight."""

    telemetry: Telemetry
    step_index: int
    setpoint: Setpoint
    aim: Aim | None
    steering: Steering
    command: Command


class Pilot:
    """Runs the steps in order, and steers toward the latest target that one of them set."""

    def __init__(
        self,
        steps: Sequence[Step],
        settings: AttitudeSettings,
        announce: Callable[[str], None],
        abort: Abort | None = None,
    ) -> None:
        self.progress = [StepProgress(step) for step in steps]
        self.telemetry: Telemetry | None = None
        self.game_seconds = 0.0
        self.aborted_by: Condition | None = None
        self._announce, self._abort, self._health = announce, abort, HealthWatch()
        self._controller = AttitudeController(settings)
        self._index = 0
        self._run: Run | None = None
        self._target: Target | None = None
        self._throttle: float | None = None
        self._without_torque: tuple[str, ...] = ()

    @property
    def current(self) -> StepProgress | None:
        return self.progress[self._index] if self._index < len(self.progress) else None

    def update(self, telemetry: Telemetry) -> Tick | None:
        """Fly one tick. None means that the last step is done."""
        dt = GAME_TICK
        if self.telemetry is not None:
            dt = telemetry.time - self.telemetry.time
            self.game_seconds += dt
            if (current := self.current) is not None:
                current.game_seconds += dt
        self.telemetry = telemetry

        setpoint = self._check_abort(telemetry) or self._advance(telemetry)
        if setpoint is None:
            return None
        if setpoint.target is not None:
            self._target = setpoint.target
        if setpoint.throttle is not None:
            self._throttle = setpoint.throttle
        aim = None if self._target is None else self._target(telemetry)
        if not setpoint.through_outages:
            self._health.check(telemetry, steering=aim is not None)
        steering = self._controller.update(telemetry, aim, dt)
        if steering.without_torque != self._without_torque:
            self._without_torque = missing = steering.without_torque
            self._announce(f"no {' or '.join(missing)} torque" if missing else "torque is back")
        if setpoint.note:
            self._announce(setpoint.note)
        command = Command(
            *steering.inputs,
            self._throttle,
            setpoint.switches,
            setpoint.stage,
            setpoint.warp,
            setpoint.request,
        )
        if not math.isfinite(sum(steering.inputs) + (self._throttle or 0.0)):
            raise ArithmeticError("a command is not a number, and was not sent")
        return Tick(telemetry, self._index, setpoint, aim, steering, command)

    def _check_abort(self, telemetry: Telemetry) -> Setpoint | None:
        """On an abort, close the throttle and put the abort's steps in place of the rest."""
        if self._abort is None or self.aborted_by is not None:
            return None
        self.aborted_by = next((c for c in self._abort.conditions if c.holds(telemetry)), None)
        if self.aborted_by is None:
            return None
        if self.current is not None and self.current.status == "running":
            self.current.status = "failed"
        self._index, self._run = len(self.progress), None
        self.progress += map(StepProgress, self._abort.steps)
        warp = 0 if telemetry.on_rails else None
        return Setpoint(throttle=0.0, warp=warp, note=f"ABORT: {self.aborted_by}")

    def _advance(self, telemetry: Telemetry) -> Setpoint | None:
        while (current := self.current) is not None:
            try:
                if self._run is not None:
                    return self._run.send(telemetry)
                current.status = "running"
                number = f"{self._index + 1}/{len(self.progress)}"
                self._announce(f"step {number}: {current.step.description}")
                self._run = current.step.start(telemetry)
                return next(self._run)
            except StopIteration:
                current.status = "completed"
                self._index, self._run = self._index + 1, None
        return None
