"""One part from the game's files: what it weighs and holds, and what its modules make it."""

from functools import partial

from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.fitted_part import FittedPart
from autopilot.gamefiles.install import Install
from autopilot.sim.craft.parts import CHARGE, DENSITIES
from autopilot.sim.scenario.importer.configs import air
from autopilot.sim.scenario.importer.configs.engines import charge_rate, engine_of, thrusters_of
from autopilot.sim.scenario.importer.game_part import Filed, GamePart, Keys
from autopilot.sim.scenario.importer.listing import plain_name
from autopilot.sim.scenario.importer.notes import Notes, Remark

SEPARATORS = ("ModuleDecouple", "ModuleAnchoredDecoupler", "ModuleDockingNode")
_IMPULSE_PER_FORCE = 10.0  # N·s, as kRPC reports a decoupler's `ejectionForce`
_PORT_SIZES = {"size0": 0.625, "size1": 1.25, "size2": 2.5, "size3": 3.75}
_ROLES = {
    "command": ("ModuleCommand", "KerbalSeat"),
    "clamp": ("LaunchClamp",),
    "duct": ("CModuleFuelLine",),
    "solar panel": ("ModuleDeployableSolarPanel", "KopernicusSolarPanel"),
    "leg": ("ModuleLandingLeg",),
    "rolls": ("ModuleWheelBrakes", "ModuleLandingGear"),
}
_LEFT_OUT = {
    "RealChute's canopies are not simulated, so these never open": ("RealChute",),
    "The stock game's air is simulated, and not FAR's": ("FAR", "GeometryPartModule"),
    "Reshaped or retuned by a mod, but the config's own shape and figures are used": (
        "Procedural",
        "WingProcedural",
        "ModuleEngineConfigs",
        "ModuleB9PartSwitch",
        "SSTU",
    ),
    "Robotic parts do not move": ("ModuleRobotic",),
    "Wheels are only mass and drag": _ROLES["rolls"],
    "Converters and fuel cells do nothing": ("ModuleResourceConverter",),
    "The kerbal in a seat is left out": ("KerbalSeat",),
}


def read_part(fitted: FittedPart, install: Install, notes: Notes) -> GamePart:
    """All but its place and its neighbours."""
    config, saved = fitted.config, fitted.saved
    title = plain_name(install.translated(config, "title") or saved.name)
    remark = partial(notes.add, about=title)
    base_mass = 1000 * config.number("mass", 0)
    part = GamePart(saved.name, title, _dry_mass(fitted, base_mass))
    part.roles = {role for role, names in _ROLES.items() if fitted.module(*names)}
    part.crash_speed = config.number("crashTolerance", 9)
    part.crossfeed = _crossfeed(fitted)
    _fill(part, fitted, install, remark)
    middle, size, keys = air.shape_of(fitted, part.mass, remark)
    keys |= air.offsets(fitted, middle) | air.lift_keys(fitted, remark)
    keys |= air.heat_keys(fitted) | air.bay_keys(fitted) | _electrics(part, fitted)
    if keys.get("lift_coefficient", 0) > 1e-3 and keys["lift_curves"] != "capsule":
        part.roles.add("fin")
    if any(base.text("wheelType").upper() == "LEG" for base in fitted.modules("ModuleWheelBase")):
        part.roles.add("leg")
    foot = air.foot_of(fitted, middle) if "leg" in part.roles else None
    part.filed = Filed(middle, size, max(0.0, base_mass), keys, {}, foot)
    staged = _read_function(part, fitted, part.filed, remark)
    if staged and staged.flag("stagingEnabled", "port" not in part.roles):
        part.stage = int(saved.node.number("istg", -1))
    elif (
        part.roles & {"decoupler", "port"} == {"decoupler"}
        and len(saved.joints) > 1
        and "ablation" not in keys
    ):
        remark("Not staged, so they never let go")
    _note_gaps(fitted, remark)
    return part


def _dry_mass(fitted: FittedPart, base: float) -> float:
    """A save has the whole; a craft has what variants, shells and mods add."""
    node = fitted.saved.node
    added = 1000 * node.number("modMass", 0) or base * (fitted.scale**3 - 1)
    return max(0.0, 1000 * node.number("mass") if node.text("mass") else base + added)


def _crossfeed(fitted: FittedPart) -> bool:
    if switch := fitted.module("ModuleToggleCrossfeed"):
        return switch.flag("crossfeedStatus")
    port = fitted.module("ModuleDockingNode")
    return fitted.config.flag("fuelCrossFeed", True) and (not port or port.flag("crossfeed", True))


def _fill(part: GamePart, fitted: FittedPart, install: Install, remark: Remark) -> None:
    for resource in fitted.saved.node.nodes("RESOURCE") or fitted.config.nodes("RESOURCE"):
        name, amount = resource.text("name"), max(0.0, resource.number("amount", 0))
        density = install.density(name)
        if density is None and (density := DENSITIES.get(name)) is None:
            remark(f"This game has no resource {plain_name(name)}, so it weighs nothing")
        mass = amount * max(0.0, density or 0.0)
        if amount and not resource.flag("flowState", True):
            remark("What is in a locked tank is only mass")
            part.dry_mass += mass
        elif name == CHARGE:
            part.charge += amount
        elif mass:
            part.masses[name] = part.masses.get(name, 0.0) + mass


def _electrics(part: GamePart, fitted: FittedPart) -> Keys:
    wheels = fitted.modules("ModuleReactionWheel")
    wheels = [wheel for wheel in wheels if wheel.text("WheelState", "Active") == "Active"]
    for wheel in wheels:
        torque = sum(abs(wheel.number(f"{axis}Torque", 0)) for axis in ("Pitch", "Roll", "Yaw")) / 3
        share = max(0.0, wheel.number("authorityLimiter", 100)) / 100
        part.torque += 1000 * torque * share * fitted.scale**3
    commands = fitted.modules("ModuleCommand")
    if any(command.number("minimumCrew", 0) < 1 for command in commands):
        part.roles.add("probe")
    running = [each for each in fitted.modules("ModuleGenerator") if each.flag("isAlwaysActive")]
    keys = {
        "wheel_charge": charge_rate(wheels, "RESOURCE"),
        "charge_rate": charge_rate(running, "OUTPUT_RESOURCE") - charge_rate(commands, "RESOURCE"),
    }
    if wheels and (response := wheels[0].number("torqueResponseSpeed", 0)) > 0:
        keys["wheel_response"] = response
    return keys


def _read_function(part: GamePart, fitted: FittedPart, filed: Filed, remark: Remark) -> Node | None:
    """Gives the module that staging sets off. The simulator's parts do one such thing each."""
    separator = fitted.module(*SEPARATORS)
    module = fitted.module("ModuleEngines")
    if module:
        part.roles.add("engine")
        part.motor, keys = engine_of(fitted, remark)
        filed.by_kind.update(engine=keys, booster=keys)
    elif module := fitted.module("ModuleParachute"):
        _read_parachute(part, fitted, module, filed, remark)
    elif module := fitted.module("ModuleProceduralFairing"):
        part.roles.add("fairing")
        part.spent = "deployed" in module.text("fsm") or not module.nodes("XSECTION")
        filed.by_kind["fairing"] = air.shell_keys(fitted, module, filed.middle)
    elif separator:
        _read_separator(part, separator)
        if "port" in part.roles:
            filed.by_kind["port"] = _port_keys(part, separator, remark)
        return separator
    elif (block := fitted.module("ModuleRCS")) and block.flag("rcsEnabled", True):
        part.roles.add("rcs")
        part.motor, filed.by_kind["rcs"] = thrusters_of(fitted, block)
        if "command" in part.roles:
            remark("Thrusters that are built into a pod do not fire")
    if module and separator and separator.flag("stagingEnabled", True):
        remark("A decoupler that is built into them never lets go")
    return module or fitted.module("LaunchClamp")


def _read_parachute(
    part: GamePart, fitted: FittedPart, chute: Node, filed: Filed, remark: Remark
) -> None:
    if (state := chute.text("persistentState", "STOWED")) == "CUT":
        return
    part.roles.add("parachute")
    part.spent = state != "STOWED"
    pressure = chute.number("minAirPressureToOpen", 0.04), chute.number("clampMinAirPressure", 0)
    part.opens_at = max(pressure), chute.number("deployAltitude", 1000)
    if canopy := air.canopy_keys(fitted, chute, remark):
        filed.by_kind["parachute"] = canopy


def _read_separator(part: GamePart, separator: Node) -> None:
    part.roles.add("decoupler")
    if separator.text("name").startswith("ModuleDockingNode"):
        part.roles.add("port")
    part.spent = separator.flag("isDecoupled")
    share = separator.number("ejectionForcePercent", 100) / 100
    part.impulse = abs(_IMPULSE_PER_FORCE * separator.number("ejectionForce", 10) * share)


def _port_keys(part: GamePart, node: Node, remark: Remark) -> Keys:
    keys: Keys = {
        "facing": (0.0, 1.0, 0.0),
        "port_size": _PORT_SIZES.get(node.text("nodeType"), 1.25),
    }
    if node.text("controlTransformName") and not node.text("referenceAttachNode"):
        keys["facing"] = (0.0, 0.0, -1.0)
        remark("Taken to dock sideways, on the side away from the belly")
    is_shut = node.text("state", "Disabled") == "Disabled"
    return keys | {"shielded": is_shut and bool(node.text("deployAnimationController"))}


def _note_gaps(fitted: FittedPart, remark: Remark) -> None:
    for gap, names in _LEFT_OUT.items():
        if fitted.module(*names):
            remark(gap)
    if fitted.scale != 1:
        remark("Resized by TweakScale, so their figures are scaled by its usual rules")
    if fitted.saved.node.number("resPri", 0):
        remark("A changed fuel priority is ignored: what is dropped first drains first")
    states = [module.text("deployState") for module in fitted.modules("ModuleDeployable")]
    if "EXTENDED" in states and fitted.cube("RETRACTED"):
        remark("Extended, but they meet the air as if folded, and do not break off")
