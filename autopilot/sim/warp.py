"""Time warp: the rate, its ramp, and when the game allows it."""

from autopilot.sim.bodies import Body
from autopilot.sim.quirks.keys import FASTEST_PHYSICS_WARP, RAILS_RATES
from autopilot.sim.vessel import Vessel
from autopilot.vectors import norm

RAMP_TICKS = 50
"""A change of rate takes one real second."""
_STILL = 0.1  # m/s over the ground


def rails_floor(body: Body) -> float:
    """The altitude at which the game throws a vessel off the rails."""
    return max(body.atmosphere_depth, 1000 * body.rails_altitudes_km[0])


class Warp:
    def __init__(self, vessel: Vessel, physics_rate: int, rails_cap: int) -> None:
        self.physics_rate = physics_rate
        """The length of a tick over its usual length."""
        self.rails_factor = 0
        self.rails_rate = 1.0
        self.vessel, self._rails_cap = vessel, rails_cap
        self._ramp_from, self._ramp_left = 1.0, 0

    @property
    def on_rails(self) -> bool:
        """Until the rate is all the way down."""
        return self.rails_factor > 0 or self.rails_rate > 1

    @property
    def is_ramping(self) -> bool:
        return self.rails_rate != RAILS_RATES[self.rails_factor]

    def highest_by_altitude(self) -> int:
        vessel = self.vessel
        if vessel.landed:
            return len(RAILS_RATES) - 1
        altitude_km = vessel.altitude / 1000
        return sum(altitude_km >= lowest for lowest in vessel.body.rails_altitudes_km)

    def highest_reported(self) -> int:
        """kRPC looks only at the altitude table and the throttle, and so can promise too much."""
        vessel = self.vessel
        return self.highest_by_altitude() if vessel.landed or not vessel.controls.throttle else 0

    def request_rails(self, factor: int) -> None:
        """The game grants what it can, and says nothing."""
        vessel = self.vessel
        self.physics_rate = 1
        factor = max(0, min(factor, self.highest_reported(), self._rails_cap))
        if factor and not self.on_rails:
            if vessel.thrust or not (vessel.landed or vessel.altitude > rails_floor(vessel.body)):
                return
            if vessel.is_settling and norm(vessel.surface_velocity) > _STILL:
                return
            vessel.controls.clear_applied()
        self._ramp_to(factor)

    def request_physics(self, factor: int) -> None:
        self.leave_rails()
        self.physics_rate = max(1, min(factor + 1, FASTEST_PHYSICS_WARP))

    def leave_rails(self) -> None:
        self.rails_factor, self.rails_rate, self._ramp_left = 0, 1.0, 0

    def step_rails(self) -> None:
        self._ramp_to(min(self.rails_factor, self.highest_by_altitude()))
        if self._ramp_left:
            self._ramp_left -= 1
            goal = RAILS_RATES[self.rails_factor]
            self.rails_rate = goal + (self._ramp_from - goal) * self._ramp_left / RAMP_TICKS

    def _ramp_to(self, factor: int) -> None:
        if factor != self.rails_factor:
            self.rails_factor = factor
            self._ramp_from, self._ramp_left = self.rails_rate, RAMP_TICKS
