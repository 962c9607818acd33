"""An engine's gimbal, as a torque. The sideways share of the thrust is left out."""

from dataclasses import dataclass

from autopilot.sim.rotation import lagged
from autopilot.vectors import ZERO, Vector


@dataclass(slots=True)
class Gimbal:
    full_torque: Vector
    """At full thrust and full input."""
    response_speed: float | None
    deflection: Vector = ZERO

    def step(self, inputs: Vector, level: float, dt: float) -> Vector:
        """Gives the torque in the sense of the inputs, at that `level` of the full thrust."""
        share = 1.0 if self.response_speed is None else self.response_speed * dt
        pitch, roll, yaw = self.deflection = lagged(self.deflection, inputs, share)
        full = self.full_torque
        return (level * pitch * full[0], level * roll * full[1], level * yaw * full[2])
