"""The SpaceCenter service's own procedures: the time, the vessels and the target."""

import math
from collections.abc import Generator
from types import UnionType

from autopilot.sim.celestial.bodies import GRAVITATIONAL_CONSTANT, Body
from autopilot.sim.craft.parts import Part
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.composites import dictionary_of, enumeration, list_of
from autopilot.sim.protocol.handles import BODY, DOCKING_PORT, VESSEL
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, STRING
from autopilot.sim.protocol.procedures import Service
from autopilot.sim.services.guards import AnyVessel, check_flown, is_loaded
from autopilot.sim.world import World

_SWITCHING_TICKS, _PORT_RANGE = 10, 200.0
_SANDBOX, _CAREER = 0, 1

service = Service("SpaceCenter")
service.add("get_UT", (), DOUBLE, lambda world: world.ut)
service.add("get_G", (), DOUBLE, lambda _: GRAVITATIONAL_CONSTANT)
service.add("get_ActiveVessel", (), VESSEL, lambda world: world.active)
service.add("get_FARAvailable", (), BOOL, lambda _: False)
service.add(
    "get_GameMode",
    (),
    enumeration("SpaceCenter", "GameMode"),
    lambda world: _SANDBOX if world.plan.is_available else _CAREER,
)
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
        is_loaded(world, vessel)  # debris finds out only now whether it has been destroyed
    return [vessel for vessel in known if vessel.destroyed is None]


def _target(kind: type | UnionType, world: World) -> object:
    """Beyond the range of physics, the game swaps a port for its vessel."""
    if isinstance(world.target, Part):
        carrier = world.carrier_of(world.target)
        if math.dist(world.state_of(carrier)[0], world.vessel.position) > _PORT_RANGE:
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
