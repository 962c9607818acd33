"""SpaceCenter.Engine, with its Propellant and Thruster."""

from typing import NamedTuple

from autopilot.sim.celestial.atmosphere import ONE_ATMOSPHERE
from autopilot.sim.craft.engines import Engine
from autopilot.sim.craft.parts import Part
from autopilot.sim.craft.ports import turn_onto
from autopilot.sim.physics.frames.angles import NOSE
from autopilot.sim.physics.frames.reference_frames import Frame, Pose
from autopilot.sim.protocol.composites import dictionary_of, list_of, remote_class
from autopilot.sim.protocol.handles import FRAME, PART
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, FLOAT, STRING, VECTOR
from autopilot.sim.protocol.procedures import SINCE_0_6_0, Members
from autopilot.sim.services.guards import check_flown, check_part
from autopilot.sim.services.vessel.fittings import craft_pose, direction
from autopilot.sim.world import World
from autopilot.vectors import add_scaled, clamp


def _ratios(world: World, engine: Engine) -> dict[str, float]:
    """Over the largest. Fuel and oxidizer weigh the same, so mass serves for units."""
    return {name: share / max(engine.mixture.values()) for name, share in engine.mixture.items()}


def _pressure_atm(world: World, engine: Engine) -> float:
    return world.air_around(world.carrier_of(engine.part)).pressure / ONE_ATMOSPHERE


members = Members[Engine]("Engine", lambda world, engine: check_part(world, engine.part))
members.getter("Part", PART, lambda _, engine: engine.part, checked=False)
members.getter("Active", BOOL, lambda _, engine: engine.active)
members.getter("HasFuel", BOOL, lambda _, engine: engine.has_fuel)
members.only(SINCE_0_6_0).getter("Flameout", BOOL, lambda _, engine: engine.flameout)
members.getter("Throttle", FLOAT, lambda _, engine: engine.level)
members.getter("ThrottleLocked", BOOL, lambda _, engine: engine.is_solid)
members.getter("CanShutdown", BOOL, lambda _, engine: not engine.is_solid)
members.getter("CanRestart", BOOL, lambda _, engine: not engine.is_solid)
members.getter("Gimballed", BOOL, lambda _, engine: engine.part.keys.gimbal > 0)
members.getter("GimbalRange", FLOAT, lambda _, engine: engine.part.keys.gimbal)
members.getter("GimbalLimit", FLOAT, lambda _, engine: float(engine.part.keys.gimbal > 0))
members.getter("GimbalLocked", BOOL, lambda _, engine: False)
members.getter("PropellantNames", list_of(STRING), lambda _, engine: list(engine.mixture))
members.getter("PropellantRatios", dictionary_of(STRING, FLOAT), _ratios)

members.getter("Thrust", FLOAT, lambda _, engine: engine.thrust * engine.has_fuel)
members.getter("ThrustLimit", FLOAT, lambda _, engine: engine.thrust_limit)
members.getter("AvailableThrust", FLOAT, lambda w, e: e.available_thrust_at(_pressure_atm(w, e)))
# These two leave out the thrust limit and the fuel.
members.getter("MaxThrust", FLOAT, lambda w, e: e.max_thrust_at(_pressure_atm(w, e)))
members.getter("MaxVacuumThrust", FLOAT, lambda _, engine: engine.part.keys.thrust)
members.add("AvailableThrustAt", [DOUBLE], FLOAT, lambda _, e, atm: e.available_thrust_at(atm))
members.add("MaxThrustAt", [DOUBLE], FLOAT, lambda _, engine, atm: engine.max_thrust_at(atm))

members.getter("SpecificImpulse", FLOAT, lambda w, e: e.isp.at(_pressure_atm(w, e)))
members.getter("VacuumSpecificImpulse", FLOAT, lambda _, engine: engine.vacuum_isp)
members.getter("KerbinSeaLevelSpecificImpulse", FLOAT, lambda _, engine: engine.isp.at(1.0))
members.add("SpecificImpulseAt", [DOUBLE], FLOAT, lambda _, engine, atm: engine.isp.at(atm))


@members.procedure("set_Active", BOOL)
def set_active(world: World, engine: Engine, active: bool) -> None:
    engine.active = active or (engine.active and engine.is_solid)
    world.carrier_of(engine.part).craft.propulsion.regroup()


@members.procedure("set_ThrustLimit", FLOAT)
def set_thrust_limit(world: World, engine: Engine, limit: float) -> None:
    engine.thrust_limit = clamp(limit, 0.0, 1.0)
    world.carrier_of(engine.part).craft.propulsion.regroup()


class Propellant(NamedTuple):
    engine: Engine
    name: str


members.getter(
    "Propellants",
    list_of(remote_class("Propellant")),
    lambda _, engine: [Propellant(engine, name) for name in engine.mixture],
)
propellants = Members[Propellant]("Propellant", lambda w, p: check_part(w, p.engine.part))
propellants.getter("Name", STRING, lambda _, propellant: propellant.name)
propellants.getter("Ratio", FLOAT, lambda w, p: _ratios(w, p.engine)[p.name])
propellants.getter("TotalResourceAvailable", DOUBLE, lambda _, p: p.engine.supplies[p.name].amount)
propellants.getter(
    "TotalResourceCapacity",
    DOUBLE,
    lambda _, p: sum(pool.capacity for pool in p.engine.supplies[p.name].pools),
)


def _nozzle(owner: tuple[World, Part], ut: float) -> Pose:
    """y along the thrust, with the gimbal at rest."""
    craft, part = craft_pose(*owner), owner[1]
    place = craft.position_to_world(add_scaled(part.centre, part.direction, -part.length / 2))
    turn = craft.rotation_to_world(turn_onto(NOSE, part.direction))
    return craft._replace(origin=place, rotation=turn)


# An engine has one nozzle here, and stands for it.
members.getter("Thrusters", list_of(remote_class("Thruster")), lambda _, engine: [engine])
thrusters = Members[Engine]("Thruster", lambda w, engine: check_flown(w, w.carrier_of(engine.part)))
thrusters.getter("Part", PART, lambda _, engine: engine.part, checked=False)
thrusters.add("ThrustDirection", [FRAME], VECTOR, lambda w, e, frame: direction(w, e.part, frame))
thrusters.getter("ThrustReferenceFrame", FRAME, lambda w, e: Frame(_nozzle, (w, e.part)))
thrusters.in_frame(
    "ThrustPosition",
    VECTOR,
    lambda pose, w, engine: pose.position_from_world(_nozzle((w, engine.part), w.ut).origin),
)
