"""The Debug service: putting the vessel in place."""

import math
from collections.abc import Iterator

from autopilot.orbits import kepler
from autopilot.sim.celestial.bodies import Body, state_on
from autopilot.sim.errors import ArgumentError, CallError
from autopilot.sim.physics.frames.angles import attitude_from_degrees
from autopilot.sim.physics.frames.reference_frames import Frame, Pose, vessel_surface
from autopilot.sim.physics.motion import FASTEST_SPIN
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.handles import BODY, FRAME, VESSEL
from autopilot.sim.protocol.kinds import DOUBLE, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_7_0, Service
from autopilot.sim.scenario.placing import stand_upright
from autopilot.sim.services.guards import check_flown
from autopilot.sim.world import World
from autopilot.vectors import Vector, norm

TELEPORT_TICKS = 5
"""A move blocks while the game settles the vessel. How long the game takes is not known."""
_FARTHEST = 1e15

service = Service("Debug").only(SINCE_0_7_0)


def _pose(world: World, vessel: Vessel, frame: Frame | None) -> Pose:
    check_flown(world, vessel)
    return frame.at(world.ut) if frame else vessel_surface(vessel, world.ut)


def _prepare_move(world: World) -> None:
    check_flown(world, world.vessel)
    if world.vessel.craft.is_clamped:
        raise CallError("The simulator cannot move a vessel that is held by launch clamps")
    world.warp.leave_rails()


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
    pose = _pose(world, vessel, frame)
    vessel.set_attitude(pose.rotation_to_world(attitude))


@service.procedure("SetAngularVelocity", VECTOR, FRAME, VESSEL)
def set_angular_velocity(
    world: World, spin: Vector, frame: Frame | None = None, vessel: Vessel | None = None
) -> None:
    if norm(spin) > FASTEST_SPIN:
        raise ArgumentError(f"The simulator spins a vessel at {FASTEST_SPIN:g} rad/s at most")
    vessel = vessel or world.vessel
    pose = _pose(world, vessel, frame)
    vessel.set_angular_velocity(pose.spin_to_world(spin))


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
    _prepare_move(world)
    world.vessel.place_in_flight(body, state_on(body, elements))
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
    _prepare_move(world)
    world.vessel.visit(body)
    stand_upright(world.vessel, (latitude_degrees, longitude_degrees), altitude, 0.0, world.ut)
    vessel = world.vessel
    vessel.splashed = vessel.ground.has_sea and vessel.elevation < 0
    vessel.is_settling = vessel.stands_free and not altitude  # it finds the slope by itself
    yield from _settle()
