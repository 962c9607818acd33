"""From a part's config and the player's settings: its engine, or its thrusters."""

from itertools import pairwise

from autopilot.gamefiles.config_node import Node
from autopilot.gamefiles.fitted_part import FittedPart
from autopilot.sim.craft.parts import CHARGE
from autopilot.sim.scenario.importer.game_part import Keys, Motor
from autopilot.sim.scenario.importer.notes import Remark

_THRUST_BY_SCALE = 2.5  # the exponent that TweakScale comes with


def engine_of(part: FittedPart, remark: Remark) -> tuple[Motor, Keys]:
    """With the keys that only the files can give."""
    first, *others = _engine_modules(part, remark)
    thrust = 1000 * sum(module.number("maxThrust", 0) for module in (first, *others))
    keys = _stall(first)
    swing = 0.0
    if (gimbal := part.module("ModuleGimbal")) and not gimbal.flag("gimbalLock"):
        swing = gimbal.number("gimbalRange", 10) * gimbal.number("gimbalLimiter", 100) / 100
        if gimbal.flag("useGimbalResponseSpeed"):
            keys["gimbal_response"] = max(0.01, gimbal.number("gimbalResponseSpeed", 10))
        if not all(gimbal.flag(f"enable{axis}", True) for axis in ("Pitch", "Yaw", "Roll")):
            remark("A gimbal that is off for some axes steers all three here")
    if first.flag("useEngineResponseTime"):
        keys["spool_speed"] = max(0.01, first.number("engineAccelerationSpeed", 1))
    keys["alternator"] = charge_rate(part.modules("ModuleAlternator"), "RESOURCE")
    if first.number("minThrust", 0) > 0 and not first.flag("throttleLocked"):
        remark("Their least thrust is ignored, so they throttle down to nothing")
    if first.flag("useThrustCurve") or first.flag("independentThrottle"):
        remark("A thrust curve or a throttle of their own is ignored")
    if CHARGE in _propellants(first):
        remark("These engines use no electric charge here")
    motor = Motor(
        thrust * part.scale**_THRUST_BY_SCALE,
        *_isps(first),
        first.number("thrustPercentage", 100) / 100,
        _propellants(first),
        swing,
        first.flag("EngineIgnited"),
    )
    return motor, keys


def thrusters_of(part: FittedPart, block: Node) -> tuple[Motor, Keys]:
    thrust = 1000 * block.number("thrusterPower", 1) * part.scale**_THRUST_BY_SCALE
    limit = block.number("thrustPercentage", 100) / 100
    return Motor(thrust, *_isps(block), limit), _stall(block)


def breathes(part: FittedPart) -> bool:
    """In the mode that it is set to."""
    return any(map(_takes_air, _in_chosen_mode(part)))


def charge_rate(modules: list[Node], listed_as: str) -> float:
    resources = (resource for module in modules for resource in module.nodes(listed_as))
    return sum((abs(r.number("rate", 0)) for r in resources if r.text("name") == CHARGE), 0.0)


def _engine_modules(part: FittedPart, remark: Remark) -> list[Node]:
    """Those that burn together."""
    modules, chosen = part.modules("ModuleEngines"), _in_chosen_mode(part)
    if part.module("MultiModeEngine"):
        remark("Kept in one mode, which is a rocket's if they have such a mode")
        return [min((*chosen, *modules), key=_takes_air)]
    alike = [module for module in modules if _propellants(module) == _propellants(modules[0])]
    if len(alike) < len(modules):
        remark("Only the first of several engines in one part is kept")
    return alike


def _in_chosen_mode(part: FittedPart) -> list[Node]:
    modules = part.modules("ModuleEngines")
    if modes := part.module("MultiModeEngine"):
        key = "primaryEngineID" if modes.flag("runningPrimary", True) else "secondaryEngineID"
        return [module for module in modules if module.text("engineID") == modes.text(key)]
    return modules


def _propellants(module: Node) -> frozenset[str]:
    return frozenset(each.text("name") for each in module.nodes("PROPELLANT"))


def _takes_air(module: Node) -> bool:
    return Motor(0, 0, 0, propellants=_propellants(module)).breathes


def _isp_keys(module: Node) -> list[list[float]]:
    curve = module.node("atmosphereCurve")
    return sorted(curve.numbers_in("key", text, 2)[:2] for text in curve.texts("key")) or [[0, 0]]


def _isps(module: Node) -> tuple[float, float]:
    """In vacuum and at one atmosphere."""
    keys = _isp_keys(module)
    for (low, below), (high, above) in pairwise(keys):
        if low < 1 <= high:
            return keys[0][1], below + (above - below) * (1 - low) / (high - low)
    return keys[0][1], keys[-1][1]


def _stall(module: Node) -> Keys:
    pressure, isp = _isp_keys(module)[-1]
    return {"stall_pressure": min(1000.0, max(1.1, pressure))} if isp < 1 < pressure else {}
