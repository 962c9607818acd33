"""The burn that turns a suborbital path onto a site, as a move. It is planned anew as it goes."""

import math
from concurrent.futures import Future
from functools import partial
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance import slew, targets
from autopilot.guidance.burns.steering import thrust_until_met
from autopilot.guidance.burns.velocity_to_gain import impulse_goal
from autopilot.guidance.delta_v import burn_time, phases_left
from autopilot.guidance.landing.aiming import Aim, Push, least_push
from autopilot.guidance.moves import Forecast
from autopilot.guidance.staging import with_staging
from autopilot.prediction.capsule import steady_torque
from autopilot.state import Run, Setpoint, Telemetry
from autopilot.state.requests import Job
from autopilot.vectors import Vector

# It can turn round once its torque would hold this angle of attack. Where the game does not tell
# the air's torque, that is under this dynamic pressure.
TURNING_ANGLE, THIN_AIR = 0.8, 1500.0
DOUBT_SHARE, LEAST_DOUBT = 0.04, 5.0
# A climb is followed for this long at most, in steps of this many seconds, to find thin air.
LONGEST_CLIMB, CLIMB_STEP = 120, 2


class BoostBack(NamedTuple):
    aim: Aim
    push: Push

    @property
    def delta_v(self) -> float:
        return vectors.norm(self.push.impulse)

    def fly(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry = yield Setpoint(note=f"boost-back of {self.delta_v:.0f} m/s")
        ahead = targets.named_target("surface_prograde", None, telemetry)
        while telemetry.vertical_speed > 0 and not can_turn(telemetry, telemetry.dynamic_pressure):
            telemetry = yield Setpoint(ahead, 0.0, waiting_for="air thin enough to turn round in")
        goal = _Goal(telemetry, self)
        run = with_staging(thrust_until_met(telemetry, goal, settings), telemetry)
        try:
            setpoint = next(run)
            while True:
                telemetry = yield setpoint._replace(job=goal.job(telemetry), is_delicate=True)
                setpoint = run.send(telemetry)
        except StopIteration:
            return telemetry

    def foresee(self, now: Telemetry, settings: AttitudeSettings) -> Forecast:
        doubt = LEAST_DOUBT + DOUBT_SHARE * self.delta_v
        after = self.push.applied(now)
        return Forecast(after, self.delta_v, after.time - now.time, now.time, doubt)


def can_turn(now: Telemetry, pressure: float) -> bool:
    told = [each.toppling for each in now.craft.airframe or () if each.toppling]
    moment = max((abs(table.values[-1]) for table in told), default=0.0)
    return pressure < THIN_AIR or 0 < pressure * moment * TURNING_ANGLE < steady_torque(now)


def boost_back(now: Telemetry, aim: Aim, settings: AttitudeSettings) -> BoostBack | None:
    """None if the air is too thick for one, or none leads to the site."""
    for wait in range(0, LONGEST_CLIMB, CLIMB_STEP):
        then = now.coasted(wait)
        speed = vectors.norm(then.surface_velocity)
        if can_turn(now, now.body.atmosphere.density(then.altitude) * speed**2 / 2):
            break
        if then.vertical_speed < 0:
            return None
    push = least_push(now, aim, then.time)
    for _ in range(2):  # how late the burn comes hangs on the turn to it, and on its own length
        if push is None:
            return None
        turn = slew.turn_time(now, vectors.angle_between(now.nose, push.impulse), settings, False)
        lead = burn_time(phases_left(now), vectors.norm(push.impulse)).lead
        push = least_push(now, aim, then.time + turn + lead, push.impulse)
    return push and BoostBack(aim, push)


class _Goal:
    """The velocity to gain, by the latest of the plans that are made while it burns."""

    def __init__(self, now: Telemetry, boost: BoostBack) -> None:
        self._aim, self._goal = boost.aim, impulse_goal(now, *boost.push)
        self._asked: tuple[Telemetry, Future[Push | None]] | None = None

    def __call__(self, now: Telemetry) -> Vector:
        return self._goal(now)

    def job(self, now: Telemetry) -> Job | None:
        if self._asked is not None:
            then, answer = self._asked
            if not answer.done():
                return None
            if push := answer.result():
                self._goal = impulse_goal(then, *push)
        left = self._goal(now)
        lead = burn_time(phases_left(now), math.hypot(*left)).lead
        self._asked = now, Future()
        return Job(partial(least_push, now, self._aim, now.time + lead, left, 1), self._asked[1])
