"""The game's modules that a simulated part has, with those of their controls that act here."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from autopilot.sim.craft.engines import Engine
from autopilot.sim.craft.keys.part import COMMAND_KINDS, ENGINE_KINDS
from autopilot.sim.craft.parts import Canopy, Part
from autopilot.sim.services.vessel import engine, fittings, parts
from autopilot.sim.services.vessel.solar_panel import is_deployable, panel_of, set_deployed
from autopilot.sim.world import World


class Event(NamedTuple):
    """A button of the part's menu."""

    identifier: str
    label: str
    is_active: Callable[[World, Part], bool]
    act: Callable[[World, Part], object]
    action: str = ""
    """The identifier of the action that does the same, if there is one."""


class Field(NamedTuple):
    identifier: str
    label: str
    read: Callable[[World, Part], float]
    write: Callable[[World, Part, Any], None] | None = None


class Stock(NamedTuple):
    is_on: Callable[[Part], bool]
    events: tuple[Event, ...] = ()
    fields: tuple[Field, ...] = ()


def _engine(world: World, part: Part) -> Engine:
    found = world.carrier_of(part).craft.engine_of(part)
    assert found is not None
    return found


def _set_off(identifier: str, label: str, action: str) -> Event:
    return Event(identifier, label, lambda _, part: not part.fired, parts.set_off, action)


def _engine_switch(identifier: str, is_lit: bool) -> Event:
    def can(world: World, part: Part) -> bool:
        return _engine(world, part).active != is_lit and (is_lit or part.keys.kind == "engine")

    def act(world: World, part: Part) -> None:
        engine.set_active(world, _engine(world, part), is_lit)

    return Event(identifier, f"{identifier} Engine", can, act, f"{identifier}Action")


def _panel_switch(identifier: str, is_out: bool) -> Event:
    return Event(
        identifier,
        f"{identifier} Solar Panel",
        lambda _, part: is_deployable(part) and panel_of(part).is_wanted_out != is_out,
        lambda world, part: set_deployed(world, part, is_out),
        f"{identifier}Action",
    )


def _control_from(world: World, part: Part) -> None:
    fittings.set_controlling(world, world.vessel, part)


def _kind(*kinds: str) -> Callable[[Part], bool]:
    return lambda part: part.keys.kind in kinds


_DECOUPLE = (_set_off("Decouple", "Decouple", "DecoupleAction"),)
_CUT = Event(
    "CutParachute",
    "Cut Parachute",
    lambda _, part: part.canopy in (Canopy.HALF_OPEN, Canopy.OPEN),
    lambda world, part: world.carrier_of(part).craft.parachutes.cut([part]),
    "CutAction",
)
_THRUST = Field("finalThrust", "Thrust", lambda world, part: _engine(world, part).thrust / 1000)
_THRUST_LIMIT = Field(
    "thrustPercentage",
    "Thrust Limiter",
    lambda world, part: 100 * _engine(world, part).thrust_limit,
    lambda world, part, value: engine.set_thrust_limit(world, _engine(world, part), value / 100),
)
_AUTHORITY = Field(
    "authorityLimiter", "Authority Limiter", lambda _, p: 100 * p.authority, parts.set_authority
)

STOCK: Mapping[str, Stock] = {
    "ModuleCommand": Stock(
        _kind(*COMMAND_KINDS),
        (Event("MakeReference", "Control From Here", lambda *_: True, _control_from),),
    ),
    "ModuleReactionWheel": Stock(lambda part: part.keys.torque > 0),
    "ModuleEngines": Stock(
        _kind(*ENGINE_KINDS),
        (_engine_switch("Activate", True), _engine_switch("Shutdown", False)),
        (_THRUST, _THRUST_LIMIT),
    ),
    "ModuleGimbal": Stock(lambda part: part.keys.gimbal > 0),
    "ModuleRCSFX": Stock(_kind("rcs")),
    "ModuleDecouple": Stock(lambda p: p.keys.kind == "decoupler" and not p.is_radial, _DECOUPLE),
    "ModuleAnchoredDecoupler": Stock(
        lambda part: part.keys.kind == "decoupler" and part.is_radial, _DECOUPLE
    ),
    "LaunchClamp": Stock(_kind("clamp"), (_set_off("Release", "Release Clamp", "ReleaseClamp"),)),
    "ModuleProceduralFairing": Stock(
        _kind("fairing"), (_set_off("DeployFairing", "Deploy", "DeployFairingAction"),)
    ),
    "ModuleParachute": Stock(
        _kind("parachute"), (_set_off("Deploy", "Deploy Chute", "DeployAction"), _CUT)
    ),
    "ModuleDeployableSolarPanel": Stock(
        lambda part: part.panel is not None,
        (_panel_switch("Extend", True), _panel_switch("Retract", False)),
        (Field("flowRate", "Energy Flow", lambda _, part: panel_of(part).flow),),
    ),
    "ModuleDockingNode": Stock(_kind("port")),
    "ModuleControlSurface": Stock(lambda part: part.keys.deflection > 0, (), (_AUTHORITY,)),
    "ModuleLiftingSurface": Stock(lambda p: p.keys.kind == "fin" and not p.keys.deflection),
}
