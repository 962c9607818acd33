"""A rigid body turned by reaction wheels.

Vessel axes are the game's: x right, y nose, z belly. So every triple is (pitch, roll, yaw), and
a positive input gives a negative rate about its axis.
"""

import math
from dataclasses import dataclass

from autopilot import vectors
from autopilot.vectors import ZERO, Quaternion, Vector, clamp

TICK = 0.02
TIME_SLACK = 1e-6
"""Game time is a sum of rounded ticks."""
IDENTITY: Quaternion = (0.0, 0.0, 0.0, 1.0)
WHEEL_RESPONSE = 30.0
"""Per second: a wheel closes 60% of the gap to its input in one tick."""

_LARGEST_SUBSTEP_ANGLE = 0.05  # keeps the energy of a tumble to a part in a million per minute
_MIDPOINT_ANGLE = 1e-3  # in a tick; under it, the midpoint rule is as exact
_MOST_SUBSTEPS = 100  # bounds the work of one tick, whatever the rate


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
    wheel_response: float = WHEEL_RESPONSE

    def step(
        self,
        inputs: Vector,
        dt: float = TICK,
        outside_torque: Vector = ZERO,
        steering: Vector = ZERO,
    ) -> None:
        """One tick under (pitch, roll, yaw) inputs: wheels, then rates, then attitude.

        `outside_torque` is in vessel axes. `steering` is the torque of every control but the
        wheels, in the sense of the inputs.
        """
        # The game's wheels stop at once when no axis is asked for.
        pitch, roll, yaw = self.delivered = (
            lagged(self.delivered, inputs, self.wheel_response * dt) if any(inputs) else ZERO
        )
        wheel, inertia, factor = self.wheel_torque, self.inertia, self.torque_factor
        control = self.control_acceleration = (
            -factor[0] * (pitch * wheel[0] + steering[0]) / inertia[0],
            -factor[1] * (roll * wheel[1] + steering[1]) / inertia[1],
            -factor[2] * (yaw * wheel[2] + steering[2]) / inertia[2],
        )
        acceleration = (
            control[0] + outside_torque[0] / inertia[0],
            control[1] + outside_torque[1] / inertia[1],
            control[2] + outside_torque[2] / inertia[2],
        )
        p, q, r = self.rates = _rates_after(self.rates, inertia, acceleration, dt)
        turn = vectors.quaternion_from_rotation_vector((p * dt, q * dt, r * dt))
        x, y, z, w = vectors.quaternion_product(self.attitude, turn)
        length = math.hypot(x, y, z, w)
        self.attitude = (x / length, y / length, z / length, w / length)


def lagged(delivered: Vector, inputs: Vector, share: float) -> Vector:
    """An actuator's state once it has closed `share` of the gap to its inputs, or all of it."""
    (pitch, roll, yaw), (a, b, c) = delivered, at_the_stops(inputs)
    share = share if share < 1.0 else 1.0
    return (pitch + share * (a - pitch), roll + share * (b - roll), yaw + share * (c - yaw))


def at_the_stops(inputs: Vector) -> Vector:
    """A stick with SAS or trim added can ask for more than full input."""
    a, b, c = inputs
    return inputs if a * a + b * b + c * c <= 1.0 else (clamp(a), clamp(b), clamp(c))


def _rates_after(rates: Vector, inertia: Vector, acceleration: Vector, dt: float) -> Vector:
    """Euler's equations by Runge–Kutta: a plain forward step pumps energy into a tumble."""
    ix, iy, iz = inertia
    gx, gy, gz = (iy - iz) / ix, (iz - ix) / iy, (ix - iy) / iz
    ax, ay, az = acceleration
    x, y, z = rates
    angle = math.hypot(x, y, z) * dt * max(abs(gx), abs(gy), abs(gz))
    if angle < _MIDPOINT_ANGLE:
        half = 0.5 * dt
        u, v, w = (
            x + (ax + gx * y * z) * half,
            y + (ay + gy * z * x) * half,
            z + (az + gz * x * y) * half,
        )
        return (x + (ax + gx * v * w) * dt, y + (ay + gy * w * u) * dt, z + (az + gz * u * v) * dt)
    substeps = min(_MOST_SUBSTEPS, 1 + int(angle / _LARGEST_SUBSTEP_ANGLE))
    h = dt / substeps
    half, sixth = 0.5 * h, h / 6.0
    for _ in range(substeps):  # written out, which is three times as fast
        x1, y1, z1 = ax + gx * y * z, ay + gy * z * x, az + gz * x * y
        u, v, w = x + x1 * half, y + y1 * half, z + z1 * half
        x2, y2, z2 = ax + gx * v * w, ay + gy * w * u, az + gz * u * v
        u, v, w = x + x2 * half, y + y2 * half, z + z2 * half
        x3, y3, z3 = ax + gx * v * w, ay + gy * w * u, az + gz * u * v
        u, v, w = x + x3 * h, y + y3 * h, z + z3 * h
        x += sixth * (x1 + 2.0 * (x2 + x3) + (ax + gx * v * w))
        y += sixth * (y1 + 2.0 * (y2 + y3) + (ay + gy * w * u))
        z += sixth * (z1 + 2.0 * (z2 + z3) + (az + gz * u * v))
    return (x, y, z)
