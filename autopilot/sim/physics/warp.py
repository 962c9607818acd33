"""Time warp: the rate, its ramp, and when the game allows it."""

from autopilot.sim.celestial.bodies import Body
from autopilot.sim.celestial.spheres import next_patch
from autopilot.sim.physics.vessel import Vessel
from autopilot.sim.rotation import TICK
from autopilot.vectors import norm

FASTEST_PHYSICS_WARP = 4
RAILS_RATES = (1.0, 5.0, 10.0, 50.0, 100.0, 1e3, 1e4, 1e5)
"""By rails warp factor."""
RAMP_TICKS = 50
"""A change of rate takes a second by the engine's clock, which physics warp speeds up."""
# The game comes down to this factor so many seconds before a change of sphere, or a tick more.
_CROSSING_FACTOR, _CROSSING_NOTICE = 3, 50.0
_STILL = 0.1  # m/s over the ground


def rails_floor(body: Body) -> float:
    """The altitude at which the game throws a vessel off the rails."""
    return max(body.atmosphere_depth, 1000 * body.rails_altitudes_km[0])


class Warp:
    def __init__(self, vessel: Vessel, physics_rate: int, rails_cap: int) -> None:
        self.factor = physics_rate - 1
        self.rate = float(physics_rate)
        """The length of a tick over its usual length."""
        self.vessel, self._rails_cap = vessel, rails_cap
        self._is_rails = False
        self._ramp_from, self._ramp_left = 1.0, 0.0

    @property
    def on_rails(self) -> bool:
        """Until the rate is all the way down."""
        return self._is_rails and (self.factor > 0 or self.rate > 1.0)

    @property
    def rails_factor(self) -> int:
        return self.factor if self._is_rails else 0

    @property
    def physics_factor(self) -> int:
        return 0 if self._is_rails else self.factor

    @property
    def is_ramping(self) -> bool:
        return self._ramp_left > 0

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

    def highest_settable(self) -> int:
        """kRPC's search for the highest factor stops short of 1."""
        highest = self.highest_reported()
        return highest if highest > 1 else 0

    def request_rails(self, factor: int) -> None:
        """The game grants what it can, and says nothing."""
        vessel = self.vessel
        factor = max(0, min(factor, self.highest_reported(), self._rails_cap))
        if factor and not self.on_rails:
            is_clear = vessel.landed or vessel.altitude > rails_floor(vessel.body)
            is_sliding = vessel.is_settling and norm(vessel.surface_velocity) > _STILL
            if vessel.thrust or is_sliding or not is_clear:
                factor = 0
            else:
                vessel.controls.clear_applied()
                self._is_rails, self.factor, self._ramp_left = True, 0, 0
        self._ramp_to(factor)

    def request_physics(self, factor: int) -> None:
        self.leave_rails()
        self._ramp_to(max(0, min(factor, FASTEST_PHYSICS_WARP - 1)))

    def slow_for_a_crossing(self, ut: float) -> None:
        """From a high rate, the ramp takes it well past."""
        notice = _CROSSING_NOTICE + TICK * self.rate
        if self.factor > _CROSSING_FACTOR and next_patch(self.vessel.path(ut), notice):
            self._ramp_to(_CROSSING_FACTOR)

    def leave_rails(self) -> None:
        if self._is_rails:
            self.stop()

    def stop(self) -> None:
        """At once."""
        self._is_rails, self.factor, self.rate, self._ramp_left = False, 0, 1.0, 0

    def step(self) -> None:
        if self._is_rails:
            self._ramp_to(min(self.factor, self.highest_by_altitude()))
        if self._ramp_left:
            self._ramp_left = max(0.0, self._ramp_left - (1 if self._is_rails else self.rate))
            self.rate = self._goal + (self._ramp_from - self._goal) * self._ramp_left / RAMP_TICKS

    @property
    def _goal(self) -> float:
        return RAILS_RATES[self.factor] if self._is_rails else self.factor + 1.0

    def _ramp_to(self, factor: int) -> None:
        if factor != self.factor:
            if self._ramp_left:  # the game first jumps to where the last ramp was going
                self.rate = self._goal
            self.factor, self._ramp_from, self._ramp_left = factor, self.rate, RAMP_TICKS
