"""The SpaceCenter service's own procedures, and the making of reference frames."""

from autopilot.sim.bodies import GRAVITATIONAL_CONSTANT
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.quirks.keys import FASTEST_PHYSICS_WARP
from autopilot.sim.reference_frames import Frame, hybrid
from autopilot.sim.server.client import Client
from autopilot.sim.server.kinds import (
    BODY,
    DOUBLE,
    FLOAT,
    FRAME,
    QUATERNION,
    SINT32,
    STRING,
    VECTOR,
    VESSEL,
    dictionary_of,
    enumeration,
    list_of,
)
from autopilot.sim.server.procedures import Service
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector

_PHYSICS_WARP, _NO_WARP = 1, 2

service = Service("SpaceCenter")
service.add("get_UT", (), DOUBLE, lambda world: world.ut)
service.add("get_G", (), DOUBLE, lambda _: GRAVITATIONAL_CONSTANT)
service.add("get_ActiveVessel", (), VESSEL, lambda world: world.vessel)
service.add("get_Vessels", (), list_of(VESSEL), lambda world: [world.vessel])
service.add("get_Bodies", (), dictionary_of(STRING, BODY), lambda world: world.bodies)

# With no procedure that sets a target or starts a rails warp, these are always true.
service.add("get_TargetVessel", (), VESSEL, lambda _: None)
service.add("get_TargetBody", (), BODY, lambda _: None)
service.add("get_RailsWarpFactor", (), SINT32, lambda _: 0)

service.add("get_WarpRate", (), FLOAT, lambda world: world.physics_warp)
service.add("get_WarpFactor", (), FLOAT, lambda world: world.physics_warp - 1)
service.add("get_PhysicsWarpFactor", (), SINT32, lambda world: world.physics_warp - 1)


@service.procedure("get_WarpMode", returns=enumeration("SpaceCenter", "WarpMode"))
def warp_mode(world: World) -> int:
    return _PHYSICS_WARP if world.physics_warp > 1 else _NO_WARP


@service.procedure("set_PhysicsWarpFactor", SINT32)
def set_physics_warp_factor(world: World, factor: int) -> None:
    world.physics_warp = max(1, min(factor + 1, FASTEST_PHYSICS_WARP))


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
    return hybrid(
        position, rotation or position, velocity or position, angular_velocity or position
    )


@service.procedure("ReferenceFrame_Remove", FRAME, takes_client=True)
def remove_frame(client: Client, frame: Frame) -> None:
    if not frame.is_hybrid:
        raise InvalidOperationError("Only a frame that a client has made can be removed")
    client.game.objects.forget("ReferenceFrame", frame)
