"""A vessel: a rigid craft in free flight, or standing on the ground."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.celestial.atmosphere import MEAN_WARMTH, ONE_ATMOSPHERE, VACUUM, Air
from autopilot.sim.celestial.bodies import Body, State
from autopilot.sim.celestial.conic import Path
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.craft.craft import Craft
from autopilot.sim.craft.engines import Engine
from autopilot.sim.craft.legs import Legs
from autopilot.sim.craft.parts import Part
from autopilot.sim.physics.control_point import ControlPoint
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.frames.angles import NOSE
from autopilot.sim.physics.quirks.gimbal import Gimbal
from autopilot.sim.physics.quirks.sensing import Sensors
from autopilot.sim.rotation import IDENTITY, RotatingBody
from autopilot.vectors import ZERO, Quaternion, Vector


class Touchdown(NamedTuple):
    """At first contact. Speeds are over the ground, and a descent is negative."""

    ut: float
    vertical_speed: float
    horizontal_speed: float
    tilt: float
    """Of the nose from the vertical, in radians."""
    latitude: float
    longitude: float
    """Both in degrees."""


@dataclass(eq=False)
class Vessel:
    """Its state, and what follows from it. `motion` and `rails` move it."""

    name: str
    craft: Craft
    rotation: RotatingBody
    controls: Controls
    ground: Ground
    """Of the body whose sphere of influence it is in."""
    grounds: dict[Body, Ground]
    ut: float = 0.0
    """The game time of this state."""
    position: Vector = ZERO
    """Of the centre of mass."""
    velocity: Vector = ZERO
    landed: bool = False
    """On the ground or in the sea."""
    splashed: bool = False
    is_settling: bool = False
    """Landed, but still sliding, rocking or falling over."""
    tipped: bool = False
    has_flown: bool = False
    """Since the last touchdown, and by more than a hop."""
    touchdowns: list[Touchdown] = field(default_factory=list)
    legs: Legs = field(default_factory=Legs)
    pre_launch: bool = False
    launched_at: float | None = 0.0
    destroyed: str | None = None
    """The cause."""
    failing: dict[Part, str] = field(default_factory=dict)
    """The parts that this tick has destroyed, each with what it did."""
    air: Air = VACUUM
    warmth: float = MEAN_WARMTH
    push: Vector = ZERO
    """Its acceleration from all but gravity and the ground, in the last tick."""
    felt_acceleration: float = 0.0
    spent_delta_v: float = 0.0
    """The integral of vacuum thrust over mass."""
    events: list[tuple[float, str]] = field(default_factory=list)
    """Each with its game time."""

    own_inertia: Vector | None = None
    own_wheel_torque: Vector | None = None
    """These two replace the figures that follow from the parts."""
    gimbal: Gimbal | None = None
    sensors: Sensors | None = None
    control_point: ControlPoint | None = None
    """None if it faces the way that the craft does."""
    outside_torque: Vector = ZERO
    """In vessel axes."""
    hop: tuple[float, float] | None = None
    """Height and vertical speed of a bounce in the clamps."""
    out_of_control: bool = False
    unpowered: bool = False
    is_debris: bool = False
    controlling: Part | None = None
    """The part that was chosen to control it from, if any."""
    rcs_overstated: float = 1.0
    """What is reported of its thrusters, over what kRPC would make of them."""
    is_loaded: bool = True
    packed_on: Path | None = None
    """What it follows while it is too far from the player for physics."""

    @property
    def type(self) -> str:
        kinds = {part.keys.kind for part in self.craft.parts}
        usual = "ship" if "pod" in kinds else "probe" if "probe" in kinds else "debris"
        return self.craft.keys.type or usual

    @property
    def control_part(self) -> Part:
        chosen = self.controlling
        return chosen if chosen is not None and chosen in self.craft.parts else self.craft.root

    @property
    def control_turn(self) -> Quaternion:
        return IDENTITY if self.control_point is None else self.control_point.turn

    def control_from(self, part: Part) -> None:
        turn = part.mating_face()[1] if part.port else part.tilt
        self.controlling = part
        self.control_point = None if abs(turn[3]) > 1 - 1e-12 else ControlPoint(turn)

    def place_of(self, in_craft: Vector) -> Vector:
        offset = vectors.subtract(in_craft, self.craft.balance.centre)
        return vectors.add(self.position, vectors.rotate(self.rotation.attitude, offset))

    def velocity_at(self, place: Vector) -> Vector:
        lever = vectors.subtract(place, self.position)
        return vectors.add(self.velocity, vectors.cross(self.angular_velocity, lever))

    def turn_from(self, moment: Vector) -> Vector:
        """The change of its rates from an angular impulse in the world's axes."""
        x, y, z = vectors.rotate(vectors.conjugate(self.rotation.attitude), moment)
        inertia = self.rotation.inertia
        return (x / inertia[0], y / inertia[1], z / inertia[2])

    def strike(self, place: Vector, impulse: Vector, twist: Vector = ZERO) -> None:
        moment = vectors.add(vectors.cross(vectors.subtract(place, self.position), impulse), twist)
        self.velocity = vectors.add_scaled(self.velocity, impulse, 1 / self.mass)
        self.rotation.rates = vectors.add(self.rotation.rates, self.turn_from(moment))

    @property
    def has_control(self) -> bool:
        return not self.out_of_control and self.craft.power.has_control

    @property
    def body(self) -> Body:
        return self.ground.body

    @property
    def mass(self) -> float:
        return self.craft.balance.mass

    @property
    def current_stage(self) -> int:
        return self.craft.current_stage

    @property
    def engines(self) -> list[Engine]:
        """Those still aboard."""
        return self.craft.engines

    @property
    def pressure_atm(self) -> float:
        return self.air.pressure / ONE_ATMOSPHERE

    @property
    def thrust(self) -> float:
        return self.craft.propulsion.thrust

    @property
    def available_thrust(self) -> float:
        """Of the engines that are lit and have fuel."""
        return self.craft.propulsion.available_thrust_at(self.air.pressure / ONE_ATMOSPHERE)

    @property
    def nose(self) -> Vector:
        return vectors.rotate(self.rotation.attitude, NOSE)

    @property
    def angular_velocity(self) -> Vector:
        return vectors.rotate(self.rotation.attitude, self.rotation.rates)

    @property
    def bent_attitude(self) -> Quaternion:
        """Of the craft's axes, at the part that the game reads."""
        rigid = self.rotation.attitude
        return rigid if self.sensors is None else self.sensors.attitude(rigid)

    @property
    def sensed_attitude(self) -> Quaternion:
        """What a client reads. The physics goes by the rigid body's."""
        bent, point = self.bent_attitude, self.control_point
        return bent if point is None else vectors.quaternion_product(bent, point.turn)

    def reported(self, about_craft_axes: Vector) -> Vector:
        """An inertia or a torque as a client reads it."""
        point = self.control_point
        return about_craft_axes if point is None else point.magnitudes(about_craft_axes)

    @property
    def sensed_nose(self) -> Vector:
        return vectors.rotate(self.sensed_attitude, NOSE)

    @property
    def sensed_angular_velocity(self) -> Vector:
        if self.sensors is None:
            return self.angular_velocity
        return vectors.rotate(
            self.bent_attitude, vectors.add(self.rotation.rates, self.sensors.rate_error)
        )

    @property
    def engine_torque(self) -> Vector:
        """As reported: it goes with the thrust of the moment, so it is zero at idle."""
        if self.gimbal is None:
            return self.craft.propulsion.gimbal_torque(self.craft.balance.centre)
        return vectors.scale(self.gimbal.full_torque, self.thrust / self.craft.keys.thrust)

    @property
    def rcs_torque(self) -> Vector:
        if not self.controls.switches["rcs"]:
            return ZERO
        torque = self.craft.thrusters.available_torque(self.craft.balance.centre, self.pressure_atm)
        return vectors.scale(torque, self.rcs_overstated)

    def rcs_force(self, limited: bool = True) -> tuple[Vector, Vector]:
        """As reported."""
        factor = self.rcs_overstated * self.controls.switches["rcs"]
        forces = self.craft.thrusters.available_force(self.control_turn, self.pressure_atm, limited)
        return vectors.scale(forces[0], factor), vectors.scale(forces[1], factor)

    @property
    def control_surface_torque(self) -> Vector:
        """As reported, which is several times the truth."""
        return self.craft.aerodynamics.reported_torque

    @property
    def available_torque(self) -> Vector:
        torque = vectors.add(self.rotation.wheel_torque, self.engine_torque)
        if self.controls.switches["rcs"]:
            torque = vectors.add(torque, self.rcs_torque)
        from_surfaces = self.craft.aerodynamics.reported_torque
        return torque if from_surfaces is ZERO else vectors.add(torque, from_surfaces)

    @property
    def altitude(self) -> float:
        return math.hypot(*self.position) - self.ground.body.radius

    @property
    def place_degrees(self) -> tuple[float, float]:
        latitude = self.body.latitude(self.position)
        return math.degrees(latitude), math.degrees(self.body.longitude(self.position, self.ut))

    @property
    def elevation(self) -> float:
        """Of the ground or the sea bed below."""
        return self.ground.elevation(self.position, self.ut)

    @property
    def bedrock_altitude(self) -> float:
        return self.altitude - self.elevation

    @property
    def surface_altitude(self) -> float:
        """As kRPC has it: from sea level wherever the ground is lower, even with no sea."""
        elevation = self.ground.elevation(self.position, self.ut)
        return self.altitude - (elevation if elevation > 0.0 else 0.0)

    @property
    def touchdown(self) -> Touchdown | None:
        """Of the latest landing."""
        return self.touchdowns[-1] if self.touchdowns else None

    @property
    def surface_velocity(self) -> Vector:
        (x, _, z), (vx, vy, vz) = self.position, self.velocity
        turning = self.ground.body.rotation_speed
        return (vx + turning * z, vy, vz - turning * x)

    @property
    def dynamic_pressure(self) -> float:
        density = self.air.density
        x, y, z = self.surface_velocity if density else ZERO
        return 0.5 * density * (x * x + y * y + z * z)

    @property
    def angle_of_attack(self) -> float:
        """The whole angle from the nose to the velocity over the ground, 0 to π."""
        return vectors.angle_between(self.nose, self.surface_velocity)

    def path(self, ut: float) -> Path:
        return Path(self.body, self.position, self.velocity, ut, self.landed)

    def depth_along(self, up: Vector, leg_extension: float) -> float:
        """How far it reaches below its centre of mass, with `up` in vessel axes."""
        return self.craft.hull.depth(self.craft.balance.centre, up, leg_extension)

    def take_up_figures(self) -> None:
        """To be called when the craft, or a figure that replaces one of its own, has changed."""
        craft, rotation = self.craft, self.rotation
        rotation.inertia = self.own_inertia or craft.balance.inertia
        rotation.wheel_torque = self.own_wheel_torque or (craft.wheel_torque,) * 3
        rotation.wheel_response = craft.wheel_response

    def move_to(self, position: Vector, velocity: Vector) -> None:
        self.position, self.velocity = position, velocity
        self.air = self.ground.body.air_at(position, self.warmth)

    def place_in_flight(self, body: Body, state: State) -> None:
        self.visit(body)
        self.landed, self.has_flown = False, True
        self.move_to(*state)
        self.rotation.rates = ZERO

    def place_on_ground(self, position: Vector) -> None:
        self.landed, self.is_settling = True, False
        self.move_to(position, self.body.ground_velocity(position))
        self.set_angular_velocity(self.body.spin)

    def visit(self, body: Body) -> None:
        """Before a move to anywhere, which also ends the wait on the pad."""
        self.pre_launch = self.splashed = self.is_settling = False
        if self.launched_at is None:
            self.launched_at = self.ut
        self.ground, self.hop = self.grounds[body], None

    def enter(self, path: Path) -> None:
        """Crosses into the sphere of influence in which `path` starts."""
        self.ground = self.grounds[path.body]
        self.move_to(path.position, path.velocity)
        self.events.append((path.epoch, f"sphere of influence: {path.body.name}"))

    @property
    def stands_free(self) -> bool:
        """On the ground, where it can be upset. The pad and the sea hold a vessel as it is."""
        return self.landed and not (self.pre_launch or self.splashed or self.craft.is_clamped)

    def set_attitude(self, attitude: Quaternion) -> None:
        """Also stops the rotation."""
        self.rotation.attitude = attitude
        self.rotation.rates = self.rotation.delivered = ZERO
        self.controls.reset_sas()

    def set_angular_velocity(self, angular_velocity: Vector) -> None:
        self.rotation.rates = vectors.rotate(
            vectors.conjugate(self.rotation.attitude), angular_velocity
        )
