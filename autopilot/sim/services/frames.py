"""Conversions between reference frames, the frames that a client makes, and the navball's."""

import math

from autopilot.sim.errors import ArgumentError, InvalidOperationError
from autopilot.sim.physics.assists.navball import SpeedMode, speed_pose
from autopilot.sim.physics.frames import reference_frames as frames
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.handles import FRAME
from autopilot.sim.protocol.kinds import QUATERNION, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_7_0, Members, Service
from autopilot.sim.rotation import IDENTITY
from autopilot.sim.server.client import Client
from autopilot.sim.services.guards import check_flown
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Quaternion, Vector

service = Service("SpaceCenter")
of_vessel = Members[Vessel]("Vessel", check_flown).only(SINCE_0_7_0)


@service.procedure("TransformPosition", VECTOR, FRAME, FRAME, returns=VECTOR)
def transform_position(world: World, position: Vector, old: Frame, new: Frame) -> Vector:
    return new.at(world.ut).position_from_world(old.at(world.ut).position_to_world(position))


@service.procedure("TransformDirection", VECTOR, FRAME, FRAME, returns=VECTOR)
def transform_direction(world: World, direction: Vector, old: Frame, new: Frame) -> Vector:
    return new.at(world.ut).direction_from_world(old.at(world.ut).direction_to_world(direction))


@service.procedure("TransformRotation", QUATERNION, FRAME, FRAME, returns=QUATERNION)
def transform_rotation(world: World, rotation: Quaternion, old: Frame, new: Frame) -> Quaternion:
    return new.at(world.ut).rotation_from_world(old.at(world.ut).rotation_to_world(rotation))


@service.procedure("TransformVelocity", VECTOR, VECTOR, FRAME, FRAME, returns=VECTOR)
def transform_velocity(
    world: World, position: Vector, velocity: Vector, old: Frame, new: Frame
) -> Vector:
    source = old.at(world.ut)
    place = source.position_to_world(position)
    return new.at(world.ut).velocity_from_world(place, source.velocity_to_world(place, velocity))


@service.procedure("ReferenceFrame_static_CreateHybrid", FRAME, FRAME, FRAME, FRAME, returns=FRAME)
def create_hybrid(
    world: World,
    position: Frame,
    rotation: Frame | None = None,
    velocity: Frame | None = None,
    angular_velocity: Frame | None = None,
) -> Frame:
    return frames.hybrid(
        position, rotation or position, velocity or position, angular_velocity or position
    )


@service.procedure(
    "ReferenceFrame_static_CreateRelative", FRAME, VECTOR, QUATERNION, VECTOR, VECTOR, returns=FRAME
)
def create_relative(
    world: World,
    parent: Frame,
    position: Vector = ZERO,
    rotation: Quaternion = IDENTITY,
    velocity: Vector = ZERO,
    angular_velocity: Vector = ZERO,
) -> Frame:
    offset = Pose(position, unit_rotation(rotation), velocity, angular_velocity)
    return frames.relative(parent, offset)


def unit_rotation(rotation: Quaternion) -> Quaternion:
    if not (length := math.hypot(*rotation)):
        raise ArgumentError("A quaternion of zeros is no rotation")
    x, y, z, w = (component / length for component in rotation)
    return (x, y, z, w)


@service.only(SINCE_0_7_0).procedure("ReferenceFrame_Remove", FRAME)
def remove_frame(client: Client, frame: Frame) -> None:
    if not frame.is_made:
        raise InvalidOperationError("Only a frame that a client has made can be removed")
    client.game.objects.forget("ReferenceFrame", frame)


def _add_speed_frame(mode: SpeedMode) -> None:
    name = f"{mode.name.title()}SpeedReferenceFrame"
    of_vessel.getter(name, FRAME, lambda world, vessel: Frame(speed_pose, (world, vessel, mode)))


for _mode in SpeedMode:
    _add_speed_frame(_mode)
