"""What staging drops."""

import math
from dataclasses import dataclass

from autopilot.sim.celestial.conic import Path
from autopilot.sim.craft.craft import Craft
from autopilot.vectors import Vector, norm

# How far from the player the game keeps a vessel's parts loaded. In the air it then deletes them.
_LOADED_IN_AIR, _LOADED_ELSEWHERE = 25_000.0, 2_500.0


@dataclass(eq=False)
class Drifter:
    """It is looked at only when a client asks, and costs no tick."""

    name: str
    path: Path
    craft: Craft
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
