"""From the game's left-handed readings to right-handed telemetry.

The game's non-rotating frame has y toward the north pole; swapping y and z gives our inertial
frame. Its vessel frame is (right, nose, belly).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from autopilot import vectors
from autopilot.state import Body, Craft, Telemetry
from autopilot.state.body import System, navball_angles, navball_axes
from autopilot.state.requests import Reply
from autopilot.vectors import Matrix, Quaternion, Vector

ROUNDING = 1e-5  # of a float32 sum
NO_TORQUE = (vectors.ZERO, vectors.ZERO)


@dataclass(slots=True)
class Readings:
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


@dataclass(slots=True)
class Memory:
    """The fields of `Telemetry` that one tick's readings do not give."""

    acceleration: Vector = (math.nan, math.nan, math.nan)
    inertia: Vector | None = None
    """The last that the game gave. None takes this tick's as it is."""
    course: Matrix = Telemetry._field_defaults["course"]
    craft: Craft = Telemetry._field_defaults["craft"]
    staged_at: float = -math.inf
    reply: Reply | None = None
    system: System | None = None


def decode(readings: Readings, body: Body, memory: Memory | None = None) -> Telemetry:
    memory = memory or Memory()
    position = swap_handedness(readings.position)
    local_axes = navball_axes(position)
    stick_axes = stick_axes_of(readings.rotation)
    heading, pitch, roll = navball_angles(local_axes, stick_axes)
    # An angular velocity changes sign, as well as order, with the handedness.
    x, y, z = readings.angular_velocity
    torque, wheels = _magnitudes(readings.available_torque), _magnitudes(readings.wheel_torque)
    if not readings.powered:
        left, wheels = vectors.subtract(torque, wheels), vectors.ZERO
        a, b, c = (a if a > ROUNDING * b else 0.0 for a, b in zip(left, torque, strict=True))
        torque = (a, b, c)
    return Telemetry(
        readings.ut,
        body,
        heading,
        pitch,
        roll,
        local_axes,
        stick_axes,
        vectors.apply(stick_axes, (-x, -z, -y)),
        memory.inertia or swap_handedness(readings.moment_of_inertia),  # to (pitch, yaw, roll)
        torque,
        position,
        swap_handedness(readings.velocity),
        readings.mass,
        readings.grounded,
        memory.acceleration,
        memory.course,
        readings.dynamic_pressure,
        readings.thrust,
        readings.available_thrust,
        readings.current_stage,
        memory.staged_at,
        memory.craft,
        readings.throttle,
        readings.rcs,
        readings.rails_warp_rate,
        readings.target_position and swap_handedness(readings.target_position),
        _magnitudes(readings.surface_torque),
        readings.powered,
        readings.in_control,
        readings.radar_altitude,
        memory.reply,
        memory.system,
        (),  # nodes; keywords would double the time of this call
        readings.physics_warp_rate,
        True,  # may_hurry
        0.0,  # spare
        wheels,
        readings.charge,
    )


def is_usable(readings: Readings) -> bool:
    """False for the NaNs and empty figures that the game gives while a vessel loads or breaks."""
    (x, y, z), rotation, position = readings.moment_of_inertia, readings.rotation, readings.position
    (positive, negative), (more, less) = readings.available_torque, readings.surface_torque
    motion = rotation + readings.angular_velocity + position + readings.velocity
    scalars = readings.ut + readings.dynamic_pressure + readings.thrust + readings.available_thrust
    return (
        math.isfinite(sum(motion + positive + negative + more + less, scalars + x + y + z))
        and not math.isnan(readings.radar_altitude)
        # A common mod takes the inertia away from a vessel on rails.
        and ((x > 0.0 and y > 0.0 and z > 0.0) or readings.rails_warp_rate > 1.0)
        and rotation != (0.0, 0.0, 0.0, 0.0)
        and position != vectors.ZERO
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
    return (0.5 * (abs(a) + abs(d)), 0.5 * (abs(c) + abs(f)), 0.5 * (abs(b) + abs(e)))


def stick_axes_of(rotation: Quaternion) -> Matrix:
    x, y, z, w = rotation
    # Dividing by the length takes out the float32 rounding.
    two = 2.0 / (x * x + y * y + z * z + w * w)
    right = (1.0 - two * (y * y + z * z), two * (x * z - y * w), two * (x * y + z * w))
    belly = (two * (x * z + y * w), 1.0 - two * (x * x + y * y), two * (y * z - x * w))
    return (right, belly, vectors.cross(right, belly))
