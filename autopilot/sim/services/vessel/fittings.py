"""Where each part is and what it is fitted with: SpaceCenter.ReactionWheel, RCS and Leg."""

import math

from autopilot.sim.craft.engines import isp_curve
from autopilot.sim.craft.parts import MONOPROPELLANT, Part
from autopilot.sim.craft.rcs import AXES
from autopilot.sim.errors import ArgumentError
from autopilot.sim.physics.frames.angles import NOSE
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.protocol.composites import AXIS_RANGE, BOUNDING_BOX, list_of
from autopilot.sim.protocol.handles import FRAME, PART
from autopilot.sim.protocol.kinds import BOOL, FLOAT, QUATERNION, STRING, VECTOR
from autopilot.sim.protocol.procedures import Members
from autopilot.sim.rotation import IDENTITY
from autopilot.sim.services.guards import AnyVessel, check_exists, check_flown, check_part
from autopilot.sim.services.vessel.parts import add_axis_switch, module_class
from autopilot.sim.services.vessel.vessel import both_ways, reported_place
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector, add, rotate, subtract

lists = Members[AnyVessel]("Parts", check_exists)
places = Members[Part]("Part")


@lists.procedure("get_Controlling", returns=PART)
def controlling(world: World, vessel: AnyVessel) -> Part:
    return vessel.control_part if isinstance(vessel, Vessel) else vessel.craft.root


@lists.procedure("set_Controlling", PART)
def set_controlling(world: World, vessel: Vessel, part: Part) -> None:
    check_flown(world, vessel)
    if part not in vessel.craft.parts:
        raise ArgumentError("The part is not on this vessel")
    vessel.control_from(part)


def craft_pose(world: World, part: Part) -> Pose:
    """Of the axes that the part's place is given in."""
    vessel = world.carrier_of(part)
    check_part(world, part)
    check_flown(world, vessel)
    assert isinstance(vessel, Vessel)
    centre = rotate(vessel.bent_attitude, vessel.craft.balance.centre)
    origin = subtract(reported_place(world, vessel), centre)
    return Pose(origin, vessel.bent_attitude, world.state_of(vessel)[1], vessel.angular_velocity)


def part_pose(owner: tuple[World, Part, bool], ut: float) -> Pose:
    """From its middle or its centre of mass. It moves as the vessel's centre of mass does."""
    world, part, is_at_mass = owner
    craft = craft_pose(world, part)
    origin = craft.position_to_world(part.mass_centre if is_at_mass else part.centre)
    return craft._replace(origin=origin, rotation=craft.rotation_to_world(part.turn))


def _velocity(pose: Pose, world: World, part: Part) -> Vector:
    own = part_pose((world, part, False), world.ut)
    return pose.velocity_from_world(own.origin, own.velocity)


def _placed(world: World, part: Part, place: Vector, frame: Frame) -> Vector:
    return frame.at(world.ut).position_from_world(craft_pose(world, part).position_to_world(place))


def _turned(world: World, part: Part, turn: Quaternion, frame: Frame) -> Quaternion:
    return frame.at(world.ut).rotation_from_world(craft_pose(world, part).rotation_to_world(turn))


places.add("Position", [FRAME], VECTOR, lambda w, part, f: _placed(w, part, part.centre, f))
places.add("CenterOfMass", [FRAME], VECTOR, lambda w, p, f: _placed(w, p, p.mass_centre, f))
places.in_frame("Velocity", VECTOR, _velocity)
places.getter("ReferenceFrame", FRAME, lambda w, part: Frame(part_pose, (w, part, False)))
places.getter("CenterOfMassReferenceFrame", FRAME, lambda w, p: Frame(part_pose, (w, p, True)))
places.add("Rotation", [FRAME], QUATERNION, lambda w, part, f: _turned(w, part, part.turn, f))


@places.procedure("Direction", FRAME, returns=VECTOR)
def direction(world: World, part: Part, frame: Frame) -> Vector:
    return rotate(_turned(world, part, IDENTITY, frame), part.direction)


@places.procedure("BoundingBox", FRAME, returns=BOUNDING_BOX)
def bounding_box(world: World, part: Part, frame: Frame) -> tuple[Vector, Vector]:
    """Around its cylinder."""
    middle = _placed(world, part, part.centre, frame)
    x, y, z = (
        (part.length * abs(along) + part.keys.diameter * math.sqrt(max(0.0, 1 - along**2))) / 2
        for along in rotate(_turned(world, part, part.tilt, frame), NOSE)
    )
    return subtract(middle, (x, y, z)), add(middle, (x, y, z))


wheels = module_class("ReactionWheel", "ReactionWheels", lambda keys: keys.torque > 0)
wheels.getter("Active", BOOL, lambda _, part: True)
wheels.getter("MaxTorque", AXIS_RANGE, lambda _, part: both_ways((part.keys.torque,) * 3))

thrusters = module_class("RCS", "RCS", lambda keys: keys.kind == "rcs")
thrusters.getter("MaxVacuumThrust", FLOAT, lambda _, part: part.keys.thrust)
thrusters.getter("ThrustLimit", FLOAT, lambda _, part: part.keys.thrust_limit)
thrusters.getter("VacuumSpecificImpulse", FLOAT, lambda _, part: isp_curve(part.keys).at(0.0))
thrusters.getter("KerbinSeaLevelSpecificImpulse", FLOAT, lambda _, p: isp_curve(p.keys).at(1.0))
thrusters.getter("Propellants", list_of(STRING), lambda _, part: [MONOPROPELLANT])
for _axis in AXES:
    add_axis_switch(thrusters, _axis, lambda part, axis: part.switched.get(axis, True))

legs = module_class("Leg", "Legs", lambda keys: keys.kind == "leg")
