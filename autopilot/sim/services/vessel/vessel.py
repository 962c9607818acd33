"""SpaceCenter.Vessel."""

from collections.abc import Callable
from enum import IntEnum

from autopilot.orbits.elements import conic
from autopilot.sim.physics.frames import reference_frames as frames
from autopilot.sim.physics.frames.angles import BELLY, NOSE, RIGHT
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.composites import AXIS_RANGE, BOUNDING_BOX, enumeration, list_of
from autopilot.sim.protocol.handles import CONTROL, FLIGHT, FRAME, ORBIT, PARTS, RESOURCES
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, FLOAT, QUATERNION32, STRING, VECTOR, VECTOR32
from autopilot.sim.protocol.procedures import SINCE_0_6_0, Members
from autopilot.sim.services.guards import AnyVessel, check_exists, check_flown, is_loaded
from autopilot.sim.services.vessel.flight import Flight
from autopilot.sim.world import World
from autopilot.vectors import ZERO, Vector, add, conjugate, norm, rotate, scale, subtract

_TYPES = ("base", "debris", "lander", "plane", "probe", "relay", "rover", "ship", "station")
"""Numbered as kRPC's VesselType."""
_KERBIN_BIOMES = ("Shores", "Grasslands", "Highlands", "Mountains")
_KERBIN_BIOME_LIMITS = (100.0, 1000.0, 3000.0)


class Situation(IntEnum):
    PRE_LAUNCH = 0
    ORBITING = 1
    SUB_ORBITAL = 2
    ESCAPING = 3
    FLYING = 4
    LANDED = 5
    SPLASHED = 6


def _situation(world: World, vessel: AnyVessel) -> Situation:
    if isinstance(vessel, Vessel):
        if vessel.pre_launch:
            return Situation.PRE_LAUNCH
        if vessel.splashed:
            return Situation.SPLASHED
        body, landed, state = vessel.body, vessel.landed, (vessel.position, vessel.velocity)
    else:
        body, landed, state = vessel.path.body, vessel.path.landed, vessel.path.state_at(world.ut)
    if landed:
        return Situation.LANDED
    if norm(state[0]) - body.radius < body.atmosphere_depth:
        return Situation.FLYING
    shape = conic(body.mu, *state)
    if shape.apoapsis > body.sphere_of_influence:
        return Situation.ESCAPING
    if shape.periapsis < body.radius + body.atmosphere_depth:
        return Situation.SUB_ORBITAL
    return Situation.ORBITING


def reported_place(world: World, vessel: AnyVessel) -> Vector:
    place = world.state_of(vessel)[0]
    if isinstance(vessel, Vessel) and vessel.packed_on is not None:
        return add(place, subtract(world.reported_position(vessel), vessel.position))
    return place


def _met(world: World, vessel: Vessel) -> float:
    return 0.0 if vessel.launched_at is None else world.ut - vessel.launched_at


def _biome(world: World, vessel: Vessel) -> str:
    """The simulator's ground is its own, so its biomes go by height alone."""
    relief = vessel.body.relief
    if relief is None:
        return ""
    if relief.has_sea and vessel.elevation < 0:
        return "Water"
    if vessel.body.name == "Kerbin":
        return _KERBIN_BIOMES[sum(vessel.elevation > limit for limit in _KERBIN_BIOME_LIMITS)]
    third = 3 * (vessel.elevation - relief.lowest) / (relief.highest - relief.lowest)
    return "Lowlands" if third < 1 else "Midlands" if third < 2 else "Highlands"


def _max_thrust_at(world: World, vessel: Vessel, pressure_atm: float) -> float:
    """A lit engine counts even when it is dry, and its thrust limit does not."""
    return sum(engine.max_thrust_at(pressure_atm) for engine in vessel.engines if engine.active)


def _isp_at(world: World, vessel: Vessel, pressure_atm: float) -> float:
    """Each engine counts by its thrust here and now, whatever pressure is asked about."""
    now = vessel.pressure_atm
    flow = sum(e.max_thrust_at(now) / e.isp.at(pressure_atm) for e in vessel.engines if e.active)
    return _max_thrust_at(world, vessel, now) / flow if flow else 0.0


def _add_thrust(prefix: str, read: Callable[[World, Vessel], float]) -> None:
    members.getter(f"{prefix}Thrust", FLOAT, read)
    members.only(SINCE_0_6_0).getter(
        f"{prefix}Acceleration", FLOAT, lambda w, v: read(w, v) / v.mass
    )


def _add_torque(source: str, read: Callable[[Vessel], Vector]) -> None:
    members.getter(
        f"Available{source}Torque", AXIS_RANGE, lambda _, v: both_ways(v.reported(read(v)))
    )


def _add_frame(prefix: str, kind: Callable[[Vessel, float], Pose]) -> None:
    members.getter(f"{prefix}ReferenceFrame", FRAME, lambda w, v: frames.of_vessel(kind, v, w))


def _inertia_tensor(world: World, vessel: Vessel) -> list[float]:
    pitch, roll, yaw = world.reported_inertia(vessel)
    return [pitch, 0.0, 0.0, 0.0, roll, 0.0, 0.0, 0.0, yaw]


def both_ways(torque: Vector) -> tuple[Vector, Vector]:
    return torque, scale(torque, -1.0)


of_any = Members[AnyVessel]("Vessel", check_exists)
of_any.getter("Name", STRING, lambda _, vessel: vessel.name)
of_any.getter("Situation", enumeration("SpaceCenter", "VesselSituation"), _situation)
of_any.only(SINCE_0_6_0).getter("Loaded", BOOL, is_loaded)
of_any.getter("Orbit", ORBIT, lambda _, vessel: vessel)
of_any.getter("Parts", PARTS, lambda _, vessel: vessel)
of_any.getter("Resources", RESOURCES, lambda _, vessel: vessel)
of_any.getter("Mass", FLOAT, lambda w, vessel: vessel.craft.balance.mass * is_loaded(w, vessel))
of_any.getter("DryMass", FLOAT, lambda w, v: sum(part.dry_mass for part in v.craft.parts))

members = Members[Vessel]("Vessel", check_flown)
members.getter("MET", DOUBLE, _met)
members.only(SINCE_0_6_0).getter(
    "Packed", BOOL, lambda world, v: world.on_rails or v.packed_on is not None
)
members.getter("Type", enumeration("SpaceCenter", "VesselType"), lambda _, v: _TYPES.index(v.type))
members.getter("Recoverable", BOOL, lambda _, v: v.landed and v.body.name == "Kerbin")
members.getter("Biome", STRING, _biome)
members.getter("Control", CONTROL, lambda _, vessel: vessel.controls)

members.getter("MomentOfInertia", VECTOR32, lambda w, vessel: w.reported_inertia(vessel))
members.getter("InertiaTensor", list_of(DOUBLE), _inertia_tensor)
_add_torque("", lambda vessel: vessel.available_torque)
_add_torque("ReactionWheel", lambda vessel: vessel.rotation.wheel_torque)
_add_torque("Engine", lambda vessel: vessel.engine_torque)
_add_torque("RCS", lambda vessel: vessel.rcs_torque)
_add_torque("ControlSurface", lambda vessel: vessel.control_surface_torque)
_add_torque("Other", lambda _: ZERO)
members.getter("AvailableRCSForce", AXIS_RANGE, lambda _, vessel: vessel.rcs_force())

_add_thrust("", lambda _, vessel: vessel.thrust)
_add_thrust("Available", lambda _, vessel: vessel.available_thrust)
_add_thrust("Max", lambda w, vessel: _max_thrust_at(w, vessel, vessel.pressure_atm))
_add_thrust("MaxVacuum", lambda w, vessel: _max_thrust_at(w, vessel, 0.0))
members.add("MaxThrustAt", [DOUBLE], FLOAT, _max_thrust_at)
members.add(
    "AvailableThrustAt",
    [DOUBLE],
    FLOAT,
    lambda _, v, atm: v.craft.propulsion.available_thrust_at(atm),
)
members.getter("SpecificImpulse", FLOAT, lambda w, v: _isp_at(w, v, v.pressure_atm))
members.getter("VacuumSpecificImpulse", FLOAT, lambda w, v: _isp_at(w, v, 0.0))
members.getter("KerbinSeaLevelSpecificImpulse", FLOAT, lambda w, v: _isp_at(w, v, 1.0))
members.add("SpecificImpulseAt", [DOUBLE], FLOAT, _isp_at)

_add_frame("", frames.vessel_fixed)
_add_frame("Surface", frames.vessel_surface)
_add_frame("Orbital", frames.vessel_orbital)
_add_frame("SurfaceVelocity", frames.vessel_surface_velocity)
of_any.in_frame("Velocity", VECTOR, lambda p, w, v: p.velocity_from_world(*w.state_of(v)))
members.in_frame("Rotation", QUATERNION32, lambda p, _, v: p.rotation_from_world(v.sensed_attitude))
members.in_frame("Direction", VECTOR32, lambda pose, _, v: pose.direction_from_world(v.sensed_nose))
members.in_frame(
    "AngularVelocity", VECTOR32, lambda pose, _, v: pose.spin_from_world(v.sensed_angular_velocity)
)


@members.procedure("set_Name", STRING)
def set_name(world: World, vessel: Vessel, name: str) -> None:
    vessel.name = name


@members.procedure("Flight", FRAME, returns=FLIGHT)
def flight(world: World, vessel: Vessel, frame: Frame | None = None) -> Flight:
    return Flight(vessel, frame or frames.of_vessel(frames.vessel_surface, vessel, world))


@of_any.procedure("Position", FRAME, returns=VECTOR)
def position(world: World, vessel: AnyVessel, frame: Frame) -> Vector:
    return frame.at(world.ut).position_from_world(reported_place(world, vessel))


@members.procedure("BoundingBox", FRAME, returns=BOUNDING_BOX)
def bounding_box(world: World, vessel: Vessel, frame: Frame) -> list[list[float]]:
    """Around the legs as they are now: stowed ones say nothing of where the feet will be."""
    pose, quirk = frame.at(world.ut), world.box_quirk
    extension = 0.0 if quirk.misses_legs else vessel.legs.extension
    to_vessel = conjugate(pose.rotation_from_world(vessel.bent_attitude))
    axes = [rotate(to_vessel, axis) for axis in (RIGHT, NOSE, BELLY)]
    return [
        [
            middle - side * quirk.scale * vessel.depth_along(scale(axis, side), extension)
            for middle, axis in zip(position(world, vessel, frame), axes, strict=True)
        ]
        for side in (1.0, -1.0)
    ]
