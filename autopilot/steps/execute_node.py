"""`execute_node`."""

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.guidance.burns import apsides, velocity_to_gain
from autopilot.guidance.burns.ignition import Burn, fly_burn
from autopilot.guidance.queries import ask, next_node
from autopilot.state import Run, Telemetry
from autopilot.state.requests import RemoveNode
from autopilot.steps.base import Maneuver, Whereabouts, orbit_reached


class ExecuteNode(Maneuver):
    """Fly the player's next maneuver node."""

    kind = "execute_node"

    def describe(self) -> str:
        return "execute the next node"

    def leaves(self, where: Whereabouts) -> Whereabouts:
        return Whereabouts(False, after=self.kind)  # the node may lead to another body

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry = yield from apsides.stop_engines(telemetry)
        telemetry, node = yield from next_node(telemetry)
        goal = velocity_to_gain.impulse_goal(telemetry, node.time, node.burn)
        telemetry = yield from fly_burn(
            telemetry, Burn(node.time, vectors.norm(node.burn), goal), settings
        )
        telemetry, _ = yield from ask(telemetry, RemoveNode())
        return telemetry

    def goal(self, now: Telemetry) -> str:
        return orbit_reached(now)
