"""A burn from ignition to cut-off."""

import math
from collections import deque

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance import slew, time_warp
from autopilot.guidance.burns import solids
from autopilot.guidance.burns.velocity_to_gain import VelocityToGain
from autopilot.guidance.cycle import Sweep, for_a_cycle
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.prediction.situation import is_safe
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.vectors import Vector

# A strong engine is throttled so that a burn lasts this long, which leaves time to steer.
SHORTEST_BURN = 3.0
# The throttle closes with this time constant, down to this acceleration.
TAPER_TIME = 0.25
LEAST_ACCELERATION = 0.1
ASSUMED_THROTTLE_DELAY, LONGEST_THROTTLE_DELAY = 0.08, 0.3
# What is left of a burn swings about as it shrinks, just when the gimbals are losing their hold.
# So over the last seconds the nose follows it no more keenly than at their start, and only so far.
ENDGAME_TIME = 2.0
ENDGAME_ANGLE = math.radians(4)
# For so many seconds before the cut-off, every tick is worked out.
CUT_OFF_NEAR = 2 * ENDGAME_TIME
# A gimbal that turns the vessel also pushes it the other way, by the rate of turn times a length
# of up to this many metres. The aim is smoothed just enough for that not to feed on itself.
LONGEST_LEVER = 8.0
# Thrust that is off the nose is measured over this time, and aimed off for up to this angle.
SKEW_TIME = 1.0
MOST_SKEW = math.radians(3)
# Far off the aim, thrust does harm; a little is kept, for the gimbals.
ASTRAY = math.radians(20)
ASTRAY_THROTTLE = 0.05
# A burn is abandoned after this many times its planned length, and this much more.
OVERRUN_FACTOR, OVERRUN_TIME = 2.0, 30.0
# With less than this left it has not failed, and the step's goal decides.
LAST_TRIM = 3.0
# After the cut-off, the thrust must fall below this many m/s² within this time, which outlasts
# any stock solid motor.
NO_PUSH, LONGEST_RUN_ON = 0.01, 120.0


def thrust_until_met(
    telemetry: Telemetry,
    goal: VelocityToGain,
    settings: AttitudeSettings,
    tilting: VelocityToGain | None = None,
) -> Run:
    """Burn from this tick on. `tilting` is the same goal in any plane, if that would do."""
    left = goal(telemetry)
    planned = burn_time(phases_left(telemetry), vectors.norm(left)).duration
    deadline = telemetry.time + OVERRUN_FACTOR * planned + OVERRUN_TIME
    most = max(vectors.norm(left) / SHORTEST_BURN, LEAST_ACCELERATION)
    line, endgame, skew = vectors.unit(left), 0.0, Skew()
    smoothed, sweep = line, Sweep()
    lever = ThrottleLever(telemetry)
    while True:
        full, size = telemetry.available_thrust / telemetry.mass, vectors.norm(left)
        if (phases := phases_left(telemetry)) and phases[0].is_solid and phases[0].delta_v > size:
            sweeps = goal is not tilting and solids.can_sweep(telemetry, phases[0], size, settings)
            if (
                sweeps
                or tilting
                or not (solids.is_unlit(telemetry, phases[0]) and is_safe(telemetry))
            ):
                goal = goal if sweeps else tilting or goal
                telemetry = yield from solids.burn_out(
                    telemetry, goal, settings, goal is not tilting
                )
            break
        if not endgame:
            direction = line = vectors.unit(left)
            endgame = size if size < ENDGAME_TIME * min(full, most) else 0.0
        else:
            aside = vectors.add_scaled(line, vectors.reject(left, line), 1 / endgame)
            direction = slew.within(vectors.unit(aside), line, ENDGAME_ANGLE)
        to_go = vectors.dot(left, line) - lever.on_its_way(telemetry) * full
        if to_go <= LEAST_ACCELERATION * lever.tick / 2:
            break
        if telemetry.time > deadline:
            if size < LAST_TRIM:
                break
            raise MissionError(
                f"the burn is overrunning its {planned:.0f} s, with {size:.1f} m/s left"
            )
        wanted = min(most, max(to_go / TAPER_TIME, LEAST_ACCELERATION))
        # With no thrust to be had, a stage is about to fire; it should light as the last left off.
        throttle = min(1.0, wanted / full) if full else lever.level or 1.0
        if vectors.angle_between(telemetry.nose, direction) > ASTRAY:
            throttle = min(throttle, ASTRAY_THROTTLE)
        if wanted >= min(full, most):
            skew.follow(telemetry, lever.tick)
        lever.note(telemetry, throttle)
        smoothed = _eased(smoothed, direction, lever.tick, LONGEST_LEVER / (endgame or size))
        nose = vectors.unit(vectors.subtract(smoothed, skew.offset))
        seconds_left = to_go / (min(full, most) or math.inf)
        is_steady = telemetry.thrust > 0.0 and seconds_left > CUT_OFF_NEAR
        setpoint = Setpoint(
            sweep.through(nose, telemetry.time) if is_steady else slew.fixed(nose),
            throttle,
            waiting_for=f"{size:.1f} m/s more",
            hurry=time_warp.burn_hurry(telemetry, phases, seconds_left),
        )
        telemetry = yield from for_a_cycle(telemetry, setpoint, is_steady)
        left = goal(telemetry)

    telemetry = yield from _cut_off()
    return (yield Setpoint(note=f"cut-off, with {vectors.norm(goal(telemetry)):.2f} m/s left"))


def _cut_off() -> Run:
    """An orbit cannot be judged until the thrust has gone, which a loss of control, a slow engine
    or a solid motor puts off."""
    telemetry = yield Setpoint(throttle=0.0)
    closed_at, delay = telemetry.time, LONGEST_THROTTLE_DELAY * telemetry.physics_warp_rate
    telemetry = yield from time_warp.wait_until(telemetry, closed_at + delay)
    while telemetry.thrust > NO_PUSH * telemetry.mass:
        if telemetry.time > closed_at + LONGEST_RUN_ON:
            raise MissionError(
                f"the engines still push {LONGEST_RUN_ON:g} s after the throttle was closed"
            )
        telemetry = yield Setpoint(waiting_for="the engines to stop")
    return telemetry


class Skew:
    """How far the thrust is off the nose, smoothed twice so that a steering gimbal hardly shows."""

    def __init__(self) -> None:
        self.offset = self._rough = vectors.ZERO

    def follow(self, telemetry: Telemetry, dt: float) -> None:
        felt = telemetry.specific_force
        if telemetry.thrust and vectors.angle_between(felt, telemetry.nose) < MOST_SKEW:
            seen = vectors.subtract(vectors.unit(felt), telemetry.nose)
            self._rough = _eased(self._rough, seen, dt, SKEW_TIME)
            self.offset = _eased(self.offset, self._rough, dt, SKEW_TIME)


def _eased(value: Vector, toward: Vector, dt: float, time: float) -> Vector:
    return vectors.add_scaled(value, vectors.subtract(toward, value), dt / (dt + time))


class ThrottleLever:
    """Times the throttle's delay at ignition, and knows what is still on its way to the engine."""

    def __init__(self, telemetry: Telemetry) -> None:
        self.tick = self.level = 0.0
        self._delay = ASSUMED_THROTTLE_DELAY
        """At 1×. It is some ticks, which physics warp makes longer."""
        self._opened_at = None if telemetry.thrust > 0 else telemetry.time
        self._recent: deque[tuple[float, float]] = deque()

    def note(self, telemetry: Telemetry, throttle: float) -> None:
        self.level = throttle
        self._recent.append((telemetry.time, throttle))

    def on_its_way(self, telemetry: Telemetry) -> float:
        """In seconds of full throttle."""
        now, recent, rate = telemetry.time, self._recent, telemetry.physics_warp_rate
        if self._opened_at is not None:
            # The thrust shows a tick after it began to act.
            self._delay = min((now - self._opened_at) / rate, LONGEST_THROTTLE_DELAY)
            if telemetry.thrust > 0:
                self._opened_at = None
        if recent:
            self.tick = now - recent[-1][0]
        waiting = self._opened_at is not None and self._delay < LONGEST_THROTTLE_DELAY
        while recent and not waiting and recent[0][0] < now - self._delay * rate + self.tick / 2:
            recent.popleft()
        ends = [time for time, _ in recent][1:] + [now] * bool(recent)
        return sum(level * (end - time) for (time, level), end in zip(recent, ends, strict=True))
