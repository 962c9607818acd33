"""SpaceCenter.CelestialBody."""

import math

from autopilot.sim.bodies import GRAVITATIONAL_CONSTANT, NORTH_POLE, Body
from autopilot.sim.reference_frames import Frame, body_non_rotating, body_rotating
from autopilot.sim.server.kinds import BOOL, DOUBLE, FRAME, QUATERNION, STRING, VECTOR
from autopilot.sim.server.procedures import Members
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Quaternion, Vector, norm

members = Members[Body]("CelestialBody")
members.getter("Name", STRING, lambda _, body: body.name)
members.getter("GravitationalParameter", DOUBLE, lambda _, body: body.mu)
members.getter("Mass", DOUBLE, lambda _, body: body.mu / GRAVITATIONAL_CONSTANT)
members.getter("SurfaceGravity", DOUBLE, lambda _, body: body.mu / body.radius**2)
members.getter("EquatorialRadius", DOUBLE, lambda _, body: body.radius)
members.getter("SphereOfInfluence", DOUBLE, lambda _, body: body.sphere_of_influence)
members.getter("HasAtmosphere", BOOL, lambda _, body: body.atmosphere_depth > 0)
members.getter("AtmosphereDepth", DOUBLE, lambda _, body: body.atmosphere_depth)
members.getter("RotationalPeriod", DOUBLE, lambda _, body: body.rotation_period)
members.getter("RotationalSpeed", DOUBLE, lambda _, body: body.rotation_speed)
members.getter("InitialRotation", DOUBLE, lambda _, body: body.initial_rotation)
members.getter("RotationAngle", DOUBLE, lambda world, body: body.rotation_angle(world.ut))
members.getter("ReferenceFrame", FRAME, lambda _, body: Frame(body_rotating, body))
members.getter("NonRotatingReferenceFrame", FRAME, lambda _, body: Frame(body_non_rotating, body))


@members.procedure("Position", FRAME, returns=VECTOR)
def position(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).position_from_world(ZERO)


@members.procedure("Velocity", FRAME, returns=VECTOR)
def velocity(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).velocity_from_world(ZERO, ZERO)


@members.procedure("Rotation", FRAME, returns=QUATERNION)
def rotation(world: World, body: Body, frame: Frame) -> Quaternion:
    return frame.at(world.ut).rotation_from_world(body.rotation(world.ut))


@members.procedure("Direction", FRAME, returns=VECTOR)
def direction(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).direction_from_world(NORTH_POLE)


@members.procedure("AngularVelocity", FRAME, returns=VECTOR)
def angular_velocity(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).spin_from_world(body.spin)


@members.procedure("SurfaceHeight", DOUBLE, DOUBLE, returns=DOUBLE)
def surface_height(world: World, body: Body, latitude: float, longitude: float) -> float:
    return 0.0  # the ground is the sphere at sea level


@members.procedure("PositionAtAltitude", DOUBLE, DOUBLE, DOUBLE, FRAME, returns=VECTOR)
def position_at_altitude(
    world: World,
    body: Body,
    latitude_degrees: float,
    longitude_degrees: float,
    altitude: float,
    frame: Frame,
) -> Vector:
    latitude, longitude = math.radians(latitude_degrees), math.radians(longitude_degrees)
    place = body.position_at(latitude, longitude, altitude, world.ut)
    return frame.at(world.ut).position_from_world(place)


@members.procedure("MSLPosition", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
@members.procedure("SurfacePosition", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
def surface_position(
    world: World, body: Body, latitude_degrees: float, longitude_degrees: float, frame: Frame
) -> Vector:
    return position_at_altitude(world, body, latitude_degrees, longitude_degrees, 0.0, frame)


@members.procedure("LatitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def latitude_degrees_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return math.degrees(body.latitude(frame.at(world.ut).position_to_world(place)))


@members.procedure("LongitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def longitude_degrees_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return math.degrees(body.longitude(frame.at(world.ut).position_to_world(place), world.ut))


@members.procedure("AltitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def altitude_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return norm(frame.at(world.ut).position_to_world(place)) - body.radius
