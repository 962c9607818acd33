"""Electric charge: what makes it, what uses it, and what stops without it."""

from collections.abc import Sequence

from autopilot.sim.craft.engines import Supply
from autopilot.sim.craft.parts import CHARGE, Part
from autopilot.sim.rotation import at_the_stops
from autopilot.vectors import Vector

_LEAST_SHARE = 0.9  # of the charge that a wheel asks for; with less it gives no torque


class Power:
    def __init__(self, parts: Sequence[Part]) -> None:
        self.supply = Supply(CHARGE, parts)
        self._steady_rate = sum(part.keys.charge_rate for part in parts)
        self._wheel_rate = sum(part.keys.wheel_charge for part in parts)
        self._needs_charge = not any(part.keys.kind == "pod" for part in parts) and any(
            part.keys.charge_rate < 0 for part in parts
        )

    @property
    def has_control(self) -> bool:
        """A crew needs no charge; a probe core does."""
        return not self._needs_charge or self.supply.amount > 0

    def step(self, inputs: Vector, charging_rate: float, dt: float) -> bool:
        """False if the wheels went short."""
        pitch, roll, yaw = at_the_stops(inputs)
        wheels = self._wheel_rate * (abs(pitch) + abs(roll) + abs(yaw)) * dt
        surplus = (self._steady_rate + charging_rate) * dt - wheels
        if surplus < 0.0:
            lacking = -surplus - self.supply.amount
            self.supply.take(-surplus)
            return lacking <= (1.0 - _LEAST_SHARE) * wheels
        for pool in self.supply.pools:
            if room := pool.capacity - pool.amount:
                stored = min(surplus, room)
                pool.amount += stored
                surplus -= stored
        return True
