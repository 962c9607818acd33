"""A rigid vessel with one steady engine, in free flight or standing on the ground."""

from dataclasses import dataclass

from autopilot.orbits.kepler import Elements, state_from_elements
from autopilot.sim.angles import NOSE
from autopilot.sim.bodies import Body, swap_handedness
from autopilot.sim.controls import Controls
from autopilot.sim.quirks.gimbal import Gimbal
from autopilot.sim.quirks.sensing import Sensors
from autopilot.sim.rotation import RotatingBody
from autopilot.vectors import (
    ZERO,
    Quaternion,
    Vector,
    add,
    add_scaled,
    conjugate,
    dot,
    norm,
    quaternion_from_rotation_vector,
    quaternion_product,
    rotate,
    scale,
    subtract,
    unit,
)

RESTING_HEIGHT = 2.0
"""Of the centre of mass above the ground: a landed vessel's altitude is never zero in the game."""


@dataclass(eq=False)
class Vessel:
    name: str
    mass: float
    max_thrust: float
    rotation: RotatingBody
    controls: Controls
    body: Body
    position: Vector = ZERO
    velocity: Vector = ZERO
    landed: bool = False
    gimbal: Gimbal | None = None
    sensors: Sensors | None = None
    outside_torque: Vector = ZERO
    """In vessel axes."""

    @property
    def thrust(self) -> float:
        return self.max_thrust * self.controls.applied_throttle

    @property
    def nose(self) -> Vector:
        return rotate(self.rotation.attitude, NOSE)

    @property
    def angular_velocity(self) -> Vector:
        return rotate(self.rotation.attitude, self.rotation.rates)

    @property
    def sensed_attitude(self) -> Quaternion:
        """What a client reads. The physics goes by the rigid body's."""
        rigid = self.rotation.attitude
        return rigid if self.sensors is None else self.sensors.attitude(rigid)

    @property
    def sensed_nose(self) -> Vector:
        return rotate(self.sensed_attitude, NOSE)

    @property
    def sensed_angular_velocity(self) -> Vector:
        if self.sensors is None:
            return self.angular_velocity
        return rotate(self.sensed_attitude, add(self.rotation.rates, self.sensors.rate_error))

    @property
    def engine_torque(self) -> Vector:
        """As reported: it goes with the thrust of the moment, so it is zero at idle."""
        if self.gimbal is None:
            return ZERO
        return scale(self.gimbal.full_torque, self.controls.applied_throttle)

    @property
    def available_torque(self) -> Vector:
        return add(self.rotation.wheel_torque, self.engine_torque)

    @property
    def altitude(self) -> float:
        return norm(self.position) - self.body.radius

    @property
    def surface_velocity(self) -> Vector:
        return subtract(self.velocity, self.body.ground_velocity(self.position))

    def step(self, dt: float) -> None:
        self._move(dt)
        if self.sensors is not None:
            self.sensors.step(ZERO if self.landed else self.rotation.control_acceleration, dt)

    def _move(self, dt: float) -> None:
        inputs = self.controls.collect(self.rotation, self.engine_torque)
        gimbal_torque = ZERO
        if self.gimbal is not None:
            gimbal_torque = self.gimbal.step(inputs, self.controls.applied_throttle, dt)
        push = scale(self.nose, self.thrust / self.mass) if self.thrust else ZERO
        acceleration = add(self.body.gravity(self.position), push)
        if self.landed and dot(acceleration, self.position) <= 0:
            self._turn_with_ground(dt)
            return
        self.landed = False
        self.rotation.step(inputs, dt, self.outside_torque, gimbal_torque)
        # Velocity Verlet, which keeps an orbit's energy over any number of laps.
        midway = add_scaled(self.velocity, acceleration, dt / 2)
        self.position = add_scaled(self.position, midway, dt)
        self.velocity = add_scaled(midway, add(self.body.gravity(self.position), push), dt / 2)
        if self.altitude < RESTING_HEIGHT:
            self.place_on_ground(scale(unit(self.position), self.body.radius + RESTING_HEIGHT))

    def place_in_orbit(self, body: Body, elements: Elements) -> None:
        position, velocity = state_from_elements(body.mu, elements)
        self.body, self.landed = body, False
        self.position, self.velocity = swap_handedness(position), swap_handedness(velocity)
        self.rotation.rates = ZERO

    def place_on_ground(self, position: Vector) -> None:
        self.position, self.landed = position, True
        self.velocity = self.body.ground_velocity(position)
        self.set_angular_velocity(self.body.spin)

    def set_attitude(self, attitude: Quaternion) -> None:
        """Also stops the rotation."""
        self.rotation.attitude = attitude
        self.rotation.rates = self.rotation.delivered = ZERO
        self.controls.reset_sas()

    def set_angular_velocity(self, angular_velocity: Vector) -> None:
        self.rotation.rates = rotate(conjugate(self.rotation.attitude), angular_velocity)

    def _turn_with_ground(self, dt: float) -> None:
        turn = quaternion_from_rotation_vector(scale(self.body.spin, dt))
        self.rotation.attitude = quaternion_product(turn, self.rotation.attitude)
        self.place_on_ground(rotate(turn, self.position))
