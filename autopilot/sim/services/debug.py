"""The Debug service: putting the vessel in place."""

import math
from collections.abc import Iterator

from autopilot.orbits import kepler
from autopilot.sim.angles import attitude_from_degrees
from autopilot.sim.bodies import Body
from autopilot.sim.errors import ArgumentError
from autopilot.sim.reference_frames import Frame, Pose, vessel_surface
from autopilot.sim.server.kinds import BODY, DOUBLE, FRAME, VECTOR, VESSEL
from autopilot.sim.server.procedures import Service
from autopilot.sim.vessel import RESTING_HEIGHT, Vessel
from autopilot.sim.world import World
from autopilot.vectors import Vector, norm

TELEPORT_TICKS = 5
"""A move blocks while the game settles the vessel. How long the game takes is not known."""
_FASTEST_SPIN = 50.0  # rad/s; a tick then turns the vessel by a whole radian
_FARTHEST = 1e15

service = Service("Debug")


def _pose(world: World, vessel: Vessel, frame: Frame | None) -> Pose:
    return frame.at(world.ut) if frame else vessel_surface(vessel, world.ut)


def _settle() -> Iterator[None]:
    for _ in range(TELEPORT_TICKS):
        yield


@service.procedure("SetPitchHeadingRoll", DOUBLE, DOUBLE, DOUBLE, FRAME, VESSEL)
def set_pitch_heading_roll(
    world: World,
    pitch_degrees: float,
    heading_degrees: float,
    roll_degrees: float,
    frame: Frame | None = None,
    vessel: Vessel | None = None,
) -> None:
    vessel = vessel or world.vessel
    attitude = attitude_from_degrees(pitch_degrees, heading_degrees, roll_degrees)
    vessel.set_attitude(_pose(world, vessel, frame).rotation_to_world(attitude))


@service.procedure("SetAngularVelocity", VECTOR, FRAME, VESSEL)
def set_angular_velocity(
    world: World, spin: Vector, frame: Frame | None = None, vessel: Vessel | None = None
) -> None:
    if norm(spin) > _FASTEST_SPIN:
        raise ArgumentError(f"The simulator spins a vessel at {_FASTEST_SPIN:g} rad/s at most")
    vessel = vessel or world.vessel
    vessel.set_angular_velocity(_pose(world, vessel, frame).spin_to_world(spin))


@service.procedure("SetCircularOrbit", BODY, DOUBLE)
def set_circular_orbit(world: World, body: Body, altitude: float) -> Iterator[None]:
    if altitude < 0:
        raise ArgumentError("The altitude is below the ground")
    yield from set_orbit(world, body, body.radius + altitude, 0.0, 0.0, 0.0, 0.0, 0.0, world.ut)


@service.procedure("SetOrbit", BODY, *[DOUBLE] * 7)
def set_orbit(
    world: World,
    body: Body,
    semi_major_axis: float,
    eccentricity: float,
    inclination: float,
    ascending_node: float,
    argument_of_periapsis: float,
    mean_anomaly_at_epoch: float,
    epoch: float,
) -> Iterator[None]:
    if not 1 <= abs(semi_major_axis) <= _FARTHEST or eccentricity < 0 or eccentricity == 1:
        raise ArgumentError("The semi-major axis and eccentricity give no ellipse or hyperbola")
    at_epoch = kepler.Elements(
        math.copysign(semi_major_axis, 1 - eccentricity),
        eccentricity,
        inclination,
        ascending_node,
        argument_of_periapsis,
        mean_anomaly_at_epoch,
    )
    elements = kepler.advanced(body.mu, at_epoch, world.ut - epoch)
    if not body.radius <= norm(kepler.state_from_elements(body.mu, elements)[0]) <= _FARTHEST:
        raise ArgumentError("The orbit puts the vessel below the ground, or beyond the system")
    world.vessel.place_in_orbit(body, elements)
    yield from _settle()


@service.procedure("SetLanded", BODY, DOUBLE, DOUBLE, DOUBLE)
def set_landed(
    world: World,
    body: Body,
    latitude_degrees: float,
    longitude_degrees: float,
    altitude: float = 0.0,
) -> Iterator[None]:
    if not 0 <= altitude <= _FARTHEST:
        raise ArgumentError("The altitude is below the ground, or beyond the system")
    vessel = world.vessel
    latitude, longitude = math.radians(latitude_degrees), math.radians(longitude_degrees)
    vessel.body = body
    vessel.place_on_ground(
        body.position_at(latitude, longitude, altitude + RESTING_HEIGHT, world.ut)
    )
    # As on the launch pad: nose up, right side east, belly north.
    set_pitch_heading_roll(world, 90.0, 90.0, 90.0)
    yield from _settle()
