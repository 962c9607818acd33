"""Saving the flight and loading it again, in place, since a client's handles outlive a load."""

from __future__ import annotations

from copy import copy, deepcopy
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from autopilot.sim.coasting import Drifter
    from autopilot.sim.vessel import Vessel
    from autopilot.sim.world import World


class Save:
    """It can be loaded once."""

    def __init__(self, world: World) -> None:
        self._ut, self._vessel = world.ut, world.vessel
        vessel, controls = world.vessel, world.vessel.controls
        self._throttle, self._switches = controls.throttle, dict(controls.switches)
        self._owners = [vessel, world.staging, *vessel.craft.parts, *vessel.engines]
        uncopied = [*self._owners, *world.bodies.values(), *world.bystanders]
        uncopied += controls, vessel.events, vessel.grounds, vessel.ground
        memo = {id(item): item for item in uncopied}
        self._states = deepcopy([vars(owner) for owner in self._owners], memo)

    def load(self, world: World) -> dict[object, object]:
        """Gives the flown vessel and its engines as they were left, by the object that goes on."""
        flown = world.vessel
        left: dict[object, object] = {item: copy(item) for item in (flown, *flown.engines)}
        gone: list[Vessel | Drifter] = [flown, *world.bystanders, *world.staging.debris]
        for other in gone:
            other.destroyed = "an earlier game was loaded"
        for owner, state in zip(self._owners, self._states, strict=True):
            vars(owner).update(state)
        world.bystanders = [v for v in (flown, *world.bystanders) if v is not self._vessel]
        world.ut = self._ut
        world.fly(self._vessel)
        world.warp.stop()
        self._vessel.controls.restore(self._throttle, self._switches)
        return left
