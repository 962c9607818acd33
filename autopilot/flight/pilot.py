"""One tick of flight: telemetry in, command out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from autopilot import vectors
from autopilot.control.attitude import AttitudeController, Steering
from autopilot.control.estimators.axis import GAME_TICK
from autopilot.control.settings import AttitudeSettings
from autopilot.control.throttle_up import Gimbals, widest_stick
from autopilot.errors import MissionError, ThrustError
from autopilot.flight import monitors
from autopilot.flight.backup_rcs import BackupRcs
from autopilot.flight.failsafe import Failsafe
from autopilot.flight.go_no_go import GoNoGo
from autopilot.flight.physics_warp import PhysicsWarp
from autopilot.flight.thrust_axis import OWN_AXES, WIDEST_ANGLE, Axes, thrust_axes
from autopilot.guidance.queries import await_craft
from autopilot.guidance.slew import unsteered
from autopilot.mission.tasks import Orders
from autopilot.prediction.situation import is_safe
from autopilot.state import Aim, Command, Craft, Run, Setpoint, Target, Telemetry
from autopilot.state.conditions import Condition
from autopilot.state.requests import Undock
from autopilot.steps.base import Task

Status = Literal["completed", "failed", "interrupted"]

# Warp comes down within a second, which is 50 ticks. It is asked to again after this many, and
# given up on after that many.
WARP_RETRY_TICKS, WARP_LIMIT_TICKS = 75, 1500


@dataclass
class StepProgress:
    step: Task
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
        steps: Sequence[Task],
        settings: AttitudeSettings,
        announce: Callable[[str], None],
        orders: Orders = Orders(),  # noqa: B008
    ) -> None:
        self.progress = [StepProgress(step) for step in steps]
        self.telemetry: Telemetry | None = None
        self.game_seconds = 0.0
        self.aborted_by: Condition | None = None
        self.failure: Exception | None = None
        """What ended the mission, while the vessel is being rescued and after."""
        self.rescue_failure: Exception | None = None
        self._settings, self._announce, self._orders = settings, announce, orders
        self._go_no_go, self._failsafe = GoNoGo(steps, orders.may_hurry), Failsafe(settings)
        self._controller = AttitudeController(settings)
        self._control, self._lever = monitors.ControlMonitor(), monitors.ThrottleMonitor()
        self._thrust, self._rcs = monitors.ThrustAxisMonitor(), BackupRcs()
        self._parts, self._gimbals = monitors.PartsMonitor(), Gimbals()
        self._torque = monitors.TorqueMonitor()
        self._thrust_axes = OWN_AXES
        self._craft: Craft | None = None
        self._steered_axes: Axes | None = OWN_AXES
        self._aims_thrust = False
        """Whether the target is for the thrust, and not for the control point's nose."""
        self._ticks_on_rails = 0
        self._physics_warp = PhysicsWarp(orders.may_hurry, announce)
        self._monitored_at = -math.inf
        self._go_to(0)
        self._target: Target | None = None
        self._throttle: float | None = None

    def update(self, telemetry: Telemetry) -> Tick | None:
        """Fly one tick. None means that the last step is done. A failure is raised once the
        vessel is safe, or nothing more can be done for it."""
        dt = GAME_TICK
        if self.telemetry is not None:
            dt = telemetry.time - self.telemetry.time
            self.game_seconds += dt
            if (current := self.current) is not None and self.failure is None:
                current.game_seconds += dt
        self.telemetry = telemetry
        if self._rcs.use == "to push":  # the game may go on counting the thrusters' torque
            telemetry = telemetry._replace(torque=telemetry.wheel_torque)

        try:
            if telemetry.craft is not self._craft:
                self._find_thrust(telemetry.craft)
            setpoint = self._check_abort(telemetry) or self._advance(telemetry)
            tick = None if setpoint is None else self._fly(telemetry, setpoint, dt)
        except Exception as error:
            tick = self._fly(telemetry, self._rescue_from(error, telemetry), 0.0)
        if tick is None and self.failure is not None:
            raise self.failure
        return tick

    def fail(self, error: Exception) -> Tick:
        """For a failure between two ticks. Gives the rescue's first tick, or raises."""
        if self.telemetry is None:
            raise error
        return self._fly(self.telemetry, self._rescue_from(error, self.telemetry), 0.0)

    def _go_to(self, index: int) -> None:
        self._index = index
        self.current = self.progress[index] if index < len(self.progress) else None
        self._run: Run | None = None

    def _task(self) -> Task | None:
        if self.failure is not None:
            return self._failsafe.task
        return None if self.current is None else self.current.step

    def _rescue_from(self, error: Exception, now: Telemetry) -> Setpoint:
        """Raises what ended the mission, unless there is a rescue to begin, or to begin again."""
        if self.failure is None:
            if not self._orders.rescues or self.aborted_by is not None or is_safe(now):
                raise error
            self.failure = error
        elif not self._failsafe.is_hope:
            self.rescue_failure = error
            raise self.failure
        self._failsafe.trusts_engines &= not isinstance(error, ThrustError)
        self._run = None
        return Setpoint(unsteered, 0.0, note=f"IN DANGER: {error}", rcs_use="as found")

    def _fly(self, telemetry: Telemetry, setpoint: Setpoint, dt: float) -> Tick:
        if setpoint.alarm or setpoint.objection:
            self._weigh_objections(telemetry, setpoint)
        steers = task.steers if (task := self._task()) else ""
        if setpoint.target is not None:
            self._target, self._aims_thrust = setpoint.target, steers == "thrust"
        if setpoint.throttle is not None:
            self._throttle = setpoint.throttle
        axes = self._thrust_axes if self._aims_thrust else OWN_AXES
        now = axes.view(telemetry)
        aim = None if self._target is None else self._target(now)
        throttle, widest = self._throttle, widest_stick(now, self._throttle or 0.0)
        steering = self._steer(now, None if setpoint.hands_off else axes, aim, dt, widest)
        if throttle is not None:
            throttle = self._gimbals.throttle(now, throttle, steering.inputs, widest, dt)
            self._lever.note(throttle)
        switches, rcs_note = self._rcs.update(
            now, setpoint, bool(steers or aim), roll=bool(aim and aim.belly)
        )
        if abs(now.time - self._monitored_at) > monitors.INTERVAL or setpoint.request:
            self._monitor(telemetry, now, setpoint, aim, throttle)
        if rcs_note:
            self._announce(rcs_note)
        if setpoint.note:
            self._announce(setpoint.note)
        inputs = steering.inputs
        if setpoint.trim is not vectors.ZERO:
            pitch, yaw, roll = map(vectors.clamp, vectors.add(inputs, setpoint.trim))
            inputs = (pitch, yaw, roll)
        pitch, yaw, roll = axes.stick(inputs)
        command = Command(
            pitch,
            yaw,
            roll,
            throttle,
            setpoint.switches + switches,
            setpoint.stage,
            self._warp(telemetry, setpoint),
            setpoint.request,
            self._rcs.put_back,
            self._physics_warp.update(now, setpoint, steering, self._controller.is_bending),
            axes.stick(setpoint.push),
        )
        if not math.isfinite(pitch + yaw + roll + sum(setpoint.push) + (self._throttle or 0.0)):
            raise ArithmeticError("a command is not a number, and was not sent")
        return Tick(now, self._index, setpoint, aim, steering, command)

    def _monitor(
        self,
        telemetry: Telemetry,
        now: Telemetry,
        setpoint: Setpoint,
        aim: Aim | None,
        throttle: float | None,
    ) -> None:
        """`now` is the `telemetry` in the axes that are steered."""
        self._monitored_at, is_checked = now.time, self._failsafe.trusts_engines
        is_guided = (task := self._task()) is not None and task.steers == "thrust"
        if is_guided and is_checked:
            self._thrust.check(self._thrust_axes.view(telemetry))
        for note in (
            self._control.check(now, self._throttle, aim is not None, is_guided),
            self._lever.check(now, throttle if is_checked else None),
            self._parts.check(now, isinstance(setpoint.request, Undock)),
        ):
            if note:
                self._announce(note)

    def _weigh_objections(self, now: Telemetry, setpoint: Setpoint) -> None:
        """A vessel in danger gains nothing from a refusal, and does the best that it can."""
        cause = setpoint.alarm or setpoint.objection
        if not self._orders.is_forced and (setpoint.alarm or is_safe(now)):
            raise MissionError(cause)
        self._announce(f"warning: {cause}; flying on")

    def _steer(
        self, now: Telemetry, axes: Axes | None, aim: Aim | None, dt: float, widest: float
    ) -> Steering:
        if axes is not self._steered_axes:  # what it has learnt is of other axes, or other air
            self._steered_axes, self._controller = axes, AttitudeController(self._settings)
        if axes is None:
            return Steering()
        steering = self._controller.update(now, aim, dt, widest)
        if note := self._torque.check(steering.without_torque, now.time):
            self._announce(note)
        return steering

    def _find_thrust(self, craft: Craft) -> None:
        self._craft, found = craft, thrust_axes(craft)
        if found is not None and found[0] is not self._thrust_axes:
            self._thrust_axes = found[0]
            seen = f"the engines push {found[0].name}; burns are flown by the engines"
            if not any(part.engine for part in craft.parts):
                seen = f"the capsule's top faces {found[0].name}; it meets the air base first"
            self._announce(f"seen from the control point, {seen}")

    def _warp(self, telemetry: Telemetry, setpoint: Setpoint) -> int | None:
        """The player may warp at any time, and is left to it unless the vessel must be flown."""
        if not telemetry.on_rails or (setpoint.coasting and not self._throttle):
            self._ticks_on_rails = 0
            return setpoint.warp
        if not self._ticks_on_rails:
            self._announce("leaving time warp, to steer")
        self._ticks_on_rails += 1
        if self._ticks_on_rails > WARP_LIMIT_TICKS:
            raise MissionError("the game will not leave time warp")
        return 0 if self._ticks_on_rails % WARP_RETRY_TICKS == 1 else None

    def _check_abort(self, telemetry: Telemetry) -> Setpoint | None:
        """On an abort, close the throttle and put the abort's steps in place of the rest."""
        abort = self._orders.abort
        if abort is None or self.aborted_by is not None or self.failure is not None:
            return None
        for condition in abort.conditions:
            if condition.holds(telemetry):
                self.aborted_by = condition
                break
        else:
            return None
        if self.current is not None and self.current.status == "running":
            self.current.status = "failed"
        self.progress += map(StepProgress, abort.steps)
        self._go_to(len(self.progress) - len(abort.steps))
        return Setpoint(throttle=0.0, note=f"ABORT: {self.aborted_by}", rcs_use="as found")

    def _advance(self, telemetry: Telemetry) -> Setpoint | None:
        while (task := self._task()) is not None:
            now = self._thrust_axes.view(telemetry) if task.steers == "thrust" else telemetry
            if spare := self._go_no_go.spare:
                now = now._replace(spare=spare)
            try:
                if self._run is not None:
                    return self._run.send(now)
                self._run = self._when_ready(task, now)
                return next(self._run)
            except StopIteration:
                if self.failure is not None:
                    return None
                self.progress[self._index].status = "completed"
                self._go_to(self._index + 1)
        return None

    def _when_ready(self, step: Task, telemetry: Telemetry) -> Run:
        if self.failure is None:
            self.progress[self._index].status = "running"
            self._announce(f"step {self._index + 1}/{len(self.progress)}: {step.description}")
        while step.steers and telemetry.on_rails:
            telemetry = yield Setpoint(waiting_for="the time warp to stop")
        if step.needs.craft:
            telemetry = yield from await_craft(telemetry, Setpoint(coasting=not step.steers))
            found = thrust_axes(telemetry.craft) if step.steers == "thrust" else None
            if found is not None and found[1] > WIDEST_ANGLE:
                raise ThrustError(monitors.misaligned(found[1]))
        if self.failure is None and self.aborted_by is None:
            telemetry = yield from self._go_no_go.check(self._index, telemetry)
        return (yield from step.start(telemetry))
