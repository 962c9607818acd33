"""Where each part is and what it is fitted with: SpaceCenter.ReactionWheel, RCS and Leg."""

import math
from collections.abc import Callable

from autopilot.sim.craft.engines import isp_curve
from autopilot.sim.craft.keys.part import COMMAND_KINDS, PartKeys
from autopilot.sim.craft.parts import Part
from autopilot.sim.errors import CallError
from autopilot.sim.physics.frames.angles import BELLY, NOSE, RIGHT
from autopilot.sim.physics.frames.reference_frames import Frame
from autopilot.sim.protocol.composites import AXIS_RANGE, BOUNDING_BOX, list_of
from autopilot.sim.protocol.handles import FRAME, PART
from autopilot.sim.protocol.kinds import BOOL, FLOAT, QUATERNION, STRING, VECTOR
from autopilot.sim.protocol.procedures import Members
from autopilot.sim.services.guards import AnyVessel, carrier_of, check_exists, check_flown
from autopilot.sim.services.vessel.parts import module_class, parts_of
from autopilot.sim.services.vessel.vessel import both_ways, position
from autopilot.sim.world import World
from autopilot.vectors import Quaternion, Vector, add, dot, quaternion_product, rotate, subtract

_MODULES: dict[str, Callable[[PartKeys], bool]] = {
    "ModuleCommand": lambda keys: keys.kind in COMMAND_KINDS,
    "ModuleControlSurface": lambda keys: keys.deflection > 0,
    "ModuleLiftingSurface": lambda keys: keys.kind == "fin" and not keys.deflection,
}

lists = Members[AnyVessel]("Parts", check_exists)
places = Members[Part]("Part", lambda world, part: check_flown(world, carrier_of(world, part)))


@lists.procedure("WithModule", STRING, returns=list_of(PART))
def with_module(world: World, vessel: AnyVessel, name: str) -> list[Part]:
    if name not in _MODULES:
        raise CallError(f"The simulator can search only for {', '.join(_MODULES)}")
    return [part for part in parts_of(world, vessel) if _MODULES[name](part.keys)]


def _turned(world: World, vector: Vector, frame: Frame) -> Vector:
    return rotate(frame.at(world.ut).rotation_from_world(world.vessel.bent_attitude), vector)


@places.procedure("CenterOfMass", FRAME, returns=VECTOR)
def centre_of_mass(world: World, part: Part, frame: Frame) -> Vector:
    return _placed(world, part.mass_centre, frame)


def _placed(world: World, place: Vector, frame: Frame) -> Vector:
    offset = subtract(place, world.vessel.craft.balance.centre)
    return add(position(world, world.vessel, frame), _turned(world, offset, frame))


@places.procedure("Direction", FRAME, returns=VECTOR)
def direction(world: World, part: Part, frame: Frame) -> Vector:
    return _turned(world, part.direction, frame)


@places.procedure("Rotation", FRAME, returns=QUATERNION)
def rotation(world: World, part: Part, frame: Frame) -> Quaternion:
    return frame.at(world.ut).rotation_from_world(
        quaternion_product(world.vessel.bent_attitude, part.turn)
    )


@places.procedure("BoundingBox", FRAME, returns=BOUNDING_BOX)
def bounding_box(world: World, part: Part, frame: Frame) -> tuple[Vector, Vector]:
    """Around its cylinder."""
    middle, nose = _placed(world, part.centre, frame), _turned(world, NOSE, frame)
    x, y, z = (
        (part.length * abs(along) + part.keys.diameter * math.sqrt(max(0.0, 1 - along**2))) / 2
        for along in (dot(nose, axis) for axis in (RIGHT, NOSE, BELLY))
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

legs = module_class("Leg", "Legs", lambda keys: keys.kind == "leg")
