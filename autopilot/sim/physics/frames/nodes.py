"""Maneuver nodes: burns planned on the orbit that the vessel had when the plan last changed."""

from dataclasses import dataclass
from functools import lru_cache

from autopilot.orbits.propagation import propagate
from autopilot.sim.celestial.bodies import Body
from autopilot.sim.celestial.conic import Path
from autopilot.sim.celestial.spheres import patch_at, seen_from
from autopilot.sim.errors import NodeRemovedError
from autopilot.sim.physics.frames.reference_frames import (
    Pose,
    orbital_pose,
    pose_along,
    require_intact,
)
from autopilot.sim.physics.vessel import Vessel
from autopilot.vectors import ZERO, Vector, add, subtract, unit

_propagate = lru_cache(maxsize=1)(propagate)  # several streams ask for it in each tick


@dataclass(eq=False)
class Node:
    vessel: Vessel
    body: Body
    """The one whose sphere of influence it is in, and which its state is measured from."""
    ut: float
    prograde: float
    normal: float
    radial: float
    position: Vector = ZERO
    velocity: Vector = ZERO
    """Just before the burn."""
    burn: Vector = ZERO
    removed: bool = False

    def require(self) -> None:
        require_intact(self.vessel)
        if self.removed:
            raise NodeRemovedError("The maneuver node no longer exists")

    def path_after(self) -> Path:
        return Path(self.body, self.position, add(self.velocity, self.burn), self.ut)

    def world_position(self, ut: float) -> Vector:
        """Around where its body is now."""
        return add(self.position, self.body.state_from(self.vessel.body, ut)[0])

    def remaining_burn(self, ut: float) -> Vector:
        """The planned velocity less the present orbit's, both at the node's own time."""
        vessel = self.vessel
        if self.body is vessel.body:
            _, then = _propagate(vessel.body.mu, vessel.position, vessel.velocity, self.ut - ut)
        else:
            then = seen_from(self.body, patch_at(vessel.path(ut), self.ut), self.ut).velocity
        return subtract(add(self.velocity, self.burn), then)


class FlightPlan:
    def __init__(self, vessel: Vessel, is_available: bool) -> None:
        self.is_available = is_available
        self.nodes: list[Node] = []
        """In order of time."""
        self.vessel = vessel

    def add(self, now: float, ut: float, prograde: float, normal: float, radial: float) -> Node:
        node = Node(self.vessel, self.vessel.body, ut, prograde, normal, radial)
        self.nodes.append(node)
        self.update(now)
        return node

    def remove(self, now: float, node: Node) -> None:
        node.removed = True
        self.nodes.remove(node)
        self.update(now)

    def update(self, now: float) -> None:
        """Each node is put on the orbit that the one before it leaves."""
        vessel = self.vessel
        self.nodes.sort(key=lambda node: node.ut)
        path = Path(vessel.body, vessel.position, vessel.velocity, now)
        for node in self.nodes:
            path = patch_at(path, node.ut)
            node.body = path.body
            node.position, node.velocity = path.state_at(node.ut)
            axes = orbital_pose(node.position, node.velocity)
            node.burn = axes.direction_to_world((-node.radial, node.prograde, node.normal))
            path = node.path_after()


def node_burn(node: Node, ut: float) -> Pose:
    """y along the burn that remains, so that the burn is never negative in it."""
    node.require()
    ahead = unit(node.remaining_burn(ut), unit(node.velocity, (1.0, 0.0, 0.0)))
    return pose_along(node.position, ahead, node.velocity)._replace(origin=node.world_position(ut))


def node_orbital(node: Node, ut: float) -> Pose:
    """x toward the body, y prograde and z normal, at the node."""
    node.require()
    return orbital_pose(node.position, node.velocity)._replace(
        origin=node.world_position(ut), spin=ZERO
    )
