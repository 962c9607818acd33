"""SpaceCenter.Control. An input reads back as the last tick used it, not as it was written."""

from collections.abc import Generator

from autopilot.sim.craft.rcs import AXES
from autopilot.sim.errors import ArgumentError, InvalidOperationError
from autopilot.sim.physics.assists.navball import SpeedMode
from autopilot.sim.physics.controls import ACTION_GROUPS, Controls, SasMode
from autopilot.sim.protocol.composites import enumeration, list_of
from autopilot.sim.protocol.handles import VESSEL
from autopilot.sim.protocol.kinds import BOOL, FLOAT, SINT32, UINT32
from autopilot.sim.protocol.procedures import SINCE_0_6_0, Members
from autopilot.sim.scenario.format import Switches
from autopilot.sim.server.client import Client
from autopilot.sim.services.guards import AnyVessel, check_active, check_controls
from autopilot.sim.world import World
from autopilot.vectors import clamp

SAS_MODE = enumeration("SpaceCenter", "SASMode", len(SasMode))
_SPEED_MODE = enumeration("SpaceCenter", "SpeedMode", len(SpeedMode))
_ADDITIVE = 0  # the simulator has no other input mode
_KERBAL, _PROBE, _NO_SOURCE = range(3)
_FULL_CONTROL, _NO_CONTROL = 0, 2

members = Members[Controls]("Control", check_controls)
trims = Members[Controls]("Control", check_active).only(SINCE_0_6_0)
members.getter("InputMode", enumeration("SpaceCenter", "ControlInputMode"), lambda _, c: _ADDITIVE)
members.getter("SASMode", SAS_MODE, lambda _, controls: controls.sas_mode)
members.getter("SpeedMode", _SPEED_MODE, lambda world, _: world.navball.speed_mode)
members.getter("Throttle", FLOAT, lambda _, controls: controls.reported_throttle)
members.getter("CurrentStage", SINT32, lambda world, c: world.owner_of(c).current_stage)
members.getter("StageLock", BOOL, lambda world, _: world.staging.locked)


@members.procedure("get_State", returns=enumeration("SpaceCenter", "ControlState"))
def state(world: World, controls: Controls) -> int:
    return _FULL_CONTROL if world.owner_of(controls).has_control else _NO_CONTROL


@members.procedure("get_Source", returns=enumeration("SpaceCenter", "ControlSource"))
def source(world: World, controls: Controls) -> int:
    vessel = world.owner_of(controls)
    if any(part.keys.seats for part in vessel.craft.parts):
        return _KERBAL
    return _PROBE if vessel.has_control else _NO_SOURCE


def set_sas(world: World, controls: Controls, is_on: bool) -> None:
    pilot = world.auto_pilots.get(world.owner_of(controls))
    if is_on and pilot and pilot.engaged_by is not None and not pilot.is_0_5_4:
        raise InvalidOperationError("SAS cannot be switched on while the auto-pilot is engaged")
    controls.switches["sas"] = is_on


@members.procedure("set_SASMode", SAS_MODE)
def set_sas_mode(world: World, controls: Controls, mode: int) -> None:
    if mode:
        world.navball.mark(world.owner_of(controls), SasMode(mode))
    controls.sas_mode = SasMode(mode)
    controls.reset_sas()


@members.procedure("set_SpeedMode", _SPEED_MODE)
def set_speed_mode(world: World, controls: Controls, mode: int) -> None:
    world.navball.speed_mode = SpeedMode(mode)


@members.procedure("set_StageLock", BOOL)
def set_stage_lock(world: World, controls: Controls, locked: bool) -> None:
    world.staging.locked = locked


@members.procedure("ActivateNextStage", returns=list_of(VESSEL))
def activate_next_stage(world: World, controls: Controls) -> Generator[None, None, list[AnyVessel]]:
    """Waits out any cooldown, fires, and then waits out its own."""
    staging = world.staging
    check_active(world, controls)
    while not staging.locked and world.ut < staging.ready_at:
        yield
    check_active(world, controls)
    if staging.locked:
        raise InvalidOperationError("Staging is locked")
    made = world.fire_stage() if world.vessel.has_control else []
    while world.ut < staging.ready_at:
        yield
    return made


@members.procedure("set_Throttle", FLOAT)
def set_throttle(client: Client, controls: Controls, value: float) -> None:
    controls.set_throttle(value, client)


def _add_axis(index: int, axis: str) -> None:
    members.getter(axis.title(), FLOAT, lambda _, controls: controls.applied_axes[index])

    @members.procedure(f"set_{axis.title()}", FLOAT)
    def write(client: Client, controls: Controls, value: float) -> None:
        controls.set_axis(axis, value, client)


def _add_switch(switch: str) -> None:
    name = switch.upper() if switch in ("sas", "rcs") else switch.title().replace("_", "")
    members.getter(name, BOOL, lambda _, controls: controls.switches[switch])

    def write(world: World, controls: Controls, is_on: bool) -> None:
        controls.switches[switch] = is_on
        if switch == "solar_panels":
            world.owner_of(controls).craft.unfold_panels(is_on)

    members.setter(name, BOOL, set_sas if switch == "sas" else write)


def _add_trim(index: int, axis: str) -> None:
    def write(world: World, controls: Controls, value: float) -> None:
        x, y, z = (clamp(value) if i == index else old for i, old in enumerate(controls.trim))
        controls.trim = (x, y, z)

    trims.getter(f"{axis.title()}Trim", FLOAT, lambda _, controls: controls.trim[index])
    trims.setter(f"{axis.title()}Trim", FLOAT, write)


for _index, _axis in enumerate(AXES):
    _add_axis(_index, _axis)
for _index, _axis in enumerate(AXES[:3]):
    _add_trim(_index, _axis)
for _switch in Switches.model_fields:
    _add_switch(_switch)


def _group(number: int) -> str:
    if number >= len(ACTION_GROUPS):
        raise ArgumentError(f"An action group is 0 to {len(ACTION_GROUPS) - 1}, not {number}")
    return ACTION_GROUPS[number]


@members.procedure("GetActionGroup", UINT32, returns=BOOL)
def get_action_group(world: World, controls: Controls, number: int) -> bool:
    return controls.switches[_group(number)]


@members.procedure("SetActionGroup", UINT32, BOOL)
def set_action_group(world: World, controls: Controls, number: int, is_on: bool) -> None:
    controls.switches[_group(number)] = is_on


@members.procedure("ToggleActionGroup", UINT32)
def toggle_action_group(world: World, controls: Controls, number: int) -> None:
    controls.switches[_group(number)] ^= True
