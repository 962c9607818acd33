"""SpaceCenter.SolarPanel."""

from autopilot.sim.craft.parts import Panel, Part
from autopilot.sim.errors import InvalidOperationError
from autopilot.sim.protocol.composites import enumeration
from autopilot.sim.protocol.kinds import BOOL, FLOAT
from autopilot.sim.protocol.procedures import ONLY_0_5_4, SINCE_0_6_0
from autopilot.sim.services.vessel.parts import module_class
from autopilot.sim.world import World

_DEPLOYED, _RETRACTED, _DEPLOYING, _RETRACTING, _BROKEN = range(5)


def panel_of(part: Part) -> Panel:
    assert part.panel is not None
    return part.panel


def is_deployable(part: Part) -> bool:
    return part.keys.unfolds and not panel_of(part).is_broken


def _state(world: World, part: Part) -> int:
    panel = panel_of(part)
    if panel.is_broken:
        return _BROKEN
    if panel.is_wanted_out:
        return _DEPLOYED if panel.extension == 1 else _DEPLOYING
    return _RETRACTING if panel.extension else _RETRACTED


members = module_class("SolarPanel", "SolarPanels", lambda keys: keys.solar_charge > 0)
members.getter("Deployable", BOOL, lambda _, part: is_deployable(part))
members.getter("Deployed", BOOL, lambda w, part: _state(w, part) in (_DEPLOYED, _DEPLOYING))
members.getter("EnergyFlow", FLOAT, lambda _, part: panel_of(part).flow)
members.getter("SunExposure", FLOAT, lambda _, part: panel_of(part).exposure)
members.only(SINCE_0_6_0).getter("State", enumeration("SpaceCenter", "DeployableState"), _state)
members.only(ONLY_0_5_4).getter("State", enumeration("SpaceCenter", "SolarPanelState"), _state)


@members.procedure("set_Deployed", BOOL)
def set_deployed(world: World, part: Part, is_out: bool) -> None:
    if not is_deployable(part):
        raise InvalidOperationError("The solar panel cannot be deployed")
    panel_of(part).is_wanted_out = is_out
