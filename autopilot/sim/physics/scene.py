"""The vessels in flight, and the game's state around them. Faults act on it; the world steps it."""

from autopilot.sim.celestial.bodies import BODIES
from autopilot.sim.physics.controls import Controls
from autopilot.sim.physics.frames.nodes import FlightPlan
from autopilot.sim.physics.staging import Staging
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.physics.warp import Warp


class FlightScene:
    def __init__(self, vessel: Vessel, warp: Warp, has_nodes: bool) -> None:
        self.ut = self.start_ut = vessel.ut
        self.bodies = BODIES
        self.vessel = self.active = vessel
        """The active one is what the player sees. After a switch, `vessel` is still that flown."""
        self.bystanders: list[Vessel] = []
        """Others under physics, which only a fault makes."""
        self.staging, self.warp = Staging(vessel), warp
        self.plan = FlightPlan(vessel, is_available=has_nodes)

    def owner_of(self, controls: Controls) -> Vessel:
        if controls is self.vessel.controls:
            return self.vessel
        return next(vessel for vessel in self.bystanders if vessel.controls is controls)

    def fly(self, vessel: Vessel) -> None:
        """Makes it the flown and active vessel. The nodes do not come along."""
        for node in list(self.plan.nodes):
            self.plan.remove(self.ut, node)
        self.vessel = self.active = vessel
        self.staging.vessel = self.warp.vessel = self.plan.vessel = vessel
