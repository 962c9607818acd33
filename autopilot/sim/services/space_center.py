"""The SpaceCenter service's own procedures, and the making of reference frames."""

from autopilot.sim.celestial.bodies import GRAVITATIONAL_CONSTANT, Body
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.frames.reference_frames import Frame, hybrid
from autopilot.sim.protocol.composites import dictionary_of, list_of, remote_class
from autopilot.sim.protocol.handles import BODY, FRAME, VESSEL
from autopilot.sim.protocol.kinds import DOUBLE, QUATERNION, STRING, VECTOR
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.server.client import Client
from autopilot.sim.services.guards import AnyVessel, is_loaded
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector

service = Service("SpaceCenter")
service.add("get_UT", (), DOUBLE, lambda world: world.ut)
service.add("get_G", (), DOUBLE, lambda _: GRAVITATIONAL_CONSTANT)
service.add("get_ActiveVessel", (), VESSEL, lambda world: world.active)
service.add("get_Bodies", (), dictionary_of(STRING, BODY), lambda world: world.bodies)

service.add("get_TargetDockingPort", (), remote_class("DockingPort"), lambda _: None)


@service.procedure("get_Vessels", returns=list_of(VESSEL))
def vessels(world: World) -> list[AnyVessel]:
    known: list[AnyVessel] = [world.vessel, *world.bystanders, *world.others, *world.staging.debris]
    for vessel in known:
        is_loaded(world, vessel)
    return [vessel for vessel in known if vessel.destroyed is None]


@service.procedure("get_TargetVessel", returns=VESSEL)
def target_vessel(world: World) -> Drifter | None:
    return world.target if isinstance(world.target, Drifter) else None


@service.procedure("get_TargetBody", returns=BODY)
def target_body(world: World) -> Body | None:
    return world.target if isinstance(world.target, Body) else None


@service.procedure("set_TargetVessel", VESSEL)
@service.procedure("set_TargetBody", BODY)
def set_target(world: World, target: Body | AnyVessel | None = None) -> None:
    world.target = target if isinstance(target, Body | Drifter) else None


service.add("ClearTarget", (), None, lambda world: set_target(world))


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


@service.procedure("ReferenceFrame_Remove", FRAME)
def remove_frame(client: Client, frame: Frame) -> None:
    if not frame.is_hybrid:
        raise InvalidOperationError("Only a frame that a client has made can be removed")
    client.game.objects.forget("ReferenceFrame", frame)
