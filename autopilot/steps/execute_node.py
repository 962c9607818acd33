"""`execute_node`."""

from collections.abc import Sequence

from autopilot import vectors
from autopilot.control.settings import AttitudeSettings
from autopilot.errors import MissionError
from autopilot.guidance.burns import velocity_to_gain
from autopilot.guidance.burns.burn import LEAST_SURPLUS, SURPLUS_SHARE, Burn
from autopilot.guidance.delta_v import phases_left
from autopilot.guidance.moves import Forecast, Move, stop_engines
from autopilot.guidance.queries import ask, next_node
from autopilot.guidance.transfer.cruise import Crossing
from autopilot.prediction import path
from autopilot.state import Needs, Run, Telemetry
from autopilot.state.requests import RemoveNode
from autopilot.steps.base import Maneuver, orbit_reached

# In m/s. What is left of a node is trimmed from half its tolerance, so many times at most.
LEAST_TOLERANCE, MOST_TRIMS = 0.1, 2


class ExecuteNode(Maneuver):
    """Fly the player's next maneuver node."""

    kind = "execute_node"

    def describe(self) -> str:
        return "execute the next node"

    def needs(self) -> Needs:
        return Needs(craft=True, planner=True, nodes=True)

    def next_move(self, now: Telemetry, settings: AttitudeSettings, flown: Sequence[Move]) -> Move:
        node = now.nodes[0]
        event = path.next_event(now, node.time)
        if event is not None and not event.is_descent:  # the node is in a later sphere
            return Crossing(event)
        goal = velocity_to_gain.impulse_goal(now, node.time, node.burn)
        return Burn(node.time, vectors.norm(node.burn), goal)

    def run(self, telemetry: Telemetry, settings: AttitudeSettings) -> Run:
        telemetry, move = (yield from stop_engines(telemetry)), None
        while not isinstance(move, Burn):
            telemetry, node = yield from next_node(telemetry)
            move = self.choose(telemetry._replace(nodes=(node,)), settings, ())
            assert move is not None
            telemetry = yield from move.fly(telemetry, settings)
        can_trim = any(not phase.is_solid for phase in phases_left(telemetry))
        allowed = max(LEAST_TOLERANCE if can_trim else LEAST_SURPLUS, SURPLUS_SHARE * move.delta_v)
        for _ in range(MOST_TRIMS * can_trim):
            telemetry = yield from move.trim(telemetry, settings, allowed / 2)
        if (left := vectors.norm(move.goal(telemetry))) > allowed:
            raise MissionError(f"it has missed by {left:.1f} m/s: it is {orbit_reached(telemetry)}")
        telemetry, _ = yield from ask(telemetry, RemoveNode())
        return telemetry

    def estimate(self, now: Telemetry, settings: AttitudeSettings) -> Forecast | None:
        """The player may add a node while earlier steps are flown."""
        whole, move = Forecast(now), None
        while now.nodes and not isinstance(move, Burn):
            move = self.choose(whole.after, settings, ())
            assert move is not None
            whole = whole.then(move.foresee(whole.after, settings))
        return whole._replace(after=whole.after._replace(nodes=now.nodes[1:])) if move else None

    def goal(self, now: Telemetry) -> str:
        return orbit_reached(now)
