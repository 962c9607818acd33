"""SpaceCenter.CelestialBody."""

import math
from collections.abc import Callable

from autopilot.sim.celestial.atmosphere import VACUUM, Air
from autopilot.sim.celestial.bodies import GRAVITATIONAL_CONSTANT, NORTH_POLE, Body
from autopilot.sim.celestial.ground import Ground
from autopilot.sim.errors import CallError
from autopilot.sim.physics.frames import reference_frames as frames
from autopilot.sim.physics.frames.reference_frames import Frame, Seen
from autopilot.sim.protocol.composites import list_of
from autopilot.sim.protocol.handles import BODY, FRAME, ORBIT
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, QUATERNION, STRING, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_7_0, Members
from autopilot.sim.world import World
from autopilot.vectors import Vector, add, norm, subtract, unit

_KRPC_GEE_RATIO = 9.81 / 9.80665  # it multiplies a body's gees by the first
_BREATHABLE = ("Kerbin", "Laythe")


def _air(body: Body, altitude: float) -> Air:
    if altitude >= body.atmosphere_depth or not body.atmosphere_depth:
        return VACUUM
    if body.atmosphere is None:
        raise CallError(f"The simulator does not have the atmosphere of the {body.name}")
    return body.atmosphere.at(altitude)


def _satellites(world: World, body: Body) -> list[Body]:
    return [other for other in world.bodies.values() if other.orbit and other.orbit.parent is body]


def _state(world: World, body: Body) -> tuple[Vector, Vector]:
    return body.state_from(world.vessel.body, world.ut)


def _from_centre(world: World, body: Body, place: Vector, frame: Frame) -> Vector:
    return subtract(frame.at(world.ut).position_to_world(place), _state(world, body)[0])


def _orbital_frame(world: World, body: Body) -> Frame:
    frame = Frame(frames.body_orbital, Seen(body, world))
    frame.at(world.ut)  # the Sun has none
    return frame


members = Members[Body]("CelestialBody")
members.getter("Name", STRING, lambda _, body: body.name)
members.getter("GravitationalParameter", DOUBLE, lambda _, body: body.mu)
members.getter("Mass", DOUBLE, lambda _, body: body.mu / GRAVITATIONAL_CONSTANT)
members.getter("SurfaceGravity", DOUBLE, lambda _, b: b.mu / b.radius**2 * _KRPC_GEE_RATIO)
members.getter("EquatorialRadius", DOUBLE, lambda _, body: body.radius)
members.getter("SphereOfInfluence", DOUBLE, lambda _, body: body.sphere_of_influence)
members.getter("HasAtmosphere", BOOL, lambda _, body: body.atmosphere_depth > 0)
members.getter("HasSolidSurface", BOOL, lambda _, body: body.relief is not None)
members.getter("AtmosphereDepth", DOUBLE, lambda _, body: body.atmosphere_depth)
members.getter("RotationalPeriod", DOUBLE, lambda _, body: body.rotation_period)
members.getter("RotationalSpeed", DOUBLE, lambda _, body: body.rotation_speed)
members.getter("InitialRotation", DOUBLE, lambda _, body: body.initial_rotation)
members.getter("RotationAngle", DOUBLE, lambda world, body: body.rotation_angle(world.ut))
members.getter("ReferenceFrame", FRAME, lambda w, b: Frame(frames.body_rotating, Seen(b, w)))
members.getter(
    "NonRotatingReferenceFrame",
    FRAME,
    lambda w, b: Frame(frames.body_non_rotating, Seen(b, w)),
)
members.getter("OrbitalReferenceFrame", FRAME, _orbital_frame)
members.getter("IsStar", BOOL, lambda _, body: body.orbit is None)
members.getter("HasAtmosphericOxygen", BOOL, lambda _, body: body.name in _BREATHABLE)
members.getter("Orbit", ORBIT, lambda _, body: body.orbit)
members.getter("Satellites", list_of(BODY), _satellites)
members.add("PressureAt", [DOUBLE], DOUBLE, lambda _, body, height: _air(body, height).pressure)
members.add("DensityAt", [DOUBLE], DOUBLE, lambda _, body, height: _air(body, height).density)
members.in_frame("Position", VECTOR, lambda pose, w, b: pose.position_from_world(_state(w, b)[0]))
members.in_frame("Velocity", VECTOR, lambda pose, w, b: pose.velocity_from_world(*_state(w, b)))
members.in_frame("Rotation", QUATERNION, lambda p, w, b: p.rotation_from_world(b.rotation(w.ut)))
members.in_frame("Direction", VECTOR, lambda pose, w, b: pose.direction_from_world(NORTH_POLE))
members.in_frame("AngularVelocity", VECTOR, lambda pose, w, body: pose.spin_from_world(body.spin))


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
    return frame.at(world.ut).position_from_world(add(place, _state(world, body)[0]))


def _add_level(
    name: str,
    height: Callable[[World, Body, float, float], float],
    normal: Callable[[Ground, Vector, float], Vector],
) -> None:
    @members.only(SINCE_0_7_0).procedure(f"{name}Normal", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
    def up(world: World, body: Body, latitude: float, longitude: float, frame: Frame) -> Vector:
        place = body.position_at(math.radians(latitude), math.radians(longitude), 0.0, world.ut)
        found = normal(world.vessel.grounds[body], place, world.ut)
        return frame.at(world.ut).direction_from_world(found)

    @members.procedure(f"{name}Position", DOUBLE, DOUBLE, FRAME, returns=VECTOR)
    def on_it(world: World, body: Body, latitude: float, longitude: float, frame: Frame) -> Vector:
        altitude = height(world, body, latitude, longitude)
        return position_at_altitude(world, body, latitude, longitude, altitude, frame)


_add_level("MSL", lambda *_: 0.0, lambda _, place, ut: unit(place))
_add_level("Surface", surface_height, Ground.top_normal)
_add_level("Bedrock", bedrock_height, Ground.normal)


@members.procedure("LatitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def latitude_degrees_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return math.degrees(body.latitude(_from_centre(world, body, place, frame)))


@members.procedure("LongitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def longitude_degrees_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return math.degrees(body.longitude(_from_centre(world, body, place, frame), world.ut))


@members.procedure("AltitudeAtPosition", VECTOR, FRAME, returns=DOUBLE)
def altitude_at(world: World, body: Body, place: Vector, frame: Frame) -> float:
    return norm(_from_centre(world, body, place, frame)) - body.radius
