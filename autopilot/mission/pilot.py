"""One tick of flight: telemetry in, command out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from autopilot.control.attitude import AttitudeController, Steering
from autopilot.control.axis import GAME_TICK
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.mission.steps import Step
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
        self, steps: Sequence[Step], settings: AttitudeSettings, announce: Callable[[str], None]
    ) -> None:
        self.progress = [StepProgress(step) for step in steps]
        self.telemetry: Telemetry | None = None
        self.game_seconds = 0.0
        self._announce = announce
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
            if dt < 0:
                raise MissionError(f"game time went back {-dt:.0f} s, as after a load or revert")
            self.game_seconds += dt
            self.progress[self._index].game_seconds += dt
        self.telemetry = telemetry

        setpoint = self._advance(telemetry)
        if setpoint is None:
            return None
        if setpoint.target is not None:
            self._target = setpoint.target
        if setpoint.throttle is not None:
            self._throttle = setpoint.throttle
        aim = None if self._target is None else self._target(telemetry)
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
        return Tick(telemetry, self._index, setpoint, aim, steering, command)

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
