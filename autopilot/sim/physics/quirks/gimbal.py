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

    def step(self, inputs: Vector, throttle: float, dt: float) -> Vector:
        """Moves the nozzle for a tick, and gives its torque in the sense of the inputs."""
        share = 1.0 if self.response_speed is None else min(1.0, self.response_speed * dt)
        pitch, roll, yaw = self.deflection = lagged(self.deflection, inputs, share)
        full = self.full_torque
        return (throttle * pitch * full[0], throttle * roll * full[1], throttle * yaw * full[2])
