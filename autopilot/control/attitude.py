"""The attitude controller: telemetry, an aim and dt in; pitch, yaw and roll inputs out."""

import math
from typing import NamedTuple

from autopilot import vectors
from autopilot.control.aim_rate import AimRate
from autopilot.control.model import LONGEST_GAP, Forecast, VesselModel
from autopilot.control.pointing import Pointing, keep_way_round, locate
from autopilot.control.profile import (
    AxisLimits,
    approach,
    gyroscopic_acceleration,
    straight_turn,
)
from autopilot.control.rate_loop import RateLoop
from autopilot.control.settings import GENTLE_BANDWIDTH, AttitudeSettings
from autopilot.records import Aim, Telemetry
from autopilot.vectors import ZERO, Vector

AXIS_NAMES = ("pitch", "yaw", "roll")
# This close, the axes hardly affect one another and each is flown at its own best pace; so a
# slow roll never holds the nose back.
NEAR = math.radians(3)
# With the rate gain at the bandwidth, this puts the loop's second pole a little below it.
ANGLE_GAIN_SHARE = 0.8
# Braking never plans on less than this share of the torque, whatever pushes against it.
LEAST_SPARE = 0.2


class Steering(NamedTuple):
    """One tick's result. Triples are in the order pitch, yaw, roll."""

    inputs: Vector = ZERO
    pointing: Pointing | None = None
    """The aim as it will lie when these inputs take hold."""
    pid_terms: tuple[Vector, ...] = (ZERO, ZERO, ZERO)
    without_torque: tuple[str, ...] = ()


class AttitudeController:
    """Turns any craft onto an aim and holds it there. docs/control.md gives the law."""

    def __init__(self, settings: AttitudeSettings | None = None) -> None:
        self._settings = settings or AttitudeSettings()
        self.model = VesselModel()
        self._loops = [RateLoop(self._settings) for _ in AXIS_NAMES]
        self._aim_rate = AimRate()
        self._turn = ZERO
        self._steering = Steering()

    def update(self, telemetry: Telemetry, aim: Aim | None, dt: float) -> Steering:
        """Steer for one tick, `dt` of game time after the last. No aim only stops the rotation."""
        if dt <= 0:  # paused: nothing has happened, so nothing changes
            return self._steering
        model = self.model
        model.observe(telemetry, dt)
        forecast = model.forecast()
        aim_rates = vectors.apply(telemetry.stick_axes, self._aim_rate.update(aim, dt))
        limits = [self._limits(axis) for axis in range(3)]

        pointing, wanted, accelerations = None, ZERO, ZERO
        if aim is not None:
            pointing = locate(telemetry, self._lead(telemetry, aim, forecast, aim_rates))
            closing = vectors.subtract(forecast.rates, aim_rates)
            wanted, accelerations = self._plan(pointing, aim, closing, telemetry.inertia, limits)
        coupling = gyroscopic_acceleration(forecast.rates, telemetry.inertia)
        steady = pointing is not None and pointing.off_axis < NEAR and dt <= LONGEST_GAP

        inputs = [0.0, 0.0, 0.0]
        for axis, (loop, limit) in enumerate(zip(self._loops, limits, strict=True)):
            authority = limit.full_acceleration
            if not authority or telemetry.grounded:
                loop.reset()
            if authority:
                outside = model.observers[axis].disturbance * model.reported[axis] + coupling[axis]
                inputs[axis] = loop.update(
                    wanted[axis] + aim_rates[axis],
                    forecast.rates[axis],
                    (accelerations[axis] - outside) / authority,
                    limit.rate_gain,
                    authority,
                    steady and abs(wanted[axis]) * limit.angle_gain < 0.1 * authority,
                    min(dt, LONGEST_GAP),
                )
        self._steering = Steering(
            (inputs[0], inputs[1], inputs[2]),
            pointing,
            tuple([loop.terms for loop in self._loops]),
            tuple([name for name, has in zip(AXIS_NAMES, model.reported, strict=True) if not has]),
        )
        model.record(self._steering.inputs)
        return self._steering

    def _limits(self, axis: int) -> AxisLimits:
        model, settings = self.model, self._settings
        gain, reported = model.response.gains[axis], model.reported[axis]
        # A disturbance may be a wrong gain in disguise, so it is never counted on to help.
        spare = max(gain - abs(model.observers[axis].disturbance), LEAST_SPARE * gain)
        bandwidth = model.bandwidths[axis]
        if settings.gentle:
            bandwidth = min(bandwidth, GENTLE_BANDWIDTH)
        return AxisLimits(
            spare * reported,
            gain * reported,
            settings.kp or bandwidth,
            settings.angle_gain or ANGLE_GAIN_SHARE * min(bandwidth, settings.kp or bandwidth),
            settings.rate_limit(gain * reported),
        )

    def _lead(self, telemetry: Telemetry, aim: Aim, forecast: Forecast, aim_rates: Vector) -> Aim:
        """Turn the aim back by the coming motion, so that T finds the error that will be left."""
        pitch, yaw, roll = (
            aim_rates[axis] * (forecast.horizon + self.model.lag_time(axis)) - forecast.turn[axis]
            for axis in range(3)
        )
        back = vectors.quaternion_from_rotation_vector(
            vectors.apply_transposed(telemetry.stick_axes, (pitch, yaw, roll))
        )
        belly = None if aim.belly is None else vectors.rotate(back, aim.belly)
        return Aim(vectors.rotate(back, aim.nose), belly)

    def _plan(
        self,
        pointing: Pointing,
        aim: Aim,
        closing: Vector,
        inertia: Vector,
        limits: list[AxisLimits],
    ) -> tuple[Vector, Vector]:
        """The rates to hold against the aim's own, and the accelerations that keep to them."""
        can_pitch, can_yaw, can_roll = (bool(limit.full_acceleration) for limit in limits)
        if pointing.off_axis >= NEAR and can_pitch and can_yaw:
            with_roll = aim.belly is not None and can_roll
            turn = pointing.whole_turn if with_roll else pointing.swing
            self._turn = keep_way_round(turn, self._turn, any_axis=not with_roll)
            return straight_turn(self._turn, closing, inertia, limits)

        roll = (0.0, 0.0, pointing.roll_error)
        self._turn = keep_way_round(roll, self._turn, any_axis=False)
        pitch, yaw, _ = pointing.swing
        (p, dp), (y, dy), (r, dr) = (
            approach(angle, rate, limit) if limit.full_acceleration else (0.0, 0.0)
            for angle, rate, limit in zip((pitch, yaw, self._turn[2]), closing, limits, strict=True)
        )
        return (p, y, r), (dp, dy, dr if aim.belly is not None else 0.0)
