"""The path of whatever moves on rails."""

from dataclasses import dataclass

from autopilot.orbits.elements import conic
from autopilot.orbits.propagation import propagate
from autopilot.sim.celestial.bodies import Body, State
from autopilot.vectors import Vector, norm, quaternion_from_rotation_vector, rotate, scale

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
