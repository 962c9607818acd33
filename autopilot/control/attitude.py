"""The attitude controller: telemetry, an aim and dt in; pitch, yaw and roll inputs out."""

import math
from dataclasses import dataclass

from autopilot import vectors
from autopilot.control.aim_rate import AimRate
from autopilot.control.estimators.axis import AxisModel
from autopilot.control.estimators.vessel import LONGEST_GAP, Estimates, VesselModel
from autopilot.control.pointing import Pointing, keep_way_round, locate
from autopilot.control.profile import (
    AxisLimits,
    approach,
    following,
    gyroscopic_acceleration,
    straight_turn,
)
from autopilot.control.pulses import pulsed
from autopilot.control.rate_loop import RateLoop
from autopilot.control.settings import AXIS_NAMES, AttitudeSettings
from autopilot.state import Aim, Telemetry
from autopilot.vectors import ZERO, Vector

# This close, the axes hardly affect one another and each is flown at its own best pace; so a
# slow roll never holds the nose back.
NEAR = math.radians(3)
# With the rate gain at the bandwidth, this puts the loop's second pole a little below it.
ANGLE_GAIN_SHARE = 0.8
# Braking never plans on less than this share of the torque, whatever pushes against it.
LEAST_SPARE = 0.2
# The integral runs only while the angle error asks for less than this share of full input.
HOLDING_INPUT = 0.1
# On the ground the model is wrong, so a strong wheel is held to this many rad/s².
GROUND_ACCELERATION = 3.0
# The share of the torque that is planned for braking.
BRAKING_SHARE = 0.9
# An axis whose model has been right makes a slew, or answers a jolt, with this bandwidth in 1/ticks
# and that share. A hold is not flown so, since it would chatter on any craft that the model misses.
KEEN_BANDWIDTH, KEEN_BRAKING = 0.55, 0.99
# A slew is over within this angle, or so many seconds after the vessel was last further than NEAR.
SLEW_END, SLEW_TAIL = math.radians(0.5), 5.0


@dataclass(slots=True)
class Steering:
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
        self._model = VesselModel()
        self._loops = [RateLoop(self._settings) for _ in AXIS_NAMES]
        self._aim_rate = AimRate()
        self._turn, self._owed = ZERO, [0.0, 0.0, 0.0]
        self._steering, self._slew_left = Steering(), 0.0

    @property
    def estimates(self) -> Estimates:
        return self._model.estimates

    @property
    def is_bending(self) -> bool:
        pitch, yaw, roll = self._model.axes
        return bool(pitch.bending or yaw.bending or roll.bending)

    def update(
        self, telemetry: Telemetry, aim: Aim | None, dt: float, widest: float = 1.0
    ) -> Steering:
        """Steer for one tick, `dt` of game time after the last. No aim only stops the rotation.

        Pitch and yaw are kept within `widest`.
        """
        if dt <= 0.0:  # paused: nothing has happened, so nothing changes
            return self._steering
        self._model.observe(telemetry, dt)
        if telemetry.on_rails:  # an input would wait there, and act when the warp ends
            for axis in self._model.axes:
                axis.identifier.inputs.append(0.0)
            pointing = None if aim is None else locate(telemetry, aim)
            self._aim_rate.update(None, dt)
            self._steering = Steering(
                pointing=pointing, without_torque=self._steering.without_torque
            )
            return self._steering
        model, on_rcs, grounded = self._model, telemetry.turns_on_rcs, telemetry.grounded
        inertia = telemetry.inertia
        pitch, yaw, roll = axes = model.axes
        rates = (pitch.observer.rate, yaw.observer.rate, roll.observer.rate)
        toppling, stiffness = model.toppling.acceleration, model.toppling.stiffness
        p, q, r = gyroscopic_acceleration(rates, inertia)
        pitch_turn, p = pitch.forecast(p + toppling[0], stiffness)
        yaw_turn, q = yaw.forecast(q + toppling[1], stiffness)
        roll_turn, r = roll.forecast(r)
        turns, rates = (pitch_turn, yaw_turn, roll_turn), (p, q, r)
        aim_rates = vectors.apply(telemetry.stick_axes, self._aim_rate.update(aim, dt))
        pointing = aim and locate(telemetry, self._lead(telemetry, aim, turns, aim_rates))
        self._time_slew(telemetry, pointing, dt)
        limits = (
            self._limits(pitch, on_rcs),
            self._limits(yaw, on_rcs),
            self._limits(roll, on_rcs),
        )

        wanted, accelerations = ZERO, ZERO
        if aim is not None and pointing is not None:
            closing = (p - aim_rates[0], q - aim_rates[1], r - aim_rates[2])
            wanted, accelerations = self._plan(pointing, aim, closing, inertia, limits)
        couplings = gyroscopic_acceleration(rates, inertia)
        if stiffness:
            toppling = vectors.add_scaled(toppling, (pitch_turn, yaw_turn, 0.0), stiffness)
            couplings = vectors.add(couplings, toppling)
        near = pointing is not None and pointing.off_axis < NEAR and dt <= LONGEST_GAP

        loops, inputs = self._loops, [0.0, 0.0, 0.0]
        without_torque: tuple[str, ...] = ()
        for index in (0, 1, 2):
            axis, loop, limit = axes[index], loops[index], limits[index]
            authority, stick = limit.full_acceleration, 0.0
            if not authority or grounded:
                loop.reset()
            if not authority:
                without_torque += (AXIS_NAMES[index],)
            else:
                outside = axis.observer.disturbance * axis.reported + couplings[index]
                feed_forward = (accelerations[index] - outside) / authority
                if axis.bending is not None:
                    feed_forward += axis.damping_input(axis.bending)
                stick = loop.update(
                    following(wanted[index], aim_rates[index], authority),
                    rates[index],
                    feed_forward,
                    limit,
                    near and abs(wanted[index]) * limit.angle_gain < HOLDING_INPUT * authority,
                    dt,
                )
                if grounded:
                    most = GROUND_ACCELERATION / authority
                    stick = vectors.clamp(stick, -most, most)
                elif widest < 1.0 and axis is not roll:
                    stick = vectors.clamp(stick, -widest, widest)
            if on_rcs:
                stick, self._owed[index] = pulsed(stick, self._owed[index])
            axis.identifier.inputs.append(stick)
            inputs[index] = stick
        terms = (loops[0].terms, loops[1].terms, loops[2].terms)
        self._steering = Steering(
            (inputs[0], inputs[1], inputs[2]), pointing, terms, without_torque
        )
        return self._steering

    def _time_slew(self, now: Telemetry, pointing: Pointing | None, dt: float) -> None:
        """Only a slew in a vacuum counts, since the model has little of the air."""
        is_free = not (now.dynamic_pressure or now.grounded)
        off = math.hypot(pointing.off_axis, pointing.roll_error) if is_free and pointing else 0.0
        if off < SLEW_END:
            self._slew_left = 0.0
        else:
            self._slew_left = SLEW_TAIL if off > NEAR else self._slew_left - dt

    def _limits(self, axis: AxisModel, on_rcs: bool) -> AxisLimits:
        settings, authority = self._settings, axis.gain * axis.reported
        # A disturbance may be a wrong gain in disguise, so it is never counted on to help.
        spare = authority - abs(axis.observer.disturbance) * axis.reported
        spare -= authority * axis.surface_share  # too slow to reverse for a last-moment stop
        least = LEAST_SPARE * authority
        bandwidth, max_rate, braking = axis.bandwidth, settings.max_rate, BRAKING_SHARE
        if settings.gentle or on_rcs:
            bandwidth = min(bandwidth, settings.most_bandwidth)
            max_rate = settings.rate_limit(authority, on_rcs)
        elif axis.jolted_ticks or (self._slew_left > 0.0 and axis.is_trusted):
            bandwidth, braking = KEEN_BANDWIDTH / self._model.tick, KEEN_BRAKING
        slower = min(bandwidth, settings.kp) if settings.kp else bandwidth
        return AxisLimits(
            spare if spare > least else least,
            authority,
            settings.kp or bandwidth,
            settings.angle_gain or ANGLE_GAIN_SHARE * slower,
            max_rate,
            braking,
        )

    def _lead(self, telemetry: Telemetry, aim: Aim, turns: Vector, aim_rates: Vector) -> Aim:
        """Turn the aim back by the coming motion, so that T finds the error that will be left."""
        pitch, yaw, roll = self._model.axes
        delay = self._model.delay_ticks * self._model.tick
        relative = (
            aim_rates[0] * (delay + pitch.lag_time) - turns[0],
            aim_rates[1] * (delay + yaw.lag_time) - turns[1],
            aim_rates[2] * (delay + roll.lag_time) - turns[2],
        )
        back = vectors.quaternion_from_rotation_vector(
            vectors.apply_transposed(telemetry.stick_axes, relative)
        )
        belly = None if aim.belly is None else vectors.rotate(back, aim.belly)
        return Aim(vectors.rotate(back, aim.nose), belly)

    def _plan(
        self,
        pointing: Pointing,
        aim: Aim,
        closing: Vector,
        inertia: Vector,
        limits: tuple[AxisLimits, AxisLimits, AxisLimits],
    ) -> tuple[Vector, Vector]:
        """The rates to hold against the aim's own, and the accelerations that keep to them."""
        pitch, yaw, roll = limits
        if pointing.off_axis >= NEAR and pitch.full_acceleration and yaw.full_acceleration:
            with_roll = aim.belly is not None and roll.full_acceleration > 0
            turn = pointing.whole_turn if with_roll else pointing.swing
            self._turn = keep_way_round(turn, self._turn, any_axis=not with_roll)
            return straight_turn(self._turn, closing, inertia, limits)

        swing = pointing.swing
        p, dp = approach(swing[0], closing[0], pitch)
        q, dq = approach(swing[1], closing[1], yaw)
        if aim.belly is None:
            self._turn = ZERO
            return (p, q, 0.0), (dp, dq, 0.0)
        self._turn = keep_way_round((0.0, 0.0, pointing.roll_error), self._turn, any_axis=False)
        r, dr = approach(self._turn[2], closing[2], roll)
        return (p, q, r), (dp, dq, dr)
