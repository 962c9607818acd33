"""The mod's AutoPilot: its target and its settings, on a plain law of our own.

A script cannot learn from it how fast or how steadily the mod's own controller turns.
"""

import math
from collections.abc import Hashable
from enum import IntEnum
from typing import Any

from autopilot import vectors
from autopilot.sim.craft.ports import turn_onto
from autopilot.sim.errors import CallError
from autopilot.sim.physics.frames import angles
from autopilot.sim.physics.frames.reference_frames import Viewer, of_vessel, vessel_surface
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.rotation import TIME_SLACK
from autopilot.vectors import ZERO, Quaternion, Vector, clamp

ZENITH: Vector = (1.0, 0.0, 0.0)
_ROOF: Vector = (0.0, 0.0, -1.0)
# Per second, and low enough for a loop that runs ten times a second behind a gimbal's lag.
_ANGLE_GAIN, _RATE_GAIN, _INTEGRAL_GAIN = 1.2, 5.0, 4.0
_BRAKING_SHARE = 0.4
_OLD_PERIOD = 0.1  # seconds between two runs of the loop in mod 0.5.4
_LAPSE = 0.1  # seconds after a run at which its inputs return to zero

DEFAULTS_OF_0_5_4: dict[str, Any] = {"StoppingTime": (0.5,) * 3, "RollThreshold": 5.0}
DEFAULTS: dict[str, Any] = {
    "MaxAngularVelocity": (1.0,) * 3,
    "RollStartAngle": 20.0,
    "RollEngageAngle": 15.0,
    "SoftStartTime": 0.5,
    "StoppingAngleThreshold": 1.0,
    "StoppingVelocityThreshold": 0.05,
}
"""The settings that act, by the mod's names."""


class UpdateMode(IntEnum):
    AFTER_CALLS = 0
    BEFORE_CALLS = 1
    MANUAL = 2


class AutoPilot:
    """Angles of the target are in degrees, in a frame with x up, y north and z east."""

    def __init__(self, vessel: Vessel, scene: Viewer, is_0_5_4: bool) -> None:
        self.vessel, self.is_0_5_4 = vessel, is_0_5_4
        self._default_frame = of_vessel(vessel_surface, vessel, scene)
        self.engaged_by: Hashable = None
        self.reset()
        self.roll = 0.0 if is_0_5_4 else math.nan

    def reset(self) -> None:
        self.kept = dict(DEFAULTS_OF_0_5_4 if self.is_0_5_4 else DEFAULTS)
        self._forget_target()
        self.disengage()

    def engage(self, client: Hashable, ut: float) -> None:
        if self.engaged_by is None:
            self._engaged_at = ut
        self.engaged_by = client

    def disengage(self) -> None:
        self.engaged_by = None
        self._ran_at, self._integral = -math.inf, ZERO
        self.vessel.controls.auto_pilot = ZERO

    def forget(self, client: Hashable) -> None:
        if self.engaged_by is client:
            self.disengage()
            if self.is_0_5_4:
                self._forget_target()

    @property
    def direction(self) -> Vector:
        return vectors.rotate(self._level, angles.NOSE)

    @direction.setter
    def direction(self, direction: Vector) -> None:
        up, north, east = direction
        self.pitch = math.degrees(math.atan2(up, math.hypot(north, east)))
        self.heading = math.degrees(math.atan2(east, north)) % 360

    @property
    def rotation(self) -> Quaternion:
        roll = self._bank_to(self.up) + (0.0 if math.isnan(self.roll) else self.roll)
        return angles.attitude_from_degrees(self.pitch, self.heading, roll)

    @rotation.setter
    def rotation(self, rotation: Quaternion) -> None:
        self.direction = vectors.rotate(rotation, angles.NOSE)
        bank = self._bank_to(vectors.rotate(rotation, _ROOF))
        self.roll = math.remainder(bank - self._bank_to(self.up), 360)

    def attitude(self, ut: float) -> Quaternion:
        """The vessel's, in the target's frame."""
        return self.frame.at(ut).rotation_from_world(self.vessel.sensed_attitude)

    def error(self, ut: float) -> Vector:
        """The turn to make about the vessel's axes: the nose's swing, and then the roll."""
        wanted = vectors.quaternion_product(vectors.conjugate(self.attitude(ut)), self.rotation)
        swing = turn_onto(angles.NOSE, vectors.rotate(wanted, angles.NOSE))
        pitch, _, yaw = vectors.rotation_vector_from_quaternion(swing)
        twist = vectors.quaternion_product(vectors.conjugate(swing), wanted)
        roll = 0.0 if math.isnan(self.roll) else vectors.rotation_vector_from_quaternion(twist)[1]
        return (pitch, roll, yaw)

    def tick(self, ut: float, moment: UpdateMode) -> None:
        self.vessel.controls.switches["sas"] = False
        period = _OLD_PERIOD if self.is_0_5_4 else 0.0
        if self.kept.get("UpdateMode", 0) == moment and ut - self._ran_at > period - TIME_SLACK:
            self.run(ut)
        if ut - self._ran_at > _LAPSE + TIME_SLACK:
            self.vessel.controls.auto_pilot = ZERO

    def run(self, ut: float) -> None:
        """Once a tick at most."""
        vessel, dt = self.vessel, min(ut - self._ran_at, _LAPSE)
        if dt <= 0:
            return
        try:
            error, frame = self.error(ut), self.frame.at(ut)
        except CallError:  # its frame has gone, as a removed node's has
            return
        self._ran_at = ut
        inertia, torque = map(vessel.reported, (vessel.rotation.inertia, vessel.available_torque))
        authority = [about / mass for about, mass in zip(torque, inertia, strict=True)]
        spin = vectors.subtract(vessel.sensed_angular_velocity, frame.spin)
        rates = vectors.rotate(vectors.conjugate(vessel.sensed_attitude), spin)
        inputs, integral = [0.0] * 3, [0.0] * 3
        for axis, wanted in enumerate(self._rates_for(error, authority)):
            if most := authority[axis]:
                excess = rates[axis] - wanted  # a positive input gives a negative rate
                asked = _RATE_GAIN * excess / most + self._integral[axis]
                learns = abs(asked) < 1 and not vessel.pre_launch
                integral[axis] = self._integral[axis] + learns * _INTEGRAL_GAIN * excess * dt / most
                inputs[axis] = clamp(asked) * self._share(ut)
        self._integral = (clamp(integral[0]), clamp(integral[1]), clamp(integral[2]))
        vessel.controls.auto_pilot = (inputs[0], inputs[1], inputs[2])

    def _rates_for(self, error: Vector, authority: list[float]) -> Vector:
        if self.is_0_5_4:
            start = full = self.kept["RollThreshold"]
            top = [a * time for a, time in zip(authority, self.kept["StoppingTime"], strict=True)]
        else:
            start, full = self.kept["RollStartAngle"], self.kept["RollEngageAngle"]
            top = self.kept["MaxAngularVelocity"]
        pitch, roll, yaw = error
        swing = math.hypot(pitch, yaw)
        per_angle = _rate_over_angle(swing, min(authority[::2]), min(top[::2]))
        roll_share = clamp((start - math.degrees(swing)) / max(start - full, 1e-9), 0.0, 1.0)
        rolling = roll_share * roll * _rate_over_angle(abs(roll), authority[1], top[1])
        return (pitch * per_angle, rolling, yaw * per_angle)

    def _share(self, ut: float) -> float:
        if self.is_0_5_4:
            return 1.0
        if self.vessel.pre_launch:
            return 0.0
        fade = self.kept["SoftStartTime"]
        return clamp((ut - self._engaged_at) / fade) if fade > 0 else 1.0

    def _forget_target(self) -> None:
        self.frame, self.up = self._default_frame, ZENITH
        self.pitch, self.heading, self.roll = 0.0, 0.0, math.nan

    @property
    def _level(self) -> Quaternion:
        return angles.attitude_from_degrees(self.pitch, self.heading, 0.0)

    def _bank_to(self, roof: Vector) -> float:
        """The roll that turns the roof that way."""
        right, _, belly = vectors.rotate(vectors.conjugate(self._level), roof)
        if roof == ZENITH or math.hypot(right, belly) < 1e-9:
            return 0.0
        return math.degrees(math.atan2(right, -belly))


def _rate_over_angle(angle: float, acceleration: float, top_rate: float) -> float:
    if not angle:
        return 0.0
    stoppable = math.sqrt(2 * _BRAKING_SHARE * acceleration * angle)
    return min(_ANGLE_GAIN, max(0.0, min(stoppable, top_rate)) / angle)
