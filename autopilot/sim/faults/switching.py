"""The two ways in which a client's vessel stops being the active one."""

from dataclasses import replace

from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.staging import set_apart
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.scenario import Scenario
from autopilot.sim.scenario.placing import plain_vessel, starting_vessel
from autopilot.vectors import add_scaled, cross, unit

_DISTANCE = 200.0


def switch_to_neighbour(scene: FlightScene) -> None:
    """The player takes over a craft close by, so the one that was flown stays under physics."""
    flown = scene.vessel
    other = starting_vessel(Scenario(vessel=plain_vessel("Neighbour")))
    other.ground, other.grounds, other.ut = flown.ground, flown.grounds, scene.ut
    aside = unit(cross(flown.position, flown.body.spin), (1.0, 0.0, 0.0))
    position = add_scaled(flown.position, aside, _DISTANCE)
    if flown.landed:
        other.place_on_ground(position)
    else:
        other.move_to(position, flown.velocity)
    scene.add_bystander(other)
    scene.active = other


def leave_handle_with_debris(
    scene: FlightScene, debris: list[Drifter]
) -> list[Vessel | Drifter] | None:
    """As when the root part is in what drops. Gives the new vessels; None if only clamps left."""
    pieces = [(d, d.craft) for d in debris if not d.craft.is_clamped]
    if not pieces:
        return None
    piece, craft = max(pieces, key=lambda pair: pair[1].balance.mass)
    old = scene.vessel
    new = replace(old, controls=old.controls.successor())
    set_apart(old)
    old.name, old.craft = piece.name, craft
    old.own_inertia = old.own_wheel_torque = None
    old.is_debris = old.out_of_control = True
    old.move_to(piece.path.position, piece.path.velocity)
    old.take_up_figures()
    scene.staging.debris.remove(piece)
    scene.add_bystander(old)
    scene.fly(new)
    return [new, *(other for other in debris if other is not piece)]
