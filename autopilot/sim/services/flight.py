"""SpaceCenter.Flight: a vessel's motion as seen from one frame."""

import math
from collections.abc import Callable
from typing import NamedTuple

from autopilot.sim import angles
from autopilot.sim.bodies import STANDARD_GRAVITY
from autopilot.sim.errors import CallError
from autopilot.sim.reference_frames import Frame, vessel_orbital
from autopilot.sim.server.kinds import DOUBLE, FLOAT, QUATERNION32, VECTOR, VECTOR32
from autopilot.sim.server.procedures import Members
from autopilot.sim.vessel import Vessel
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector, dot, norm, reject, scale, subtract, unit


class Flight(NamedTuple):
    vessel: Vessel
    frame: Frame


def _attitude(world: World, flight: Flight) -> Quaternion:
    return flight.frame.at(world.ut).rotation_from_world(flight.vessel.sensed_attitude)


def _in_frame(world: World, flight: Flight, direction: Vector) -> Vector:
    return flight.frame.at(world.ut).direction_from_world(direction)


def _motion(world: World, flight: Flight) -> Vector:
    """Velocity relative to the frame, in world axes: zero in a frame that rides on the vessel."""
    vessel = flight.vessel
    return subtract(vessel.velocity, flight.frame.at(world.ut).velocity_at(vessel.position))


def _up(flight: Flight) -> Vector:
    return unit(flight.vessel.position)


def _orbital_direction(axis: Vector) -> Callable[[World, Flight], Vector]:
    def read(world: World, flight: Flight) -> Vector:
        direction = vessel_orbital(flight.vessel, world.ut).direction_to_world(axis)
        return _in_frame(world, flight, direction)

    return read


def _surface_prograde(world: World, flight: Flight) -> Vector:
    return _in_frame(world, flight, unit(flight.vessel.surface_velocity))


def _latitude_degrees(world: World, flight: Flight) -> float:
    return math.degrees(flight.vessel.body.latitude(flight.vessel.position))


def _longitude_degrees(world: World, flight: Flight) -> float:
    return math.degrees(flight.vessel.body.longitude(flight.vessel.position, world.ut))


def _g_force(world: World, flight: Flight) -> float:
    vessel = flight.vessel
    if vessel.landed:
        return norm(vessel.body.gravity(vessel.position)) / STANDARD_GRAVITY
    return vessel.thrust / vessel.mass / STANDARD_GRAVITY


def _vacuum(world: World, flight: Flight) -> float:
    if flight.vessel.altitude < flight.vessel.body.atmosphere_depth:
        raise CallError("The simulator does not have pressure or density inside an atmosphere")
    return 0.0


members = Members[Flight]("Flight")
members.getter("Pitch", FLOAT, lambda w, f: angles.pitch_degrees(_attitude(w, f)))
members.getter("Heading", FLOAT, lambda w, f: angles.heading_degrees(_attitude(w, f)))
members.getter("Roll", FLOAT, lambda w, f: angles.roll_degrees(_attitude(w, f)))
members.getter("Rotation", QUATERNION32, _attitude)
members.getter("Direction", VECTOR32, lambda w, f: _in_frame(w, f, f.vessel.sensed_nose))

# The ground is the sphere at sea level, so the three altitudes agree.
for _datum in ("Mean", "Surface", "Bedrock"):
    members.getter(f"{_datum}Altitude", DOUBLE, lambda _, f: f.vessel.altitude)
members.getter("Elevation", DOUBLE, lambda _, f: 0.0)
members.getter("Latitude", DOUBLE, _latitude_degrees)
members.getter("Longitude", DOUBLE, _longitude_degrees)
members.getter(
    "CenterOfMass", VECTOR, lambda w, f: f.frame.at(w.ut).position_from_world(f.vessel.position)
)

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
members.getter("SurfacePrograde", VECTOR, _surface_prograde)
members.getter("SurfaceRetrograde", VECTOR, lambda w, f: scale(_surface_prograde(w, f), -1.0))

for _quantity in ("DynamicPressure", "StaticPressure", "AtmosphereDensity"):
    members.getter(_quantity, FLOAT, _vacuum)
