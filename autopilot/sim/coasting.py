"""Whatever moves on rails: a planned orbit, a second vessel, a dropped stage."""

import math
from dataclasses import dataclass

from autopilot.orbits.elements import conic
from autopilot.orbits.propagation import propagate
from autopilot.sim.bodies import Body, State
from autopilot.sim.craft.craft import Craft
from autopilot.vectors import Vector, norm, quaternion_from_rotation_vector, rotate, scale

# How far from the player the game keeps a vessel's parts loaded. In the air it then deletes them.
_LOADED_IN_AIR, _LOADED_ELSEWHERE = 25_000.0, 2_500.0
_HALVINGS = 50


@dataclass(frozen=True, eq=False)
class Path:
    """A conic through a state, or a place that turns with the ground."""

    body: Body
    position: Vector
    velocity: Vector
    epoch: float
    landed: bool = False

    def state_at(self, ut: float) -> State:
        if not self.landed:
            return propagate(self.body.mu, self.position, self.velocity, ut - self.epoch)
        turn = quaternion_from_rotation_vector(scale(self.body.spin, ut - self.epoch))
        position = rotate(turn, self.position)
        return position, self.body.ground_velocity(position)

    def time_above(self, altitude: float, longest: float) -> float:
        """How long it stays above `altitude` from the epoch on, up to `longest`."""
        floor = self.body.radius + altitude
        shape = conic(self.body.mu, self.position, self.velocity)
        if self.landed or shape.periapsis >= floor or shape.time_to_periapsis < 0:
            return longest
        above, below = 0.0, min(longest, shape.time_to_periapsis)
        if below == longest and norm(self.state_at(self.epoch + longest)[0]) >= floor:
            return longest
        for _ in range(_HALVINGS):
            middle = (above + below) / 2
            if norm(self.state_at(self.epoch + middle)[0]) >= floor:
                above = middle
            else:
                below = middle
        return above


@dataclass(eq=False)
class Drifter:
    """A vessel that nobody flies. It is looked at only when a client asks, and costs no tick."""

    name: str
    path: Path
    craft: Craft | None = None
    destroyed: str | None = None

    def is_loaded(self, player: Vector, ut: float) -> bool:
        """Also finds out whether it still exists."""
        body, age = self.path.body, ut - self.path.epoch
        position = self.path.state_at(ut)[0]
        in_air = not self.path.landed and norm(position) - body.radius < body.atmosphere_depth
        is_near = math.dist(position, player) < (_LOADED_IN_AIR if in_air else _LOADED_ELSEWHERE)
        if self.destroyed is None:
            if self.path.time_above(0.0, age) < age:
                self.destroyed = "it hit the ground"
            elif in_air and not is_near:
                self.destroyed = "it was left behind in the air"
        return is_near and self.destroyed is None
