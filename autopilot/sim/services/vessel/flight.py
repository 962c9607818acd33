"""SpaceCenter.Flight: a vessel's motion as seen from one frame."""

import math
from collections.abc import Callable
from typing import NamedTuple

from autopilot import vectors
from autopilot.sim.celestial.bodies import STANDARD_GRAVITY
from autopilot.sim.craft.air.gas import shock_temperature
from autopilot.sim.physics.frames import angles
from autopilot.sim.physics.frames.reference_frames import Frame, require_intact, vessel_orbital
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.kinds import DOUBLE, FLOAT, QUATERNION32, VECTOR, VECTOR32
from autopilot.sim.protocol.procedures import SINCE_0_6_0, SINCE_0_7_0, Members
from autopilot.sim.world import World
from autopilot.vectors import Vector, add, clamp, dot, norm, reject, rotate, scale, subtract, unit

_STANDARD_DENSITY = 1.225


class Flight(NamedTuple):
    vessel: Vessel
    frame: Frame


def _attitude(world: World, flight: Flight) -> vectors.Quaternion:
    return flight.frame.at(world.ut).rotation_from_world(flight.vessel.sensed_attitude)


def _in_frame(world: World, flight: Flight, direction: Vector) -> Vector:
    return flight.frame.at(world.ut).direction_from_world(direction)


def _motion(world: World, flight: Flight) -> Vector:
    """Velocity relative to the frame, in world axes: zero in a frame that rides on the vessel."""
    place, velocity = world.state_of(flight.vessel)
    return subtract(velocity, flight.frame.at(world.ut).velocity_at(place))


def _centre_of_mass(world: World, flight: Flight) -> Vector:
    return flight.frame.at(world.ut).position_from_world(world.state_of(flight.vessel)[0])


def _up(flight: Flight) -> Vector:
    return unit(flight.vessel.position)


def _orbital_direction(axis: Vector) -> Callable[[World, Flight], Vector]:
    def read(world: World, flight: Flight) -> Vector:
        direction = vessel_orbital(flight.vessel, world.ut).direction_to_world(axis)
        return _in_frame(world, flight, direction)

    return read


def _surface_prograde(world: World, flight: Flight) -> Vector:
    return _in_frame(world, flight, unit(flight.vessel.surface_velocity))


def _g_force(world: World, flight: Flight) -> float:
    vessel = flight.vessel
    if vessel.landed:
        return norm(vessel.body.gravity(vessel.position)) / STANDARD_GRAVITY
    return vessel.felt_acceleration / STANDARD_GRAVITY


def _mach(world: World, flight: Flight) -> float:
    sound_speed = flight.vessel.air.sound_speed
    return norm(flight.vessel.surface_velocity) / sound_speed if sound_speed else 0.0


def _wind_degrees(flight: Flight, axis: Vector) -> float:
    """How far the motion through the air is toward one of the vessel's axes."""
    vessel = flight.vessel
    sine = dot(rotate(vessel.sensed_attitude, axis), unit(vessel.surface_velocity))
    return math.degrees(math.asin(clamp(sine)))


def _air_force(world: World, flight: Flight, in_vessel_axes: Vector) -> Vector:
    """It is that of the last step, and so a tick late, as in the game."""
    return _in_frame(world, flight, rotate(flight.vessel.rotation.attitude, in_vessel_axes))


def _drag(world: World, flight: Flight) -> Vector:
    return _air_force(world, flight, flight.vessel.craft.aerodynamics.drag)


def _lift(world: World, flight: Flight) -> Vector:
    return _air_force(world, flight, flight.vessel.craft.aerodynamics.lift)


def _sea_level_pressure(world: World, flight: Flight) -> float:
    atmosphere = flight.vessel.body.atmosphere
    return atmosphere.at(0.0).pressure if atmosphere else 0.0


def _total_temperature(world: World, flight: Flight) -> float:
    air, speed = flight.vessel.air, norm(flight.vessel.surface_velocity)
    return shock_temperature(air, speed) if air.density else air.temperature


def _acceleration(vessel: Vessel) -> Vector:
    if vessel.landed:
        return vectors.cross(vessel.body.spin, vessel.velocity)
    return add(vessel.body.gravity(vessel.position), vessel.push)


def _add_force(name: str, prefix: str, read: Callable[[World, Flight], Vector]) -> None:
    members.getter(name, VECTOR32, read)
    newer.getter(
        f"{prefix}Acceleration", VECTOR32, lambda w, f: scale(read(w, f), 1 / f.vessel.mass)
    )


members = Members[Flight]("Flight", lambda _, flight: require_intact(flight.vessel))
newer = members.only(SINCE_0_6_0)
members.getter("Pitch", FLOAT, lambda w, f: angles.pitch_degrees(_attitude(w, f)))
members.getter("Heading", FLOAT, lambda w, f: angles.heading_degrees(_attitude(w, f)))
members.getter("Roll", FLOAT, lambda w, f: angles.roll_degrees(_attitude(w, f)))
members.getter("Rotation", QUATERNION32, _attitude)
members.getter("Direction", VECTOR32, lambda w, f: _in_frame(w, f, f.vessel.sensed_nose))

members.getter("MeanAltitude", DOUBLE, lambda _, f: f.vessel.altitude)
members.getter("SurfaceAltitude", DOUBLE, lambda _, f: f.vessel.surface_altitude)
members.getter("BedrockAltitude", DOUBLE, lambda _, f: f.vessel.bedrock_altitude)
members.getter("Elevation", DOUBLE, lambda _, f: f.vessel.elevation)
members.getter("Latitude", DOUBLE, lambda _, f: f.vessel.place_degrees[0])
members.getter("Longitude", DOUBLE, lambda _, f: f.vessel.place_degrees[1])
members.getter("CenterOfMass", VECTOR, _centre_of_mass)

members.getter("Velocity", VECTOR, lambda w, f: _in_frame(w, f, _motion(w, f)))
members.getter("Speed", DOUBLE, lambda w, f: norm(_motion(w, f)))
members.getter("VerticalSpeed", DOUBLE, lambda w, f: dot(_motion(w, f), _up(f)))
members.getter("HorizontalSpeed", DOUBLE, lambda w, f: norm(reject(_motion(w, f), _up(f))))
members.getter("GForce", FLOAT, _g_force)

members.getter("Prograde", VECTOR, _orbital_direction((0.0, 1.0, 0.0)))
members.getter("Retrograde", VECTOR, _orbital_direction((0.0, -1.0, 0.0)))
members.getter("Normal", VECTOR, _orbital_direction((0.0, 0.0, 1.0)))
members.getter("AntiNormal", VECTOR, _orbital_direction((0.0, 0.0, -1.0)))
members.getter("Radial", VECTOR, _orbital_direction((-1.0, 0.0, 0.0)))
members.getter("AntiRadial", VECTOR, _orbital_direction((1.0, 0.0, 0.0)))
newer.getter("SurfacePrograde", VECTOR, _surface_prograde)
newer.getter("SurfaceRetrograde", VECTOR, lambda w, f: scale(_surface_prograde(w, f), -1.0))

members.getter("DynamicPressure", FLOAT, lambda _, f: f.vessel.dynamic_pressure)
members.getter("StaticPressure", FLOAT, lambda _, f: f.vessel.air.pressure)
members.getter("AtmosphereDensity", FLOAT, lambda _, f: f.vessel.air.density)
members.getter("SpeedOfSound", FLOAT, lambda _, f: f.vessel.air.sound_speed)
members.getter("Mach", FLOAT, _mach)
members.getter("AngleOfAttack", FLOAT, lambda _, f: _wind_degrees(f, angles.BELLY))
members.getter("SideslipAngle", FLOAT, lambda _, f: _wind_degrees(f, angles.RIGHT))
members.getter("StaticPressureAtMSL", FLOAT, _sea_level_pressure)
members.getter("StaticAirTemperature", FLOAT, lambda _, f: f.vessel.air.temperature)
members.getter("TotalAirTemperature", FLOAT, _total_temperature)
members.getter("TrueAirSpeed", FLOAT, lambda _, f: norm(f.vessel.surface_velocity))
members.getter(
    "EquivalentAirSpeed",
    FLOAT,
    lambda _, f: math.sqrt(2 * f.vessel.dynamic_pressure / _STANDARD_DENSITY),
)
_add_force("Drag", "Drag", _drag)
_add_force("Lift", "Lift", _lift)
_add_force("AerodynamicForce", "Aerodynamic", lambda w, f: add(_drag(w, f), _lift(w, f)))
newer.getter("Acceleration", VECTOR, lambda w, f: _in_frame(w, f, _acceleration(f.vessel)))
members.only(SINCE_0_7_0).getter(
    "SurfaceNormal",
    VECTOR,
    lambda w, f: _in_frame(w, f, f.vessel.ground.top_normal(f.vessel.position, w.ut)),
)
