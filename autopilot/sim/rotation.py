"""A rigid body turned by reaction wheels.

Vessel axes are the game's: x right, y nose, z belly. So every triple is (pitch, roll, yaw), and
a positive input gives a negative rate about its axis.
"""

import math
from dataclasses import dataclass

from autopilot.vectors import (
    ZERO,
    Quaternion,
    Vector,
    add_scaled,
    quaternion_from_rotation_vector,
    quaternion_product,
    scale,
)

TICK = 0.02
IDENTITY: Quaternion = (0.0, 0.0, 0.0, 1.0)
WHEEL_RESPONSE = 30.0
"""Per second: a wheel closes 60% of the gap to its input in one tick."""

_LARGEST_SUBSTEP_ANGLE = 0.05  # keeps the energy of a tumble to a part in a million per minute
_MOST_SUBSTEPS = 100  # bounds the work of one tick, whatever the rate


def clamp(value: float, low: float = -1.0, high: float = 1.0) -> float:
    return low if value < low else high if value > high else value


@dataclass(slots=True)
class RotatingBody:
    inertia: Vector
    wheel_torque: Vector
    attitude: Quaternion = IDENTITY
    """Takes vessel axes into the non-rotating frame."""
    rates: Vector = ZERO
    """Angular velocity in vessel axes."""
    delivered: Vector = ZERO
    """The share of full torque that the wheels have reached."""
    torque_factor: Vector = (1.0, 1.0, 1.0)
    """The control torque that acts, over the one that is reported."""
    control_acceleration: Vector = ZERO
    """What the controls gave in the last tick, in vessel axes."""

    def step(
        self,
        inputs: Vector,
        dt: float = TICK,
        outside_torque: Vector = ZERO,
        gimbal_torque: Vector = ZERO,
    ) -> None:
        """One tick under (pitch, roll, yaw) inputs: wheels, then rates, then attitude.

        `outside_torque` is in vessel axes; `gimbal_torque` has the sense of the inputs.
        """
        pitch, roll, yaw = self.delivered = self._wheels_after(inputs, dt)
        wheel, inertia, factor = self.wheel_torque, self.inertia, self.torque_factor
        control = self.control_acceleration = (
            -factor[0] * (pitch * wheel[0] + gimbal_torque[0]) / inertia[0],
            -factor[1] * (roll * wheel[1] + gimbal_torque[1]) / inertia[1],
            -factor[2] * (yaw * wheel[2] + gimbal_torque[2]) / inertia[2],
        )
        acceleration = (
            control[0] + outside_torque[0] / inertia[0],
            control[1] + outside_torque[1] / inertia[1],
            control[2] + outside_torque[2] / inertia[2],
        )
        self.rates = _rates_after(self.rates, inertia, acceleration, dt)
        turn = quaternion_from_rotation_vector(scale(self.rates, dt))
        x, y, z, w = quaternion_product(self.attitude, turn)
        length = math.hypot(x, y, z, w)
        self.attitude = (x / length, y / length, z / length, w / length)

    def _wheels_after(self, inputs: Vector, dt: float) -> Vector:
        if not any(inputs):  # the game's wheels stop at once when no axis is asked for
            return ZERO
        return lagged(self.delivered, inputs, min(1.0, WHEEL_RESPONSE * dt))


def lagged(delivered: Vector, inputs: Vector, share: float) -> Vector:
    """An actuator's state once it has closed `share` of the gap to its inputs."""
    pitch, roll, yaw = delivered
    return (
        pitch + share * (clamp(inputs[0]) - pitch),
        roll + share * (clamp(inputs[1]) - roll),
        yaw + share * (clamp(inputs[2]) - yaw),
    )


def _rates_after(rates: Vector, inertia: Vector, acceleration: Vector, dt: float) -> Vector:
    """Euler's equations by Runge–Kutta: a plain forward step pumps energy into a tumble."""
    ix, iy, iz = inertia
    gx, gy, gz = (iy - iz) / ix, (iz - ix) / iy, (ix - iy) / iz
    ax, ay, az = acceleration

    def slope(w: Vector) -> Vector:
        return (ax + gx * w[1] * w[2], ay + gy * w[2] * w[0], az + gz * w[0] * w[1])

    angle = math.hypot(*rates) * dt * max(abs(gx), abs(gy), abs(gz))
    substeps = min(_MOST_SUBSTEPS, 1 + int(angle / _LARGEST_SUBSTEP_ANGLE))
    h = dt / substeps
    for _ in range(substeps):
        a = slope(rates)
        b = slope(add_scaled(rates, a, h / 2))
        c = slope(add_scaled(rates, b, h / 2))
        d = slope(add_scaled(rates, c, h))
        rates = (
            rates[0] + h / 6 * (a[0] + 2 * (b[0] + c[0]) + d[0]),
            rates[1] + h / 6 * (a[1] + 2 * (b[1] + c[1]) + d[1]),
            rates[2] + h / 6 * (a[2] + 2 * (b[2] + c[2]) + d[2]),
        )
    return rates
