"""SpaceCenter.Node, and the members of Control that make and list nodes."""

import math

from autopilot.sim.errors import ArgumentError, InvalidOperationError
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.frames.nodes import Node, node_burn, node_orbital
from autopilot.sim.physics.frames.reference_frames import Frame, vessel_orbital
from autopilot.sim.protocol.composites import list_of
from autopilot.sim.protocol.handles import FRAME, NODE, ORBIT
from autopilot.sim.protocol.kinds import DOUBLE, FLOAT, QUATERNION, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_6_0, Members
from autopilot.sim.services.guards import check_active
from autopilot.sim.world import World
from autopilot.vectors import Vector, norm, scale, unit

_LARGEST = 1e12  # of a time or a speed; keeps the arithmetic finite


def _check_available(world: World, controls: Controls) -> None:
    check_active(world, controls)
    if not world.plan.is_available:
        raise InvalidOperationError(
            "Maneuver nodes are not available: the tracking station has not been upgraded"
        )


def _bounded(value: float) -> float:
    if abs(value) > _LARGEST:
        raise ArgumentError(f"The simulator's nodes take values up to {_LARGEST:g}")
    return value


control = Members[Controls]("Control", _check_available)
control.getter("Nodes", list_of(NODE), lambda world, _: list(world.plan.nodes))


@control.procedure("AddNode", DOUBLE, FLOAT, FLOAT, FLOAT, returns=NODE)
def add_node(
    world: World,
    controls: Controls,
    ut: float,
    prograde: float = 0.0,
    normal: float = 0.0,
    radial: float = 0.0,
) -> Node:
    return world.plan.add(world.ut, *map(_bounded, (ut, prograde, normal, radial)))


@control.procedure("RemoveNodes")
def remove_nodes(world: World, controls: Controls) -> None:
    for node in list(world.plan.nodes):
        world.plan.remove(world.ut, node)


members = Members[Node]("Node", lambda _, node: node.require())
members.getter("TimeTo", DOUBLE, lambda world, node: node.ut - world.ut)
members.getter("DeltaV", DOUBLE, lambda _, n: math.hypot(n.prograde, n.normal, n.radial))
members.getter("RemainingDeltaV", DOUBLE, lambda world, node: norm(node.remaining_burn(world.ut)))
members.getter("Orbit", ORBIT, lambda _, node: node)
members.getter("ReferenceFrame", FRAME, lambda _, node: Frame(node_burn, node))
members.getter("OrbitalReferenceFrame", FRAME, lambda _, node: Frame(node_orbital, node))
members.in_frame("Direction", VECTOR, lambda pose, _, n: pose.direction_from_world(unit(n.burn)))
members.in_frame("Position", VECTOR, lambda p, w, n: p.position_from_world(n.world_position(w.ut)))
members.only(SINCE_0_6_0).in_frame(
    "Rotation", QUATERNION, lambda pose, w, n: pose.rotation_from_world(node_burn(n, w.ut).rotation)
)
members.add("Remove", (), None, lambda world, node: world.plan.remove(world.ut, node))


@members.procedure("set_DeltaV", DOUBLE)
def set_delta_v(world: World, node: Node, delta_v: float) -> None:
    direction = unit((node.prograde, node.normal, node.radial))
    node.prograde, node.normal, node.radial = scale(direction, _bounded(delta_v))
    world.plan.update(world.ut)


def _add_setting(name: str) -> None:
    members.getter(name, DOUBLE, lambda _, node: getattr(node, name.lower()))

    @members.procedure(f"set_{name}", DOUBLE)
    def write(world: World, node: Node, value: float) -> None:
        setattr(node, name.lower(), _bounded(value))
        world.plan.update(world.ut)


for _name in ("UT", "Prograde", "Normal", "Radial"):
    _add_setting(_name)


def _in_frame(world: World, direction: Vector, frame: Frame | None) -> Vector:
    pose = frame.at(world.ut) if frame else vessel_orbital(world.vessel, world.ut)
    return pose.direction_from_world(direction)


@members.procedure("BurnVector", FRAME, returns=VECTOR)
def burn_vector(world: World, node: Node, frame: Frame | None = None) -> Vector:
    return _in_frame(world, node.burn, frame)


@members.procedure("RemainingBurnVector", FRAME, returns=VECTOR)
def remaining_burn_vector(world: World, node: Node, frame: Frame | None = None) -> Vector:
    return _in_frame(world, node.remaining_burn(world.ut), frame)
