"""The two ways in which a client's vessel stops being the active one."""

from __future__ import annotations

from copy import copy
from dataclasses import replace
from typing import TYPE_CHECKING

from autopilot.sim import motion, rails
from autopilot.sim.coasting import Drifter
from autopilot.sim.placing import starting_vessel
from autopilot.sim.scenario import Scenario
from autopilot.sim.vessel import Vessel
from autopilot.vectors import add_scaled, cross, unit

if TYPE_CHECKING:
    from autopilot.sim.world import World

_DISTANCE = 200.0
_NEIGHBOUR = {
    "name": "Neighbour",
    "mass": 2000,
    "inertia": {"pitch": 3000, "roll": 1000, "yaw": 3000},
    "wheel_torque": {"pitch": 5000, "roll": 5000, "yaw": 5000},
}


def switch_to_neighbour(world: World) -> None:
    """The player takes over a craft close by, so the one that was flown stays under physics."""
    flown = world.vessel
    other = starting_vessel(Scenario.model_validate({"vessel": _NEIGHBOUR}))
    other.ground, other.grounds, other.ut = flown.ground, flown.grounds, world.ut
    aside = unit(cross(flown.position, flown.body.spin), (1.0, 0.0, 0.0))
    position = add_scaled(flown.position, aside, _DISTANCE)
    if flown.landed:
        other.place_on_ground(position)
    else:
        other.move_to(position, flown.velocity)
    world.staging.dropped.update(dict.fromkeys(other.craft.parts, other))
    world.bystanders.append(other)
    world.active = other


def leave_handle_with_debris(world: World, debris: list[Drifter]) -> list[Vessel | Drifter] | None:
    """As when the root part is in what drops. Gives the new vessels; None if only clamps left."""
    pieces = [(d, d.craft) for d in debris if d.craft and not d.craft.is_clamped]
    if not pieces:
        return None
    piece, craft = max(pieces, key=lambda pair: pair[1].balance.mass)
    old = world.vessel
    new = replace(old, controls=old.controls.successor())
    old.name, old.craft, old.rotation, old.events = piece.name, craft, copy(old.rotation), []
    old.legs, old.touchdowns = copy(old.legs), []
    old.own_inertia = old.own_wheel_torque = old.gimbal = old.sensors = None
    old.is_debris = old.out_of_control = True
    old.move_to(piece.path.position, piece.path.velocity)
    old.take_up_figures()
    world.staging.debris.remove(piece)
    world.staging.dropped.update(dict.fromkeys(craft.parts, old))
    world.bystanders.append(old)
    world.fly(new)
    return [new, *(other for other in debris if other is not piece)]


def move_bystanders(world: World, since: float, on_rails: bool) -> None:
    for vessel in world.bystanders:
        if vessel.destroyed is not None:
            continue
        if on_rails:
            rails.coast(vessel, since, world.ut - since, lambda _: 0.0)
        else:
            motion.step(vessel, since, world.ut - since)
        if vessel.is_debris and vessel.destroyed is None:
            adrift = Drifter(vessel.name, vessel.path(world.ut))
            adrift.is_loaded(world.vessel.position, world.ut)
            vessel.destroyed = adrift.destroyed
