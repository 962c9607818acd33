"""The SpaceCenter service's own procedures, and the making of reference frames."""

import math
from collections.abc import Generator
from types import UnionType

from autopilot.sim.celestial.bodies import GRAVITATIONAL_CONSTANT, Body
from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.frames.reference_frames import Frame, hybrid
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.composites import dictionary_of, list_of
from autopilot.sim.protocol.handles import BODY, DOCKING_PORT, FRAME, VESSEL
from autopilot.sim.protocol.kinds import DOUBLE, QUATERNION, STRING, VECTOR
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.server.client import Client
from autopilot.sim.services.guards import AnyVessel, check_flown, is_loaded
from autopilot.sim.services.vessel.vessel import true_state
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector

_SWITCHING_TICKS, _PORT_RANGE = 10, 200.0

service = Service("SpaceCenter")
service.add("get_UT", (), DOUBLE, lambda world: world.ut)
service.add("get_G", (), DOUBLE, lambda _: GRAVITATIONAL_CONSTANT)
service.add("get_ActiveVessel", (), VESSEL, lambda world: world.active)
service.add("get_Bodies", (), dictionary_of(STRING, BODY), lambda world: world.bodies)


@service.procedure("set_ActiveVessel", VESSEL)
def set_active_vessel(world: World, vessel: Vessel) -> Generator[None, None, None]:
    check_flown(world, vessel)
    world.hand_over(vessel)
    for _ in range(_SWITCHING_TICKS):
        yield


@service.procedure("get_Vessels", returns=list_of(VESSEL))
def vessels(world: World) -> list[AnyVessel]:
    known: list[AnyVessel] = [world.vessel, *world.bystanders, *world.staging.debris]
    for vessel in known:
        is_loaded(world, vessel)
    return [vessel for vessel in known if vessel.destroyed is None]


def _target(kind: type | UnionType, world: World) -> object:
    """Beyond the range of physics, the game swaps a port for its vessel."""
    if isinstance(world.target, Part):
        carrier = world.carrier_of(world.target)
        if math.dist(true_state(world, carrier)[0], world.vessel.position) > _PORT_RANGE:
            world.target = carrier
    is_gone = isinstance(world.target, Vessel | Drifter) and world.target.destroyed is not None
    return world.target if isinstance(world.target, kind) and not is_gone else None


service.add("get_TargetVessel", (), VESSEL, lambda world: _target(Vessel | Drifter, world))
service.add("get_TargetBody", (), BODY, lambda world: _target(Body, world))
service.add("get_TargetDockingPort", (), DOCKING_PORT, lambda world: _target(Part, world))


@service.procedure("set_TargetVessel", VESSEL)
@service.procedure("set_TargetBody", BODY)
@service.procedure("set_TargetDockingPort", DOCKING_PORT)
def set_target(world: World, target: Body | AnyVessel | Part | None = None) -> None:
    world.target = None if target is world.active else target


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
