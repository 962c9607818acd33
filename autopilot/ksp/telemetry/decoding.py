"""From the game's left-handed readings to right-handed telemetry.

The game's non-rotating frame has y toward the north pole; swapping y and z gives our inertial
frame. Its vessel frame is (right, nose, belly).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from autopilot import vectors
from autopilot.state import Body, Telemetry
from autopilot.state.body import navball_angles, navball_axes
from autopilot.vectors import Matrix, Quaternion, Vector

ROUNDING = 1e-5  # of a float32 sum
NO_TORQUE = (vectors.ZERO, vectors.ZERO)


class Readings(NamedTuple):
    """One tick's stream values, as the game sends them, in the body's non-rotating frame."""

    ut: float
    rotation: Quaternion
    angular_velocity: Vector
    position: Vector
    velocity: Vector
    moment_of_inertia: Vector
    available_torque: Sequence[Vector]
    mass: float
    grounded: bool
    dynamic_pressure: float = 0.0
    thrust: float = 0.0
    available_thrust: float = 0.0
    current_stage: int = 0
    rails_warp_rate: float = 1.0
    target_position: Vector | None = None
    surface_torque: Sequence[Vector] = NO_TORQUE
    wheel_torque: Sequence[Vector] = NO_TORQUE
    in_control: bool = True
    radar_altitude: float = math.inf
    throttle: float = math.nan
    rcs: bool = False
    physics_warp_rate: float = 1.0
    powered: bool = True
    """With no charge, the game goes on counting the wheels' torque."""
    charge: float = math.inf


def decode(readings: Readings, body: Body) -> Telemetry:
    position = swap_handedness(readings.position)
    local_axes = navball_axes(position)
    stick_axes = stick_axes_of(readings.rotation)
    # An angular velocity changes sign, as well as order, with the handedness.
    spin = vectors.scale(swap_handedness(readings.angular_velocity), -1.0)
    torque, wheels = _magnitudes(readings.available_torque), _magnitudes(readings.wheel_torque)
    if not readings.powered:
        left, wheels = vectors.subtract(torque, wheels), vectors.ZERO
        pitch, yaw, roll = (
            a if a > ROUNDING * b else 0.0 for a, b in zip(left, torque, strict=True)
        )
        torque = (pitch, yaw, roll)
    return Telemetry(
        readings.ut,
        body,
        *navball_angles(local_axes, stick_axes),
        local_axes,
        stick_axes,
        vectors.apply(stick_axes, spin),
        swap_handedness(readings.moment_of_inertia),  # (pitch, roll, yaw) to (pitch, yaw, roll)
        torque,
        position,
        swap_handedness(readings.velocity),
        readings.mass,
        readings.grounded,
        surface_torque=_magnitudes(readings.surface_torque),
        wheel_torque=wheels,
        powered=readings.powered,
        charge=readings.charge,
        radar_altitude=readings.radar_altitude,
        in_control=readings.in_control,
        dynamic_pressure=readings.dynamic_pressure,
        thrust=readings.thrust,
        available_thrust=readings.available_thrust,
        stage=readings.current_stage,
        throttle=readings.throttle,
        rcs=readings.rcs,
        warp_rate=readings.rails_warp_rate,
        physics_warp_rate=readings.physics_warp_rate,
        target_position=readings.target_position and swap_handedness(readings.target_position),
    )


def is_usable(readings: Readings) -> bool:
    """False for the NaNs and empty figures that the game gives while a vessel loads or breaks."""
    positive, negative = readings.available_torque
    total = readings.ut + sum(readings.rotation) + sum(readings.angular_velocity)
    total += sum(readings.position) + sum(readings.velocity) + sum(readings.moment_of_inertia)
    total += readings.dynamic_pressure + readings.thrust + readings.available_thrust
    total += sum(map(sum, readings.surface_torque))
    return (
        math.isfinite(total + sum(positive) + sum(negative))
        and not math.isnan(readings.radar_altitude)
        # A common mod takes the inertia away from a vessel on rails.
        and (min(readings.moment_of_inertia) > 0 or readings.rails_warp_rate > 1)
        and any(readings.rotation)
        and any(readings.position)
    )


def body_rotation(in_non_rotating: Quaternion, in_rotating: Quaternion) -> float:
    """How far east the body has turned, from one tick's vessel rotation in both of its frames."""
    turn = vectors.quaternion_product(in_non_rotating, vectors.conjugate(in_rotating))
    x, _, z = vectors.rotate(turn, (1.0, 0.0, 0.0))
    return math.atan2(z, x)


def swap_handedness(v: Vector) -> Vector:
    return (v[0], v[2], v[1])


def _magnitudes(torques: Sequence[Vector]) -> Vector:
    """From the game's pair, one for each sense and of unreliable sign, to pitch, yaw and roll."""
    (a, b, c), (d, e, f) = torques
    return ((abs(a) + abs(d)) / 2, (abs(c) + abs(f)) / 2, (abs(b) + abs(e)) / 2)


def stick_axes_of(rotation: Quaternion) -> Matrix:
    x, y, z, w = rotation
    # Dividing by the length takes out the float32 rounding.
    two = 2 / (x * x + y * y + z * z + w * w)
    right = (1 - two * (y * y + z * z), two * (x * z - y * w), two * (x * y + z * w))
    belly = (two * (x * z + y * w), 1 - two * (x * x + y * y), two * (y * z - x * w))
    return (right, belly, vectors.cross(right, belly))
