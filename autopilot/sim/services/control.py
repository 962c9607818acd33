"""SpaceCenter.Control. An input reads back as the last tick used it, not as it was written."""

from autopilot.sim.controls import ACTION_GROUPS, AXES, SWITCHES, Controls
from autopilot.sim.errors import ArgumentError
from autopilot.sim.server.client import Client
from autopilot.sim.server.kinds import BOOL, FLOAT, UINT32, enumeration
from autopilot.sim.server.procedures import Members
from autopilot.sim.world import World

# The first value of each enumeration; the simulator has no other.
_FULL_CONTROL = _ADDITIVE = _STABILITY_ASSIST = 0

members = Members[Controls]("Control")
members.getter("State", enumeration("SpaceCenter", "ControlState"), lambda _, c: _FULL_CONTROL)
members.getter("InputMode", enumeration("SpaceCenter", "ControlInputMode"), lambda _, c: _ADDITIVE)
members.getter("SASMode", enumeration("SpaceCenter", "SASMode"), lambda _, c: _STABILITY_ASSIST)
members.getter("Throttle", FLOAT, lambda _, controls: controls.applied_throttle)


@members.procedure("set_Throttle", FLOAT, takes_client=True)
def set_throttle(client: Client, controls: Controls, value: float) -> None:
    controls.set_throttle(value, client)


def _add_axis(index: int, axis: str) -> None:
    members.getter(axis.title(), FLOAT, lambda _, controls: controls.applied_axes[index])

    @members.procedure(f"set_{axis.title()}", FLOAT, takes_client=True)
    def write(client: Client, controls: Controls, value: float) -> None:
        controls.set_axis(axis, value, client)


def _add_switch(switch: str) -> None:
    name = switch.upper() if switch in ("sas", "rcs") else switch.title().replace("_", "")
    members.getter(name, BOOL, lambda _, controls: controls.switches[switch])

    @members.procedure(f"set_{name}", BOOL)
    def write(world: World, controls: Controls, is_on: bool) -> None:
        controls.switches[switch] = is_on


for _index, _axis in enumerate(AXES):
    _add_axis(_index, _axis)
for _switch in SWITCHES:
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
