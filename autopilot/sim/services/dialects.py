"""How mods 0.5.4 and 0.6.0 answer otherwise than 0.7.0. Each service says what they lack."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from autopilot.sim import errors
from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import ArgumentError, CallError, InvalidOperationError
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.frames import reference_frames as frames
from autopilot.sim.physics.frames.nodes import Node, node_burn, node_orbital
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.dialect import Dialect
from autopilot.sim.protocol.procedures import Handler, Procedure
from autopilot.sim.services.fault_effects import with_faults
from autopilot.sim.services.frames import create_hybrid
from autopilot.sim.services.table import PROCEDURES, TABLES
from autopilot.sim.services.vessel import control, docking_port, parts
from autopilot.sim.services.vessel.vessel import both_ways
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Vector, add, cross, scale

_TICK_HOLD = ("HoldTick", "NextTick", "ReleaseTick")
_SENT_AS_ARGUMENT_ERRORS = (errors.ObjectDestroyedError, errors.NotLoadedError)


def chooser(world: World, on_demand: bool) -> Callable[[int], Dialect]:
    """Gives the dialect for a client, by the protocol version in its greeting."""

    @cache
    def served(version: str) -> Dialect:
        dialect = DIALECTS[version]
        table = {
            key: p for key, p in dialect.table.items() if key[1] not in world.server_keys.without
        }
        if on_demand:  # nothing else would move the time on
            table.update({("KRPC", name): PROCEDURES["KRPC", name] for name in _TICK_HOLD})
        return replace(
            dialect, table=with_faults(table, world) if world.faults.any_planned else table
        )

    forced = world.server_keys.version
    return lambda protocol: served(forced or ("0.7.0" if protocol else _for_an_old_client()))


@cache
def _for_an_old_client() -> str:
    """The two greet alike, so the one that is installed here is the best guess."""
    from importlib import metadata  # slow, and a new client never needs it

    try:
        return "0.6.0" if metadata.version("krpc").startswith("0.6.") else "0.5.4"
    except metadata.PackageNotFoundError:
        return "0.5.4"


# Before 0.7.0. A torque pair or a box is a tuple and not a struct, but with the same bytes.


def _control_state(world: World, controls: Controls) -> int:
    if world.owner_of(controls).is_debris:
        raise CallError("Object reference not set to an instance of an object")
    return control.state(world, controls)


# The wrong values of 0.5.4.


def _wrong_torques(vessel: Vessel) -> tuple[Vector, Vector]:
    """What is reported for the control surfaces and for RCS."""
    # The surfaces are summed with their signs, which depend on how each is mounted. Here pitch
    # comes out negative and yaw cancels.
    pitch, roll, _ = vessel.reported(vessel.control_surface_torque)
    rcs = ZERO
    if vessel.controls.switches["rcs"]:
        centre = vessel.craft.balance.centre
        rcs = vessel.craft.thrusters.available_torque(centre, vessel.pressure_atm, limited=False)
    return (-pitch, roll, 0.0), vessel.reported(scale(rcs, vessel.rcs_overstated))


def _total_torque(world: World, vessel: Vessel) -> tuple[Vector, Vector]:
    correct = vessel.reported(add(vessel.rotation.wheel_torque, vessel.engine_torque))
    return both_ways(add(correct, add(*_wrong_torques(vessel))))


def _sine_as_degrees(name: str) -> Handler:
    true = PROCEDURES["SpaceCenter", name].handler
    return lambda world, flight: math.degrees(math.sin(math.radians(true(world, flight))))


def _decouple_stage(world: World, part: Part) -> int:
    """It misses a cut made by a decoupler that stays aboard."""
    return parts.labelled_stage(part, lambda separator, cut: separator is cut)


def _vessel_frame_without_spin(kind: Callable[[Vessel, float], Pose]) -> Handler:
    def pose(vessel: Vessel, ut: float) -> Pose:
        return kind(vessel, ut)._replace(spin=ZERO)

    return lambda world, vessel: frames.of_vessel(pose, vessel, world)


def _node_frame_at_rest(kind: Callable[[Node, float], Pose]) -> Handler:
    def pose(node: Node, ut: float) -> Pose:
        return kind(node, ut)._replace(velocity=ZERO)

    return lambda world, node: Frame(pose, node)


def _surface_velocity(vessel: Vessel, ut: float) -> Pose:
    try:
        return frames.vessel_surface_velocity(vessel, ut)
    except InvalidOperationError:
        return Pose(vessel.position, (math.nan,) * 4, vessel.velocity)


def _still_port(owner: tuple[World, Part], ut: float) -> Pose:
    return docking_port.port_pose(owner, ut)._replace(spin=ZERO)


class _MixedAxes(Pose):
    """It crosses a spin in the world's axes with a position in its own."""

    def velocity_at(self, world_position: Vector) -> Vector:
        turning = cross(self.spin, self.position_from_world(world_position))
        return add(self.velocity, self.direction_to_world(turning))


def _mixed_axes(owner: Any, ut: float) -> Pose:
    return _MixedAxes(*frames.hybrid_pose(owner, ut))


def _create_hybrid(
    world: World, position: Frame, rotation: Frame | None, velocity: Frame | None, _: Frame | None
) -> Frame:
    """The turning rate comes from the frame given for the velocity."""
    meant = create_hybrid(world, position, rotation, velocity, velocity)
    return Frame(_mixed_axes, meant.owner)


_WRONG_IN_0_5_4: dict[str, Handler] = {
    "Vessel_get_AvailableTorque": _total_torque,
    "Vessel_get_AvailableControlSurfaceTorque": lambda _, v: both_ways(_wrong_torques(v)[0]),
    "Vessel_get_AvailableRCSTorque": lambda _, vessel: both_ways(_wrong_torques(vessel)[1]),
    "Vessel_get_AvailableRCSForce": lambda _, vessel: vessel.rcs_force(limited=False),
    "Flight_get_AngleOfAttack": _sine_as_degrees("Flight_get_AngleOfAttack"),
    "Flight_get_SideslipAngle": _sine_as_degrees("Flight_get_SideslipAngle"),
    "Part_get_DecoupleStage": _decouple_stage,
    "Vessel_get_SurfaceReferenceFrame": _vessel_frame_without_spin(frames.vessel_surface),
    "Vessel_get_OrbitalReferenceFrame": _vessel_frame_without_spin(frames.vessel_orbital),
    "Vessel_get_SurfaceVelocityReferenceFrame": _vessel_frame_without_spin(_surface_velocity),
    "DockingPort_get_ReferenceFrame": lambda world, part: Frame(_still_port, (world, part)),
    "Node_get_ReferenceFrame": _node_frame_at_rest(node_burn),
    "Node_get_OrbitalReferenceFrame": _node_frame_at_rest(node_orbital),
    "ReferenceFrame_static_CreateHybrid": _create_hybrid,
}


def _older(version: str, handlers: dict[str, Handler], removed_node: type[CallError]) -> Dialect:
    table: dict[tuple[str, str], Procedure] = {
        (service, name): replace(found, handler=handlers[name]) if name in handlers else found
        for (service, name), found in TABLES[version].items()
    }
    names = dict.fromkeys(_SENT_AS_ARGUMENT_ERRORS, ArgumentError.krpc_name)
    return Dialect(
        version,
        table,
        protocol_version=0,
        null_is_id_zero=True,
        extra_delay=1,  # the game collects its inputs before the server runs
        stale_after_load=("Orbit", "Engine"),
        error_names=names | {errors.NodeRemovedError: removed_node.krpc_name},
    )


_WRONG_BEFORE_0_7_0: dict[str, Handler] = {"Control_get_State": _control_state}
DIALECTS = {
    "0.5.4": _older("0.5.4", _WRONG_BEFORE_0_7_0 | _WRONG_IN_0_5_4, CallError),
    "0.6.0": _older("0.6.0", _WRONG_BEFORE_0_7_0, InvalidOperationError),
    "0.7.0": Dialect("0.7.0", PROCEDURES, protocol_version=1),
}
