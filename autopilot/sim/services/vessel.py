"""SpaceCenter.Vessel."""

from enum import IntEnum

from autopilot.orbits.elements import conic
from autopilot.sim import reference_frames as frames
from autopilot.sim.reference_frames import Frame
from autopilot.sim.server.kinds import (
    AXIS_RANGE,
    BOOL,
    CONTROL,
    DOUBLE,
    FLIGHT,
    FLOAT,
    FRAME,
    ORBIT,
    QUATERNION32,
    STRING,
    VECTOR,
    VECTOR32,
    enumeration,
    list_of,
)
from autopilot.sim.server.procedures import Members
from autopilot.sim.services.flight import Flight
from autopilot.sim.vessel import Vessel
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Quaternion, Vector, scale


class Situation(IntEnum):
    ORBITING = 1
    SUB_ORBITAL = 2
    ESCAPING = 3
    FLYING = 4
    LANDED = 5


def _situation(world: World, vessel: Vessel) -> Situation:
    body = vessel.body
    if vessel.landed:
        return Situation.LANDED
    if vessel.altitude < body.atmosphere_depth:
        return Situation.FLYING
    shape = conic(body.mu, vessel.position, vessel.velocity)
    if shape.apoapsis > body.sphere_of_influence:
        return Situation.ESCAPING
    if shape.periapsis < body.radius + body.atmosphere_depth:
        return Situation.SUB_ORBITAL
    return Situation.ORBITING


def _inertia_tensor(world: World, vessel: Vessel) -> list[float]:
    pitch, roll, yaw = vessel.rotation.inertia
    return [pitch, 0.0, 0.0, 0.0, roll, 0.0, 0.0, 0.0, yaw]


def _both_ways(torque: Vector) -> tuple[Vector, Vector]:
    return torque, scale(torque, -1.0)


members = Members[Vessel]("Vessel")
members.getter("Name", STRING, lambda _, vessel: vessel.name)
members.getter("Situation", enumeration("SpaceCenter", "VesselSituation"), _situation)
members.getter("MET", DOUBLE, lambda world, _: world.ut)  # launched when the scenario starts
members.getter("Loaded", BOOL, lambda _, vessel: True)
members.getter("Packed", BOOL, lambda _, vessel: False)
members.getter("Control", CONTROL, lambda _, vessel: vessel.controls)
members.getter("Orbit", ORBIT, lambda _, vessel: vessel)

members.getter("Mass", FLOAT, lambda _, vessel: vessel.mass)
members.getter("MomentOfInertia", VECTOR32, lambda _, vessel: vessel.rotation.inertia)
members.getter("InertiaTensor", list_of(DOUBLE), _inertia_tensor)
members.getter("AvailableTorque", AXIS_RANGE, lambda _, v: _both_ways(v.available_torque))
members.getter(
    "AvailableReactionWheelTorque", AXIS_RANGE, lambda _, v: _both_ways(v.rotation.wheel_torque)
)
members.getter("AvailableEngineTorque", AXIS_RANGE, lambda _, v: _both_ways(v.engine_torque))
for _source in ("RCS", "ControlSurface", "Other"):
    members.getter(f"Available{_source}Torque", AXIS_RANGE, lambda _, vessel: (ZERO, ZERO))

members.getter("Thrust", FLOAT, lambda _, vessel: vessel.thrust)
members.getter("Acceleration", FLOAT, lambda _, vessel: vessel.thrust / vessel.mass)
for _limit in ("Available", "Max", "MaxVacuum"):
    members.getter(f"{_limit}Thrust", FLOAT, lambda _, vessel: vessel.max_thrust)
    members.getter(f"{_limit}Acceleration", FLOAT, lambda _, v: v.max_thrust / v.mass)
for _limit in ("Available", "Max"):
    members.add(f"{_limit}ThrustAt", [DOUBLE], FLOAT, lambda _, vessel, pressure: vessel.max_thrust)

members.getter("ReferenceFrame", FRAME, lambda _, v: Frame(frames.vessel_fixed, v))
members.getter("SurfaceReferenceFrame", FRAME, lambda _, v: Frame(frames.vessel_surface, v))
members.getter("OrbitalReferenceFrame", FRAME, lambda _, v: Frame(frames.vessel_orbital, v))
members.getter(
    "SurfaceVelocityReferenceFrame", FRAME, lambda _, v: Frame(frames.vessel_surface_velocity, v)
)


@members.procedure("set_Name", STRING)
def set_name(world: World, vessel: Vessel, name: str) -> None:
    vessel.name = name


@members.procedure("Flight", FRAME, returns=FLIGHT)
def flight(world: World, vessel: Vessel, frame: Frame | None = None) -> Flight:
    return Flight(vessel, frame or Frame(frames.vessel_surface, vessel))


@members.procedure("Position", FRAME, returns=VECTOR)
def position(world: World, vessel: Vessel, frame: Frame) -> Vector:
    return frame.at(world.ut).position_from_world(vessel.position)


@members.procedure("Velocity", FRAME, returns=VECTOR)
def velocity(world: World, vessel: Vessel, frame: Frame) -> Vector:
    return frame.at(world.ut).velocity_from_world(vessel.position, vessel.velocity)


@members.procedure("Rotation", FRAME, returns=QUATERNION32)
def rotation(world: World, vessel: Vessel, frame: Frame) -> Quaternion:
    return frame.at(world.ut).rotation_from_world(vessel.sensed_attitude)


@members.procedure("Direction", FRAME, returns=VECTOR32)
def direction(world: World, vessel: Vessel, frame: Frame) -> Vector:
    return frame.at(world.ut).direction_from_world(vessel.sensed_nose)


@members.procedure("AngularVelocity", FRAME, returns=VECTOR32)
def angular_velocity(world: World, vessel: Vessel, frame: Frame) -> Vector:
    return frame.at(world.ut).spin_from_world(vessel.sensed_angular_velocity)
