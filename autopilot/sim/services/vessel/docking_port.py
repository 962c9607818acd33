"""SpaceCenter.DockingPort."""

from collections.abc import Generator

from autopilot.sim.craft.parts import Part, Port, PortState
from autopilot.sim.craft.ports import OUTWARD
from autopilot.sim.errors import CallError, InvalidOperationError
from autopilot.sim.physics import docking, merging
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.composites import enumeration
from autopilot.sim.protocol.handles import FRAME, PART, VESSEL
from autopilot.sim.protocol.kinds import BOOL, FLOAT, QUATERNION, VECTOR
from autopilot.sim.services.vessel.fittings import craft_pose
from autopilot.sim.services.vessel.parts import module_class
from autopilot.sim.world import World

SHIELD_TIME = 2.0
"""An estimate."""
_UNDOCKING_TICKS = 10


def _port(part: Part) -> Port:
    if part.port is None:
        raise CallError("The simulator takes a port that is staged for a decoupler")
    return part.port


def port_pose(owner: tuple[World, Part], ut: float) -> Pose:
    """y out of the port. It moves as the vessel's centre of mass does, and not as the port."""
    world, part = owner
    _port(part)
    craft, (place, turn) = craft_pose(world, part), part.mating_face()
    return craft._replace(
        origin=craft.position_to_world(place), rotation=craft.rotation_to_world(turn)
    )


def _docked_part(world: World, part: Part) -> Part | None:
    return _port(part).partner if _port(part).state is PortState.DOCKED else None


members = module_class("DockingPort", "DockingPorts", lambda k: k.port or k.kind == "port")
members.getter(
    "State", enumeration("SpaceCenter", "DockingPortState"), lambda w, p: _port(p).state_at(w.ut)
)
members.getter("DockedPart", PART, _docked_part)
members.getter("ReengageDistance", FLOAT, lambda _, part: docking.REENGAGE_DISTANCE)
members.getter("HasShield", BOOL, lambda _, part: part.keys.shielded)
members.getter("Shielded", BOOL, lambda w, p: _port(p).state_at(w.ut) is PortState.SHIELDED)
members.getter("ReferenceFrame", FRAME, lambda world, part: Frame(port_pose, (world, part)))
members.in_frame(
    "Position", VECTOR, lambda pose, w, p: pose.position_from_world(port_pose((w, p), w.ut).origin)
)
members.in_frame(
    "Rotation",
    QUATERNION,
    lambda pose, w, p: pose.rotation_from_world(port_pose((w, p), w.ut).rotation),
)
members.in_frame(
    "Direction",
    VECTOR,
    lambda pose, w, p: pose.direction_from_world(
        port_pose((w, p), w.ut).direction_to_world(OUTWARD)
    ),
)


@members.procedure("set_Shielded", BOOL)
def set_shielded(world: World, part: Part, is_shut: bool) -> None:
    port, states = _port(part), (PortState.READY, PortState.SHIELDED)
    if part.keys.shielded and port.state_at(world.ut) is states[not is_shut]:
        port.state, port.shield_stops_at = states[is_shut], world.ut + SHIELD_TIME


@members.procedure("Undock", returns=VESSEL)
def undock(world: World, part: Part) -> Generator[None, None, Vessel]:
    if _docked_part(world, part) is None:
        raise InvalidOperationError("The docking port is not docked")
    if world.carrier_of(part) is not world.vessel:
        raise CallError("The simulator undocks only the active vessel")
    new = merging.undock(world, part)
    for _ in range(_UNDOCKING_TICKS):
        yield
    return new
