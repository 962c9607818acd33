"""Saving the flight and loading it again, in place, since a client's handles outlive a load."""

from copy import copy, deepcopy

from autopilot.sim.physics.debris import Drifter
from autopilot.sim.physics.scene import FlightScene
from autopilot.sim.physics.vessel import Vessel


class Save:
    """It can be loaded once."""

    def __init__(self, scene: FlightScene) -> None:
        self._ut, self._vessel = scene.ut, scene.vessel
        vessel, controls = scene.vessel, scene.vessel.controls
        self._throttle, self._switches = controls.throttle, dict(controls.switches)
        self._owners: list[object] = [scene.staging]
        uncopied: list[object] = [*scene.bodies.values(), *scene.bystanders, vessel.grounds]
        for each in (vessel, *(other for other in scene.bystanders if other.destroyed is None)):
            self._owners += each, *each.craft.parts, *each.engines
            uncopied += each.controls, each.events, each.ground
        uncopied += self._owners
        memo = {id(item): item for item in uncopied}
        self._states = deepcopy([vars(owner) for owner in self._owners], memo)

    def load(self, scene: FlightScene) -> dict[object, object]:
        """Gives the flown vessel and its engines as they were left, by the object that goes on."""
        flown = scene.vessel
        left: dict[object, object] = {item: copy(item) for item in (flown, *flown.engines)}
        gone: list[Vessel | Drifter] = [flown, *scene.bystanders, *scene.staging.debris]
        for other in gone:
            other.destroyed = "an earlier game was loaded"
        for owner, state in zip(self._owners, self._states, strict=True):
            vars(owner).update(state)
        scene.bystanders = [v for v in (flown, *scene.bystanders) if v is not self._vessel]
        scene.ut = self._ut
        scene.fly(self._vessel)
        scene.warp.stop()
        self._vessel.controls.restore(self._throttle, self._switches)
        return left
