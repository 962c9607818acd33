"""SpaceCenter.CelestialBody."""

import math

from autopilot.sim.celestial.atmosphere import VACUUM, Air
from autopilot.sim.celestial.bodies import (
    GRAVITATIONAL_CONSTANT,
    NORTH_POLE,
    STANDARD_GRAVITY,
    Body,
)
from autopilot.sim.errors import CallError
from autopilot.sim.physics.frames.reference_frames import (
    Frame,
    Seen,
    body_non_rotating,
    body_rotating,
)
from autopilot.sim.protocol.kinds import (
    BODY,
    BOOL,
    DOUBLE,
    FRAME,
    ORBIT,
    QUATERNION,
    STRING,
    VECTOR,
    list_of,
)
from autopilot.sim.protocol.procedures import Members
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector, add, norm, subtract

_GEE = 9.81  # what kRPC multiplies a body's gees by


def _air(body: Body, altitude: float) -> Air:
    if altitude >= body.atmosphere_depth or not body.atmosphere_depth:
        return VACUUM
    if body.atmosphere is None:
        raise CallError(f"The simulator does not have the atmosphere of the {body.name}")
    return body.atmosphere.at(altitude)


def _satellites(world: World, body: Body) -> list[Body]:
    return [other for other in world.bodies.values() if other.orbit and other.orbit.parent is body]


def _centre(world: World, body: Body) -> Vector:
    return body.state_from(world.vessel.body, world.ut)[0]


def _from_centre(world: World, body: Body, place: Vector, frame: Frame) -> Vector:
    return subtract(frame.at(world.ut).position_to_world(place), _centre(world, body))


members = Members[Body]("CelestialBody")
members.getter("Name", STRING, lambda _, body: body.name)
members.getter("GravitationalParameter", DOUBLE, lambda _, body: body.mu)
members.getter("Mass", DOUBLE, lambda _, body: body.mu / GRAVITATIONAL_CONSTANT)
members.getter("SurfaceGravity", DOUBLE, lambda _, b: b.mu / b.radius**2 / STANDARD_GRAVITY * _GEE)
members.getter("EquatorialRadius", DOUBLE, lambda _, body: body.radius)
members.getter("SphereOfInfluence", DOUBLE, lambda _, body: body.sphere_of_influence)
members.getter("HasAtmosphere", BOOL, lambda _, body: body.atmosphere_depth > 0)
members.getter("AtmosphereDepth", DOUBLE, lambda _, body: body.atmosphere_depth)
members.getter("RotationalPeriod", DOUBLE, lambda _, body: body.rotation_period)
members.getter("RotationalSpeed", DOUBLE, lambda _, body: body.rotation_speed)
members.getter("InitialRotation", DOUBLE, lambda _, body: body.initial_rotation)
members.getter("RotationAngle", DOUBLE, lambda world, body: body.rotation_angle(world.ut))
members.getter("ReferenceFrame", FRAME, lambda w, body: Frame(body_rotating, Seen(body, w.vessel)))
members.getter(
    "NonRotatingReferenceFrame", FRAME, lambda w, b: Frame(body_non_rotating, Seen(b, w.vessel))
)
members.getter("Orbit", ORBIT, lambda _, body: body.orbit)
members.getter("Satellites", list_of(BODY), _satellites)
members.add("PressureAt", [DOUBLE], DOUBLE, lambda _, body, height: _air(body, height).pressure)
members.add("DensityAt", [DOUBLE], DOUBLE, lambda _, body, height: _air(body, height).density)


@members.procedure("Position", FRAME, returns=VECTOR)
def position(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).position_from_world(_centre(world, body))


@members.procedure("Velocity", FRAME, returns=VECTOR)
def velocity(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).velocity_from_world(*body.state_from(world.vessel.body, world.ut))


@members.procedure("Rotation", FRAME, returns=QUATERNION)
def rotation(world: World, body: Body, frame: Frame) -> Quaternion:
    return frame.at(world.ut).rotation_from_world(body.rotation(world.ut))


@members.procedure("Direction", FRAME, returns=VECTOR)
def direction(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).direction_from_world(NORTH_POLE)


@members.procedure("AngularVelocity", FRAME, returns=VECTOR)
def angular_velocity(world: World, body: Body, frame: Frame) -> Vector:
    return frame.at(world.ut).spin_from_world(body.spin)


@members.procedure("BedrockHeight", DOUBLE, DOUBLE, returns=DOUBLE)
def bedrock_height(world: World, body: Body, latitude: float, longitude: float) -> float:
    return world.vessel.grounds[body].elevation_at(latitude, longitude)


@members.procedure("SurfaceHeight", DOUBLE, DOUBLE, returns=DOUBLE)
def surface_height(world: World, body: Body, latitude: float, longitude: float) -> float:
    """Never below sea level, even on a body with no sea."""
    return max(0.0, bedrock_height(world, body, latitude, longitude))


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
    return frame.at(world.ut).position_from_world(add(place, _centre(world, body)))


@members.procedure("MSLPosition", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
def sea_level_position(
    world: World, body: Body, latitude_degrees: float, longitude_degrees: float, frame: Frame
) -> Vector:
    return position_at_altitude(world, body, latitude_degrees, longitude_degrees, 0.0, frame)


@members.procedure("SurfacePosition", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
def surface_position(
    world: World, body: Body, latitude_degrees: float, longitude_degrees: float, frame: Frame
) -> Vector:
    height = surface_height(world, body, latitude_degrees, longitude_degrees)
    return position_at_altitude(world, body, latitude_degrees, longitude_degrees, height, frame)


@members.procedure("BedrockPosition", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
def bedrock_position(
    world: World, body: Body, latitude_degrees: float, longitude_degrees: float, frame: Frame
) -> Vector:
    height = bedrock_height(world, body, latitude_degrees, longitude_degrees)
    return position_at_altitude(world, body, latitude_degrees, longitude_degrees, height, frame)


@members.procedure("LatitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def latitude_degrees_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return math.degrees(body.latitude(_from_centre(world, body, place, frame)))


@members.procedure("LongitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def longitude_degrees_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return math.degrees(body.longitude(_from_centre(world, body, place, frame), world.ut))


@members.procedure("AltitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def altitude_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return norm(_from_centre(world, body, place, frame)) - body.radius
