"""SpaceCenter.Parts and Part, and the classes of the parts that staging sets off."""

from collections.abc import Callable

from autopilot.sim.craft.air.parachutes import SAFE_SHARE
from autopilot.sim.craft.air.wings import steers
from autopilot.sim.craft.keys.part import PartKeys
from autopilot.sim.craft.parts import Canopy, Part
from autopilot.sim.errors import CallError, InvalidOperationError
from autopilot.sim.physics.debris import Drifter
from autopilot.sim.protocol.composites import enumeration, list_of, remote_class
from autopilot.sim.protocol.handles import ENGINE, PART, RESOURCES, VESSEL
from autopilot.sim.protocol.kinds import BOOL, DOUBLE, FLOAT, SINT32, STRING
from autopilot.sim.protocol.procedures import SINCE_0_6_0, Members
from autopilot.sim.services import guards
from autopilot.sim.services.guards import AnyVessel, check_part, is_loaded
from autopilot.sim.world import World
from autopilot.vectors import clamp

_MOST_AUTHORITY = 150.0  # per cent


def parts_of(world: World, vessel: AnyVessel) -> list[Part]:
    """The game lists none for a vessel that is not loaded."""
    return list(vessel.craft.parts) if is_loaded(world, vessel) else []


def _engines(world: World, vessel: AnyVessel) -> list[object]:
    return list(vessel.craft.engines) if is_loaded(world, vessel) else []


def _name(part: Part) -> str:
    return part.keys.name or part.keys.title


def shown_stage(part: Part) -> int:
    """A heat shield with its staging off still has an icon, and takes its ancestors' stage."""
    if part.stage >= 0 or not part.keys.ablator:
        return part.stage
    while part.stage < 0 and part.parent is not None:
        part = part.parent
    return max(part.stage, 0)


def labelled_stage(part: Part, counts: Callable[[Part, Part], bool]) -> int:
    """kRPC's `decouple_stage`. It `counts` only some separators, each with the part it cuts."""
    if part.keys.decouple_stage is not None:
        return part.keys.decouple_stage
    stage = -1
    while part.parent is not None:
        if (separator := part.separator) and not separator.keys.port and counts(separator, part):
            stage = max(stage, separator.stage)
        elif part.keys.ablator:  # with its staging off, though it will never leave
            stage = max(stage, shown_stage(part))
        part = part.parent
    return stage


def _attached_part(world: World, decoupler: Part) -> Part | None:
    """The one that it lets go of."""
    if decoupler.separator is decoupler or decoupler.keys.kind != "decoupler":
        return decoupler.parent
    return next((part for part in decoupler.children if part.separator is decoupler), None)


def _safe_state(world: World, part: Part) -> int:
    """0 is safe, 1 risky and 2 unsafe."""
    vessel = world.carrier_of(part)
    air = world.air_around(vessel)
    if not air.density:
        return 0
    share = vessel.craft.parachutes.heat_share(part.keys, air, world.airspeed_of(vessel))
    return (share > SAFE_SHARE) + (share > 1)


def _fuel_lines_from(world: World, part: Part) -> list[Part]:
    if part.keys.kind == "duct":
        raise InvalidOperationError("Part is a fuel line")
    return list(part.fed_by)


def _fuel_lines_to(world: World, part: Part) -> list[Part]:
    _fuel_lines_from(world, part)
    others = parts_of(world, world.carrier_of(part))
    return [other for other in others for source in other.fed_by if source is part]


def _add_search(name: str, read: Callable[[Part], str]) -> None:
    @lists.procedure(name, STRING, returns=list_of(PART))
    def search(world: World, vessel: AnyVessel, text: str) -> list[Part]:
        return [part for part in parts_of(world, vessel) if read(part) == text]


lists = Members[AnyVessel]("Parts", guards.check_exists)
lists.getter("All", list_of(PART), parts_of)
lists.getter("Root", PART, lambda w, vessel: vessel.craft.root)
lists.getter("Engines", list_of(ENGINE), _engines)
_add_search("WithName", _name)
_add_search("WithTitle", lambda part: part.keys.title)
_add_search("WithTag", lambda part: part.keys.id)

members = Members[Part]("Part", check_part)
members.getter("Name", STRING, lambda _, part: _name(part))
members.getter("Title", STRING, lambda _, part: part.keys.title)
members.getter("Tag", STRING, lambda _, part: part.keys.id)
members.getter("Vessel", VESSEL, lambda world, part: world.carrier_of(part))
members.getter("Parent", PART, lambda _, part: part.parent)
members.getter("Children", list_of(PART), lambda _, part: list(part.children))
members.getter("Stage", SINT32, lambda _, part: shown_stage(part))
members.getter("DecoupleStage", SINT32, lambda _, part: labelled_stage(part, lambda *_: True))
members.getter("Mass", DOUBLE, lambda _, part: part.mass)
members.getter("DryMass", DOUBLE, lambda _, part: part.dry_mass)
members.getter("Massless", BOOL, lambda _, part: part.keys.kind == "clamp")
members.getter("ImpactTolerance", DOUBLE, lambda _, part: part.keys.crash_speed)
members.getter("Temperature", DOUBLE, lambda _, part: part.temperatures.inside)
members.getter("SkinTemperature", DOUBLE, lambda _, part: part.temperatures.skin)
members.getter("MaxTemperature", DOUBLE, lambda _, part: part.keys.max_temperature)
members.getter("MaxSkinTemperature", DOUBLE, lambda _, part: part.keys.skin_limit)
members.getter("RadiallyAttached", BOOL, lambda _, p: bool(p.parent and p.parent not in p.joints))
members.getter("Crossfeed", BOOL, lambda _, part: part.crossfeed)
members.getter("IsFuelLine", BOOL, lambda _, part: part.keys.kind == "duct")
members.getter("FuelLinesFrom", list_of(PART), _fuel_lines_from)
members.getter("FuelLinesTo", list_of(PART), _fuel_lines_to)
members.getter("Resources", RESOURCES, lambda _, part: part)
members.getter("Engine", ENGINE, lambda w, part: w.carrier_of(part).craft.engine_of(part))


def module_class(class_name: str, plural: str, has: Callable[[PartKeys], bool]) -> Members[Part]:
    """A part stands for its own module."""
    handle = remote_class(class_name)
    lists.getter(
        plural,
        list_of(handle),
        lambda w, vessel: [part for part in parts_of(w, vessel) if has(part.keys)],
    )
    members.getter(class_name, handle, lambda _, part: part if has(part.keys) else None)
    module = Members[Part](class_name, check_part)
    module.getter("Part", PART, lambda _, part: part, checked=False)
    return module


def _module(class_name: str, kind: str) -> Members[Part]:
    return module_class(class_name, f"{class_name}s", lambda keys: keys.kind == kind)


def set_off(world: World, part: Part) -> list[Drifter]:
    """Gives the vessels that it makes."""
    if part.fired:
        return []
    if part in world.staging.dropped:
        raise CallError("The simulator cannot set off a part that has been dropped")
    return world.staging.activate([part], world.ut)


def _decouple(world: World, part: Part) -> Drifter:
    if part.keys.kind != "decoupler":
        raise CallError("The simulator drops a heat shield only if it has a stage")
    if part.fired:
        raise InvalidOperationError("The decoupler has already fired")
    return next(iter(set_off(world, part)))


decouplers = module_class(
    "Decoupler",
    "Decouplers",
    lambda keys: keys.ablator > 0 or (keys.kind == "decoupler" and not keys.port),
)
decouplers.getter("Staged", BOOL, lambda _, part: part.keys.kind == "decoupler")
decouplers.getter("IsOmniDecoupler", BOOL, lambda _, part: False)
decouplers.getter("AttachedPart", PART, _attached_part)
decouplers.getter("Decoupled", BOOL, lambda _, part: part.fired)
decouplers.add("Decouple", (), VESSEL, _decouple)
decouplers.getter("Impulse", FLOAT, lambda _, part: part.keys.impulse)

surfaces = module_class("ControlSurface", "ControlSurfaces", lambda keys: keys.deflection > 0)


def add_switch(module: Members[Part], name: str, key: str, is_on: Callable[[Part], bool]) -> None:
    def switch(world: World, part: Part, enabled: bool) -> None:
        part.switched[key] = enabled
        world.carrier_of(part).craft.refit()

    module.getter(name, BOOL, lambda _, part: is_on(part))
    module.setter(name, BOOL, switch)


def add_axis_switch(module: Members[Part], axis: str, is_on: Callable[[Part, str], bool]) -> None:
    add_switch(module, f"{axis.title()}Enabled", axis, lambda part: is_on(part, axis))


@surfaces.procedure("set_AuthorityLimiter", FLOAT)
def set_authority(world: World, part: Part, percent: float) -> None:
    part.authority = clamp(percent, -_MOST_AUTHORITY, _MOST_AUTHORITY) / 100
    world.carrier_of(part).craft.refit()


for _axis in ("pitch", "yaw", "roll"):
    add_axis_switch(surfaces, _axis, steers)
add_switch(surfaces, "Deployed", "deployed", lambda part: part.switched.get("deployed", False))
add_switch(surfaces, "Inverted", "inverted", lambda part: part.switched.get("inverted", False))
surfaces.getter("AuthorityLimiter", FLOAT, lambda _, part: 100 * part.authority)
surfaces.getter("SurfaceArea", FLOAT, lambda _, p: p.keys.lift_coefficient * p.keys.moving_share)

clamps = _module("LaunchClamp", "clamp")
clamps.add("Release", (), None, set_off)

fairings = _module("Fairing", "fairing")
fairings.getter("Jettisoned", BOOL, lambda _, part: part.fired)
fairings.add("Jettison", (), None, set_off)

parachutes = _module("Parachute", "parachute")
parachutes.getter("Armed", BOOL, lambda _, part: part.canopy is Canopy.ARMED)
parachutes.getter("Deployed", BOOL, lambda _, part: part.canopy is not Canopy.STOWED)
parachutes.getter("State", enumeration("SpaceCenter", "ParachuteState"), lambda _, p: p.canopy)
parachutes.getter("DeployAltitude", FLOAT, lambda _, part: part.keys.open_height)
parachutes.getter("DeployMinPressure", FLOAT, lambda _, part: part.keys.open_pressure)
parachutes.only(SINCE_0_6_0).getter(
    "SafeState", enumeration("SpaceCenter", "ParachuteSafeState"), _safe_state
)
parachutes.add("Arm", (), None, set_off)
parachutes.add("Deploy", (), None, set_off)
parachutes.add("Cut", (), None, lambda w, part: w.carrier_of(part).craft.parachutes.cut([part]))
